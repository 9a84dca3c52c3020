//! The lower bound.

use std::collections::BinaryHeap;

use super::JobShop;
use super::construct::carlier::{Carlier, Task};
use crate::Time;

/// Tasks that the exact search may visit over the whole shop: a few milliseconds.
const EXACT_WORK: usize = 200_000;

/// The best of the one-machine relaxations, in which every other machine has unlimited capacity.
///
/// Each is solved with preemption, then exactly if Carlier's search ends within its allowance.
pub(super) fn one_machine(shop: &JobShop) -> Time {
    let nodes = EXACT_WORK / shop.operation_count();
    let of_machine = |machine| {
        let task = |&id| {
            let op = shop.op(id);
            let head = shop.route(op.job)[0].work_left - op.work_left;
            Task { head, time: op.time, tail: op.work_left - op.time }
        };
        let tasks: Vec<Task> = shop.on_machine(machine).iter().map(task).collect();
        let relaxed = preemptive(tasks.clone());
        let mut search = Carlier::new(tasks);
        let solved = (0..nodes).any(|_| !search.branch());
        if solved { search.value() } else { relaxed }
    };
    shop.machines().map(of_machine).max().unwrap_or(0)
}

/// Jackson's preemptive schedule: always run the released task with the longest tail.
fn preemptive(mut tasks: Vec<Task>) -> Time {
    tasks.sort_unstable_by_key(|task| std::cmp::Reverse(task.head));
    let mut released = BinaryHeap::new();
    let (mut now, mut bound) = (0, 0);
    loop {
        while let Some(task) = tasks.pop_if(|task| task.head <= now) {
            released.push((task.tail, task.time));
        }
        match (released.pop(), tasks.last()) {
            (None, None) => return bound,
            (None, Some(next)) => now = next.head,
            (Some((tail, left)), Some(next)) if now + left > next.head => {
                released.push((tail, left - (next.head - now)));
                now = next.head;
            }
            (Some((tail, left)), _) => {
                now += left;
                bound = bound.max(now + tail);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_urgent_task_interrupts_a_long_one() {
        let long = Task { head: 0, time: 10, tail: 0 };
        let urgent = Task { head: 2, time: 1, tail: 20 };
        assert_eq!(preemptive(vec![long, urgent]), 23);
        assert_eq!(preemptive(vec![long, Task { tail: 1, ..urgent }]), 11);
    }
}
