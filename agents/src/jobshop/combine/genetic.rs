//! `genetic` (section 3.1.2): crossover and mutation. The memory is the population, and its policy
//! the selection.
//!
//! The thesis names no operators. These keep every job's order, so no child needs repair:
//! job-based order crossover (Ono, Yamamura and Kobayashi, 1996) on the list, and a shift.

use rand::RngExt;

use crate::jobshop::construct::random;
use crate::jobshop::{JobShop, OpId, Schedule};
use crate::{Agent, Context, Kind, Param, Rng, Role, Step};

pub fn kind() -> Kind<JobShop> {
    let about = "Crosses two schedules job by job, and mutates the child";
    Kind::new("genetic", Role::Combiner, about, |_, params| Genetic {
        mutation: params.real("mutation"),
    })
    .param(Param::real("mutation", 0.5, 0.0..=1.0, "the probability that a child is mutated"))
}

struct Genetic {
    mutation: f64,
}

impl Agent<JobShop> for Genetic {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let [mother, father] = cx.pick_two_or(random::schedule)?;
        let mut order = cross(shop, mother.order_by_start(), &father.order_by_start(), cx.rng());
        if cx.rng().random_bool(self.mutation) {
            shift(shop, &mut order, cx.rng());
        }
        cx.spend_passes(10);
        cx.submit(Schedule::new(shop, order));
        Ok(())
    }
}

/// Half of the jobs keep their places; the others fill the rest in the father's order.
fn cross(shop: &JobShop, mut child: Vec<OpId>, father: &[OpId], rng: &mut Rng) -> Vec<OpId> {
    let from_father: Vec<bool> = shop.jobs().map(|_| rng.random()).collect();
    let is_his = |op: OpId| from_father[shop.op(op).job.index()];
    let places = child.iter_mut().filter(|op| is_his(**op));
    for (place, &op) in places.zip(father.iter().filter(|op| is_his(**op))) {
        *place = op;
    }
    child
}

/// Moves a random operation anywhere between its job's neighbours in the list.
fn shift(shop: &JobShop, order: &mut Vec<OpId>, rng: &mut Rng) {
    let from = rng.random_range(0..order.len());
    let op = order.remove(from);
    let same_job = |other: &OpId| shop.op(*other).job == shop.op(op).job;
    let first = order[..from].iter().rposition(same_job).map_or(0, |before| before + 1);
    let last = order[from..].iter().position(same_job).map_or(order.len(), |after| from + after);
    order.insert(rng.random_range(first..=last), op);
}
