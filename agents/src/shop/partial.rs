//! A partial solution.

use super::construct::dispatch;
use super::model::ModeId;
use super::{OpId, Schedule, Scope, Shop, timetable};
use crate::kernels::kept::{broken, in_turn};
use crate::{Message, PARTIAL, Row, Violation};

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

    pub(super) fn from_rows(shop: &Shop, rows: &[Row]) -> Result<Self, Violation> {
        let mode = |row: &Row| {
            if shop.plant.jobs.get(row.job).is_none_or(|job| row.operation >= job.operations.len())
            {
                return Err(broken("unknown", row, "is not in the instance"));
            }
            let op = OpId::new(shop.job_starts[row.job] + row.operation);
            let options = timetable::options(shop, op, row);
            let shortest = options.min_by_key(|&mode| shop.mode(mode).time);
            shortest.ok_or_else(|| broken("machine", row, "cannot have this machine and worker"))
        };
        let modes = rows.iter().map(mode).collect::<Result<Vec<_>, _>>()?;
        let ops: Vec<_> = modes.iter().map(|&mode| shop.mode(mode).op).collect();
        let arcs = shop.op_ids().flat_map(|op| shop.op(op).after.iter().map(move |&to| (op, to)));
        let order = in_turn(rows, &ops, shop.ops.len(), arcs.collect())?;
        Ok(Self { kept: order.into_iter().map(|row| modes[row]).collect(), scope: Scope::Machine })
    }

    /// Timed as in a quick schedule that finishes it.
    pub(super) fn rows(&self, shop: &Shop) -> Vec<Row> {
        let finished = self.whole(shop).unwrap_or_else(|| dispatch::plain(shop, Some(self)));
        self.kept.iter().map(|&mode| timetable::row(shop, &finished, shop.mode(mode).op)).collect()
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
