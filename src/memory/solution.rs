//! A solution without its problem's type, so that the memories are compiled once for all problems.

use std::any::Any;

use ateam_agents::{Objective, Solution};

/// A [`Solution`] of any problem. Those of one run all have the same type.
pub(crate) trait AnySolution: Any + Send + Sync {
    fn objective(&self) -> Objective;
    fn violation(&self) -> i64;
    fn distance(&self, other: &dyn AnySolution) -> f64;
    fn equals(&self, other: &dyn AnySolution) -> bool;
}

impl<S: Solution> AnySolution for S {
    fn objective(&self) -> Objective {
        Solution::objective(self)
    }

    fn violation(&self) -> i64 {
        Solution::violation(self)
    }

    fn distance(&self, other: &dyn AnySolution) -> f64 {
        Solution::distance(self, other.typed())
    }

    fn equals(&self, other: &dyn AnySolution) -> bool {
        self == other.typed::<S>()
    }
}

impl dyn AnySolution {
    /// The solution as the type that its run's problem has.
    pub fn typed<S: Solution>(&self) -> &S {
        (self as &dyn Any).downcast_ref().expect("a run has one type of solution")
    }
}
