//! The shop: a plant with a choice of machines, workers, shifts, setups, assemblies and due dates, in any
//! mix. The objective is a weighted sum of six [`Measure`]s.
//!
//! ```
//! use ateam_agents::shop::{Choice, Job, Machine, Operation, Plant, Shop};
//! use ateam_agents::{Problem, Solution};
//!
//! let mut mill = Machine::default();
//! mill.closed.push([480, 1440]);
//! let mut plant = Plant::default();
//! plant.machines.push(mill);
//! plant.jobs.push(Job::new(vec![Operation::new(0, vec![Choice::new(0, None, 500)])]));
//!
//! let shop = Shop::new(plant)?;
//! assert_eq!(shop.quick_solution().objective(), 1460);
//! # Ok::<(), ateam_agents::InvalidInstance>(())
//! ```

mod bound;
mod calendar;
mod check;
mod combine;
mod compile;
mod construct;
mod deconstruct;
pub(crate) mod exact;
mod fixed;
mod generate;
mod measure;
mod model;
mod partial;
mod plant;
mod precedence;
mod schedule;
mod search;
mod timetable;
mod validate;

use std::sync::Arc;

pub use generate::Recipe;
pub use measure::{Measure, Measures};
pub use model::Shop;
pub use partial::Partial;
pub use plant::{Changeover, Choice, Job, Machine, Operation, Plant, Worker};
pub use schedule::Schedule;

pub use crate::ids::OpId;
pub use crate::kernels::consensus::Scope;
use crate::kernels::consensus::{self, Listed, Placement};
use crate::{AnyMessage, Kind, Objective, Problem, Rng, Row, Size, Violation};

/// A makespan with no rule but options, precedences, releases and lags, or with one calendar for all.
const FLEXIBLE: &str = "flexible";

/// Some operation has a fixed start.
const PINNED: &str = "pinned";

impl Problem for Shop {
    const NAME: &'static str = "shop";

    const CLASSES: &'static [&'static str] = &[FLEXIBLE, PINNED];

    type Solution = Schedule;

    fn kinds() -> Vec<Kind<Self>> {
        vec![
            construct::random::kind(),
            construct::giffler_thompson::active(),
            construct::giffler_thompson::nondelay(),
            construct::giffler_thompson::hybrid(),
            construct::dispatch::kind(),
            consensus::coincidence::ioe(),
            consensus::coincidence::ite(),
            consensus::coincidence::doe(),
            consensus::coincidence::dte(),
            consensus::bottleneck::img(),
            consensus::bottleneck::smg(),
            deconstruct::free_jobs(),
            deconstruct::free_window(),
            consensus::interleave::kind(),
            combine::path_relinking::kind(),
            combine::job_crossover::kind(),
            search::annealing::kind(),
            search::tabu::kind(),
            exact::window::kind(),
            exact::prover::kind(),
            crate::kernels::regroup::kind::<Self, search::annealing::Regrouping>()
                .finishes_if(Self::has_setups),
        ]
    }

    fn size(&self) -> Size {
        Size::new(self.plant.jobs.len(), self.plant.machines.len(), self.ops.len())
    }

    fn classes(&self) -> Vec<&'static str> {
        let classes = [(FLEXIBLE, search::tabu::suits(self)), (PINNED, self.has_fixed_starts())];
        classes.into_iter().filter_map(|(class, applies)| applies.then_some(class)).collect()
    }

    fn lower_bound(&self) -> Objective {
        bound::lower_bound(self)
    }

    /// It is infeasible if dispatching misses a fixed start.
    fn quick_solution(&self) -> Schedule {
        construct::dispatch::plain(self, None)
    }

    fn rows(&self, schedule: &Schedule) -> Vec<Row> {
        timetable::rows(self, schedule)
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        check::check(&self.plant, rows).map(|(_, objective)| objective)
    }

    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)> {
        let values = check::check(&self.plant, rows).into_iter().flat_map(|found| found.0.iter());
        values.map(|(measure, value)| (measure.name(), value)).collect()
    }

    fn adopt(&self, rows: &[Row]) -> Option<Schedule> {
        timetable::adopt(self, rows)
    }

    fn partial_rows(&self, partial: &AnyMessage) -> Option<Vec<Row>> {
        Some(partial.downcast_ref::<Partial>()?.rows(self))
    }

    fn adopt_partial(&self, rows: &[Row]) -> Result<AnyMessage, Violation> {
        Ok(Arc::new(Partial::from_rows(self, rows)?))
    }

    /// One list: each operation's option, numbered through the whole plant, in the order of the starts.
    fn encode(&self, schedule: &Schedule) -> Vec<Vec<usize>> {
        vec![schedule.list().map(|mode| mode.index()).collect()]
    }

    fn decode(&self, lists: &[Vec<usize>]) -> Option<Schedule> {
        let [list] = lists else { return None };
        timetable::decode(self, list)
    }
}

impl Listed for Shop {
    type Partial = Partial;

    fn order(schedule: &Schedule) -> &[OpId] {
        schedule.order()
    }

    fn placement(&self, schedule: &Schedule, op: OpId) -> Placement {
        let slot = schedule.slot(op);
        Placement { machine: self.mode(slot.mode).machine_id(), start: slot.start, end: slot.end }
    }

    fn partial(base: &Schedule, scope: Scope, keep: impl FnMut(OpId) -> bool) -> Partial {
        Partial::of(base, scope, keep)
    }

    fn relist(&self, list: Vec<(OpId, &Schedule)>) -> Schedule {
        Schedule::new(self, list.into_iter().map(|(op, parent)| parent.slot(op).mode))
    }

    fn random(&self, rng: &mut Rng) -> Schedule {
        construct::random::schedule(self, rng)
    }
}
