// The table of memories, with their controls.

/** How long a list's choice must stand before it is sent. */
const SETTLING_MS = 400;

/** A kept run's memories, as their last snapshots left them. @param {Past} history @returns {Memory[]} */
function lastMemories(history) {
  return Object.entries(history.memories).map(([name, memory]) => {
    const [, best, mean, worst, diversity] = own(history.courses, name)?.at(-1) ?? [];
    return { ...memory, name, best, mean, worst, diversity };
  });
}

/** The parameters that a memory last had under a policy. @param {Past} history @param {string} memory @param {string} policy */
function paramsOf({ policies }, memory, policy) {
  return own(own(policies, memory), policy) ?? {};
}

/** A policy that the memory has had before gets its parameters back. @param {string} name @param {Offer} offer */
function policyList(name, { policies }) {
  const options = policies.map((policy) => html("option", { title: policy.about }, policy.name));
  const select = /** @type {HTMLSelectElement} */ (html("select", { "aria-label": `Policy of ${name}` }, ...options));
  select.onchange = async () => {
    const kind = (select.dataset.choice = select.value);
    // The keyboard passes other policies on its way, and a moment under one of those could destroy members.
    await new Promise((wake) => setTimeout(wake, SETTLING_MS));
    if (select.dataset.choice !== kind) return;
    if (kind !== select.dataset.policy) await send(`memory ${name}`, `Set the policy ${kind}`, () => ({ action: "set", memory: name, settings: { policy: { kind, ...paramsOf(views[0].history, name, kind) } } }));
    if (select.dataset.choice !== kind) return;
    // The list goes back to the policy in force if the change was refused.
    delete select.dataset.choice;
    select.value = select.dataset.policy ?? "";
  };
  return select;
}

/** @param {HTMLElement} row @param {string} name */
function editMemory(row, name) {
  const [offered, { status, settings, history }] = [offer, views[0]];
  const memory = status?.memories?.find((one) => one.name === name);
  if (!offered || !memory) return;
  const { holds, capacity, policy } = memory;
  const params = Object.entries(paramsOf(history, name, policy ?? "")).map(([key, value]) => [`policy.${key}`, value]);
  // The capacity in force can be one of the file's `larger`.
  const texts = asTexts({ ...own(settings?.memory, name), capacity, policy, ...Object.fromEntries(params) });
  toggleEditor(row, "memory", name, texts, (now) => memoryFields({ ...now, holds }, offered), "The memory keeps its solutions, or the best that fit.");
}

/** @param {View} view @param {Memory[]} memories */
function drawMemories({ status, history }, memories) {
  const removed = (status?.removed_memories ?? []).map((name) => ({ name, holds: "", capacity: 0, policy: null }));
  const make = (/** @type {Memory} */ { name }) => {
    const row = html("tr", {}, ...emptyCells(2), ...emptyCells(5, "number"), html("td", {}, html("span", {}), " ", html("span", { class: "muted" })));
    return fill(row, {}, status ? controlCells("memory", name, [button("", () => editMemory(row, name), { class: "edit" }), removeButton("memory", name)]) : []);
  };
  /** @type {Memory[]} */
  const all = [...memories, ...removed].sort((a, b) => a.name.localeCompare(b.name));
  updateRows(byId("memories"), all, make, (row, { name, holds, size = 0, capacity, policy, best, mean, worst, diversity, gated }) => {
    const level = !holds ? "removed" : gated ? "gated" : `${size} of ${capacity}`;
    setCells(row, 0, [name, holds, level, shown(best), shown(mean, 6), shown(worst), diversity?.toFixed(3) ?? ""]);
    setEditButtons(row, name, Boolean(holds), !holds);
    const [kind, params] = row.children[7].children;
    setText(params, describeParams(paramsOf(history, name, policy ?? "")).join(", "));
    if (!policy || !offer || history.stop) return kind.replaceChildren(policy ?? (holds && "first in, first out"));
    if (!kind.firstElementChild) kind.replaceChildren(policyList(name, offer));
    const select = /** @type {HTMLSelectElement} */ (kind.firstElementChild);
    if (select.dataset.policy === policy) return;
    select.dataset.policy = policy;
    select.value = select.dataset.choice ?? policy;
  });
}
