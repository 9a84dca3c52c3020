// The tables of agents and memories, with their controls. Rows are updated in place, which keeps the keyboard's focus.

/**
 * @template {{ name: string }} T
 * @param {HTMLElement} body @param {T[]} items @param {(item: T) => HTMLElement} make @param {(row: HTMLElement, item: T) => void} update
 */
function updateRows(body, items, make, update) {
  const rows = new Map([...body.querySelectorAll("tr")].map((row) => [row.dataset.name, row]));
  for (const item of items) {
    const row = rows.get(item.name) ?? body.appendChild(make(item));
    rows.delete(item.name);
    row.dataset.name = item.name;
    update(row, item);
  }
  for (const row of rows.values()) row.remove();
}

/** @param {number} texts @param {number} numbers @param {HTMLElement} last */
function emptyRow(texts, numbers, last) {
  const cells = Array.from({ length: texts + numbers }, (_, index) => html("td", index < texts ? {} : { class: "number" }));
  return html("tr", {}, ...cells, last);
}

/** @param {HTMLElement} row @param {(string | number)[]} values */
function setCells(row, values) {
  values.forEach((value, index) => setText(row.children[index], String(value)));
}

/** @param {Run} run @param {Past} history @param {Send} send */
function drawAgents(run, { shares = {} }, send) {
  const make = (/** @type {Agent} */ { name, state }) => {
    const [pause, remove] = [html("button", { type: "button" }), html("button", { type: "button", "aria-label": `Remove ${name}` }, "Remove")];
    pause.onclick = () => send({ action: pause.textContent?.toLowerCase(), agent: baseName(name) });
    remove.onclick = () => send({ action: "remove", agent: baseName(name) });
    // The first copy's buttons serve them all.
    return emptyRow(2, 6, html("td", { class: "live" }, ...(state && name === baseName(name) ? [pause, remove] : [])));
  };
  updateRows(byId("agents"), [...run.agents, ...(run.cluster?.agents ?? [])].slice(0, 500), make, (row, agent) => {
    const counts = [agent.written, agent.accepted, agent.improved, agent.new_best].map((count) => (count < 1e5 ? count : BRIEF.format(count)));
    const share = agent.share ?? (Object.hasOwn(shares, agent.name) ? shares[agent.name].at(-1)?.[1] : null);
    setCells(row, [agent.name, agent.state ?? (agent.failure ? "failed" : ""), shown(share, 3), agent.cpu_seconds.toFixed(1), ...counts]);
    row.title = agent.failure ?? agent.kind;
    const [pause, verb] = [row.querySelector("button"), agent.state === "paused" ? "Resume" : "Pause"];
    if (pause) setText(fill(pause, { "aria-label": `${verb} ${agent.name}` }, []), verb);
  });

  const cluster = run.cluster;
  byId("cluster").hidden = !cluster;
  if (!cluster) return;
  const nodes = cluster.connected ? `with ${shorten(cluster.nodes.join(", "), 600) || "no other node"}` : "cut off from the server";
  const faults = (cluster.faults ?? []).map((fault) => ` Fault: ${fault}.`).join("");
  setText(byId("cluster"), `Node ${cluster.node} of ${cluster.name}, ${nodes}. Messages: ${cluster.sent} sent, ${cluster.received} received, ${cluster.dropped} dropped.${faults}`);
}

/** The agents of the team file that are not in the team. @param {View} view */
function drawAbsent({ status, history }) {
  const gated = Object.entries(history.gated).map(([name, gate]) => ({ ...gate, name, state: "gated" }));
  const make = () => emptyRow(2, 0, html("td", { colspan: 7 }));
  updateRows(byId("absent"), (status ? (status.absent ?? []) : gated).slice(0, 500), make, (row, { name, kind, state, reason }) => {
    setCells(row, [name, state, reason]);
    row.title = kind;
  });
}

/** The parameters that a memory last had under a policy. @param {Past} history @param {string} memory @param {string} policy */
function paramsOf({ policies }, memory, policy) {
  return Object.hasOwn(policies, memory) && Object.hasOwn(policies[memory], policy) ? policies[memory][policy] : {};
}

/**
 * @param {Memory[]} memories @param {Past} history @param {string[]} policies none in a kept page
 * @param {(memory: string, policy: string) => Promise<void>} setPolicy
 */
function drawMemories(memories, history, policies, setPolicy) {
  const make = (/** @type {Memory} */ { name, policy }) => {
    const params = html("span", { class: "params muted" });
    if (!policy || !policies.length) return emptyRow(2, 5, html("td", {}, html("span", {}), params));
    const select = /** @type {HTMLSelectElement} */ (html("select", { "aria-label": `Policy of ${name}` }, ...policies.map((kind) => html("option", {}, kind))));
    select.onchange = async () => {
      const choice = (select.dataset.choice = select.value);
      await setPolicy(name, choice);
      if (select.dataset.choice !== choice) return;
      // The list goes back to the policy in force if the change was refused.
      delete select.dataset.choice;
      select.value = select.dataset.policy ?? "";
    };
    return emptyRow(2, 5, html("td", {}, select, params));
  };
  updateRows(byId("memories"), memories, make, (row, { name, holds, size = 0, capacity, policy, best, mean, worst, diversity, gated }) => {
    setCells(row, [name, holds, gated ? "gated" : `${size} of ${capacity}`, shown(best), shown(mean, 6), shown(worst), diversity?.toFixed(3) ?? ""]);
    const [kind, params] = row.children[7].children;
    setText(params, describeParams(paramsOf(history, name, policy ?? "")).join(", "));
    if (!(kind instanceof HTMLSelectElement)) setText(kind, policy ?? "first in, first out");
    else if (policy && kind.dataset.policy !== policy) {
      kind.dataset.policy = policy;
      kind.value = kind.dataset.choice ?? policy;
    }
  });
}
