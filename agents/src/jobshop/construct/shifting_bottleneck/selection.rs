//! The disjunctive graph with only some machines sequenced.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::jobshop::{JobShop, OpId, Partial, Schedule};
use crate::kernels::carlier::Task;
use crate::{MachineId, Time};

pub struct Selection {
    machine_next: Vec<Option<OpId>>,
    /// The partial solution's precedences.
    follower: Vec<Option<OpId>>,
    /// A topological order.
    order: Vec<OpId>,
    heads: Vec<Time>,
    /// The longest path from each operation's end.
    tails: Vec<Time>,
    length: Time,
}

impl Selection {
    pub fn new(shop: &JobShop, partial: Option<&Partial>) -> Self {
        let count = shop.operation_count();
        let mut selection = Self {
            machine_next: vec![None; count],
            follower: vec![None; count],
            order: Vec::with_capacity(count),
            heads: vec![0; count],
            tails: vec![0; count],
            length: 0,
        };
        for (before, after) in partial.iter().flat_map(|partial| partial.precedences(shop)) {
            selection.follower[before.index()] = Some(after);
        }
        selection.sort(shop, &[]);
        selection.measure(shop);
        selection
    }

    /// The longest path.
    pub fn length(&self) -> Time {
        self.length
    }

    /// The machine's one-machine problem, in the order of `shop.on_machine`.
    pub fn tasks(&self, shop: &JobShop, machine: MachineId) -> Vec<Task> {
        let task = |&op: &OpId| Task {
            head: self.heads[op.index()],
            time: shop.op(op).time,
            tail: self.tails[op.index()],
        };
        shop.on_machine(machine).iter().map(task).collect()
    }

    pub fn is_critical(&self, shop: &JobShop, machine: MachineId) -> bool {
        self.tasks(shop, machine)
            .iter()
            .any(|task| task.head + task.time + task.tail == self.length)
    }

    /// Removes a machine's sequence, and returns it.
    pub fn free(&mut self, shop: &JobShop, machine: MachineId) -> Vec<OpId> {
        let sequence = self.sequence_of(shop, machine);
        for op in &sequence {
            self.machine_next[op.index()] = None;
        }
        self.measure(shop);
        sequence
    }

    /// Sequences a free machine as `wanted`. The one-machine problem is blind to paths between its
    /// operations, so where `wanted` would close a cycle, the path's order prevails.
    pub fn fix(&mut self, shop: &JobShop, machine: MachineId, wanted: &[OpId]) {
        self.sort(shop, wanted);
        for pair in self.sequence_of(shop, machine).windows(2) {
            self.machine_next[pair[0].index()] = Some(pair[1]);
        }
        self.measure(shop);
    }

    pub fn finish(self, shop: &JobShop) -> Schedule {
        Schedule::new(shop, self.order)
    }

    fn sequence_of(&self, shop: &JobShop, machine: MachineId) -> Vec<OpId> {
        self.order.iter().copied().filter(|&op| shop.op(op).machine == machine).collect()
    }

    /// Each successor with its least delay after `op` starts. A partial solution's precedence
    /// between two machines orders the list and delays nothing.
    fn successors(&self, shop: &JobShop, op: OpId) -> impl Iterator<Item = (OpId, Time)> + use<> {
        let this = shop.op(op);
        let follower = self.follower[op.index()]
            .map(|next| (next, if shop.op(next).machine == this.machine { this.time } else { 0 }));
        let [job, machine] = [shop.job_next(op), self.machine_next[op.index()]]
            .map(|next| next.map(|next| (next, this.time)));
        [job, machine, follower].into_iter().flatten()
    }

    /// Finds the topological order that keeps `wanted` as far as it can.
    fn sort(&mut self, shop: &JobShop, wanted: &[OpId]) {
        // Rank 0 puts every other operation first, which frees as many wanted ones as can be.
        let mut rank = vec![0; shop.operation_count()];
        for (position, op) in wanted.iter().enumerate() {
            rank[op.index()] = position + 1;
        }
        let mut unmet = vec![0u8; shop.operation_count()];
        for (next, _) in shop.ops().flat_map(|op| self.successors(shop, op)) {
            unmet[next.index()] += 1;
        }
        let entry = |op: OpId| Reverse((rank[op.index()], op));
        let mut ready: BinaryHeap<_> =
            shop.ops().filter(|op| unmet[op.index()] == 0).map(entry).collect();
        self.order.clear();
        while let Some(Reverse((_, op))) = ready.pop() {
            self.order.push(op);
            for (next, _) in self.successors(shop, op) {
                unmet[next.index()] -= 1;
                if unmet[next.index()] == 0 {
                    ready.push(entry(next));
                }
            }
        }
    }

    fn measure(&mut self, shop: &JobShop) {
        self.heads.fill(0);
        self.length = 0;
        for &op in &self.order {
            let head = self.heads[op.index()];
            self.length = self.length.max(head + shop.op(op).time);
            for (next, delay) in self.successors(shop, op) {
                self.heads[next.index()] = self.heads[next.index()].max(head + delay);
            }
        }
        for &op in self.order.iter().rev() {
            let through = |(next, delay): (OpId, Time)| {
                delay - shop.op(op).time + shop.op(next).time + self.tails[next.index()]
            };
            self.tails[op.index()] = self.successors(shop, op).map(through).fold(0, Time::max);
        }
    }
}
