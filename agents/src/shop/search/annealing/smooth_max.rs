//! The makespan or the greatest tardiness, as the logarithm of a sum of exponentials.

use crate::shop::primitives::Peak;
use crate::shop::search::network::NodeId;
use crate::{Objective, Time};

/// A job that is this many widths below the top counts for nothing.
const REACH: i32 = 16;

#[derive(Clone, Copy, Default)]
struct Reading {
    top: Time,
    sum: f64,
    value: f64,
}

pub(super) struct SmoothMax {
    factor: Objective,
    /// Each job's node, and the time from which its end is counted.
    marks: Vec<(NodeId, Time)>,
    width: f64,
    kept: Reading,
    tried: Reading,
}

impl SmoothMax {
    pub fn new(peak: &Peak, job_ends: &[NodeId]) -> Self {
        let marks = job_ends.iter().copied().zip(peak.marks.iter().copied()).collect();
        let (kept, tried) = Default::default();
        Self { factor: peak.rate, marks, width: 1.0, kept, tried }
    }

    /// Its part of the true objective.
    pub fn objective(&self) -> Objective {
        self.factor * self.kept.top
    }

    #[inline]
    pub fn is_near_top(&self, job: usize, end: Time) -> bool {
        let is_near = |&(_, mark): &(_, Time)| {
            (self.kept.top - (end - mark)) as f64 <= self.width * f64::from(REACH)
        };
        self.marks.get(job).is_some_and(is_near)
    }

    #[inline]
    pub fn rise(&mut self, ends: &[Time]) -> f64 {
        self.tried = self.read(ends);
        self.tried.value - self.kept.value
    }

    pub fn keep(&mut self) {
        self.kept = self.tried;
    }

    /// Takes the width that costs `blur`, or `widest`. Gives what a unit of each job's delay costs.
    pub fn survey(
        &mut self,
        ends: &[Time],
        blur: f64,
        widest: f64,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        self.width = (blur / self.factor as f64).clamp(1e-3, widest);
        self.kept = self.read(ends);
        let (max, Reading { top, sum, .. }) = (&*self, self.kept);
        max.marks.iter().map(move |&(node, mark)| {
            (node, max.factor as f64 * max.term(top - (ends[node as usize] - mark)) / sum)
        })
    }

    /// Neither measure is below 0, so that is one more term.
    #[inline]
    fn read(&self, ends: &[Time]) -> Reading {
        let values = || self.marks.iter().map(|&(node, mark)| ends[node as usize] - mark);
        let top = values().fold(0, Time::max);
        let sum = self.term(top) + values().map(|value| self.term(top - value)).sum::<f64>();
        Reading { top, sum, value: self.factor as f64 * (top as f64 + self.width * sum.ln()) }
    }

    /// Near enough to exp(−below / width), and far quicker.
    #[inline]
    fn term(&self, below: Time) -> f64 {
        let step = 1.0 / (self.width * f64::from(REACH));
        (1.0 - below as f64 * step).max(0.0).powi(REACH)
    }
}
