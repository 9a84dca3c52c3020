//! What can be found wrong in a plant before its tables are built.

use std::collections::HashSet;

use super::{Job, Measure, Measures, Operation, Plant, Shop};
use crate::{InvalidInstance, MAX_TOTAL, Time};

/// Refuses what is missing, negative, or refers to nothing.
pub(super) fn references(plant: &Plant) -> Result<(), InvalidInstance> {
    if plant.jobs.is_empty() || plant.machines.is_empty() {
        return Err(InvalidInstance::new("a shop needs at least one job and one machine"));
    }
    for (index, machine) in plant.machines.iter().enumerate() {
        periods("machine", index, &machine.closed)?;
        let mut seen = HashSet::new();
        if !machine
            .setups
            .iter()
            .all(|setup| setup.time >= 0 && seen.insert((setup.from, setup.to)))
        {
            return Err(InvalidInstance::new(format!(
                "machine {index} has a setup that is negative or listed twice: correct it"
            )));
        }
    }
    for (index, worker) in plant.workers.iter().enumerate() {
        periods("worker", index, &worker.closed)?;
    }
    for (index, job) in plant.jobs.iter().enumerate() {
        let error = |fault| InvalidInstance::in_job(index, format!("job {index} {fault}"));
        if let Some(fault) = job_fault(plant, job) {
            return Err(error(fault.to_owned()));
        }
        for (position, operation) in job.operations.iter().enumerate() {
            if let Some(fault) = operation_fault(plant, job, operation) {
                return Err(error(format!("operation {position} {fault}")));
            }
        }
    }
    let operations = plant.jobs.iter().flat_map(|job| &job.operations);
    within_limit("options", operations.map(|operation| operation.options.len()).sum())
}

pub(super) fn within_limit(what: &str, count: usize) -> Result<(), InvalidInstance> {
    if count > Shop::MAX_ENTRIES {
        let millions = Shop::MAX_ENTRIES / 1_000_000;
        return Err(InvalidInstance::new(format!(
            "the shop has too many {what} for its {millions}-million limit: split it"
        )));
    }
    Ok(())
}

fn periods(noun: &str, index: usize, closed: &[[Time; 2]]) -> Result<(), InvalidInstance> {
    match closed.iter().find(|[from, to]| *from < 0 || to < from) {
        None => Ok(()),
        Some([from, to]) => Err(InvalidInstance::new(format!(
            "{noun} {index} is closed from {from} to {to}, which is no period: give its start, then its end"
        ))),
    }
}

fn job_fault(plant: &Plant, job: &Job) -> Option<&'static str> {
    if job.operations.is_empty() {
        Some("has no operations: give it one, or remove it")
    } else if job.release < 0 || job.weight < 0 {
        Some("has a negative release or weight: correct it")
    } else if job.after.iter().any(|&other| other >= plant.jobs.len()) {
        Some("comes after a job that the shop does not have: correct its `after`")
    } else {
        None
    }
}

fn operation_fault(plant: &Plant, job: &Job, operation: &Operation) -> Option<&'static str> {
    let Operation { options, after, lag, release, start, .. } = operation;
    let earliest = job.release.max(*release).max(start.unwrap_or(0));
    if options.is_empty() {
        Some("has no options: give it a machine and a duration")
    } else if options.iter().any(|option| option.machine >= plant.machines.len()) {
        Some("needs a machine that the shop does not have: add it, or correct the option")
    } else if options.iter().any(|option| option.worker >= Some(plant.workers.len())) {
        Some("needs a worker that the shop does not have: add it, or correct the option")
    } else if options.iter().any(|option| option.duration < 0)
        || [*lag, *release, start.unwrap_or(0)].iter().any(|&time| time < 0)
    {
        Some("has a negative time: correct it")
    } else if options.iter().any(|one| !(0..=earliest).contains(&one.setup_release)) {
        Some(
            "has a setup that is released after the operation itself, or before time zero: correct it",
        )
    } else if start.is_some() && options.len() > 1 {
        Some("has a fixed start and several options: keep one option, or remove `start`")
    } else if after.iter().flatten().any(|&other| other >= job.operations.len()) {
        Some("comes after a position that its job does not have: `after` counts from zero")
    } else {
        None
    }
}

/// No schedule without needless waits ends later.
pub(super) fn horizon(plant: &Plant) -> Time {
    let longest_setups: Vec<Time> = (plant.machines.iter())
        .map(|machine| machine.setups.iter().map(|setup| setup.time).max().unwrap_or(0))
        .collect();
    let operations = || plant.jobs.iter().flat_map(|job| &job.operations);
    let longest = |operation: &Operation| {
        let options = operation.options.iter();
        let times = options.map(|one| one.duration.saturating_add(longest_setups[one.machine]));
        times.max().unwrap_or(0).saturating_add(operation.lag)
    };
    let machines = plant.machines.iter().flat_map(|machine| &machine.closed);
    let periods = machines.chain(plant.workers.iter().flat_map(|worker| &worker.closed));
    let instants = (periods.map(|period| period[1]))
        .chain(plant.jobs.iter().map(|job| job.release))
        .chain(operations().map(|operation| operation.release))
        .chain(operations().filter_map(|operation| operation.start));
    operations().map(longest).fold(instants.max().unwrap_or(0), Time::saturating_add)
}

/// Refuses a plant unless every measure and the objective fit, in any schedule without needless waits.
pub(super) fn magnitudes(plant: &Plant, factors: Measures) -> Result<(), InvalidInstance> {
    if factors.iter().any(|(_, factor)| factor < 0) || factors == Measures::default() {
        return Err(InvalidInstance::new(
            "the objective needs a measure with a factor above zero, and none below",
        ));
    }
    let horizon = horizon(plant);
    let dues = || plant.jobs.iter().filter_map(|job| job.due);
    let latest = dues().min().map_or(0, |due| horizon.saturating_sub(due).max(0));
    let weight = plant.jobs.iter().map(|job| job.weight).fold(0, i64::saturating_add);

    let mut objective = 0i64;
    for (measure, factor) in factors.iter() {
        let most = match measure {
            Measure::Makespan | Measure::SetupTime => horizon,
            Measure::Tardiness => weight.saturating_mul(latest),
            Measure::MaxTardiness => latest.max(dues().max().unwrap_or(0)),
            Measure::LateJobs => weight,
            Measure::FlowTime => weight.saturating_mul(horizon),
        };
        objective = objective.saturating_add(most.max(1).saturating_mul(factor));
        if most.max(objective) > MAX_TOTAL {
            return Err(InvalidInstance::new(format!(
                "the objective could overflow, through `{}`: use a larger unit of time, or smaller weights and factors",
                measure.name()
            )));
        }
    }
    Ok(())
}
