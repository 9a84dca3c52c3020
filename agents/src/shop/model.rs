//! The instance: a plant, and the primitives that its rules are lowered to.

use std::sync::OnceLock;

use super::bound::Prices;
use super::calendar::{Calendar, CalendarId};
use super::features::{Feature, Features};
use super::groups::Groups;
use super::primitives::{
    Activity, Assignment, Constraint, CostTerm, Costs, Link, Mode, ModeId, ResourceId,
};
use super::rules::{SetupTimes, Source};
use super::{Measures, Plant, compile};
use crate::ids::OpId;
use crate::{InvalidInstance, JobId, Time};

/// A plant that is known to be sound.
#[derive(Clone, Debug)]
pub struct Shop {
    pub(super) plant: Plant,
    pub(super) factors: Measures,
    pub(super) features: Features,
    pub(super) ops: Vec<Activity>,
    /// Each job's first operation, and then the number of operations.
    pub(super) job_starts: Vec<usize>,
    pub(super) modes: Vec<Mode>,
    /// The distinct lists of workers that modes choose from, end to end.
    pub(super) staff: Vec<ResourceId>,
    pub(super) calendars: Vec<Calendar>,
    /// Each resource's calendar.
    pub(super) resources: Vec<CalendarId>,
    pub(super) setups: SetupTimes,
    /// Each with the user's rule that it comes from, unless it is a plain precedence.
    pub(super) constraints: Vec<(Constraint, Option<Source>)>,
    /// The links among those, by the operation that they lead to and by the one that they leave.
    pub(super) links_into: Groups<Link>,
    pub(super) links_from: Groups<Link>,
    /// For each operation, those until whose starts it keeps its machine, and those that keep theirs for it.
    pub(super) holds: Groups<OpId>,
    pub(super) holders: Groups<OpId>,
    pub(super) costs: Costs,
    /// The operations, each after those `before` it.
    pub(super) in_turn: Vec<OpId>,
    /// Those again, job by job.
    pub(super) turns: Vec<OpId>,
    /// No schedule without needless waits ends later.
    pub(super) horizon: Time,
    pub(super) prices: OnceLock<Prices>,
}

impl Shop {
    /// The most options that all operations together may have. Precedences, setups and closed periods
    /// have the same limit.
    pub const MAX_ENTRIES: usize = 20_000_000;

    /// Refuses a plant that is malformed, whose fixed starts clash, or whose objective could overflow.
    ///
    /// A number in the error's message follows `job`, `operation`, `machine` or `worker`, or is a time.
    pub fn new(plant: Plant) -> Result<Self, InvalidInstance> {
        compile::shop(plant)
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

    /// A job's operations, each after its predecessors.
    pub(super) fn turns_of(&self, job: JobId) -> &[OpId] {
        &self.turns[self.job_starts[job.index()]..self.job_starts[job.index() + 1]]
    }

    #[inline]
    pub(super) fn op(&self, op: OpId) -> &Activity {
        &self.ops[op.index()]
    }

    #[inline]
    pub(super) fn modes_of(
        &self,
        op: OpId,
    ) -> impl ExactSizeIterator<Item = ModeId> + Clone + use<> {
        self.op(op).modes.clone().map(ModeId)
    }

    #[inline]
    pub(super) fn mode(&self, mode: ModeId) -> &Mode {
        &self.modes[mode.index()]
    }

    /// The workers of whom a mode needs one.
    #[inline]
    pub(super) fn staff_of(&self, mode: &Mode) -> &[ResourceId] {
        &self.staff[mode.staff[0] as usize..mode.staff[1] as usize]
    }

    /// A mode with each of its workers, or else with none.
    #[inline]
    pub(super) fn staffed(
        &self,
        mode: ModeId,
    ) -> impl ExactSizeIterator<Item = Assignment> + Clone {
        let staff = self.staff_of(self.mode(mode));
        (0..staff.len().max(1))
            .map(move |index| Assignment { mode, worker: staff.get(index).copied() })
    }

    pub(super) fn assignments(&self, op: OpId) -> impl Iterator<Item = Assignment> + Clone {
        self.modes_of(op).flat_map(|mode| self.staffed(mode))
    }

    /// The number of those, over all operations.
    pub(super) fn assignment_count(&self) -> usize {
        self.modes.iter().map(|mode| self.staff_of(mode).len().max(1)).sum()
    }

    pub(super) fn first_assignment(&self, op: OpId) -> Assignment {
        let mode = ModeId(self.op(op).modes.start);
        Assignment { mode, worker: self.staff_of(self.mode(mode)).first().copied() }
    }

    #[inline]
    pub(super) fn op_of(&self, assignment: Assignment) -> OpId {
        self.mode(assignment.mode).op
    }

    /// The resources that an assignment holds: its machine, and then any other.
    #[inline]
    pub(super) fn uses(&self, assignment: Assignment) -> impl Iterator<Item = ResourceId> + use<> {
        [self.mode(assignment.mode).machine].into_iter().chain(assignment.worker)
    }

    pub(super) fn share_a_resource(&self, one: Assignment, other: Assignment) -> bool {
        self.mode(one.mode).machine == self.mode(other.mode).machine
            || (one.worker.is_some() && one.worker == other.worker)
    }

    #[inline]
    pub(super) fn calendar(&self, calendar: CalendarId) -> &Calendar {
        &self.calendars[calendar.index()]
    }

    #[inline]
    pub(super) fn calendar_of(&self, resource: ResourceId) -> &Calendar {
        self.calendar(self.resources[resource.index()])
    }

    /// A job's cost. Its `ends` are the job's last operations.
    #[inline]
    pub(super) fn job_term(&self, job: JobId) -> &CostTerm {
        &self.costs.terms[job.index()]
    }

    /// The costs that depend on an operation's end.
    #[inline]
    pub(super) fn terms_of(&self, op: OpId) -> impl Iterator<Item = &CostTerm> {
        let op = self.op(op);
        let own = op.term.map(|term| &self.costs.terms[term as usize]);
        own.into_iter().chain(op.is_last.then(|| self.job_term(op.job)))
    }

    /// Whether a link is a precedence that every list follows.
    pub(super) fn is_followed(&self, link: &Link) -> bool {
        link.is_precedence() && self.op(link.to.op).before.binary_search(&link.from.op).is_ok()
    }

    #[inline]
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// Whether it has no feature but these.
    pub(super) fn is_within(&self, handled: Features) -> bool {
        self.features.are_within(handled)
    }

    pub(super) fn has_only_makespan(&self) -> bool {
        use Feature::*;
        ![OtherPeaks, DelayRates, LateFees, EarlyRates, SetupCosts]
            .into_iter()
            .any(|cost| self.has(cost))
    }

    /// The most that the objective can gain from one unit of time.
    pub(super) fn steepest_cost(&self) -> f64 {
        let Costs { terms, peaks, setup_rate } = &self.costs;
        let of_terms = terms
            .iter()
            .flat_map(|term| [term.rate, term.late_rate, term.late_fee, term.early_rate]);
        let rates = of_terms.chain(peaks.iter().map(|peak| peak.rate)).chain([*setup_rate, 1]);
        rates.map(|rate| rate as f64).sum()
    }

    /// What it usually costs to move a job by a unit of time.
    pub(super) fn usual_rate(&self) -> f64 {
        let (terms, mean_time) = (self.costs.terms.iter(), self.mean_time());
        let rates = terms.map(|term| {
            (term.rate + term.late_rate.max(term.early_rate)) as f64
                + term.late_fee as f64 / (4.0 * mean_time)
        });
        let (sum, count) = rates
            .filter(|&rate| rate > 0.0)
            .fold((0.0, 0.0), |(sum, count), rate| (sum + rate, count + 1.0));
        (sum / f64::max(count, 1.0) + (self.costs.peak_rate() + self.costs.setup_rate) as f64)
            .max(1e-3)
    }

    /// The mean of the operations' least times, and at least 1: the scale of the shop's times.
    pub(super) fn mean_time(&self) -> f64 {
        (self.ops.iter().map(|op| op.least as f64).sum::<f64>() / self.ops.len() as f64).max(1.0)
    }
}
