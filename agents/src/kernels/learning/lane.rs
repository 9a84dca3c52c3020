//! What follows for one machine from sets of its tasks, and not from any pair: overload, and edge
//! finding (Carlier and Pinson, 1989), in quadratic time.

use std::hint::select_unpredictable;

use super::trail::{Outcome, Trail};
use super::{Literal, Term, Value};

/// Something that holds a machine for at least `time`, if it is `present`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub present: Literal,
    pub start: Term,
    pub end: Term,
    pub time: Value,
}

/// A task with its present bounds.
#[derive(Clone, Copy)]
struct Span {
    earliest: Value,
    deadline: Value,
    time: Value,
    task: usize,
}

/// One direction of time on one machine.
pub(super) struct Lane {
    /// By earliest start, as of the last visit.
    spans: Vec<Span>,
    pub tasks: Vec<Task>,
    /// The present tasks.
    sure: Vec<Span>,
}

impl Lane {
    pub fn new(tasks: Vec<Task>) -> Self {
        let span = |(task, &Task { time, .. })| Span { earliest: 0, deadline: 0, time, task };
        Self { spans: tasks.iter().enumerate().map(span).collect(), tasks, sure: Vec::new() }
    }

    pub fn propagate(&mut self, trail: &mut Trail, work: &mut u64) -> Outcome {
        self.sure.clear();
        for span in &mut self.spans {
            let task = &self.tasks[span.task];
            (span.earliest, span.deadline) = (trail.least(task.start), trail.most(task.end));
        }
        self.spans.sort_unstable_by_key(|span| span.earliest);
        self.sure
            .extend(self.spans.iter().filter(|span| trail.holds(self.tasks[span.task].present)));
        *work += (self.sure.len() * self.sure.len() + 10 * self.spans.len()) as u64;

        for deadline in self.sure.iter().map(|span| span.deadline) {
            // The earliest that the tasks which are due by then can end, and that they can with one more.
            let (mut end, mut with_one) = (Value::MIN / 2, Value::MIN / 2);
            for span in &self.sure {
                let is_due = span.deadline <= deadline;
                let next = end.max(span.earliest) + span.time;
                let joined = select_unpredictable(is_due, with_one + span.time, with_one);
                // A task that cannot end by the deadline even alone is left to the pairs.
                let counts = is_due | (span.earliest + span.time <= deadline);
                with_one = select_unpredictable(counts, joined.max(next), joined);
                end = select_unpredictable(is_due, next, end);
            }
            if end > deadline {
                return self.overload(deadline, trail);
            }
            if with_one > deadline {
                *work += 4 * self.sure.len() as u64;
                self.find_edges(deadline, end, trail)?;
            }
        }
        Ok(())
    }

    /// The present tasks that lie within a window, the last to start first.
    fn within(&self, from: Value, to: Value) -> impl Iterator<Item = &Span> {
        let spans = self.sure.iter().rev().take_while(move |span| span.earliest >= from);
        spans.filter(move |span| span.deadline <= to)
    }

    fn confined(&self, span: &Span, from: Value, to: Value) -> [Literal; 3] {
        let task = &self.tasks[span.task];
        [task.present, task.start.at_least(from), task.end.at_most(to)]
    }

    /// Reports the shortest window up to this deadline that has too much work.
    fn overload(&self, deadline: Value, trail: &mut Trail) -> Outcome {
        let (mut work, mut count, mut from) = (0, 0, 0);
        for span in self.within(Value::MIN, deadline) {
            (work, count, from) = (work + span.time, count + 1, span.earliest);
            if from + work > deadline {
                break;
            }
        }
        let from = from - (from + work - 1 - deadline) / 2;
        let spans = self.within(Value::MIN, deadline).take(count);
        trail.fail(spans.flat_map(|span| self.confined(span, from, from + work - 1)))
    }

    /// Moves past `end` every task that has no room among those that are due by `deadline`.
    fn find_edges(&self, deadline: Value, end: Value, trail: &mut Trail) -> Outcome {
        let mut work: Value = self.within(Value::MIN, deadline).map(|span| span.time).sum();
        // The start and the work of the window that ends last, of those that begin before a task.
        let mut fullest = (Value::MIN / 2, 0);
        for span in &self.sure {
            if span.deadline <= deadline {
                if span.earliest + work >= fullest.0 + fullest.1 {
                    fullest = (span.earliest, work);
                }
                work -= span.time;
                continue;
            }
            let own = span.earliest + work + span.time > deadline;
            let (from, work) = if own { (span.earliest, work) } else { fullest };
            let task = &self.tasks[span.task];
            if from + work + span.time <= deadline || trail.least(task.start) >= end {
                continue;
            }
            // The part of the window that ends last sets the new start.
            let (mut done, mut first, mut last) = (0, from, Value::MIN);
            for other in self.within(from, deadline) {
                done += other.time;
                if other.earliest + done > last {
                    (first, last) = (other.earliest, other.earliest + done);
                }
            }
            if last > trail.least(task.start) {
                let to = from + done + span.time - 1;
                let causes = self.within(from, deadline).flat_map(|other| {
                    self.confined(other, if other.earliest >= first { first } else { from }, to)
                });
                let own = [task.present, task.start.at_least(from)];
                trail.infer(task.start.at_least(last), causes.chain(own))?;
            }
        }
        Ok(())
    }
}
