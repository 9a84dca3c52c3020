//! The machines' sequences, and the best gap in one for an operation of another (the k-insertion of
//! Mastrolilli and Gambardella, 2000).
//!
//! The longest path through an operation in a gap is its time, plus the later of two heads, plus the longer
//! of two tails. Some gap where that is least closes no cycle. So the least is taken over all the gaps,
//! with no test and no branch, and the gap itself is looked for only when the move is made.

use crate::Time;
use crate::kernels::disjunctive::graph::Graph;
use crate::shop::OpId;

/// The gaps that are compared side by side.
const WIDTH: usize = 8;

/// Past this many gaps, bisection first finds the stretch that matters.
const LONG: usize = 128;

/// More than any narrowed time, with room to add two.
const FAR: i32 = 1 << 29;

#[derive(Clone, Default)]
pub(super) struct Lane {
    pub ops: Vec<OpId>,
    /// For each gap, the end before it and the tail after it, narrowed. They are padded with `FAR`.
    ends: Vec<[i32; WIDTH]>,
    tails: Vec<[i32; WIDTH]>,
    /// The iteration that they are of.
    measured: u64,
}

/// By how many bits times are shifted to fit a lane.
pub(super) fn narrowing(makespan: Time) -> u32 {
    (makespan / Time::from(FAR) * 2 + 1).ilog2()
}

impl Lane {
    /// The least that a path through an operation with this head and tail can have, without its own time.
    #[inline(always)]
    pub fn least_path(
        &mut self,
        graph: &Graph,
        iteration: u64,
        shift: u32,
        [head, tail]: [Time; 2],
    ) -> Time {
        if std::mem::replace(&mut self.measured, iteration) != iteration {
            self.measure(graph, shift);
        }
        let [head, tail] = [head, tail].map(|time| (time >> shift) as i32);
        let mut span = 0..self.ends.len();
        if self.ops.len() > LONG {
            let arrives = self.ends.partition_point(|ends| ends[0] <= head).saturating_sub(1);
            let leaves = self.tails.partition_point(|tails| tails[0] > tail).saturating_sub(1);
            span = arrives.min(leaves)..(arrives.max(leaves) + 2).min(span.end);
        }
        let mut least = [i32::MAX; WIDTH];
        for (ends, tails) in self.ends[span.clone()].iter().zip(&self.tails[span]) {
            for gap in 0..WIDTH {
                least[gap] = least[gap].min(ends[gap].max(head) + tails[gap].max(tail));
            }
        }
        Time::from(least.into_iter().fold(i32::MAX, i32::min)) << shift
    }

    #[inline(always)]
    fn measure(&mut self, graph: &Graph, shift: u32) {
        let (count, blocks) = (self.ops.len(), self.ops.len() / WIDTH + 1);
        self.ends.resize(blocks, [FAR; WIDTH]);
        self.tails.resize(blocks, [0; WIDTH]);
        (self.ends[blocks - 1], self.tails[blocks - 1]) = ([FAR; WIDTH], [0; WIDTH]);
        let (ends, tails) = (self.ends.as_flattened_mut(), self.tails.as_flattened_mut());
        ends[0] = 0;
        for ((op, end), tail) in self.ops.iter().zip(&mut ends[1..=count]).zip(tails) {
            *end = (graph.ends[op.index()] >> shift) as i32;
            *tail = (graph.tails[op.index()] >> shift) as i32;
        }
    }

    /// The best gap for `op` that surely closes no cycle. `dice` breaks ties.
    pub fn best_gap(&self, graph: &Graph, op: OpId, mut dice: u64) -> usize {
        let (previous, next) = (graph.prev[op.index()].job, graph.next[op.index()].job);
        let (head, tail) = (graph.ends[previous.index()], graph.tails[next.index()]);
        // What follows from `next` is later in the order, has no longer a tail, and ends no sooner.
        let may_precede = |other: OpId| {
            next == graph.none
                || graph.place(other) < graph.place(next)
                || graph.tails[other.index()] > tail
                || graph.ends[other.index()] < graph.ends[next.index()]
        };
        let may_follow = |other: OpId| {
            previous == graph.none
                || graph.place(other) > graph.place(previous)
                || graph.ends[other.index()] > head
                || graph.tails[other.index()] < graph.tails[previous.index()]
        };
        // The gap at its own place in the order passes both tests, so the range is never empty.
        let first = self.ops.partition_point(|&other| !may_follow(other));
        let last = self.ops.partition_point(|&other| may_precede(other));
        let length = |&gap: &usize| {
            let [before, after] = self.around(gap, graph);
            dice = dice.rotate_right(5);
            (graph.ends[before.index()].max(head) + graph.tails[after.index()].max(tail), dice & 31)
        };
        (first..=last).min_by_key(length).unwrap_or(first)
    }

    /// The operations on both sides of a gap.
    #[inline]
    pub fn around(&self, gap: usize, graph: &Graph) -> [OpId; 2] {
        [gap.wrapping_sub(1), gap].map(|index| self.ops.get(index).copied().unwrap_or(graph.none))
    }

    pub fn position(&self, op: OpId) -> usize {
        self.ops.iter().position(|&other| other == op).expect("an operation is in its lane")
    }
}
