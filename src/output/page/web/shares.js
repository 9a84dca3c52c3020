// Adaptive shares over time, as bands that add up to the whole.

const SHARE_STEPS = 300;

/** Each agent's share at these times, with its copies'. @param {Record<string, number[][]>} shares @param {number[]} times */
function sharesAt(shares, times) {
  /** @type {Map<string, number[]>} */
  const byAgent = new Map();
  for (const [name, points] of Object.entries(shares)) {
    const sums = byAgent.get(baseName(name)) ?? times.map(() => 0);
    let next = 0;
    times.forEach((t, index) => {
      while (next < points.length && points[next][0] <= t) next++;
      sums[index] += points[next - 1]?.[1] ?? 0;
    });
    byAgent.set(baseName(name), sums);
  }
  return byAgent;
}

/** @param {View} view @param {number} seconds */
function drawShares({ history }, seconds) {
  byId("adaptive").hidden = !history.shares;
  if (!history.shares) return;
  const first = Math.min(...Object.values(history.shares).map((points) => points[0][0]));
  // The first shares are told one after another, so the bands start a step later.
  const times = Array.from({ length: SHARE_STEPS }, (_, step) => first + ((seconds - first) * (step + 1)) / SHARE_STEPS + 1e-3);
  const byAgent = [...sharesAt(history.shares, times)];
  const totals = times.map((_, index) => byAgent.reduce((sum, [, shares]) => sum + shares[index], 0) || 1);
  const bands = byAgent.map(([name, shares]) => {
    const parts = shares.map((share, index) => (100 * share) / totals[index]);
    return { name, parts, mean: parts.reduce((sum, part) => sum + part) / parts.length };
  });
  bands.sort((a, b) => b.mean - a.mean);

  const plot = new Plot(byId("shares").clientWidth, 260, "per cent of all shares", { from: first, to: seconds, isLog: false }, [0, 100]);
  let below = times.map((t) => [t, 0]);
  for (const { name, parts, mean } of bands) {
    const above = below.map(([t, part], step) => [t, part + parts[step]]);
    const points = [...plot.places(above, 1), ...plot.places(below, 1).reverse()].join(" ");
    plot.inner.append(svg("polygon", { class: "share", fill: colourOf(name), points }, svg("title", {}, `${name}: ${shown(mean, 2)}% on average`)));
    below = above;
  }
  plot.mark(policyMarks(history));
  byId("shares").replaceChildren(plot.root);
  byId("shares-key").replaceChildren(...bands.map(({ name }) => swatch(name)));
}
