//! The instances' tables, and their limits.

use crate::{InvalidInstance, JobId, MAX_TOTAL, MachineId, Size, Time};

/// The most entries in one table.
const MAX_ENTRIES: usize = 100_000_000;
const MAX_MACHINES: usize = 10_000;

/// Refuses a shape before anything is allocated for it. `per_pair` is the entries for each job and machine.
pub(crate) fn check_size(
    jobs: usize,
    machines: usize,
    per_pair: usize,
) -> Result<(), InvalidInstance> {
    let fault = if jobs == 0 || machines == 0 {
        "an instance needs at least one job and one machine".to_owned()
    } else if machines > MAX_MACHINES {
        format!("{machines} machines are too many: the limit is {MAX_MACHINES}")
    } else if jobs.saturating_mul(machines).saturating_mul(per_pair) > MAX_ENTRIES {
        format!(
            "{jobs} jobs are too many for {machines} machines: a table has at most {MAX_ENTRIES} entries"
        )
    } else {
        return Ok(());
    };
    Err(InvalidInstance::new(fault))
}

/// Refuses an instance whose worst objective could be this.
pub(crate) fn check_total(worst: f64) -> Result<(), InvalidInstance> {
    if worst > MAX_TOTAL as f64 {
        return Err(InvalidInstance::new(format!(
            "the objective could pass {MAX_TOTAL} and overflow: use a larger unit"
        )));
    }
    Ok(())
}

/// Each job's processing time on each machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Times {
    machines: usize,
    times: Vec<Time>,
    /// The sum of the jobs' longest times.
    pub worst_total: Time,
}

impl Times {
    pub fn new(rows: &[Vec<Time>]) -> Result<Self, InvalidInstance> {
        let machines = rows.first().map_or(0, Vec::len);
        check_size(rows.len(), machines, 1)?;
        let mut worst_total: Time = 0;
        for (job, row) in rows.iter().enumerate() {
            if row.len() != machines {
                return Err(InvalidInstance::in_job(
                    job,
                    format!("give the job a time on each of the {machines} machines"),
                ));
            }
            if let Some(time) = row.iter().find(|&&time| time < 0) {
                return Err(InvalidInstance::in_job(
                    job,
                    format!("the time {time} is negative: times must be 0 or more"),
                ));
            }
            worst_total = worst_total.saturating_add(row.iter().copied().fold(0, Time::max));
            check_total(worst_total as f64)
                .map_err(|fault| InvalidInstance::in_job(job, fault.message))?;
        }
        Ok(Self { machines, times: rows.concat(), worst_total })
    }

    pub fn size(&self) -> Size {
        let jobs = self.times.len() / self.machines;
        Size::new(jobs, self.machines, jobs)
    }

    #[inline]
    pub fn get(&self, machine: MachineId, job: JobId) -> Time {
        self.times[job.index() * self.machines + machine.index()]
    }

    /// A job's times, by machine.
    #[inline]
    pub fn of(&self, job: JobId) -> &[Time] {
        &self.times[job.index() * self.machines..][..self.machines]
    }

    pub fn least(&self, job: JobId) -> Time {
        self.of(job).iter().copied().fold(Time::MAX, Time::min)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Time]> {
        self.times.chunks(self.machines)
    }
}

/// A value for each machine, previous job and next job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Changeovers<T> {
    jobs: usize,
    values: Vec<T>,
}

impl<T: Copy> Changeovers<T> {
    /// `values` is in the order of the files: by machine, then previous job, then next job.
    pub fn new(size: Size, values: Vec<T>) -> Result<Self, InvalidInstance> {
        check_size(size.jobs, size.machines, size.jobs)?;
        let wanted = size.machines * size.jobs * size.jobs;
        if values.len() != wanted {
            return Err(InvalidInstance::new(format!(
                "there are {} setups, and there must be {wanted}",
                values.len()
            )));
        }
        Ok(Self { jobs: size.jobs, values })
    }

    #[inline]
    pub fn get(&self, machine: MachineId, previous: JobId, next: JobId) -> T {
        self.values[(machine.index() * self.jobs + previous.index()) * self.jobs + next.index()]
    }

    pub fn all(&self) -> &[T] {
        &self.values
    }
}
