//! The instance.

use super::OpId;
use crate::{InvalidInstance, JobId, MAX_TOTAL, MachineId, Time};

/// One visit of a job to a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operation {
    /// The job that it belongs to.
    pub job: JobId,
    /// Its position in that job, from 0.
    pub position: usize,
    /// The machine that processes it.
    pub machine: MachineId,
    /// How long it takes. An operation of time 0 still takes its turn on its machine.
    pub time: Time,
    /// The time of this operation and of those after it in its job.
    pub work_left: Time,
}

/// A job shop. Jobs may differ in length, skip a machine or visit it twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobShop {
    operations: Vec<Operation>,
    /// Each job's first operation, and then the number of operations.
    job_starts: Vec<usize>,
    on_machine: Vec<Vec<OpId>>,
    total_time: Time,
}

impl JobShop {
    /// The most machines that an instance may have.
    pub const MAX_MACHINES: usize = 100_000;

    /// The most operations that an instance may have.
    pub const MAX_OPERATIONS: usize = 10_000_000;

    /// An instance from each job's (machine, time) pairs, with machines counted from 0.
    pub fn new(machines: usize, jobs: &[Vec<(usize, Time)>]) -> Result<Self, InvalidInstance> {
        Self::check_size(jobs.len(), machines, jobs.iter().map(Vec::len).sum())?;
        let mut shop = Self {
            operations: Vec::new(),
            job_starts: vec![0],
            on_machine: vec![Vec::new(); machines],
            total_time: 0,
        };
        for (job, route) in jobs.iter().enumerate() {
            shop.add_job(route).map_err(|message| InvalidInstance::in_job(job, message))?;
        }
        Ok(shop)
    }

    pub(super) fn check_size(
        jobs: usize,
        machines: usize,
        operations: usize,
    ) -> Result<(), InvalidInstance> {
        let fault = if jobs == 0 || machines == 0 {
            "a shop needs at least one job and one machine".to_owned()
        } else if machines > Self::MAX_MACHINES {
            format!("{machines} machines are too many: the limit is {}", Self::MAX_MACHINES)
        } else if operations > Self::MAX_OPERATIONS {
            format!("{operations} operations are too many: the limit is {}", Self::MAX_OPERATIONS)
        } else {
            return Ok(());
        };
        Err(InvalidInstance::new(fault))
    }

    fn add_job(&mut self, route: &[(usize, Time)]) -> Result<(), String> {
        if route.is_empty() {
            return Err("the job has no operations: give it one, or remove it".to_owned());
        }
        let (machines, before) = (self.machine_count(), self.total_time);
        for &(machine, time) in route {
            if machine >= machines {
                return Err(format!(
                    "there is no machine {machine}: number the {machines} machines from 0 to {}",
                    machines - 1
                ));
            }
            if time < 0 {
                return Err(format!("the time {time} is negative: times must be 0 or more"));
            }
            self.total_time = self.total_time.saturating_add(time);
            if self.total_time > MAX_TOTAL {
                return Err(format!(
                    "the times add up to more than {MAX_TOTAL} and would overflow: use a larger unit"
                ));
            }
        }
        let job = JobId::new(self.job_count());
        let mut work_left = self.total_time - before;
        for (position, &(machine, time)) in route.iter().enumerate() {
            self.on_machine[machine].push(OpId::new(self.operations.len()));
            let machine = MachineId::new(machine);
            self.operations.push(Operation { job, position, machine, time, work_left });
            work_left -= time;
        }
        self.job_starts.push(self.operations.len());
        Ok(())
    }

    /// The number of jobs.
    pub fn job_count(&self) -> usize {
        self.job_starts.len() - 1
    }

    /// The number of machines, used or not.
    pub fn machine_count(&self) -> usize {
        self.on_machine.len()
    }

    /// The number of operations.
    pub fn operation_count(&self) -> usize {
        self.operations.len()
    }

    /// Every job.
    pub fn jobs(&self) -> impl Iterator<Item = JobId> + use<> {
        (0..self.job_count()).map(JobId::new)
    }

    /// Every machine.
    pub fn machines(&self) -> impl Iterator<Item = MachineId> + use<> {
        (0..self.machine_count()).map(MachineId::new)
    }

    /// Every operation, job by job.
    pub fn ops(&self) -> impl Iterator<Item = OpId> + use<> {
        (0..self.operation_count()).map(OpId::new)
    }

    /// An operation's data.
    #[inline]
    pub fn op(&self, op: OpId) -> &Operation {
        &self.operations[op.index()]
    }

    /// A job's operations, in order.
    pub fn route(&self, job: JobId) -> &[Operation] {
        &self.operations[self.job_starts[job.index()]..self.job_starts[job.index() + 1]]
    }

    /// A job's first operation.
    pub fn first_op(&self, job: JobId) -> OpId {
        OpId::new(self.job_starts[job.index()])
    }

    /// The operation before this one in its job.
    #[inline]
    pub fn job_prev(&self, op: OpId) -> Option<OpId> {
        (self.op(op).position > 0).then(|| OpId(op.0 - 1))
    }

    /// The operation after this one in its job.
    #[inline]
    pub fn job_next(&self, op: OpId) -> Option<OpId> {
        self.operations.get(op.index() + 1).filter(|next| next.position > 0).map(|_| OpId(op.0 + 1))
    }

    /// The operations that a machine processes.
    pub fn on_machine(&self, machine: MachineId) -> &[OpId] {
        &self.on_machine[machine.index()]
    }

    pub(super) fn mean_time(&self) -> f64 {
        self.total_time as f64 / self.operation_count() as f64
    }
}
