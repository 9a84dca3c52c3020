//! Which pairs of operations may not return to their former order, and until when.

use crate::jobshop::{JobShop, OpId};

/// Larger shops share entries. A shared entry only forbids a move that need not be.
const MAX_ENTRIES: usize = 1 << 16;

pub struct TabuList {
    /// Each operation's row and column in its machine's square of `expiry`.
    cells: Vec<(u32, u32)>,
    expiry: Vec<u32>,
}

impl TabuList {
    pub fn new(shop: &JobShop) -> Self {
        let mut cells = vec![(0, 0); shop.operation_count()];
        let mut entries = 0;
        for ops in shop.machines().map(|machine| shop.on_machine(machine)) {
            for (column, op) in ops.iter().enumerate() {
                cells[op.index()] = ((entries % MAX_ENTRIES) as u32, column as u32);
                entries += ops.len();
            }
        }
        Self { cells, expiry: vec![0; entries.min(MAX_ENTRIES).next_power_of_two()] }
    }

    pub fn clear(&mut self) {
        self.expiry.fill(0);
    }

    /// Forbids `before` to precede `after` until the iteration `until`.
    #[inline]
    pub fn forbid(&mut self, before: OpId, after: OpId, until: u32) {
        let entry = self.entry(before, after);
        self.expiry[entry] = until;
    }

    #[inline]
    pub fn forbids(&self, before: OpId, after: OpId, now: u32) -> bool {
        self.expiry[self.entry(before, after)] > now
    }

    #[inline]
    fn entry(&self, before: OpId, after: OpId) -> usize {
        (self.cells[before.index()].0 + self.cells[after.index()].1) as usize
            & (self.expiry.len() - 1)
    }
}
