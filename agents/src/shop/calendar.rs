//! Closed periods, as a map between clock time and open time.

use std::hint::select_unpredictable;

use crate::Time;
use crate::ids::id;

/// Past any time of a shop, with room to add to it.
const NEVER: Time = Time::MAX / 2;

/// The index has this many slots for each period, so that few of them hold a period's end.
const SLOTS: usize = 48;

/// The slots of all a shop's calendars. Where they would have more, each slot holds several periods.
const MOST_SLOTS: usize = 2_000_000;

id! {
    /// One of the shop's distinct calendars.
    CalendarId
}

impl CalendarId {
    /// The calendar without closed time.
    pub const OPEN: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
struct Period {
    from: Time,
    to: Time,
    /// The closed time before it.
    closed: Time,
}

/// When a machine or a worker can work.
#[derive(Clone, Debug)]
pub(super) struct Calendar {
    /// In order and apart. The last starts never, so that no loop needs another end.
    periods: Vec<Period>,
    /// For each slot of 2^`shift` units, the first period that ends after the slot's start.
    index: Vec<u32>,
    shift: u32,
}

/// The same closed time as periods that are in order and apart.
pub(super) fn merged(periods: impl IntoIterator<Item = [Time; 2]>) -> Vec<[Time; 2]> {
    let mut periods: Vec<_> = periods.into_iter().filter(|[from, to]| from < to).collect();
    periods.sort_unstable();
    periods.dedup_by(|[from, to], [_, end]| {
        let touches = from <= end;
        *end = if touches { Time::max(*end, *to) } else { *end };
        touches
    });
    periods
}

impl Calendar {
    /// `closed` must be [`merged`]. `total` is the number of periods in all the shop's calendars.
    pub fn new(closed: &[[Time; 2]], total: usize) -> Self {
        let mut before = 0;
        let period = |&[from, to]: &[Time; 2]| {
            before += to - from;
            Period { from, to, closed: before - (to - from) }
        };
        let periods: Vec<_> = closed.iter().chain(&[[NEVER, NEVER]]).map(period).collect();

        // The median, so that one far period does not crowd the others into a slot.
        let mut steps: Vec<Time> = closed.array_windows().map(|[a, b]| b[1] - a[1]).collect();
        steps.sort_unstable();
        let coarser = (SLOTS * total).div_ceil(MOST_SLOTS).next_power_of_two().ilog2();
        let shift = steps.get(steps.len() / 2).map_or(0, |step| (step / 16).max(1).ilog2());
        let (shift, slots) =
            ((shift + coarser).min(Time::BITS - 2), (SLOTS * closed.len()) >> coarser);
        let first = |slot: usize| {
            periods.partition_point(|period| period.to <= (slot as Time) << shift) as u32
        };
        Self { index: (0..slots).map(first).collect(), periods, shift }
    }

    /// From when on it stays open.
    pub fn last_opening(&self) -> Time {
        self.periods.iter().nth_back(1).map_or(0, |period| period.to)
    }

    pub fn period_count(&self) -> usize {
        self.periods.len() - 1
    }

    /// The first period that ends after `time`.
    #[inline(always)]
    fn next_period(&self, time: Time) -> usize {
        let Some(&first) = self.index.get((time >> self.shift) as usize) else {
            return self.bisect(time);
        };
        let mut next = first as usize;
        while self.periods[next].to <= time {
            next += 1;
        }
        next
    }

    #[inline(never)]
    fn bisect(&self, time: Time) -> usize {
        self.periods.partition_point(|period| period.to <= time)
    }

    /// The open time before `time`.
    #[inline(always)]
    pub fn open_until(&self, time: Time) -> Time {
        let period = self.periods[self.next_period(time)];
        time.min(period.from) - period.closed
    }

    /// The first open instant from `time` on.
    #[inline]
    pub fn opening(&self, time: Time) -> Time {
        let period = self.periods[self.next_period(time)];
        if time < period.from { time } else { period.to }
    }

    /// When work that may start at `ready`, and may pause, ends.
    #[inline(always)]
    pub fn finish(&self, ready: Time, work: Time) -> Time {
        if work == 0 {
            return ready;
        }
        let mut next = self.next_period(ready);
        let mut end = ready.min(self.periods[next].from) + work;
        // One pause is too common for a branch to pay.
        loop {
            let Period { from, to, .. } = self.periods[next];
            let pauses = end > from;
            end += select_unpredictable(pauses, to - from, 0);
            next += usize::from(pauses);
            if end <= self.periods[next].from {
                return end;
            }
        }
    }

    /// When work ends that takes the first open stretch with room for it.
    #[inline]
    pub fn finish_unbroken(&self, ready: Time, work: Time) -> Time {
        let (mut start, mut next) = (ready, self.next_period(ready));
        while work > 0 && start + work > self.periods[next].from {
            start = self.periods[next].to;
            next += 1;
        }
        start + work
    }
}

/// The time in which one calendar, or each of two, is open. No pair has a calendar of its own, as a plant
/// can have too many.
#[derive(Clone, Copy)]
pub(super) struct Hours<'a>(pub &'a Calendar, pub Option<&'a Calendar>);

impl Hours<'_> {
    /// When work that may start at `ready`, and may pause, ends. There must be some.
    #[inline(always)]
    pub fn finish(self, ready: Time, work: Time) -> Time {
        match self.1 {
            None => self.0.finish(ready, work),
            Some(other) => Self::walk::<true>([self.0, other], ready, work),
        }
    }

    /// When work ends that takes the first open stretch with room for it.
    #[inline(always)]
    pub fn finish_unbroken(self, ready: Time, work: Time) -> Time {
        match self.1 {
            None => self.0.finish_unbroken(ready, work),
            Some(other) => Self::walk::<false>([self.0, other], ready, work),
        }
    }

    /// Goes through the stretches in which both are open, until the work is done.
    fn walk<const PAUSES: bool>(both: [&Calendar; 2], mut now: Time, mut work: Time) -> Time {
        let mut next = both.map(|calendar| calendar.next_period(now));
        loop {
            let periods = [0, 1].map(|side| &both[side].periods[next[side]]);
            let side = usize::from(periods[1].from < periods[0].from);
            let open = periods[side].from - now;
            if work <= open {
                return now + work;
            }
            work -= if PAUSES { open.max(0) } else { 0 };
            (now, next[side]) = (now.max(periods[side].to), next[side] + 1);
        }
    }

    /// The latest start, from 0 on, of work that may pause and must be done by `end`. There must be some.
    pub fn latest_start(self, end: Time, work: Time) -> Option<Time> {
        self.walk_back::<true>(end, work)
    }

    /// Likewise for work that may not pause.
    pub fn latest_unbroken(self, end: Time, work: Time) -> Option<Time> {
        self.walk_back::<false>(end, work)
    }

    fn walk_back<const PAUSES: bool>(self, mut now: Time, mut work: Time) -> Option<Time> {
        if now < work {
            return None;
        }
        let begun = |calendar: &Calendar| {
            let next = calendar.next_period(now);
            next + usize::from(calendar.periods[next].from < now)
        };
        let mut left =
            [Some(self.0), self.1].map(|one| one.map_or(&[][..], |one| &one.periods[..begun(one)]));
        loop {
            let opens = left.map(|periods| periods.last().map_or(-1, |period| period.to));
            let side = usize::from(opens[1] > opens[0]);
            let open = now - opens[side].max(0);
            if work <= open {
                return Some(now - work);
            }
            work -= if PAUSES { open.max(0) } else { 0 };
            now = now.min(left[side].split_off_last()?.from);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_agrees_with_counting_instant_by_instant(
            lists in [prop::collection::vec((0..60i64, 0..8i64), 0..8), prop::collection::vec((0..60i64, 0..8i64), 0..4)],
            total in prop::sample::select(vec![8, MOST_SLOTS / 4, 10 * MOST_SLOTS]),
            ready in 0..80i64,
            work in 1..20i64,
        ) {
            let [one, other] = lists.each_ref().map(|list| {
                Calendar::new(&merged(list.iter().map(|&(from, length)| [from, from + length])), total)
            });
            for (hours, periods) in [(Hours(&one, None), lists[0].clone()), (Hours(&one, Some(&other)), lists.concat())] {
                let is_open = |t: &Time| periods.iter().all(|&(from, length)| !(from..from + length).contains(t));
                let fits = |&start: &Time| (start..start + work).all(|t| is_open(&t));
                let end = (ready..).filter(is_open).nth(work as usize - 1).unwrap() + 1;
                prop_assert_eq!(hours.finish(ready, work), end);
                prop_assert_eq!(hours.finish_unbroken(ready, work), (ready..).find(fits).unwrap() + work);
                prop_assert_eq!(hours.latest_start(ready, work), (0..ready).rev().filter(is_open).nth(work as usize - 1));
                prop_assert_eq!(hours.latest_unbroken(ready, work), (0..=ready - work).rfind(fits));
                if hours.1.is_none() {
                    prop_assert_eq!(one.open_until(ready), (0..ready).filter(is_open).count() as Time);
                    prop_assert_eq!(Some(one.opening(ready)), (ready..).find(is_open));
                }
            }
        }
    }
}
