//! A schedule as an SVG Gantt chart.

use std::collections::BTreeMap;

use ateam_agents::{Row, Time};
use jiff::SignedDuration;

use super::findings::own_lateness;
use super::text::proof;
use super::timetable::job_ends;
use crate::record::error::printable;
use crate::record::{Legend, Report};

const WIDTH: f64 = 1100.0;
const TOP: f64 = 56.0;
/// The height of the strip of due dates above the lanes.
const DUES: f64 = 14.0;
const LETTER: f64 = 6.8;
const LONGEST_LABEL: usize = 28;
const LONGEST_NOTE: usize = 160;

/// Past this many bars, none has a tooltip.
const DETAILED: usize = 20_000;

/// Paul Tol's light scheme, which colour-blind readers can tell apart and dark text shows on.
const COLOURS: [&str; 8] =
    ["#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00"];

const LATE: &str = "#a50f15";

const STYLE: &str = r##"<style>text{font:12px sans-serif;fill:#1a1a1a}.title{font-size:15px;font-weight:bold}.in{font-size:11px;text-anchor:middle;pointer-events:none}.grid{stroke:#e2e2e2}.setup{fill:url(#hatch)}.late{fill:#a50f15}.held{opacity:.35}.deadline{fill:none;stroke:#1a1a1a;stroke-width:1.5}.closed{fill:#d9d9d9;opacity:.85}.due{stroke:#1a1a1a;stroke-width:.5}</style>
<defs><pattern id="hatch" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="1.5" height="4" fill="#666"/></pattern></defs>
<rect width="100%" height="100%" fill="#fff"/>"##;

/// Users' text as the content of an XML or HTML element.
pub(crate) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

struct Chart<'a> {
    legend: &'a Legend,
    left: f64,
    top: f64,
    lane: f64,
    end: Time,
    job_ends: Vec<Time>,
    is_detailed: bool,
    svg: String,
}

pub(crate) fn svg(report: &Report, legend: &Legend, objective_name: &str) -> String {
    // A shorter name first, so that M2 comes before M10.
    let mut lanes: BTreeMap<(String, usize, String), Vec<&Row>> = BTreeMap::new();
    for row in &report.schedule {
        let name = legend
            .machines
            .get(row.machine)
            .cloned()
            .unwrap_or_else(|| format!("machine {}", row.machine));
        lanes
            .entry((
                name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(),
                name.len(),
                name,
            ))
            .or_default()
            .push(row);
    }
    let longest =
        lanes.keys().map(|key| key.2.chars().count().min(LONGEST_LABEL)).max().unwrap_or(0);
    let dues: BTreeMap<usize, &Row> =
        report.schedule.iter().filter(|row| row.due.is_some()).map(|row| (row.job, row)).collect();
    let mut chart = Chart {
        top: if dues.is_empty() { TOP } else { TOP + DUES },
        job_ends: job_ends(&report.schedule),
        legend,
        left: 24.0 + LETTER * longest as f64,
        lane: if lanes.len() > 30 { 16.0 } else { 30.0 },
        end: report.schedule.iter().map(|row| row.end).fold(1, Time::max),
        is_detailed: report.schedule.len() <= DETAILED,
        svg: String::new(),
    };
    let bottom = chart.top + chart.lane * lanes.len() as f64;
    chart.axis(bottom);
    for (index, ((_, _, name), rows)) in lanes.iter().enumerate() {
        let y = chart.top + chart.lane * index as f64;
        let short: String = name
            .chars()
            .take(LONGEST_LABEL)
            .chain((name.chars().count() > LONGEST_LABEL).then_some('…'))
            .collect();
        chart.lane_name(&short, y + chart.lane / 2.0);
        rows.iter().for_each(|row| chart.bar(row, y));
        // Over the bars, so that a pause shows.
        for [from, to] in legend.closed_before(rows[0].machine, chart.end) {
            let tip = format!("closed: {} to {}", legend.instant(from), legend.instant(to));
            chart.rect([from, to], y, 0.0, "class=\"closed\"", &tip);
        }
        rows.iter().for_each(|row| chart.label(row, y));
        rows.iter().for_each(|row| chart.deadline(row, y));
    }
    if !dues.is_empty() {
        chart.lane_name("due", TOP + DUES / 2.0);
        dues.values().for_each(|row| chart.due(row));
    }
    let late = dues.values().filter(|row| chart.lateness(row).is_some()).count();
    chart.key(&report.schedule, late);

    let unit = legend.unit;
    let bound = proof(report).map_or_else(
        || format!("lower bound {}", unit.objective(report.lower_bound)),
        str::to_owned,
    );
    let title = escape(&format!(
        "{}: {objective_name} {}, {bound}",
        report.instance,
        unit.objective(report.objective)
    ));
    let mut height = bottom + 34.0;
    for note in &report.notes {
        let short: String = note
            .chars()
            .take(LONGEST_NOTE)
            .chain((note.chars().count() > LONGEST_NOTE).then_some('…'))
            .collect();
        chart.svg += &format!(
            "<text x=\"16\" y=\"{}\">note: {}<title>{}</title></text>\n",
            height + 8.0,
            escape(&short),
            escape(note)
        );
        height += 18.0;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\">\n<title>{title}</title>\n{STYLE}\n<text class=\"title\" x=\"16\" y=\"24\">{title}</text>\n{}</svg>\n",
        chart.svg
    )
}

impl Chart<'_> {
    fn x(&self, time: Time) -> f64 {
        self.left
            + (WIDTH - self.left - if self.legend.start.is_some() { 52.0 } else { 30.0 })
                * time as f64
                / self.end as f64
    }

    /// Round numbers, or round hours and days, with their labels.
    fn ticks(&self) -> Vec<(Time, String)> {
        let unit = self.legend.unit;
        if let Some(clock) = self.legend.clock() {
            let seconds = clock.date(unit.time(self.end)).duration_since(clock.start).as_secs();
            let days = [1, 2].into_iter().chain((0..20).map(|power| 7 << power));
            let minutes = [1, 5, 15, 30, 60, 120, 180, 360, 720]
                .into_iter()
                .chain(days.map(|days| days * 1440));
            let step = minutes
                .map(|minutes| minutes * 60)
                .find(|step| seconds / step < 9)
                .unwrap_or(seconds);
            let format = if step < 86_400 { "%a %m-%d %H:%M" } else { "%a %Y-%m-%d" };
            let midnight = clock.start.start_of_day();
            let first = (clock.start.duration_since(midnight).as_secs() + step - 1) / step;
            let dates = (first..first + 10)
                .map(|tick| midnight.saturating_add(SignedDuration::from_secs(tick * step)));
            let tick = |date| {
                (
                    clock.time(date, unit.time).floor(unit.time) as Time,
                    date.strftime(format).to_string(),
                )
            };
            return dates.map(tick).filter(|tick| tick.0 <= self.end).collect();
        }
        let steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
        let step = steps.into_iter().find(|step| self.end / step < 12).unwrap_or(self.end);
        (0..=self.end / step)
            .map(|tick| (tick * step, unit.time(tick * step).to_string()))
            .collect()
    }

    fn axis(&mut self, bottom: f64) {
        for (time, label) in self.ticks() {
            let x = self.x(time);
            self.svg += &format!(
                "<line class=\"grid\" x1=\"{x:.1}\" x2=\"{x:.1}\" y1=\"{TOP}\" y2=\"{bottom}\"/><text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{label}</text>\n",
                bottom + 18.0
            );
        }
    }

    /// The part of a lane from one time to another, and from one share of its height on.
    fn rect(&mut self, [from, to]: [Time; 2], y: f64, inset: f64, look: &str, tip: &str) {
        let (x, height) = (self.x(from), self.lane * 0.8);
        let width = self.x(to) - x;
        let width = if width > 3.0 { width - 0.7 } else { width.max(0.3) };
        let rest = if self.is_detailed {
            format!("><title>{}</title></rect>", escape(tip))
        } else {
            "/>".to_owned()
        };
        self.svg += &format!(
            "<rect x=\"{x:.2}\" y=\"{:.1}\" width=\"{width:.2}\" height=\"{:.1}\" {look}{rest}\n",
            y + self.lane * 0.1 + height * inset,
            height * (1.0 - inset)
        );
    }

    fn lane_name(&mut self, name: &str, middle: f64) {
        self.svg += &format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"end\">{}</text>\n",
            self.left - 8.0,
            middle + 4.0,
            escape(name)
        );
    }

    fn job_name(&self, row: &Row) -> String {
        self.legend.jobs.get(row.job).cloned().unwrap_or_else(|| row.job.to_string())
    }

    fn operation_name(&self, row: &Row) -> String {
        self.legend
            .show(row)
            .operation_name
            .map_or_else(|| row.operation.to_string(), str::to_owned)
    }

    /// In words, if the row's job is late.
    fn lateness(&self, row: &Row) -> Option<String> {
        let late = row.due.map(|due| self.job_ends[row.job] - due).filter(|&late| late > 0)?;
        Some(format!("late by {}", self.legend.length(late)))
    }

    fn bar(&mut self, row: &Row, y: f64) {
        let (shown, name) = (self.legend.show(row), self.job_name(row));
        if let Some(setup) = row.setup.filter(|&setup| setup > 0) {
            let tip = format!("setup of job {name}: {}", self.legend.length(setup));
            let from = row.setup_start.unwrap_or(row.start - setup);
            self.rect([from, row.start], y, 0.0, "class=\"setup\"", &tip);
        }
        let operation = self.operation_name(row);
        let worker = shown.worker_name.map(str::to_owned);
        let worker = worker.or(row.worker.map(|worker| format!("worker {worker}")));
        let with = worker.map_or(String::new(), |worker| format!(", with {worker}"));
        let tip = format!(
            "job {name}, operation {operation}: {} to {}{with}",
            self.legend.instant(row.start),
            self.legend.instant(row.end)
        );
        let fill = format!("fill=\"{}\"", COLOURS[row.job % COLOURS.len()]);
        self.rect([row.start, row.end], y, 0.0, &fill, &tip);
        if let Some(freed) = row.held_until {
            let tip = format!("job {name} keeps the machine until {}", self.legend.instant(freed));
            self.rect([row.end, freed], y, 0.0, &format!("class=\"held\" {fill}"), &tip);
        }
        let own = Some(own_lateness(row)).filter(|&late| late > 0).map(|late| {
            format!("job {name}, operation {operation} is late by {}", self.legend.length(late))
        });
        if let Some(tip) = own.or(self.lateness(row).map(|late| format!("job {name} is {late}"))) {
            self.rect([row.start, row.end], y, 0.8, "class=\"late\"", &tip);
        }
    }

    fn label(&mut self, row: &Row, y: f64) {
        let (name, from, to) = (self.job_name(row), self.x(row.start), self.x(row.end));
        if to - from > 2.0 + LETTER * name.chars().count() as f64 {
            self.svg += &format!(
                "<text class=\"in\" x=\"{:.1}\" y=\"{:.1}\">{}</text>\n",
                (from + to) / 2.0,
                y + self.lane / 2.0 + 3.5,
                escape(&name)
            );
        }
    }

    /// A bracket in the row's lane, unless the deadline is beyond the chart.
    fn deadline(&mut self, row: &Row, y: f64) {
        let Some(deadline) = row.deadline.filter(|&deadline| deadline <= self.end) else { return };
        let tip = format!(
            "job {}, operation {} must end by {}",
            self.job_name(row),
            self.operation_name(row),
            self.legend.instant(deadline)
        );
        self.svg += &format!(
            "<path class=\"deadline\" d=\"M{:.1} {:.1}h4v{}h-4\"><title>{}</title></path>\n",
            self.x(deadline) - 4.0,
            y + 1.0,
            self.lane - 2.0,
            escape(&tip)
        );
    }

    /// A mark at the due date of the row's job, or at the chart's edge if that is beyond it.
    fn due(&mut self, row: &Row) {
        let (due, late) = (row.due.unwrap_or_default(), self.lateness(row));
        let colour = if late.is_some() { LATE } else { COLOURS[row.job % COLOURS.len()] };
        let (name, verdict) = (self.job_name(row), late.unwrap_or("on time".to_owned()));
        let tip = format!("job {name} is due at {}: {verdict}", self.legend.instant(due));
        self.svg += &format!(
            "<path class=\"due\" d=\"M{:.1} {}l-5 -10h10z\" fill=\"{colour}\"><title>{}</title></path>\n",
            self.x(due.clamp(0, self.end)),
            TOP + DUES - 2.0,
            escape(&tip)
        );
    }

    fn key(&mut self, rows: &[Row], late: usize) {
        let is_closed =
            |row: &Row| self.legend.closed_before(row.machine, self.end).next().is_some();
        let has_deadline = |row: &Row| row.deadline.is_some_and(|deadline| deadline <= self.end);
        let entries = [
            rows.iter().any(|row| row.setup > Some(0)).then(|| ("setup", "setup".to_owned())),
            rows.iter().any(is_closed).then(|| ("closed", "closed".to_owned())),
            rows.iter().any(|row| row.held_until.is_some()).then(|| ("held", "blocked".to_owned())),
            rows.iter().any(has_deadline).then(|| ("deadline", "deadline".to_owned())),
            (late > 0).then(|| ("late", format!("late: {late} of {} jobs", self.job_ends.len()))),
        ];
        for (x, (class, words)) in (16..).step_by(90).zip(entries.into_iter().flatten()) {
            let sample = match class {
                "deadline" => format!("<path class=\"deadline\" d=\"M{} 34h4v12h-4\"/>", x + 16),
                "held" => format!(
                    "<rect class=\"held\" fill=\"{}\" x=\"{x}\" y=\"35\" width=\"20\" height=\"10\"/>",
                    COLOURS[0]
                ),
                _ => format!(
                    "<rect class=\"{class}\" x=\"{x}\" y=\"35\" width=\"20\" height=\"10\"/>"
                ),
            };
            self.svg += &format!("{sample}<text x=\"{}\" y=\"44\">{words}</text>\n", x + 26);
        }
    }
}
