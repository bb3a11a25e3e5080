// A checkbox with data-ticks="NAME" sets every checkbox of that name in its form.
document.addEventListener("change", ({ target }) => {
  if (target.dataset.ticks) {
    for (const box of target.form.querySelectorAll(`[name="${target.dataset.ticks}"]`)) box.checked = target.checked;
  }
});

// A form with data-guarded asks before what was typed in it is lost.
let unsaved = false;
document.addEventListener("input", ({ target }) => {
  unsaved ||= target.type === "text" && target.form?.hasAttribute("data-guarded");
});
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

// A button with data-confirm asks its question first.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
  else unsaved = false;
});
