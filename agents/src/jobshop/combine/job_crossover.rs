//! `job-crossover`: each job keeps its timing in one of two schedules.
//!
//! Swaps on a machine move a job one operation at a time, through schedules that are far worse. This
//! moves whole jobs at once, which matters where jobs must pass each other on many machines. Like a
//! relinked schedule, the child is a start for a search.

use rand::RngExt;

use crate::jobshop::construct::dispatch;
use crate::jobshop::{JobShop, OpId, Partial, Schedule, Scope};
use crate::{Agent, COMPLETE, Context, Kind, PARTIAL, Param, Role, Step};

pub fn kind() -> Kind<JobShop> {
    let about = "Moves some jobs of one schedule to their times in another";
    Kind::new("job-crossover", Role::Combiner, about, |_, params| JobCrossover {
        reach: params.real("reach"),
    })
    .also_writes(PARTIAL)
    .param(Param::real(
        "reach",
        0.4,
        0.0..=1.0,
        "the largest expected part of the jobs to move; the smallest is half of it",
    ))
}

struct JobCrossover {
    reach: f64,
}

impl Agent<JobShop> for JobCrossover {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let [origin, guide] = cx.pick_two_or(dispatch::schedule)?;
        let part = self.reach * cx.rng().random_range(0.5..=1.0);
        let parents: Vec<&Schedule> = shop
            .jobs()
            .map(|_| if cx.rng().random_bool(part) { &*guide } else { &*origin })
            .collect();
        let child = merge(shop, &parents);
        cx.spend_passes(10);
        if cx.writes(PARTIAL) {
            cx.send(Partial::of(&child, Scope::Machine, |_| true));
        }
        if cx.writes(COMPLETE) {
            cx.submit(child);
        }
        Ok(())
    }
}

/// Lists the operations by the middle of their time in their job's parent.
fn merge(shop: &JobShop, parents: &[&Schedule]) -> Schedule {
    let mut order: Vec<OpId> = shop.ops().collect();
    // Middles never fall along a job, and the sort is stable, so each job stays in turn.
    order.sort_by_cached_key(|&id| {
        let op = shop.op(id);
        2 * parents[op.job.index()].start(id) + op.time
    });
    Schedule::new(shop, order)
}
