//! The N7 neighbourhood (Zhang, Li, Guan and Rao, 2007): within each block of a critical path, move
//! an operation to either end, or an end operation inside.
//!
//! A move's makespan is estimated from the old heads and tails (Balas and Vazacopoulos, 1998).
//! Each estimate extends the one before by an operation, so a block of k operations costs O(k) and
//! not O(k²).

use super::graph::{Graph, Links, Move};
use super::path::{Block, CriticalPath};
use super::tabu_list::{Roles, TabuList};
use crate::Time;
use crate::ids::OpId;

/// A move, with all that it takes to judge it without a branch.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub mv: Move,
    pub estimate: Time,
    /// Whether it surely closes no cycle.
    pub safe: bool,
    /// As far as the list's [bits](TabuList::has_bits) tell.
    pub is_tabu: bool,
    /// Its [`number`].
    pub number: u32,
}

/// Names a move on a path: by how many operations follow its inner end there, by whether it gives the block
/// a new end and not a new start, and by whether the block's outer operation is the one that moves.
#[inline(always)]
pub const fn number(followers: u32, at_back: bool, outer_moves: bool) -> u32 {
    4 * followers + 2 * at_back as u32 + outer_moves as u32
}

/// The longest path through two neighbours once they are swapped. The makespan after the swap is
/// at least this, and is this if it rises.
pub fn swap_estimate(graph: &Graph, first: OpId, second: OpId) -> Time {
    let view = View::new::<false>(graph);
    let (first, second) = (view.stop(first), view.stop(second));
    let second_end = first.machine_head.max(second.job_head) + second.time;
    let first_end = second_end.max(first.job_head) + first.time;
    (second_end + second.job_tail).max(first_end + first.job_tail.max(second.machine_tail))
}

/// Calls `visit` with each move on the path.
#[inline(always)]
pub fn for_each_move(
    graph: &Graph,
    tabu: &TabuList,
    path: &CriticalPath,
    mut visit: impl FnMut(Candidate),
) {
    for Block { ops, starts_path, followers } in path.blocks() {
        // A new start for a block can shorten the path only if that comes along a job; likewise a new end.
        let (first, last) = (ops[0], ops[ops.len() - 1]);
        let (before, after) = (graph.prev[first.index()], graph.next[last.index()]);
        let at_front =
            !starts_path || graph.ends[before.job.index()] > graph.ends[before.machine.index()];
        let at_back =
            followers > 0 || graph.tails[after.job.index()] > graph.tails[after.machine.index()];
        if at_back {
            let others = ops[..ops.len() - 1].iter().rev();
            new_fronts::<true>(graph, tabu, (last, followers), others, &mut visit);
        }
        if at_front {
            // The moves that span the whole block give it a new end too.
            let others = &ops[1..ops.len() - usize::from(at_back)];
            let front = (first, followers + ops.len() as u32 - 1);
            new_fronts::<false>(graph, tabu, front, others.iter(), &mut visit);
        }
    }
}

/// The moves that give a block a new front: `front` goes behind one of the `others`, or that one
/// goes before it. With time `REVERSED`, they give it a new end.
///
/// A cycle needs a path between the moved operation's job neighbour and the move's other end, which
/// would make the neighbour's head (or tail) at least as long. The test is strict, because times can
/// be zero and a job that revisits the machine can have that very end as its neighbour.
#[inline(always)]
fn new_fronts<'a, const REVERSED: bool>(
    graph: &Graph,
    tabu: &TabuList,
    (front, mut followers): (OpId, u32),
    others: impl Iterator<Item = &'a OpId>,
    visit: &mut impl FnMut(Candidate),
) {
    let view = View::new::<REVERSED>(graph);
    let mv = |op, front_moves: bool| {
        let (first, last) = if REVERSED { (op, front) } else { (front, op) };
        Move { first, last, forward: front_moves != REVERSED }
    };
    let roles = &tabu.roles()[..view.times.len()];
    let clash = |near: Roles, far: Roles| {
        if REVERSED { tabu.clash(far, near) } else { tabu.clash(near, far) }
    };
    let (front, front_roles) = (view.stop(front), roles[front.index()]);
    // The operations so far: their end, and the longest path that leaves them along a job.
    // First as they are, then without the front.
    let (mut end, mut longest) = (front.end, front.end + front.job_tail);
    let (mut end_without, mut longest_without) = (front.machine_head, 0);
    // No operation clashes with itself, so the roles of all of them serve both moves.
    let (mut all_roles, mut is_swap) = (front_roles, true);
    for &op in others {
        let stop = view.stop(op);
        all_roles |= roles[op.index()];
        followers = if REVERSED { followers + 1 } else { followers - 1 };

        // The block is critical, so it has no gaps: all that `op` passes is equally late.
        let moved_end = front.machine_head.max(stop.job_head) + stop.time;
        let delay = (moved_end - front.job_head).max(0);
        visit(Candidate {
            mv: mv(op, false),
            estimate: (moved_end + stop.job_tail).max(delay + longest.max(end + stop.machine_tail)),
            // A swap is the next move too.
            safe: !is_swap & (stop.job_head < front.end),
            is_tabu: clash(all_roles, roles[op.index()]),
            number: number(followers, REVERSED, false),
        });

        end = stop.end;
        longest = longest.max(end + stop.job_tail);
        end_without = end_without.max(stop.job_head) + stop.time;
        longest_without = longest_without.max(end_without + stop.job_tail);
        is_swap = false;

        let moved_end = end_without.max(front.job_head) + front.time;
        visit(Candidate {
            mv: mv(op, true),
            estimate: longest_without.max(moved_end + front.job_tail.max(stop.machine_tail)),
            safe: front.job_tail < stop.tail,
            is_tabu: clash(front_roles, all_roles),
            number: number(followers, REVERSED, true),
        });
    }
}

/// Calls `visit` with each safe move that N8 (Xie, Li, Gao and Gui, 2023) has beyond N7: an operation leaves its
/// block, past the block's end and one or more operations beyond it.
pub fn for_each_leaving_move(
    graph: &Graph,
    tabu: &TabuList,
    path: &CriticalPath,
    mut visit: impl FnMut(Candidate),
) {
    let mut numbers = number(path.ops().len() as u32, false, false)..;
    let mut visit =
        |candidate| visit(Candidate { number: numbers.next().unwrap_or(0), ..candidate });
    for Block { ops, .. } in path.blocks() {
        let (first, last) = (ops[0], ops[ops.len() - 1]);
        ops[..ops.len() - 1]
            .iter()
            .for_each(|&op| leave::<false>(graph, tabu, op, last, &mut visit));
        ops[1..].iter().for_each(|&op| leave::<true>(graph, tabu, op, first, &mut visit));
    }
}

/// The moves of `moved` to behind each operation that follows `end`. With time `REVERSED`, they go the other way.
fn leave<const REVERSED: bool>(
    graph: &Graph,
    tabu: &TabuList,
    moved: OpId,
    end: OpId,
    visit: &mut impl FnMut(Candidate),
) {
    let (view, roles) = (View::new::<REVERSED>(graph), tabu.roles());
    let own = view.stop(moved);
    let (mut end_without, mut longest, mut all_roles) = (own.machine_head, 0, 0);
    let (mut op, mut is_outside) = (view.next[moved.index()].machine, false);
    while op < graph.relays && own.job_tail < view.tails[op.index()] {
        let stop = view.stop(op);
        end_without = end_without.max(stop.job_head) + stop.time;
        longest = longest.max(end_without + stop.job_tail);
        all_roles |= roles[op.index()];
        if is_outside {
            let moved_end = end_without.max(own.job_head) + own.time;
            let ((first, last), own_roles) =
                (if REVERSED { (op, moved) } else { (moved, op) }, roles[moved.index()]);
            visit(Candidate {
                mv: Move { first, last, forward: !REVERSED },
                estimate: longest.max(moved_end + own.job_tail.max(stop.machine_tail)),
                safe: true,
                is_tabu: if REVERSED {
                    tabu.clash(all_roles, own_roles)
                } else {
                    tabu.clash(own_roles, all_roles)
                },
                number: 0,
            });
        }
        is_outside |= op == end;
        op = view.next[op.index()].machine;
    }
}

/// The graph, with time running forwards or backwards.
struct View<'a> {
    times: &'a [Time],
    prev: &'a [Links],
    next: &'a [Links],
    ends: &'a [Time],
    tails: &'a [Time],
}

/// An operation, and the longest paths around it.
struct Stop {
    time: Time,
    end: Time,
    tail: Time,
    job_head: Time,
    job_tail: Time,
    machine_head: Time,
    machine_tail: Time,
}

impl<'a> View<'a> {
    #[inline(always)]
    fn new<const REVERSED: bool>(graph: &'a Graph) -> Self {
        // Equal lengths let one bounds check serve all the arrays.
        let count = graph.times.len();
        let mut sides = [
            (&graph.prev[..count], &graph.ends[..count]),
            (&graph.next[..count], &graph.tails[..count]),
        ];
        if REVERSED {
            sides.reverse();
        }
        let [(prev, ends), (next, tails)] = sides;
        Self { times: &graph.times, prev, next, ends, tails }
    }

    #[inline(always)]
    fn stop(&self, op: OpId) -> Stop {
        let (before, after) = (self.prev[op.index()], self.next[op.index()]);
        Stop {
            time: self.times[op.index()],
            end: self.ends[op.index()],
            tail: self.tails[op.index()],
            job_head: self.ends[before.job.index()],
            job_tail: self.tails[after.job.index()],
            machine_head: self.ends[before.machine.index()],
            machine_tail: self.tails[after.machine.index()],
        }
    }
}
