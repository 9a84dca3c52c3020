//! Planning again: what an old plan has started stays, and nothing else starts before a given time.
//!
//! It changes only the plant, with fixed starts, releases and setups, so no search knows of it.

mod changeovers;
mod edits;
mod state;
mod times;

use ateam_agents::shop::{Choice, Operation, Plant};
use ateam_agents::{Row, Time};

use crate::InputError;
use crate::record::Legend;
use crate::record::error::{count, some};
use crate::record::history::Mark;
use edits::Shifts;
pub(crate) use edits::compare;

/// An old plan in the numbers and the unit of today's plant.
pub(crate) struct OldPlan<'a> {
    pub origin: &'a str,
    /// In the order of their rows.
    pub operations: Vec<OldOperation>,
    /// Those of its own history.
    pub marks: Vec<Mark>,
    /// Whether it says so wherever a changeover pauses.
    pub states_pauses: bool,
    /// Whether the user lets the plant's times overrule its ends.
    pub ignores_ends: bool,
}

pub(crate) struct OldOperation {
    pub line: usize,
    /// A machine or a worker that the plant no longer has is `usize::MAX`.
    pub row: Row,
    /// Whether the plant no longer has it, so that the row's job and position mean nothing.
    pub is_gone: bool,
    /// Where the plan tells.
    pub family: Option<String>,
    pub signs: Signs,
}

/// Where a plan contradicts itself about an operation, which shows an edit.
#[derive(Clone, Copy, Default)]
pub(crate) struct Signs {
    /// Its changeover is not the one that the plan has elsewhere.
    pub setup: bool,
    /// Its tardiness does not follow from its job's end and due date.
    pub tardiness: bool,
}

impl OldPlan<'_> {
    fn kept(&self) -> impl Iterator<Item = &OldOperation> {
        self.operations.iter().filter(|one| !one.is_gone)
    }

    fn error(&self, at: Option<&OldOperation>, message: impl Into<String>) -> InputError {
        InputError::new(self.origin, at.map(|one| one.line), message)
    }

    /// Says that the plant has no schedule around the frozen operations, because of this job if it is known.
    pub fn misfit(&self, job: Option<usize>, fault: &str, until: Time) -> InputError {
        let mend = "correct the old plan or the instance, or freeze less";
        let fault = fault.replace("move or remove a `start`", mend);
        let frozen = self.kept().find(|one| Some(one.row.job) == job && one.row.start < until);
        self.error(frozen, format!("the frozen part no longer fits: {fault}"))
    }
}

/// Gives the plant the old plan's past, and the legend what the new plan must say of it.
pub(crate) fn freeze(
    plant: &mut Plant,
    old: &OldPlan<'_>,
    until: Time,
    legend: &mut Legend,
    notes: &mut Vec<String>,
) -> Result<(), InputError> {
    let operation = |one: &OldOperation| &plant.jobs[one.row.job].operations[one.row.operation];
    let (kept, rescaled) = (
        old.kept().count(),
        old.kept().filter(|one| is_rescaled(operation(one), &one.row)).count(),
    );
    if kept == 0 {
        return Err(old.error(None, "none of its steps is in the instance: give the plan of this plant, with the same names of jobs and steps"));
    }
    if 2 * rescaled > kept && legend.start.is_none() {
        return Err(old.error(None, "it counts in another unit of time than the instance: write the instance's times in the old plan's unit"));
    }
    let shifts = Shifts::of(plant);
    let mut is_planned: Vec<Vec<bool>> =
        plant.jobs.iter().map(|job| vec![false; job.operations.len()]).collect();
    for one @ OldOperation { row, .. } in old.kept() {
        if std::mem::replace(&mut is_planned[row.job][row.operation], true) {
            return Err(old.error(Some(one), "this operation is in the plan twice: remove one"));
        }
        if row.start < until {
            let operation = &mut plant.jobs[row.job].operations[row.operation];
            pin(operation, row, shifts.work(row), legend)
                .map_err(|fault| old.error(Some(one), fault))?;
        }
    }
    let differences = compare(plant, old, Some(until), legend)?;
    let operations = plant.jobs.iter_mut().flat_map(|job| &mut job.operations);
    for operation in operations.filter(|operation| operation.start.is_none()) {
        operation.release = operation.release.max(until);
    }

    let frozen = old.kept().filter(|one| one.row.start < until).count();
    notes.push(format!("frozen until {}: {}", legend.instant(until), count(frozen, "operation")));
    let new = (0..is_planned.len()).filter(|&job| is_planned[job].contains(&false));
    let new: Vec<_> = new.map(|job| legend.job(job)).collect();
    notes.extend(
        (!new.is_empty())
            .then(|| format!("new since the old plan, whole or in part: {}", some(new, 5))),
    );
    notes.extend(differences);
    let placed = |Row { job, operation, machine, worker, start, end, .. }: &Row| {
        let mut row = Row::new(*job, *operation, *machine, *start, *end);
        row.worker = *worker;
        row
    };
    legend.earlier = Some(old.kept().map(|one| placed(&one.row)).collect());
    legend.frozen_until = Some(until);
    changeovers::resume(plant, old, until, legend, notes);
    Ok(())
}

/// Whether its old length and its new one differ as two units do.
fn is_rescaled(operation: &Operation, row: &Row) -> bool {
    let old = row.end - row.start;
    let differs = |new: Time| {
        let (short, long) = (old.min(new), old.max(new));
        short > 0 && long % short == 0 && [7, 24, 60, 168, 1440, 3600].contains(&(long / short))
    };
    operation.options.iter().any(|option| option.machine == row.machine && differs(option.duration))
}

/// `work` is the open time within the row.
fn pin(
    operation: &mut Operation,
    row: &Row,
    work: Option<Time>,
    legend: &Legend,
) -> Result<(), String> {
    if row.start < 0 {
        return Err("this operation starts before the new plan does: keep the old plan's start, or take this job out of the instance".to_owned());
    }
    if let Some(fixed) = operation.start.filter(|&fixed| fixed != row.start) {
        return Err(format!(
            "this operation is frozen, but the instance fixes it at {}: correct one of them",
            legend.instant(fixed)
        ));
    }
    operation.options.retain(|option| option.allows(row.machine, row.worker));
    operation
        .options
        .iter_mut()
        .for_each(|option| option.workers = row.worker.into_iter().collect());
    // Options can differ in their time alone.
    operation.options.sort_by_key(|&Choice { duration, .. }| {
        (Some(duration) != work, duration > row.end - row.start, -duration)
    });
    operation.options.truncate(1);
    operation.start = Some(row.start);
    match operation.options.is_empty() {
        true => Err(format!(
            "this operation is frozen on `{}`, but can no longer run there, or not with that worker: allow it again, or freeze less",
            legend.machine(row.machine)
        )),
        false => Ok(()),
    }
}
