//! Sequences as paths from the last job to the first, whose level is the number of jobs so far.
//!
//! A job and its setup delay that many, so a path knows its cost as it goes. The objective is at
//! least the sum of the prices less what the machines can earn.

use super::Resources;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::paths::Relaxation;
use crate::{JobId, MachineId, Objective, Problem, Solution};

pub(super) struct Positions {
    jobs: usize,
    /// The objective of some plan. No price or cost need be greater.
    ceiling: Objective,
    /// Costs are multiplied by this, so that whole prices are fine enough.
    scale: i64,
}

impl Positions {
    #[inline]
    fn scaled(&self, cost: Objective) -> i64 {
        cost.min(self.ceiling) * self.scale
    }
}

impl Relaxation for Positions {
    type Shop = Resources;

    fn new(shop: &Resources) -> (Self, Vec<f64>) {
        let (jobs, ceiling) = (shop.size().jobs, shop.quick_solution().objective().max(1));
        let positions = Self { jobs, ceiling, scale: ((1 << 40) / ceiling).max(1) };
        let share = positions.price_limit() / jobs as f64;
        let least: Vec<f64> = shop.jobs().map(|job| shop.times.least(job) as f64 + 1.0).collect();
        let mean = least.iter().sum::<f64>() / jobs as f64;
        // A price is what its job adds to a plan, which is more than its share of one.
        (positions, least.iter().map(|time| share * (1.1 + 0.2 * time / mean)).collect())
    }

    fn price_limit(&self) -> f64 {
        self.scaled(self.ceiling) as f64
    }

    fn tops(&self) -> [usize; 2] {
        [self.jobs; 2]
    }

    fn first(&self, shop: &Resources, machine: MachineId, job: JobId) -> (usize, i64) {
        (1, self.scaled(shop.step(machine, None, job, 1)))
    }

    #[inline]
    fn next(
        &self,
        shop: &Resources,
        machine: MachineId,
        from: JobId,
        to: JobId,
        level: usize,
    ) -> (usize, i64) {
        // `to` runs before `from`, which now needs a setup.
        let (time, resources) = shop.best_end(shop.changeovers.get(machine, to, from), level);
        let cost =
            shop.price(time, resources, level) + shop.price(shop.time(machine, to), 0, level + 1);
        (level + 1, self.scaled(cost))
    }

    fn bound(&self, prices: i128, earnings: &[i128]) -> Objective {
        let least = (prices - earnings[self.jobs]).max(0) as u128;
        least.div_ceil(self.scale as u128) as Objective
    }
}
