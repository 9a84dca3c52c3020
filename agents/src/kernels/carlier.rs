//! Carlier's (1982) branch and bound for one machine with heads and tails, one node at a time.

use std::collections::BinaryHeap;

use crate::Time;

/// An operation that is released at `head` and is followed by `tail` away from the machine.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub head: Time,
    pub time: Time,
    pub tail: Time,
}

pub struct Carlier {
    tasks: Vec<Task>,
    /// Nodes to visit: a lower bound, and the tasks with tightened heads and tails.
    open: Vec<(Time, Vec<Task>)>,
    best: Vec<usize>,
    value: Time,
}

impl Carlier {
    pub fn new(tasks: Vec<Task>) -> Self {
        Self { open: vec![(0, tasks.clone())], tasks, best: Vec::new(), value: Time::MAX }
    }

    /// The best sequence so far, as indices of the tasks.
    pub fn sequence(&self) -> &[usize] {
        &self.best
    }

    /// The makespan of that sequence.
    pub fn value(&self) -> Time {
        self.value
    }

    /// Visits one node. False once the best sequence is proven optimal.
    pub fn branch(&mut self) -> bool {
        let Some((bound, tasks)) = self.open.pop() else { return false };
        if bound >= self.value {
            return true;
        }
        let sequence = schrage(&tasks);
        let value = critical_run(&self.tasks, &sequence).0;
        if value < self.value {
            self.value = value;
            self.best.clone_from(&sequence);
        }

        // The sequence is optimal for this node unless a task with a shorter tail delays the run's end.
        let run = critical_run(&tasks, &sequence).1;
        let last_tail = run.last().map_or(0, |&last| tasks[last].tail);
        let Some(at) = run.iter().rposition(|&task| tasks[task].tail < last_tail) else {
            return true;
        };
        let (critical, set) = (run[at], &run[at + 1..]);
        let head = set.iter().map(|&task| tasks[task].head).min().unwrap_or(0);
        let time: Time = set.iter().map(|&task| tasks[task].time).sum();

        // That task goes before the whole set, or after it.
        let old = tasks[critical];
        let before = Task { tail: old.tail.max(time + last_tail), ..old };
        let after = Task { head: old.head.max(head + time), ..old };
        let mut children = [before, after].map(|task| {
            let with_set = head.min(task.head) + time + task.time + last_tail.min(task.tail);
            let alone = task.head + task.time + task.tail;
            (bound.max(head + time + last_tail).max(with_set).max(alone), task)
        });
        children.sort_by_key(|&(bound, _)| -bound);
        for (bound, task) in children.into_iter().filter(|&(bound, _)| bound < self.value) {
            let mut tasks = tasks.clone();
            tasks[critical] = task;
            self.open.push((bound, tasks));
        }
        true
    }
}

/// Schrage's rule: whenever the machine is free, start the released task with the longest tail.
fn schrage(tasks: &[Task]) -> Vec<usize> {
    let mut waiting: Vec<usize> = (0..tasks.len()).collect();
    waiting.sort_by_key(|&task| -tasks[task].head);
    let mut released = BinaryHeap::new();
    let mut sequence = Vec::with_capacity(tasks.len());
    let mut now = 0;
    loop {
        while let Some(task) = waiting.pop_if(|task| tasks[*task].head <= now) {
            released.push((tasks[task].tail, task));
        }
        match (released.pop(), waiting.last()) {
            (Some((_, task)), _) => {
                sequence.push(task);
                now += tasks[task].time;
            }
            (None, Some(&next)) => now = tasks[next].head,
            (None, None) => return sequence,
        }
    }
}

/// A sequence's makespan, and the run of tasks without idle time that decides it.
fn critical_run<'a>(tasks: &[Task], sequence: &'a [usize]) -> (Time, &'a [usize]) {
    let (mut now, mut run_start, mut makespan, mut run) = (0, 0, 0, 0..0);
    for (position, &index) in sequence.iter().enumerate() {
        let task = tasks[index];
        if task.head > now {
            (now, run_start) = (task.head, position);
        }
        now += task.time;
        if now + task.tail >= makespan {
            (makespan, run) = (now + task.tail, run_start..position + 1);
        }
    }
    (makespan, &sequence[run])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn brute_force(tasks: &[Task], now: Time) -> Time {
        let with_first = |first: usize| {
            let mut rest = tasks.to_vec();
            let task = rest.remove(first);
            let end = now.max(task.head) + task.time;
            brute_force(&rest, end).max(end + task.tail)
        };
        (0..tasks.len()).map(with_first).min().unwrap_or(0)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_search_ends_at_the_brute_force_optimum(
            data in prop::collection::vec((0..30i64, 0..12i64, 0..30i64), 0..8)
        ) {
            let tasks: Vec<_> = data.into_iter().map(|(head, time, tail)| Task { head, time, tail }).collect();
            let mut search = Carlier::new(tasks.clone());
            while search.branch() {}
            prop_assert_eq!(search.value(), brute_force(&tasks, 0));
            prop_assert_eq!(search.sequence().len(), tasks.len());
        }
    }
}
