// The table of agents: their credit, which outlasts them, and their controls.

/** The states of an agent that a pause applies to. */
const ACTIVE = ["working", "waiting", "paused"];

/** The agents whose copies are listed one by one. @type {Set<string>} */
const unfolded = new Set();

/** Every agent and copy that has any credit. One that is no longer in the team has the reason for its state. @param {View} view @param {Run} run @returns {Agent[]} */
function everyAgent({ status, history }, run) {
  const hasLeft = (/** @type {Agent} */ { name }) => own(history.agents, name)?.is_removed;
  if (!status) return run.agents.map((agent) => ({ ...agent, state: agent.failure ? "failed" : hasLeft(agent) ? "removed" : undefined }));
  const stateOf = (/** @type {Agent} */ agent) => status.absent?.find(({ name }) => name === baseName(agent.name))?.state ?? (agent.kind ? "removed" : undefined);
  const all = [...run.agents, ...(run.former ?? []).map((agent) => ({ ...agent, state: stateOf(agent) }))];
  const order = new Intl.Collator("en", { numeric: true });
  return [...all.sort((a, b) => order.compare(a.name, b.name)), ...(run.cluster?.agents ?? [])];
}

/** The copies that are in the team, or all if none is. @param {Agent[]} copies */
function presentCopies(copies) {
  const present = copies.filter(({ state }) => state !== "removed");
  return present.length ? present : copies;
}

/** Such as "working", or "3 working, 1 paused". @param {Agent[]} copies */
function describeStates(copies) {
  const states = [...Map.groupBy(presentCopies(copies), ({ state }) => state ?? "")];
  return states.map(([state, some]) => (states.length > 1 && state ? `${some.length} ${state}` : state)).filter(Boolean).join(", ");
}

/** @param {HTMLElement} row @param {string} name */
function editAgent(row, name) {
  const [offered, table] = [offer, own(views[0].settings?.agent, name)];
  if (!offered || !table) return;
  const isProgram = offered.kinds.every(({ kind }) => kind !== table.kind);
  const fieldsFor = (/** @type {Texts} */ texts) => [
    ...(isProgram ? [] : [fieldLine(kindField(offered, texts.kind))]),
    ...agentFields(texts, offered, views[0].status?.memories ?? []),
  ];
  toggleEditor(row, "agent", name, asTexts(table), fieldsFor, "A new kind, parameter or memory starts the agent afresh.");
}

/** The buttons of an agent's row. A single copy can only be paused. @param {HTMLElement} row @param {string} name */
function agentControls(row, name) {
  if (!views[0].status) return [];
  const toggle = () => {
    const [action, done] = pause.textContent === "Pause" ? ["pause", "Paused"] : ["resume", "Resumed"];
    send(`agent ${name}`, done, () => ({ action, agent: name }));
  };
  const pause = button("", toggle, { class: "pause" });
  const others = name === baseName(name) ? [button("", () => editAgent(row, name), { class: "edit" }), removeButton("agent", name)] : [];
  return controlCells("agent", name, [pause, ...others]);
}

/** @param {HTMLElement} row @param {View} view @param {string} name */
function setAgentButtons(row, { status, settings }, name) {
  setEditButtons(row, name, Boolean(own(settings?.agent, name)), status?.removed_agents?.includes(name) ?? false);
}

/** A row for each agent, with its copies' credit summed, and a row for each copy of an unfolded one. @param {View} view @param {Agent[]} agents */
function drawAgents(view, agents) {
  const items = [...Map.groupBy(agents, ({ name }) => baseName(name))].flatMap(([name, copies]) => {
    const singles = copies.length > 1 && unfolded.has(name) ? copies : [];
    return [{ name, copies }, ...singles.map((copy) => ({ name: copy.name === name ? `${name}#1` : copy.name, copies: [copy] }))];
  });
  const make = (/** @type {{ name: string }} */ { name }) => {
    const fold = () => {
      if (!unfolded.delete(name)) unfolded.add(name);
      draw();
    };
    const head = html("td", {}, swatch(name), " ", button("", fold, { class: "fold" }), " ", html("span", { class: "muted" }));
    const row = html("tr", { class: name === baseName(name) ? "" : "copy" }, head, ...emptyCells(1), ...emptyCells(6, "number"));
    return fill(row, {}, agentControls(row, name));
  };
  updateRows(byId("agents"), items, make, (row, { name, copies }) => {
    const [present, { kind, failure }] = [presentCopies(copies), copies.find((copy) => copy.failure) ?? copies[0]];
    const total = (/** @type {"cpu_seconds" | "written" | "accepted" | "improved" | "new_best"} */ key) => copies.reduce((sum, copy) => sum + copy[key], 0);
    const shares = present.map((copy) => copy.share ?? (copy.state ? undefined : own(view.history.shares, copy.name)?.at(-1)?.[1])).filter((share) => share !== undefined);
    const share = shares.length ? shown(shares.reduce((sum, one) => sum + one) / shares.length, 3) : "";
    const counts = [total("written"), total("accepted"), total("improved"), total("new_best")].map(briefCount);
    setCells(row, 1, [describeStates(copies), share, total("cpu_seconds").toFixed(1), ...counts]);
    const [patch, fold, about] = /** @type {HTMLCollectionOf<HTMLElement>} */ (row.children[0].children);
    patch.firstElementChild?.setAttribute("style", `background:${colourOf(name)}`);
    setText(fill(fold, { "aria-label": `Copies of ${name}`, "aria-expanded": String(unfolded.has(name)) }, []), `×${present.length}`);
    fold.hidden = copies.length < 2;
    setText(about, failure ?? (name === kind || name !== baseName(name) ? "" : kind));
    row.title = view.status?.absent?.find((absent) => absent.name === name)?.reason ?? "";
    const active = present.filter(({ state }) => ACTIVE.includes(state ?? ""));
    const verb = active.every(({ state }) => state === "paused") ? "Resume" : "Pause";
    setButton(row, "pause", verb, `${verb} ${name}`, active.length > 0);
    setAgentButtons(row, view, name);
  });
  drawAbsent(view, new Set(items.map(({ name }) => name)));
}

/** The agents that have never been in the team. @param {View} view @param {Set<string>} listed */
function drawAbsent(view, listed) {
  const { status, history } = view;
  const gated = Object.entries(history.gated).map(([name, gate]) => ({ ...gate, name, state: "gated" }));
  const removed = (status?.removed_agents ?? []).map((name) => ({ name, kind: "", state: "removed", reason: "" }));
  const absent = status ? [...(status.absent ?? []), ...removed] : gated;
  const make = (/** @type {Absent} */ { name }) => {
    const row = html("tr", {}, ...emptyCells(2), html("td", { colspan: 6 }));
    return fill(row, {}, agentControls(row, name));
  };
  updateRows(byId("absent"), absent.filter(({ name }) => !listed.has(name)), make, (row, { name, kind, state, reason }) => {
    setCells(row, 0, [name, state, reason]);
    row.title = kind;
    setButton(row, "pause", "Pause", `Pause ${name}`, false);
    setAgentButtons(row, view, name);
  });
}

/** @param {Cluster | undefined} cluster */
function drawCluster(cluster) {
  byId("cluster").hidden = !cluster;
  if (!cluster) return;
  const nodes = cluster.connected ? `with ${shorten(cluster.nodes.join(", "), 600) || "no other node"}` : "cut off from the server";
  const faults = (cluster.faults ?? []).map((fault) => ` Fault: ${fault}.`).join("");
  setText(byId("cluster"), `Node ${cluster.node} of ${cluster.name}, ${nodes}. Messages: ${cluster.sent} sent, ${cluster.received} received, ${cluster.dropped} dropped.${faults}`);
}
