//! Priority windows (section 4.2.4.1, after Storer, Wu and Vaccari, 1992): the stages of a
//! construction are cut into windows, and each draws its own dispatching rule.

use rand::RngExt;

use crate::jobshop::{JobShop, OpId};
use crate::{Rng, Time};

#[derive(Clone, Copy)]
pub(super) enum Rule {
    ShortestTime,
    MostWorkLeft,
    LeastWorkLeft,
    MostOperationsLeft,
    LeastOperationsLeft,
    Random,
}

impl Rule {
    const ALL: [Self; 6] = [
        Self::ShortestTime,
        Self::MostWorkLeft,
        Self::LeastWorkLeft,
        Self::MostOperationsLeft,
        Self::LeastOperationsLeft,
        Self::Random,
    ];

    /// The operation with the least key goes first.
    pub fn key(self, shop: &JobShop, op: OpId) -> Time {
        let op = shop.op(op);
        let operations_left = || (shop.route(op.job).len() - op.position) as Time;
        match self {
            Self::ShortestTime => op.time,
            Self::MostWorkLeft => -op.work_left,
            Self::LeastWorkLeft => op.work_left,
            Self::MostOperationsLeft => -operations_left(),
            Self::LeastOperationsLeft => operations_left(),
            Self::Random => 0,
        }
    }
}

pub(super) struct Windows {
    rules: Vec<Rule>,
    /// Stages in a window. The last window also takes the remainder.
    width: usize,
}

impl Windows {
    pub fn new(shop: &JobShop, count: usize) -> Self {
        Self { rules: vec![Rule::Random; count], width: (shop.operation_count() / count).max(1) }
    }

    pub fn redraw(&mut self, rng: &mut Rng) {
        self.rules.fill_with(|| Rule::ALL[rng.random_range(0..Rule::ALL.len())]);
    }

    pub fn rule_at(&self, stage: usize) -> Rule {
        self.rules[(stage / self.width).min(self.rules.len() - 1)]
    }
}
