//! Priority windows (Cavalcante, 1995, section 4.2.4.1, after Storer, Wu and Vaccari, 1992): the
//! stages of a construction are cut into windows, and each draws its own dispatching rule.

use rand::RngExt;

use crate::{Param, Rng, Time};

#[derive(Clone, Copy)]
pub(crate) enum Rule {
    ShortestTime,
    MostWorkLeft,
    LeastWorkLeft,
    MostOperationsLeft,
    LeastOperationsLeft,
    Random,
}

impl Rule {
    pub const ALL: [Self; 6] = [
        Self::ShortestTime,
        Self::MostWorkLeft,
        Self::LeastWorkLeft,
        Self::MostOperationsLeft,
        Self::LeastOperationsLeft,
        Self::Random,
    ];

    /// The operation with the least key goes first.
    #[inline]
    pub fn key(self, time: Time, work_left: Time, operations_left: impl Fn() -> usize) -> Time {
        match self {
            Self::ShortestTime => time,
            Self::MostWorkLeft => -work_left,
            Self::LeastWorkLeft => work_left,
            Self::MostOperationsLeft => -(operations_left() as Time),
            Self::LeastOperationsLeft => operations_left() as Time,
            Self::Random => 0,
        }
    }
}

pub(crate) fn param() -> Param {
    Param::whole("windows", 10, 1..=10_000, "parts of the construction, each with its own rule")
}

pub(crate) struct Windows<R> {
    choices: Vec<R>,
    rules: Vec<R>,
    /// Stages in a window. The last window also takes the remainder.
    width: usize,
}

impl<R: Copy> Windows<R> {
    pub fn new(choices: Vec<R>, stages: usize, count: usize) -> Self {
        Self { rules: vec![choices[0]; count], choices, width: (stages / count).max(1) }
    }

    pub fn redraw(&mut self, rng: &mut Rng) {
        self.rules.fill_with(|| self.choices[rng.random_range(0..self.choices.len())]);
    }

    pub fn rule_at(&self, stage: usize) -> R {
        self.rules[(stage / self.width).min(self.rules.len() - 1)]
    }
}
