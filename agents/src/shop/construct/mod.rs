//! Constructors: a partial solution, or nothing, to a complete one.

pub(super) mod dispatch;
mod draft;
pub(super) mod giffler_thompson;
pub(super) mod insertion;
pub(super) mod random;
mod tuning;

use draft::Draft;

use super::{Partial, Schedule, Scope, Shop};
use crate::agent::STEP_WORK;
use crate::{Agent, Context, PARTIAL, Rng, Solution, Step};

/// What tells one constructor from another.
trait Method: Send {
    /// Prepares a new schedule.
    fn begin(&mut self, _shop: &Shop, _rng: &mut Rng) {}

    /// Does a little more. False once every operation is placed.
    fn advance(&mut self, shop: &Shop, draft: &mut Draft, rng: &mut Rng) -> bool;

    /// Sees what came of it.
    fn learn(&mut self, _cost: f64) {}

    /// A whole schedule at once.
    fn build(&mut self, shop: &Shop, partial: Option<&Partial>, rng: &mut Rng) -> Schedule {
        let mut draft = Draft::new(shop, partial);
        self.begin(shop, rng);
        while self.advance(shop, &mut draft, rng) {}
        draft.finish(shop)
    }
}

/// The agent that runs a method in steps.
struct Builder<M> {
    method: M,
    unfinished: Option<Draft>,
    /// The part of the budget for which it builds before it submits its best.
    span: f64,
    /// The run's progress when that began, and the best since with its cost.
    held: Option<(f64, f64, Schedule)>,
}

impl<M> Builder<M> {
    fn new(method: M) -> Self {
        Self { method, unfinished: None, span: 0.0, held: None }
    }
}

impl<M: Method> Agent<Shop> for Builder<M> {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let shop = cx.problem();
        let mut draft = match self.unfinished.take() {
            Some(draft) => draft,
            None => {
                let partial = cx.take::<Partial>()?;
                self.method.begin(shop, cx.rng());
                Draft::new(shop, partial.as_deref())
            }
        };
        draft.timelines.work = 0;
        while self.method.advance(shop, &mut draft, cx.rng()) {
            if draft.timelines.work > STEP_WORK {
                self.unfinished = Some(draft);
                return Ok(());
            }
        }
        cx.spend(draft.timelines.work + 20 * shop.ops.len());
        let schedule = draft.finish(shop);
        // One that misses a limit by a little is a better start for a search than a poor one that does not.
        let cost =
            if schedule.is_feasible() { schedule.objective() as f64 } else { draft.cost(shop) };
        self.method.learn(cost);
        if self.span > 0.0 {
            cx.report(schedule.objective(), || schedule.clone());
        }
        let (since, cost, best) = match self.held.take() {
            Some(held) if held.1 <= cost => held,
            held => (held.map_or(cx.progress(), |held| held.0), cost, schedule),
        };
        if cx.progress() < since + self.span {
            self.held = Some((since, cost, best));
            return Ok(());
        }
        // No complete memory takes an attempt that misses a limit, but a search can start from it.
        if cx.writes(PARTIAL) {
            cx.send(Partial::of(&best, Scope::Machine, |_| true));
        }
        cx.submit(best);
        Ok(())
    }
}
