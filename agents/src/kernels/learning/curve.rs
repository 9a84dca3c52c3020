//! A precedence whose length depends on when it begins, as it does across closed time.

use super::trail::{Outcome, Trail};
use super::{Literal, Term, Value};

/// If `guard` holds, `to` ≥ `reach`(`from`). `reach` never falls.
pub(super) struct Curve {
    pub guard: Literal,
    pub from: Term,
    pub to: Term,
    pub reach: Box<dyn Fn(Value) -> Value + Send + Sync>,
}

impl Curve {
    pub fn propagate(&self, trail: &mut Trail) -> Outcome {
        let Self { guard, from, to, .. } = *self;
        if trail.fails(guard) {
            return Ok(());
        }
        let (earliest, deadline) = (trail.least(from), trail.most(to));
        let reached = (self.reach)(earliest);
        if reached > deadline {
            return trail.infer(!guard, [from.at_least(earliest), to.at_most(reached - 1)]);
        }
        if !trail.holds(guard) {
            return Ok(());
        }
        trail.infer(to.at_least(reached), [guard, from.at_least(earliest)])?;
        let (mut fits, mut misses) = (earliest, trail.most(from));
        if (self.reach)(misses) <= deadline {
            return Ok(());
        }
        while fits + 1 < misses {
            let middle = fits.midpoint(misses);
            *if (self.reach)(middle) <= deadline { &mut fits } else { &mut misses } = middle;
        }
        trail.infer(from.at_most(fits), [guard, to.at_most((self.reach)(misses) - 1)])
    }
}
