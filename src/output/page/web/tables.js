// What the tables of agents and memories share. Rows are updated in place, which keeps the keyboard's focus.

const MOST_ROWS = 500;

/**
 * @template {{ name: string }} T
 * @param {HTMLElement} body @param {T[]} items @param {(item: T) => HTMLElement} make @param {(row: HTMLElement, item: T) => void} update
 */
function updateRows(body, items, make, update) {
  const names = new Set(items.slice(0, MOST_ROWS).map(({ name }) => name));
  const rows = new Map([...body.querySelectorAll("tr[data-name]")].map((row) => [row.getAttribute("data-name") ?? "", /** @type {HTMLElement} */ (row)]));
  for (const [name, row] of rows) if (!names.has(name)) for (const part of [editorOf(row), row]) part?.remove();
  /** @type {Element | undefined} */
  let above;
  for (const item of items.slice(0, MOST_ROWS)) {
    const row = rows.get(item.name) ?? fill(make(item), { "data-name": item.name }, []);
    if (!row.parentElement) body.insertBefore(row, above ? above.nextSibling : body.firstChild);
    update(row, item);
    above = editorOf(row) ?? row;
  }
}

/** @param {number} count @param {string} [look] */
function emptyCells(count, look = "") {
  return Array.from({ length: count }, () => html("td", { class: look }));
}

/** @param {HTMLElement} row @param {number} first @param {(string | number)[]} values */
function setCells(row, first, values) {
  values.forEach((value, index) => setText(row.children[first + index], String(value)));
}

/** @param {string} text @param {() => unknown} onclick @param {Record<string, string>} attributes */
function button(text, onclick, attributes = {}) {
  return Object.assign(html("button", { type: "button", ...attributes }, text), { onclick });
}

/** Gives a row's button its text and its name for a screen reader. A hidden one keeps its place.
 * @param {HTMLElement} row @param {string} look @param {string} text @param {string} label @param {boolean} isShown */
function setButton(row, look, text, label, isShown) {
  const element = row.querySelector(`button.${look}`);
  if (!element) return;
  setText(fill(element, { "aria-label": label }, []), text);
  element.classList.toggle("unused", !isShown);
}

/** The last two cells of a row: its buttons, and its message. @param {"agent" | "memory"} section @param {string} name @param {HTMLElement[]} buttons */
function controlCells(section, name, buttons) {
  return [html("td", { class: "live buttons" }, ...buttons), html("td", { class: "live" }, messageOf(`${section} ${name}`))];
}

/** The button that removes, and then undoes that. @param {"agent" | "memory"} section @param {string} name */
function removeButton(section, name) {
  const onclick = () => {
    const [action, done] = element.textContent === "Undo" ? ["restore", section === "memory" ? "Restored, empty," : "Restored"] : ["remove", "Removed"];
    send(`${section} ${name}`, done, () => ({ action, [section]: name }));
  };
  const element = button("", onclick, { class: "remove" });
  return element;
}

/** @param {HTMLElement} row @param {string} name @param {boolean} isInFile @param {boolean} isRemoved */
function setEditButtons(row, name, isInFile, isRemoved) {
  setButton(row, "edit", "Edit", `Edit ${name}`, isInFile);
  setButton(row, "remove", isRemoved ? "Undo" : "Remove", isRemoved ? `Undo the removal of ${name}` : `Remove ${name}`, isInFile || isRemoved);
  if (!isInFile) editorOf(row)?.remove();
}
