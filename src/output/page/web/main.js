// Gets the data, from this file or from the run, and hands it to the views.

const gantt = new Gantt();
/** The latest view, and the one before it, which gives the rates. @type {View[]} */
let views = [];
/** The result whose schedule is drawn. @type {Result | undefined} */
let drawn;

function isSimulated() {
  return Boolean(views[0]?.history.simulated || drawn?.simulated);
}

/** A time on the run's own clock. A simulated one goes slower than the wall's, so it gets more digits. @param {number} seconds */
function runTime(seconds) {
  return `${seconds.toFixed(isSimulated() ? 3 : 1)} s`;
}

/** @param {View} view @param {Run} run */
function drawHeader(view, run) {
  const { objective, lower_bound } = run;
  const proof = drawn?.notes ? "optimal, given the notes" : "optimal";
  const gap = objective === lower_bound ? proof : objective && lower_bound ? `${((100 * (objective - lower_bound)) / lower_bound).toFixed(2)}%` : "–";
  const figures = [[view.objective_name, shown(objective) || "–"], ["lower bound", shown(lower_bound)], ["gap", gap], [isSimulated() ? "simulated time" : "time", runTime(run.seconds)]];
  byId("figures").replaceChildren(...figures.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  document.title = `${run.instance} · ateam`;
  setText(byId("title"), run.instance);
  const about = drawn && ` · team ${drawn.team} · ${drawn.threads} ${drawn.simulated ? "simulated processor" : "thread"}${drawn.threads === 1 ? "" : "s"} · seed ${drawn.seed}`;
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
  document.body.classList.toggle("is-served", Boolean(view?.status));
  document.body.classList.toggle("is-live", Boolean(view?.status && !view.history.stop));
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
  const agents = everyAgent(view, run);
  // The graph of a live run shows the team as it is, and that of a kept one all who took part.
  const drawnNames = new Set(run.agents.filter(({ kind }) => kind).map(({ name }) => name));
  drawGraph(agents.filter(({ name }) => drawnNames.has(baseName(name))), view.history, memories, rateOf);
  const seconds = view.history.cut_at ?? run.seconds;
  drawPlots(view, seconds);
  drawShares(view, seconds);
  drawLives(view, seconds);
  drawAgents(view, agents);
  drawCluster(run.cluster);
  drawMemories(view, memories);
  if (view.status) drawControls(view.status);
  drawHeader(view, run);
  drawState();
}

/** @param {View} view */
function show(view) {
  // Rates over a moment, or at the end, would mislead. The browser's clock only chooses the view to compare with.
  const now = (view.received = performance.now());
  const before = views.find(({ received = now }) => now - received > PERIOD_MS / 2);
  views = before && !view.history.stop ? [view, before] : [view];
  draw();
}

function redraw() {
  draw();
  gantt.draw();
}

for (const id of ["log-time", "lives-log-time", "distances-log-time"]) byId(id).onchange = draw;
byId("theme").onclick = () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  gantt.draw();
};
matchMedia("(prefers-color-scheme: dark)").onchange = () => gantt.draw();
addEventListener("resize", redraw);
// The plots and the canvas are drawn to measure, and no script runs once the page is laid out for print.
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    document.documentElement.classList.toggle("on-paper", type === "beforeprint");
    redraw();
  });
}
const kept = document.getElementById("kept");
if (kept) show(JSON.parse(kept.textContent ?? ""));
else followRun();
