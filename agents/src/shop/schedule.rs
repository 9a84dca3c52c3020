//! A complete solution.

use super::model::{ModeId, ResourceId};
use super::{OpId, Shop, precedence};
use crate::{Objective, Solution, Time};

/// What another machine or worker counts for in a distance, in places of a sequence.
const MOVE_DISTANCE: u32 = 4;

/// A list of all the operations with an option for each, each started as early as the list allows.
///
/// Two schedules are equal when every operation has the same option and the same places in both.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// By start.
    order: Vec<OpId>,
    /// By operation.
    slots: Vec<Slot>,
    /// [`Objective::MAX`] if the list keeps an operation from its fixed start.
    objective: Objective,
    /// No other schedule is further from it.
    widest_gap: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub start: Time,
    pub end: Time,
    pub setup: Time,
    pub mode: ModeId,
    machine: ResourceId,
    /// Its places on its machine and with its worker.
    ranks: [u32; 2],
}

impl Schedule {
    /// Times a list of each operation's option, in which every operation follows its predecessors.
    pub(super) fn new(shop: &Shop, list: impl IntoIterator<Item = ModeId>) -> Self {
        let (mode, machine) = (ModeId(0), ResourceId(0));
        let empty = Slot { start: 0, end: 0, setup: 0, mode, machine, ranks: [0; 2] };
        let mut slots = vec![empty; shop.ops.len()];
        let mut order = Vec::with_capacity(slots.len());
        // Each resource's last operation, its end, and their number.
        let mut lanes = vec![(None, 0, 0); shop.resources.len()];
        let (mut setup_time, mut is_feasible) = (0, true);
        for id in list {
            let mode = shop.mode(id);
            let (previous, free, _) = lanes[mode.machine.index()];
            let setup = shop.setup(previous, mode);
            let ready = (shop.arrival(mode.op, |before| slots[before.index()].end))
                .max(shop.set_up(mode, free, setup))
                .max(mode.worker.map_or(0, |worker| lanes[worker.index()].1));
            let ([start, end], mut ranks) = (shop.run(mode, ready), [0; 2]);
            for (rank, resource) in ranks.iter_mut().zip(mode.resources()) {
                *rank = lanes[resource.index()].2;
                lanes[resource.index()] = (Some(mode), end, *rank + 1);
            }
            slots[mode.op.index()] =
                Slot { start, end, setup, mode: id, machine: mode.machine, ranks };
            order.push(mode.op);
            setup_time += setup;
            is_feasible &= shop.op(mode.op).fixed.is_none_or(|fixed| fixed == start);
        }
        // The sort is stable, which keeps operations of no length in turn.
        order.sort_by_key(|op| slots[op.index()].start);
        let measures = shop.measure(|op| slots[op.index()].end, setup_time);
        let objective = if is_feasible { shop.factors.weigh(measures) } else { Objective::MAX };
        let reversed: u64 = lanes.iter().map(|lane| u64::from(lane.2).pow(2) / 2).sum();
        let widest_gap = reversed + u64::from(MOVE_DISTANCE) * slots.len() as u64;
        Self { order, slots, objective, widest_gap }
    }

    /// Times a list of operations, each on its first option.
    pub(crate) fn of_order(shop: &Shop, order: &[OpId]) -> Self {
        Self::new(shop, order.iter().map(|&op| ModeId(shop.op(op).modes.start)))
    }

    /// Times these options in the order of their keys, as far as the precedences allow it.
    pub(super) fn by_key<K: Ord>(shop: &Shop, modes: &[ModeId], key: impl Fn(OpId) -> K) -> Self {
        let mut list = shop.in_turn.clone();
        list.sort_by_cached_key(|&op| key(op));
        let order = precedence::in_turn(shop, list.into_iter(), &[]);
        Self::new(shop, order.into_iter().map(|op| modes[op.index()]))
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

    /// Whether it keeps every fixed start. A team drops one that does not.
    pub fn is_feasible(&self) -> bool {
        self.objective < Objective::MAX
    }

    #[inline]
    pub(super) fn slot(&self, op: OpId) -> &Slot {
        &self.slots[op.index()]
    }

    /// The list that times to this schedule.
    pub(super) fn list(&self) -> impl Iterator<Item = ModeId> {
        self.order.iter().map(|&op| self.slot(op).mode)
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

    /// Spearman's footrule over the sequences, with a fixed amount for an operation that runs elsewhere.
    fn distance(&self, other: &Self) -> f64 {
        let gap = |(a, b): (&Slot, &Slot)| {
            let [machine, worker] = [0, 1].map(|side| a.ranks[side].abs_diff(b.ranks[side]));
            u64::from(match (a.mode == b.mode, a.machine == b.machine) {
                (true, _) => machine + worker,
                (false, true) => machine + MOVE_DISTANCE / 2,
                (false, false) => MOVE_DISTANCE,
            })
        };
        let total: u64 = self.slots.iter().zip(&other.slots).map(gap).sum();
        (total as f64 / self.widest_gap.max(other.widest_gap) as f64).min(1.0)
    }
}
