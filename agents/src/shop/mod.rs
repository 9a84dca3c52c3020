//! The shop: a plant with a choice of machines, workers, shifts, setups, assemblies and due dates, in any
//! mix. The objective is a weighted sum of seven [`Measure`]s.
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
mod features;
mod generate;
mod groups;
mod key;
mod measure;
mod model;
mod order;
mod partial;
mod placer;
mod plant;
mod primitives;
mod rules;
mod schedule;
mod search;
mod shared;
mod timetable;
mod timing;

use std::sync::Arc;

use rand::SeedableRng;

use features::{Feature, Features};
pub use generate::Recipe;
pub use key::{Key, Quantity};
pub use measure::{Measure, Measures};
pub use model::Shop;
pub use partial::Partial;
pub use plant::{
    Changeover, Choice, CommonSetups, Job, Link, Machine, Moment, Operation, Plant, Worker,
};
pub use schedule::Schedule;
pub use shared::Shared;

pub use crate::ids::OpId;
pub use crate::kernels::consensus::Scope;
use crate::kernels::consensus::{self, Listed, Placement};
use crate::{AnyMessage, Kind, Objective, Problem, Rng, Row, Size, Violation};

/// A name by which a team file can tell shops apart, and its test.
type Class = (&'static str, fn(&Shop) -> bool);

const CLASSES: [Class; 6] = [
    ("flexible", search::tabu::suits),
    ("pinned", |shop| shop.has(Feature::FixedStarts) || shop.has(Feature::LatestEnds)),
    ("coupled", |shop| !search::annealing::suits(shop)),
    ("blocking", search::job_insertion::suits),
    ("no-wait-line", search::no_wait::suits),
    ("just-in-time", search::just_in_time::suits),
];

impl Problem for Shop {
    const NAME: &'static str = "shop";

    const CLASSES: &'static [&'static str] =
        &[CLASSES[0].0, CLASSES[1].0, CLASSES[2].0, CLASSES[3].0, CLASSES[4].0, CLASSES[5].0];

    type Solution = Schedule;

    fn kinds() -> Vec<Kind<Self>> {
        vec![
            construct::random::kind(),
            construct::giffler_thompson::active(),
            construct::giffler_thompson::nondelay(),
            construct::giffler_thompson::hybrid(),
            construct::dispatch::kind(),
            construct::insertion::kind(),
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
            search::ruin_recreate::kind(),
            search::job_insertion::kind(),
            search::no_wait::kind(),
            search::just_in_time::kind(),
            exact::window::kind(),
            exact::prover::kind(),
            exact::refuter::kind(),
            crate::kernels::regroup::kind::<Self, search::annealing::Regrouping>()
                .finishes_if(|shop| shop.has(Feature::Setups) && search::annealing::suits(shop)),
        ]
    }

    fn size(&self) -> Size {
        Size::new(self.plant.jobs.len(), self.plant.machines.len(), self.ops.len())
    }

    fn classes(&self) -> Vec<&'static str> {
        CLASSES.into_iter().filter_map(|(class, applies)| applies(self).then_some(class)).collect()
    }

    fn lower_bound(&self) -> Objective {
        bound::lower_bound(self)
    }

    /// It may miss a fixed start or a deadline.
    fn quick_solution(&self) -> Schedule {
        match self.is_within(Features::IN_ONE_PASS) {
            true => construct::dispatch::plain(self, None),
            false => construct::insertion::schedule(self, &mut Rng::seed_from_u64(0)),
        }
    }

    fn rows(&self, schedule: &Schedule) -> Vec<Row> {
        timetable::rows(self, schedule)
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        check::check(&self.plant, rows).map(|(_, objective)| objective)
    }

    fn violations(&self, rows: &[Row]) -> Vec<Violation> {
        check::violations(&self.plant, rows)
    }

    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)> {
        let values = check::check(&self.plant, rows).into_iter().flat_map(|found| found.0.iter());
        values
            .filter(|value| value.1 < i64::MAX)
            .map(|(measure, value)| (measure.name(), value))
            .collect()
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

    fn encode(&self, schedule: &Schedule) -> Vec<Vec<usize>> {
        timetable::encode(self, schedule)
    }

    fn decode(&self, lists: &[Vec<usize>]) -> Option<Schedule> {
        timetable::decode(self, lists)
    }
}

impl Listed for Shop {
    type Partial = Partial;

    fn order(schedule: &Schedule) -> &[OpId] {
        schedule.order()
    }

    fn placement(&self, schedule: &Schedule, op: OpId) -> Placement {
        let slot = schedule.slot(op);
        Placement {
            machine: self.mode(slot.assignment.mode).machine_id(),
            start: slot.start,
            end: slot.end,
        }
    }

    fn partial(base: &Schedule, scope: Scope, keep: impl FnMut(OpId) -> bool) -> Partial {
        Partial::of(base, scope, keep)
    }

    fn relist(&self, list: Vec<(OpId, &Schedule)>) -> Schedule {
        Schedule::new(self, list.into_iter().map(|(op, parent)| parent.assignment(op)))
    }

    fn random(&self, rng: &mut Rng) -> Schedule {
        construct::random::schedule(self, rng)
    }
}
