//! What a planner asks of a plan first: which jobs are late, and which machine or worker holds the plant back.

use std::collections::{BTreeSet, HashMap};

use ateam_agents::shop::Shared;
use ateam_agents::{Row, Time};

use crate::record::Legend;
use crate::record::error::count;
use crate::record::hours::Hours;

pub(crate) struct Findings {
    /// By their numbers.
    pub jobs: Vec<JobSpan>,
    /// By their numbers.
    pub machines: Vec<Load>,
    pub workers: Vec<Load>,
    pub end: Time,
    /// Of the operations that an earlier plan has too: those with another machine, worker or start, and all.
    pub moved: Option<[usize; 2]>,
    /// The operations that have due dates of their own, the latest first.
    due_operations: Vec<Row>,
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

/// A machine's or a worker's use, up to the plan's end. Work counts only while it advances, and a worker
/// counts as open only while one of that worker's machines is too.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    pub operations: usize,
    pub work: Time,
    pub setup: Time,
    /// The open time for which finished operations keep it.
    pub blocked: Time,
    pub open: Time,
}

impl Load {
    pub fn share(&self) -> f64 {
        (self.work + self.setup + self.blocked) as f64 / self.open.max(1) as f64
    }
}

impl Findings {
    pub fn of(rows: &[Row], legend: &Legend) -> Self {
        let count = |of: fn(&Row) -> usize| rows.iter().map(|row| of(row) + 1).max().unwrap_or(0);
        let end = rows.iter().map(|row| row.end).max().unwrap_or(0);
        let machines = 0..count(|row| row.machine).max(legend.machines.len());
        let mut known = HashMap::new();
        let hours = |machine: usize| {
            let list = legend.closed.get(machine).map(Shared::identity);
            known
                .entry(list)
                .or_insert_with(|| Hours::new(legend.closed_before(machine, end)))
                .clone()
        };
        let of_machines: Vec<_> = machines.map(hours).collect();
        let of_workers = hours_of_workers(legend, &of_machines, end);
        let unused = |hours: &Hours| Load { open: hours.open(0, end), ..Load::default() };
        let [mut machines, mut workers] =
            [&of_machines, &of_workers].map(|all| Vec::from_iter(all.iter().map(unused)));
        let mut jobs = vec![
            JobSpan { start: Time::MAX, end: 0, due: None, is_late_alone: false };
            count(|row| row.job)
        ];
        for row in rows {
            let (job, hours) = (&mut jobs[row.job], &of_machines[row.machine]);
            (job.start, job.end, job.due) =
                (job.start.min(row.start), job.end.max(row.end), row.due);
            job.is_late_alone =
                row.due.zip(legend.alone.get(row.job)).is_some_and(|(due, &end)| end > due);
            let worker = row.worker.filter(|&worker| worker < workers.len());
            let work = match worker {
                Some(worker) => hours.open_with(&of_workers[worker], row.start, row.end),
                None => hours.open(row.start, row.end),
            };
            machines[row.machine].setup += row.setup.unwrap_or(0);
            machines[row.machine].blocked += row.held_until.map_or(0, |to| hours.open(row.end, to));
            for load in worker
                .map(|worker| &mut workers[worker])
                .into_iter()
                .chain([&mut machines[row.machine]])
            {
                (load.operations, load.work) = (load.operations + 1, load.work + work);
            }
        }
        let moved = legend.earlier.as_ref().map(|earlier| {
            let spot = |row: &Row| (row.machine, row.worker, row.start);
            let now: HashMap<_, _> =
                rows.iter().map(|row| ((row.job, row.operation), spot(row))).collect();
            let has_moved = |row: &&Row| now.get(&(row.job, row.operation)) != Some(&spot(row));
            [earlier.iter().filter(has_moved).count(), earlier.len()]
        });
        let mut due_operations =
            Vec::from_iter(rows.iter().filter(|row| row.operation_due.is_some()).cloned());
        due_operations.sort_by_key(|row| -own_lateness(row));
        Self { jobs, machines, workers, end, moved, due_operations }
    }

    /// The late jobs with their numbers, the latest first.
    pub fn late(&self) -> Vec<(usize, &JobSpan)> {
        let mut late: Vec<_> =
            self.jobs.iter().enumerate().filter(|(_, job)| job.late() > 0).collect();
        late.sort_by_key(|(_, job)| -job.late());
        late
    }

    /// The machine that is busy for the greatest share of its open time.
    pub fn busiest_machine(&self) -> Option<(usize, &Load)> {
        busiest(&self.machines)
    }

    /// The worker who is the bottleneck, if one is busier than every machine.
    pub fn bottleneck_worker(&self) -> Option<(usize, &Load)> {
        let most = self.busiest_machine().map_or(0.0, |(_, load)| load.share());
        busiest(&self.workers).filter(|(_, load)| load.share() > most)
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
        let worker = self
            .bottleneck_worker()
            .map(|(worker, load)| (legend.worker(worker), load, "the time available"));
        let machine = self.busiest_machine().filter(|_| self.machines.len() > 1);
        let machine =
            machine.map(|(machine, load)| (legend.machine(machine), load, "its open time"));
        let busiest = worker.or(machine).map(|(name, load, time)| {
            format!("{name}, busy for {:.0}% of {time}", 100.0 * load.share())
        });
        let facts = [
            ("ends", legend.start.map(|_| legend.instant(self.end))),
            ("bottleneck", busiest),
            (
                "moved",
                self.moved
                    .map(|[moved, all]| format!("{moved} of the old plan's {all} operations")),
            ),
            ("late steps", self.late_operations(legend)),
            ("late", (due > 0).then_some(lateness)),
        ];
        facts.into_iter().filter_map(|(label, fact)| Some([label.to_owned(), fact?])).collect()
    }

    fn late_operations(&self, legend: &Legend) -> Option<String> {
        let (all, latest) = (&self.due_operations, self.due_operations.first()?);
        let of_all = format!("of {} with a due date", count(all.len(), "operation"));
        let name = legend.show(latest).operation_name.map(str::to_owned);
        Some(match all.partition_point(|row| own_lateness(row) > 0) {
            0 => format!("none {of_all}"),
            late => format!(
                "{late} {of_all}; the latest is step {} of {}, by {}",
                name.unwrap_or_else(|| latest.operation.to_string()),
                legend.job(latest.job),
                legend.length(own_lateness(latest))
            ),
        })
    }
}

/// By how much an operation misses its own due date.
pub(super) fn own_lateness(row: &Row) -> Time {
    row.operation_due.map_or(0, |due| (row.end - due).max(0))
}

fn busiest(loads: &[Load]) -> Option<(usize, &Load)> {
    let all = loads.iter().enumerate().rev();
    all.max_by(|a, b| a.1.share().total_cmp(&b.1.share()).then(a.1.work.cmp(&b.1.work)))
}

/// When each worker is there and one of that worker's machines is open, as far as that lies before `end`.
fn hours_of_workers(legend: &Legend, of_machines: &[Hours], end: Time) -> Vec<Hours> {
    // Most workers share their machines with others, and most machines their shifts.
    let mut stations: HashMap<&BTreeSet<usize>, Hours> = HashMap::new();
    let mut all = Vec::new();
    for (closed, machines) in &legend.duties {
        let any_open = stations.entry(machines).or_insert_with(|| {
            let mut hours = machines.iter().filter_map(|&machine| of_machines.get(machine));
            let first = hours.next().cloned().unwrap_or_default();
            hours.fold(first, |any, one| if any == *one { any } else { any.or(one) })
        });
        all.push(Hours::new(closed.iter().copied().filter(|period| period[0] < end)).and(any_open));
    }
    all
}
