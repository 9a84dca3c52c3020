// Which agent costs a memory its diversity: the one that places many solutions, near to what was there.

/** @type {["parent" | "nearest", string][]} */
const DISTANCES = [["parent", "nearer parent"], ["nearest", "nearest member"]];

/** An agent's placements in one memory. @typedef {Placements & { name: string, placed: number }} Placer */

/** The mean over all periods, if any has a distance. @param {Period[]} periods @param {"parent" | "nearest"} key */
function meanDistance(periods, key) {
  const count = periods.reduce((sum, period) => sum + period[key][1], 0);
  return count ? periods.reduce((sum, period) => sum + period[key][0] * period[key][1], 0) / count : undefined;
}

/** Everyone's placements in each period, by its end. @param {Placer[]} placers */
function placedByPeriod(placers) {
  const periods = Map.groupBy(placers.flatMap(({ periods }) => periods), ({ to }) => to);
  return new Map([...periods].map(([to, all]) => [to, all.reduce((sum, { placed }) => sum + placed, 0)]));
}

/** @param {Period} period @param {Time} time */
function middleOf({ from, to }, time) {
  return (Math.min(Math.max(from, time.from), time.to) + Math.min(to, time.to)) / 2;
}

/**
 * A dot for each agent and period. Its area is the agent's part of what was placed then.
 * @param {Placer[]} placers @param {["parent" | "nearest", string]} distance @param {number[][]} course @param {number} width @param {Time} time
 */
function distancePlot(placers, [key, name], course, width, time) {
  const totals = placedByPeriod(placers);
  const series = placers.map((placer) => {
    const points = placer.periods.filter((period) => period[key][1]).map((period) => [middleOf(period, time), period[key][0], period.placed, totals.get(period.to) ?? 1]);
    return { agent: placer.name, points: points.filter(([t]) => time.isLog || t >= time.to / 100) };
  });
  const values = [0, ...series.map(({ points }) => Math.max(0, ...points.map((point) => point[1]))), ...settled(course, time).map((point) => point[4])];
  const plot = new Plot(width, 240, `distance to the ${name}`, time, values);
  plot.line(course, 4, "reference");
  for (const { agent, points } of series) {
    const places = plot.places(points, 1);
    const dots = places.map(([cx, cy], index) => {
      const [t, distance, placed, total] = points[index];
      const tip = `${agent} at ${shown(t, 2)} s: ${placed} placed, at ${shown(distance, 2)} on average`;
      return svg("circle", { cx, cy, r: Math.max(4.5 * Math.sqrt(placed / total), 1.2).toFixed(1) }, svg("title", {}, tip));
    });
    plot.picture.append(svg("g", { class: "distance", style: `--colour:${colourOf(agent)}` }, svg("polyline", { points: places.join(" ") }), ...dots));
  }
  return plot;
}

/** Each period as a column, which the agents divide by what they placed in it. @param {Placer[]} placers @param {number} width @param {Time} time */
function placementPlot(placers, width, time) {
  const [plot, totals] = [new Plot(width, 240, "per cent of the solutions placed", time, [0, 100]), placedByPeriod(placers)];
  /** @type {Map<number, number>} */
  const filled = new Map();
  for (const { name, periods } of placers) {
    const blocks = periods.map(({ from, to, placed }) => {
      const below = filled.get(to) ?? 0;
      const above = below + (100 * placed) / (totals.get(to) ?? 1);
      filled.set(to, above);
      const [left, right, bottom, top] = [plot.x(from), plot.x(Math.min(to, time.to)), plot.y(below), plot.y(above)].map((place) => place.toFixed(1));
      return `M${left},${bottom}H${right}V${top}H${left}z`;
    });
    plot.inner.append(svg("path", { class: "placed", fill: colourOf(name), d: blocks.join("") }, svg("title", {}, name)));
  }
  return plot;
}

/** The whole run in figures, the busiest agent first. @param {Placer[]} placers @param {number} accepted */
function placementTable(placers, accepted) {
  const hasDestroyer = placers.some(({ destroyed }) => destroyed);
  const titles = ["placed", "part", "rejected", ...(hasDestroyer ? ["destroyed"] : []), ...DISTANCES.map(([, name]) => `to the ${name}`)];
  const rows = placers.toSorted((a, b) => b.placed - a.placed).map(({ name, placed, rejected, destroyed, periods }) => {
    const counts = [briefCount(placed), `${((100 * placed) / accepted).toFixed(1)}%`, briefCount(rejected), ...(hasDestroyer ? [briefCount(destroyed)] : [])];
    const distances = DISTANCES.map(([key]) => meanDistance(periods, key)?.toFixed(4) ?? "");
    return html("tr", {}, html("td", {}, swatch(name)), ...[...counts, ...distances].map((text) => html("td", { class: "number" }, text)));
  });
  const head = html("tr", {}, html("th", {}, "agent"), ...titles.map((title) => html("th", { class: "number" }, title)));
  return html("table", { class: "matrix" }, html("thead", {}, head), html("tbody", {}, ...rows));
}

/** @param {Past} history @param {Time} time */
function drawDistances(history, time) {
  const registers = Object.entries(history.lives?.memories ?? {});
  const hasDistances = registers.some(([, { agents }]) => Object.values(agents).some(({ periods }) => meanDistance(periods, "nearest") !== undefined));
  byId("diversity").hidden = !hasDistances;
  if (!hasDistances) return;
  const width = partOf(byId("distances").clientWidth, 3);
  const view = (/** @type {string} */ memory, /** @type {string} */ title, /** @type {Register["agents"]} */ agents, /** @type {number} */ accepted) => {
    const placers = Object.entries(agents).map(([index, one]) => ({ ...one, name: agentNames[Number(index)], placed: one.periods.reduce((sum, { placed }) => sum + placed, 0) }));
    if (!placers.length) return [];
    const course = own(history.courses, memory) ?? [];
    const plots = [...DISTANCES.map((distance) => distancePlot(placers, distance, course, width, time)), placementPlot(placers, width, time)];
    for (const plot of plots) plot.mark(policyMarks(history, memory));
    return [html("h3", {}, title), html("div", { class: "side-by-side" }, ...plots.map(({ root }) => root)), placementTable(placers, accepted)];
  };
  const views = registers.flatMap(([memory, { agents, helpers, accepted }]) => [
    ...view(memory, memory, agents, accepted),
    ...view(memory, `${memory}: the solutions that were built on a partial one, by the maker of that`, helpers, accepted),
  ]);
  byId("distances").replaceChildren(...views);
}
