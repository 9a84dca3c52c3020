//! Which pairs of operations were reversed lately, and so must keep their order.

use super::graph::Graph;
use crate::ids::OpId;

pub struct TabuList {
    /// For each operation, the [bits](Graph::bits) of those that it may not pass.
    locks: Vec<u64>,
    /// A ring with a slot for each coming iteration: the pairs that it sets free.
    due: Vec<Vec<[OpId; 2]>>,
    now: usize,
}

impl TabuList {
    /// A list whose pairs stay for up to `longest` iterations.
    pub fn new(graph: &Graph, longest: usize) -> Self {
        let due = vec![Vec::new(); (longest + 1).next_power_of_two()];
        Self { locks: vec![0; graph.none.index()], due, now: 0 }
    }

    pub fn clear(&mut self) {
        self.locks.fill(0);
        self.due.iter_mut().for_each(Vec::clear);
    }

    /// Locks two operations of a machine for the next `iterations`.
    #[inline]
    pub fn lock(&mut self, graph: &Graph, [a, b]: [OpId; 2], iterations: usize) {
        self.locks[a.index()] |= graph.bits[b.index()];
        self.locks[b.index()] |= graph.bits[a.index()];
        let slot = (self.now + iterations) & (self.due.len() - 1);
        self.due[slot].push([a, b]);
    }

    /// Goes on to the next iteration.
    #[inline]
    pub fn tick(&mut self, graph: &Graph) {
        self.now = (self.now + 1) & (self.due.len() - 1);
        self.due[self.now].drain(..).for_each(|pair| unlock(&mut self.locks, graph, pair));
    }

    /// Sets an operation free of all others, before it leaves its machine.
    pub fn release(&mut self, graph: &Graph, op: OpId) {
        if self.locks[op.index()] == 0 {
            return;
        }
        for pairs in &mut self.due {
            for pair in pairs.extract_if(.., |pair| pair.contains(&op)) {
                unlock(&mut self.locks, graph, pair);
            }
        }
    }

    /// Whether `op` is locked to any operation with one of these bits.
    #[inline]
    pub fn forbids(&self, op: OpId, passed: u64) -> bool {
        self.locks[op.index()] & passed != 0
    }
}

#[inline]
fn unlock(locks: &mut [u64], graph: &Graph, [a, b]: [OpId; 2]) {
    locks[a.index()] &= !graph.bits[b.index()];
    locks[b.index()] &= !graph.bits[a.index()];
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jobshop::JobShop;

    #[test]
    fn a_pair_is_locked_both_ways_for_its_iterations_and_no_longer() {
        let shop = JobShop::new(1, &vec![vec![(0, 1)]; 3]).unwrap();
        let graph = Graph::new(&shop);
        let mut list = TabuList::new(&graph, 8);
        let [a, b, c] = [0, 1, 2].map(OpId::new);
        let locked = |list: &TabuList, op, other: OpId| list.forbids(op, graph.bits[other.index()]);
        for iterations in 1..=8 {
            list.lock(&graph, [a, b], iterations);
            for _ in 0..iterations {
                assert!(locked(&list, a, b) && locked(&list, b, a) && !locked(&list, a, c));
                list.tick(&graph);
            }
            assert!(!locked(&list, a, b) && !locked(&list, b, a));
        }
    }
}
