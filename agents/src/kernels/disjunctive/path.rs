//! A critical path, and its blocks: the stretches that it runs along one machine.

use std::hint::select_unpredictable;

use rand::RngExt;

use super::dice::Dice;
use super::graph::{Graph, Links};
use crate::ids::OpId;
use crate::{Rng, Time};

pub struct CriticalPath {
    /// The path is found backwards, so it fills this from the end down to `start`.
    ops: Vec<OpId>,
    start: usize,
    /// For each, whether the one before it is in its block.
    joins: Vec<bool>,
    /// Where in `ops` the blocks start and end. The first `block_count` are in use.
    blocks: Vec<[u32; 2]>,
    block_count: usize,
}

/// Two or more operations that follow each other on the path and on their machine.
pub struct Block<'a> {
    pub ops: &'a [OpId],
    pub starts_path: bool,
    /// How many operations follow it on the path.
    pub followers: u32,
}

impl CriticalPath {
    /// An empty path, with room for any of this graph.
    pub fn new(graph: &Graph) -> Self {
        let count = graph.none.index();
        let blocks = vec![[0, 0]; count / 2 + 1];
        Self {
            ops: vec![OpId::new(0); count],
            start: count,
            joins: vec![false; count],
            blocks,
            block_count: 0,
        }
    }

    /// Finds one of the graph's critical paths, at random.
    pub fn find(&mut self, graph: &Graph, dice: Dice) {
        let (mut op, mut coins) = (graph.critical_exit(dice), dice.coins);
        let (mut start, mut block_end, mut count) = (self.ops.len(), self.ops.len(), 0);
        while op < graph.none {
            start -= 1;
            self.ops[start] = op;
            let Links { job, machine } = graph.prev[op.index()];
            // The coin decides only between equal ends.
            let by_machine =
                graph.ends[machine.index()] + (coins & 1) as Time > graph.ends[job.index()];
            coins = coins.rotate_right(1);
            let goes_on = by_machine & (machine.max(op) < graph.relays);
            self.joins[start] = goes_on;
            op = select_unpredictable(by_machine, machine, job);

            // Always writing the block, and counting it when it is whole, is quicker than a branch.
            self.blocks[count] = [start as u32, block_end as u32];
            count += usize::from(!goes_on & (block_end - start > 1));
            block_end = select_unpredictable(goes_on, block_end, start);
        }
        (self.start, self.block_count) = (start, count);
    }

    pub fn ops(&self) -> &[OpId] {
        &self.ops[self.start..]
    }

    pub fn joins(&self) -> &[bool] {
        &self.joins[self.start..]
    }

    #[inline]
    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.blocks[..self.block_count].iter().map(|&[start, end]| Block {
            ops: &self.ops[start as usize..end as usize],
            starts_path: start as usize == self.start,
            followers: self.ops.len() as u32 - end,
        })
    }

    /// Two neighbours in a block, at random.
    pub fn any_pair(&self, rng: &mut Rng) -> Option<[OpId; 2]> {
        let pairs = || self.blocks().flat_map(|block| block.ops.array_windows().copied());
        let count: usize = self.blocks().map(|block| block.ops.len() - 1).sum();
        pairs().nth(rng.random_range(0..count.max(1)))
    }
}
