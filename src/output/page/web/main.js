// Gets the data, from this file or from the run, and hands it to the views.

const DOUBLE_CLICK = { ms: 500, pixels: 8 };
const gantt = new Gantt();
/** The latest view, and the one before it, which gives the rates. @type {View[]} */
let views = [];
/** What a change can name. A kept page has none. @type {Offer | undefined} */
let offer;
/** The result whose schedule is drawn. @type {Result | undefined} */
let drawn;

/** @param {string} id @param {string} text */
function tell(id, text) {
  setText(byId(id), text);
  byId(id).hidden = !text;
}

/** The latest change. Each waits for the one before it, so that the run gets them in the user's order. */
let sending = Promise.resolve();

/** @param {() => object} makeChange called when its turn has come */
function enqueue(makeChange) {
  return (sending = sending.then(async () => {
    try {
      await api("changes", { method: "POST", body: JSON.stringify(makeChange()) });
    } catch (error) {
      tell("refusal", `Nothing was changed: ${/** @type {Error} */ (error).message}`);
      return;
    }
    tell("refusal", "");
    // `poll` tells of a lost connection.
    await refresh().catch(() => {});
  }));
}

/** @type {Send} */
function send(change) {
  return enqueue(() => change);
}

/** A policy that the memory has had before gets its parameters back. @param {string} memory @param {string} kind */
function setPolicy(memory, kind) {
  return enqueue(() => ({ action: "set", memory, settings: { policy: { kind, ...paramsOf(views[0].history, memory, kind) } } }));
}

/** Makes a double click or a held key one command. Its repeat would undo a pause, or hit the row that has moved up. */
function ignoreRepeats() {
  let last = { clientX: NaN, clientY: NaN, timeStamp: 0 };
  const swallow = (/** @type {Event} */ event) => {
    if (!(event.target instanceof Element) || !event.target.closest(".live")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  const onClick = (/** @type {MouseEvent} */ event) => {
    // A click by the keyboard has no count and no place.
    if (!event.detail) return;
    // Not every touch screen counts its taps.
    const isNear = Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < DOUBLE_CLICK.pixels;
    if (event.detail > 1 || (isNear && event.timeStamp - last.timeStamp < DOUBLE_CLICK.ms)) swallow(event);
    last = event;
  };
  addEventListener("click", onClick, true);
  addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && swallow(event), true);
}

/** A kept run's memories, as their last snapshots left them. @param {Past} history @returns {Memory[]} */
function lastMemories(history) {
  return Object.entries(history.memories).map(([name, memory]) => {
    const [, best, mean, worst, diversity] = (Object.hasOwn(history.courses, name) && history.courses[name].at(-1)) || [];
    return { ...memory, name, best, mean, worst, diversity };
  });
}

/** @param {View} view @param {Run} run */
function drawHeader(view, run) {
  const { objective, lower_bound } = run;
  const proof = drawn?.notes ? "optimal, given the notes" : "optimal";
  const gap = objective === lower_bound ? proof : objective && lower_bound ? `${((100 * (objective - lower_bound)) / lower_bound).toFixed(2)}%` : "–";
  const figures = [[view.objective_name, shown(objective) || "–"], ["lower bound", shown(lower_bound)], ["gap", gap], ["time", `${run.seconds.toFixed(1)} s`]];
  byId("figures").replaceChildren(...figures.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  document.title = `${run.instance} · ateam`;
  setText(byId("title"), run.instance);
  const about = drawn && ` · team ${drawn.team} · ${drawn.threads} threads · seed ${drawn.seed}`;
  setText(byId("subtitle"), run.problem + (about ?? ""));
}

/** The state of a kept run in a word, and what the page must say about it. @param {Past} history @param {Result} result @returns {[string, string]} */
function keptState({ stop, cut_at }, result) {
  const reason = stop ?? result.stop;
  const cut = `The trace is cut off after ${shown(cut_at, 3)} s of the run's ${shown(result.seconds, 3)} s. The plots, the memories and the arrows show only that part.`;
  return [reason === "running" ? "saved before its end" : `ended: ${reason}`, cut_at === undefined ? "" : cut];
}

function drawState() {
  const view = views.at(0);
  const [state, notice] = view?.result ? keptState(view.history, view.result) : liveState(view);
  setText(byId("state"), state);
  tell("notice", notice);
  const isLive = Boolean(view?.status && !view.history.stop);
  document.body.classList.toggle("is-live", isLive);
  for (const select of document.querySelectorAll("select")) select.disabled = !isLive;
}

function draw() {
  const [view, before] = views;
  const run = view?.status ?? view?.result;
  if (!run) return;
  const result = view.result ?? best?.result;
  if (result && result !== drawn) gantt.load((drawn = result), view.objective_name === "makespan");
  // Without a trace, the result has the agents in the same order.
  agentNames = view.history.names.length ? view.history.names : [...new Set(run.agents.map(({ name }) => baseName(name)))];
  const earlier = new Map(before?.status?.agents.map((agent) => [agent.name, agent.written]));
  const rateOf = (/** @type {Agent} */ agent) => Math.max(agent.written - (earlier.get(agent.name) ?? 0), 0) / (run.seconds - (before?.status?.seconds ?? 0) || 1);
  const memories = run.memories ?? lastMemories(view.history);
  drawGraph(run, view.history, memories, rateOf);
  const seconds = view.history.cut_at ?? run.seconds;
  drawPlots(view, seconds);
  drawShares(view, seconds);
  drawLives(view, seconds);
  drawAgents(run, view.history, send);
  drawAbsent(view);
  drawMemories(memories, view.history, offer?.policies ?? [], setPolicy);
  drawHeader(view, run);
  drawState();
}

/** @param {View} view */
function show(view) {
  // Rates over a few milliseconds, or at the end, would mislead.
  const before = views.find(({ status }) => (view.status?.seconds ?? 0) - (status?.seconds ?? 0) > 0.5);
  views = before && !view.history.stop ? [view, before] : [view];
  draw();
}

/** @param {Offer} offered */
function startControls(offered) {
  offer = offered;
  ignoreRepeats();
  for (const [role, kinds] of Map.groupBy(offer.kinds, (kind) => kind.role)) {
    byId("kind").append(html("optgroup", { label: role }, ...kinds.map(({ kind, about }) => html("option", { title: about }, kind))));
  }
  byId("add").onsubmit = (event) => {
    event.preventDefault();
    const [kind, taken] = [byId("kind").value, new Set([...(views[0]?.status?.agents ?? []), ...(views[0]?.status?.absent ?? [])].map((agent) => agent.name))];
    let name = kind;
    for (let number = 2; taken.has(name); number++) name = `${kind}-${number}`;
    send({ action: "add", agent: byId("name").value.trim() || name, settings: { kind } });
  };
  byId("download").onclick = async () => {
    const href = URL.createObjectURL(await (await api("team")).blob());
    html("a", { href, download: "team.toml" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10_000);
  };
}

byId("log-time").onchange = byId("lives-log-time").onchange = draw;
byId("theme").onclick = () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  gantt.draw();
};
matchMedia("(prefers-color-scheme: dark)").onchange = () => gantt.draw();
addEventListener("resize", () => {
  draw();
  gantt.draw();
});
const kept = document.getElementById("kept");
if (kept) show(JSON.parse(kept.textContent ?? ""));
else followRun();
