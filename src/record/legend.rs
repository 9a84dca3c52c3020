//! The user's own names and unit. A run knows only indices and whole numbers; they are translated here, on the way out.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use ateam_agents::shop::{Plant, Shared};
use ateam_agents::{Row, Time, Violation};
use jiff::civil::DateTime;
use serde::Serialize;

use super::Unit;
use super::clock::{self, Clock, TimeUnit};
use super::decimal::Decimal;
use super::history::{Families, History};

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
    pub closed: Vec<Shared<[Time; 2]>>,
    /// Its workers' closed periods, each with the machines that the worker can work at.
    pub duties: Vec<(Shared<[Time; 2]>, BTreeSet<usize>)>,
    /// Those of a shop's families, by their numbers.
    pub families: Vec<String>,
    pub setup_families: Families,
    /// What a time of 1 is, if the file says so.
    pub time_unit: Option<TimeUnit>,
    /// The date of time 0, if the plan has dates.
    pub start: Option<DateTime>,
    /// Where the shifts that were laid out end. No plan may run past it.
    pub horizon: Option<Time>,
    /// When each job would end if it had the plant to itself. Empty unless some job is due.
    pub alone: Vec<Time>,
    /// The user's own further columns.
    pub extras: Vec<Extra>,
    /// The rows of the plan that this one follows, as far as their operations are still there.
    pub earlier: Option<Vec<Row>>,
    /// The time until which that plan is frozen, if it is.
    pub frozen_until: Option<Time>,
    /// What the machines did in the frozen past, beyond those rows.
    pub history: Option<History>,
    /// The frozen plant without what that past does to its changeovers. Older checkpoints are of this plant.
    pub without_history: Option<Arc<Plant>>,
}

impl std::fmt::Debug for Legend {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Legend").field("unit", &self.unit).finish_non_exhaustive()
    }
}

/// A column that the plan carries along.
#[derive(Clone)]
pub(crate) struct Extra {
    pub heading: String,
    /// By job and operation, in order. A column of the orders has no operation.
    pub cells: Vec<((usize, Option<usize>), Value)>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Number(f64),
    Date(DateTime),
}

impl Extra {
    /// An operation has its job's cell, if it has none of its own.
    pub fn cell(&self, job: usize, operation: Option<usize>) -> Option<&Value> {
        let find = |key| self.cells.binary_search_by_key(&key, |cell| cell.0).ok();
        find((job, operation)).or_else(|| find((job, None))).map(|index| &self.cells[index].1)
    }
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
    pub operation_due: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_until: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operation_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worker_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_time: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_time: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due_time: Option<String>,
}

impl Legend {
    pub fn clock(&self) -> Option<Clock> {
        Some(Clock { start: self.start?, unit: self.time_unit? })
    }

    pub fn date(&self, time: Time) -> Option<DateTime> {
        Some(self.clock()?.date(self.unit.time(time)))
    }

    /// A point in time for people: its date, or else its number.
    pub fn instant(&self, time: Time) -> String {
        self.date(time).map_or_else(|| self.unit.time(time).to_string(), clock::readable)
    }

    /// A length of time for people, with its unit if it has one.
    pub fn length(&self, time: Time) -> String {
        let number = self.unit.time(time);
        match (self.time_unit, number.floor(0)) {
            (Some(TimeUnit::Minute), minutes @ 60..) if self.start.is_some() => {
                let parts =
                    [(minutes / 1440, "d"), (minutes / 60 % 24, "h"), (minutes % 60, "min")];
                let parts = parts.iter().filter(|part| part.0 > 0);
                parts.map(|(count, unit)| format!("{count} {unit}")).collect::<Vec<_>>().join(" ")
            }
            (Some(unit), _) => format!("{number} {}", unit.symbol()),
            (None, _) => number.to_string(),
        }
    }

    pub fn job(&self, job: usize) -> String {
        self.jobs.get(job).cloned().unwrap_or_else(|| format!("job {job}"))
    }

    pub fn machine(&self, machine: usize) -> String {
        self.machines.get(machine).cloned().unwrap_or_else(|| format!("machine {machine}"))
    }

    pub fn worker(&self, worker: usize) -> String {
        self.workers.get(worker).cloned().unwrap_or_else(|| format!("worker {worker}"))
    }

    /// Takes from a plant when its machines and workers can work.
    pub fn enter_hours(&mut self, plant: &Plant) {
        self.closed = plant.machines.iter().map(|machine| machine.closed.clone()).collect();
        self.duties =
            plant.workers.iter().map(|one| (one.closed.clone(), BTreeSet::new())).collect();
        let mut stations = HashMap::<&[usize], BTreeSet<usize>>::new();
        for operation in plant.jobs.iter().flat_map(|job| &job.operations) {
            for alike in operation
                .options
                .chunk_by(|a, b| a.workers == b.workers)
                .filter(|it| !it[0].workers.is_empty())
            {
                stations
                    .entry(&alike[0].workers)
                    .or_default()
                    .extend(alike.iter().map(|one| one.machine));
            }
        }
        for (workers, machines) in stations {
            for &worker in workers {
                self.duties.get_mut(worker).into_iter().for_each(|duty| duty.1.extend(&machines));
            }
        }
    }

    /// Refuses work past the horizon, where the plant would count as always open.
    pub fn within_shifts(&self, job: usize, end: Time) -> Result<(), String> {
        match self.horizon.filter(|&horizon| end > horizon) {
            None => Ok(()),
            Some(horizon) => Err(format!(
                "`{}` does not end by {}, as far as the shifts reach: add shifts in which its machines and workers are there long enough",
                self.job(job),
                self.instant(horizon)
            )),
        }
    }

    pub fn all_within_shifts(&self, rows: &[Row]) -> Result<(), String> {
        rows.iter().try_for_each(|row| self.within_shifts(row.job, row.end))
    }

    /// A machine's closed periods, as far as they lie before `end`.
    pub(crate) fn closed_before(
        &self,
        machine: usize,
        end: Time,
    ) -> impl Iterator<Item = [Time; 2]> {
        let periods = self.closed.get(machine).into_iter().flat_map(|periods| periods.iter());
        periods.map(move |&[from, to]| [from, to.min(end)]).filter(|[from, to]| from < to)
    }

    pub(crate) fn show(&self, row: &Row) -> Shown<'_> {
        let time = |time| self.unit.time(time);
        let date = |time| self.date(time).map(clock::iso);
        Shown {
            start_time: date(row.start),
            end_time: date(row.end),
            due_time: row.due.and_then(date),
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
            operation_due: row.operation_due.map(time),
            deadline: row.deadline.map(time),
            held_until: row.held_until.map(time),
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

    /// Likewise for a list of rules that clash. A freeze has become fixed starts and releases, which the user's
    /// file does not have.
    pub fn translate_clash(&self, message: &str) -> String {
        let Some(until) = self.frozen_until else { return self.translate(message) };
        let rule = |text: &str| {
            let time =
                |says| text.split_once(says).map(|(what, time)| (what, time.parse::<Time>()));
            match (time("has a fixed `start` at "), time("has its `release` at ")) {
                (Some((what, Ok(start))), _) if start < until => {
                    format!("{what}is frozen at {start}")
                }
                (_, Some((what, Ok(release)))) if release == until => {
                    format!("{what}cannot start before the freeze at {until}")
                }
                _ => text.to_owned(),
            }
        };
        self.translate(&Vec::from_iter(message.split("; ").map(rule)).join("; "))
    }

    /// A number is a job, an operation, a machine or a worker after those words, a point in time after a word
    /// such as `at`, and else a length of time.
    fn reword(&self, text: &str, has_times: bool) -> String {
        let (mut previous, mut job) = ("", None);
        let translate = |word| {
            let (noun, number) = (
                std::mem::replace(&mut previous, str::trim(word)),
                word.trim_end_matches([',', ':', ';', ' ']),
            );
            let index = number.parse::<usize>().ok();
            let named = |names: &[String]| Some(format!("{number} (`{}`)", names.get(index?)?));
            let time = number.parse().ok().filter(|_| has_times);
            let new = match noun {
                "job" => {
                    job = index;
                    named(&self.jobs)
                }
                "machine" => named(&self.machines),
                "worker" => named(&self.workers),
                "operation" => job.take().and_then(|job| named(self.operations.get(job)?)),
                "at" | "until" | "since" | "from" | "to" | "between" | "and" => {
                    time.map(|time| self.instant(time))
                }
                _ => time.map(|time| self.length(time)),
            };
            new.map_or(word.to_owned(), |new| new + &word[number.len()..])
        };
        text.split_inclusive(' ').map(translate).collect()
    }
}
