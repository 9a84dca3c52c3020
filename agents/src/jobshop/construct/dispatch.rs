//! `dispatch`: a non-delay schedule by most work remaining, in O(N log N) for any number of jobs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;

use super::precedences::Precedences;
use super::slopes::{self, Slopes};
use crate::jobshop::{JobShop, OpId, Partial, Schedule};
use crate::{Agent, Context, Kind, MachineId, Param, Rng, Role, Step, Time};

const DEFAULT_NOISE: f64 = 0.3;

pub fn kind() -> Kind<JobShop> {
    let about = "Builds a non-delay schedule by most work remaining; quick on any size";
    Kind::new("dispatch", Role::Constructor, about, |shop, params| Dispatch {
        noise: params.real("noise"),
        slopes: Slopes::new(shop, params.real("slope")),
    })
    .param(Param::real(
        "noise",
        DEFAULT_NOISE,
        0.0..=1.0,
        "the largest relative change of a priority",
    ))
    .param(slopes::param())
}

struct Dispatch {
    noise: f64,
    slopes: Slopes,
}

impl Agent<JobShop> for Dispatch {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let partial = cx.take::<Partial>()?;
        let schedule = noisy(cx.problem(), partial.as_deref(), &self.slopes, self.noise, cx.rng());
        cx.spend_passes(36);
        cx.submit(schedule);
        Ok(())
    }
}

/// The plain rule, with no randomness.
pub fn most_work_remaining(shop: &JobShop, partial: Option<&Partial>) -> Schedule {
    simulate(shop, partial, |op| shop.op(op).work_left)
}

/// A fair schedule that differs each time, for searches that have no memory to start from.
pub fn schedule(shop: &JobShop, rng: &mut Rng) -> Schedule {
    sloped(shop, &Slopes::default(), rng)
}

/// The same, with the jobs of greater slope ahead.
pub fn sloped(shop: &JobShop, slopes: &Slopes, rng: &mut Rng) -> Schedule {
    noisy(shop, None, slopes, DEFAULT_NOISE, rng)
}

fn noisy(
    shop: &JobShop,
    partial: Option<&Partial>,
    slopes: &Slopes,
    noise: f64,
    rng: &mut Rng,
) -> Schedule {
    let slopes = slopes.draw(noise, rng);
    simulate(shop, partial, |id| {
        let op = shop.op(id);
        let work = op.work_left as f64 * (1.0 + noise * rng.random_range(-1.0..=1.0));
        (work + slopes.get(op.job.index()).unwrap_or(&0.0)) as Time
    })
}

/// At one instant, every arrival comes before any machine chooses.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrives(OpId),
    Chooses(MachineId),
}

pub fn simulate(
    shop: &JobShop,
    partial: Option<&Partial>,
    priority: impl FnMut(OpId) -> Time,
) -> Schedule {
    let mut simulation = Simulation::new(shop, partial);
    simulation.advance(shop, usize::MAX, priority);
    Schedule::new(shop, simulation.order)
}

/// A shop in which no machine waits while it has work.
pub struct Simulation {
    /// The operations that have started.
    pub order: Vec<OpId>,
    precedences: Precedences,
    events: BinaryHeap<Reverse<(Time, Event)>>,
    queues: Vec<BinaryHeap<(Time, OpId)>>,
    idle: Vec<bool>,
    job_free: Vec<Time>,
}

impl Simulation {
    pub fn new(shop: &JobShop, partial: Option<&Partial>) -> Self {
        let precedences = Precedences::new(shop, partial);
        Self {
            order: Vec::with_capacity(shop.operation_count()),
            events: precedences.sources(shop).map(|op| Reverse((0, Event::Arrives(op)))).collect(),
            precedences,
            queues: vec![BinaryHeap::new(); shop.machine_count()],
            idle: vec![true; shop.machine_count()],
            job_free: vec![0; shop.job_count()],
        }
    }

    /// Handles up to this many events. A machine takes its greatest priority. True at the end.
    pub fn advance(
        &mut self,
        shop: &JobShop,
        count: usize,
        mut priority: impl FnMut(OpId) -> Time,
    ) -> bool {
        let Self { order, precedences, events, queues, idle, job_free } = self;
        for _ in 0..count {
            let Some(Reverse((now, event))) = events.pop() else { return true };
            match event {
                Event::Arrives(op) => {
                    let machine = shop.op(op).machine;
                    queues[machine.index()].push((priority(op), op));
                    if std::mem::take(&mut idle[machine.index()]) {
                        events.push(Reverse((now, Event::Chooses(machine))));
                    }
                }
                Event::Chooses(machine) => {
                    let Some((_, op)) = queues[machine.index()].pop() else {
                        idle[machine.index()] = true;
                        continue;
                    };
                    order.push(op);
                    let end = now + shop.op(op).time;
                    job_free[shop.op(op).job.index()] = end;
                    events.push(Reverse((end, Event::Chooses(machine))));
                    precedences.release(shop, op, |freed| {
                        let arrival = Time::max(now, job_free[shop.op(freed).job.index()]);
                        events.push(Reverse((arrival, Event::Arrives(freed))));
                    });
                }
            }
        }
        false
    }
}
