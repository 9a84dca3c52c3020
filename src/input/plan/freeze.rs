//! Planning again: what an old plan has started stays, and nothing else starts before a given time.

use std::collections::HashSet;

use ateam_agents::shop::{Operation, Plant, Shop};
use ateam_agents::{MAX_TOTAL, Row, Time};

use super::index::{Index, step};
use super::{Entry, Plan};
use crate::input::hints::{FreezeTime, Instant};
use crate::input::narrow::shop::finish;
use crate::input::{MAX_DATED_PLACES, Result};
use crate::record::Legend;
use crate::record::decimal::Decimal;
use crate::record::error::{count, some};

/// Jobs, steps, machines and workers are matched by name, as any may have come or gone.
pub(in crate::input) fn freeze(
    mut plant: Plant,
    plan: &Plan,
    until: FreezeTime,
    legend: &mut Legend,
    notes: &mut Vec<String>,
) -> Result<Shop> {
    let until = time(until, legend).map_err(|fault| plan.error(fault))?;
    let [jobs, machines, workers] = Index::all(legend, plan.medium);
    let mut is_planned: Vec<Vec<bool>> =
        plant.jobs.iter().map(|job| vec![false; job.operations.len()]).collect();
    let (mut earlier, mut gone, mut frozen) =
        (Vec::new(), Vec::new(), vec![None; plant.jobs.len()]);
    let planned: HashSet<String> = plan.entries.iter().map(name).collect();
    let mut rescaled = 0;
    for entry in &plan.entries {
        let (place, job) = (plan.place(entry), jobs.by_name(&entry.job));
        let found = job.and_then(|job| Some([job, step(entry, job, legend)?]));
        let Some([job, position]) = found.filter(|&[job, position]| {
            is_planned.get(job).is_some_and(|steps| position < steps.len())
        }) else {
            let is_started = || plan.row(entry, [0; 3], legend).is_ok_and(|row| row.start < until);
            if job.is_none()
                && gone.last() != Some(&name(entry))
                && is_started()
                && let Some(new) = renamed(&name(entry), legend, &planned)
            {
                let old = name(entry);
                return Err(place.error(format!("`{old}` has started, and could be the job that is now `{new}`: give it its new name in the old plan, or remove it there")));
            }
            gone.extend(Some(name(entry)).filter(|name| gone.last() != Some(name)));
            continue;
        };
        if std::mem::replace(&mut is_planned[job][position], true) {
            return Err(place.error("this operation is in the plan twice: remove one"));
        }
        let machine = machines.by_name(&entry.machine);
        let worker = entry
            .worker
            .as_ref()
            .filter(|_| !plant.workers.is_empty())
            .map(|worker| (worker, workers.by_name(worker)));
        let mut row = plan.row(entry, [job, position, machine.unwrap_or(usize::MAX)], legend)?;
        row.worker = worker.map(|(_, found)| found.unwrap_or(usize::MAX));
        rescaled += usize::from(is_rescaled(&plant.jobs[job].operations[position], &row));
        if row.start < until {
            machines.require(machine, &entry.machine, place)?;
            worker.map(|(worker, found)| workers.require(found, worker, place)).transpose()?;
            place.blame(pin(&mut plant.jobs[job].operations[position], &row, legend))?;
            frozen[job].get_or_insert(place);
        }
        earlier.push(row);
    }
    if earlier.is_empty() {
        return Err(plan.error(
"none of its steps is in the instance: give the plan of this plant, with the same names of jobs and steps",
        ));
    }
    if 2 * rescaled > earlier.len() && legend.start.is_none() {
        return Err(plan.error("it counts in another unit of time than the instance: write the instance's times in the old plan's unit"));
    }
    let operations = plant.jobs.iter_mut().flat_map(|job| &mut job.operations);
    operations
        .filter(|operation| operation.start.is_none())
        .for_each(|operation| operation.release = operation.release.max(until));

    let kept = earlier.iter().filter(|row| row.start < until).count();
    notes.push(format!("frozen until {}: {}", legend.instant(until), count(kept, "operation")));
    let new: Vec<_> = (0..is_planned.len())
        .filter(|&job| is_planned[job].contains(&false))
        .map(|job| legend.job(job))
        .collect();
    notes.extend(
        (!new.is_empty())
            .then(|| format!("new since the old plan, whole or in part: {}", some(new, 5))),
    );
    notes.extend(
        (!gone.is_empty())
            .then(|| format!("gone since the old plan, whole or in part: {}", some(gone, 5))),
    );
    legend.earlier = Some(earlier);
    finish(plant, legend, |job, fault| {
        let fault = fault.replace(
            "move or remove a `start`",
            "correct the old plan or the instance, or freeze less",
        );
        let message = format!("the frozen part no longer fits: {fault}");
        job.and_then(|job| frozen[job])
            .map_or_else(|| plan.error(&message), |place| place.error(&message))
    })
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

/// Whether its old length and its new one differ as two units do.
fn is_rescaled(operation: &Operation, row: &Row) -> bool {
    let old = row.end - row.start;
    let differs = |new: Time| {
        let (short, long) = (old.min(new), old.max(new));
        short > 0 && long % short == 0 && [7, 24, 60, 168, 1440, 3600].contains(&(long / short))
    };
    operation.options.iter().any(|option| option.machine == row.machine && differs(option.duration))
}

/// The decimals that the freeze time needs.
pub(in crate::input) fn places(until: FreezeTime, legend: &Legend) -> u8 {
    match until {
        FreezeTime::At(instant) => super::places(instant),
        FreezeTime::After(_) => (rank(until, legend).ok().and_then(Decimal::from_rank))
            .map_or(0, |time| time.places().min(MAX_DATED_PLACES)),
    }
}

/// The freeze time in billionths of the user's unit.
fn rank(until: FreezeTime, legend: &Legend) -> std::result::Result<i128, &'static str> {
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

fn pin(operation: &mut Operation, row: &Row, legend: &Legend) -> std::result::Result<(), String> {
    if row.start < 0 {
        return Err("this operation starts before the new plan does: keep the old plan's start, or take this job out of the instance".to_owned());
    }
    if let Some(fixed) = operation.start.filter(|&fixed| fixed != row.start) {
        return Err(format!(
            "this operation is frozen, but the instance fixes it at {}: correct one of them",
            legend.instant(fixed)
        ));
    }
    operation.options.retain(|option| (option.machine, option.worker) == (row.machine, row.worker));
    // Options can differ in their time alone.
    operation
        .options
        .sort_by_key(|option| (option.duration > row.end - row.start, -option.duration));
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
