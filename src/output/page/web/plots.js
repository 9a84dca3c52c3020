// Values over time: the best and the bound, and each memory.

const MARGIN = { left: 58, right: 14, top: 8 };
/** About the width of a digit, and the height of a line of text. */
const TEXT = { digit: 7.7, line: 18 };

/** It shrinks if it must. @param {number} width @param {number} height @param {string} label */
function picture(width, height, label) {
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
}

/** A picture under a caption, which wraps where a text in the picture would be cut off. @param {SVGElement} image @param {string} caption @param {number} indent */
function figure(image, caption, indent) {
  return html("figure", { style: `width:${image.getAttribute("width")}px` }, html("figcaption", { style: `margin-left:${indent}px` }, caption), image);
}

/** The powers of ten, or closer round times where those would be too few. @param {Time} time */
function logTicks({ from, to }) {
  const powers = Array.from({ length: 12 }, (_, power) => 10 ** (power - 4));
  const within = (/** @type {number[]} */ times) => times.filter((t) => t >= from && t <= to);
  const choices = [powers, powers.flatMap((power) => [power, 2 * power, 5 * power])].map(within);
  return choices.find((times) => times.length > 1) ?? ticks(from, to, 4);
}

class Plot {
  /**
   * @param {number} width @param {number} height @param {string} label
   * @param {Time} time @param {number[]} values those that must fit
   */
  constructor(width, height, label, time, values) {
    width = Math.max(width, 200);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const room = (most - least) * 0.07 || Math.abs(most) * 0.01 || 1;
    this.low = least < 0 ? least - room : Math.max(least - room, 0);
    this.high = most + room;
    this.time = time;
    this.right = width - MARGIN.right;
    this.bottom = height - 22;
    const levels = ticks(this.low, this.high, Math.max(this.bottom / 45, 2.5));
    this.left = Math.max(MARGIN.left, ...levels.map((value) => 8 + TEXT.digit * shown(value).length));
    this.picture = picture(width, height, label);
    this.root = figure(this.picture, label, this.left);
    // An inner picture clips the lines to the frame.
    const frame = { x: 0, y: MARGIN.top, width, height: this.bottom - MARGIN.top + 1 };
    this.inner = svg("svg", { ...frame, viewBox: Object.values(frame).join(" ") });
    for (const value of levels) {
      const y = this.y(value);
      this.picture.append(
        svg("line", { class: "grid", x1: this.left, x2: this.right, y1: y, y2: y }),
        svg("text", { x: this.left - 6, y: y + 4, "text-anchor": "end" }, shown(value)),
      );
    }
    for (const t of time.isLog ? logTicks(time) : ticks(0, time.to, width / 90)) {
      const text = `${shown(t, 6)} s`;
      this.picture.append(svg("text", { x: Math.min(this.x(t), width - (TEXT.digit * text.length) / 2), y: height - 5, "text-anchor": "middle" }, text));
    }
    this.picture.append(this.inner);
  }

  /** @param {number} t */
  x(t) {
    const { from, to, isLog } = this.time;
    const part = isLog ? Math.log(Math.max(t, from) / from) / Math.log(to / from) : t / to;
    return this.left + (this.right - this.left) * part;
  }

  /** @param {number} value */
  y(value) {
    return this.bottom - ((this.bottom - MARGIN.top) * (value - this.low)) / (this.high - this.low);
  }

  /** @param {number[][]} points @param {number} column */
  places(points, column) {
    return points.map((point) => [this.x(point[0]).toFixed(1), Math.max(this.y(point[column]), -1e4).toFixed(1)]);
  }

  /** Each value holds until the next. @param {number[][]} points @param {string} look */
  steps(points, look) {
    const path = this.places(points, 1).map(([x, y], index) => (index ? `H${x}V${y}` : `M${x},${y}`));
    if (path.length) this.inner.append(svg("path", { class: `line ${look}`, d: `${path.join("")}H${this.right}` }));
  }

  /** @param {number[][]} points @param {number} column @param {string} look */
  line(points, column, look) {
    this.inner.append(svg("polyline", { class: `line ${look}`, points: this.places(points, column).join(" ") }));
  }

  /** A line at each mark, and its label where an earlier one of the list leaves room. @param {Mark[]} marks */
  mark(marks) {
    /** @type {number[]} */
    const labelled = [];
    const feet = [];
    const room = Math.floor((this.bottom - MARGIN.top - 14) / 7);
    for (const { t, sign, row, colour, label, tip } of marks) {
      const [x, y] = [this.x(t), this.bottom - 2 - 12 * row];
      const foot = svg("text", { class: "sign", x, y, "text-anchor": "middle", style: `fill:${colour}` }, sign, svg("title", {}, `${shown(t, 3)} s: ${tip}`));
      this.picture.append(svg("line", { class: "mark", x1: x, x2: x, y1: MARGIN.top, y2: y - 10 }));
      feet.push(foot);
      if (labelled.some((other) => Math.abs(other - x) < (Math.min(other, x) < this.left + 14 ? 30 : 14))) continue;
      labelled.push(x);
      const text = label.length > room ? label.split(",")[0] : label;
      this.picture.append(svg("text", { class: "label", transform: `translate(${x < this.left + 14 ? x + 12 : x - 4},${MARGIN.top + 2}) rotate(-90)`, "text-anchor": "end" }, shorten(text, room)));
    }
    this.picture.append(...feet);
  }
}

/** Such as "tolerance 0.1". @param {Record<string, number>} params */
function describeParams(params) {
  return Object.entries(params).map(([key, value]) => `${key} ${shown(value)}`);
}

/** The changes of policy of one memory, or of all. The latest come first, so they get their labels.
 * Among the members' marks they have a row of their own. @param {Past} history @param {string} [only] @returns {Mark[]} */
function policyMarks({ policy_changes }, only) {
  return policy_changes.filter(({ memory }) => memory === (only ?? memory)).reverse().map(({ t, memory, policy, params }) => {
    const text = [policy, ...describeParams(params)].join(", ");
    return { t, sign: "◆", row: only ? 0 : 1, colour: "var(--ink)", label: only ? text : `${memory}: ${text}`, tip: `${memory} changed to ${text}` };
  });
}

/** The agents and nodes that came or went. @param {Past} history @returns {Mark[]} */
function memberMarks({ marks }) {
  return marks.map(([t, event, name]) => ({ t, sign: event.endsWith("joined") ? "▲" : "▽", row: 0, colour: colourOf(name), label: name, tip: `${name} ${event.split("_")[1]}` }));
}

/** The width of each of several plots side by side, or the whole width if they would be too narrow. @param {number} width @param {number} count */
function partOf(width, count) {
  const part = Math.floor((width - 14 * (count - 1) - 1) / count);
  return part < 300 ? width : part;
}

/** The points from where the plot starts. On linear time, the first hundredth would flatten the rest.
 * @param {number[][]} points @param {{ to: number, isLog: boolean }} time */
function settled(points, time) {
  return time.isLog ? points : points.filter((_, index) => (points[index + 1]?.[0] ?? Infinity) >= time.to / 100);
}

/** @param {View} view @param {number} seconds */
function drawPlots({ history, objective_name }, seconds) {
  const from = Math.max(history.best[0]?.[0] ?? 0, 1e-4);
  const time = { from, to: Math.max(seconds, 1.1 * from), isLog: byId("log-time").checked };
  const [progress, courses] = [byId("progress"), byId("courses")];
  const width = progress.clientWidth;
  const values = [...settled(history.best, time), ...settled(history.bounds, time)].map((point) => point[1]);
  if (!values.length) {
    progress.replaceChildren(html("p", { class: "muted" }, "There is no course to show without a trace."));
    return;
  }
  const beside = byId("graph").offsetLeft < progress.offsetLeft ? byId("graph").clientHeight : 0;
  const plot = new Plot(width, Math.min(Math.max(beside - TEXT.line, 250), 460), objective_name, time, values);
  plot.mark([...policyMarks(history), ...memberMarks(history)]);
  plot.steps(history.bounds, "bound");
  plot.steps(history.best, "best");
  progress.replaceChildren(plot.root);

  const half = partOf(courses.clientWidth, 2);
  const pictures = Object.entries(history.courses).map(([name, points]) => {
    const range = settled(points, time).flatMap((point) => [point[1], point[3]]);
    const objectives = new Plot(half, 170, `${name}: ${objective_name}`, time, range);
    const outline = [...objectives.places(points, 1), ...objectives.places(points, 3).reverse()];
    objectives.inner.append(svg("polygon", { class: "band", points: outline.join(" ") }));
    objectives.line(points, 3, "worst");
    objectives.line(points, 2, "mean");
    objectives.line(points, 1, "best");
    const diversity = new Plot(half, 170, `${name}: diversity`, time, [0, ...points.map((point) => point[4])]);
    diversity.line(points, 4, "diversity");
    for (const plot of [objectives, diversity]) plot.mark(policyMarks(history, name));
    return html("div", { class: "side-by-side" }, objectives.root, diversity.root);
  });
  courses.replaceChildren(...pictures);
}
