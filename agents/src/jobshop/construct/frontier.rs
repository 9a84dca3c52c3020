//! A schedule under construction (section 4.2.4.3).

use std::hint::select_unpredictable;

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
    #[inline]
    pub fn least(&self, key: impl Fn(&Ready) -> Time) -> Ready {
        let (mut chosen, mut least) = (0, Time::MAX);
        for (index, key) in self.ready.iter().map(key).enumerate() {
            chosen = select_unpredictable(key < least, index, chosen);
            least = least.min(key);
        }
        self.ready[chosen]
    }

    /// The index of the ready operation with the least key, among those that qualify. Ties are
    /// broken at random.
    #[inline]
    pub fn choose(
        &self,
        rng: &mut Rng,
        qualifies: impl Fn(&Ready) -> bool,
        key: impl Fn(OpId) -> Time,
    ) -> Option<usize> {
        let (mut chosen, mut least, mut ties) = (None, Time::MAX, 0u32);
        for (block, ready) in self.ready.chunks(64).enumerate() {
            // Few qualify, and unpredictably: a mask finds them without a branch for each.
            let mut mask = ready
                .iter()
                .rev()
                .fold(0u64, |mask, ready| mask << 1 | u64::from(qualifies(ready)));
            if self.ready.len() <= 64 && mask.is_power_of_two() {
                return Some(mask.trailing_zeros() as usize);
            }
            while mask != 0 {
                let index = 64 * block + mask.trailing_zeros() as usize;
                mask &= mask - 1;
                let key = key(self.ready[index].op);
                ties = if key < least { 1 } else { ties + u32::from(key == least) };
                let wins = key < least || (key == least && rng.random_range(0..ties) == 0);
                chosen = select_unpredictable(wins, Some(index), chosen);
                least = least.min(key);
            }
        }
        chosen
    }

    /// Giffler and Thompson's non-delay choice, with ties broken at random.
    pub fn choose_nondelay(&self, rng: &mut Rng) -> usize {
        let first = self.least(|ready| ready.start);
        self.choose(
            rng,
            |ready| (ready.machine == first.machine) & (ready.start == first.start),
            |_| 0,
        )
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
            ready.start =
                ready.start.max(select_unpredictable(ready.machine == placed.machine, end, 0));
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
