// Follows a live run: its views, its best schedule and its end, over a connection that may drop.

const PERIOD_MS = 1000;
/** How long an answer may take. A schedule can be large. */
const PATIENCE_MS = { usual: 10_000, schedule: 120_000 };
const TOKEN = new URLSearchParams(location.search).get("token");
/** The run waits at its end until the page of this name has left. */
const PAGE = crypto.getRandomValues(new Uint32Array(2)).join("-");

const link = {
  /** Why the latest poll failed, if it did. @type {unknown} */
  fault: undefined,
  /** Whether the page has all that the run will ever tell. */
  isComplete: false,
  /** The numbers of the latest request for a view and of the one that is shown, as answers can overtake each other. */
  asked: 0,
  shown: 0,
  /** Aborts the request that waits for the end. */
  waiting: new AbortController(),
  /** When another schedule may be fetched. */
  nextSchedule: 0,
};

/** The latest schedule, with its text as the run wrote it. @type {{ result: Result, text: string } | undefined} */
let best;

/** An answer of the run that says no. Any other error means that no answer came. */
class Refusal extends Error {
  /** @param {number} status @param {string} reason */
  constructor(status, reason) {
    super(reason);
    this.status = status;
  }
}

/** @param {string} route @param {RequestInit} [options] */
async function api(route, options) {
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const response = await fetch(`/api/${route}`, { headers, cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS.usual), ...options });
  if (!response.ok) throw new Refusal(response.status, (await response.json()).error);
  return response;
}

function pause() {
  return new Promise((wake) => setTimeout(wake, PERIOD_MS));
}

async function fetchBest() {
  const started = performance.now();
  const text = await (await api("best", { signal: AbortSignal.timeout(PATIENCE_MS.schedule) })).text();
  /** @type {Result} */
  const result = JSON.parse(text);
  if (!link.isComplete) best = { result, text };
  // A large schedule is fetched so seldom that it costs the search little.
  link.nextSchedule = started + 40 * (performance.now() - started);
}

/** A run that refuses, as it does if the schedule fails its check, has not lost its connection. */
function fetchBestIfAny() {
  return fetchBest().catch((error) => (error instanceof Refusal ? undefined : Promise.reject(error)));
}

async function refresh() {
  const number = ++link.asked;
  /** @type {View} */
  const view = await (await api("view")).json();
  const objective = view.status?.objective ?? null;
  if (objective !== null && objective !== best?.result.objective && performance.now() > link.nextSchedule) await fetchBestIfAny();
  link.fault = undefined;
  if (number < link.shown || views[0]?.history.stop) return;
  link.shown = number;
  show(view);
}

async function poll() {
  while (!views[0]?.history.stop) {
    try {
      if (!offer) startControls(await (await api("kinds")).json());
      if (!document.hidden || !views.length) await refresh();
    } catch (error) {
      link.fault = error;
      drawState();
    }
    // A connection can die without a sign, so the request for the end is made afresh.
    if (link.fault || views[0]?.history.stop) link.waiting.abort();
    await pause();
  }
}

function leave() {
  // If this is lost, the run only waits a little longer.
  api(`leave?page=${PAGE}`, { method: "POST", keepalive: true }).catch(() => {});
}

/** Fetches the last view and the result while the run is still there, so that the page needs it no more. */
async function awaitEnd() {
  while (!link.isComplete) {
    const { signal } = (link.waiting = new AbortController());
    try {
      /** @type {View} */
      const view = await (await api(`end?page=${PAGE}`, { signal })).json();
      show(view);
      if (view.status?.objective != null) await fetchBestIfAny();
      link.isComplete = true;
    } catch {
      if (!signal.aborted) await pause();
    }
  }
  leave();
  draw();
}

function followRun() {
  addEventListener("pagehide", () => link.isComplete || leave());
  awaitEnd();
  poll();
}

/** The state of a live run in a word, and what the page can say about it. @param {View | undefined} view @returns {[string, string]} */
function liveState(view) {
  const stop = view?.history.stop;
  if (stop) {
    const objective = view.status?.objective ?? null;
    const isBehind = objective !== null && (!link.isComplete || objective !== best?.result.objective);
    return [`ended: ${stop}`, `The run has ended.${isBehind ? " Its last schedule has not reached this page: take that from the run's result." : ""}`];
  }
  if (!link.fault) return [view ? "running" : "connecting", ""];
  const seen = view?.status ? `This is the run as it was at ${runTime(view.status.seconds)}.` : "";
  if (link.fault instanceof Refusal && link.fault.status === 401) return ["disconnected", `Another run answers at this address now, so this one has probably ended. ${seen}`];
  return ["disconnected", `The connection to the run is lost, and the page keeps trying. The run may have ended, or may still go on. ${seen}`];
}
