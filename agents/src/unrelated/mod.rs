//! Unrelated parallel machines: a job's time depends on its machine; minimise the makespan.
//! Identical and uniform machines are special cases.
//!
//! "The paper" in this module is Müller, Dias and Araújo, *Algoritmo para o problema de
//! seqüenciamento em máquinas paralelas não-relacionadas*.

mod annealing;
mod efficiency_search;
mod efficient_assignment;
mod generate;
mod interchange;
mod intervals;
mod list_scheduling;
mod moves;
mod multifit;
mod mutat;
mod three_phase;
mod widen;

use std::sync::OnceLock;

pub use generate::Family;

use crate::kernels::parallel::bound::{self, Prices};
use crate::kernels::parallel::tables::Times;
use crate::kernels::parallel::{self, Machines, Plan, check, construct, draft};
use crate::{
    InvalidInstance, JobId, Kind, MachineId, Objective, Problem, Row, Size, Time, Violation,
};

/// An instance.
#[derive(Clone, Debug)]
pub struct Unrelated {
    times: Times,
    /// Each job's time on its fastest machine.
    least: Vec<Time>,
    prices: OnceLock<Prices>,
}

impl Unrelated {
    /// An instance from each job's times, by machine.
    pub fn new(times: &[Vec<Time>]) -> Result<Self, InvalidInstance> {
        let times = Times::new(times)?;
        let least = (0..times.size().jobs).map(|job| times.least(JobId::new(job))).collect();
        Ok(Self { times, least, prices: OnceLock::new() })
    }

    /// Each job's times, by machine.
    pub fn times(&self) -> impl Iterator<Item = &[Time]> {
        self.times.rows()
    }

    /// The plan with these jobs on each machine, if they are every job once.
    pub fn plan(&self, sequences: &[Vec<usize>]) -> Option<Plan> {
        draft::plan(self, sequences)
    }

    /// The paper's (8): 1 on a job's fastest machine, and less on slower ones.
    fn efficiency(&self, machine: MachineId, job: JobId) -> f64 {
        match self.time(machine, job) {
            0 => 1.0,
            time => self.least[job.index()] as f64 / time as f64,
        }
    }

    pub(crate) fn relaxed_bound(&self) -> Objective {
        // Of the k·m + 1 longest jobs, some machine has k + 1.
        let mut least = self.least.clone();
        least.sort_unstable_by_key(|&time| -time);
        let machines = self.size().machines;
        let crowded =
            |k: usize| Some(least.get(k * machines - k..=k * machines)?.iter().sum::<Time>());
        (0..64).map_while(crowded).fold(self.prices().bound, Time::max)
    }

    fn prices(&self) -> &Prices {
        self.prices.get_or_init(|| {
            bound::price_machines(&self.times().collect::<Vec<_>>(), &vec![0; self.size().machines])
        })
    }
}

impl Machines for Unrelated {
    const ORDERED: bool = false;
    const MAKESPAN: bool = true;

    #[inline]
    fn time(&self, machine: MachineId, job: JobId) -> Time {
        self.times.get(machine, job)
    }

    fn cost(&self, machine: MachineId, jobs: &[JobId]) -> Objective {
        jobs.iter().map(|&job| self.time(machine, job)).sum()
    }

    fn insertions(
        &self,
        machine: MachineId,
        jobs: &[JobId],
        job: JobId,
        mut visit: impl FnMut(usize, Objective),
    ) {
        visit(jobs.len(), self.time(machine, job));
    }

    fn removal(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Objective {
        -self.time(machine, jobs[position])
    }
}

impl Problem for Unrelated {
    const NAME: &'static str = "unrelated";

    type Solution = Plan;

    fn kinds() -> Vec<Kind<Self>> {
        parallel::kinds_with([
            efficient_assignment::kind(),
            list_scheduling::kind(),
            list_scheduling::lpt(),
            multifit::kind(),
            interchange::kind(),
            three_phase::kind(),
            efficiency_search::kind(),
            mutat::kind(),
            annealing::kind(),
        ])
    }

    fn size(&self) -> Size {
        self.times.size()
    }

    fn lower_bound(&self) -> Objective {
        bound::exact(self, |machine, _, job, _| self.time(machine, job))
            .unwrap_or_else(|| self.relaxed_bound())
    }

    fn quick_solution(&self) -> Plan {
        construct::quick_plan(self)
    }

    fn rows(&self, plan: &Plan) -> Vec<Row> {
        plan.timetable(self, |_, _, _| (None, None))
    }

    parallel::plan_conversions!();

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        check::by_machine(self.size(), rows, |machine, job| {
            self.times.of(JobId::new(job))[machine]
        })?;
        Ok(check::makespan(rows))
    }
}
