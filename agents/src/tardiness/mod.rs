//! Identical parallel machines; minimise the total weighted tardiness.
//!
//! Here a team also proves how good its schedule is. `relaxation` sends [`Fractional`] solutions, the
//! separators answer with [`Cuts`], and the bound rises. "The paper" in this module is Oliveira and
//! Pessoa's on separating cuts with a genetic algorithm.

mod bound;
mod branching;
mod cut;
mod dispatch;
mod fractional;
mod guided;
mod iterated_search;
mod job_set;
mod model;
mod relaxation;
mod separation;
mod widen;

pub use cut::{Cut, Cuts};
pub use fractional::{Flow, Fractional};
pub use model::{Job, Tardiness};

use crate::kernels::parallel::{self, Plan, check, ruin_recreate};
use crate::{Kind, Objective, Problem, Row, Size, Violation};

impl Problem for Tardiness {
    const NAME: &'static str = "tardiness";

    type Solution = Plan;

    fn kinds() -> Vec<Kind<Self>> {
        parallel::kinds_with([
            dispatch::edd(),
            dispatch::atc(),
            guided::kind(),
            iterated_search::kind(),
            ruin_recreate::kind([0.05, 0.002]),
            relaxation::kind(),
            branching::kind(),
            separation::genetic::kind(),
            separation::greedy::kind(),
        ])
    }

    fn size(&self) -> Size {
        Size::new(self.jobs.len(), self.machines, self.jobs.len())
    }

    fn lower_bound(&self) -> Objective {
        bound::cheap(self)
    }

    fn quick_solution(&self) -> Plan {
        dispatch::in_order(self, |job| self.job(job).due as f64)
    }

    fn rows(&self, plan: &Plan) -> Vec<Row> {
        let with_due = |row: Row| Row { due: Some(self.jobs[row.job].due), ..row };
        plan.timetable(self, |_, _, _| (None, None)).into_iter().map(with_due).collect()
    }

    parallel::plan_conversions!();

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        check::by_machine(self.size(), rows, |_, job| self.jobs[job].time)?;
        let cost = |row: &Row| {
            i128::from(self.jobs[row.job].weight)
                * i128::from((row.end - self.jobs[row.job].due).max(0))
        };
        let total = rows.iter().map(cost).fold(0, i128::saturating_add);
        total.try_into().map_err(|_| Violation::new("objective", "it is too large to state"))
    }
}
