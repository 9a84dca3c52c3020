//! Exact search, for a shop and for whatever can be written as one.

mod clash;
mod constraints;
mod frame;
mod ladder;
mod model;
mod objective;
mod orders;
pub(crate) mod prover;
pub(super) mod refuter;
mod setups;
mod solution;
pub(crate) mod window;

use std::sync::Arc;

use super::{Schedule, Shop};
use crate::Problem;

/// The solver's work in a step of about half a millisecond.
const STEP_WORK: u64 = 200_000;

/// A larger shop gets no exact search.
pub(crate) const MOST_OPERATIONS: usize = 5000;

/// Nor does one with more options, closed periods and setups, of which an agent needs a copy.
const MOST_ENTRIES: usize = 200_000;

/// The most pairs of operations, counted for each resource that they may share, that a model may have to
/// order. Each takes about a kilobyte.
const MOST_PAIRS: usize = 40_000;

/// A problem whose instances are shops with the same objective.
pub(crate) trait AsShop: Problem {
    /// `None` if it is too large.
    fn as_shop(&self) -> Option<Arc<Shop>>;

    fn widen(shop: &Shop, solution: &Self::Solution) -> Schedule;

    fn narrow(&self, schedule: Schedule) -> Self::Solution;
}

impl AsShop for Shop {
    fn as_shop(&self) -> Option<Arc<Shop>> {
        let machines = self.plant.machines.iter().map(|one| one.setups.len());
        let entries = self.assignment_count()
            + self.setups.times.len()
            + self.calendars.iter().map(|calendar| calendar.period_count()).sum::<usize>()
            + self.constraints.len()
            + self.resources.len()
            + machines.sum::<usize>();
        (self.ops.len() <= MOST_OPERATIONS && entries <= MOST_ENTRIES).then(|| self.clone().into())
    }

    fn widen(_: &Shop, schedule: &Schedule) -> Schedule {
        schedule.clone()
    }

    fn narrow(&self, schedule: Schedule) -> Schedule {
        schedule
    }
}
