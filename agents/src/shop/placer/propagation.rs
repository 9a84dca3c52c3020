//! Passes a change of times on, until every link and every order holds again.

use std::cmp::Reverse;

use super::Placer;
use super::timelines::Booking;
use crate::Time;
use crate::shop::primitives::Point;
use crate::shop::timing::Span;
use crate::shop::{OpId, Shop};

/// A propagation that visits each operation this often on average is taken to be going round a cycle.
const ROUNDS: usize = 12;

/// That an operation reaches a point no earlier than a time.
#[derive(Clone, Copy)]
struct Demand {
    op: OpId,
    point: Point,
    time: Time,
    /// The booking before it on a resource, if that is why.
    behind: Option<OpId>,
}

impl Placer {
    /// An operation's earliest times, by the present ones of the others.
    #[inline]
    pub(super) fn earliest(&self, shop: &Shop, op: OpId) -> Span {
        let (timelines, booking) = (&self.timelines, self.timelines.of(op));
        if !booking.is_booked {
            let [start, end] = shop.op(op).earliest;
            let mut span = [start, end.max(start + booking.work.duration)];
            for link in shop.links_into.of(op) {
                let time = timelines.time_of(shop, link.from.op, link.from.point) + link.min;
                span = relaxed(booking, span, link.to.point, time);
            }
            return span;
        }
        let free = booking.previous[0].map_or(0, |previous| timelines.freed(shop, previous));
        let ready = (timelines.arrival(shop, op, &booking.work))
            .max(shop.set_up(timelines.mode_of(shop, op), free, booking.setup))
            .max(booking.previous[1].map_or(0, |previous| timelines.of(previous).span[1]))
            .max(self.nodes[op.index()].floor);
        booking.work.run(shop, ready)
    }

    /// Calls `meet` with all that an operation's times ask of others.
    #[inline(always)]
    fn each_demand(&mut self, shop: &Shop, op: OpId, mut meet: impl FnMut(&mut Self, Demand)) {
        for link in shop.links_from.of(op) {
            let time = self.timelines.time_of(shop, op, link.from.point) + link.min;
            meet(self, Demand { op: link.to.op, point: link.to.point, time, behind: None });
        }
        for &holder in shop.holders.of(op).iter().chain([&op]) {
            let Some(next) = self.timelines.of(holder).next[0] else { continue };
            let free = if holder == op {
                self.timelines.freed(shop, op)
            } else {
                self.timelines.of(op).span[0]
            };
            let time = match self.timelines.of(next).setup {
                0 => free,
                setup => shop.set_up(self.timelines.mode_of(shop, next), free, setup),
            };
            meet(self, Demand { op: next, point: Point::Start, time, behind: Some(holder) });
        }
        if let Booking { next: [_, Some(next)], span: [_, time], .. } = *self.timelines.of(op) {
            meet(self, Demand { op: next, point: Point::Start, time, behind: Some(op) });
        }
    }

    #[inline(always)]
    pub(super) fn enqueue(&mut self, op: OpId) {
        if !std::mem::replace(&mut self.nodes[op.index()].is_queued, true) {
            self.queue.push(Reverse((self.timelines.of(op).span[0], op)));
        }
    }

    #[inline(always)]
    fn meet(&mut self, shop: &Shop, Demand { op, point, time, behind }: Demand) {
        let booking = self.timelines.of(op);
        let span = match booking.is_booked {
            true if booking.work.time_of(shop, point, booking.span) >= time => return,
            true => booking.work.run(shop, booking.work.ready_for(shop, point, time)),
            false => relaxed(booking, booking.span, point, time),
        };
        if span == booking.span || self.has_failed {
            return;
        }
        let node = self.nodes[op.index()];
        self.clash =
            behind.filter(|pusher| self.nodes[pusher.index()].is_filling && !node.is_filling);
        let mut has_failed = self.clash.is_some() || span[1] > shop.horizon;
        if let Some((_, returns)) = self.origin.as_mut().filter(|origin| origin.0 == op) {
            has_failed |= *returns == 0;
            *returns = returns.saturating_sub(1);
        }
        if !has_failed {
            self.enqueue(op);
            self.shift(shop, op, span);
        }
        self.has_failed = has_failed || node.is_priced && self.cost(shop) > self.limit;
    }

    /// False if the `origin` is moved too often, or the cost passes the `limit`.
    pub(super) fn propagate(
        &mut self,
        shop: &Shop,
        origin: Option<(OpId, u32)>,
        limit: f64,
    ) -> bool {
        (self.origin, self.limit, self.clash) = (origin, limit, None);
        self.has_failed = self.cost(shop) > limit;
        let mut visits = 0;
        while !self.has_failed
            && let Some(Reverse((_, op))) = self.queue.pop()
        {
            self.nodes[op.index()].is_queued = false;
            self.each_demand(
                shop,
                op,
                #[inline(always)]
                |placer, demand| placer.meet(shop, demand),
            );
            visits += 1;
            self.has_failed |= visits > ROUNDS * (shop.ops.len() + 50);
        }
        self.queue.drain().for_each(|Reverse((_, op))| self.nodes[op.index()].is_queued = false);
        self.timelines.work += 20 * visits;
        !self.has_failed
    }

    /// Finds the operations that may start at another time without these: their neighbours, and all that
    /// starts when it does because of one that is found.
    pub(super) fn gather_affected(&mut self, shop: &Shop, ops: &[OpId]) {
        let add = |placer: &mut Self, op: OpId| {
            if !std::mem::replace(&mut placer.nodes[op.index()].is_queued, true) {
                placer.affected.push(op);
            }
        };
        self.affected.clear();
        for &op in ops {
            self.timelines.of(op).next[0].into_iter().chain([op]).for_each(|op| add(self, op));
        }
        let mut done = 0;
        while let Some(&op) = self.affected.get(done) {
            done += 1;
            self.each_demand(shop, op, |placer, Demand { op, point, time, .. }| {
                let Booking { work, span, is_booked, .. } = placer.timelines.of(op);
                let ready = work.ready_for(shop, point, time);
                let is_tight = ready >= span[0]
                    || work.meets_closed_time() && work.end(shop, ready.max(0)) >= span[1];
                if is_tight || !is_booked {
                    add(placer, op);
                }
            });
        }
        self.timelines.work += 30 * done;
    }

    /// Times those anew from nothing, as operations on a cycle of links would else hold each other up.
    pub(super) fn retime_affected(&mut self, shop: &Shop) -> bool {
        let mut affected = std::mem::take(&mut self.affected);
        affected.sort_unstable_by_key(|&op| self.timelines.of(op).span[0]);
        self.queue.extend(affected.iter().map(|&op| Reverse((self.timelines.of(op).span[0], op))));
        for &op in &affected {
            self.shift(shop, op, self.timelines.of(op).work.run(shop, 0));
        }
        for &op in &affected {
            let span = self.earliest(shop, op);
            self.recount(shop, op, |timelines| timelines.bookings[op.index()].span = span);
        }
        self.timelines.work += 30 * affected.len();
        self.affected = affected;
        self.propagate(shop, None, f64::INFINITY)
    }
}

/// The times of an operation that is not booked, if it must reach a point no earlier than `time`. Its
/// duration may still grow, so a later end asks for no later start.
#[inline(always)]
fn relaxed(booking: &Booking, [start, end]: Span, point: Point, time: Time) -> Span {
    let start = if point == Point::Start { start.max(time) } else { start };
    [start, end.max(time + booking.work.duration - booking.work.done_at(point))]
}
