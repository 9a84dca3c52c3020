//! A partial solution.

use super::Plan;
use crate::{JobId, Message, PARTIAL};

/// Some jobs of a plan. A constructor leaves them on their machines and in their order, and adds the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partial {
    sequences: Vec<Vec<JobId>>,
}

impl Partial {
    /// The jobs of `base` that `keep` chooses.
    pub fn of(base: &Plan, mut keep: impl FnMut(JobId) -> bool) -> Self {
        let kept = |jobs: &Vec<JobId>| jobs.iter().copied().filter(|&job| keep(job)).collect();
        Self { sequences: base.sequences().iter().map(kept).collect() }
    }

    /// Each machine's jobs, in order.
    pub fn sequences(&self) -> &[Vec<JobId>] {
        &self.sequences
    }
}

impl Message for Partial {
    const HOLDS: &'static str = PARTIAL;
}
