// A plan's times as dates. They are those of the plant's wall clock, so UTC stands in for a zone.

/** @type {Record<string, number>} */
const UNIT_MS = { s: 1e3, min: 6e4, h: 36e5, d: 864e5, weeks: 6048e5 };
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const TICK_MINUTES = [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080];

class Clock {
  /** @param {{ plan_start?: string, time_unit?: string }} result */
  constructor({ plan_start, time_unit }) {
    /** Not a number if the plan has no dates. */
    this.start = Date.parse(`${plan_start}Z`);
    this.unit = time_unit ?? "";
  }

  /** @param {number} time */
  instant(time) {
    const date = new Date(Math.round((this.start + time * UNIT_MS[this.unit]) / 1000) * 1000);
    if (Number.isNaN(date.getTime())) return shown(time, 12);
    return `${WEEKDAYS[date.getUTCDay()]} ${date.toISOString().slice(0, date.getUTCSeconds() ? 19 : 16).replace("T", " ")}`;
  }

  /** @param {number} time */
  length(time) {
    return `${shown(time, 12)} ${this.unit}`.trim();
  }

  /** Round times in a range with their labels, as many as fit in a width. @param {number} from @param {number} to @param {number} width */
  ticks(from, to, width) {
    if (Number.isNaN(this.start)) return ticks(from, to, width / 110).map((time) => ({ time, label: shown(time, 12) }));
    const unit = UNIT_MS[this.unit];
    const rough = ((to - from) * unit) / 6e4 / (width / 170);
    const step = 6e4 * (TICK_MINUTES.find((minutes) => minutes >= rough) ?? 10080 * Math.ceil(rough / 10080));
    const midnight = this.start - (this.start % UNIT_MS.d);
    const first = Math.ceil((this.start + from * unit - midnight) / step);
    const count = Math.floor((this.start + to * unit - midnight) / step) - first + 1;
    return Array.from({ length: count }, (_, index) => {
      const time = (midnight + (first + index) * step - this.start) / unit;
      return { time, label: this.instant(time).slice(0, step < UNIT_MS.d ? undefined : 14) };
    });
  }
}
