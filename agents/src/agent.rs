//! The one-method interface of a heuristic.

use crate::{Context, Problem};

/// The elementary operations (one visit to an operation, say) that count as a second.
pub const WORK_PER_SECOND: usize = 300_000_000;

/// Those of a step of half a millisecond.
pub(crate) const STEP_WORK: usize = WORK_PER_SECOND / 2000;

/// A heuristic that works in short steps.
pub trait Agent<P: Problem>: Send {
    /// Does at most about a millisecond of work, and keeps in `self` what it needs to go on.
    ///
    /// Measure the step in work, never by a clock, and draw only from [`Context::rng`]:
    /// deterministic runs repeat only if every agent does.
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step;
}

/// `Ok` if the agent worked and wants another turn.
pub type Step = Result<(), Idle>;

/// Why an agent wants no turn for now. The reading methods of [`Context`] return it, for `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Idle {
    /// The agent sleeps until something arrives in a memory that it reads.
    #[error("the agent has no input")]
    NoInput,
    /// The agent has nothing more to give, and leaves the team.
    #[error("the agent has finished")]
    Finished,
}
