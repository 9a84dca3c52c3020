//! A partial solution.

use super::model::ModeId;
use super::{OpId, Schedule, Scope, Shop};
use crate::{Message, PARTIAL};

/// Some operations of a schedule, which keep their options. A constructor treats their order as extra
/// precedences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partial {
    kept: Vec<ModeId>,
    scope: Scope,
}

impl Partial {
    /// The operations of `base` that `keep` chooses. [`Scope::Machine`] binds each worker's order too.
    pub fn of(base: &Schedule, scope: Scope, mut keep: impl FnMut(OpId) -> bool) -> Self {
        let kept = base.order().iter().filter(|&&op| keep(op)).map(|&op| base.slot(op).mode);
        Self { kept: kept.collect(), scope }
    }

    /// The options kept, in their order.
    pub(super) fn kept(&self) -> &[ModeId] {
        &self.kept
    }

    /// The schedule, if it keeps every operation.
    pub(super) fn whole(&self, shop: &Shop) -> Option<Schedule> {
        (self.kept.len() == shop.ops.len()).then(|| Schedule::new(shop, self.kept.iter().copied()))
    }

    /// For each operation, those that the partial solution puts next.
    pub(super) fn followers(&self, shop: &Shop) -> Vec<[Option<OpId>; 2]> {
        let mut followers = vec![[None; 2]; shop.ops.len()];
        let mut last = vec![None::<OpId>; shop.resources.len()];
        for mode in self.kept.iter().map(|&mode| shop.mode(mode)) {
            let chains = match self.scope {
                Scope::Machine => [Some(mode.machine), mode.worker].map(|one| Some(one?.index())),
                Scope::List => [Some(0), None],
            };
            for (side, chain) in chains.into_iter().enumerate() {
                if let Some(before) = chain.and_then(|chain| last[chain].replace(mode.op)) {
                    followers[before.index()][side] = Some(mode.op);
                }
            }
        }
        followers
    }
}

impl Message for Partial {
    const HOLDS: &'static str = PARTIAL;
}
