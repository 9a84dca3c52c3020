//! The N7 neighbourhood (Zhang, Li, Guan and Rao, 2007): within each block of a critical path, move
//! an operation to either end, or an end operation inside.
//!
//! A move's makespan is estimated from the old heads and tails (Balas and Vazacopoulos, 1998).
//! The operations that it jumps over are summed up in a [`Run`], which grows by one operation from
//! move to move, so that a block of k operations costs O(k) and not O(k²).

use super::graph::{Graph, Move};
use crate::Time;
use crate::jobshop::OpId;

/// The longest paths through consecutive operations of a machine, by how they enter and leave:
/// along the machine, or along a job (then the job's head or tail is included).
#[derive(Clone, Copy)]
struct Run {
    machine_to_machine: Time,
    job_to_machine: Time,
    machine_to_job: Time,
    job_to_job: Time,
}

impl Run {
    #[inline]
    fn of(graph: &Graph, op: OpId) -> Self {
        let time = graph.times[op.index()];
        let head = graph.ends[graph.prev[op.index()].job.index()];
        let tail = graph.tails[graph.next[op.index()].job.index()];
        Self {
            machine_to_machine: time,
            job_to_machine: head + time,
            machine_to_job: time + tail,
            job_to_job: head + time + tail,
        }
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        Self {
            machine_to_machine: self.machine_to_machine + next.machine_to_machine,
            job_to_machine: next.job_to_machine.max(self.job_to_machine + next.machine_to_machine),
            machine_to_job: self.machine_to_job.max(self.machine_to_machine + next.machine_to_job),
            job_to_job: self
                .job_to_job
                .max(next.job_to_job)
                .max(self.job_to_machine + next.machine_to_job),
        }
    }

    /// The longest path through the run, put where `first` to `last` are now.
    #[inline]
    fn in_place_of(self, graph: &Graph, first: OpId, last: OpId) -> Time {
        let head = graph.ends[graph.prev[first.index()].machine.index()];
        let tail = graph.tails[graph.next[last.index()].machine.index()];
        let end = self.job_to_machine.max(head + self.machine_to_machine);
        self.job_to_job.max(head + self.machine_to_job).max(end + tail)
    }
}

/// The longest path through two neighbours once they are swapped. The makespan after the swap is
/// at least this, and is this if it rises.
pub fn swap_estimate(graph: &Graph, first: OpId, second: OpId) -> Time {
    Run::of(graph, second).then(Run::of(graph, first)).in_place_of(graph, first, second)
}

/// Calls `visit` with each move that surely closes no cycle, its estimate, and the operations from
/// its `first` to its `last`.
#[inline]
pub fn for_each_move(graph: &Graph, path: &[OpId], mut visit: impl FnMut(Move, Time, &[OpId])) {
    for block in
        path.chunk_by(|a, b| graph.next[a.index()].machine == *b).filter(|block| block.len() > 1)
    {
        // A new start for a block can shorten the path only if that comes along a job; likewise a new end.
        let (before, after) =
            (graph.prev[block[0].index()], graph.next[block[block.len() - 1].index()]);
        let at_front = block[0] != path[0]
            || graph.ends[before.job.index()] > graph.ends[before.machine.index()];
        let at_back = block.last() != path.last()
            || graph.tails[after.job.index()] > graph.tails[after.machine.index()];
        if block.len() == 2 && (at_front || at_back) {
            offer(
                graph,
                block,
                true,
                Run::of(graph, block[1]).then(Run::of(graph, block[0])),
                &mut visit,
            );
        } else if block.len() > 2 {
            if at_front {
                front_moves(graph, block, at_back, &mut visit);
            }
            if at_back {
                back_moves(graph, block, &mut visit);
            }
        }
    }
}

/// Moves that give a block a new first operation. Those that span the whole block are left to
/// `back_moves`, if it runs.
#[inline]
fn front_moves(
    graph: &Graph,
    block: &[OpId],
    back_too: bool,
    visit: &mut impl FnMut(Move, Time, &[OpId]),
) {
    let first = Run::of(graph, block[0]);
    let mut inner = Run::of(graph, block[1]);
    offer(graph, &block[..2], true, inner.then(first), visit);
    for index in 2..block.len() - usize::from(back_too) {
        let last = Run::of(graph, block[index]);
        offer(graph, &block[..=index], false, last.then(first).then(inner), visit);
        inner = inner.then(last);
        offer(graph, &block[..=index], true, inner.then(first), visit);
    }
}

/// Moves that give a block a new last operation.
#[inline]
fn back_moves(graph: &Graph, block: &[OpId], visit: &mut impl FnMut(Move, Time, &[OpId])) {
    let end = block.len() - 1;
    let last = Run::of(graph, block[end]);
    let mut inner = Run::of(graph, block[end - 1]);
    offer(graph, &block[end - 1..], true, last.then(inner), visit);
    for index in (0..end - 1).rev() {
        let first = Run::of(graph, block[index]);
        offer(graph, &block[index..], true, inner.then(last).then(first), visit);
        inner = first.then(inner);
        offer(graph, &block[index..], false, last.then(inner), visit);
    }
}

#[inline(always)]
fn offer(
    graph: &Graph,
    ops: &[OpId],
    forward: bool,
    after: Run,
    visit: &mut impl FnMut(Move, Time, &[OpId]),
) {
    let mv = Move { first: ops[0], last: ops[ops.len() - 1], forward };
    if is_safe(graph, mv) {
        visit(mv, after.in_place_of(graph, mv.first, mv.last), ops);
    }
}

/// A cycle needs a path from the moved operation's job neighbour to the move's other end, which
/// would make the neighbour's tail (or head) at least as long. The test is strict, because times can
/// be zero and a job that revisits the machine can have that very end as its neighbour.
#[inline(always)]
fn is_safe(graph: &Graph, Move { first, last, forward }: Move) -> bool {
    let (neighbour, other, paths) = if forward {
        (graph.next[first.index()].job, last, &graph.tails)
    } else {
        (graph.prev[last.index()].job, first, &graph.ends)
    };
    paths[neighbour.index()] < paths[other.index()] || neighbour >= graph.none
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;
    use crate::jobshop::construct::random;
    use crate::jobshop::{JobShop, Schedule};

    /// Balas and Vazacopoulos's estimate, as they state it: new heads, new tails, and their greatest sum.
    fn plain_estimate(graph: &Graph, mv: Move, ops: &[OpId]) -> Time {
        let mut ops = ops.to_vec();
        if mv.forward {
            ops.rotate_left(1)
        } else {
            ops.rotate_right(1)
        }
        let mut end = graph.ends[graph.prev[mv.first.index()].machine.index()];
        let mut heads = Vec::new();
        for op in &ops {
            heads.push(end.max(graph.ends[graph.prev[op.index()].job.index()]));
            end = heads[heads.len() - 1] + graph.times[op.index()];
        }
        let mut tail = graph.tails[graph.next[mv.last.index()].machine.index()];
        let through = |(op, head): (&OpId, Time)| {
            tail =
                tail.max(graph.tails[graph.next[op.index()].job.index()]) + graph.times[op.index()];
            head + tail
        };
        ops.iter().zip(heads).rev().map(through).max().unwrap()
    }

    #[test]
    fn moves_are_distinct_and_estimated_right_and_leave_the_graph_as_if_rebuilt() {
        let mut rng = Rng::seed_from_u64(1);
        let mut made = 0;
        for _ in 0..100 {
            let mut route =
                |_| (0..6).map(|_| (rng.random_range(0..4), rng.random_range(0..9))).collect();
            let shop = JobShop::new(4, &(0..8).map(&mut route).collect::<Vec<_>>()).unwrap();
            let (mut graph, mut rebuilt, mut path) =
                (Graph::new(&shop), Graph::new(&shop), Vec::new());
            graph.load(&shop, &random::schedule(&shop, &mut rng));
            for _ in 0..50 {
                graph.critical_path(&mut path, &mut rng);
                assert_eq!(path.iter().map(|&op| shop.op(op).time).sum::<Time>(), graph.makespan());
                let mut moves = Vec::new();
                for_each_move(&graph, &path, |mv, estimate, ops| {
                    assert_eq!(estimate, plain_estimate(&graph, mv, ops));
                    assert!(!moves.contains(&mv));
                    moves.push(mv);
                });
                let Some(&mv) = moves.choose(&mut rng) else { break };
                graph.apply(mv);
                made += 1;
                rebuilt.load(&shop, &Schedule::from_order(&shop, graph.order().collect()).unwrap());
                assert_eq!((&graph.ends, &graph.tails), (&rebuilt.ends, &rebuilt.tails));
            }
        }
        assert!(made > 3000, "{made}");
    }
}
