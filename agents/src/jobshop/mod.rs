//! The job shop: each job is a sequence of operations on given machines; minimise the makespan.
//!
//! Section numbers in this module refer to Cavalcante (1995), *Times Assíncronos para o Job Shop
//! Scheduling Problem: heurísticas de construção*.

mod bound;
mod check;
mod combine;
mod construct;
mod graph;
mod model;
mod partial;
mod planted;
mod schedule;
mod search;
mod taillard;
mod widen;

use std::sync::Arc;

pub use model::{JobShop, Operation};
pub use partial::Partial;
pub use schedule::Schedule;

pub use crate::ids::OpId;
pub use crate::kernels::consensus::Scope;
use crate::kernels::consensus::{self, Listed, Placement};
use crate::shop::exact;
use crate::{AnyMessage, JobId, Kind, Objective, Problem, Rng, Row, Size, Violation};

impl Problem for JobShop {
    const NAME: &'static str = "jobshop";

    type Solution = Schedule;

    fn kinds() -> Vec<Kind<Self>> {
        vec![
            construct::random::kind(),
            construct::random_blocks::kind(),
            construct::interleaved::kind(),
            construct::giffler_thompson::active(),
            construct::giffler_thompson::nondelay(),
            construct::giffler_thompson::hybrid(),
            construct::perturb::kind(),
            construct::mtpr::kind(),
            construct::shifting_bottleneck::kind(),
            construct::dispatch::kind(),
            construct::beam::kind(),
            consensus::coincidence::ioe(),
            consensus::coincidence::ite(),
            consensus::coincidence::doe(),
            consensus::coincidence::dte(),
            consensus::bottleneck::img(),
            consensus::bottleneck::smg(),
            consensus::interleave::kind(),
            combine::genetic::kind(),
            combine::path_relinking::kind(),
            combine::job_crossover::kind(),
            search::optimization_cycle::kind(),
            search::annealing::kind(),
            search::tabu::kind(),
            search::window::kind(),
            search::justification::kind(),
            search::packing::kind(),
            exact::window::kind(),
            exact::prover::kind(),
        ]
    }

    fn size(&self) -> Size {
        Size::new(self.job_count(), self.machine_count(), self.operation_count())
    }

    fn lower_bound(&self) -> Objective {
        bound::one_machine(self)
    }

    fn quick_solution(&self) -> Schedule {
        construct::dispatch::most_work_remaining(self, None)
    }

    fn rows(&self, schedule: &Schedule) -> Vec<Row> {
        self.ops().map(|op| schedule.row(self, op)).collect()
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        check::check(self, rows)
    }

    fn adopt(&self, rows: &[Row]) -> Option<Schedule> {
        let mut rows: Vec<&Row> = rows.iter().collect();
        rows.sort_by_key(|row| (row.start, row.end, row.operation));
        let id = |row: &&Row| {
            (row.job < self.job_count())
                .then(|| self.first_op(JobId::new(row.job)).index().saturating_add(row.operation))
        };
        self.decode(&[rows.iter().map(id).collect::<Option<_>>()?])
    }

    fn partial_rows(&self, partial: &AnyMessage) -> Option<Vec<Row>> {
        Some(partial.downcast_ref::<Partial>()?.rows(self))
    }

    fn adopt_partial(&self, rows: &[Row]) -> Result<AnyMessage, Violation> {
        Ok(Arc::new(Partial::from_rows(self, rows)?))
    }

    /// One list: the operations, numbered job by job, in the order in which they are scheduled.
    fn encode(&self, schedule: &Schedule) -> Vec<Vec<usize>> {
        vec![schedule.order().iter().map(|op| op.index()).collect()]
    }

    fn decode(&self, lists: &[Vec<usize>]) -> Option<Schedule> {
        let [order] = lists else { return None };
        let id = |&op: &usize| (op < self.operation_count()).then(|| OpId::new(op));
        Schedule::from_order(self, order.iter().map(id).collect::<Option<_>>()?)
    }
}

impl Listed for JobShop {
    type Partial = Partial;

    fn order(schedule: &Schedule) -> &[OpId] {
        schedule.order()
    }

    fn placement(&self, schedule: &Schedule, op: OpId) -> Placement {
        let (start, op) = (schedule.start(op), self.op(op));
        Placement { machine: op.machine, start, end: start + op.time }
    }

    fn partial(base: &Schedule, scope: Scope, keep: impl FnMut(OpId) -> bool) -> Partial {
        Partial::of(base, scope, keep)
    }

    fn relist(&self, list: Vec<(OpId, &Schedule)>) -> Schedule {
        Schedule::new(self, list.into_iter().map(|(op, _)| op).collect())
    }

    fn random(&self, rng: &mut Rng) -> Schedule {
        construct::random::schedule(self, rng)
    }
}
