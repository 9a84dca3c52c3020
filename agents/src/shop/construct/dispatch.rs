//! `dispatch`: a simulation in which each machine that falls free takes the most urgent of its queue.
//!
//! Urgency is the apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997), in logarithms.
//! Without due dates it is the weighted shortest time, or for a makespan the most work remaining.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::{RngExt, SeedableRng};

use super::tuning::Tuning;
use super::{Builder, Draft, Method};
use crate::shop::primitives::{ModeId, ResourceId};
use crate::shop::{Measure, OpId, Partial, Schedule, Shop};
use crate::{Kind, PARTIAL, Param, Rng, Role, Time};

/// A machine chooses among this many of its queue, so that a decision costs the same on any shop.
const FRONT: usize = 100;

/// The slack of an operation that nothing presses, in mean times.
const LEISURE: f64 = 1000.0;

/// A fixed start or a deadline that is further ahead in a job counts as this many operations away.
const MOST_STEPS: usize = 20;

/// With less room left before a fixed operation, in mean times, nothing else will fit; and with little, the setup
/// to that operation is as good as chosen.
const USELESS_ROOM: f64 = 0.6;
const LITTLE_ROOM: f64 = 3.0;

const DEFAULT_NOISE: f64 = 0.3;

pub fn kind() -> Kind<Shop> {
    let about = "Dispatches by due dates, weights and setups, and tunes its rule as it goes";
    Kind::new("dispatch", Role::Constructor, about, |shop, params| {
        let method = Dispatch::new(shop, params.real("noise"));
        Builder { span: params.real("span"), ..Builder::new(method) }
    })
    .also_writes(PARTIAL)
    .param(Param::real(
        "span",
        0.0,
        0.0..=1.0,
        "the part of the run's budget for which it builds before it submits its best",
    ))
    .param(Param::real(
        "noise",
        DEFAULT_NOISE,
        0.0..=1.0,
        "the largest relative change of an urgency",
    ))
}

/// The plain rule, with no randomness.
pub fn plain(shop: &Shop, partial: Option<&Partial>) -> Schedule {
    Dispatch::new(shop, 0.0).build(shop, partial, &mut Rng::seed_from_u64(0))
}

/// A fair schedule that differs each time, for searches that have no memory to start from.
pub fn schedule(shop: &Shop, rng: &mut Rng) -> Schedule {
    Dispatch::new(shop, DEFAULT_NOISE).build(shop, None, rng)
}

/// At one instant, every arrival comes before any machine chooses.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrives(OpId),
    Chooses(ResourceId),
}

/// What makes an operation urgent.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    WorkLeft,
    Weight,
    WeightWhenDue,
    /// Likewise, but a job that is sure to be late goes last.
    OnTime,
    Due,
}

#[derive(Default)]
struct Queue {
    front: Vec<ModeId>,
    /// The rest, by their urgency on arrival.
    backlog: BinaryHeap<(i64, ModeId)>,
    is_called: bool,
}

struct Dispatch {
    aim: Aim,
    noise: f64,
    mean_time: f64,
    /// The look-ahead to due dates; the scales of a setup and of a slower option; what waste counts for
    /// when an option is chosen; the powers of an operation's time and of its job's work; and the wait
    /// that each unit of work left is expected to bring. For what leads to a fixed start or a deadline: its
    /// urgency; the margin that it keeps, and the margin for each operation on the way; and how much more
    /// its slack counts.
    tuning: Tuning<11>,
    events: BinaryHeap<Reverse<(Time, Event)>>,
    queues: Vec<Queue>,
    /// Each waiting operation's urgency when it is due, and when that is. `None` once it is placed.
    waiting: Vec<Option<[f64; 2]>>,
}

impl Dispatch {
    fn new(shop: &Shop, noise: f64) -> Self {
        let counts = |measure| shop.factors[measure] > 0;
        let is_due = shop.ops.iter().any(|op| op.due.is_some());
        let aim = if is_due && counts(Measure::Tardiness) {
            Aim::WeightWhenDue
        } else if is_due && counts(Measure::LateJobs) {
            Aim::OnTime
        } else if counts(Measure::FlowTime) {
            Aim::Weight
        } else if is_due && counts(Measure::MaxTardiness) {
            Aim::Due
        } else {
            Aim::WorkLeft
        };
        Self {
            aim,
            noise,
            mean_time: shop.mean_time(),
            tuning: Tuning::new(match aim {
                Aim::WorkLeft => [5.0, 0.2, 0.5, 1.0, 0.5, 0.5, 1.0, 10.0, 8.0, 3.0, 2.0],
                _ => [10.0, 0.2, 0.7, 0.2, 0.8, 0.1, 1.3, 10.0, 8.0, 3.0, 2.0],
            }),
            events: BinaryHeap::new(),
            queues: Vec::new(),
            waiting: Vec::new(),
        }
    }

    fn arrive(&mut self, shop: &Shop, draft: &Draft, id: OpId, now: Time, rng: &mut Rng) {
        let ([.., of_time, of_work, wait, pressure, margin, margin_each, _], op) =
            (self.tuning.values(), shop.op(id));
        let size = |time: Time| (time as f64 / self.mean_time + 0.01).ln();
        let weight = (shop.plant.jobs[op.job.index()].weight as f64 + 1e-3).ln();
        let urgency = match self.aim {
            Aim::WorkLeft => 8.0 * of_work * size(op.work_left),
            Aim::Weight | Aim::WeightWhenDue | Aim::OnTime => {
                weight - of_time * size(op.least) - of_work * size(op.work_left)
            }
            Aim::Due => 0.0,
        };
        let start_by =
            |due: Time| (due - op.least) as f64 - wait * (op.work_left - op.least) as f64;
        let noise = self.noise * rng.random_range(-1.0..=1.0);
        self.waiting[id.index()] = Some(match (op.deadline, self.aim) {
            (Some(deadline), _) => {
                let lead = (margin + margin_each * self.steps_to_limit(shop, id)) * self.mean_time;
                [pressure.ln() + noise, (deadline - op.least) as f64 - lead]
            }
            (None, Aim::WorkLeft | Aim::Weight) => [urgency + noise, now as f64],
            (None, _) => {
                [urgency + noise, op.due.map_or(now as f64 + LEISURE * self.mean_time, start_by)]
            }
        });
        for mode in draft.modes(shop, id) {
            let machine = shop.mode(mode).machine;
            let urgency = (1e6 * self.urgency(shop, mode, None, now)) as i64;
            self.queues[machine.index()].backlog.push((urgency, mode));
            self.call(machine, now.max(draft.free_of(machine)));
        }
    }

    /// The operations from this one to the last fixed start or deadline that it leads to.
    fn steps_to_limit(&self, shop: &Shop, op: OpId) -> f64 {
        let next = |op: &OpId| {
            shop.op(*op).after.iter().copied().find(|&next| shop.op(next).deadline.is_some())
        };
        std::iter::successors(next(&op), next).take(MOST_STEPS).count() as f64
    }

    fn call(&mut self, machine: ResourceId, time: Time) {
        if !std::mem::replace(&mut self.queues[machine.index()].is_called, true) {
            self.events.push(Reverse((time, Event::Chooses(machine))));
        }
    }

    #[inline]
    fn urgency(&self, shop: &Shop, mode: ModeId, last: Option<ModeId>, now: Time) -> f64 {
        let ([lookahead, of_setup, of_option, .., haste], mode) =
            (self.tuning.values(), shop.mode(mode));
        let Some([urgency, start_by]) = self.waiting[mode.op.index()] else { return f64::MIN };
        let slack = start_by - now as f64;
        let op = shop.op(mode.op);
        let slack = match self.aim {
            _ if op.deadline.is_some() => slack * haste,
            Aim::Due => slack,
            Aim::OnTime if op.due.is_some_and(|due| due < now + mode.duration) => {
                LEISURE * self.mean_time
            }
            _ => slack.max(0.0),
        };
        let setup = shop.setup(last.map(|last| shop.mode(last)), mode) as f64;
        let slower = (mode.duration - op.least) as f64;
        urgency - (slack / lookahead + setup / of_setup + slower / of_option) / self.mean_time
    }

    fn choose(&mut self, shop: &Shop, draft: &mut Draft, machine: ResourceId, now: Time) {
        let mut queue = std::mem::take(&mut self.queues[machine.index()]);
        let is_waiting = |mode: &ModeId| self.waiting[shop.mode(*mode).op.index()].is_some();
        queue.front.retain(is_waiting);
        while queue.front.len() < FRONT
            && let Some((_, mode)) = queue.backlog.pop()
        {
            queue.front.extend(Some(mode).filter(is_waiting));
        }
        draft.timelines.work += 3 * queue.front.len();
        let ([last, fixed], [_, of_setup, ..]) = (draft.around(machine, now), self.tuning.values());
        let (last, calendar) = (last.map(|last| last.assignment.mode), shop.calendar_of(machine));
        let (free, fixed) = (now.max(draft.free_of(machine)), fixed.copied());
        // Before a fixed operation, only what fits can come, and the room that it would leave unused is wasted.
        let waste = |mode: ModeId| {
            let Some(fixed) = fixed else { return Some(0) };
            let (mode, next) = (shop.mode(mode), shop.mode(fixed.assignment.mode));
            let onward = shop.setup(Some(mode), next);
            let needed =
                shop.setup(last.map(|last| shop.mode(last)), mode) + mode.duration + onward;
            let left = calendar.open_until(fixed.span[0]) - calendar.open_until(free) - needed;
            match left as f64 / self.mean_time {
                ..0.0 => None,
                ..USELESS_ROOM => Some(left + onward),
                ..LITTLE_ROOM => Some(onward),
                _ => Some(0),
            }
        };
        let urgency = |&mode: &ModeId| {
            Some((
                self.urgency(shop, mode, last, now)
                    - waste(mode)? as f64 / of_setup / self.mean_time,
                mode,
            ))
        };
        let chosen = queue.front.iter().filter_map(urgency).max_by(|a, b| a.0.total_cmp(&b.0));
        let is_waiting = !queue.front.is_empty();
        self.queues[machine.index()] = Queue { is_called: false, ..queue };
        let Some((_, mode)) = chosen else {
            // An arrival may still call it sooner.
            let done = fixed.filter(|_| is_waiting).map(|fixed| fixed.span[1]);
            return self.events.extend(done.map(|done| Reverse((done, Event::Chooses(machine)))));
        };
        let opens = shop.calendar_of(machine).opening(now.max(draft.free_of(machine)));
        if opens > now && shop.mode(mode).duration > 0 {
            return self.call(machine, opens);
        }

        // The operation may still do better by waiting for another machine.
        let (op, [_, _, _, waste, ..]) = (shop.mode(mode).op, self.tuning.values());
        let waste = if shop.op(op).deadline.is_some() { 0.0 } else { waste };
        let fit = draft.cheapest(shop, op, waste);
        draft.place(shop, fit);
        self.waiting[op.index()] = None;
        self.call(machine, now.max(draft.free_of(machine)));
    }
}

impl Method for Dispatch {
    fn begin(&mut self, shop: &Shop, rng: &mut Rng) {
        self.tuning.draw(rng);
        self.queues = shop.plant.machines.iter().map(|_| Queue::default()).collect();
        self.waiting = vec![None; shop.ops.len()];
    }

    fn advance(&mut self, shop: &Shop, draft: &mut Draft, rng: &mut Rng) -> bool {
        while let Some(op) = draft.ready.pop() {
            self.events.push(Reverse((draft.arrival(op), Event::Arrives(op))));
        }
        let Some(Reverse((now, event))) = self.events.pop() else { return false };
        draft.timelines.work += 30;
        match event {
            Event::Arrives(op) => self.arrive(shop, draft, op, now, rng),
            Event::Chooses(machine) => self.choose(shop, draft, machine, now),
        }
        true
    }

    fn learn(&mut self, cost: f64) {
        self.tuning.judge(cost);
    }
}
