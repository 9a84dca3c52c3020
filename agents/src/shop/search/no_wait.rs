//! `no-wait`: the order of the jobs on a line where none may wait.
//!
//! Such a job is one rigid block. Each starts a fixed time after the one before it, so the makespan is the
//! length of a round trip through the jobs (Wismer, 1972).

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::kernels::cooling::Cooling;
use crate::kernels::tour::Tour;
use crate::shop::features::{Feature, Features};
use crate::shop::primitives::{Event, Link};
use crate::shop::{OpId, Schedule, Shop};
use crate::{Agent, Context, Idle, JobId, Kind, Param, Role, Step, Time};

/// The delays between all jobs must fit in a table.
const MOST_JOBS: usize = 2000;

pub fn kind() -> Kind<Shop> {
    let about = "Orders the jobs of a line without waits, as a round trip";
    let kind = Kind::new("no-wait", Role::Improver, about, |shop: &Shop, params| NoWait {
        cooling: Cooling::new(
            params,
            (params.real("effort") * (shop.plant.jobs.len() as f64).powi(2)) as u64,
        ),
        delays: Vec::new(),
        tour: None,
        best: None,
    });
    (Cooling::params([0.1, 0.01]).into_iter().fold(kind, Kind::param)).param(Param::real(
        "effort",
        5.0,
        0.01..=1e6,
        "the auto moves, over the square of the jobs",
    ))
}

/// Whether all jobs go through the same machines in turn, without a wait, and only the makespan counts.
pub fn suits(shop: &Shop) -> bool {
    use Feature::*;
    let machine = |op| shop.mode(shop.first_assignment(op).mode).machine;
    let mut route = Vec::from_iter(shop.ops_of(JobId(0)).map(machine));
    let is_rigid = |op: OpId| {
        let neighbour = |step| {
            Some(OpId(op.0.checked_add_signed(step)?)).filter(|one| {
                shop.ops.get(one.index()).is_some_and(|one| one.job == shop.op(op).job)
            })
        };
        let onward = neighbour(-1).map(|before| Link {
            from: Event::end(before),
            to: Event::start(op),
            min: 0,
        });
        let back = neighbour(1).map(|after| Link {
            from: Event::start(after),
            to: Event::end(op),
            min: 0,
        });
        shop.links_into.of(op).iter().copied().eq(onward.into_iter().chain(back))
    };
    let is_line = shop.has(Links)
        && shop.is_within(Features::of(&[Links, Holds, Setups, Makespan]))
        && shop.plant.jobs.len() <= MOST_JOBS
        && shop.job_ids().all(|job| shop.ops_of(job).map(machine).eq(route.iter().copied()))
        && shop.op_ids().all(is_rigid);
    route.sort_unstable();
    is_line && route.array_windows().all(|[one, next]| one != next)
}

/// The least time from one job's start to that of the next. `None` is the beginning of the schedule, or its end.
fn delay(shop: &Shop, first: Option<JobId>, second: Option<JobId>) -> Time {
    let modes = |job: JobId| shop.ops_of(job).map(|op| shop.mode(shop.first_assignment(op).mode));
    let Some(second) = second else {
        return first.into_iter().flat_map(modes).map(|mode| mode.duration).sum();
    };
    let (mut before, mut ahead, mut least) = (first.map(modes), 0, 0);
    for mode in modes(second) {
        let previous = before.as_mut().and_then(Iterator::next);
        ahead += previous.map_or(0, |previous| previous.duration);
        least = least.max(ahead + shop.setup(previous, mode));
        ahead -= mode.duration;
    }
    least
}

/// The tour has a stop for each job, after one for the beginning.
fn job(stop: usize) -> Option<JobId> {
    stop.checked_sub(1).map(JobId::new)
}

fn schedule(shop: &Shop, stops: &[usize]) -> Schedule {
    let (mut starts, mut list, mut last) = (vec![0; shop.ops.len()], Vec::new(), (None, 0));
    for next in stops
        .iter()
        .cycle()
        .skip_while(|&&stop| stop > 0)
        .take(stops.len())
        .filter_map(|&stop| job(stop))
    {
        last = (Some(next), last.1 + delay(shop, last.0, Some(next)));
        let mut start = last.1;
        for op in shop.ops_of(next) {
            list.push(shop.first_assignment(op));
            (starts[op.index()], start) = (start, start + shop.op(op).least);
        }
    }
    Schedule::with_starts(shop, &list, |op| starts[op.index()])
}

struct NoWait {
    cooling: Cooling,
    /// Filled in over the first steps, and then given to the tour.
    delays: Vec<Time>,
    tour: Option<Tour>,
    /// The shortest trip of the search under way.
    best: Option<(Time, Vec<usize>)>,
}

impl Agent<Shop> for NoWait {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let (shop, progress, count) =
            (cx.problem(), cx.progress(), cx.problem().plant.jobs.len() + 1);
        let Some(tour) = &mut self.tour else {
            if self.delays.is_empty() && !suits(shop) {
                tracing::warn!(
                    "`no-wait` leaves, as the shop is not of the class `no-wait-line`: use `ruin-recreate`"
                );
                return Err(Idle::Finished);
            }
            let entries = (self.delays.len()..count * count)
                .take(1 + STEP_WORK * count / (4 * shop.ops.len()));
            self.delays
                .extend(entries.map(|entry| delay(shop, job(entry / count), job(entry % count))));
            self.tour = (self.delays.len() == count * count)
                .then(|| Tour::new(count, std::mem::take(&mut self.delays)));
            return Ok(());
        };
        if self.best.is_none() {
            let start = super::start(cx)?;
            let jobs = start.order().iter().map(|&op| shop.op(op)).filter(|op| op.position == 0);
            tour.start([0].into_iter().chain(jobs.map(|op| op.job.index() + 1)).collect());
            self.cooling.start(progress);
        }
        let best = self.best.get_or_insert_with(|| (tour.length(), tour.stops().to_vec()));
        let (mean_time, mut kicks) = (shop.mean_time(), 0);
        while tour.work < STEP_WORK {
            let Some(temperature) = self.cooling.next(progress, || mean_time) else {
                cx.submit(schedule(shop, &best.1));
                self.best = None;
                break;
            };
            tour.kick(-temperature * cx.rng().random::<f64>().max(1e-9).ln(), cx.rng());
            (tour.work, kicks) = (tour.work + 50, kicks + 1);
            if tour.length() < best.0 {
                *best = (tour.length(), tour.stops().to_vec());
            }
        }
        cx.count(kicks);
        cx.spend(std::mem::take(&mut tour.work));
        if let Some((length, stops)) = &self.best {
            cx.report(shop.costs.makespan_rate() * length, || schedule(shop, stops));
        }
        Ok(())
    }
}
