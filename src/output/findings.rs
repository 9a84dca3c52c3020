//! What a planner asks of a plan first: which jobs are late, and which machine holds the plant back.

use std::collections::HashMap;

use ateam_agents::{Row, Time};

use crate::record::Legend;
use crate::record::error::count;

pub(crate) struct Findings {
    /// By their numbers.
    pub jobs: Vec<JobSpan>,
    /// By their numbers.
    pub machines: Vec<Load>,
    pub end: Time,
    /// Of the operations that an earlier plan has too: those with another machine, worker or start, and all.
    pub moved: Option<[usize; 2]>,
}

#[derive(Clone, Copy)]
pub(crate) struct JobSpan {
    pub start: Time,
    pub end: Time,
    pub due: Option<Time>,
    /// Whether it would be late with the plant to itself.
    pub is_late_alone: bool,
}

impl JobSpan {
    /// 0 if it is on time.
    pub fn late(&self) -> Time {
        self.due.map_or(0, |due| (self.end - due).max(0))
    }
}

/// All in open time, up to the plan's end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    pub operations: usize,
    pub work: Time,
    pub setup: Time,
    pub open: Time,
}

impl Load {
    pub fn share(&self) -> f64 {
        (self.work + self.setup) as f64 / self.open.max(1) as f64
    }
}

/// A machine's closed periods, in order and apart, each with the closed time before it.
struct Closed(Vec<[Time; 3]>);

impl Closed {
    fn new(periods: impl Iterator<Item = [Time; 2]>) -> Self {
        let mut periods: Vec<_> = periods.collect();
        periods.sort_unstable();
        let (mut latest, mut before) = (0, 0);
        let apart = |[from, to]: [Time; 2]| {
            let (from, to) = (from.max(latest), to.max(latest));
            latest = to;
            before += to - from;
            [from, to, before - (to - from)]
        };
        Self(periods.into_iter().map(apart).collect())
    }

    fn open_until(&self, time: Time) -> Time {
        let last = self.0[..self.0.partition_point(|period| period[0] < time)].last();
        time - last.map_or(0, |&[from, to, before]| before + to.min(time) - from)
    }
}

impl Findings {
    pub fn of(rows: &[Row], legend: &Legend) -> Self {
        let count = |of: fn(&Row) -> usize| rows.iter().map(|row| of(row) + 1).max().unwrap_or(0);
        let end = rows.iter().map(|row| row.end).max().unwrap_or(0);
        let machines = 0..count(|row| row.machine).max(legend.machines.len());
        let closed: Vec<_> =
            machines.map(|machine| Closed::new(legend.closed_before(machine, end))).collect();
        let mut machines: Vec<_> = closed
            .iter()
            .map(|closed| Load { open: closed.open_until(end), ..Load::default() })
            .collect();
        let mut jobs = vec![
            JobSpan { start: Time::MAX, end: 0, due: None, is_late_alone: false };
            count(|row| row.job)
        ];
        for row in rows {
            let (job, load, closed) =
                (&mut jobs[row.job], &mut machines[row.machine], &closed[row.machine]);
            (job.start, job.end, job.due) =
                (job.start.min(row.start), job.end.max(row.end), row.due);
            job.is_late_alone =
                row.due.zip(legend.alone.get(row.job)).is_some_and(|(due, &end)| end > due);
            load.operations += 1;
            load.work += closed.open_until(row.end) - closed.open_until(row.start);
            load.setup += row.setup.unwrap_or(0);
        }
        let moved = legend.earlier.as_ref().map(|earlier| {
            let spot = |row: &Row| (row.machine, row.worker, row.start);
            let now: HashMap<_, _> =
                rows.iter().map(|row| ((row.job, row.operation), spot(row))).collect();
            let has_moved = |row: &&Row| now.get(&(row.job, row.operation)) != Some(&spot(row));
            [earlier.iter().filter(has_moved).count(), earlier.len()]
        });
        Self { jobs, machines, end, moved }
    }

    /// The late jobs with their numbers, the latest first.
    pub fn late(&self) -> Vec<(usize, &JobSpan)> {
        let mut late: Vec<_> =
            self.jobs.iter().enumerate().filter(|(_, job)| job.late() > 0).collect();
        late.sort_by_key(|(_, job)| -job.late());
        late
    }

    /// The machine that is busy for the greatest share of its open time.
    pub fn bottleneck(&self) -> Option<(usize, &Load)> {
        let all = self.machines.iter().enumerate().rev();
        all.max_by(|a, b| a.1.share().total_cmp(&b.1.share()).then(a.1.work.cmp(&b.1.work)))
    }

    /// Its main points, each with a label.
    pub fn facts(&self, legend: &Legend) -> Vec<[String; 2]> {
        let (late, due) = (self.late(), self.jobs.iter().filter(|job| job.due.is_some()).count());
        let which = if due < self.jobs.len() { " with a due date" } else { "" };
        let jobs = count(due, "job") + which;
        let lateness = match (late.len(), late.iter().filter(|(_, job)| job.is_late_alone).count())
        {
            (0, _) => format!("none of {jobs}"),
            (late, 0) => format!("{late} of {jobs}"),
            (late, alone) => format!("{late} of {jobs}, and {alone} would be late even alone"),
        };
        let busiest =
            self.bottleneck().filter(|_| self.machines.len() > 1).map(|(machine, load)| {
                format!(
                    "{}, busy for {:.0}% of its open time",
                    legend.machine(machine),
                    100.0 * load.share()
                )
            });
        let facts = [
            ("ends", legend.start.map(|_| legend.instant(self.end))),
            ("bottleneck", busiest),
            (
                "moved",
                self.moved
                    .map(|[moved, all]| format!("{moved} of the old plan's {all} operations")),
            ),
            ("late", (due > 0).then_some(lateness)),
        ];
        facts.into_iter().filter_map(|(label, fact)| Some([label.to_owned(), fact?])).collect()
    }
}
