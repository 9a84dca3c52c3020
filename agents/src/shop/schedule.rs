//! A complete solution.

use super::features::Features;
use super::placer::Placer;
use super::primitives::{Assignment, Link, ResourceId};
use super::timing::Span;
use super::{OpId, Shop, order};
use crate::{Objective, Solution, Time};

/// What another machine or worker counts for in a distance, in places of a sequence.
const MOVE_DISTANCE: u32 = 4;

/// An option, a worker and a start for every operation. It may break a rule, and then has a violation.
///
/// Two schedules are equal when every operation has the same option, times and places in both.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// By start.
    order: Vec<OpId>,
    /// By operation.
    slots: Vec<Slot>,
    /// The time by which its operations miss what the rules ask of them, in all.
    violation: i64,
    /// [`Objective::MAX`] if it has a violation.
    objective: Objective,
    /// No other schedule is further from it.
    widest_gap: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub start: Time,
    pub end: Time,
    pub setup: Time,
    pub assignment: Assignment,
    machine: ResourceId,
    /// Its places on its machine and with its worker.
    ranks: [u32; 2],
}

/// Goes through a list, and tells what the operations that have times ask of each in its turn.
struct Pass<'a> {
    shop: &'a Shop,
    /// By operation.
    times: Vec<Option<(Assignment, Span)>>,
    /// Each resource's last operation so far.
    lasts: Vec<Option<OpId>>,
}

impl<'a> Pass<'a> {
    fn new(shop: &'a Shop) -> Self {
        Self { shop, times: vec![None; shop.ops.len()], lasts: vec![None; shop.resources.len()] }
    }

    /// The next operation's setup, and the time from which on it may run.
    #[inline]
    fn next(&mut self, assignment: Assignment) -> (Time, Time) {
        let Self { shop, times, lasts } = self;
        let mode = shop.mode(assignment.mode);
        let time = |link: &Link| {
            let (from, span) = times[link.from.op.index()]?;
            Some(shop.work(from).time_of(shop, link.from.point, span))
        };
        let mut ready = shop.arrival(mode.op, &shop.work(assignment), time);
        let time = |op: OpId, edge: usize| times[op.index()].map_or(0, |(_, span)| span[edge]);
        if let Some(last) =
            assignment.worker.and_then(|worker| lasts[worker.index()].replace(mode.op))
        {
            ready = ready.max(time(last, 1));
        }
        let last = lasts[mode.machine.index()].replace(mode.op);
        let free = last.map_or(0, |last| {
            shop.holds.of(last).iter().map(|&until| time(until, 0)).fold(time(last, 1), Time::max)
        });
        let previous =
            last.and_then(|last| times[last.index()]).map(|(last, _)| shop.mode(last.mode));
        let setup = shop.setup(previous, mode);
        (setup, ready.max(shop.set_up(mode, free, setup)))
    }
}

impl Schedule {
    /// Times a list in which every operation follows its predecessors. Where no times can keep the list's
    /// orders, the jobs at fault go elsewhere.
    pub(super) fn new(shop: &Shop, list: impl IntoIterator<Item = Assignment>) -> Self {
        let list: Vec<_> = list.into_iter().collect();
        let schedule = Self::in_one_pass(shop, &list, |_| 0);
        if shop.is_within(Features::IN_ONE_PASS)
            || schedule.is_feasible() && shop.is_within(Features::REGULAR)
        {
            return schedule;
        }
        let mut placer = Placer::new(shop);
        placer.follow(shop, list, |_| 0);
        placer.postpone(shop);
        placer.schedule(shop)
    }

    /// Starts each operation of a list as early as its `floor` and those before it allow. What later ones
    /// ask of it is left as a violation.
    pub(super) fn in_one_pass(
        shop: &Shop,
        list: &[Assignment],
        floor: impl Fn(OpId) -> Time,
    ) -> Self {
        let mut pass = Pass::new(shop);
        for &assignment in list {
            let (op, (_, ready)) = (shop.op_of(assignment), pass.next(assignment));
            pass.times[op.index()] = Some((assignment, shop.run(assignment, ready.max(floor(op)))));
        }
        Self::evaluate(pass, list)
    }

    /// The schedule with just these starts, in which each resource has its operations in the list's order.
    pub(super) fn with_starts(
        shop: &Shop,
        list: &[Assignment],
        start: impl Fn(OpId) -> Time,
    ) -> Self {
        let mut pass = Pass::new(shop);
        for &assignment in list {
            let op = shop.op_of(assignment);
            pass.times[op.index()] = Some((assignment, shop.run(assignment, start(op))));
        }
        Self::evaluate(pass, list)
    }

    /// Every operation must have its times.
    fn evaluate(mut pass: Pass<'_>, list: &[Assignment]) -> Self {
        let shop = pass.shop;
        pass.lasts.fill(None);
        let slot = |&(assignment, [start, end]): &(Assignment, Span)| {
            let machine = shop.mode(assignment.mode).machine;
            Slot { start, end, setup: 0, assignment, machine, ranks: [0; 2] }
        };
        let mut slots: Vec<Slot> = pass.times.iter().flatten().map(slot).collect();
        let (mut counts, mut setup_time, mut violation) = (vec![0; shop.resources.len()], 0, 0i64);
        for &assignment in list {
            let (op, (setup, ready)) = (shop.op_of(assignment), pass.next(assignment));
            let (slot, latest) = (&mut slots[op.index()], shop.op(op).latest);
            for (rank, resource) in slot.ranks.iter_mut().zip(shop.uses(assignment)) {
                (*rank, counts[resource.index()]) =
                    (counts[resource.index()], counts[resource.index()] + 1);
            }
            (slot.setup, setup_time) = (setup, setup_time + setup);
            let excess = (ready - slot.start).max(slot.start - latest[0]).max(slot.end - latest[1]);
            violation = violation.saturating_add(excess.max(0));
        }
        let mut order: Vec<OpId> = list.iter().map(|&assignment| shop.op_of(assignment)).collect();
        // The sort is stable, which keeps operations of no length in turn.
        order.sort_by_key(|op| slots[op.index()].start);
        let objective = match violation {
            0 => shop.costs.total(|op| slots[op.index()].end, setup_time),
            _ => Objective::MAX,
        };
        let reversed: u64 = counts.iter().map(|&count| u64::from(count).pow(2) / 2).sum();
        let widest_gap = reversed + u64::from(MOVE_DISTANCE) * slots.len() as u64;
        Self { order, slots, violation, objective, widest_gap }
    }

    /// Times a list of operations, each on its first option.
    pub(crate) fn of_order(shop: &Shop, order: &[OpId]) -> Self {
        Self::new(shop, order.iter().map(|&op| shop.first_assignment(op)))
    }

    /// Times these assignments in the order of their keys, as far as the precedences allow it.
    pub(super) fn by_key<K: Ord>(
        shop: &Shop,
        assignments: &[Assignment],
        key: impl Fn(OpId) -> K,
    ) -> Self {
        Self::new(shop, order::by_key(shop, key).into_iter().map(|op| assignments[op.index()]))
    }

    /// The operations, by their starts.
    pub fn order(&self) -> &[OpId] {
        &self.order
    }

    /// When an operation starts.
    #[inline]
    pub fn start(&self, op: OpId) -> Time {
        self.slot(op).start
    }

    /// When an operation ends.
    #[inline]
    pub fn end(&self, op: OpId) -> Time {
        self.slot(op).end
    }

    /// Whether it keeps every rule. No other enters a memory or becomes a result.
    pub fn is_feasible(&self) -> bool {
        self.violation == 0
    }

    /// Lower is better.
    pub(super) fn rank(&self) -> (i64, Objective) {
        (self.violation, self.objective)
    }

    #[inline]
    pub(super) fn slot(&self, op: OpId) -> &Slot {
        &self.slots[op.index()]
    }

    #[inline]
    pub(super) fn assignment(&self, op: OpId) -> Assignment {
        self.slot(op).assignment
    }

    /// The assignments, by their starts.
    pub(super) fn list(&self) -> impl Iterator<Item = Assignment> {
        self.order.iter().map(|&op| self.assignment(op))
    }
}

impl PartialEq for Schedule {
    fn eq(&self, other: &Self) -> bool {
        self.slots == other.slots
    }
}

impl Solution for Schedule {
    fn objective(&self) -> Objective {
        self.objective
    }

    fn violation(&self) -> i64 {
        self.violation
    }

    /// Spearman's footrule over the sequences, with a fixed amount for an operation that runs elsewhere.
    /// Schedules that differ only in their times are one place apart.
    fn distance(&self, other: &Self) -> f64 {
        let gap = |(a, b): (&Slot, &Slot)| {
            let [machine, worker] = [0, 1].map(|side| a.ranks[side].abs_diff(b.ranks[side]));
            u64::from(match (a.assignment == b.assignment, a.machine == b.machine) {
                (true, _) => machine + worker,
                (false, true) => machine + MOVE_DISTANCE / 2,
                (false, false) => MOVE_DISTANCE,
            })
        };
        let total: u64 = self.slots.iter().zip(&other.slots).map(gap).sum();
        let total = if total == 0 { u64::from(self != other) } else { total };
        (total as f64 / self.widest_gap.max(other.widest_gap) as f64).min(1.0)
    }
}
