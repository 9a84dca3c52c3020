//! A point of the arc-time-indexed formulation.

use crate::{JobId, Message, Time};

/// x(i, j, t): the part of a machine on which `from` ends and `to` starts at `time`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// The job that ends; `None` at the machine's start.
    pub from: Option<JobId>,
    /// The job that starts; `None` at the machine's end.
    pub to: Option<JobId>,
    /// When.
    pub time: Time,
    /// How much.
    pub value: f64,
}

impl Flow {
    /// A flow between jobs given by their indices.
    pub fn new(from: Option<usize>, to: Option<usize>, time: Time, value: f64) -> Self {
        Self { from: from.map(JobId::new), to: to.map(JobId::new), time, value }
    }
}

/// A solution of the relaxation. It travels through memories that hold `fractional`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fractional(Vec<Flow>);

impl Fractional {
    /// The sum of these flows.
    pub fn new(mut flows: Vec<Flow>) -> Self {
        flows.sort_by_key(|flow| (flow.time, flow.from, flow.to));
        flows.dedup_by(|flow, kept| {
            let is_same = (flow.time, flow.from, flow.to) == (kept.time, kept.from, kept.to);
            kept.value += if is_same { flow.value } else { 0.0 };
            is_same
        });
        Self(flows)
    }

    /// The flows, in order of time.
    pub fn flows(&self) -> &[Flow] {
        &self.0
    }
}

impl Message for Fractional {
    const HOLDS: &'static str = "fractional";
}
