//! A schedule from outside: one that ateam wrote, as JSON, CSV or xlsx, or another solver's.

mod additions;
pub(super) mod freeze;
mod history;
mod index;
mod json;
mod repeats;
mod table;
pub(super) mod unit;

use std::path::Path;

use ateam_agents::resources::Resources;
use ateam_agents::{MAX_TOTAL, Problem, Row, Time};
use jiff::civil::DateTime;

use super::decode::json::is_json;
use super::decode::{self, Content, csv};
use super::hints::{FreezeTime, Instant};
use super::limits::Room;
use super::place::Place;
use super::{Hints, Instance, Result};
use crate::InputError;
use crate::record::Legend;
use crate::record::decimal::Decimal;
use crate::record::history::Mark;
use crate::record::question::Question;
use crate::record::text::read_bytes;
use crate::replan::{self, OldOperation, OldPlan, Signs};
use crate::store::MAX_RESULT_BYTES;
use index::{Index, Medium, step};

/// The decimals of a minute that a date is taken to.
const DATE_PLACES: u8 = 3;

/// The keys of what the rules of time add to a row.
const TIME_RULES: [&str; 3] = ["operation_due", "deadline", "held_until"];

/// The parts of a result that can be verified, in its own names and numbers. Only the schedule must be there.
#[derive(Default)]
pub(crate) struct Plan {
    pub origin: String,
    pub problem: Option<String>,
    pub objective: Option<Decimal>,
    pub measures: Vec<(String, Decimal)>,
    /// The date of its time 0.
    pub start: Option<DateTime>,
    /// The time until which it was frozen, if it has a history. It is a plan only with that past.
    pub frozen_until: Option<FreezeTime>,
    entries: Vec<Entry>,
    marks: Vec<history::Stored>,
    /// The headings of the columns that are not ateam's.
    further: Vec<String>,
    medium: Medium,
    /// Whether ateam wrote it, so that an operation without a changeover has none.
    is_own: bool,
    /// Whether it gives the start of every changeover that pauses.
    states_pauses: bool,
    /// Each filled column that is not read, with its question.
    unread: Vec<Question>,
    /// Whether it may have columns that came along from the plant.
    may_carry: bool,
    /// The heading of the workers, which is unread if the plant has none.
    worker_column: Option<String>,
    /// The first sign of an edit that would be lost. It is told only of a plan that breaks no rule.
    doubt: Option<InputError>,
    /// Whether a work list has an operation elsewhere than the sheet Plan does.
    is_out_of_step: bool,
    /// The columns that the user lets the plant overrule.
    ignored: Vec<&'static str>,
}

/// A job, an operation, a machine or a worker. It has at least one of the two.
#[derive(Default)]
struct Reference {
    index: Option<usize>,
    name: Option<String>,
}

struct Entry {
    line: usize,
    job: Reference,
    operation: Reference,
    machine: Reference,
    worker: Option<Reference>,
    times: [Instant; 2],
    setup: Option<Decimal>,
    setup_start: Option<Instant>,
    resources: Option<Decimal>,
    due: Option<Instant>,
    tardiness: Option<Decimal>,
    /// Those of the [`TIME_RULES`].
    time_rules: [Option<Instant>; 3],
    /// Those beside the start, the end and the due time.
    dates: [Option<DateTime>; 3],
    family: Option<String>,
    signs: Signs,
    /// Its cells in the further columns.
    further: Vec<String>,
}

impl Plan {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self> {
        Self::parse(&path.display().to_string(), read_bytes(path, MAX_RESULT_BYTES)?, hints)
    }

    pub(super) fn parse(origin: &str, bytes: Vec<u8>, hints: &Hints) -> Result<Self> {
        let file = decode::bytes(origin, &bytes, hints.encoding, Room::Plan, &mut Vec::new())?;
        let mut plan = match file.content {
            Content::Text(text) if is_json(&text) => json::read(origin, &text, hints)?,
            Content::Text(text) => {
                let (sheet, end) = csv::split(origin, &text, table::separator(&text), usize::MAX);
                end.and_then(|()| table::read(origin, &[sheet], hints))?
            }
            Content::Sheets(sheets) => table::read(origin, &sheets, hints)?,
        };
        plan.ignored.extend(
            ["End", "Changeover", "Due", "Family", "Operation due", "Deadline"]
                .iter()
                .filter(|name| additions::ignores_own(hints, name)),
        );
        if plan.ignored.contains(&"Due") {
            plan.entries.iter_mut().for_each(|entry| entry.due = None);
        }
        match plan.start_by_dates() {
            Ok(start) => plan.start = start.or(plan.start),
            Err(fault) if plan.medium == Medium::Json => plan.doubt = Some(fault),
            Err(fault) => return Err(fault),
        }
        let doubt = plan.compare_rows().err();
        Ok(Self { doubt: plan.doubt.or(doubt), ..plan })
    }

    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::new(&self.origin, None, message)
    }

    /// Says that it breaks a rule. A start can change the instance's unit, so that every time is wrong.
    pub fn infeasible(&self, fault: impl std::fmt::Display, legend: &Legend) -> String {
        let mend = match (self.start, legend.start) {
            (Some(_), None) => "; if the run had --plan-start, give the same here",
            _ => "",
        };
        format!("the schedule is infeasible: {fault}{mend}")
    }

    fn place(&self, entry: &Entry) -> Place<'_> {
        Place { origin: &self.origin, line: entry.line }
    }

    /// Whether it has a job, a family or a product of this name.
    pub(super) fn mentions(&self, name: &str) -> bool {
        let cells = self
            .entries
            .iter()
            .flat_map(|one| one.job.name.iter().chain(&one.family).chain(&one.further));
        let mut names = cells.chain(self.marks.iter().flat_map(|mark| &mark.family));
        names.any(|text| text.trim_start_matches('\'') == name.trim_start_matches('\''))
    }

    /// A time of the plan, counted from the instance's time 0.
    fn time(&self, time: Instant, legend: &Legend) -> std::result::Result<Decimal, String> {
        match (time, legend.clock()) {
            (Instant::Date(date), Some(clock)) => {
                Ok(clock.time(date, legend.unit.time.max(DATE_PLACES)))
            }
            (Instant::Date(_), None) => {
                Err("the plan has dates, and the instance has none: add the plan's --plan-start"
                    .to_owned())
            }
            (Instant::Number(number), clock) => {
                let shift =
                    clock.zip(self.start).map_or(0, |(clock, start)| clock.time(start, 9).rank());
                Decimal::from_rank(number.rank() + shift)
                    .ok_or_else(|| format!("{number} is too large"))
            }
        }
    }

    /// That time in the instance's whole unit, rounded down.
    fn whole(&self, time: Instant, legend: &Legend) -> std::result::Result<Time, String> {
        self.time(time, legend).map(|time| whole(time, legend))
    }

    /// An entry with all that it says, as this `row` of the instance. Its times are rounded down.
    fn operation(
        &self,
        entry: &Entry,
        mut row: Row,
        families: &Index<'_>,
        legend: &Legend,
    ) -> Result<OldOperation> {
        let time = |time| self.place(entry).blame(self.whole(time, legend));
        let counts = |name| !self.ignored.contains(&name);
        (row.start, row.end) = (time(entry.times[0])?, time(entry.times[1])?);
        let setup = entry.setup.map(|setup| whole(setup, legend)).or(self.is_own.then_some(0));
        row.setup = setup.filter(|_| counts("Changeover"));
        row.setup_start = entry.setup_start.map(time).transpose()?;
        row.due = entry.due.and_then(|due| time(due).ok());
        let [due, deadline, held_until] = entry.time_rules.map(|one| time(one?).ok());
        row.operation_due = due.filter(|_| counts("Operation due"));
        (row.deadline, row.held_until) = (deadline.filter(|_| counts("Deadline")), held_until);
        let family = entry.family.as_deref().filter(|_| counts("Family"));
        let family = family.map(|name| families.own(name).unwrap_or(name).to_owned());
        Ok(OldOperation { line: entry.line, row, is_gone: false, family, signs: entry.signs })
    }

    fn with(&self, operations: Vec<OldOperation>, marks: Vec<Mark>) -> OldPlan<'_> {
        let (states_pauses, ignores_ends) = (self.states_pauses, self.ignored.contains(&"End"));
        OldPlan { origin: &self.origin, operations, marks, states_pauses, ignores_ends }
    }

    /// Refuses an edit that the plan itself shows, or gives its note.
    fn own_doubts(&self, problem: &str) -> Result<Option<String>> {
        if let Some(entry) =
            self.entries.iter().find(|one| one.resources.is_some() && problem != Resources::NAME)
        {
            return Err(self.place(entry).error("the plant's setups use no resources: remove these, or leave them out with --ignore 'Plan!Resources'"));
        }
        let note = "the plan's work lists differ from its sheet Plan, and only that sheet counts";
        self.doubt.clone().map_or(Ok(self.is_out_of_step.then(|| note.to_owned())), Err)
    }

    /// Refuses an edit that these checked [`rows`](Self::rows) have not taken up. Gives a note on what is out of date.
    pub fn compare(&self, rows: &[Row], instance: &Instance) -> Result<Vec<String>> {
        let (legend, mut notes) =
            (&*instance.legend, Vec::from_iter(self.own_doubts(instance.known.name)?));
        let [jobs, machines, workers] = Index::all(legend, self.medium);
        for (entry, row) in self.entries.iter().zip(rows) {
            let worker = entry.worker.as_ref().and_then(|worker| workers.by_name(worker));
            let named = [
                jobs.by_name(&entry.job),
                step(entry, row.job, legend),
                machines.by_name(&entry.machine),
                worker,
            ];
            let numbered = [Some(row.job), Some(row.operation), Some(row.machine), row.worker];
            if named
                .into_iter()
                .zip(numbered)
                .any(|(name, number)| name.zip(number).is_some_and(|(a, b)| a != b))
            {
                return Err(self.place(entry).error(
                    "a name in this row is not that of the number beside it: correct one of them",
                ));
            }
        }
        let has_more = |entry: &Entry| {
            entry.due.is_some()
                || entry.setup.is_some()
                || entry.family.is_some()
                || entry.time_rules.iter().any(Option::is_some)
                || entry.signs.setup
        };
        if let Some(plant) =
            self.entries.iter().any(has_more).then(|| instance.problem.plant()).flatten()
        {
            let families = Index::new("family", &legend.setup_families.names, self.medium);
            let operation = |(entry, row): (&Entry, &Row)| {
                self.operation(entry, row.clone(), &families, legend)
            };
            let operations = self.entries.iter().zip(rows).map(operation).collect::<Result<_>>()?;
            notes.extend(replan::compare(
                &plant,
                &self.with(operations, Vec::new()),
                None,
                legend,
            )?);
        }
        Ok(notes)
    }

    /// An entry's times and amounts in the instance's whole unit, for this operation of this job.
    fn row(
        &self,
        entry: &Entry,
        [job, operation, machine]: [usize; 3],
        legend: &Legend,
    ) -> Result<Row> {
        let place = self.place(entry);
        let scaled = |number: Decimal, places| {
            number.exactly(places).ok_or_else(|| place.error(format!("{number} is too large, or has more than the {places} decimals that the instance allows here")))
        };
        let [start, end] =
            entry.times.map(|time| scaled(place.blame(self.time(time, legend))?, legend.unit.time));
        let mut row = Row::new(job, operation, machine, start?, end?);
        // Operations may be moved by hand in a workbook, which leaves their changeovers out of date.
        let setup = entry.setup.filter(|_| {
            !self.ignored.contains(&"Changeover")
                && (!self.is_own || self.medium != Medium::Workbook || entry.signs.setup)
        });
        row.setup = setup.map(|setup| scaled(setup, legend.unit.time)).transpose()?;
        row.resources = entry.resources.map(|amount| scaled(amount, 0)).transpose()?;
        Ok(row)
    }

    /// Its rows, for the instance that it was made for.
    pub fn rows(&self, legend: &Legend) -> Result<Vec<Row>> {
        self.refuse_unread(legend)?;
        let [jobs, machines, workers] = Index::all(legend, self.medium);
        let row = |entry: &Entry| {
            let place = self.place(entry);
            let job = jobs.find(&entry.job, place)?;
            let operation = entry.operation.index.or_else(|| step(entry, job, legend));
            let operation = operation.ok_or_else(|| {
                place.error("the job has no such step: correct it, or give its position from 0")
            })?;
            let mut row =
                self.row(entry, [job, operation, machines.find(&entry.machine, place)?], legend)?;
            let worker = entry
                .worker
                .as_ref()
                .filter(|worker| !legend.duties.is_empty() || worker.index.is_some());
            row.worker = worker.map(|worker| workers.find(worker, place)).transpose()?;
            Ok(row)
        };
        self.entries.iter().map(row).collect()
    }
}

fn whole(number: Decimal, legend: &Legend) -> Time {
    number.floor(legend.unit.time).clamp((-MAX_TOTAL).into(), MAX_TOTAL.into()) as Time
}
