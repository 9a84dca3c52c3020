//! The rows of a timetable, by job and by resource.

use super::open_time::Closures;
use super::options;
use crate::shop::{Job, Operation, Plant};
use crate::{Row, Time, Violation};

/// It has one row for each operation, which is one of its options and holds just its work.
pub(super) struct Timetable<'a> {
    pub plant: &'a Plant,
    /// As they were given.
    pub rows: &'a [Row],
    pub by_job: Vec<Vec<&'a Row>>,
    /// By job.
    pub ends: Vec<Time>,
    /// In order of time. Operations of no length at one instant run in the order of their rows.
    pub on_machine: Vec<Vec<&'a Row>>,
    pub with_worker: Vec<Vec<&'a Row>>,
    pub closures: Closures,
    /// By job and operation: when its setup may begin, and when it frees its machine.
    pub setup_releases: Vec<Vec<Time>>,
    freed: Vec<Vec<Time>>,
}

impl<'a> Timetable<'a> {
    pub fn new(plant: &'a Plant, rows: &'a [Row]) -> Result<Self, Violation> {
        let (by_job, closures) = (sort_by_job(plant, rows)?, Closures::new(plant));
        let of_job = |(job, rows): (&Job, &Vec<&Row>)| {
            let all = job.operations.iter().zip(rows);
            all.map(|(operation, row)| options::check(operation, row, &closures)).collect()
        };
        let setup_releases =
            plant.jobs.iter().zip(&by_job).map(of_job).collect::<Result<_, _>>()?;
        let mut table = Self {
            plant,
            rows,
            ends: by_job
                .iter()
                .map(|rows| rows.iter().map(|row| row.end).fold(0, Time::max))
                .collect(),
            freed: Vec::new(),
            by_job,
            on_machine: vec![Vec::new(); plant.machines.len()],
            with_worker: vec![Vec::new(); plant.workers.len()],
            closures,
            setup_releases,
        };
        let mut freed: Vec<Vec<Time>> =
            table.by_job.iter().map(|rows| rows.iter().map(|row| row.end).collect()).collect();
        for [before, row] in
            table.successions().filter(|[before, _]| table.operation(before).blocking)
        {
            let freed = &mut freed[before.job][before.operation];
            *freed = row.start.max(*freed);
        }
        table.freed = freed;
        let mut by_time: Vec<&Row> = rows.iter().collect();
        by_time.sort_by_key(|row| (row.start, row.end, table.freed(row)));
        for row in by_time {
            table.on_machine[row.machine].push(row);
            row.worker.into_iter().for_each(|worker| table.with_worker[worker].push(row));
        }
        Ok(table)
    }

    pub fn operation(&self, row: &Row) -> &'a Operation {
        &self.plant.jobs[row.job].operations[row.operation]
    }

    /// Job by job, each row with its job and its operation.
    pub fn each(&self) -> impl Iterator<Item = (&'a Job, &'a Operation, &'a Row)> {
        self.by_job
            .iter()
            .flatten()
            .map(|&row| (&self.plant.jobs[row.job], self.operation(row), row))
    }

    /// Each operation's row, behind that of each operation of its job that it follows directly.
    pub fn successions(&self) -> impl Iterator<Item = [&'a Row; 2]> {
        self.each().flat_map(move |(_, operation, row)| {
            let previous = row.operation.checked_sub(1).filter(|_| operation.after.is_none());
            let positions = operation.after.iter().flatten().copied().chain(previous);
            positions.map(move |before| [self.by_job[row.job][before], row])
        })
    }

    /// When a row's machine is free of it.
    pub fn freed(&self, row: &Row) -> Time {
        self.freed[row.job][row.operation]
    }
}

/// Each job's rows, if there is exactly one for each operation.
fn sort_by_job<'a>(plant: &Plant, rows: &'a [Row]) -> Result<Vec<Vec<&'a Row>>, Violation> {
    let mut places: Vec<Vec<Option<&Row>>> =
        plant.jobs.iter().map(|job| vec![None; job.operations.len()]).collect();
    for row in rows {
        match places.get_mut(row.job).and_then(|job| job.get_mut(row.operation)) {
            Some(place @ None) => *place = Some(row),
            Some(_) => {
                return Err(Violation::new("duplicate", format!("{} appears twice", name(row))));
            }
            None => {
                return Err(Violation::new(
                    "unknown",
                    format!("the instance has no {}", name(row)),
                ));
            }
        }
    }
    let complete =
        |(job, rows): (usize, Vec<Option<&'a Row>>)| match rows.iter().position(Option::is_none) {
            Some(operation) => Err(Violation::new(
                "missing",
                format!("job {job} operation {operation} is not scheduled"),
            )),
            None => Ok(rows.into_iter().flatten().collect()),
        };
    places.into_iter().enumerate().map(complete).collect()
}

pub(super) fn name(row: &Row) -> String {
    format!("job {} operation {}", row.job, row.operation)
}

/// A violation whose text begins with the row's start.
pub(super) fn starts(rule: &'static str, row: &Row, fault: String) -> Violation {
    Violation::new(rule, format!("{} starts at {}, {fault}", name(row), row.start))
}

/// Likewise with its end.
pub(super) fn ends(rule: &'static str, row: &Row, fault: String) -> Violation {
    Violation::new(rule, format!("{} ends at {}, {fault}", name(row), row.end))
}
