// From a trace with decisions: each member's life, the ranks that a policy destroys, and who improves on whom.

/** @param {string} name @param {Register} register @param {View} view @param {number} width @param {Time} time */
function drawRegister(name, { living, ended, accepted, rejected }, view, width, time) {
  const lives = [...ended, ...living];
  const objectives = lives.filter(([, died]) => time.isLog || (died ?? Infinity) >= time.to / 100).map((life) => life[2]);
  const marks = policyMarks(view.history, name);
  const last = own(view.history.memories, name)?.policy;
  const policy = last ? `, ${marks.length ? "now " : ""}${last}` : "";
  const drawn = lives.length < accepted ? `; ${lives.length} lives drawn, the longer the likelier` : "";
  const label = `${name}${policy}: ${accepted} accepted, ${rejected} rejected${drawn}`;
  const plot = new Plot(width, 320, label, time, objectives.length ? objectives : lives.map((life) => life[2]));
  // In several layers, so that no agent's colour lies on top everywhere.
  for (const layer of Map.groupBy(lives, (_, index) => index % 16).values()) {
    for (const [agent, own] of Map.groupBy(layer, (life) => life[3])) {
      const line = (/** @type {Life} */ [born, died, objective]) =>
        `M${plot.x(born).toFixed(1)},${Math.max(plot.y(objective), -9).toFixed(1)}H${plot.x(died ?? time.to).toFixed(1)}`;
      const title = svg("title", {}, agentNames[agent]);
      plot.inner.append(svg("path", { class: "life", stroke: colourOf(agentNames[agent]), d: own.map(line).join("") }, title));
    }
  }
  plot.mark(marks);
  return plot.root;
}

/** Bars from the worst tenth of the members, at the top, to the best. @param {number[]} ranks @param {number} width */
function drawRanks(ranks, width) {
  const [total, most] = [ranks.reduce((sum, count) => sum + count, 0), Math.max(...ranks)];
  const [left, top, pitch, label] = [44, 8, 29, "the ranks that were destroyed"];
  const root = picture(width, 320, label);
  ranks.toReversed().forEach((count, index) => {
    const [y, length] = [top + index * pitch, ((width - left - 40) * count) / (most || 1)];
    root.append(
      svg("text", { x: left - 6, y: y + 16, "text-anchor": "end" }, index === 0 ? "worst" : index === ranks.length - 1 ? "best" : ""),
      svg("rect", { class: "rank", x: left, y, width: length, height: pitch - 4 }),
      svg("text", { x: left + length + 4, y: y + 16 }, `${Math.round((100 * count) / (total || 1))}%`),
    );
  });
  return figure(root, label, 4);
}

/** A row for each agent that improved, and a column for each whose solutions it started from. @param {number[][]} improvements @param {number[]} makers */
function improvementTable(improvements, makers) {
  const head = html("tr", {}, html("th", {}, "this agent improved on"), ...makers.map((maker) => html("th", { class: "number" }, swatch(agentNames[maker]))));
  const rows = [...Map.groupBy(improvements, ([, improver]) => improver)].sort(([a], [b]) => a - b).map(([improver, own]) => {
    const total = own.reduce((sum, [, , count]) => sum + count, 0);
    const cell = (/** @type {number} */ maker) => {
      const count = own.find((one) => one[0] === maker)?.[2] ?? 0;
      const style = `background:color-mix(in srgb, var(--blue) ${(55 * count) / total}%, transparent)`;
      return html("td", { class: "number", style }, count ? briefCount(count) : "");
    };
    return html("tr", {}, html("td", {}, swatch(agentNames[improver])), ...makers.map(cell));
  });
  return html("table", { class: "matrix" }, html("thead", {}, head), html("tbody", {}, ...rows));
}

/** Columns that do not fit in the width go on in a further table. @param {Lives} lives @param {number} width */
function drawImprovements({ improvements }, width) {
  if (!improvements.length) return [html("p", { class: "muted" }, "No accepted solution was better than its parent.")];
  const [makers, columns] = [[...new Set(improvements.map(([maker]) => maker))], Math.max(Math.floor((width - 130) / 88), 1)];
  return [...Map.groupBy(makers, (_, index) => Math.floor(index / columns)).values()].map((some) => improvementTable(improvements, some));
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
  const makers = [...new Set(all.map((life) => life[3]))].sort((a, b) => a - b);
  const row = (/** @type {[string, Register]} */ [name, register]) =>
    html("div", { class: "side-by-side" }, drawRegister(name, register, view, width > 600 ? width - side - 15 : width, time), drawRanks(register.ranks, side));
  byId("lives").replaceChildren(...registers.map(row));
  byId("lives-key").replaceChildren(...makers.map((maker) => swatch(agentNames[maker])));
  byId("improvements").replaceChildren(...drawImprovements(lives, width));
  drawDistances(view.history, { ...time, isLog: byId("distances-log-time").checked });
}
