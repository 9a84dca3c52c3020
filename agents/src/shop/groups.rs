//! A list for each operation, all in one block of memory.

use super::OpId;

#[derive(Clone, Debug)]
pub(super) struct Groups<T> {
    /// Where each operation's items begin, and then their number.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Groups<T> {
    pub fn new(operations: usize, items: impl Iterator<Item = (OpId, T)>) -> Self {
        let mut items: Vec<_> = items.collect();
        items.sort_by_key(|item| item.0);
        let mut starts = vec![0; operations + 1];
        items.iter().for_each(|(op, _)| starts[op.index() + 1] += 1);
        (0..operations).for_each(|op| starts[op + 1] += starts[op]);
        Self { starts, items: items.into_iter().map(|item| item.1).collect() }
    }

    #[inline(always)]
    pub fn of(&self, op: OpId) -> &[T] {
        &self.items[self.starts[op.index()] as usize..self.starts[op.index() + 1] as usize]
    }
}
