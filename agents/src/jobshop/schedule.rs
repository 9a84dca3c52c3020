//! A complete solution.

use std::sync::OnceLock;

use super::{JobShop, OpId};
use crate::{Objective, Row, Solution, Time};

/// A list of all the operations, each started as early as its job and the list allow.
///
/// Two schedules are equal when every machine has the same sequence in both.
#[derive(Clone, Debug)]
pub struct Schedule {
    order: Vec<OpId>,
    starts: Vec<Time>,
    /// Each operation's position on its machine.
    ranks: Vec<u32>,
    /// The ranks as bytes if they all fit, from the first distance on. Bytes compare ten times as fast.
    byte_ranks: OnceLock<Option<Box<[u8]>>>,
    makespan: Time,
    /// The sum of rank differences between a schedule and its reverse, which no pair exceeds.
    widest_gap: u64,
}

impl Schedule {
    /// Times a list. `None` unless it has each operation once, after those before it in its job.
    pub fn from_order(shop: &JobShop, order: Vec<OpId>) -> Option<Self> {
        let mut done = vec![0; shop.job_count()];
        let in_turn = |&id: &OpId| {
            id.index() < shop.operation_count() && {
                let op = shop.op(id);
                done[op.job.index()] += 1;
                done[op.job.index()] == op.position + 1
            }
        };
        (order.len() == shop.operation_count() && order.iter().all(in_turn))
            .then(|| Self::new(shop, order))
    }

    /// Times a list that is valid by construction.
    pub(super) fn new(shop: &JobShop, order: Vec<OpId>) -> Self {
        let mut starts = vec![0; order.len()];
        let mut ranks = vec![0; order.len()];
        let mut job_free = vec![0; shop.job_count()];
        let mut machines = vec![(0, 0u32); shop.machine_count()];
        for &id in &order {
            let op = shop.op(id);
            let (machine_free, placed) = &mut machines[op.machine.index()];
            let start = Time::max(*machine_free, job_free[op.job.index()]);
            starts[id.index()] = start;
            ranks[id.index()] = *placed;
            *placed += 1;
            *machine_free = start + op.time;
            job_free[op.job.index()] = start + op.time;
        }
        let makespan = job_free.into_iter().max().unwrap_or(0);
        let widest_gap = machines.iter().map(|&(_, placed)| u64::from(placed).pow(2) / 2).sum();
        Self { order, starts, ranks, byte_ranks: OnceLock::new(), makespan, widest_gap }
    }

    /// The operations, in the order in which they were scheduled.
    pub fn order(&self) -> &[OpId] {
        &self.order
    }

    /// When an operation starts.
    #[inline]
    pub fn start(&self, op: OpId) -> Time {
        self.starts[op.index()]
    }

    /// When the last operation ends.
    pub fn makespan(&self) -> Time {
        self.makespan
    }

    /// The same schedule's list by start time. The sort is stable, which keeps zero times in turn.
    pub(crate) fn order_by_start(&self) -> Vec<OpId> {
        let mut order = self.order.clone();
        order.sort_by_key(|&op| self.start(op));
        order
    }

    pub(super) fn row(&self, shop: &JobShop, id: OpId) -> Row {
        let (op, start) = (shop.op(id), self.start(id));
        Row::new(op.job.index(), op.position, op.machine.index(), start, start + op.time)
    }

    pub(super) fn ranks(&self) -> &[u32] {
        &self.ranks
    }

    fn byte_ranks(&self) -> Option<&[u8]> {
        let narrow = || self.ranks.iter().map(|&rank| u8::try_from(rank).ok()).collect();
        self.byte_ranks.get_or_init(narrow).as_deref()
    }

    /// When each machine ends its last operation.
    pub(super) fn machine_ends(&self, shop: &JobShop) -> Vec<Time> {
        let mut ends = vec![0; shop.machine_count()];
        for &id in &self.order {
            ends[shop.op(id).machine.index()] = self.start(id) + shop.op(id).time;
        }
        ends
    }

    /// How far the operations are, in all, from their machine positions in `other`.
    pub(super) fn rank_gap(&self, other: &Self) -> u64 {
        self.ranks.iter().zip(&other.ranks).map(|(a, b)| u64::from(a.abs_diff(*b))).sum()
    }
}

/// The sum of the differences. Each sixteen bytes compile to one vector instruction.
fn byte_gap(ours: &[u8], theirs: &[u8]) -> u64 {
    let gap = |a: &[u8], b: &[u8]| {
        u64::from(a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b))).sum::<u32>())
    };
    let [(ours, our_rest), (theirs, their_rest)] = [ours, theirs].map(<[u8]>::as_chunks::<16>);
    ours.iter().zip(theirs).map(|(a, b)| gap(a, b)).sum::<u64>() + gap(our_rest, their_rest)
}

impl PartialEq for Schedule {
    fn eq(&self, other: &Self) -> bool {
        self.ranks == other.ranks
    }
}

impl Solution for Schedule {
    fn objective(&self) -> Objective {
        self.makespan
    }

    /// Spearman's footrule over the machine sequences: within a factor of two of the number of
    /// pairs in opposite order, and linear to compute.
    fn distance(&self, other: &Self) -> f64 {
        let gap = match (self.byte_ranks(), other.byte_ranks()) {
            (Some(ours), Some(theirs)) => byte_gap(ours, theirs),
            _ => self.rank_gap(other),
        };
        gap as f64 / self.widest_gap.max(1) as f64
    }
}
