//! The makespan of one machine whose tasks have heads and tails, which bounds a shop's.

use std::collections::BinaryHeap;

use crate::Time;
use crate::kernels::carlier::{Carlier, Task};

/// Tasks that the exact search may visit over a whole shop: a few milliseconds.
const EXACT_WORK: usize = 200_000;

/// Exact if Carlier's search ends within its allowance for a shop of this many operations, and
/// preemptive otherwise.
pub(crate) fn bound(tasks: Vec<Task>, operations: usize) -> Time {
    let relaxed = preemptive(tasks.clone());
    let mut search = Carlier::new(tasks);
    let solved = (0..EXACT_WORK / operations).any(|_| !search.branch());
    if solved { search.value() } else { relaxed }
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
