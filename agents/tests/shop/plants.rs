//! Small plants, drawn at random or written out.

use ateam_agents::rand::seq::IndexedRandom;
use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::shop::*;
use ateam_agents::{Rng, Time};

pub fn only(measure: Measure) -> Option<Measures> {
    Some(Measures::default().with(measure, 1))
}

/// An operation of family 0 with one option and no worker.
pub fn on(machine: usize, duration: Time) -> Operation {
    Operation::new(0, vec![Choice::new(machine, None, duration)])
}

pub fn fixed(mut operation: Operation, start: Time) -> Operation {
    operation.start = Some(start);
    operation
}

/// Two machines and a worker, with no rules yet.
pub fn plant(jobs: impl IntoIterator<Item = Vec<Operation>>) -> Plant {
    let mut plant = Plant::default();
    plant.machines = vec![Machine::default(); 2];
    plant.workers = vec![Worker::default()];
    plant.jobs = jobs.into_iter().map(Job::new).collect();
    plant
}

fn closed(rng: &mut Rng, horizon: Time) -> Vec<[Time; 2]> {
    let count = rng.random_range(0..=3);
    let period = |_| {
        let from = rng.random_range(0..horizon);
        [from, from + rng.random_range(1..6)]
    };
    (0..count).map(period).collect()
}

/// Every rule at once, with many operations of no length. Its fixed starts may be impossible.
pub fn mixed(seed: u64, operations: usize) -> Plant {
    let rng = &mut Rng::seed_from_u64(seed);
    let (mut plant, horizon) = (plant([]), 5 * operations as Time);
    plant.machines.resize(rng.random_range(1..=3), Machine::default());
    plant.workers.resize(2, Worker::default());
    plant.workers.iter_mut().for_each(|worker| worker.closed = closed(rng, horizon));
    for machine in &mut plant.machines {
        machine.closed = closed(rng, horizon);
        for from in [None, Some(0), Some(1), Some(2)] {
            for to in 0..3 {
                let setup = Changeover::new(from, to, rng.random_range(1..6));
                machine.setups.extend(rng.random_bool(0.5).then_some(setup));
            }
        }
    }
    let mut left = operations;
    while left > 0 {
        let length = rng.random_range(1..=left.min(1 + operations / 3));
        left -= length;
        let machines = plant.machines.len();
        let steps = (0..length).map(|position| operation(rng, machines, position)).collect();
        let mut job = Job::new(steps);
        job.release = rng.random_range(-8..8i64).max(0);
        job.due = rng.random_bool(0.8).then(|| rng.random_range(-2..horizon));
        job.weight = rng.random_range(0..4);
        job.after = (0..plant.jobs.len()).filter(|_| rng.random_bool(0.15)).collect();
        plant.jobs.push(job);
    }
    for operation in plant.jobs.iter_mut().flat_map(|job| &mut job.operations) {
        if rng.random_range(0..operations) == 0 {
            operation.options.truncate(1);
            operation.start = Some(rng.random_range(0..2 * horizon));
        }
    }
    for operation in plant.jobs.iter_mut().flat_map(|job| &mut job.operations) {
        if operation.start.is_none() && rng.random_bool(0.2) {
            operation.release = rng.random_range(0..horizon);
        }
    }
    for operation in plant.jobs.iter_mut().flat_map(|job| &mut job.operations) {
        let earliest = operation.start.unwrap_or(operation.release);
        let setup_release = (earliest - rng.random_range(0..8)).max(0);
        operation.options.iter_mut().for_each(|option| option.setup_release = setup_release);
    }
    plant
}

fn operation(rng: &mut Rng, machines: usize, position: usize) -> Operation {
    let count = rng.random_range(1..=2);
    let option = |_| {
        let worker = *[None, None, Some(0), Some(1)].choose(rng).unwrap();
        Choice::new(rng.random_range(0..machines), worker, rng.random_range(-1..7i64).max(0))
    };
    let options = (0..count).map(option).collect();
    let mut operation = Operation::new(rng.random_range(0..3), options);
    operation.after =
        rng.random_bool(0.4).then(|| (0..position).filter(|_| rng.random()).collect());
    operation.lag = rng.random_range(-6..4i64).max(0);
    operation.pausable = rng.random_bool(0.7);
    operation
}

/// A plant of the class `flexible`: with lags, or else with one calendar for all.
pub fn flexible(seed: u64, operations: usize) -> Plant {
    let mut plant = mixed(seed, operations);
    let has_lags = seed.is_multiple_of(2);
    let closed = if has_lags { Vec::new() } else { plant.machines[0].closed.clone() };
    for machine in &mut plant.machines {
        (machine.closed, machine.setups) = (closed.clone(), Vec::new());
    }
    for operation in plant.jobs.iter_mut().flat_map(|job| &mut job.operations) {
        operation.options.iter_mut().for_each(|one| (one.worker, one.setup_release) = (None, 0));
        (operation.start, operation.pausable) = (None, true);
        operation.lag *= Time::from(has_lags);
    }
    plant.objective = only(Measure::Makespan);
    plant
}
