//! The simulated processors' steps, in the order in which they end.
//!
//! One task at a time has the real thread. It makes its step at once, says what that cost, and
//! sleeps until the clock has reached the step's end. Meanwhile the others begin and end theirs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::time::Duration;

use super::SeatId;
use crate::record::RunClock;

pub(super) struct Timeline {
    clock: Arc<RunClock>,
    ends: BinaryHeap<Reverse<(Duration, SeatId)>>,
    /// The clock stops here, and no turn begins, until the supervisor has done what is due.
    pub limit: Duration,
    /// Whether a task has the thread.
    pub is_busy: bool,
}

impl Timeline {
    pub fn new(clock: Arc<RunClock>) -> Self {
        clock.set(Duration::ZERO);
        Self { clock, ends: BinaryHeap::new(), limit: Duration::ZERO, is_busy: false }
    }

    pub fn now(&self) -> Duration {
        self.clock.elapsed()
    }

    /// Notes a step that begins now.
    pub fn book(&mut self, seat: SeatId, cost: Duration) {
        self.ends.push(Reverse((self.now() + cost, seat)));
    }

    /// Takes out a step that ends now.
    pub fn pop_ended(&mut self) -> Option<SeatId> {
        self.ends.peek().filter(|first| first.0.0 <= self.now())?;
        self.ends.pop().map(|first| first.0.1)
    }

    /// Moves the clock to the next end of a step, or to the limit. False if no step is under way.
    pub fn advance(&mut self) -> bool {
        self.ends.peek().inspect(|first| self.clock.set(first.0.0.min(self.limit))).is_some()
    }

    pub fn skip_to(&mut self, time: Duration) {
        self.clock.set(time.max(self.now()));
    }
}
