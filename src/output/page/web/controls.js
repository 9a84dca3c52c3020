// The controls that belong to no row: adding an agent or a memory, stopping the run, and saving its schedule and its team.

/** What a change can name. A kept page has none. @type {Offer | undefined} */
let offer;

/** The names of the memories that the open forms list. */
let listedMemories = "";

/** @param {Offer} offered */
function startControls(offered) {
  offer = offered;
  ignoreRepeats();
  startAddingAgents(offered);
  startAddingMemories(offered);
  const ask = (/** @type {boolean} */ isAsking) => () => {
    [byId("stop").hidden, byId("stop-question").hidden] = [isAsking, !isAsking];
    byId(isAsking ? "stop-cancel" : "stop").focus();
  };
  [byId("stop").onclick, byId("stop-cancel").onclick] = [ask(true), ask(false)];
  byId("stop-confirm").onclick = async () => {
    ask(false)();
    say("stop", await api("stop", { method: "POST" }).then(() => ({ text: "The run was told to stop." }), failure));
  };
  [byId("download").onclick, byId("download-best").onclick] = [saveTeam, saveSchedule];
}

/** @param {Offer} offered */
function startAddingAgents(offered) {
  const [form, { kind }] = [document.forms.namedItem("add"), offered.kinds[0]];
  if (!form) return;
  const field = kindField(offered, kind);
  field.lastElementChild?.setAttribute("id", "kind");
  byId("name").parentElement?.before(field);
  keepFields(form, byId("add-fields"), { kind }, (texts) => agentFields(texts, offered, views[0]?.status?.memories ?? []));
  form.onsubmit = (event) => {
    event.preventDefault();
    const [typed, status] = [readFields(form), views[0].status];
    // A former agent's name would bring its credit and its colour with it.
    const taken = new Set([...[status?.agents, status?.absent, status?.former].flatMap((agents) => agents?.map(({ name }) => name) ?? []), ...(status?.removed_agents ?? [])]);
    let free = typed.kind;
    for (let number = 2; taken.has(free); number++) free = `${typed.kind}-${number}`;
    const agent = byId("name").value.trim() || free;
    send("add agent", `Added ${agent}`, () => ({ action: "add", agent, typed }));
  };
}

/** @param {Offer} offered */
function startAddingMemories(offered) {
  const form = document.forms.namedItem("add-memory");
  if (!form) return;
  const contents = new Set(["complete", "partial", ...offered.kinds.flatMap(({ reads, writes }) => [...reads, ...writes])]);
  byId("memory-name").parentElement?.before(choiceField("holds", "holds", "complete", [...contents].map((name) => ({ name, about: "" }))));
  keepFields(form, byId("add-memory-fields"), { holds: "complete" }, (texts) => memoryFields(texts, offered));
  form.onsubmit = (event) => {
    event.preventDefault();
    const [typed, memory] = [readFields(form), byId("memory-name").value.trim()];
    send("add memory", `Added ${memory}`, () => ({ action: "add", memory, typed }));
  };
}

/** Brings the forms' lists of memories, the warnings and the messages up to date. @param {Run} status */
function drawControls({ memories = [], warnings = [] }) {
  const names = JSON.stringify(memories.map(({ name }) => name));
  if (names !== listedMemories) for (const form of document.forms) form.dispatchEvent(new Event("memories"));
  listedMemories = names;
  tell("warnings", warnings.map(asSentence).join(" "));
  drawMessages();
}

/** @param {string} name @param {string} text */
function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Whether the page holds the latest, after it has asked for that if it must. @param {() => Promise<unknown>} fetchLatest */
async function isLatest(fetchLatest) {
  return link.isComplete || fetchLatest().then(() => true, () => false);
}

async function saveTeam() {
  const isFresh = Boolean(views[0].history.stop) || (await isLatest(refresh));
  const { team = "", status } = views[0];
  download("team.toml", team);
  say("save team", { isFault: !isFresh, text: `team.toml has the team at ${runTime(status?.seconds ?? 0)}.${isFresh ? "" : " The run did not answer, so a later change is not in it."}` });
}

async function saveSchedule() {
  const isFresh = await isLatest(fetchBest);
  if (!best) return say("save schedule", { isFault: true, text: "Nothing was saved, as the page had got no schedule." });
  download("best.json", best.text);
  const what = `best.json has the schedule at ${runTime(best.result.seconds)}, with ${views[0].objective_name} ${shown(best.result.objective)}.`;
  say("save schedule", { isFault: !isFresh, text: isFresh ? what : `${what} The run did not answer, and may have a better one.` });
}
