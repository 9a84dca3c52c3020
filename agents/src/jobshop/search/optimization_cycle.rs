//! `optimization-cycle` (section 4.2.4.8): bring operations forward on the bottleneck machines.
//!
//! The bottlenecks are the machines of the last m operations, the latest first. Each of their
//! operations is tried before one earlier operation after another, for as long as its job would be
//! ready by then. The first try that lowers the makespan is kept.

use crate::agent::STEP_WORK;
use crate::jobshop::construct::dispatch;
use crate::jobshop::{JobShop, OpId, Schedule};
use crate::{Agent, Context, Kind, Param, Role, Step};

pub fn kind() -> Kind<JobShop> {
    let about = "Brings operations forward on the bottleneck machines";
    Kind::new("optimization-cycle", Role::Improver, about, |_, params| OptimizationCycle {
        cycles: params.whole("cycles"),
        unfinished: None,
    })
    .param(Param::whole(
        "cycles",
        3,
        1..=1000,
        "passes over the bottlenecks; a pass without a gain is the last",
    ))
}

struct OptimizationCycle {
    cycles: usize,
    /// The cycle under way, and how many came before it.
    unfinished: Option<(Cycle, usize)>,
}

impl Agent<JobShop> for OptimizationCycle {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let (mut cycle, mut done) = match self.unfinished.take() {
            Some(unfinished) => unfinished,
            None => (Cycle::new(shop, &*cx.pick_or(dispatch::schedule)?), 0),
        };
        for _ in 0..(STEP_WORK / (2 * shop.operation_count() + 100)).max(1) {
            cx.spend(shop.operation_count() / 2 + 50);
            if cycle.try_next(shop) {
                cx.count(1);
                continue;
            }
            done += 1;
            if done == self.cycles || !cycle.gained {
                cx.submit(cycle.schedule);
                return Ok(());
            }
            cycle = Cycle::new(shop, &cycle.schedule);
        }
        cx.report(cycle.schedule.makespan(), || cycle.schedule.clone());
        self.unfinished = Some((cycle, done));
        Ok(())
    }
}

struct Cycle {
    /// Its list is in time order, so that "earlier in the list" means earlier.
    schedule: Schedule,
    /// Operations yet to bring forward, the next one last.
    pending: Vec<OpId>,
    /// How many operations of its machine the next one has been tried before.
    jumped: usize,
    gained: bool,
}

impl Cycle {
    fn new(shop: &JobShop, start: &Schedule) -> Self {
        let schedule = Schedule::new(shop, start.order_by_start());
        let ends = schedule.machine_ends(shop);
        let mut is_bottleneck: Vec<bool> =
            ends.iter().map(|&end| end == schedule.makespan()).collect();
        for &op in start.order().iter().rev().take(shop.machine_count()) {
            is_bottleneck[shop.op(op).machine.index()] = true;
        }
        let machine = |op: &OpId| shop.op(*op).machine.index();
        let mut pending: Vec<_> = schedule
            .order()
            .iter()
            .rev()
            .copied()
            .filter(|op| is_bottleneck[machine(op)])
            .collect();
        pending.sort_by_key(|op| (ends[machine(op)], machine(op)));
        Self { schedule, pending, jumped: 0, gained: false }
    }

    /// Tries one transfer. False when the cycle is over.
    fn try_next(&mut self, shop: &JobShop) -> bool {
        let Some(&op) = self.pending.last() else { return false };
        if let Some(candidate) = self.transfer(shop, op) {
            if candidate.makespan() >= self.schedule.makespan() {
                self.jumped += 1;
                return true;
            }
            self.schedule = Schedule::new(shop, candidate.order_by_start());
            self.gained = true;
        }
        self.pending.pop();
        self.jumped = 0;
        true
    }

    /// The schedule with `op` one place further forward than in the last try, if its job allows.
    fn transfer(&self, shop: &JobShop, op: OpId) -> Option<Schedule> {
        let order = self.schedule.order();
        let from = order.iter().position(|&other| other == op)?;
        let job_prev = shop.job_prev(op);
        let job_ready = job_prev.map_or(0, |prev| self.schedule.start(prev) + shop.op(prev).time);
        let to = (0..from)
            .rev()
            .take_while(|&at| {
                Some(order[at]) != job_prev && self.schedule.start(order[at]) >= job_ready
            })
            .filter(|&at| shop.op(order[at]).machine == shop.op(op).machine)
            .nth(self.jumped)?;
        let mut order = order.to_vec();
        order[to..=from].rotate_right(1);
        Some(Schedule::new(shop, order))
    }
}
