//! `interleaved` (section 4.2.5.3): the jobs take turns, from a random job, upwards or downwards.

use rand::RngExt;

use super::{Chooser, Frontier, ListScheduler};
use crate::jobshop::JobShop;
use crate::{Kind, Rng, Role, Time};

pub fn kind() -> Kind<JobShop> {
    let about = "Lets the jobs take turns, from a random job in a random direction";
    Kind::new("interleaved", Role::Constructor, about, |_, _| {
        ListScheduler::new(Interleaved { first: 0, upwards: true })
    })
}

struct Interleaved {
    first: usize,
    upwards: bool,
}

impl Chooser for Interleaved {
    fn begin(&mut self, shop: &JobShop, rng: &mut Rng) {
        self.first = rng.random_range(0..shop.job_count());
        self.upwards = rng.random();
    }

    fn choose(&mut self, shop: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize {
        let jobs = shop.job_count();
        let turn = |op| {
            let op = shop.op(op);
            let (from, to) = if self.upwards {
                (self.first, op.job.index())
            } else {
                (op.job.index(), self.first)
            };
            (op.position * jobs + (to + jobs - from) % jobs) as Time
        };
        frontier.choose(rng, |_| true, turn).expect("every operation has a turn")
    }
}
