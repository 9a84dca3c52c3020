//! A partial solution.

use super::{JobShop, OpId, Schedule, Scope};
use crate::{Message, PARTIAL};

/// Some operations of a schedule, whose order a constructor treats as extra precedences.
///
/// It can only be cut from a feasible schedule, so it can always be finished.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partial {
    order: Vec<OpId>,
    scope: Scope,
}

impl Partial {
    /// The operations of `base` that `keep` chooses.
    pub fn of(base: &Schedule, scope: Scope, mut keep: impl FnMut(OpId) -> bool) -> Self {
        Self { order: base.order().iter().copied().filter(|&op| keep(op)).collect(), scope }
    }

    /// The operations kept, in their order.
    pub fn order(&self) -> &[OpId] {
        &self.order
    }

    /// Where that order binds.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The extra precedences, as (before, after). An operation is on each side at most once.
    pub fn precedences<'a>(&'a self, shop: &'a JobShop) -> impl Iterator<Item = (OpId, OpId)> + 'a {
        let mut last = vec![None; shop.machine_count()];
        self.order.iter().filter_map(move |&op| {
            let chain = match self.scope {
                Scope::Machine => shop.op(op).machine.index(),
                Scope::List => 0,
            };
            last[chain].replace(op).map(|before| (before, op))
        })
    }
}

impl Message for Partial {
    const HOLDS: &'static str = PARTIAL;
}
