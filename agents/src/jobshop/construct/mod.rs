//! Constructors: a partial solution, or nothing, to a complete one.

pub(super) mod beam;
pub(super) mod dispatch;
mod frontier;
pub(super) mod giffler_thompson;
pub(super) mod interleaved;
pub(super) mod mtpr;
pub(super) mod perturb;
mod precedences;
pub(super) mod random;
pub(super) mod random_blocks;
pub(super) mod shifting_bottleneck;
pub(super) mod slopes;

use frontier::Frontier;

use super::{JobShop, OpId, Partial};
use crate::agent::STEP_WORK;
use crate::{Agent, Context, Rng, Step, Time};

/// What tells one list-scheduling constructor from another.
trait Chooser: Send {
    /// Prepares a new schedule.
    fn begin(&mut self, _shop: &JobShop, _rng: &mut Rng) {}

    /// The index in `frontier.ready()` of the operation to schedule next.
    fn choose(&mut self, shop: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize;

    /// How long the chooser believes that an operation takes.
    fn time(&self, shop: &JobShop, op: OpId) -> Time {
        shop.op(op).time
    }
}

/// The agent that schedules one chosen operation after another.
struct ListScheduler<C> {
    chooser: C,
    unfinished: Option<Frontier>,
}

impl<C> ListScheduler<C> {
    fn new(chooser: C) -> Self {
        Self { chooser, unfinished: None }
    }
}

impl<C: Chooser> Agent<JobShop> for ListScheduler<C> {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let mut frontier = match self.unfinished.take() {
            Some(frontier) => frontier,
            None => {
                let partial = cx.take::<Partial>()?;
                self.chooser.begin(shop, cx.rng());
                Frontier::new(shop, partial.as_deref())
            }
        };
        let mut work = 0;
        while !frontier.ready().is_empty() {
            if work > STEP_WORK {
                self.unfinished = Some(frontier);
                return Ok(());
            }
            work += frontier.ready().len() + 4;
            let index = self.chooser.choose(shop, &frontier, cx.rng());
            let time = self.chooser.time(shop, frontier.ready()[index].op);
            frontier.place(shop, index, time);
        }
        cx.spend(work + 2 * shop.operation_count());
        cx.submit(frontier.finish(shop));
        Ok(())
    }
}
