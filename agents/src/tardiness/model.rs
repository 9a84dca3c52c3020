//! The instance, and what a sequence costs.

use rand::{RngExt, SeedableRng};

use crate::kernels::parallel::tables::{check_size, check_total};
use crate::kernels::parallel::{Machines, Plan, draft};
use crate::{InvalidInstance, JobId, MachineId, Objective, Rng, Time};

/// A job, which costs its weight for each unit of time that it ends after its due date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// How long it takes.
    pub time: Time,
    /// The cost of a unit of tardiness.
    pub weight: i64,
    /// When it should end.
    pub due: Time,
}

impl Job {
    /// A job with these fields.
    pub fn new(time: Time, weight: i64, due: Time) -> Self {
        Self { time, weight, due }
    }

    #[inline]
    pub(super) fn cost(&self, end: Time) -> Objective {
        self.weight * (end - self.due).max(0)
    }
}

/// An instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tardiness {
    pub(super) jobs: Vec<Job>,
    pub(super) machines: usize,
}

impl Tardiness {
    /// An instance. No value may be negative.
    pub fn new(machines: usize, jobs: Vec<Job>) -> Result<Self, InvalidInstance> {
        check_size(jobs.len(), machines, 1)?;
        if let Some(job) = jobs.iter().position(|job| job.time.min(job.weight).min(job.due) < 0) {
            return Err(InvalidInstance::in_job(
                job,
                "times, weights and due dates must be 0 or more",
            ));
        }
        let total =
            |of: fn(&Job) -> i64| jobs.iter().map(|job| of(job) as f64).sum::<f64>().max(1.0);
        check_total(total(|job| job.time) * total(|job| job.weight))?;
        check_total(jobs.iter().map(|job| job.due).max().unwrap_or(0) as f64)?;
        Ok(Self { jobs, machines })
    }

    /// A random instance by OR-Library's recipe (Potts and Van Wassenhove, 1985): times from 1 to 100,
    /// weights from 1 to 10, and due dates uniform over a `range` of the total time, centred on
    /// 1 − `tightness` of it. The due dates are then divided by the number of machines.
    pub fn generate(
        jobs: usize,
        machines: usize,
        tightness: f64,
        range: f64,
        seed: u64,
    ) -> Result<Self, InvalidInstance> {
        check_size(jobs, machines, 1)?;
        if ![tightness, range].iter().all(|part| (0.0..=1.0).contains(part)) {
            return Err(InvalidInstance::new("the tightness and the range must be from 0 to 1"));
        }
        let mut rng = Rng::seed_from_u64(seed);
        let times: Vec<Time> = (0..jobs).map(|_| rng.random_range(1..=100)).collect();
        let total = times.iter().sum::<Time>() as f64;
        let [first, last] =
            [-0.5, 0.5].map(|side| (total * (1.0 - tightness + side * range)) as Time);
        let job = |time| {
            Job::new(
                time,
                rng.random_range(1..=10),
                rng.random_range(first..=last).max(0) / machines as Time,
            )
        };
        Self::new(machines, times.into_iter().map(job).collect())
    }

    /// The jobs.
    pub fn all_jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The plan with these sequences, if they hold every job once.
    pub fn plan(&self, sequences: &[Vec<usize>]) -> Option<Plan> {
        draft::plan(self, sequences)
    }

    /// T. Some optimal schedule has no idle time and ends by then.
    pub fn horizon(&self) -> Time {
        let longest = self.jobs.iter().map(|job| job.time).max().unwrap_or(0);
        (self.jobs.iter().map(|job| job.time).sum::<Time>() - longest) / self.machines as Time
            + longest
    }

    #[inline]
    pub(super) fn job(&self, job: JobId) -> &Job {
        &self.jobs[job.index()]
    }

    /// The cost of jobs that run one after another from `start`.
    #[inline]
    pub(super) fn cost_from(&self, mut start: Time, jobs: &[JobId]) -> Objective {
        let cost = |&job: &JobId| {
            start += self.job(job).time;
            self.job(job).cost(start)
        };
        jobs.iter().map(cost).sum()
    }
}

impl Machines for Tardiness {
    const IDENTICAL: bool = true;
    const MAKESPAN: bool = false;

    #[inline]
    fn time(&self, _: MachineId, job: JobId) -> Time {
        self.job(job).time
    }

    fn cost(&self, _: MachineId, jobs: &[JobId]) -> Objective {
        self.cost_from(0, jobs)
    }

    /// From the last position to the first, so that among equal places a job takes the latest.
    #[inline]
    fn insertions(
        &self,
        _: MachineId,
        jobs: &[JobId],
        job: JobId,
        mut visit: impl FnMut(usize, Objective),
    ) {
        let new = self.job(job);
        let (mut start, mut delayed) =
            (jobs.iter().map(|&job| self.job(job).time).sum::<Time>(), 0);
        visit(jobs.len(), new.cost(start + new.time));
        for (position, &next) in jobs.iter().enumerate().rev() {
            let next = self.job(next);
            delayed += next.cost(start + new.time) - next.cost(start);
            start -= next.time;
            visit(position, delayed + new.cost(start + new.time));
        }
    }

    fn removal(&self, _: MachineId, jobs: &[JobId], position: usize) -> Objective {
        let start = jobs[..position].iter().map(|&job| self.job(job).time).sum();
        self.cost_from(start, &jobs[position + 1..]) - self.cost_from(start, &jobs[position..])
    }

    fn usual_least(&self, _: MachineId, _: JobId) -> Objective {
        0
    }
}
