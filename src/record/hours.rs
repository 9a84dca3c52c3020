//! When a machine or a worker can work, for counting the hours of a plan.

use ateam_agents::Time;
use ateam_agents::shop::Shared;

/// Closed periods in order and apart, each with the closed time before it. Clones share them.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Hours(Shared<([Time; 2], Time)>);

impl Hours {
    /// The periods may come in any order, and may overlap.
    pub fn new(closed: impl IntoIterator<Item = [Time; 2]>) -> Self {
        let mut periods: Vec<_> = closed.into_iter().collect();
        periods.sort_unstable();
        let (mut latest, mut before) = (0, 0);
        let apart = |[from, to]: [Time; 2]| {
            let (from, to) = (from.max(latest), to.max(latest));
            latest = to;
            before += to - from;
            (from < to).then_some(([from, to], before - (to - from)))
        };
        Self(periods.into_iter().filter_map(apart).collect())
    }

    fn periods(&self) -> impl Iterator<Item = [Time; 2]> {
        self.0.iter().map(|period| period.0)
    }

    /// Open while both are.
    pub fn and(&self, other: &Self) -> Self {
        Self::new(self.periods().chain(other.periods()))
    }

    /// Open while either is.
    pub fn or(&self, other: &Self) -> Self {
        Self::new(self.periods().flat_map(|period| other.within(period)))
    }

    /// The open time from one instant to a later one.
    pub fn open(&self, from: Time, to: Time) -> Time {
        self.open_until(to) - self.open_until(from)
    }

    /// The part of that time in which `other` is open too.
    pub fn open_with(&self, other: &Self, from: Time, to: Time) -> Time {
        let lost = other.within([from, to]).map(|[from, to]| self.open(from, to));
        self.open(from, to) - lost.sum::<Time>()
    }

    /// The closed periods, as far as they lie in a span.
    fn within(&self, [from, to]: [Time; 2]) -> impl Iterator<Item = [Time; 2]> {
        let later = &self.0[self.0.partition_point(|period| period.0[1] <= from)..];
        let within = later.iter().take_while(move |period| period.0[0] < to);
        within.map(move |([start, end], _)| [from.max(*start), to.min(*end)])
    }

    /// The latest start of work that may pause and must be done by `end`. It may be negative.
    pub fn latest_start(&self, end: Time, work: Time) -> Time {
        let open = self.open_until(end) - work;
        let passed = &self.0[..self.0.partition_point(|([from, _], before)| from - before <= open)];
        open + passed.last().map_or(0, |([from, to], before)| before + to - from)
    }

    fn open_until(&self, time: Time) -> Time {
        let last = self.0[..self.0.partition_point(|period| period.0[0] < time)].last();
        time - last.map_or(0, |&([from, to], before)| before + to.min(time) - from)
    }
}
