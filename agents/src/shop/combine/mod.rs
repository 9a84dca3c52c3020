//! Combiners: two complete solutions to a third.
//!
//! A child is rarely good itself: it is a start for a search. So it can go to a queue, as a partial solution
//! that keeps every operation.

pub(super) mod job_crossover;
pub(super) mod path_relinking;

use rand::RngExt;

use super::construct::dispatch;
use super::{Partial, Schedule, Scope, Shop};
use crate::{Agent, COMPLETE, Context, Kind, PARTIAL, Param, Rng, Role, Step};

/// Makes a child that has about this part of the guide, and the rest of the origin.
type Blend = fn(&Shop, [&Schedule; 2], f64, &mut Rng) -> Schedule;

fn kind(name: &'static str, about: &'static str, blend: Blend) -> Kind<Shop> {
    let reach =
        "the largest part that a child takes from its second parent; the smallest is half of it";
    Kind::new(name, Role::Combiner, about, move |_, params| Combiner {
        blend,
        reach: params.real("reach"),
    })
    .also_writes(PARTIAL)
    .param(Param::real("reach", 0.4, 0.0..=1.0, reach))
}

struct Combiner {
    blend: Blend,
    reach: f64,
}

impl Agent<Shop> for Combiner {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let [origin, guide] = cx.pick_two_or(dispatch::schedule)?;
        let part = self.reach * cx.rng().random_range(0.5..=1.0);
        let child = (self.blend)(cx.problem(), [&origin, &guide], part, cx.rng());
        cx.spend_passes(25);
        if cx.writes(PARTIAL) {
            cx.send(Partial::of(&child, Scope::Machine, |_| true));
        }
        if cx.writes(COMPLETE) {
            cx.submit(child);
        }
        Ok(())
    }
}
