// The fields for an agent's or a memory's settings. Each value is a text as `ctl` takes it, and an empty one means the default.

/** An agent's keys that are seldom changed, each with an example. */
const RARE_KEYS = { joins: "2s", leaves: "1m", if_at_least: "{ jobs = 50 }", if_below: "{ operations = 400 }", if_is: "a class", unless_is: "a class" };
const PROGRAM_KEYS = { timeout: "1m", params: "{ depth = 3 }" };

/** @param {unknown} value @returns {string} */
function asToml(value) {
  if (Array.isArray(value)) return `[${value.map(asToml).join(", ")}]`;
  if (typeof value !== "object" || !value) return JSON.stringify(value);
  return `{ ${Object.entries(value).map(([key, one]) => `${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)} = ${asToml(one)}`).join(", ")} }`;
}

/** A table of the team file as texts. @param {Record<string, unknown>} table @returns {Texts} */
function asTexts(table) {
  const text = (/** @type {string} */ key, /** @type {unknown} */ value) =>
    ["reads", "writes", "fills"].includes(key) ? JSON.stringify([value].flat()) : typeof value === "string" ? value : asToml(value);
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key, text(key, value)]));
}

/** @param {Texts} texts @param {string} key @param {string} placeholder @param {string} title */
function textField(texts, key, placeholder, title, size = 6) {
  return html("label", { title }, key.replace("policy.", ""), html("input", { name: key, value: texts[key] ?? "", placeholder, size: Math.min(Math.max(size, texts[key]?.length ?? 0), 100) }));
}

/** @param {Texts} texts @param {string} key @param {Param} param */
function paramField(texts, key, { about, min, max, default: usual }) {
  return textField(texts, key, String(usual ?? "auto"), `${about}. From ${min} to ${max}.`);
}

/** @param {Texts} texts @param {Record<string, string>} examples */
function exampleFields(texts, examples) {
  return Object.entries(examples).map(([key, example]) => textField(texts, key, "", `Such as ${example}`, Math.max(example.length - 2, 6)));
}

/** @param {string} name @param {string} value @param {boolean} isTicked @param {string} label */
function tick(name, value, isTicked, label, title = "") {
  return html("label", { title }, html("input", { type: "checkbox", name, value, ...(isTicked ? { checked: "" } : {}) }), label);
}

/** @param {string} key @param {string} label @param {string} chosen @param {{ name: string, about: string, group?: string }[]} choices */
function choiceField(key, label, chosen, choices) {
  const options = (/** @type {typeof choices} */ some) => some.map(({ name, about }) => html("option", { title: about, ...(name === chosen ? { selected: "" } : {}) }, name));
  const groups = [...Map.groupBy(choices, ({ group }) => group)].flatMap(([group, some]) => (group ? html("optgroup", { label: group }, ...options(some)) : options(some)));
  return html("label", {}, label, html("select", { name: key }, ...groups));
}

/** A line of fields. @param {(Node | string)[]} fields */
function fieldLine(...fields) {
  return html("div", { class: "fields" }, ...fields);
}

/** @param {Offer} offer @param {string} chosen */
function kindField({ kinds }, chosen) {
  return choiceField("kind", "kind", chosen, kinds.map(({ kind, about, role }) => ({ name: kind, about, group: role })));
}

/** All but an agent's kind. A program's kind is not on offer, and may use any memory. @param {Texts} texts @param {Offer} offer @param {Memory[]} memories */
function agentFields(texts, offer, memories) {
  const kind = offer.kinds.find(({ kind }) => kind === texts.kind);
  const wiring = (/** @type {"reads" | "writes"} */ key, /** @type {string | undefined} */ list) => {
    const fitting = memories.filter(({ holds }) => kind?.[key].includes(holds) ?? true);
    const ticks = fitting.map(({ name }) => tick(key, name, JSON.parse(list || "[]").includes(name), name));
    return ticks.length ? [html("span", { role: "group", "aria-label": key, class: "fields" }, html("b", {}, key), ...ticks)] : [];
  };
  const writes = wiring("writes", texts.fills || texts.writes);
  if (writes.length) writes.push(tick("fills", "true", Boolean(texts.fills), "only fills them", "It works only while the memories have room"));
  return [
    fieldLine(
      textField(texts, "share", "1", "Its processor time relative to the other agents'. It matters only when more agents can work than there are threads."),
      textField(texts, "copies", "1", "A number, or threads"),
      ...(kind ? kind.params.map((param) => paramField(texts, param.name, param)) : exampleFields(texts, PROGRAM_KEYS)),
    ),
    fieldLine(...wiring("reads", texts.reads), ...writes),
    fieldLine(...exampleFields(texts, RARE_KEYS)),
  ];
}

/** All but what a memory holds. @param {Texts} texts @param {Offer} offer */
function memoryFields(texts, { policies }) {
  const flag = (/** @type {string} */ key, /** @type {string} */ title) => tick(key, "true", texts[key] === "true", key, title);
  const capacity = [textField(texts, "capacity", "50", "The most entries that it holds. A new one removes the list `larger`."), ...exampleFields(texts, { larger: "[{ jobs = 50, capacity = 200 }]" })];
  if (texts.holds !== "complete") return [fieldLine(...capacity, flag("drop_oldest", "When full, it drops its oldest entry, and its writers need not wait"))];
  const policy = policies.find(({ name }) => name === (texts.policy ?? "d4")) ?? policies[0];
  return [
    fieldLine(choiceField("policy", "policy", policy.name, policies), ...policy.params.map((param) => paramField(texts, `policy.${param.name}`, param))),
    fieldLine(...capacity, flag("wait_until_full", "Its readers sleep until it has been offered as many solutions as it holds"), flag("private", "It stays out of a cluster's exchange")),
  ];
}

/** The texts of a form's fields, without the empty ones. @param {HTMLFormElement} form @returns {Texts} */
function readFields(form) {
  const data = new FormData(form);
  const { fills, ...texts } = Object.fromEntries([...data].map(([key, value]) => [key, String(value).trim()]).filter(([, text]) => text));
  for (const key of ["reads", "writes"]) if (data.has(key)) texts[key] = JSON.stringify(data.getAll(key));
  if (!fills) return texts;
  const { writes = "[]", ...others } = texts;
  return { ...others, fills: writes };
}

/** Only what the user has changed, so that a change made meanwhile through `ctl` stays. @param {Texts} before @param {Texts} after */
function differences(before, after) {
  const keys = [...new Set([...Object.keys(after), ...Object.keys(before)])].filter((key) => before[key] !== after[key]);
  const isPolicy = (/** @type {string} */ key) => key.split(".")[0] === "policy";
  // Naming a policy resets its parameters, so a policy goes as a whole.
  const policy = keys.some(isPolicy) ? Object.keys(after).filter(isPolicy) : [];
  return Object.fromEntries([...policy, ...keys.filter((key) => !isPolicy(key))].map((key) => [key, after[key] ?? ""]));
}

/**
 * Fills a part of a form, and does so again when a choice or the team's memories call for other fields.
 * @param {HTMLFormElement} form @param {HTMLElement} part @param {Texts} texts @param {(texts: Texts) => HTMLElement[]} fieldsFor
 */
function keepFields(form, part, texts, fieldsFor) {
  const refill = () => {
    const focused = part.contains(document.activeElement) && document.activeElement?.getAttribute("name");
    part.replaceChildren(...fieldsFor(readFields(form)));
    if (focused) /** @type {HTMLElement | null} */ (part.querySelector(`[name="${CSS.escape(focused)}"]`))?.focus();
  };
  part.replaceChildren(...fieldsFor(texts));
  form.addEventListener("change", (event) => event.target instanceof HTMLSelectElement && refill());
  form.addEventListener("memories", refill);
}

/**
 * Opens a form under a row of a table, or closes the one that is there.
 * @param {HTMLElement} row @param {"agent" | "memory"} section @param {string} name @param {Texts} texts
 * @param {(texts: Texts) => HTMLElement[]} fieldsFor @param {string} hint
 */
function toggleEditor(row, section, name, texts, fieldsFor, hint) {
  const [control, opener] = [`edit ${section} ${name}`, /** @type {HTMLElement} */ (row.querySelector(".edit"))];
  const close = () => {
    editorOf(row)?.remove();
    messages.delete(control);
    opener.focus();
  };
  if (editorOf(row)) return close();
  const [part, cancel] = [html("div", {}), button("Cancel", close)];
  const foot = fieldLine(html("button", { type: "submit" }, "Apply"), cancel, messageOf(control));
  const form = /** @type {HTMLFormElement} */ (html("form", { "aria-label": `Settings of ${name}` }, part, html("p", { class: "muted" }, `An empty field means the default. ${hint}`), foot));
  keepFields(form, part, texts, fieldsFor);
  const before = readFields(form);
  form.onkeydown = (event) => void (event.key === "Escape" && close());
  form.onsubmit = async (event) => {
    event.preventDefault();
    const typed = differences(before, readFields(form));
    if (!Object.keys(typed).length) say(control, { text: "Nothing was sent, as no field had been changed." });
    else if (await send(`${section} ${name}`, `Set ${Object.keys(typed).join(", ")}`, () => ({ action: "set", [section]: name, typed }), control)) close();
  };
  row.after(html("tr", { class: "editor live" }, html("td", { colspan: row.children.length }, form)));
  /** @type {HTMLElement | null} */ (form.querySelector("input"))?.focus();
}

/** @param {Element} row */
function editorOf(row) {
  return row.nextElementSibling?.matches(".editor") ? row.nextElementSibling : undefined;
}
