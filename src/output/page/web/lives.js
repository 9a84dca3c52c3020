// From a trace with decisions: each member's life, the ranks that a policy destroys, and who improves on whom.

/** Okabe and Ito's colours, and then Tol's. Further ones are spread round the wheel. */
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#aa4499", "#7f7fdd", "#44aa99", "#b5485d", "#888888"];

/** @param {number} index */
function colourOf(index) {
  return PALETTE[index] ?? `oklch(${index % 2 ? 0.8 : 0.45} 0.13 ${(137.5 * index) % 360})`;
}

/** @param {string} name @param {number} index */
function swatch(name, index) {
  return html("span", { class: "swatch" }, html("i", { style: `background:${colourOf(index)}` }), shorten(name, 24));
}

/** @param {string} name @param {Register} register @param {View} view @param {number[]} makers in the order of their colours @param {number} width @param {Time} time */
function drawRegister(name, { living, ended, accepted, rejected }, view, makers, width, time) {
  const lives = [...ended, ...living];
  const objectives = lives.filter(([, died]) => time.isLog || (died ?? Infinity) >= time.to / 100).map((life) => life[2]);
  const policy = Object.hasOwn(view.history.memories, name) ? `, ${view.history.memories[name].policy}` : "";
  const drawn = lives.length < accepted ? `; ${lives.length} lives drawn, the longer the likelier` : "";
  const label = `${shorten(name, 30)}${policy}: ${accepted} accepted, ${rejected} rejected${drawn}`;
  const plot = new Plot(width, 320, label, time, objectives.length ? objectives : lives.map((life) => life[2]));
  // In several layers, so that no agent's colour lies on top everywhere.
  for (const layer of Map.groupBy(lives, (_, index) => index % 16).values()) {
    for (const [agent, own] of Map.groupBy(layer, (life) => life[3])) {
      const line = (/** @type {Life} */ [born, died, objective]) =>
        `M${plot.x(born).toFixed(1)},${Math.max(plot.y(objective), -9).toFixed(1)}H${plot.x(died ?? time.to).toFixed(1)}`;
      const title = svg("title", {}, view.history.lives?.agents[agent] ?? "");
      plot.inner.append(svg("path", { class: "life", stroke: colourOf(makers.indexOf(agent)), d: own.map(line).join("") }, title));
    }
  }
  return plot.root;
}

/** Bars from the worst tenth of the members, at the top, to the best. @param {number[]} ranks @param {number} width */
function drawRanks(ranks, width) {
  const [total, most] = [ranks.reduce((sum, count) => sum + count, 0), Math.max(...ranks)];
  const [left, top, pitch, label] = [44, 24, 27, "the ranks that were destroyed"];
  const root = svg("svg", { width, height: 320, role: "img", "aria-label": label }, svg("text", { x: 4, y: 12 }, label));
  ranks.toReversed().forEach((count, index) => {
    const [y, length] = [top + index * pitch, ((width - left - 40) * count) / (most || 1)];
    root.append(
      svg("text", { x: left - 6, y: y + 16, "text-anchor": "end" }, index === 0 ? "worst" : index === ranks.length - 1 ? "best" : ""),
      svg("rect", { class: "rank", x: left, y, width: length, height: pitch - 4 }),
      svg("text", { x: left + length + 4, y: y + 16 }, `${Math.round((100 * count) / (total || 1))}%`),
    );
  });
  return root;
}

/** A row for each agent that improved, and a column for each whose solutions it started from. @param {Lives} lives @param {number[]} coloured */
function drawImprovements({ agents, improvements }, coloured) {
  if (!improvements.length) return html("p", { class: "muted" }, "No accepted solution was better than its parent.");
  const makers = coloured.filter((maker) => improvements.some((one) => one[0] === maker));
  const head = html("tr", {}, html("th", {}, "this agent improved on"), ...makers.map((maker) => html("th", { class: "number" }, swatch(agents[maker], coloured.indexOf(maker)))));
  const rows = [...Map.groupBy(improvements, ([, improver]) => improver)].sort(([a], [b]) => agents[a].localeCompare(agents[b])).map(([improver, own]) => {
    const total = own.reduce((sum, [, , count]) => sum + count, 0);
    const cell = (/** @type {number} */ maker) => {
      const count = own.find((one) => one[0] === maker)?.[2] ?? 0;
      const style = `background:color-mix(in srgb, var(--blue) ${(55 * count) / total}%, transparent)`;
      return html("td", { class: "number", style }, count ? String(count) : "");
    };
    return html("tr", {}, html("td", {}, agents[improver]), ...makers.map(cell));
  });
  return html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows));
}

/** @param {View} view @param {number} seconds */
function drawLives(view, seconds) {
  const lives = view.history.lives;
  byId("decisions").hidden = !lives;
  if (!lives) return;
  const [width, side] = [byId("lives").clientWidth, 200];
  const registers = Object.entries(lives.memories);
  const all = registers.flatMap(([, { living, ended }]) => [...living, ...ended]);
  const from = Math.max(all.reduce((first, life) => Math.min(first, life[0]), seconds), 1e-4);
  const time = { from, to: Math.max(seconds, 1.1 * from), isLog: byId("lives-log-time").checked };
  // By name, so that an agent has one colour in all reports of a team.
  const makers = [...new Set([...all.map((life) => life[3]), ...lives.improvements.map(([maker]) => maker)])];
  makers.sort((a, b) => lives.agents[a].localeCompare(lives.agents[b]));
  const row = (/** @type {[string, Register]} */ [name, register]) =>
    html("div", { class: "bar" }, drawRegister(name, register, view, makers, width > 700 ? width - side - 14 : width, time), drawRanks(register.ranks, side));
  byId("lives").replaceChildren(...registers.map(row));
  byId("lives-key").replaceChildren(...makers.map((maker, index) => swatch(lives.agents[maker], index)));
  byId("improvements").replaceChildren(drawImprovements(lives, makers));
}
