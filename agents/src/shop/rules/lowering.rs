//! The primitives of a shop, while its rules add to them.

use super::source::{Source, Subject};
use super::{Lowered, SetupTimes};
use crate::shop::calendar::{Calendar, CalendarId};
use crate::shop::primitives::{Activity, Constraint, Costs, Mode, ResourceId};
use crate::shop::{Job, OpId, Operation, Plant, Shop};
use crate::{InvalidInstance, JobId, Time};

/// Its fields become those of the [`Shop`].
#[derive(Default)]
pub(in crate::shop) struct Lowering {
    pub ops: Vec<Activity>,
    pub job_starts: Vec<usize>,
    pub modes: Vec<Mode>,
    pub staff: Vec<ResourceId>,
    pub calendars: Vec<Calendar>,
    pub resources: Vec<CalendarId>,
    pub setups: SetupTimes,
    pub constraints: Vec<(Constraint, Option<Source>)>,
    pub costs: Costs,
}

impl Lowering {
    /// Adds a constraint that comes from a rule which `says` this of a subject.
    pub(super) fn require(
        &mut self,
        constraint: Constraint,
        subject: Subject,
        says: &'static str,
        time: Time,
    ) {
        self.constraints.push((constraint, Some(Source { subject, says, time })));
    }

    pub(super) fn ops_of(&self, job: JobId) -> impl Iterator<Item = OpId> + use<> {
        (self.job_starts[job.index()]..self.job_starts[job.index() + 1]).map(OpId::new)
    }

    /// The operations of a job that no other of it follows.
    pub(super) fn lasts(&self, job: JobId) -> Vec<OpId> {
        self.ops_of(job).filter(|op| self.ops[op.index()].is_last).collect()
    }

    /// The operations of its own job that an operation follows directly.
    pub(super) fn predecessors(&self, op: OpId) -> Vec<OpId> {
        self.in_job(op, &self.ops[op.index()].before)
    }

    /// The operations of its own job that follow an operation directly.
    pub(super) fn successors(&self, op: OpId) -> Vec<OpId> {
        self.in_job(op, &self.ops[op.index()].after)
    }

    fn in_job(&self, op: OpId, others: &[OpId]) -> Vec<OpId> {
        let job = |op: OpId| self.ops[op.index()].job;
        others.iter().copied().filter(|&other| job(other) == job(op)).collect()
    }

    /// Refuses the plant for a fault of this operation.
    pub(super) fn refuse(&self, op: OpId, fault: &str) -> Lowered {
        let (job, position) = (self.ops[op.index()].job.index(), self.ops[op.index()].position);
        Err(InvalidInstance::in_job(job, format!("job {job} operation {position} {fault}")))
    }
}

pub(super) fn refuse_job(job: JobId, fault: &str) -> Lowered {
    Err(InvalidInstance::in_job(job.index(), format!("job {} {fault}", job.index())))
}

pub(super) fn within_limit(what: &str, count: usize) -> Lowered {
    if count > Shop::MAX_ENTRIES {
        let millions = Shop::MAX_ENTRIES / 1_000_000;
        return Err(InvalidInstance::new(format!(
            "the shop has too many {what} for its {millions}-million limit: split it"
        )));
    }
    Ok(())
}

pub(super) fn jobs(plant: &Plant) -> impl Iterator<Item = (JobId, &Job)> {
    (0..).map(JobId).zip(&plant.jobs)
}

pub(super) fn operations(plant: &Plant) -> impl Iterator<Item = (OpId, &Operation)> {
    (0..).map(OpId).zip(plant.jobs.iter().flat_map(|job| &job.operations))
}
