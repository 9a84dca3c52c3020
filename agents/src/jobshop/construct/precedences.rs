//! Tracks which operations have all their predecessors scheduled.

use crate::jobshop::{JobShop, OpId, Partial};

/// The precedences of the jobs and of a partial solution that are not yet met.
pub(super) struct Precedences {
    unmet: Vec<u8>,
    /// The operation that the partial solution puts next.
    follower: Vec<Option<OpId>>,
}

impl Precedences {
    pub fn new(shop: &JobShop, partial: Option<&Partial>) -> Self {
        let mut unmet: Vec<u8> = shop.ops().map(|op| u8::from(shop.op(op).position > 0)).collect();
        let mut follower = vec![None; shop.operation_count()];
        for (before, after) in partial.iter().flat_map(|partial| partial.precedences(shop)) {
            follower[before.index()] = Some(after);
            unmet[after.index()] += 1;
        }
        Self { unmet, follower }
    }

    /// The operations that can be scheduled first.
    pub fn sources<'a>(&'a self, shop: &'a JobShop) -> impl Iterator<Item = OpId> + 'a {
        shop.jobs().map(|job| shop.first_op(job)).filter(|op| self.unmet[op.index()] == 0)
    }

    /// Marks `op` as scheduled, and passes on the operations that this frees.
    #[inline]
    pub fn release(&mut self, shop: &JobShop, op: OpId, mut freed: impl FnMut(OpId)) {
        for next in [shop.job_next(op), self.follower[op.index()]].into_iter().flatten() {
            self.unmet[next.index()] -= 1;
            if self.unmet[next.index()] == 0 {
                freed(next);
            }
        }
    }
}
