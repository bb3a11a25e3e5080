// The grid of an offering's elements and prices: moving by keyboard, pasting a block, and adding rows.
(() => {
  const cellsOf = (line) => [...line.querySelectorAll(".tb-cell")];
  const shownLines = () => [...document.querySelectorAll("#grid tr[data-amount]")].filter((line) => line.offsetParent);
  const newRows = () => [...document.querySelectorAll("#grid tbody[data-new]")];

  // The cell that is some lines below another and some columns to its right, if there is one.
  function cellFrom(cell, down, right) {
    const lines = shownLines();
    const line = cell.closest("tr");
    const wanted = lines[lines.indexOf(line) + down];
    return wanted && cellsOf(wanted)[cellsOf(line).indexOf(cell) + right];
  }

  // Copies the last new row, blank and with the next number.
  function addRow() {
    const last = newRows().at(-1);
    const number = newRows().length + 1;
    const row = last.cloneNode(true);
    for (const error of row.querySelectorAll(".error")) error.remove();
    for (const input of row.querySelectorAll("input, select")) {
      input.name = input.name.replace(/^new_\d+/, `new_${number}`);
      input.ariaLabel = input.ariaLabel.replace(/\d+/, number);
      input.value = input.matches("select") ? "item" : "";
      if (input.matches(".tb-cell")) input.placeholder = "";
      for (const name of ["id", "aria-invalid", "aria-describedby"]) input.removeAttribute(name);
    }
    for (const line of row.querySelectorAll(".in-use")) line.classList.remove("in-use");
    row.dataset.kind = "item";
    last.after(row);
  }

  function type(input, text) {
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  document.addEventListener("input", ({ target }) => {
    const row = target.closest("#grid tbody");
    if (!row || target.type === "checkbox") return;
    if (target.matches("select")) row.dataset.kind = target.value;
    if (target.matches(".tb-cell")) {
      const line = target.closest("tr");
      const [anyTerm, ...others] = cellsOf(line);
      line.classList.add("in-use"); // A line that holds a price is never hidden.
      if (target === anyTerm) for (const cell of others) cell.placeholder = target.value;
    }
    if (row === newRows().at(-1)) addRow();
  });

  document.addEventListener("click", ({ target }) => {
    if (!target.dataset.variantOf) return;
    const [name, variant, kind] = newRows().at(-1).querySelectorAll(".tb-name");
    type(name, target.dataset.variantOf);
    type(kind, target.closest("tbody").dataset.kind);
    variant.focus();
  });

  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!target.matches("#grid input[type=text], #grid input[type=number]") || event.isComposing) return;
    const down = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[key];
    if (key === "Enter" && (event.ctrlKey || event.metaKey)) {
      target.form.querySelector("[data-saves]").click();
    } else if (key === "Enter" && target.dataset.presses) {
      document.getElementById(target.dataset.presses).click();
    } else if (key === "Enter" && target.matches(".tb-name")) {
      cellsOf(shownLines().find((line) => line.parentNode === target.closest("tbody")))[0].focus();
    } else if (down && target.matches("tr .tb-cell")) {
      const next = cellFrom(target, down, 0);
      next?.focus();
      next?.select();
    } else {
      return;
    }
    event.preventDefault();
  });

  // If the answer is another page, such as the one for signing in, what was typed must stay.
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (detail.serverResponse.includes('<form id="grid"')) return;
    detail.shouldSwap = false;
    window.alert("The columns could not be updated. You may be signed out, or this may no longer be a draft.");
  });

  // A spreadsheet copies a block as lines of cells with tabs between. One that would not fit is refused whole.
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!event.target.matches("#grid tr .tb-cell") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const pasted = text
      .split(/\r?\n/)
      .flatMap((line, down) => line.split("\t").map((value, right) => [cellFrom(event.target, down, right), value]));
    if (pasted.some(([cell]) => !cell)) window.alert("That block does not fit in the grid from this cell.");
    else for (const [cell, value] of pasted) type(cell, value.trim());
  });
})();
