//! The problem as a plant, so that it can take further rules or another objective.

use super::Setups;
use crate::Problem;
use crate::shop::{Changeover, Job, Plant};

impl From<&Setups> for Plant {
    fn from(shop: &Setups) -> Self {
        let mut plant = Plant::of(
            shop.size().machines,
            shop.times().enumerate().map(|(family, times)| Job::on_any(family, times)),
        );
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
