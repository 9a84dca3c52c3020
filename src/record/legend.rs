//! The user's own names and unit. A run knows only indices and whole numbers; they are translated here, on the way out.

use ateam_agents::{Row, Time, Violation};
use serde::Serialize;

use super::Unit;
use super::decimal::Decimal;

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
