//! The placer books operations on the resources' timelines, under any mix of primitives.
//!
//! Every booking starts as early as the orders, the links and its own floor allow. So a new one pushes on
//! those behind it, and pulls along those that may not wait for it. An operation that is not booked takes
//! part with its least duration, so the cost of a part of a schedule already counts the rest.
//!
//! Links and holds are always kept, and a position that cannot keep them is refused. A limit on a start or
//! an end may be passed, at a price.

mod filling;
mod propagation;
mod tally;
mod timelines;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) use tally::Prices;
use tally::Tally;
pub(super) use timelines::{Booking, Fit, Position, Timelines};

use super::features::Feature;
use super::primitives::{Activity, NEVER};
use super::timing::Span;
use super::{OpId, Schedule, Shop, order};
use crate::{JobId, Objective, Time};

/// With closed time, an operation may be pushed by what it has pushed, and still come to rest. After this
/// many such returns it is taken to be on a cycle.
const RETURNS: u32 = 6;

/// What can be taken back.
enum Change {
    Moved(OpId, Span),
    Floored(OpId, Time),
    Booked(Position),
    Cancelled(Position),
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    changes: usize,
    tally: Tally,
}

#[derive(Clone, Copy)]
struct Node {
    /// It starts no earlier, because it would cost more.
    floor: Time,
    is_priced: bool,
    is_queued: bool,
    /// Whether it is being put into gaps, and so may push no other from its place.
    is_filling: bool,
}

pub(super) struct Placer {
    pub timelines: Timelines,
    pub prices: Prices,
    tally: Tally,
    nodes: Vec<Node>,
    trail: Vec<Change>,
    /// The operations that have moved and not yet passed that on, by their old starts.
    queue: BinaryHeap<Reverse<(Time, OpId)>>,
    /// The operation that the propagation began with, and how often it may still be moved.
    origin: Option<(OpId, u32)>,
    /// The cost past which the propagation gives up.
    limit: f64,
    has_failed: bool,
    /// The filling operation that has outgrown its gap, if that is why it has.
    clash: Option<OpId>,
    /// Scratch space.
    affected: Vec<OpId>,
}

impl Placer {
    /// Nothing is booked.
    pub fn new(shop: &Shop) -> Self {
        let node = |op: &Activity| {
            let is_priced = op.is_last || op.term.is_some() || op.latest != [NEVER; 2];
            Node { floor: 0, is_priced, is_queued: false, is_filling: false }
        };
        let mut placer = Self {
            timelines: Timelines::new(shop),
            prices: Prices { overrun: 1e3 * shop.steepest_cost(), ..Prices::default() },
            tally: Tally::new(shop),
            nodes: shop.ops.iter().map(node).collect(),
            trail: Vec::new(),
            queue: BinaryHeap::new(),
            origin: None,
            limit: f64::INFINITY,
            has_failed: false,
            clash: None,
            affected: Vec::new(),
        };
        for &op in &shop.in_turn {
            let span = placer.earliest(shop, op);
            placer.shift(shop, op, span);
        }
        // If the links contradict each other, the times stay as they are, and every position is refused.
        let mark = placer.mark();
        shop.op_ids().for_each(|op| placer.enqueue(op));
        if !placer.propagate(shop, None, f64::INFINITY) {
            placer.undo(shop, mark);
        }
        placer.commit();
        placer
    }

    /// The objective with the prices added. Operations that are not booked can only raise it.
    #[inline]
    pub fn cost(&self, shop: &Shop) -> f64 {
        self.tally.cost(shop, self.timelines.setup_time, &self.prices)
    }

    /// The operations that are not booked, the time past limits, and the objective. Lower is better.
    pub fn rank(&self, shop: &Shop) -> (usize, i64, Objective) {
        let objective = self.tally.objective(shop, self.timelines.setup_time);
        (self.tally.unbooked, self.tally.overrun() as i64, objective)
    }

    /// Whether an operation ends a job that sets the height of a peak.
    pub fn is_at_a_peak(&self, shop: &Shop, op: OpId) -> bool {
        self.tally.is_at_a_peak(shop, shop.op(op).job, self.timelines.of(op).span[1])
    }

    /// The operation that asks most of a booked one's start, if there is any.
    pub fn cause(&self, shop: &Shop, op: OpId) -> Option<OpId> {
        let (timelines, booking) = (&self.timelines, self.timelines.of(op));
        let linked = shop.links_into.of(op).iter().filter(|link| link.from.op != op).map(|link| {
            let time = timelines.time_of(shop, link.from.op, link.from.point) + link.min;
            (booking.work.ready_for(shop, link.to.point, time), link.from.op)
        });
        let machine = booking.previous[0]
            .map(|previous| (timelines.freed(shop, previous) + booking.setup + 1, previous));
        let worker =
            booking.previous[1].map(|previous| (timelines.of(previous).span[1] + 1, previous));
        linked.chain(machine).chain(worker).max().map(|(_, cause)| cause)
    }

    pub fn mark(&self) -> Mark {
        Mark { changes: self.trail.len(), tally: self.tally }
    }

    pub fn undo(&mut self, shop: &Shop, mark: Mark) {
        self.timelines.work += self.trail.len() - mark.changes;
        for change in self.trail.drain(mark.changes..).rev() {
            match change {
                Change::Moved(op, span) => self.timelines.bookings[op.index()].span = span,
                Change::Floored(op, floor) => self.nodes[op.index()].floor = floor,
                Change::Booked(position) => self.timelines.cancel(shop, position),
                Change::Cancelled(position) => self.timelines.book(shop, position),
            }
        }
        self.tally = mark.tally;
    }

    /// Gives up all marks.
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    /// Books an operation, to start no earlier than `floor`. False if that closes a cycle or costs more than
    /// `limit`; the caller must then go back to a mark.
    pub fn place(&mut self, shop: &Shop, position: Position, floor: Time, limit: f64) -> bool {
        let op = shop.op_of(position.assignment);
        self.recount(shop, op, |timelines| timelines.book(shop, position));
        self.trail.push(Change::Booked(position));
        self.tally.unbooked -= 1;
        self.tally.waste += self.timelines.of(op).work.duration - shop.op(op).least;
        self.timelines.work += 40;
        self.delay(shop, op, floor, limit)
    }

    /// Has a booked operation start no earlier than `floor`. False as for [`place`](Self::place).
    pub fn delay(&mut self, shop: &Shop, op: OpId, floor: Time, limit: f64) -> bool {
        self.set_floor(op, floor);
        let span = self.earliest(shop, op);
        self.shift(shop, op, span);
        self.enqueue(op);
        let returns = if shop.has(Feature::ClosedTime) { RETURNS } else { 0 };
        self.propagate(shop, Some((op, returns)), limit)
    }

    /// Takes operations off the timelines, and lets all that they held up start earlier. False if the
    /// others' orders cannot be kept without them; the caller must then go back to a mark.
    pub fn lift(&mut self, shop: &Shop, ops: &[OpId]) -> bool {
        self.gather_affected(shop, ops);
        for &op in ops {
            if !self.timelines.of(op).is_booked {
                continue;
            }
            let position = self.timelines.position(shop, op);
            self.tally.unbooked += 1;
            self.tally.waste -= self.timelines.of(op).work.duration - shop.op(op).least;
            self.recount(shop, op, |timelines| timelines.cancel(shop, position));
            self.trail.push(Change::Cancelled(position));
            self.set_floor(op, 0);
        }
        let is_kept = self.retime_affected(shop);
        self.tally.lower_peaks(shop, &self.timelines);
        is_kept
    }

    fn set_floor(&mut self, op: OpId, floor: Time) {
        let old = std::mem::replace(&mut self.nodes[op.index()].floor, floor);
        self.trail.extend((old != floor).then_some(Change::Floored(op, old)));
    }

    #[inline(always)]
    fn recount(&mut self, shop: &Shop, op: OpId, change: impl FnOnce(&mut Timelines)) {
        if !self.nodes[op.index()].is_priced {
            return change(&mut self.timelines);
        }
        self.tally.count(shop, &self.timelines, op, -1);
        change(&mut self.timelines);
        self.tally.count(shop, &self.timelines, op, 1);
    }

    #[inline(always)]
    fn shift(&mut self, shop: &Shop, op: OpId, span: Span) {
        self.trail.push(Change::Moved(op, self.timelines.of(op).span));
        self.recount(shop, op, |timelines| timelines.bookings[op.index()].span = span);
    }

    /// The bookings as a schedule. What is not booked comes behind them, and may break a rule there.
    pub fn schedule(&self, shop: &Shop) -> Schedule {
        Snapshot::of(self).schedule(shop)
    }
}

/// The bookings at one time, which are quicker to copy than a schedule is to build.
#[derive(Default)]
pub(super) struct Snapshot(Vec<Booking>);

impl Snapshot {
    pub fn of(placer: &Placer) -> Self {
        Self(placer.timelines.bookings.clone())
    }

    pub fn take(&mut self, placer: &Placer) {
        self.0.clone_from(&placer.timelines.bookings);
    }

    pub fn schedule(&self, shop: &Shop) -> Schedule {
        let of = |op: OpId| &self.0[op.index()];
        let mut list = shop.in_turn.clone();
        list.sort_by_key(|&op| {
            Some(of(op))
                .filter(|it| it.is_booked)
                .map_or(([NEVER; 2], shop.op(op).job), |it| (it.span, JobId(0)))
        });
        let followers: Vec<_> = self.0.iter().map(|booking| booking.next[0]).collect();
        let mut order = order::in_turn(shop, list.iter().copied(), &followers);
        // Operations of no length can be booked in a circle, as can those around one that is not booked.
        if order.len() < list.len() {
            order = order::in_turn(shop, list.into_iter(), &[]);
        }
        let list: Vec<_> = order.into_iter().map(|op| of(op).assignment).collect();
        Schedule::in_one_pass(shop, &list, |op| of(op).span[0])
    }
}
