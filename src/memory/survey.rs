//! A candidate's distance to every member, for the log and the trace.
//!
//! It takes far longer than a decision, so it is measured before the memory is locked for that.

use std::sync::Arc;

use super::{AnySolution, Entry, SolutionId};

/// The members as they were shortly before a decision, each with its distance to the candidate.
#[derive(Default)]
pub(super) struct Survey(Vec<(SolutionId, f64)>);

/// The members by rank, as [`Survey::measure`] needs them once the lock is released.
pub(super) fn copy_members(entries: &[Entry]) -> Vec<(SolutionId, Arc<dyn AnySolution>)> {
    entries.iter().map(|entry| (entry.origin.solution, Arc::clone(&entry.solution))).collect()
}

impl Survey {
    pub fn measure(
        members: Vec<(SolutionId, Arc<dyn AnySolution>)>,
        candidate: &dyn AnySolution,
    ) -> Self {
        Self(members.into_iter().map(|(id, member)| (id, member.distance(candidate))).collect())
    }

    /// The distances to the present members, by rank. Only those that came since are measured.
    pub fn distances(&self, entries: &[Entry], candidate: &dyn AnySolution) -> Vec<f64> {
        // The members that stayed are still in the same order.
        let mut rest = self.0.as_slice();
        let distance = |entry: &Entry| {
            let Some(at) = rest.iter().position(|known| known.0 == entry.origin.solution) else {
                return entry.solution.distance(candidate);
            };
            let distance = rest[at].1;
            rest = &rest[at + 1..];
            distance
        };
        entries.iter().map(distance).collect()
    }
}

/// The rank of the nearest member, with its distance. Of several, it is the best.
pub(super) fn nearest(distances: &[f64]) -> Option<(usize, f64)> {
    distances.iter().copied().enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
}
