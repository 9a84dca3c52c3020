//! The instance, and what a sequence costs.
//!
//! The objective is linear in each setup's resources, so an end of their range is optimal. Which end
//! depends only on how many jobs the setup delays, and so a plan needs to hold only the sequences.

use crate::kernels::parallel::regroup::WithSetups;
use crate::kernels::parallel::tables::{Changeovers, Times, check_total};
use crate::kernels::parallel::{Machines, Plan, draft};
use crate::{InvalidInstance, JobId, MachineId, Objective, Time};

/// The setup between two jobs: `setup[1]` long with `resources[0]`, falling linearly to `setup[0]` with
/// `resources[1]`. If the two amounts of resources are equal, it is `setup[0]` long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changeover {
    /// The least and the greatest time.
    pub setup: [u32; 2],
    /// The least and the greatest resources.
    pub resources: [u32; 2],
}

impl Changeover {
    /// A changeover with these ranges.
    pub fn new(setup: [u32; 2], resources: [u32; 2]) -> Self {
        Self { setup, resources }
    }
}

/// The weights of the objective's two terms. The default is the paper's 50 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Weights {
    /// λ, the cost of a resource.
    pub resource: u32,
    /// δ, the cost of a unit of completion time.
    pub time: u32,
}

impl Weights {
    /// The weights λ and δ.
    pub fn new(resource: u32, time: u32) -> Self {
        Self { resource, time }
    }
}

impl Default for Weights {
    fn default() -> Self {
        Self::new(50, 1)
    }
}

/// An instance. A machine's first job has no setup and uses no resources.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resources {
    pub(super) times: Times,
    pub(super) changeovers: Changeovers<Changeover>,
    weights: Weights,
}

impl Resources {
    /// An instance from each job's times by machine, and the changeovers by machine, previous job and next job.
    pub fn new(
        times: &[Vec<Time>],
        changeovers: Vec<Changeover>,
        weights: Weights,
    ) -> Result<Self, InvalidInstance> {
        let times = Times::new(times)?;
        if changeovers
            .iter()
            .any(|of| of.setup[0] > of.setup[1] || of.resources[0] > of.resources[1])
        {
            return Err(InvalidInstance::new("a changeover has a minimum above its maximum"));
        }
        let most =
            |of: fn(&Changeover) -> u32| f64::from(changeovers.iter().map(of).max().unwrap_or(0));
        let jobs = times.size().jobs as f64;
        let horizon = times.worst_total as f64 + jobs * most(|of| of.setup[1]);
        check_total(
            jobs * (f64::from(weights.resource) * most(|of| of.resources[1])
                + f64::from(weights.time.max(1)) * horizon),
        )?;
        Ok(Self { changeovers: Changeovers::new(times.size(), changeovers)?, times, weights })
    }

    /// Each job's times, by machine.
    pub fn times(&self) -> impl Iterator<Item = &[Time]> {
        self.times.rows()
    }

    /// The changeovers, in the order that [`new`](Self::new) takes.
    pub fn changeovers(&self) -> &[Changeover] {
        self.changeovers.all()
    }

    /// The objective's weights.
    pub fn weights(&self) -> Weights {
        self.weights
    }

    /// The plan with these sequences, if they hold every job once.
    pub fn plan(&self, sequences: &[Vec<usize>]) -> Option<Plan> {
        draft::plan(self, sequences)
    }

    /// The time and the resources that cost least for a setup that delays this many jobs.
    #[inline]
    pub(super) fn best_end(&self, changeover: Changeover, delayed: usize) -> (Time, i64) {
        let ([short, long], [few, many]) =
            (changeover.setup.map(Time::from), changeover.resources.map(i64::from));
        let hurry = self.price(short, many, delayed) <= self.price(long, few, delayed);
        std::hint::select_unpredictable(hurry, (short, many), (long, few))
    }

    /// The time and the resources of the setup before the job at `position`.
    pub(super) fn changeover_at(
        &self,
        machine: MachineId,
        jobs: &[JobId],
        position: usize,
    ) -> (Time, i64) {
        jobs[..position].last().map_or((0, 0), |&previous| {
            self.best_end(
                self.changeovers.get(machine, previous, jobs[position]),
                jobs.len() - position,
            )
        })
    }

    #[inline]
    pub(super) fn price(&self, time: Time, resources: i64, delayed: usize) -> Objective {
        i64::from(self.weights.resource) * resources
            + i64::from(self.weights.time) * delayed as i64 * time
    }

    /// What a job and its setup cost when they delay this many jobs, the job included.
    #[inline]
    pub(super) fn step(
        &self,
        machine: MachineId,
        previous: Option<JobId>,
        job: JobId,
        delayed: usize,
    ) -> Objective {
        let (setup, resources) = previous.map_or((0, 0), |previous| {
            self.best_end(self.changeovers.get(machine, previous, job), delayed)
        });
        self.price(setup + self.time(machine, job), resources, delayed)
    }
}

impl WithSetups for Resources {
    fn setup_at(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Time {
        self.changeover_at(machine, jobs, position).0
    }
}

impl Machines for Resources {
    const MAKESPAN: bool = false;

    #[inline]
    fn time(&self, machine: MachineId, job: JobId) -> Time {
        self.times.get(machine, job)
    }

    fn cost(&self, machine: MachineId, jobs: &[JobId]) -> Objective {
        let mut previous = None;
        jobs.iter()
            .zip((1..=jobs.len()).rev())
            .map(|(&job, delayed)| self.step(machine, previous.replace(job), job, delayed))
            .sum()
    }

    #[inline]
    fn insertions(
        &self,
        machine: MachineId,
        jobs: &[JobId],
        job: JobId,
        mut visit: impl FnMut(usize, Objective),
    ) {
        // What the jobs before the position cost more, now that they delay one more.
        let (mut previous, mut earlier) = (None, 0);
        for (position, &next) in jobs.iter().enumerate() {
            let delayed = jobs.len() - position;
            let old = self.step(machine, previous, next, delayed);
            visit(
                position,
                earlier
                    + self.step(machine, previous, job, delayed + 1)
                    + self.step(machine, Some(job), next, delayed)
                    - old,
            );
            earlier += self.step(machine, previous.replace(next), next, delayed + 1) - old;
        }
        visit(jobs.len(), earlier + self.step(machine, previous, job, 1));
    }

    fn removal(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Objective {
        let (mut previous, mut change) = (None, 0);
        for (&job, delayed) in jobs[..position].iter().zip((1..=jobs.len()).rev()) {
            change += self.step(machine, previous, job, delayed - 1)
                - self.step(machine, previous, job, delayed);
            previous = Some(job);
        }
        let (job, delayed) = (jobs[position], jobs.len() - position);
        let rejoined = |&next: &JobId| {
            self.step(machine, previous, next, delayed - 1)
                - self.step(machine, Some(job), next, delayed - 1)
        };
        change - self.step(machine, previous, job, delayed)
            + jobs.get(position + 1).map_or(0, rejoined)
    }

    fn usual_least(&self, machine: MachineId, job: JobId) -> Objective {
        self.price(self.time(machine, job), 0, 1)
    }
}
