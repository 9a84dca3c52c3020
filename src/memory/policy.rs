//! The interface of a destruction policy.

use std::sync::Arc;

use ateam_agents::{Objective, Param, Params, Rng};

/// Decides what a memory of complete solutions keeps.
///
/// The memory holds the policy to three rules. It refuses duplicates without asking. It never
/// exceeds its capacity. It gives up its best solution only for a better one. A verdict that would
/// break a rule counts as a refusal.
pub trait Policy: Send {
    /// Judges a candidate for a full memory.
    fn judge(&mut self, offer: &Offer<'_>, rng: &mut Rng) -> Verdict;

    /// Judges a candidate while there is room. By default, anything is accepted.
    fn judge_with_room(&mut self, _offer: &Offer<'_>, _rng: &mut Rng) -> Verdict {
        Verdict::accept([], "there is room")
    }
}

/// A candidate, and the members that it would join. A member's rank counts from 0, the best.
#[non_exhaustive]
pub struct Offer<'a> {
    /// The candidate's objective.
    pub candidate: Objective,
    /// The members' objectives, by rank.
    pub members: &'a [Objective],
    /// The most members that the memory holds.
    pub capacity: usize,
    /// How much of the run's budget is spent, from 0 to 1.
    pub progress: f64,
    pub(super) distance: &'a dyn Fn(usize) -> f64,
}

impl Offer<'_> {
    /// How far the candidate is from the member of this rank, from 0 to 1. Each call may compute it.
    pub fn distance(&self, rank: usize) -> f64 {
        (self.distance)(rank)
    }

    /// Whether the candidate is strictly better than the worst member.
    pub fn beats_worst(&self) -> bool {
        self.members.last().is_none_or(|&worst| self.candidate < worst)
    }
}

/// A policy's decision, with a reason for the log and the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// `None` refuses the candidate.
    pub(super) destroy: Option<Vec<usize>>,
    pub(super) reason: &'static str,
    /// The rank of the member that a refused candidate equals, or is too near.
    pub(super) member: Option<usize>,
    figures: Figures,
}

/// What a built-in policy refused by, apart from the objectives.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Figures {
    None,
    Tolerance(f64),
    Distance { found: f64, least: f64 },
}

// Neither a parameter nor a distance that has been compared is NaN.
impl Eq for Figures {}

impl Verdict {
    /// Takes the candidate, and destroys the members of these ranks.
    pub fn accept(destroy: impl IntoIterator<Item = usize>, reason: &'static str) -> Self {
        Self { destroy: Some(destroy.into_iter().collect()), ..Self::refuse(reason) }
    }

    /// Leaves the memory as it is.
    pub fn refuse(reason: &'static str) -> Self {
        Self { destroy: None, reason, member: None, figures: Figures::None }
    }

    pub(super) fn by_tolerance(self, tolerance: f64) -> Self {
        Self { figures: Figures::Tolerance(tolerance), ..self }
    }

    pub(super) fn by_member(self, rank: usize) -> Self {
        Self { member: Some(rank), ..self }
    }

    pub(super) fn by_distance(self, found: f64, least: f64) -> Self {
        Self { figures: Figures::Distance { found, least }, ..self }
    }

    /// The tolerance, the distance, and the least distance, where they decided.
    pub(super) fn figures(&self) -> [Option<f64>; 3] {
        match self.figures {
            Figures::None => [None; 3],
            Figures::Tolerance(tolerance) => [Some(tolerance), None, None],
            Figures::Distance { found, least } => [None, Some(found), Some(least)],
        }
    }
}

type Factory = dyn Fn(&Params) -> Box<dyn Policy> + Send + Sync;

/// A policy that a team file can name.
#[derive(Clone)]
pub struct PolicyKind {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) params: Vec<Param>,
    factory: Arc<Factory>,
}

impl PolicyKind {
    /// A kind whose policies `make` builds from validated parameters.
    pub fn new<T: Policy + 'static>(
        name: &'static str,
        about: &'static str,
        make: impl Fn(&Params) -> T + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            about,
            params: Vec::new(),
            factory: Arc::new(move |params| Box::new(make(params))),
        }
    }

    /// Declares a parameter.
    #[must_use]
    pub fn param(mut self, param: Param) -> Self {
        self.params.push(param);
        self
    }

    /// Whether a memory can work under it without a destroyer. Only such policies are rivals.
    pub(crate) fn makes_room(&self) -> bool {
        self.name != super::keep::NAME
    }

    pub(crate) fn build(&self, params: &Params) -> Box<dyn Policy> {
        (self.factory)(&params.clone().or_defaults(&self.params))
    }
}
