//! `random-blocks` (section 4.2.5.2): a random number of operations of a random job come next.

use rand::RngExt;

use super::{Chooser, Frontier, ListScheduler};
use crate::jobshop::{JobShop, OpId};
use crate::{Kind, Rng, Role};

pub fn kind() -> Kind<JobShop> {
    let about = "Schedules a random run of a random job's operations at each stage";
    Kind::new("random-blocks", Role::Constructor, about, |_, _| {
        ListScheduler::new(RandomBlocks { next: None, left: 0 })
    })
}

struct RandomBlocks {
    /// The operation that continues the block.
    next: Option<OpId>,
    /// Operations of the block not yet scheduled.
    left: usize,
}

impl Chooser for RandomBlocks {
    fn choose(&mut self, shop: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize {
        let ready = frontier.ready();
        // A partial solution can hold the next operation back, which ends the block early.
        let index =
            ready.iter().position(|ready| Some(ready.op) == self.next).unwrap_or_else(|| {
                let index = rng.random_range(0..ready.len());
                let op = shop.op(ready[index].op);
                self.left = rng.random_range(1..=shop.route(op.job).len() - op.position);
                index
            });
        self.left -= 1;
        self.next = shop.job_next(ready[index].op).filter(|_| self.left > 0);
        index
    }
}
