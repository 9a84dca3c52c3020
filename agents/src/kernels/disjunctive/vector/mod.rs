//! The tabu search's iteration in vector registers. It makes the very moves of the scalar code.
//!
//! Any graph's moves can be estimated in lanes. A job shop with few enough jobs and machines is also timed in them.

// Other processors have only the scalar level, so nothing calls the generic code there.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused))]

mod blocks;
mod estimates;
mod rows;
mod stops;
mod table;
mod wavefront;

use estimates::Rules;
pub use rows::{Lanes, by_row};
use stops::{GROUP, Stops};
pub use wavefront::{Outcome, Wavefronts};

use super::dice::Dice;
use super::graph::Move;
use super::walk::Walk;
use crate::Time;
use crate::ids::OpId;
use crate::kernels::vector::{Cpu, Item, Level, with_cpu};

/// Estimates a graph's moves in lanes.
pub struct Estimator {
    level: Level,
    stops: Stops,
}

impl Estimator {
    pub fn new(level: Level) -> Self {
        Self { level, stops: Stops::default() }
    }
}

/// What [`Walk::best_allowed`] gives; or `None`, if only the scalar code can tell.
#[inline]
pub fn best_allowed(walk: &mut Walk, best: Time, dice: Dice) -> Option<Option<(Move, Time)>> {
    if walk.graph.makespan() > i32::MOST {
        return None;
    }
    with_cpu!(walk.estimator.level, |cpu| Some(cpu.run(
        #[inline(always)]
        || {
            fill(walk);
            let rules =
                Rules { makespan: walk.graph.makespan(), best, alive: walk.tabu.alive(), dice };
            estimates::best_allowed(cpu, &walk.estimator.stops, rules)
        }
    )))
}

#[inline(always)]
fn fill(Walk { graph, tabu, path, estimator: Estimator { stops, .. }, .. }: &mut Walk) {
    // Equal lengths let one bounds check serve several arrays.
    let count = graph.times.len();
    let (prev, next, roles) = (&graph.prev[..count], &graph.next[..count], &tabu.roles()[..count]);
    let (ends, tails) = (&graph.ends[..count], &graph.tails[..count]);
    let groups = stops.reserve(path.ops().len());
    let mut joins = 0;
    let stretches = path.ops().rchunks(GROUP).zip(path.joins().rchunks(GROUP));
    for (group, (ops, joined)) in groups.iter_mut().zip(stretches) {
        for (lane, (&op, &joined)) in (0..GROUP).zip(ops.iter().zip(joined).rev()) {
            let (before, after) = (prev[op.index()], next[op.index()]);
            let paths = |before: OpId, after: OpId| {
                [ends[before.index()] as i32, tails[after.index()] as i32]
            };
            let paths = [paths(before.job, after.job), paths(before.machine, after.machine)];
            joins = joins << 1 | u32::from(joined);
            group.put(lane, op, joins, paths, roles[op.index()]);
        }
    }
    stops.close(path.ops().len());
}
