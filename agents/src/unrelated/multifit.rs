//! `multifit` (Coffman, Garey and Johnson, 1978): bisect on a capacity, and pack the machines first-fit
//! decreasing. On unrelated machines, "first" is the fastest for the job.

use super::Unrelated;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, constructor};
use crate::{Kind, Problem, Time};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Bisects on the makespan, packing the longest jobs first";
    constructor("multifit", about, Alone::Finishes, |_, _| Multifit::default())
}

#[derive(Default)]
struct Multifit {
    packing: Draft,
    best: Option<Draft>,
    /// Capacities below `low` have failed, and `high` is the one being tried or the best packing's makespan.
    low: Time,
    high: Time,
    capacity: Time,
}

impl Procedure<Unrelated> for Multifit {
    fn begin(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) {
        draft.free.sort_by_key(|job| shop.least[job.index()]);
        self.packing.copy_from(draft);
        // Everything fits in the first capacity.
        (self.best, self.low, self.high, self.capacity) =
            (None, draft.objective(shop), Time::MAX, Time::MAX);
    }

    fn advance(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        if let Some(job) = self.packing.free.pop() {
            let fitting = shop.machines().filter(|&machine| {
                self.packing.cost(machine) + shop.time(machine, job) <= self.capacity
            });
            if let Some(machine) = fitting.min_by_key(|&machine| shop.time(machine, job)) {
                self.packing.insert_best(shop, machine, job);
                return Some(draft.costs().len());
            }
            self.low = self.capacity + 1;
        } else {
            self.high = self.packing.objective(shop);
            self.best = Some(std::mem::take(&mut self.packing));
        }
        if self.low >= self.high {
            *draft = self.best.take()?;
            return None;
        }
        self.capacity = self.low.midpoint(self.high);
        self.packing.copy_from(draft);
        Some(shop.size().jobs)
    }
}
