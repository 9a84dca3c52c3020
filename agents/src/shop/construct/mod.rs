//! Constructors: a partial solution, or nothing, to a complete one.

pub(super) mod dispatch;
mod draft;
pub(super) mod giffler_thompson;
pub(super) mod random;
mod tuning;

use draft::Draft;

use super::{Partial, Schedule, Shop};
use crate::agent::STEP_WORK;
use crate::{Agent, Context, Rng, Solution, Step};

/// What tells one constructor from another.
trait Method: Send {
    /// Prepares a new schedule.
    fn begin(&mut self, _shop: &Shop, _rng: &mut Rng) {}

    /// Does a little more. False once every operation is placed.
    fn advance(&mut self, shop: &Shop, draft: &mut Draft, rng: &mut Rng) -> bool;

    /// Sees what came of it.
    fn learn(&mut self, _schedule: &Schedule) {}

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
    /// The run's progress when that began, and the best since.
    held: Option<(f64, Schedule)>,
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
        draft.work = 0;
        while self.method.advance(shop, &mut draft, cx.rng()) {
            if draft.work > STEP_WORK {
                self.unfinished = Some(draft);
                return Ok(());
            }
        }
        cx.spend(draft.work + 20 * shop.ops.len());
        let schedule = draft.finish(shop);
        self.method.learn(&schedule);
        let (since, best) = match self.held.take() {
            Some((since, best)) if best.objective() <= schedule.objective() => (since, best),
            held => (held.map_or(cx.progress(), |held| held.0), schedule),
        };
        if cx.progress() < since + self.span {
            cx.report(best.objective(), || best.clone());
            self.held = Some((since, best));
        } else {
            cx.submit(best);
        }
        Ok(())
    }
}
