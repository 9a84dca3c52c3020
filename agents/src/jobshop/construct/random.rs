//! `random` (section 4.2.5.1): any schedulable operation comes next.

use rand::RngExt;

use super::precedences::Precedences;
use crate::jobshop::{JobShop, Partial, Schedule};
use crate::{Kind, Rng, Role};

pub fn kind() -> Kind<JobShop> {
    Kind::stateless(
        "random",
        Role::Constructor,
        "Schedules a random ready operation at each stage",
        |cx| {
            let partial = cx.take::<Partial>()?;
            let schedule = finish(cx.problem(), partial.as_deref(), cx.rng());
            cx.spend_passes(6);
            cx.submit(schedule);
            Ok(())
        },
    )
}

/// A random schedule, for agents that have no memory to start from.
pub fn schedule(shop: &JobShop, rng: &mut Rng) -> Schedule {
    finish(shop, None, rng)
}

fn finish(shop: &JobShop, partial: Option<&Partial>, rng: &mut Rng) -> Schedule {
    let mut precedences = Precedences::new(shop, partial);
    let mut ready: Vec<_> = precedences.sources(shop).collect();
    let mut order = Vec::with_capacity(shop.operation_count());
    while !ready.is_empty() {
        let op = ready.swap_remove(rng.random_range(0..ready.len()));
        order.push(op);
        precedences.release(shop, op, |freed| ready.push(freed));
    }
    Schedule::new(shop, order)
}
