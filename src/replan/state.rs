//! What a machine is set up for, after things that the plant's operations no longer show.

use crate::record::history::Stage;

/// What a changeover starts from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// The machine has run nothing.
    Fresh,
    Family(usize),
    /// A family that the plan does not name, or that the plant does not know.
    Unknown,
}

pub(super) struct State {
    /// Where it was before its last changeover began. An abandoned changeover leaves it between families.
    before: Vec<Origin>,
    /// That changeover's family, and whether it is complete.
    target: Option<(Origin, bool)>,
}

impl State {
    pub fn new(origin: Origin) -> Self {
        Self { before: vec![origin], target: None }
    }

    pub fn advance(&mut self, family: Origin, stage: Stage) {
        let is_complete = stage == Stage::Changed;
        match &mut self.target {
            _ if stage == Stage::Ran => *self = Self::new(family),
            Some((target, was_complete)) if *target == family => *was_complete |= is_complete,
            _ => *self = Self { before: self.origins(None), target: Some((family, is_complete)) },
        }
    }

    /// The changeover to a family takes as long as the longest from any of these.
    ///
    /// One that has begun simply goes on. Any other must undo what that has done so far.
    pub fn origins(&self, to: Option<usize>) -> Vec<Origin> {
        match self.target.filter(|target| Some(target.0) != to.map(Origin::Family)) {
            None => self.before.clone(),
            Some((target, true)) => vec![target],
            Some((target, false)) => [&self.before[..], &[target]].concat(),
        }
    }
}
