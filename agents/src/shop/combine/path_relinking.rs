//! `path-relinking`: a point on a random path from one schedule to another.
//!
//! The path swaps neighbours in the list that the guide has in the opposite order, so every point keeps the
//! precedences, and all that both parents agree on. Operations take the guide's options one by one.

use rand::RngExt;

use crate::shop::{OpId, Schedule, Shop};
use crate::{Kind, Rng};

/// The swaps that a walk may try for each operation. It ends early between parents that differ more.
const EFFORT: usize = 400;

pub fn kind() -> Kind<Shop> {
    super::kind("path-relinking", "Walks from one schedule part of the way to another", walk)
}

fn walk(shop: &Shop, [origin, guide]: [&Schedule; 2], part: f64, rng: &mut Rng) -> Schedule {
    let mut wanted = vec![0u32; shop.ops.len()];
    (0..).zip(guide.order()).for_each(|(place, op)| wanted[op.index()] = place);
    // The list, as each operation's place in the guide's.
    let mut list: Vec<u32> = origin.order().iter().map(|op| wanted[op.index()]).collect();
    let gap =
        |list: &[u32]| (0..).zip(list).map(|(at, to)| u64::from(to.abs_diff(at))).sum::<u64>();
    let goal = (gap(&list) as f64 * (1.0 - part)) as u64;
    for round in 0..EFFORT {
        if gap(&list) <= goal {
            break;
        }
        for [a, b] in list[round % 2..].as_chunks_mut().0 {
            let swaps = (*a > *b) & rng.random::<bool>();
            [*a, *b] = if swaps { [*b, *a] } else { [*a, *b] };
        }
    }
    let assignment = |op: OpId| if rng.random_bool(part) { guide } else { origin }.assignment(op);
    Schedule::new(shop, list.into_iter().map(|place| guide.order()[place as usize]).map(assignment))
}
