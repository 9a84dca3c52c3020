//! How long a machine, or a machine and a worker, are open between two times.

use std::collections::HashMap;
use std::rc::Rc;

use crate::Time;
use crate::shop::{Plant, Shared};

pub(super) struct Closures {
    machines: Vec<Rc<Closed>>,
    workers: Vec<Rc<Closed>>,
}

impl Closures {
    pub fn new(plant: &Plant) -> Self {
        let mut known = HashMap::<usize, Rc<Closed>>::new();
        let mut sorted = |periods: &Shared<[Time; 2]>| {
            Rc::clone(
                known.entry(periods.identity()).or_insert_with(|| Closed::new(periods).into()),
            )
        };
        Self {
            machines: plant.machines.iter().map(|one| sorted(&one.closed)).collect(),
            workers: plant.workers.iter().map(|one| sorted(&one.closed)).collect(),
        }
    }

    /// The time in [from, to) that neither closes.
    pub fn open_time(&self, machine: usize, worker: Option<usize>, from: Time, to: Time) -> Time {
        let both =
            worker.map(|worker| &self.workers[worker]).into_iter().chain([&self.machines[machine]]);
        let mut inside: Vec<_> = both.flat_map(|closed| closed.within(from, to)).collect();
        inside.sort_unstable();
        let (mut open, mut now) = (0, from);
        for [closes, opens] in inside {
            open += (closes - now).max(0);
            now = now.max(*opens);
        }
        open + (to - now).max(0)
    }
}

/// Closed periods whose starts and ends both rise, so that bisection finds those in a span.
struct Closed(Vec<[Time; 2]>);

impl Closed {
    fn new(periods: &[[Time; 2]]) -> Self {
        let (mut periods, mut latest) = (periods.to_vec(), 0);
        periods.sort_unstable();
        for [_, to] in &mut periods {
            latest = latest.max(*to);
            *to = latest;
        }
        Self(periods)
    }

    fn within(&self, from: Time, to: Time) -> impl Iterator<Item = &[Time; 2]> {
        let past = self.0.partition_point(|period| period[1] <= from);
        self.0[past..].iter().take_while(move |period| period[0] < to)
    }
}
