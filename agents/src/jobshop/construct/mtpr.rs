//! `mtpr` (section 4.2.4.8): feed the machine with the most work left.
//!
//! Step 3 as printed has lost its ≠ signs, so this follows the prose: the machine's operation is
//! taken unless it has the latest start (first operations excepted) or the latest end of all the
//! ready ones. Otherwise a non-delay choice is made.
//!
//! The machine is the busiest of all, as the prose has it, even if none of its operations is ready.
//! That reproduces the means of Table 4.3. The notation takes the busiest with a ready operation,
//! which is 5% off on abz9.

use super::frontier::Ready;
use super::{Chooser, Frontier, ListScheduler};
use crate::jobshop::JobShop;
use crate::{Kind, MachineId, Rng, Role, Time};

pub fn kind() -> Kind<JobShop> {
    let about = "Prefers the machine with the most work left, else makes a non-delay choice";
    Kind::new("mtpr", Role::Constructor, about, |_, _| {
        ListScheduler::new(Mtpr { work_left: Vec::new(), busiest: MachineId::new(0) })
    })
}

struct Mtpr {
    /// Of each machine.
    work_left: Vec<Time>,
    busiest: MachineId,
}

impl Mtpr {
    fn find_busiest(&mut self, shop: &JobShop) {
        let busiest = shop.machines().min_by_key(|machine| -self.work_left[machine.index()]);
        self.busiest = busiest.unwrap_or(self.busiest);
    }
}

impl Chooser for Mtpr {
    fn begin(&mut self, shop: &JobShop, _: &mut Rng) {
        let load = |machine| shop.on_machine(machine).iter().map(|&op| shop.op(op).time).sum();
        self.work_left = shop.machines().map(load).collect();
        self.find_busiest(shop);
    }

    fn choose(&mut self, shop: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize {
        let busiest = self.busiest;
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
        if chosen.machine == busiest {
            self.find_busiest(shop);
        }
        index
    }
}
