// A checkbox with data-ticks="NAME" sets every checkbox of that name in its form.
document.addEventListener("change", ({ target }) => {
  if (target.dataset.ticks) {
    for (const box of target.form.querySelectorAll(`[name="${target.dataset.ticks}"]`)) box.checked = target.checked;
  }
});
