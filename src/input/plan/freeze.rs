//! An old plan in the terms of a plant whose jobs, steps, machines and workers may have come and gone.

use std::collections::HashSet;

use ateam_agents::shop::{Plant, Shop};
use ateam_agents::{MAX_TOTAL, Problem, Row, Time};

use super::history::Stored;
use super::index::{Index, step};
use super::{Entry, Plan};
use crate::input::Result;
use crate::input::hints::{FreezeTime, Instant};
use crate::input::narrow::shop::finish;
use crate::record::Legend;
use crate::record::error::some;
use crate::record::history::Mark;
use crate::replan::{self, OldOperation};

/// Everything is matched by name.
pub(in crate::input) fn freeze(
    mut plant: Plant,
    plan: &Plan,
    until: FreezeTime,
    legend: &mut Legend,
    notes: &mut Vec<String>,
) -> Result<Shop> {
    let until = time(until, legend).map_err(|fault| plan.error(fault))?;
    plan.refuse_unread(legend)?;
    notes.extend(plan.own_doubts(Shop::NAME)?);
    let families = Index::new("family", &legend.setup_families.names, plan.medium);
    let [jobs, machines, workers] = Index::all(legend, plan.medium);
    let planned: HashSet<String> = plan.entries.iter().map(name).collect();
    let (mut operations, mut gone) = (Vec::new(), Vec::new());
    for entry in &plan.entries {
        let (place, job) = (plan.place(entry), jobs.by_name(&entry.job));
        let machine = machines.by_name(&entry.machine);
        let found = job.and_then(|job| Some([job, step(entry, job, legend)?])).filter(
            |&[job, position]| {
                plant.jobs.get(job).is_some_and(|job| position < job.operations.len())
            },
        );
        let [number, position] = found.unwrap_or_default();
        let row = Row::new(number, position, machine.unwrap_or(usize::MAX), 0, 0);
        let mut operation = plan.operation(entry, row, &families, legend)?;
        let row = &mut operation.row;
        // Only the times of what has gone may be rounded.
        found.map(|_| plan.row(entry, [0; 3], legend)).transpose()?;
        if found.is_none() && gone.last() != Some(&name(entry)) {
            let (old, has_started) = (name(entry), job.is_none() && row.start < until);
            if let Some(new) = has_started.then(|| renamed(&old, legend, &planned)).flatten() {
                return Err(place.error(format!("`{old}` has started, and could be the job that is now `{new}`: give it its new name in the old plan, or remove it there")));
            }
            gone.push(old);
        }
        let worker = entry.worker.as_ref().filter(|_| !plant.workers.is_empty());
        row.worker = worker.map(|worker| workers.by_name(worker).unwrap_or(usize::MAX));
        if found.is_some() && row.start < until {
            machines.require(machine, &entry.machine, place)?;
            worker
                .map(|worker| workers.require(workers.by_name(worker), worker, place))
                .transpose()?;
        }
        operations.push(OldOperation { is_gone: found.is_none(), ..operation });
    }
    name_families(&mut operations, plan, &families, legend);
    let mark = |stored: &Stored| {
        Ok(Mark {
            machine: machines.by_name(&stored.machine).unwrap_or(usize::MAX),
            time: plan.whole(stored.time, legend).map_err(|fault| plan.error(fault))?,
            family: stored
                .family
                .as_deref()
                .map(|name| families.own(name).unwrap_or(name).to_owned()),
            stage: stored.stage,
            setup: super::whole(stored.setup, legend),
        })
    };
    let old = plan.with(operations, plan.marks.iter().map(mark).collect::<Result<_>>()?);
    replan::freeze(&mut plant, &old, until, legend, notes)?;
    notes.extend(
        (!gone.is_empty())
            .then(|| format!("gone since the old plan, whole or in part: {}", some(gone, 5))),
    );
    finish(plant, legend, |job, fault| old.misfit(job, &fault, until))
}

/// Finds the families of the operations that have gone. A plan without a column for them may still show
/// them, as the names of the jobs or in a column that came along, if that agrees with all other operations.
fn name_families(
    operations: &mut [OldOperation],
    plan: &Plan,
    families: &Index<'_>,
    legend: &Legend,
) {
    let family = |entry: &Entry, column: usize| match column.checked_sub(1) {
        None => families.own(&name(entry)),
        Some(column) => families.own(entry.further.get(column)?),
    };
    let own = |row: &Row| {
        &*legend.setup_families.names[legend.setup_families.of_operations[row.job][row.operation]]
    };
    let agrees = |&column: &usize| {
        let mut kept = operations.iter().zip(&plan.entries).filter(|(one, _)| !one.is_gone);
        kept.all(|(one, entry)| family(entry, column) == Some(own(&one.row)))
    };
    let columns: Vec<usize> = (0..=plan.further.len()).filter(agrees).collect();
    for (one, entry) in operations
        .iter_mut()
        .zip(&plan.entries)
        .filter(|(one, _)| one.is_gone && one.family.is_none())
    {
        let shown: HashSet<_> =
            columns.iter().filter_map(|&column| family(entry, column)).collect();
        one.family = shown.iter().find(|_| shown.len() == 1).map(|&name| name.to_owned());
    }
}

fn name(entry: &Entry) -> String {
    entry.job.name.clone().unwrap_or_else(|| format!("job {}", entry.job.index.unwrap_or_default()))
}

/// A new job that may be this one: an order's jobs get their products' names once it has several.
fn renamed<'l>(old: &str, legend: &'l Legend, planned: &HashSet<String>) -> Option<&'l String> {
    let extends =
        |long: &str, short| long.strip_prefix(short).is_some_and(|rest| rest.starts_with(' '));
    legend
        .jobs
        .iter()
        .find(|new| (extends(new, old) || extends(old, new)) && !planned.contains(*new))
}

/// The freeze time in billionths of the user's unit.
pub(super) fn rank(until: FreezeTime, legend: &Legend) -> std::result::Result<i128, &'static str> {
    let length = match until {
        FreezeTime::At(Instant::Number(number)) => return Ok(number.rank()),
        FreezeTime::At(Instant::Date(date)) => date.duration_since(legend.start.ok_or(
            "--freeze-until is a date, and the instance has none: give a number, or add --plan-start",
        )?),
        FreezeTime::After(length) => length,
    };
    let unit = legend.time_unit.ok_or("--freeze-until is a length of time, and the instance's times have no unit: give a number, or add --time-unit")?;
    Ok(length.as_nanos() / i128::from(unit.seconds()))
}

/// The freeze time in the run's whole unit. It is rounded up, so that no new work starts before it.
fn time(until: FreezeTime, legend: &Legend) -> std::result::Result<Time, &'static str> {
    let (rank, tick) = (rank(until, legend)?, legend.unit.time(1).rank());
    let time = Time::try_from((rank + tick - 1) / tick).ok();
    time.filter(|&time| rank >= 0 && time <= MAX_TOTAL)
        .ok_or("--freeze-until is before the plan's start, or far after it: correct it")
}
