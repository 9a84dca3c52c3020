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

fn closed(rng: &mut Rng, horizon: Time) -> Shared<[Time; 2]> {
    let count = rng.random_range(0..=3);
    let period = |_| {
        let from = rng.random_range(0..horizon);
        [from, from + rng.random_range(1..6)]
    };
    (0..count).map(period).collect()
}

/// Every rule but those of time, with many operations of no length. Its fixed starts may be impossible.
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
    if rng.random_bool(0.3) {
        // The first machine's setups become everyone's, and the others keep a few of their own.
        let table = std::mem::take(&mut plant.machines[0].setups).into();
        let common = CommonSetups { table, families: vec![0, 1, 2] };
        for machine in &mut plant.machines {
            machine.setups.retain(|_| rng.random_bool(0.3));
            machine.common_setups = common.clone();
        }
    }
    let mut left = operations;
    while left > 0 {
        let length = rng.random_range(1..=left.min(2 + operations / 3));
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
            operation.options[0].workers.truncate(1);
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
        let mut option =
            Choice::new(rng.random_range(0..machines), None, rng.random_range(-1..7i64).max(0));
        option.workers =
            [&[][..], &[], &[], &[0], &[1], &[1, 0]].choose(rng).unwrap().to_vec().into();
        option
    };
    let options = (0..count).map(option).collect();
    let mut operation = Operation::new(rng.random_range(0..3), options);
    operation.after =
        rng.random_bool(0.4).then(|| (0..position).filter(|_| rng.random()).collect());
    operation.lag = rng.random_range(-6..4i64).max(0);
    operation.pausable = rng.random_bool(0.7);
    operation
}

/// With the rules of time too, each in about half of the plants. It may have no schedule.
pub fn timed(seed: u64, operations: usize) -> Plant {
    let (mut plant, rng) = (mixed(seed, operations), &mut Rng::seed_from_u64(seed ^ 0x71e5));
    let (horizon, has_fixed) = (5 * operations as Time, rng.random_bool(0.3));
    let [deadlines, ends, waits, blocking, lots, dues, links] =
        [(); 7].map(|()| if rng.random() { 0.5 } else { 0.0 });
    let mut moments = Vec::new();
    for (index, job) in plant.jobs.iter_mut().enumerate() {
        job.deadline =
            rng.random_bool(deadlines).then(|| rng.random_range(horizon / 2..2 * horizon));
        job.earliest_end = rng.random_bool(ends).then(|| rng.random_range(0..horizon));
        job.early_weight = rng.random_bool(0.5).then(|| rng.random_range(0..4));
        for (position, operation) in job.operations.iter_mut().enumerate() {
            if !has_fixed && let Some(start) = operation.start.take() {
                operation.release = start;
            }
            operation.deadline =
                rng.random_bool(deadlines / 4.0).then(|| rng.random_range(0..2 * horizon));
            operation.max_lag = rng
                .random_bool(1.5 * waits)
                .then(|| operation.lag + rng.random_range(-2..4i64).max(0));
            operation.blocking = rng.random_bool(1.5 * blocking);
            operation.lots = rng.random_bool(1.5 * lots).then(|| rng.random_range(1..5));
            operation.due = rng.random_bool(dues).then(|| rng.random_range(-1..horizon));
            [operation.weight, operation.early_weight] =
                [(); 2].map(|()| rng.random_bool(0.5).then(|| rng.random_range(0..4)));
            moments.extend([false, true].map(|is_end| Moment {
                job: index,
                operation: position,
                is_end,
            }));
        }
    }
    while rng.random_bool(1.2 * links) && plant.links.len() < 1 + operations / 4 {
        let ([from, to], min) =
            ([(); 2].map(|()| *moments.choose(rng).unwrap()), rng.random_range(-5..4));
        plant.links.push(Link::new(
            from,
            to,
            min,
            rng.random_bool(0.5).then(|| min + rng.random_range(0..8)),
        ));
    }
    plant
}

/// One measure, or a mix of them.
pub fn objective(seed: u64) -> Option<Measures> {
    let rng = &mut Rng::seed_from_u64(!seed);
    let first = Measures::default().with(*Measure::ALL.choose(rng).unwrap(), 1);
    let others = Measure::ALL.iter().filter(|_| !seed.is_multiple_of(3));
    Some(others.fold(first, |mix, &measure| {
        mix.with(measure, mix[measure] + rng.random_range(-2..4i64).max(0))
    }))
}

/// A plant of the class `flexible`: with lags, or else with one calendar for all.
pub fn flexible(seed: u64, operations: usize) -> Plant {
    let mut plant = mixed(seed, operations);
    let has_lags = seed.is_multiple_of(2);
    let closed = if has_lags { Shared::default() } else { plant.machines[0].closed.clone() };
    for machine in &mut plant.machines {
        *machine = Machine::default();
        machine.closed = closed.clone();
    }
    for operation in plant.jobs.iter_mut().flat_map(|job| &mut job.operations) {
        operation
            .options
            .iter_mut()
            .for_each(|one| (one.workers, one.setup_release) = (Shared::default(), 0));
        (operation.start, operation.pausable) = (None, true);
        operation.lag *= Time::from(has_lags);
    }
    plant.objective = only(Measure::Makespan);
    plant
}
