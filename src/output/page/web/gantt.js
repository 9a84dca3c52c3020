// The best schedule, on a canvas: a large one has more bars than a document can hold.

/** Paul Tol's light scheme, which colour-blind readers can tell apart. */
const JOB_COLOURS = ["#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00"];
const LATE = "#a50f15";
const LATE_SHOWN = 10;
const LANE = { tallest: 28, labelled: 13, all: 520, axis: 22, dues: 12 };

/** @param {{ machine: number, machine_name?: string }} row */
function machineName(row) {
  return row.machine_name ?? `machine ${row.machine}`;
}

/** When its machine starts to be set up for it. @param {Row} row */
function setupStart(row) {
  return row.setup_start ?? row.start - (row.setup ?? 0);
}

/** @param {Row} row @param {number} late by how much its job is late @param {Clock} clock */
function describe(row, late, clock) {
  return [
    `job ${row.job_name ?? row.job}, operation ${row.operation_name ?? row.operation}`,
    `on ${machineName(row)} from ${clock.instant(row.start)} to ${clock.instant(row.end)} (${clock.length(row.end - row.start)})`,
    row.worker === undefined ? "" : `with ${row.worker_name ?? `worker ${row.worker}`}`,
    row.setup ? `after a setup of ${clock.length(row.setup)}${row.resources ? ` with ${row.resources} resources` : ""}` : "",
    row.held_until === undefined ? "" : `keeps the machine until ${clock.instant(row.held_until)}`,
    row.operation_due === undefined ? "" : `this operation is due at ${clock.instant(row.operation_due)}`,
    row.deadline === undefined ? "" : `must end by ${clock.instant(row.deadline)}`,
    row.due === undefined ? "" : `due at ${clock.instant(row.due)}${late > 0 ? `, late by ${clock.length(late)}` : ""}`,
  ].filter(Boolean);
}

/** A chain without slack back from the last operation, along machines and jobs. @param {Row[][]} lanes */
function criticalPath(lanes) {
  const rows = lanes.flat();
  const byPlace = new Map(rows.map((row) => [`${row.job} ${row.operation}`, row]));
  const before = new Map(lanes.flatMap((lane) => lane.map((row, index) => [row, lane[index - 1]])));
  /** @type {Set<Row>} */
  const path = new Set();
  /** @type {Row | undefined} */
  let row = rows.reduce((last, row) => (row.end > last.end ? row : last), rows[0]);
  while (row && !path.has(row)) {
    path.add(row);
    /** @type {number} */
    const ready = row.start - (row.setup ?? 0);
    /** @type {(Row | undefined)[]} */
    const earlier = [before.get(row), byPlace.get(`${row.job} ${row.operation - 1}`)];
    row = earlier.find((other) => other && ready - other.end <= 1e-12 * ready);
  }
  return path;
}

class Gantt {
  canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("gantt"));
  /** @type {Row[][]} */
  lanes = [];
  /** Each job's last operation. @type {Map<number, Row>} */
  lasts = new Map();
  /** Each machine's closed periods. @type {number[][][]} */
  closed = [];
  hasDues = false;
  clock = new Clock({});
  /** @type {Set<Row>} */
  critical = new Set();
  /** The lane and the index of the operation that is pointed at. @type {number[] | undefined} */
  chosen;
  /** The canvas's pixels for one of the page. */
  density = 1;
  end = 1;
  left = 90;
  zoom = 1;
  /** The time at the left edge, and the lane at the top. */
  from = 0;
  top = 0;

  constructor() {
    const middle = (/** @type {number} */ factor) => () => this.zoomAt(factor, (this.left + this.canvas.clientWidth) / 2, this.height() / 2);
    byId("zoom-in").onclick = middle(2);
    byId("zoom-out").onclick = middle(0.5);
    byId("zoom-fit").onclick = middle(0);
    byId("critical").onchange = () => this.draw();
    this.canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey && this.zoom === 1) return;
      event.preventDefault();
      this.zoomAt(Math.exp(-event.deltaY / 300), event.offsetX, event.offsetY);
    }, { passive: false });
    this.canvas.onpointermove = (event) => this.point(event);
    this.canvas.onpointerleave = () => {
      byId("tip").hidden = true;
      this.choose(undefined);
    };
    this.canvas.onkeydown = (event) => {
      const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
      const step = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
      if (event.ctrlKey || event.metaKey || !this.lanes.length) return;
      if (factor !== undefined) middle(factor)();
      else if (step) this.walk(step);
      else return;
      event.preventDefault();
    };
  }

  /** @param {Result} result @param {boolean} isMakespan */
  load(result, isMakespan) {
    const { schedule, closed, measures, bottleneck } = result;
    this.clock = new Clock(result);
    this.closed = closed ?? [];
    this.lasts = new Map(schedule.toSorted((a, b) => a.end - b.end).map((row) => [row.job, row]));
    this.hasDues = schedule.some((row) => row.due !== undefined);
    const order = new Intl.Collator("en", { numeric: true });
    this.lanes = [...Map.groupBy(schedule, (row) => row.machine).values()].sort((a, b) => order.compare(machineName(a[0]), machineName(b[0])));
    for (const lane of this.lanes) lane.sort((a, b) => a.start - b.start || a.end - b.end);
    this.end = schedule.reduce((end, row) => Math.max(end, row.end), 0) || 1;
    this.left = 14 + 7 * this.lanes.reduce((most, lane) => Math.max(most, Math.min(machineName(lane[0]).length, 24)), 0);
    this.critical = isMakespan ? criticalPath(this.lanes) : new Set();
    this.chosen = undefined;
    /** @type {HTMLElement} */ (byId("critical").parentElement).hidden = !isMakespan;
    const late = [...this.lasts.values()].filter((row) => this.lateness(row) > 0).length;
    const key = [
      `${schedule.length} operations`,
      schedule.some((row) => row.setup) && "thin bars are setups",
      this.closed.some((periods) => periods.length) && "grey is closed",
      schedule.some((row) => row.held_until !== undefined) && "pale is blocked",
      schedule.some((row) => (row.deadline ?? Infinity) <= this.end) && "] deadline",
      this.hasDues && "▲ due",
      late && `${late} late, underlined`,
    ];
    const values = Object.entries(measures ?? {}).map(([name, value]) => `${name} ${shown(value)}`);
    if (bottleneck?.worker_load) values.push(`bottleneck ${bottleneck.worker_name ?? `worker ${bottleneck.worker}`}, ${Math.round(100 * bottleneck.worker_load)}% busy`);
    else if (bottleneck && this.lanes.length > 1) values.push(`bottleneck ${machineName(bottleneck)}, ${Math.round(100 * bottleneck.load)}% busy`);
    const latest = (result.late ?? []).slice(0, LATE_SHOWN).map((job) => `${job.job_name ?? job.job} by ${this.clock.length(job.late_by)}${job.late_alone ? ", even alone" : ""}`);
    const lines = [...(latest.length ? [`late: ${latest.join("; ")}${late > LATE_SHOWN ? "; …" : ""}`] : []), ...(result.notes ?? []).map((note) => `note: ${note}`)];
    byId("notes").replaceChildren(...lines.map((line) => html("li", {}, line)));
    setText(byId("measures"), values.join(" · "));
    setText(byId("gantt-key"), key.filter(Boolean).join(" · "));
    this.draw();
  }

  /** By how much a row's job is late; 0 or less if it is not. @param {Row} row */
  lateness(row) {
    return (this.lasts.get(row.job) ?? row).end - (row.due ?? Infinity);
  }

  /** @param {Row} row */
  describe(row) {
    return describe(row, this.lateness(row), this.clock);
  }

  height() {
    return Math.min(LANE.all, LANE.tallest * this.lanes.length);
  }

  /** Lanes too thin to read grow with the zoom. */
  lane() {
    return Math.min(LANE.tallest, Math.max(this.height() / this.lanes.length, Math.min((this.zoom * LANE.all) / this.lanes.length, 18)));
  }

  /** Pixels for a unit of time. */
  scale() {
    return (this.zoom * (this.canvas.clientWidth - this.left - 16)) / this.end;
  }

  /** Keeps the point under x and y in place. @param {number} factor @param {number} x @param {number} y */
  zoomAt(factor, x, y) {
    const [time, lane] = [this.from + (x - this.left) / this.scale(), this.top + y / this.lane()];
    this.zoom = Math.min(Math.max(this.zoom * factor, 1), 1e5);
    [this.from, this.top] = [time - (x - this.left) / this.scale(), lane - y / this.lane()];
    this.draw();
  }

  /** @param {PointerEvent} event */
  point(event) {
    const tip = byId("tip");
    if (event.buttons) {
      this.from -= event.movementX / this.scale();
      this.top -= event.movementY / this.lane();
      tip.hidden = true;
      this.draw();
      return;
    }
    const [time, lane] = [this.from + (event.offsetX - this.left) / this.scale(), Math.floor(this.top + event.offsetY / this.lane())];
    const index = this.lanes[lane]?.findIndex((row) => setupStart(row) <= time && time <= (row.held_until ?? row.end) + 1 / this.scale()) ?? -1;
    this.choose(index < 0 ? undefined : [lane, index]);
    tip.hidden = index < 0;
    if (index < 0) return;
    tip.textContent = this.describe(this.lanes[lane][index]).join("\n");
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${event.clientY + 16}px`;
  }

  /** Moves the choice by lanes or by operations, and brings it into view. @param {number[]} step */
  walk([down, right]) {
    const within = (/** @type {number} */ index, /** @type {unknown[]} */ list) => Math.min(Math.max(index, 0), list.length - 1);
    const [oldLane, oldIndex] = this.chosen ?? [-down, -right];
    const [lane, time] = [within(oldLane + down, this.lanes), this.lanes[oldLane]?.[oldIndex]?.start ?? 0];
    const index = within(down ? this.lanes[lane].findLastIndex((row) => row.start <= time) : oldIndex + right, this.lanes[lane]);
    this.from = this.lanes[lane][index].start - this.end / this.zoom / 2;
    this.top = lane - this.height() / this.lane() / 2;
    this.choose([lane, index]);
  }

  /** @param {number[] | undefined} chosen */
  choose(chosen) {
    if (String(chosen) === String(this.chosen)) return;
    this.chosen = chosen;
    if (chosen) setText(byId("detail"), this.describe(this.lanes[chosen[0]][chosen[1]]).join(", "));
    this.draw();
  }

  draw() {
    const pen = this.canvas.getContext("2d");
    if (!pen || !this.lanes.length) return;
    const [width, height, lane] = [this.canvas.clientWidth, this.height(), this.lane()];
    this.from = Math.min(Math.max(this.from, 0), this.end - this.end / this.zoom);
    this.top = Math.max(Math.min(this.top, this.lanes.length - height / lane), 0);
    const bottom = height + LANE.axis + (this.hasDues ? LANE.dues : 0);
    this.canvas.style.height = `${bottom}px`;
    this.density = document.documentElement.matches(".on-paper") ? 3 : devicePixelRatio;
    [this.canvas.width, this.canvas.height] = [width * this.density, bottom * this.density];
    pen.scale(this.density, this.density);
    const [ink, section] = [getComputedStyle(this.canvas).color, getComputedStyle(/** @type {Element} */ (this.canvas.parentElement))];
    const scale = this.scale();
    const x = (/** @type {number} */ time) => this.left + (time - this.from) * scale;
    const times = this.clock.ticks(this.from, this.from + this.end / this.zoom, width);
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    pen.textAlign = "center";
    pen.fillStyle = section.borderTopColor;
    for (const { time } of times) pen.fillRect(x(time), 0, 1, height);

    const shownLanes = this.lanes.slice(Math.floor(this.top), Math.ceil(this.top + height / lane));
    const y = (/** @type {number} */ index) => (index - (this.top % 1)) * lane;
    shownLanes.forEach((rows, index) => this.drawLane(pen, rows, y(index), x, ink));

    pen.fillStyle = section.backgroundColor;
    pen.fillRect(0, 0, this.left - 1, height);
    pen.fillRect(0, height, width, bottom - height);
    if (this.hasDues) this.drawDues(pen, height, x, ink);
    pen.fillStyle = getComputedStyle(byId("detail")).color;
    for (const { time, label } of times) {
      if (x(time) + pen.measureText(label).width / 2 <= width) pen.fillText(label, x(time), bottom - LANE.axis / 2 + 2);
    }
    pen.textAlign = "right";
    const every = Math.ceil(LANE.labelled / lane);
    shownLanes.forEach((rows, index) => {
      const middle = y(index) + Math.max(lane, LANE.labelled) / 2;
      if (index % every === 0 && middle < height) pen.fillText(shorten(machineName(rows[0]), 24), this.left - 8, middle);
    });
  }

  /**
   * A mark under the lanes for each due date, and a line through them for the chosen job's.
   * @param {CanvasRenderingContext2D} pen @param {number} top @param {(time: number) => number} x @param {string} ink
   */
  drawDues(pen, top, x, ink) {
    const chosen = this.chosen && this.lanes[this.chosen[0]][this.chosen[1]];
    for (const row of this.lasts.values()) {
      const at = row.due === undefined ? -Infinity : x(Math.min(Math.max(row.due, 0), this.end));
      if (at < this.left) continue;
      pen.fillStyle = this.lateness(row) > 0 ? LATE : JOB_COLOURS[row.job % JOB_COLOURS.length];
      pen.fill(new Path2D(`M${at} ${top + 1}l-5 10h10z`));
      pen.fillStyle = ink;
      if (row.job === chosen?.job) pen.fillRect(at, 0, 1, top);
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {Row[]} rows @param {number} top @param {(time: number) => number} x @param {string} ink */
  drawLane(pen, rows, top, x, ink) {
    const [lane, right] = [this.lane(), this.canvas.width / this.density];
    const [y, height] = lane > 4 ? [top + lane * 0.12, lane * 0.76] : [top, lane];
    const chosen = this.chosen && this.lanes[this.chosen[0]][this.chosen[1]];
    const showsPath = byId("critical").checked && this.critical.size > 0;
    /** @type {(colour: string, x: number, y: number, width: number, height: number) => void} */
    const paint = (colour, x, y, width, height) => {
      pen.fillStyle = colour;
      pen.fillRect(x, y, width, height);
    };
    let drawnTo = -Infinity;
    const labels = [];
    for (const row of rows) {
      const [from, to, freed] = [x(row.start), x(row.end), x(row.held_until ?? row.end)];
      const isMarked = chosen ? row.job === chosen.job : showsPath && this.critical.has(row);
      // One bar for each pixel is enough.
      if (freed < this.left || x(setupStart(row)) > right || (freed < drawnTo + 1 && !isMarked)) continue;
      drawnTo = freed;
      const width = to - from > 4 ? to - from - 1 : Math.max(to - from, 1);
      if (row.setup) paint("#8a929c", x(setupStart(row)), y + height * 0.36, from - x(setupStart(row)), height * 0.28);
      paint(isMarked && Math.min(width, height) < 4 ? ink : JOB_COLOURS[row.job % JOB_COLOURS.length], from, y, width, height);
      if (freed > to) paint(`${JOB_COLOURS[row.job % JOB_COLOURS.length]}59`, to, y, freed - to, height);
      if (this.lateness(row) > 0 || row.end > (row.operation_due ?? Infinity)) paint(LATE, from, y + height * 0.8, width, height * 0.2);
      if (isMarked && Math.min(width, height) >= 4) {
        [pen.strokeStyle, pen.lineWidth] = [ink, row === chosen ? 3.5 : 2];
        pen.strokeRect(from + 1, y, width - 1, height);
      }
      const name = row.job_name ?? String(row.job);
      if (lane >= LANE.labelled && width > 3 + 7 * name.length) labels.push({ name, at: (from + to) / 2 });
    }
    // Over the bars, so that a pause shows.
    for (const [from, to] of this.closed[rows[0].machine] ?? []) paint("#c4c8cdd9", x(from), y, x(to) - x(from), height);
    [pen.strokeStyle, pen.lineWidth] = [ink, 1.5];
    for (const { deadline } of rows) {
      if (deadline !== undefined && deadline <= this.end) pen.stroke(new Path2D(`M${x(deadline) - 4} ${top + 1}h4v${lane - 2}h-4`));
    }
    pen.fillStyle = "#16191d";
    for (const { name, at } of labels) pen.fillText(name, at, y + height / 2 + 0.5);
  }
}
