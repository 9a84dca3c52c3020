//! `perturb`, PRT (section 4.2.4.7): the order of a non-delay schedule for perturbed times.

use rand::RngExt;

use super::{Chooser, Frontier, ListScheduler};
use crate::jobshop::{JobShop, OpId};
use crate::{Kind, Param, Rng, Role, Time};

pub fn kind() -> Kind<JobShop> {
    let about = "PRT: keeps the order of a non-delay schedule built for perturbed times";
    Kind::new("perturb", Role::Constructor, about, |shop: &JobShop, params| {
        let reach = (params.real("amplitude") * shop.mean_time()).round() as Time;
        ListScheduler::new(Perturb { reach, times: Vec::new() })
    })
    .param(Param::real(
        "amplitude",
        1.0,
        0.0..=10.0,
        "the largest change of a time, in mean operation times",
    ))
}

struct Perturb {
    reach: Time,
    times: Vec<Time>,
}

impl Chooser for Perturb {
    fn begin(&mut self, shop: &JobShop, rng: &mut Rng) {
        let perturbed = |op| (shop.op(op).time + rng.random_range(-self.reach..=self.reach)).max(1);
        self.times = shop.ops().map(perturbed).collect();
    }

    fn choose(&mut self, _: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize {
        frontier.choose_nondelay(rng)
    }

    fn time(&self, _: &JobShop, op: OpId) -> Time {
        self.times[op.index()]
    }
}
