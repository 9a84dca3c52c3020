//! Unrelated parallel machines whose setups are shorter the more resources they get (Ruiz and Andrés,
//! 2006). Minimise λ times the resources plus δ times the sum of the completion times.
//!
//! "The paper" in this module is Kampke, Arroyo and Rocha's on reactive GRASP.

mod bound;
mod check;
mod generate;
mod grasp;
mod insertion_search;
mod model;
mod path_relinking;
mod paths;
mod sorted;

#[cfg(test)]
pub(crate) use bound::relaxed as relaxed_bound;
pub use generate::Ranges;
pub use model::{Changeover, Resources, Weights};

use crate::kernels::parallel::regroup::Regrouping;
use crate::kernels::parallel::{self, Plan, construct, ruin_recreate};
use crate::{Kind, Objective, Problem, Row, Size, Violation};

impl Problem for Resources {
    const NAME: &'static str = "resources";

    type Solution = Plan;

    fn kinds() -> Vec<Kind<Self>> {
        parallel::kinds_with([
            sorted::sptsa(),
            sorted::spstsa(),
            grasp::djasa(),
            grasp::kind(),
            grasp::reactive(),
            insertion_search::kind(),
            path_relinking::kind(),
            ruin_recreate::kind([0.15, 0.04]),
            parallel::paths::kind::<paths::Positions>(),
            crate::kernels::regroup::kind::<Self, Regrouping>(),
        ])
    }

    fn size(&self) -> Size {
        self.times.size()
    }

    fn lower_bound(&self) -> Objective {
        bound::lower_bound(self)
    }

    fn quick_solution(&self) -> Plan {
        construct::quick_plan(self)
    }

    fn rows(&self, plan: &Plan) -> Vec<Row> {
        plan.timetable(self, |machine, jobs, position| {
            let (setup, resources) = self.changeover_at(machine, jobs, position);
            (Some(setup), Some(resources))
        })
    }

    parallel::plan_conversions!();

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        check::check(self, rows)
    }
}
