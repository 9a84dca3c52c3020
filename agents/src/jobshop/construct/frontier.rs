//! A schedule under construction (section 4.2.4.3).

use rand::RngExt;

use super::precedences::Precedences;
use crate::jobshop::{JobShop, OpId, Partial, Schedule};
use crate::{MachineId, Rng, Time};

/// An operation whose predecessors are all scheduled.
#[derive(Clone, Copy)]
pub(super) struct Ready {
    pub op: OpId,
    pub machine: MachineId,
    /// σ, its earliest start.
    pub start: Time,
    /// Its true duration.
    pub time: Time,
}

impl Ready {
    /// φ, its earliest end.
    pub fn end(&self) -> Time {
        self.start + self.time
    }
}

/// The operations scheduled so far, and those that may come next.
pub(super) struct Frontier {
    order: Vec<OpId>,
    ready: Vec<Ready>,
    precedences: Precedences,
    job_free: Vec<Time>,
    machine_free: Vec<Time>,
}

impl Frontier {
    pub fn new(shop: &JobShop, partial: Option<&Partial>) -> Self {
        let precedences = Precedences::new(shop, partial);
        let first =
            |op| Ready { op, machine: shop.op(op).machine, start: 0, time: shop.op(op).time };
        Self {
            order: Vec::with_capacity(shop.operation_count()),
            ready: precedences.sources(shop).map(first).collect(),
            precedences,
            job_free: vec![0; shop.job_count()],
            machine_free: vec![0; shop.machine_count()],
        }
    }

    /// Empty once the schedule is complete.
    pub fn ready(&self) -> &[Ready] {
        &self.ready
    }

    /// The number of operations scheduled.
    pub fn placed(&self) -> usize {
        self.order.len()
    }

    /// The first ready operation with the least key.
    pub fn least(&self, key: impl Fn(&Ready) -> Time) -> Ready {
        *self.ready.iter().min_by_key(|ready| key(ready)).expect("choosers see no empty frontier")
    }

    /// The index of the ready operation with the least key, among those that have one. Ties are
    /// broken at random.
    pub fn choose(&self, rng: &mut Rng, key: impl Fn(&Ready) -> Option<Time>) -> Option<usize> {
        let (mut chosen, mut least, mut ties) = (None, Time::MAX, 0u32);
        for (index, ready) in self.ready.iter().enumerate() {
            let Some(key) = key(ready).filter(|&key| key <= least) else { continue };
            ties = if key < least { 1 } else { ties + 1 };
            least = key;
            if ties == 1 || rng.random_range(0..ties) == 0 {
                chosen = Some(index);
            }
        }
        chosen
    }

    /// Giffler and Thompson's non-delay choice, with ties broken at random.
    pub fn choose_nondelay(&self, rng: &mut Rng) -> usize {
        let first = self.least(|ready| ready.start);
        self.choose(rng, |ready| {
            (ready.machine == first.machine && ready.start == first.start).then_some(0)
        })
        .expect("the first operation qualifies")
    }

    /// Schedules a ready operation as if it took `time`.
    pub fn place(&mut self, shop: &JobShop, index: usize, time: Time) {
        let placed = self.ready.swap_remove(index);
        let end = placed.start + time;
        self.order.push(placed.op);
        self.job_free[shop.op(placed.op).job.index()] = end;
        self.machine_free[placed.machine.index()] = end;
        for ready in &mut self.ready {
            ready.start = ready.start.max(if ready.machine == placed.machine { end } else { 0 });
        }
        self.precedences.release(shop, placed.op, |id| {
            let op = shop.op(id);
            let start = self.job_free[op.job.index()].max(self.machine_free[op.machine.index()]);
            self.ready.push(Ready { op: id, machine: op.machine, start, time: op.time });
        });
    }

    /// Times the finished list with the true durations.
    pub fn finish(self, shop: &JobShop) -> Schedule {
        Schedule::new(shop, self.order)
    }
}
