//! Deconstructors that free a part of one schedule, for a constructor or a search to put back.

use rand::RngExt;
use rand::seq::index;

use super::{Partial, Schedule, Scope, Shop};
use crate::{Agent, Context, Kind, Param, Rng, Role, Step};

/// Keeps all but about this part of a schedule.
type Cut = fn(&Shop, &Schedule, f64, &mut Rng) -> Partial;

pub fn free_jobs() -> Kind<Shop> {
    kind("free-jobs", "Frees some whole jobs, at random", |shop, base, part, rng| {
        let mut is_freed = vec![false; shop.plant.jobs.len()];
        let count = (part * is_freed.len() as f64).ceil() as usize;
        index::sample(rng, is_freed.len(), count).iter().for_each(|job| is_freed[job] = true);
        Partial::of(base, Scope::Machine, |op| !is_freed[shop.op(op).job.index()])
    })
}

pub fn free_window() -> Kind<Shop> {
    let about = "Frees the operations that start in a random stretch of time";
    kind("free-window", about, |shop, base, part, rng| {
        let count = (part * shop.ops.len() as f64).ceil() as usize;
        let first = rng.random_range(0..=shop.ops.len() - count);
        let mut is_freed = vec![false; shop.ops.len()];
        base.order()[first..first + count].iter().for_each(|op| is_freed[op.index()] = true);
        Partial::of(base, Scope::Machine, |op| !is_freed[op.index()])
    })
}

fn kind(name: &'static str, about: &'static str, cut: Cut) -> Kind<Shop> {
    let part = "the largest part to free; the smallest is half of it";
    Kind::new(name, Role::Deconstructor, about, move |_, params| Deconstructor {
        cut,
        part: params.real("part"),
    })
    .param(Param::real("part", 0.2, 0.0..=1.0, part))
}

struct Deconstructor {
    cut: Cut,
    part: f64,
}

impl Agent<Shop> for Deconstructor {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let base = cx.pick()?;
        let part = self.part * cx.rng().random_range(0.5..=1.0);
        let partial = (self.cut)(cx.problem(), &base, part, cx.rng());
        cx.spend_passes(4);
        cx.send(partial);
        Ok(())
    }
}
