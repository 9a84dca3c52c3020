//! A partial solution.

use super::construct::dispatch;
use super::primitives::Assignment;
use super::{OpId, Schedule, Scope, Shop, timetable};
use crate::kernels::kept::{broken, in_turn};
use crate::{Message, PARTIAL, Row, Violation};

/// Some operations of a schedule, which keep their options. A constructor treats their order as extra
/// precedences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partial {
    kept: Vec<Assignment>,
    scope: Scope,
}

impl Partial {
    /// The operations of `base` that `keep` chooses. [`Scope::Machine`] binds each worker's order too.
    pub fn of(base: &Schedule, scope: Scope, mut keep: impl FnMut(OpId) -> bool) -> Self {
        let kept = base.order().iter().filter(|&&op| keep(op)).map(|&op| base.assignment(op));
        Self { kept: kept.collect(), scope }
    }

    pub(super) fn from_rows(shop: &Shop, rows: &[Row]) -> Result<Self, Violation> {
        let assignment = |row: &Row| {
            if shop.plant.jobs.get(row.job).is_none_or(|job| row.operation >= job.operations.len())
            {
                return Err(broken("unknown", row, "is not in the instance"));
            }
            let op = OpId::new(shop.job_starts[row.job] + row.operation);
            let options = timetable::assignments(shop, op, row);
            let shortest = options.min_by_key(|one| shop.mode(one.mode).duration);
            shortest.ok_or_else(|| broken("machine", row, "cannot have this machine and worker"))
        };
        let kept = rows.iter().map(assignment).collect::<Result<Vec<_>, _>>()?;
        let ops: Vec<_> = kept.iter().map(|&one| shop.op_of(one)).collect();
        let arcs = shop.op_ids().flat_map(|op| shop.op(op).after.iter().map(move |&to| (op, to)));
        let order = in_turn(rows, &ops, shop.ops.len(), arcs.collect())?;
        Ok(Self { kept: order.into_iter().map(|row| kept[row]).collect(), scope: Scope::Machine })
    }

    /// Timed as in a quick schedule that finishes it.
    pub(super) fn rows(&self, shop: &Shop) -> Vec<Row> {
        let finished = self.whole(shop).unwrap_or_else(|| dispatch::plain(shop, Some(self)));
        self.kept.iter().map(|&one| timetable::row(shop, &finished, shop.op_of(one))).collect()
    }

    /// The assignments kept, in their order.
    pub(super) fn kept(&self) -> &[Assignment] {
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
        for &Assignment { mode, worker } in &self.kept {
            let mode = shop.mode(mode);
            let chains = match self.scope {
                Scope::Machine => [Some(mode.machine), worker].map(|one| Some(one?.index())),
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
