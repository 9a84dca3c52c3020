//! A partial solution.

use super::draft::Draft;
use super::{Machines, Plan, sequences_of};
use crate::kernels::kept::broken;
use crate::{JobId, Message, PARTIAL, Row, Violation};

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

    pub(crate) fn from_rows(problem: &impl Machines, rows: &[Row]) -> Result<Self, Violation> {
        let (size, mut is_kept) = (problem.size(), vec![false; problem.size().jobs]);
        for row in rows {
            if row.job >= size.jobs || row.operation > 0 {
                return Err(broken("unknown", row, "is not in the instance"));
            } else if row.machine >= size.machines {
                return Err(broken("machine", row, "is on a machine that does not exist"));
            } else if std::mem::replace(&mut is_kept[row.job], true) {
                return Err(broken("duplicate", row, "appears twice"));
            }
        }
        let typed = |jobs: Vec<usize>| jobs.into_iter().map(JobId::new).collect();
        Ok(Self { sequences: sequences_of(problem, rows).into_iter().map(typed).collect() })
    }

    /// Timed as if the free jobs came last.
    pub(crate) fn rows(&self, problem: &impl Machines) -> Vec<Row> {
        let (mut sequences, free) =
            (self.sequences.clone(), Draft::of(problem, &self.sequences).free);
        sequences[0].extend(&free);
        let mut rows = problem.rows(&Draft::of(problem, &sequences).to_plan(problem));
        rows.retain(|row| free.binary_search(&JobId::new(row.job)).is_err());
        rows
    }

    /// Each machine's jobs, in order.
    pub fn sequences(&self) -> &[Vec<JobId>] {
        &self.sequences
    }
}

impl Message for Partial {
    const HOLDS: &'static str = PARTIAL;
}
