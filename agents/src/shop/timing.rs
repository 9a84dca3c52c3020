//! When work is done, and what a setup or a link asks of it. Every search takes its times from here.

use super::calendar::{CalendarId, Hours};
use super::primitives::{Assignment, Link, Mode, NEVER, Point};
use super::{OpId, Shop};
use crate::Time;

/// An activity's start and its end.
pub(super) type Span = [Time; 2];

/// All that decides an activity's end, once it has a start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Work {
    pub duration: Time,
    /// It advances while both are open. The first is always open only if the second is too.
    calendars: [CalendarId; 2],
    pausable: bool,
}

impl Work {
    /// Work that knows no closed time.
    pub fn plain(duration: Time) -> Self {
        Self { duration, calendars: [CalendarId::OPEN; 2], pausable: true }
    }

    #[inline(always)]
    pub fn meets_closed_time(&self) -> bool {
        self.calendars[0] != CalendarId::OPEN
    }

    /// Whether its length depends on when it starts.
    pub fn may_pause(&self) -> bool {
        self.meets_closed_time() && self.pausable
    }

    #[inline(always)]
    fn hours<'a>(&self, shop: &'a Shop) -> Hours<'a> {
        let [one, other] = self.calendars;
        Hours(shop.calendar(one), (other != CalendarId::OPEN).then(|| shop.calendar(other)))
    }

    /// Its earliest end from `ready` on.
    #[inline(always)]
    pub fn end(&self, shop: &Shop, ready: Time) -> Time {
        match (self.meets_closed_time(), self.pausable) {
            (false, _) => ready + self.duration,
            (true, true) => self.hours(shop).finish(ready, self.duration),
            (true, false) => self.hours(shop).finish_unbroken(ready, self.duration),
        }
    }

    /// Its earliest start and end from `ready` on.
    #[inline]
    pub fn run(&self, shop: &Shop, ready: Time) -> Span {
        let end = self.end(shop, ready);
        match self.may_pause() && end > ready + self.duration {
            true => [self.hours(shop).finish(ready, 1) - 1, end],
            false => [end - self.duration, end],
        }
    }

    /// The work that is done at a point.
    #[inline(always)]
    pub fn done_at(&self, point: Point) -> Time {
        let part = |parts: u32| (self.duration as u64).div_ceil(parts.into()) as Time;
        match point {
            Point::Start => 0,
            Point::End => self.duration,
            Point::FirstPart(parts) => part(parts),
            Point::LastPart(parts) => self.duration - part(parts),
        }
    }

    /// A point that lies before a pause comes when its work is done. One that lies after it comes a unit
    /// before the next unit of work is. This is that unit, or 0.
    #[inline(always)]
    fn lead(point: Point) -> Time {
        Time::from(matches!(point, Point::Start | Point::LastPart(_)))
    }

    /// When it reaches a point, if it runs over this span.
    #[inline(always)]
    pub fn time_of(&self, shop: &Shop, point: Point, [start, end]: Span) -> Time {
        match point {
            Point::Start => start,
            Point::End => end,
            _ if end - start == self.duration => start + self.done_at(point),
            _ => {
                let lead = Self::lead(point);
                self.hours(shop).finish(start, self.done_at(point) + lead) - lead
            }
        }
    }

    /// A time before which no work of at least this duration reaches a point, if it starts and ends no
    /// earlier than this span.
    #[inline(always)]
    pub fn bound_on(&self, point: Point, [start, end]: Span) -> Time {
        if point == Point::End { end } else { start + self.done_at(point) }
    }

    /// The time from which on it must run, so that it reaches a point no earlier than `time`.
    #[inline(always)]
    pub fn ready_for(&self, shop: &Shop, point: Point, time: Time) -> Time {
        if point == Point::Start || !self.may_pause() {
            return time - self.done_at(point);
        }
        let lead = Self::lead(point);
        let too_soon = self.hours(shop).latest_start(time + lead - 1, self.done_at(point) + lead);
        too_soon.map_or(0, |start| start + 1)
    }

    /// The latest start from which it ends by `end`, if there is one.
    pub fn latest_start(&self, shop: &Shop, end: Time) -> Option<Time> {
        match (self.meets_closed_time(), self.pausable) {
            (false, _) => Some(end - self.duration).filter(|&start| start >= 0),
            (true, true) => self.hours(shop).latest_start(end, self.duration),
            (true, false) => self.hours(shop).latest_unbroken(end, self.duration),
        }
    }
}

impl Shop {
    #[inline]
    pub(super) fn work(&self, Assignment { mode, worker }: Assignment) -> Work {
        let Mode { duration, calendar, pausable, .. } = *self.mode(mode);
        let other = worker.map_or(calendar, |worker| self.resources[worker.index()]);
        let calendars = match (calendar, other) {
            _ if duration == 0 => [CalendarId::OPEN; 2],
            (CalendarId::OPEN, only) => [only, CalendarId::OPEN],
            (one, other) => [one, if one == other { CalendarId::OPEN } else { other }],
        };
        Work { duration, calendars, pausable }
    }

    /// An assignment's earliest start and end from `ready` on.
    #[inline]
    pub(super) fn run(&self, assignment: Assignment, ready: Time) -> Span {
        self.work(assignment).run(self, ready)
    }

    /// The setup before `mode`, when its machine last ran `previous`.
    #[inline]
    pub(super) fn setup(&self, previous: Option<&Mode>, mode: &Mode) -> Time {
        let first = || self.setups.first_rows[mode.machine.index()];
        self.setups.times
            [(previous.map_or_else(first, |mode| mode.setup_row) + mode.setup_column) as usize]
    }

    /// When a setup before `mode` ends, if its machine is free for it from `free` on.
    #[inline]
    pub(super) fn set_up(&self, mode: &Mode, free: Time, setup: Time) -> Time {
        self.calendar(mode.calendar).finish(free.max(mode.setup_release), setup)
    }

    /// The time from which on an operation with this work keeps its limits and the links that lead to it.
    /// `time` gives that of a link's first event, where it is known.
    #[inline]
    pub(super) fn arrival(
        &self,
        op: OpId,
        work: &Work,
        time: impl Fn(&Link) -> Option<Time>,
    ) -> Time {
        let [start, end] = self.op(op).earliest;
        let own = if end > 0 { start.max(work.ready_for(self, Point::End, end)) } else { start };
        let asked = |link: &Link| Some(work.ready_for(self, link.to.point, time(link)? + link.min));
        self.links_into.of(op).iter().filter_map(asked).fold(own, Time::max)
    }

    /// The latest start from which an operation with this work is not past the due date before which it would
    /// cost more. `None` if it has no such date, or cannot keep it.
    pub(super) fn punctual_start(&self, op: OpId, work: &Work) -> Option<Time> {
        let dues = self.terms_of(op).filter(|term| term.early_rate > 0).map(|term| term.due);
        work.latest_start(self, dues.max()?.min(self.op(op).latest[1]))
    }

    /// The operations that follow one in every list, each with the least time from that one's end to its own.
    pub(super) fn gaps_after(&self, op: OpId) -> impl Iterator<Item = (OpId, Time)> {
        self.links_from.of(op).iter().filter_map(move |link| {
            let next = self.op(link.to.op);
            let counts = link.from.point == Point::End
                && link.min >= 0
                && next.before.binary_search(&op).is_ok();
            counts.then(|| {
                (link.to.op, link.min + next.least - Work::plain(next.least).done_at(link.to.point))
            })
        })
    }

    /// The operations with a fixed start, by their times.
    pub(super) fn fixed_in_order(&self) -> Vec<(Span, Assignment)> {
        let timed = |&op: &OpId| {
            let (start, assignment) = (self.op(op).fixed()?, self.first_assignment(op));
            Some((self.run(assignment, start), assignment))
        };
        let mut fixed: Vec<_> = self.in_turn.iter().filter_map(timed).collect();
        fixed.sort_by_key(|fixed| fixed.0);
        fixed
    }

    /// The first end that any of an operation's assignments has from `ready` on.
    fn earliest_end(&self, op: OpId, ready: Time) -> Time {
        let mut first = NEVER;
        for mode in self.modes_of(op) {
            let alone = self.work(Assignment { mode, worker: None }).end(self, ready);
            for assignment in self.staffed(mode) {
                if first <= alone {
                    break;
                }
                first = first.min(self.work(assignment).end(self, ready));
            }
        }
        first
    }

    /// Times before which each operation cannot start or end, even if it never waits for a resource.
    pub(super) fn earliest(&self) -> Vec<Span> {
        let mut spans = vec![[0, 0]; self.ops.len()];
        for &op in &self.in_turn {
            let mut earliest = self.op(op).earliest;
            for link in self.links_into.of(op) {
                let (least, span) =
                    (Work::plain(self.op(link.from.op).least), spans[link.from.op.index()]);
                let edge = usize::from(link.to.point != Point::Start);
                earliest[edge] =
                    earliest[edge].max(least.bound_on(link.from.point, span) + link.min);
            }
            let end = self.earliest_end(op, earliest[0]);
            spans[op.index()] = [earliest[0], end.max(earliest[1])];
        }
        spans
    }
}
