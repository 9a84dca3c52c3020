//! What a tuning has done so far. It changes only by entries, which are also the journal's lines.

use std::collections::BTreeMap;

use ateam_agents::Objective;
use serde::{Deserialize, Serialize};

use super::space::Settings;

/// Candidates are numbered in the order of their first race.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct CandidateId(pub usize);

/// The starting team.
pub(super) const START: CandidateId = CandidateId(0);

/// An instance and a seed, on which candidates are compared. The instances of a set take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Block {
    Training(u32),
    HeldOut(u32),
}

/// What an agent did in a run, with its copies. Both figures are parts of the team's total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Contribution {
    pub time: f64,
    pub credit: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Outcome {
    Solved { objective: Objective, agents: BTreeMap<String, Contribution> },
    Failed(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Measurement {
    pub candidate: CandidateId,
    pub block: Block,
    /// The wall time of this run, and that of the whole tuning when it ended.
    pub seconds: f64,
    pub spent: f64,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// All that decides a race's course, but for the outcomes of its runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Race {
    /// The candidates that it adds, which get the next numbers.
    pub newcomers: Vec<Settings>,
    pub entrants: Vec<CandidateId>,
    /// The first training block that no earlier race has used.
    pub first_block: u32,
    /// The most runs that it makes.
    pub allowance: usize,
    /// The fewest runs between two tests, so that the cores have work.
    pub width: usize,
}

/// The end of a race.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Standing {
    /// The best first. There is at least one.
    pub elites: Vec<CandidateId>,
    /// The blocks that they were compared on.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Entry {
    Race(Race),
    Run(Measurement),
    Standing(Standing),
}

#[derive(Debug)]
pub(super) struct History {
    pub candidates: Vec<Settings>,
    pub runs: Vec<Measurement>,
    /// Each run's place in `runs`. That order depends on the clock, and this one does not.
    places: BTreeMap<(CandidateId, Block), usize>,
    pub races: usize,
    /// That of the latest race.
    pub allowance: usize,
    /// The race under way, and the number of runs before it.
    pub open: Option<(Race, usize)>,
    pub standing: Standing,
}

impl Default for History {
    fn default() -> Self {
        Self {
            candidates: vec![Settings::new()],
            runs: Vec::new(),
            places: BTreeMap::new(),
            races: 0,
            allowance: 0,
            open: None,
            standing: Standing { elites: vec![START], blocks: Vec::new() },
        }
    }
}

impl History {
    /// Whether an entry names only candidates that exist, as one from a damaged journal may not.
    pub fn admits(&self, entry: &Entry) -> bool {
        let are_known = |named: &[CandidateId], added: usize| {
            !named.is_empty() && named.iter().all(|id| id.0 < self.candidates.len() + added)
        };
        match entry {
            Entry::Race(race) => are_known(&race.entrants, race.newcomers.len()),
            Entry::Run(run) => {
                are_known(&[run.candidate], 0)
                    && [run.seconds, run.spent].iter().all(|time| (0.0..1e12).contains(time))
            }
            Entry::Standing(standing) => are_known(&standing.elites, 0),
        }
    }

    pub fn add(&mut self, entry: Entry) {
        match entry {
            Entry::Race(race) => {
                self.candidates.extend_from_slice(&race.newcomers);
                (self.races, self.allowance) = (self.races + 1, race.allowance);
                self.open = Some((race, self.runs.len()));
            }
            Entry::Run(run) => {
                self.places.insert((run.candidate, run.block), self.runs.len());
                self.runs.push(run);
            }
            Entry::Standing(standing) => (self.standing, self.open) = (standing, None),
        }
    }

    pub fn settings(&self, candidate: CandidateId) -> &Settings {
        &self.candidates[candidate.0]
    }

    /// How many runs were made before this one, if it was made.
    pub fn place(&self, candidate: CandidateId, block: Block) -> Option<usize> {
        self.places.get(&(candidate, block)).copied()
    }

    /// `None` if the run failed, or was not made.
    pub fn objective(&self, candidate: CandidateId, block: Block) -> Option<Objective> {
        self.runs[self.place(candidate, block)?].objective()
    }

    /// A candidate's runs on training blocks. No search may see the others.
    pub fn training_of(&self, candidate: CandidateId) -> impl Iterator<Item = &Measurement> {
        let range = (candidate, Block::Training(0))..=(candidate, Block::Training(u32::MAX));
        self.places.range(range).map(|(_, &place)| &self.runs[place])
    }

    pub fn first_unused_block(&self) -> u32 {
        let next = |run: &Measurement| match run.block {
            Block::Training(number) => number.saturating_add(1),
            Block::HeldOut(_) => 0,
        };
        self.runs.iter().map(next).max().unwrap_or(0)
    }

    /// Each agent's mean contribution to a candidate's runs.
    pub fn contributions(&self, candidate: CandidateId) -> BTreeMap<&str, Contribution> {
        let runs = self.training_of(candidate).count() as f64;
        let mut means = BTreeMap::<&str, Contribution>::new();
        for run in self.training_of(candidate) {
            let Outcome::Solved { agents, .. } = &run.outcome else { continue };
            for (name, part) in agents {
                let mean = means.entry(name).or_default();
                mean.time += part.time / runs;
                mean.credit += part.credit / runs;
            }
        }
        means
    }
}

impl Measurement {
    pub fn objective(&self) -> Option<Objective> {
        match self.outcome {
            Outcome::Solved { objective, .. } => Some(objective),
            Outcome::Failed(_) => None,
        }
    }
}

/// A hundred times an objective's logarithm, so that a difference is in per cent on any instance.
pub(super) fn cost(objective: Objective) -> f64 {
    100.0 * (objective as f64).abs().ln_1p().copysign(objective as f64)
}
