//! A partial solution.

use super::construct::dispatch::most_work_remaining;
use super::{JobShop, OpId, Schedule, Scope};
use crate::kernels::kept::{broken, in_turn};
use crate::{JobId, Message, PARTIAL, Row, Violation};

/// Some operations of a schedule, whose order a constructor treats as extra precedences.
///
/// Its order never contradicts that of the jobs, so it can always be finished.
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

    pub(super) fn from_rows(shop: &JobShop, rows: &[Row]) -> Result<Self, Violation> {
        let op = |row: &Row| {
            let job = (row.job < shop.job_count()).then(|| JobId::new(row.job));
            match job.and_then(|job| shop.route(job).get(row.operation)) {
                None => Err(broken("unknown", row, "is not in the instance")),
                Some(op) if op.machine.index() != row.machine => {
                    Err(broken("machine", row, &format!("needs machine {}", op.machine.index())))
                }
                Some(op) => Ok(OpId::new(shop.first_op(op.job).index() + op.position)),
            }
        };
        let ops = rows.iter().map(op).collect::<Result<Vec<_>, _>>()?;
        let arcs = shop.ops().filter_map(|op| Some((op, shop.job_next(op)?))).collect();
        let order = in_turn(rows, &ops, shop.operation_count(), arcs)?;
        Ok(Self { order: order.into_iter().map(|row| ops[row]).collect(), scope: Scope::Machine })
    }

    /// Timed as in a quick schedule that finishes it.
    pub(super) fn rows(&self, shop: &JobShop) -> Vec<Row> {
        let finished = most_work_remaining(shop, Some(self));
        self.order.iter().map(|&op| finished.row(shop, op)).collect()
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
