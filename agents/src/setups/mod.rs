//! Unrelated parallel machines with setups that depend on the machine and the sequence; minimise the makespan.
//!
//! "The paper" in this module is the one that presents the AIA algorithm (SBMAC Proceeding Series, 2015).

mod aia;
mod als;
mod aspt;
mod bound;
mod insertion_search;
mod paths;
mod perturbations;
mod swap_search;
mod widen;

use rand::{RngExt, SeedableRng};
#[cfg(test)]
pub(crate) use {bound::relaxed as relaxed_bound, swap_search::swap_change};

use crate::kernels::parallel::regroup::{Regrouping, WithSetups};
use crate::kernels::parallel::tables::{Changeovers, Times, check_size, check_total};
use crate::kernels::parallel::{self, Machines, Plan, check, construct, draft, ruin_recreate};
use crate::{
    InvalidInstance, JobId, Kind, MachineId, Objective, Problem, Rng, Row, Size, Time, Violation,
};

/// An instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setups {
    times: Times,
    setups: Changeovers<u32>,
}

impl Setups {
    /// An instance from each job's times by machine, and the setups by machine, previous job and next
    /// job. Where those two are the same job, it is that job's setup as the machine's first.
    pub fn new(times: &[Vec<Time>], setups: Vec<u32>) -> Result<Self, InvalidInstance> {
        let times = Times::new(times)?;
        let longest = setups.iter().copied().max().unwrap_or(0);
        check_total(times.worst_total as f64 + times.size().jobs as f64 * f64::from(longest))?;
        Ok(Self { setups: Changeovers::new(times.size(), setups)?, times })
    }

    /// A random instance as Vallada and Ruiz (2011) make them: times from 1 to 99, setups from 1 to
    /// `longest_setup` (they use 9, 49, 99 and 124), and none before a machine's first job.
    pub fn generate(
        jobs: usize,
        machines: usize,
        longest_setup: u32,
        seed: u64,
    ) -> Result<Self, InvalidInstance> {
        check_size(jobs, machines, jobs)?;
        let mut rng = Rng::seed_from_u64(seed);
        let times: Vec<Vec<Time>> =
            (0..jobs).map(|_| (0..machines).map(|_| rng.random_range(1..=99)).collect()).collect();
        let setup = |index| match index / jobs % jobs == index % jobs {
            true => 0,
            false => rng.random_range(longest_setup.min(1)..=longest_setup),
        };
        Self::new(&times, (0..machines * jobs * jobs).map(setup).collect())
    }

    /// Each job's times, by machine.
    pub fn times(&self) -> impl Iterator<Item = &[Time]> {
        self.times.rows()
    }

    /// The setups, in the order that [`new`](Self::new) takes.
    pub fn setups(&self) -> &[u32] {
        self.setups.all()
    }

    /// The plan with these sequences, if they hold every job once.
    pub fn plan(&self, sequences: &[Vec<usize>]) -> Option<Plan> {
        draft::plan(self, sequences)
    }

    #[inline]
    fn setup(&self, machine: MachineId, previous: Option<JobId>, job: JobId) -> Time {
        self.setups.get(machine, previous.unwrap_or(job), job).into()
    }

    /// What `job` adds to a load between these neighbours.
    #[inline]
    fn detour(
        &self,
        machine: MachineId,
        previous: Option<JobId>,
        job: JobId,
        next: Option<JobId>,
    ) -> Time {
        let onward = next.map_or(0, |next| {
            self.setup(machine, Some(job), next) - self.setup(machine, previous, next)
        });
        self.setup(machine, previous, job) + self.time(machine, job) + onward
    }

    /// The change in load when `job` takes the place of the one at `position`.
    #[inline]
    fn replacement(&self, machine: MachineId, jobs: &[JobId], position: usize, job: JobId) -> Time {
        let (previous, next) = neighbours(jobs, position);
        self.detour(machine, previous, job, next)
            - self.detour(machine, previous, jobs[position], next)
    }
}

#[inline]
fn neighbours(jobs: &[JobId], position: usize) -> (Option<JobId>, Option<JobId>) {
    (jobs[..position].last().copied(), jobs.get(position + 1).copied())
}

impl Machines for Setups {
    const MAKESPAN: bool = true;

    #[inline]
    fn time(&self, machine: MachineId, job: JobId) -> Time {
        self.times.get(machine, job)
    }

    fn cost(&self, machine: MachineId, jobs: &[JobId]) -> Objective {
        let mut previous = None;
        jobs.iter()
            .map(|&job| self.setup(machine, previous.replace(job), job) + self.time(machine, job))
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
        let mut previous = None;
        for (position, &next) in jobs.iter().enumerate() {
            visit(position, self.detour(machine, previous.replace(next), job, Some(next)));
        }
        visit(jobs.len(), self.detour(machine, previous, job, None));
    }

    #[inline]
    fn removal(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Objective {
        let (previous, next) = neighbours(jobs, position);
        -self.detour(machine, previous, jobs[position], next)
    }
}

impl WithSetups for Setups {
    #[inline]
    fn setup_at(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Time {
        self.setup(machine, jobs[..position].last().copied(), jobs[position])
    }
}

impl Problem for Setups {
    const NAME: &'static str = "setups";

    type Solution = Plan;

    fn kinds() -> Vec<Kind<Self>> {
        parallel::kinds_with([
            aspt::kind(),
            insertion_search::kind(),
            swap_search::kind(),
            perturbations::swap_kind(),
            perturbations::insertion_kind(),
            als::kind(),
            aia::kind(),
            ruin_recreate::kind([0.55, 0.15]),
            parallel::paths::kind::<paths::Loads>(),
            crate::kernels::regroup::kind::<Self, Regrouping>(),
        ])
    }

    fn size(&self) -> Size {
        self.times.size()
    }

    fn lower_bound(&self) -> Objective {
        bound::lower_bound(self)
    }

    fn quick_solution(&self) -> Plan {
        construct::quick_plan(self)
    }

    fn rows(&self, plan: &Plan) -> Vec<Row> {
        plan.timetable(self, |machine, jobs, position| {
            (Some(self.setup_at(machine, jobs, position)), None)
        })
    }

    parallel::plan_conversions!();

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        let jobs = self.size().jobs;
        for sequence in check::by_machine(self.size(), rows, |machine, job| {
            self.times.of(JobId::new(job))[machine]
        })? {
            let mut before: Option<&Row> = None;
            for row in sequence {
                let needed = self.setups()
                    [(row.machine * jobs + before.unwrap_or(row).job) * jobs + row.job];
                check::setup(before.replace(row), row, needed.into())?;
            }
        }
        Ok(check::makespan(rows))
    }
}
