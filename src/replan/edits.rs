//! The cells of a plan that follow from the plant, compared with it.
//!
//! Such a cell may differ because it was edited, because the plant has changed, or because operations were
//! moved by hand. An edit would be lost, so it is refused. Where nothing shows one, a note names the cell.

use std::collections::{BTreeMap, HashMap, HashSet};

use ateam_agents::shop::{Plant, Shared};
use ateam_agents::{Row, Time};

use super::times::Times;
use super::{OldOperation, OldPlan};
use crate::InputError;
use crate::record::Legend;
use crate::record::error::some;
use crate::record::hours::Hours;

/// The open hours of a plant's machines and workers.
pub(super) struct Shifts {
    pub machines: Vec<Hours>,
    workers: Vec<Hours>,
}

impl Shifts {
    pub fn of(plant: &Plant) -> Self {
        let mut known = HashMap::new();
        let mut hours = |closed: &Shared<[Time; 2]>| {
            known
                .entry(closed.identity())
                .or_insert_with(|| Hours::new(closed.iter().copied()))
                .clone()
        };
        Self {
            machines: plant.machines.iter().map(|one| hours(&one.closed)).collect(),
            workers: plant.workers.iter().map(|one| hours(&one.closed)).collect(),
        }
    }

    /// The work that a row holds. `None` if it does not end with work, or has an unknown machine or worker.
    pub fn work(&self, row: &Row) -> Option<Time> {
        let machine = self.machines.get(row.machine)?;
        let worker = row.worker.map_or(Some(machine), |worker| self.workers.get(worker))?;
        let open = |from| machine.open_with(worker, from, row.end);
        (row.start == row.end || row.start < row.end && open(row.end - 1) > 0)
            .then(|| open(row.start))
    }
}

/// Refuses the first edit, or gives the notes. `until` is the freeze time, if the plant may have changed.
pub(crate) fn compare(
    plant: &Plant,
    plan: &OldPlan<'_>,
    until: Option<Time>,
    legend: &Legend,
) -> Result<Vec<String>, InputError> {
    let mut rows: Vec<&OldOperation> = plan.operations.iter().collect();
    rows.sort_by_key(|one| (one.row.machine, one.row.start, one.row.end));
    let mut comparison = Comparison {
        plant,
        plan,
        until,
        legend,
        shifts: Shifts::of(plant),
        stale: BTreeMap::new(),
    };
    let mut tables = HashSet::new();
    let common = plant
        .machines
        .iter()
        .map(|one| &one.common_setups.table)
        .filter(|one| tables.insert(one.identity()));
    let changeovers = plant
        .machines
        .iter()
        .flat_map(|one| &one.setups)
        .chain(common.flat_map(|table| table.iter()));
    let listed: HashSet<_> = changeovers.map(|setup| (setup.to, setup.time)).collect();
    let (all, none) = (Times::of_all(&plant.machines), Times::default());
    let operations = || plant.jobs.iter().flat_map(|job| &job.operations);
    let has_limits = [
        operations().any(|one| one.due.is_some()),
        operations().any(|one| one.deadline.is_some())
            || plant.jobs.iter().any(|job| job.deadline.is_some()),
    ];
    let starts = plan.kept().map(|one| ([one.row.job, one.row.operation], one.row.start)).collect();
    for sequence in rows.chunk_by(|a, b| a.row.machine == b.row.machine) {
        let times = all.get(sequence[0].row.machine).unwrap_or(&none);
        for (index, one) in sequence.iter().enumerate().filter(|(_, one)| !one.is_gone) {
            comparison.end(one, sequence.get(index + 1).copied())?;
            comparison.setup(one, sequence[..index].last().copied(), times, &listed)?;
            comparison.due(one)?;
            comparison.family(one)?;
            comparison.limits(one, has_limits)?;
            comparison.hold(one, &starts)?;
        }
    }
    let note = |(what, mut lines): (&str, Vec<usize>)| {
        lines.sort_unstable();
        let lines = some(lines.iter().map(usize::to_string), 5).replace('`', "");
        format!("the plan's {what} is not what the plant gives in line {lines}; the plant counts")
    };
    Ok(comparison.stale.into_iter().map(note).collect())
}

struct Comparison<'a> {
    plant: &'a Plant,
    plan: &'a OldPlan<'a>,
    until: Option<Time>,
    legend: &'a Legend,
    shifts: Shifts,
    /// The lines in which each column is out of date.
    stale: BTreeMap<&'static str, Vec<usize>>,
}

impl Comparison<'_> {
    /// Refuses a cell that differs if it `is_edited`, and notes it otherwise. `sides` are its value and the plant's.
    fn differs(
        &mut self,
        one: &OldOperation,
        column: &'static str,
        is_edited: bool,
        sides: impl Fn() -> [String; 2],
    ) -> Result<(), InputError> {
        if !is_edited {
            self.stale.entry(column).or_default().push(one.line);
            return Ok(());
        }
        let ([stated, own], job) = (sides(), self.legend.job(one.row.job));
        let message = format!(
            "`{job}` has the {} {stated}, but {own}: make the plan and the plant agree, or let the plant count with --ignore 'Plan!{column}'",
            column.to_lowercase()
        );
        Err(self.plan.error(Some(one), message))
    }

    /// Without a freeze, the checker has seen to the ends.
    fn end(&mut self, one: &OldOperation, next: Option<&OldOperation>) -> Result<(), InputError> {
        let Some(until) = self.until.filter(|_| !self.plan.ignores_ends) else { return Ok(()) };
        let (row, legend) = (&one.row, self.legend);
        let options = self.plant.jobs[row.job].operations[row.operation].options.iter();
        let mut options = options.filter(|one| one.allows(row.machine, row.worker));
        let Some(duration) = options.clone().next().map(|option| option.duration) else {
            return Ok(());
        };
        let (work, is_frozen) = (self.shifts.work(row), row.start < until);
        if options.any(|option| work == Some(option.duration)) {
            return Ok(());
        }
        let is_edited = match is_frozen {
            true => !self.is_held_up(row, duration, until),
            false => one.signs.tardiness || next.is_some_and(|next| next.row.start < row.end),
        };
        self.differs(one, "End", is_edited, || {
            let own = format!(
                "the plant gives this step {} of work from {} on",
                legend.length(duration),
                legend.instant(row.start)
            );
            [legend.instant(row.end), own]
        })
    }

    /// Whether the row would be right but for closed time after the freeze, which may be new.
    fn is_held_up(&self, row: &Row, duration: Time, until: Time) -> bool {
        let of_worker =
            row.worker.into_iter().flat_map(|worker| self.plant.workers[worker].closed.iter());
        let all = self.plant.machines[row.machine].closed.iter().chain(of_worker).copied();
        let closed: Vec<_> = all.filter(|&[from, to]| from < row.end && to > row.start).collect();
        let fits_without = |is_new: &dyn Fn([Time; 2]) -> bool| {
            let hours = Hours::new(closed.iter().copied().filter(|&one| !is_new(one)));
            hours.open(row.start, row.end) == duration && hours.open(row.end - 1, row.end) > 0
        };
        fits_without(&|period| period[1] > until)
            || closed.iter().any(|&new| new[1] > until && fits_without(&|period| period == new))
    }

    /// `times` are its machine's changeovers, and `listed` has each family with every time of one into it.
    fn setup(
        &mut self,
        one: &OldOperation,
        before: Option<&OldOperation>,
        times: &Times,
        listed: &HashSet<(usize, Time)>,
    ) -> Result<(), InputError> {
        let (row, legend) = (&one.row, self.legend);
        let Some(stated) = row.setup else { return Ok(()) };
        let family =
            |one: &OldOperation| self.plant.jobs[one.row.job].operations[one.row.operation].family;
        // What a machine remembers is not among the plant's changeovers yet.
        let remembers = before.is_some_and(|before| before.is_gone)
            || self.until.is_some()
                && self.plan.marks.iter().any(|mark| mark.machine == row.machine);
        let from = before.filter(|before| !before.is_gone).map(family);
        let needed = times.get(from, family(one));
        if stated == needed || remembers && !one.signs.setup {
            return Ok(());
        }
        // A move by hand leaves a changeover that the operation can have. A changed plant leaves one that had room.
        let has_room = stated <= row.start - before.map_or(0, |before| before.row.end);
        let is_explained = stated == 0
            || listed.contains(&(family(one), stated))
            || self.until.is_some() && has_room;
        self.differs(one, "Changeover", one.signs.setup || !is_explained, || {
            [legend.length(stated), format!("the plant gives {}", legend.length(needed))]
        })
    }

    fn due(&mut self, one: &OldOperation) -> Result<(), InputError> {
        let (due, legend) = (self.plant.jobs[one.row.job].due, self.legend);
        let shown = |time| legend.instant(time);
        match one
            .row
            .due
            .filter(|&stated| due != Some(stated) && due.map(shown) != Some(shown(stated)))
        {
            Some(stated) => self.differs(one, "Due", one.signs.tardiness, || {
                [shown(stated), format!("the plant has {}", due.map_or("none".to_owned(), shown))]
            }),
            None if one.signs.tardiness => self.differs(one, "tardiness", false, Default::default),
            None => Ok(()),
        }
    }

    /// An operation's own due date and its deadline. Where the plant has none at all, the user has added them.
    fn limits(&mut self, one: &OldOperation, has_limits: [bool; 2]) -> Result<(), InputError> {
        let (row, job, legend) = (&one.row, &self.plant.jobs[one.row.job], self.legend);
        let operation = &job.operations[row.operation];
        let cells = [
            ("Operation due", row.operation_due, [operation.due, None]),
            ("Deadline", row.deadline, [operation.deadline, job.deadline]),
        ];
        for ((column, stated, own), is_known) in cells.into_iter().zip(has_limits) {
            let Some(stated) = stated.map(|time| legend.instant(time)) else { continue };
            if own.into_iter().flatten().all(|own| legend.instant(own) != stated) {
                let sides = || [stated.clone(), "the plant has none".to_owned()];
                self.differs(one, column, !is_known, sides)?;
            }
        }
        Ok(())
    }

    /// A hold ends when another operation of its job starts, which may have been moved.
    fn hold(
        &mut self,
        one: &OldOperation,
        starts: &HashMap<[usize; 2], Time>,
    ) -> Result<(), InputError> {
        let (row, operations) = (&one.row, &self.plant.jobs[one.row.job].operations);
        let Some(stated) = row.held_until else { return Ok(()) };
        let follows = |&next: &usize| {
            let after = operations[next].after.as_ref();
            after.map_or(next == row.operation + 1, |after| after.contains(&row.operation))
        };
        let freed =
            (0..operations.len()).filter(follows).filter_map(|next| starts.get(&[row.job, next]));
        match operations[row.operation].blocking && freed.max() == Some(&stated) {
            true => Ok(()),
            false => self.differs(one, "Held until", false, Default::default),
        }
    }

    fn family(&mut self, one: &OldOperation) -> Result<(), InputError> {
        match one.family.as_deref().zip(self.legend.setup_families.name_of(&one.row)) {
            Some((stated, own)) if stated != own => {
                self.differs(one, "Family", self.until.is_none(), || {
                    [format!("`{stated}`"), format!("the plant has `{own}`")]
                })
            }
            _ => Ok(()),
        }
    }
}
