//! The more special problems as plants, so that they can take further rules or another objective.

use super::{Changeover, Choice, Job, Machine, Measure, Measures, Operation, Plant};
use crate::jobshop::JobShop;
use crate::setups::Setups;
use crate::tardiness::Tardiness;
use crate::unrelated::Unrelated;
use crate::{Problem, Time};

fn plant(machines: usize, jobs: impl Iterator<Item = Job>) -> Plant {
    Plant { machines: vec![Machine::default(); machines], jobs: jobs.collect(), ..Plant::default() }
}

/// A job of one operation, with these times by machine.
fn single((family, times): (usize, &[Time])) -> Job {
    let options = times.iter().enumerate().map(|(machine, &time)| Choice::new(machine, None, time));
    Job::new(vec![Operation::new(family, options.collect())])
}

impl From<&JobShop> for Plant {
    fn from(shop: &JobShop) -> Self {
        let job = |job| {
            let operations = shop.route(job).iter().map(|op| {
                Operation::new(op.job.index(), vec![Choice::new(op.machine.index(), None, op.time)])
            });
            Job::new(operations.collect())
        };
        plant(shop.machine_count(), shop.jobs().map(job))
    }
}

impl From<&Unrelated> for Plant {
    fn from(shop: &Unrelated) -> Self {
        plant(shop.size().machines, shop.times().enumerate().map(single))
    }
}

impl From<&Setups> for Plant {
    fn from(shop: &Setups) -> Self {
        let mut plant = plant(shop.size().machines, shop.times().enumerate().map(single));
        let jobs = plant.jobs.len();
        for (machine, matrix) in plant.machines.iter_mut().zip(shop.setups().chunks(jobs * jobs)) {
            // The diagonal is the setup before a machine's first job.
            let setup = |(entry, &time): (usize, &u32)| {
                let (from, to) = (entry / jobs, entry % jobs);
                Changeover::new((from != to).then_some(from), to, time.into())
            };
            machine.setups = matrix.iter().enumerate().map(setup).collect();
        }
        plant
    }
}

impl From<&Tardiness> for Plant {
    fn from(shop: &Tardiness) -> Self {
        let machines = shop.size().machines;
        let jobs = shop.all_jobs().iter().enumerate().map(|(index, job)| Job {
            due: Some(job.due),
            weight: job.weight,
            ..single((index, &vec![job.time; machines]))
        });
        let objective = Some(Measures::default().with(Measure::Tardiness, 1));
        Plant { objective, ..plant(machines, jobs) }
    }
}
