//! `mtpr` (section 4.2.4.8): feed the machine with the most work left.
//!
//! Step 3 as printed has lost its ≠ signs, so this follows the prose: the machine's operation is
//! taken unless it has the latest start (first operations excepted) or the latest end of all the
//! ready ones. Otherwise a non-delay choice is made.

use super::frontier::Ready;
use super::{Chooser, Frontier, ListScheduler};
use crate::jobshop::JobShop;
use crate::{Kind, Rng, Role, Time};

pub fn kind() -> Kind<JobShop> {
    let about = "Prefers the machine with the most work left, else makes a non-delay choice";
    Kind::new("mtpr", Role::Constructor, about, |_, _| {
        ListScheduler::new(Mtpr { work_left: Vec::new() })
    })
}

struct Mtpr {
    /// Of each machine.
    work_left: Vec<Time>,
}

impl Chooser for Mtpr {
    fn begin(&mut self, shop: &JobShop, _: &mut Rng) {
        let load = |machine| shop.on_machine(machine).iter().map(|&op| shop.op(op).time).sum();
        self.work_left = shop.machines().map(load).collect();
    }

    fn choose(&mut self, shop: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize {
        let busiest = frontier.least(|ready| -self.work_left[ready.machine.index()]).machine;
        let latest_start = frontier.least(|ready| -ready.start).start;
        let latest_end = frontier.least(|ready| -ready.end()).end();
        let allowed = |ready: &Ready| {
            (ready.machine == busiest)
                & ((ready.start != latest_start) | (shop.op(ready.op).position == 0))
                & (ready.end() != latest_end)
        };
        let preferred = frontier.choose(rng, allowed, |_| 0);
        let index = preferred.unwrap_or_else(|| frontier.choose_nondelay(rng));
        let chosen = frontier.ready()[index];
        self.work_left[chosen.machine.index()] -= chosen.time;
        index
    }
}
