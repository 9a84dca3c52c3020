//! The paper's two families of cuts. Each is a set S of jobs, and weighs the flow that leaves and enters S by its time.

use super::job_set::JobSet;
use super::{Flow, Fractional, Tardiness};
use crate::{JobId, Message, Time};

/// An inequality that holds for every schedule without idle time that ends by the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub(super) set: JobSet,
    form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// (2), with r just above k / P(S): those are the r for which ⌈rP⌉ − rP > 0.99.
    ///
    /// In any schedule the times at which S is left, less those at which it is entered, sum to P(S).
    /// Taking r times that from (2) leaves only the fractional parts, so the violation is the same and
    /// the coefficients lie in [0, 1].
    Rounded { k: Time, total: Time },
    /// (4), with y the flow that leaves S and z the flow that enters it. Leaving counts once from
    /// `first` and twice after `second`; entering counts against it from `late`.
    Overload { first: Time, second: Time, late: Time, horizon: Time },
}

impl Cut {
    pub(super) fn rounded(set: JobSet, total: Time, k: Time) -> Self {
        Self { set, form: Form::Rounded { k, total } }
    }

    /// Valid for two machines or more, and `t` from 1 to ⌊(P(S) − 1) / m⌋ + 1.
    pub(super) fn overload(
        set: JobSet,
        total: Time,
        t: Time,
        machines: Time,
        horizon: Time,
    ) -> Self {
        let second = total - t - (machines - 2) * (t - 1);
        let late = second.max(horizon - total + machines * (t - 1) + 1);
        Self { set, form: Form::Overload { first: t, second, late, horizon } }
    }

    /// The coefficients of flow that leaves S, and that enters it, at this time.
    #[inline]
    pub(super) fn weights(&self, time: Time) -> [f64; 2] {
        match self.form {
            Form::Rounded { k, total } => {
                let fraction = (k * time % total) as f64 / total as f64;
                [1.0 - fraction, fraction]
            }
            Form::Overload { first, second, late, horizon } => {
                let leaving = if time > second { 2.0 } else { f64::from(time >= first) };
                [leaving, -f64::from((late..horizon).contains(&time))]
            }
        }
    }

    /// What the weighted flows must reach.
    pub(super) fn threshold(&self) -> f64 {
        match self.form {
            Form::Rounded { .. } => 1.0,
            Form::Overload { .. } => 2.0,
        }
    }

    pub(super) fn weigh(&self, flows: &[Flow]) -> f64 {
        let has = |job: Option<JobId>| job.is_some_and(|job| self.set.has(job.index()));
        let crossing = flows.iter().filter(|flow| has(flow.from) != has(flow.to));
        crossing.map(|flow| flow.value * self.weights(flow.time)[usize::from(has(flow.to))]).sum()
    }

    /// By how much a point breaks the cut. No schedule has more than 0.
    pub fn violation(&self, point: &Fractional) -> f64 {
        self.threshold() - self.weigh(point.flows())
    }

    /// The indices of S.
    pub fn jobs(&self) -> Vec<usize> {
        self.set.iter().collect()
    }
}

impl Tardiness {
    /// P(S).
    pub(super) fn total_time(&self, set: JobSet) -> Time {
        set.iter().map(|job| self.jobs[job].time).sum()
    }
}

/// A separator's answer to one fractional solution. It travels through memories that hold `cuts`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cuts(pub(super) Vec<Cut>);

impl Cuts {
    /// The cuts, the most violated first.
    pub fn all(&self) -> &[Cut] {
        &self.0
    }
}

impl Message for Cuts {
    const HOLDS: &'static str = "cuts";
}
