//! A solution that is being built or changed.

use super::{Machines, Plan};
use crate::{JobId, MachineId, Objective};

/// Sequences with their costs, which every change keeps up to date, and the jobs not yet placed.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    sequences: Vec<Vec<JobId>>,
    costs: Vec<Objective>,
    pub free: Vec<JobId>,
}

impl Draft {
    pub fn empty(problem: &impl Machines) -> Self {
        Self::of(problem, &vec![Vec::new(); problem.size().machines])
    }

    /// The jobs that the sequences lack are free.
    pub fn of(problem: &impl Machines, sequences: &[Vec<JobId>]) -> Self {
        let mut placed = vec![false; problem.size().jobs];
        sequences.iter().flatten().for_each(|job| placed[job.index()] = true);
        Self {
            costs: problem
                .machines()
                .zip(sequences)
                .map(|(machine, jobs)| problem.cost(machine, jobs))
                .collect(),
            sequences: sequences.to_vec(),
            free: problem.jobs().filter(|job| !placed[job.index()]).collect(),
        }
    }

    /// Becomes a copy, in the space that it already has.
    pub fn copy_from(&mut self, other: &Self) {
        self.sequences.clone_from(&other.sequences);
        self.costs.clone_from(&other.costs);
        self.free.clone_from(&other.free);
    }

    /// Takes one machine's sequence from another draft.
    pub fn copy_machine(&mut self, other: &Self, machine: MachineId) {
        self.sequences[machine.index()].clone_from(&other.sequences[machine.index()]);
        self.costs[machine.index()] = other.cost(machine);
    }

    pub fn sequences(&self) -> &[Vec<JobId>] {
        &self.sequences
    }

    #[inline]
    pub fn on(&self, machine: MachineId) -> &[JobId] {
        &self.sequences[machine.index()]
    }

    #[inline]
    pub fn cost(&self, machine: MachineId) -> Objective {
        self.costs[machine.index()]
    }

    pub fn costs(&self) -> &[Objective] {
        &self.costs
    }

    pub fn objective<P: Machines>(&self, _: &P) -> Objective {
        if P::MAKESPAN {
            self.costs.iter().copied().fold(0, Objective::max)
        } else {
            self.costs.iter().sum()
        }
    }

    /// The machines, the least loaded first.
    pub fn by_cost(&self) -> Vec<MachineId> {
        let mut machines: Vec<_> = (0..self.costs.len()).map(MachineId::new).collect();
        machines.sort_by_key(|&machine| self.cost(machine));
        machines
    }

    /// A placed job's machine and position.
    pub fn find(&self, job: JobId) -> (MachineId, usize) {
        let find = |(machine, jobs): (usize, &Vec<JobId>)| {
            Some((MachineId::new(machine), jobs.iter().position(|&other| other == job)?))
        };
        self.sequences.iter().enumerate().find_map(find).expect("the job is placed")
    }

    /// Inserts a job at a position whose `rise` in cost the problem has given.
    #[inline]
    pub fn insert(&mut self, machine: MachineId, job: JobId, (position, rise): (usize, Objective)) {
        self.sequences[machine.index()].insert(position, job);
        self.costs[machine.index()] += rise;
    }

    pub fn insert_best(&mut self, problem: &impl Machines, machine: MachineId, job: JobId) {
        self.insert(machine, job, problem.best_insertion(machine, self.on(machine), job));
    }

    #[inline]
    pub fn remove(
        &mut self,
        problem: &impl Machines,
        machine: MachineId,
        position: usize,
    ) -> JobId {
        self.costs[machine.index()] += problem.removal(machine, self.on(machine), position);
        self.sequences[machine.index()].remove(position)
    }

    /// Changes a sequence in any way, and prices it anew.
    pub fn edit(
        &mut self,
        problem: &impl Machines,
        machine: MachineId,
        edit: impl FnOnce(&mut Vec<JobId>),
    ) {
        edit(&mut self.sequences[machine.index()]);
        self.costs[machine.index()] = problem.cost(machine, self.on(machine));
    }

    pub fn to_plan<P: Machines>(&self, problem: &P) -> Plan {
        debug_assert!(self.free.is_empty());
        debug_assert_eq!(self.costs, Self::of(problem, &self.sequences).costs);
        Plan::new::<P>(self.sequences.clone(), self.objective(problem))
    }
}

/// The plan with these sequences, if they are one for each machine and hold every job once.
pub(crate) fn plan(problem: &impl Machines, sequences: &[Vec<usize>]) -> Option<Plan> {
    let mut jobs = sequences.concat();
    jobs.sort_unstable();
    let is_whole =
        sequences.len() == problem.size().machines && jobs.into_iter().eq(0..problem.size().jobs);
    let typed: Vec<Vec<JobId>> =
        sequences.iter().map(|jobs| jobs.iter().map(|&job| JobId::new(job)).collect()).collect();
    is_whole.then(|| Draft::of(problem, &typed).to_plan(problem))
}
