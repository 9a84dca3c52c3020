//! The instance: a plant, in the tables that the search reads.

use std::ops::Range;
use std::sync::OnceLock;

use super::bound::Prices;
use super::calendar::Calendar;
use super::{Measure, Measures, Plant, compile, fixed, validate};
use crate::ids::{OpId, id};
use crate::{InvalidInstance, JobId, MachineId, Objective, Time};

id! {
    /// One option of one operation. Those of an operation are consecutive.
    ModeId
}
id! {
    /// What holds one operation at a time: the machines, and after them the workers.
    ResourceId
}
id! {
    /// One of the shop's distinct calendars.
    CalendarId
}

/// A plant that is known to be sound.
#[derive(Clone, Debug)]
pub struct Shop {
    pub(super) plant: Plant,
    pub(super) factors: Measures,
    pub(super) ops: Vec<Op>,
    /// Each job's first operation, and then the number of operations.
    pub(super) job_starts: Vec<usize>,
    pub(super) modes: Vec<Mode>,
    pub(super) calendars: Vec<Calendar>,
    /// Each machine's matrix, at [`Mode::setup_row`] + [`Mode::setup_column`].
    pub(super) setups: Vec<Time>,
    /// Each resource's own calendar.
    pub(super) resources: Vec<CalendarId>,
    /// The row of each machine's setups before its first operation.
    pub(super) first_rows: Vec<u32>,
    /// The operations, each after its predecessors.
    pub(super) in_turn: Vec<OpId>,
    pub(super) prices: OnceLock<Prices>,
}

#[derive(Clone, Debug)]
pub(super) struct Op {
    pub job: JobId,
    pub position: usize,
    pub modes: Range<u32>,
    /// What must end first: in its job or, if nothing there must, the last of the jobs that it follows.
    pub before: Vec<OpId>,
    pub after: Vec<OpId>,
    /// The wait after all of `before`.
    pub lag: Time,
    /// Its own release or its job's, or its fixed start.
    pub release: Time,
    pub fixed: Option<Time>,
    /// Its shortest option.
    pub least: Time,
    /// The longest chain of least times and lags from its start, through any job that follows.
    pub work_left: Time,
    /// The latest end that leaves its job, and those that follow it, a chance to be on time.
    pub due: Option<Time>,
    /// The latest end that leaves the fixed starts after it a chance.
    pub deadline: Option<Time>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mode {
    pub time: Time,
    pub op: OpId,
    pub machine: ResourceId,
    pub worker: Option<ResourceId>,
    /// When its machine and its worker are both open.
    pub calendar: CalendarId,
    pub pausable: bool,
    pub setup_row: u32,
    pub setup_column: u32,
    pub setup_release: Time,
}

impl Mode {
    pub fn resources(&self) -> impl Iterator<Item = ResourceId> + use<> {
        [self.machine].into_iter().chain(self.worker)
    }

    pub fn shares_with(&self, other: &Self) -> bool {
        self.machine == other.machine || (self.worker.is_some() && self.worker == other.worker)
    }

    pub fn machine_id(&self) -> MachineId {
        MachineId(self.machine.0)
    }
}

impl Shop {
    /// The most options that all operations together may have. Precedences, setups and closed periods
    /// have the same limit.
    pub const MAX_ENTRIES: usize = 20_000_000;

    /// Refuses a plant that contradicts itself, or whose objective could overflow.
    ///
    /// A number in the error's message follows `job`, `operation`, `machine` or `worker`, or is a time.
    pub fn new(plant: Plant) -> Result<Self, InvalidInstance> {
        validate::references(&plant)?;
        let factors = plant.objective.unwrap_or_else(|| plant.default_objective());
        validate::magnitudes(&plant, factors)?;
        let shop = compile::shop(plant, factors)?;
        fixed::validate(&shop)?;
        Ok(shop)
    }

    /// The plant, as it was given.
    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    /// The factor of each measure in the objective.
    pub fn objective(&self) -> Measures {
        self.factors
    }

    /// When each job would end if it never had to wait for a machine, a worker or a setup.
    pub fn earliest_ends(&self) -> Vec<Time> {
        let times = self.earliest();
        let end = |job| self.ops_of(job).map(|op| times[op.index()][1]).max().unwrap_or(0);
        self.job_ids().map(end).collect()
    }

    pub(super) fn op_ids(&self) -> impl DoubleEndedIterator<Item = OpId> + use<> {
        (0..self.ops.len()).map(OpId::new)
    }

    pub(super) fn job_ids(&self) -> impl Iterator<Item = JobId> + use<> {
        (0..self.plant.jobs.len()).map(JobId::new)
    }

    pub(super) fn ops_of(&self, job: JobId) -> impl DoubleEndedIterator<Item = OpId> + use<> {
        (self.job_starts[job.index()]..self.job_starts[job.index() + 1]).map(OpId::new)
    }

    #[inline]
    pub(super) fn op(&self, op: OpId) -> &Op {
        &self.ops[op.index()]
    }

    #[inline]
    pub(super) fn modes_of(&self, op: OpId) -> impl ExactSizeIterator<Item = ModeId> + use<> {
        self.op(op).modes.clone().map(ModeId)
    }

    #[inline]
    pub(super) fn mode(&self, mode: ModeId) -> &Mode {
        &self.modes[mode.index()]
    }

    #[inline]
    pub(super) fn calendar(&self, calendar: CalendarId) -> &Calendar {
        &self.calendars[calendar.index()]
    }

    #[inline]
    pub(super) fn calendar_of(&self, resource: ResourceId) -> &Calendar {
        self.calendar(self.resources[resource.index()])
    }

    pub(super) fn has_setups(&self) -> bool {
        self.setups.len() > 1
    }

    pub(super) fn has_fixed_starts(&self) -> bool {
        self.ops.iter().any(|op| op.fixed.is_some())
    }

    pub(super) fn has_workers(&self) -> bool {
        self.modes.iter().any(|mode| mode.worker.is_some())
    }

    /// Whether the objective has no other measure.
    pub(super) fn minimises_only(&self, only: Measure) -> bool {
        self.factors.iter().all(|(measure, factor)| (factor > 0) == (measure == only))
    }

    /// The mean of the operations' least times, and at least 1: the scale of the shop's times.
    pub(super) fn mean_time(&self) -> f64 {
        (self.ops.iter().map(|op| op.least as f64).sum::<f64>() / self.ops.len() as f64).max(1.0)
    }

    /// The setup before `mode`, when its machine last ran `previous`.
    #[inline]
    pub(super) fn setup(&self, previous: Option<&Mode>, mode: &Mode) -> Time {
        let row = previous.map_or(self.first_rows[mode.machine.index()], |mode| mode.setup_row);
        self.setups[(row + mode.setup_column) as usize]
    }

    /// When a setup before `mode` ends, if its machine is free for it from `free` on.
    #[inline]
    pub(super) fn set_up(&self, mode: &Mode, free: Time, setup: Time) -> Time {
        self.calendar_of(mode.machine).finish(free.max(mode.setup_release), setup)
    }

    /// When an operation may start, given the end of each of its predecessors.
    #[inline]
    pub(super) fn arrival(&self, op: OpId, end: impl Fn(OpId) -> Time) -> Time {
        let op = self.op(op);
        op.before.iter().map(|&before| end(before) + op.lag).fold(op.release, Time::max)
    }

    /// The earliest start and end from `ready` on.
    #[inline]
    pub(super) fn run(&self, mode: &Mode, ready: Time) -> [Time; 2] {
        let calendar = self.calendar(mode.calendar);
        if calendar.is_always_open() || mode.time == 0 {
            [ready, ready + mode.time]
        } else if mode.pausable {
            [calendar.opening(ready), calendar.finish(ready, mode.time)]
        } else {
            let end = calendar.finish_unbroken(ready, mode.time);
            [end - mode.time, end]
        }
    }

    /// Each operation's earliest arrival and end, if it never had to wait for a machine or a worker.
    pub(super) fn earliest(&self) -> Vec<[Time; 2]> {
        let mut times = vec![[0, 0]; self.ops.len()];
        for &op in &self.in_turn {
            let arrival = self.arrival(op, |before| times[before.index()][1]);
            let ends = self.modes_of(op).map(|mode| self.run(self.mode(mode), arrival)[1]);
            times[op.index()] = [arrival, ends.min().unwrap_or(arrival)];
        }
        times
    }

    /// The measures of a schedule with these ends of its operations, and this sum of setups.
    pub(super) fn measure(&self, end: impl Fn(OpId) -> Time, setup_time: Time) -> Measures {
        let mut values = Measures::default().with(Measure::SetupTime, setup_time);
        for (id, job) in self.job_ids().zip(&self.plant.jobs) {
            let end = self.ops_of(id).map(&end).max().unwrap_or(0);
            let late = job.due.map_or(0, |due| (end - due).max(0));
            values[Measure::Makespan] = values[Measure::Makespan].max(end);
            values[Measure::MaxTardiness] = values[Measure::MaxTardiness].max(late);
            values[Measure::Tardiness] += job.weight * late;
            values[Measure::LateJobs] += job.weight * Objective::from(late > 0);
            values[Measure::FlowTime] += job.weight * (end - job.release);
        }
        values
    }
}
