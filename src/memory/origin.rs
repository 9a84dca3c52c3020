//! Which solution of its run a solution is, and which it was made from.

use std::sync::Arc;

use serde::Serialize;

use super::{AnySolution, Entry};

/// A complete solution's number, which is unique in its run.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub(crate) struct SolutionId(pub u64);

impl std::fmt::Debug for SolutionId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The complete solutions that an agent or a message works from, the better first.
#[derive(Clone, Default)]
pub(crate) struct Parents {
    count: u8,
    numbers: [SolutionId; 2],
    /// The solutions themselves are held only if their children's distances are wanted.
    solutions: [Option<Arc<dyn AnySolution>>; 2],
}

impl Parents {
    /// Takes one or two entries, and holds on to their solutions if `is_measured`.
    pub fn of(entries: &[&Entry], is_measured: bool) -> Self {
        let mut parents = Self { count: entries.len() as u8, ..Self::default() };
        for (index, entry) in entries.iter().enumerate() {
            parents.numbers[index] = entry.origin.solution;
            parents.solutions[index] = is_measured.then(|| Arc::clone(&entry.solution));
        }
        parents
    }
}

/// A solution's number, and those of its parents. It keeps no parent alive.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origin {
    pub solution: SolutionId,
    count: u8,
    parents: [SolutionId; 2],
    distances: [f32; 2],
}

impl Origin {
    pub fn new(number: SolutionId, solution: &dyn AnySolution, parents: &Parents) -> Self {
        let distances = parents
            .solutions
            .each_ref()
            .map(|parent| parent.as_ref().map_or(0.0, |parent| parent.distance(solution) as f32));
        Self { solution: number, count: parents.count, parents: parents.numbers, distances }
    }

    /// The parents' numbers, the better first.
    pub fn parents(&self) -> &[SolutionId] {
        &self.parents[..self.count.into()]
    }

    /// The distance to each parent. They are measured only if decisions are traced or logged.
    pub fn parent_distances(&self) -> &[f32] {
        &self.distances[..self.count.into()]
    }
}
