//! The user's own names and unit. A run knows only indices and whole numbers; they are translated here, on the way out.

use ateam_agents::shop::Measure;
use ateam_agents::{Objective, Row, Time, Violation};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Report;
use crate::record::decimal::Decimal;

/// The JSON fields that hold an objective, and those that hold a mean of them.
const OBJECTIVES: [&str; 5] = ["objective", "lower_bound", "upper_bound", "best", "worst"];
const MEANS: [&str; 2] = ["mean", "mean_objective"];

/// The decimals of the user's times and objectives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Unit {
    pub time: u8,
    pub objective: u8,
    /// Of a shop's weights, which its measures need.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub weight: u8,
}

fn is_zero(places: &u8) -> bool {
    *places == 0
}

impl Unit {
    pub fn is_whole(self) -> bool {
        self == Self::default()
    }

    pub fn time(self, time: Time) -> Decimal {
        Decimal::new(time, self.time)
    }

    pub fn objective(self, objective: Objective) -> Decimal {
        Decimal::new(objective, self.objective)
    }

    pub fn measure_places(self, measure: Measure) -> u8 {
        u8::from(measure.is_timed()) * self.time + u8::from(measure.is_weighted()) * self.weight
    }

    pub fn measure(self, name: &str, value: i64) -> Decimal {
        Decimal::new(value, self.places_of(name))
    }

    fn places_of(self, measure: &str) -> u8 {
        Measure::named(measure).map_or(0, |measure| self.measure_places(measure))
    }

    pub fn mean(self, mean: f64) -> f64 {
        mean / 10f64.powi(self.objective.into())
    }

    /// The greatest objective that is at most this one of the user's.
    pub fn target(self, target: Decimal) -> Objective {
        target.floor(self.objective).clamp(Objective::MIN.into(), Objective::MAX.into())
            as Objective
    }

    /// A result, a status or an event as JSON in the user's unit, which it names unless that is whole.
    pub fn present(self, value: &impl Serialize) -> Value {
        let mut value = serde_json::to_value(value).expect("results have only text keys");
        if !self.is_whole() {
            convert(&mut value, &|number, is_mean| match is_mean {
                true => self.mean(number).into(),
                false => serde_json::json!(self.objective(number as Objective)),
            });
            for (name, measure) in measures(&mut value) {
                *measure =
                    serde_json::json!(measure.as_i64().map(|whole| self.measure(name, whole)));
            }
            value["decimals"] = serde_json::json!(self);
        }
        value
    }

    /// The inverse of [`present`](Self::present), which leaves a schedule empty.
    pub fn recover(mut value: Value) -> (Self, Value) {
        let unit: Self = serde_json::from_value(value["decimals"].clone()).unwrap_or_default();
        let unit = Self {
            time: unit.time.min(9),
            objective: unit.objective.min(18),
            weight: unit.weight.min(9),
        };
        value.get_mut("schedule").into_iter().for_each(|rows| *rows = Value::Array(Vec::new()));
        convert(&mut value, &|number, is_mean| match number * 10f64.powi(unit.objective.into()) {
            mean if is_mean => mean.into(),
            objective => (objective.round() as Objective).into(),
        });
        for (name, measure) in measures(&mut value) {
            let scale = 10f64.powi(unit.places_of(name).into());
            *measure = measure.as_f64().map(|number| (number * scale).round() as i64).into();
        }
        (unit, value)
    }
}

fn measures(result: &mut Value) -> impl Iterator<Item = (&String, &mut Value)> {
    result.get_mut("measures").and_then(Value::as_object_mut).into_iter().flatten()
}

fn convert(value: &mut Value, change: &dyn Fn(f64, bool) -> Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| convert(item, change)),
        Value::Object(fields) => {
            for (key, field) in fields {
                let is_mean = MEANS.contains(&key.as_str());
                match field.as_f64() {
                    Some(number) if is_mean || OBJECTIVES.contains(&key.as_str()) => {
                        *field = change(number, is_mean)
                    }
                    _ => convert(field, change),
                }
            }
        }
        _ => {}
    }
}

/// Each list is empty if the file has no such names.
#[derive(Clone, Default)]
pub(crate) struct Legend {
    pub unit: Unit,
    pub jobs: Vec<String>,
    pub machines: Vec<String>,
    pub workers: Vec<String>,
    /// By job.
    pub operations: Vec<Vec<String>>,
    /// A shop's objective, in words.
    pub objective: Option<String>,
    /// A shop's closed periods, by machine.
    pub closed: Vec<Vec<[Time; 2]>>,
}

/// A row of a schedule as the user sees it.
#[derive(Serialize)]
pub(crate) struct Shown<'a> {
    pub job: usize,
    pub operation: usize,
    pub machine: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worker: Option<usize>,
    pub start: Decimal,
    pub end: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_start: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resources: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operation_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worker_name: Option<&'a str>,
}

impl Legend {
    pub fn is_shop(&self) -> bool {
        self.objective.is_some()
    }

    /// A machine's closed periods, as far as they lie before `end`.
    pub(crate) fn closed_before(
        &self,
        machine: usize,
        end: Time,
    ) -> impl Iterator<Item = [Time; 2]> {
        let periods = self.closed.get(machine).into_iter().flatten();
        periods.map(move |&[from, to]| [from, to.min(end)]).filter(|[from, to]| from < to)
    }

    pub(crate) fn show(&self, row: &Row) -> Shown<'_> {
        let time = |time| self.unit.time(time);
        Shown {
            job: row.job,
            operation: row.operation,
            machine: row.machine,
            worker: row.worker,
            start: time(row.start),
            end: time(row.end),
            setup: row.setup.map(time),
            setup_start: row.setup_start.map(time),
            resources: row.resources,
            due: row.due.map(time),
            job_name: self.jobs.get(row.job).map(String::as_str),
            operation_name: self
                .operations
                .get(row.job)
                .and_then(|job| job.get(row.operation))
                .map(String::as_str),
            machine_name: self.machines.get(row.machine).map(String::as_str),
            worker_name: row.worker.and_then(|worker| self.workers.get(worker)).map(String::as_str),
        }
    }

    /// The result as JSON, with a line for each row of its schedule.
    pub fn json(&self, report: &Report) -> String {
        let head = self.unit.present(&Report { schedule: Vec::new(), ..report.clone() });
        let head = format!("{head:#}\n");
        // No text can hold this, as its line break and quotes would be escaped.
        let (before, after) =
            head.split_once("\n  \"schedule\": []").expect("a result has a schedule");
        let mut text = format!("{before}\n  \"schedule\": [").into_bytes();
        for (index, row) in report.schedule.iter().enumerate() {
            text.extend(if index == 0 { &b"\n    "[..] } else { b",\n    " });
            serde_json::to_writer(&mut text, &self.show(row)).expect("memory takes any write");
        }
        String::from_utf8(text).expect("JSON is text") + "\n  ]" + &self.closed_json(report) + after
    }

    /// The field `closed`, with a line for each machine, so that a chart needs only the result.
    fn closed_json(&self, report: &Report) -> String {
        if self.closed.iter().all(Vec::is_empty) {
            return String::new();
        }
        let end = report.schedule.iter().map(|row| row.end).max().unwrap_or(0);
        let line = |machine| {
            let periods = self.closed_before(machine, end);
            let periods: Vec<_> = periods.map(|one| one.map(|time| self.unit.time(time))).collect();
            format!("\n    {}", serde_json::json!(periods))
        };
        let lines: Vec<_> = (0..self.closed.len()).map(line).collect();
        format!(",\n  \"closed\": [{}\n  ]", lines.join(","))
    }

    /// A checker's finding, with names beside the indices and times in the user's unit.
    pub fn explain(&self, violation: &Violation) -> String {
        let has_times = !["resources", "objective"].contains(&violation.rule);
        format!("{}: {}", violation.rule, self.reword(&violation.detail, has_times))
    }

    /// Likewise for a fault of an instance.
    pub fn translate(&self, message: &str) -> String {
        self.reword(message, true)
    }

    fn reword(&self, text: &str, has_times: bool) -> String {
        let mut previous = "";
        let translate = |word| {
            let (noun, number) =
                (std::mem::replace(&mut previous, word), str::trim_end_matches(word, [',', ':']));
            let named = |names: &[String]| {
                Some(format!("{number} (`{}`)", names.get(number.parse::<usize>().ok()?)?))
            };
            let new = match noun {
                "job" => named(&self.jobs),
                "machine" => named(&self.machines),
                "worker" => named(&self.workers),
                "operation" => None,
                _ => number
                    .parse()
                    .ok()
                    .filter(|_| has_times)
                    .map(|time| self.unit.time(time).to_string()),
            };
            new.map_or(word.to_owned(), |new| new + &word[number.len()..])
        };
        text.split(' ').map(translate).collect::<Vec<_>>().join(" ")
    }
}
