//! `random`: any ready operation comes next, on any of its options.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::{Builder, Draft, Method};
use crate::shop::{Schedule, Shop};
use crate::{Kind, Rng, Role};

pub fn kind() -> Kind<Shop> {
    let about = "Schedules a random ready operation on a random option at each stage";
    Kind::new("random", Role::Constructor, about, |_, _| Builder::new(Random))
}

/// A random schedule, for agents that have no memory to start from.
pub fn schedule(shop: &Shop, rng: &mut Rng) -> Schedule {
    Random.build(shop, None, rng)
}

struct Random;

impl Method for Random {
    fn advance(&mut self, shop: &Shop, draft: &mut Draft, rng: &mut Rng) -> bool {
        if draft.ready.is_empty() {
            return false;
        }
        let op = draft.ready.swap_remove(rng.random_range(0..draft.ready.len()));
        let mode = draft.modes(shop, op).choose(rng).expect("an operation has a mode");
        let fit = draft.behind(shop, op, draft.staffed(shop, mode).choose(rng).into_iter());
        draft.place(shop, fit);
        true
    }
}
