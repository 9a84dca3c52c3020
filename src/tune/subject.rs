//! The team that is tuned: its candidates as team files, and one run of a candidate.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};

use super::history::{Block, Contribution, Outcome};
use super::rewrite;
use super::runner::POLL;
use super::space::{Dimension, Domain, Settings, number, shown};
use crate::config::Vocabulary;
use crate::input::Instance;
use crate::{InputError, Options, Report, RunError, Solver, TeamFile};

/// No training block has a seed this far from the first.
const HELD_OUT_SEEDS: u64 = 1 << 32;

pub(super) struct Subject<'a> {
    pub solver: &'a Solver,
    pub team: &'a TeamFile,
    pub vocabulary: Vocabulary,
    /// Every key that a candidate may set.
    pub dimensions: Vec<Dimension>,
    /// The instances, each with the options of its runs. With none held out, only seeds are.
    pub training: Vec<(&'a Instance, Options)>,
    pub held_out: Vec<(&'a Instance, Options)>,
    pub seed: u64,
}

impl<'a> Subject<'a> {
    /// Those that the winner is validated on.
    pub fn validation(&self) -> &[(&'a Instance, Options)] {
        if self.held_out.is_empty() { &self.training } else { &self.held_out }
    }

    pub fn file(&self, settings: &Settings) -> Result<TeamFile, InputError> {
        let text = rewrite::with_settings(self.team.text(), &self.dimensions, settings);
        Ok(self.team.rewritten(text, &self.vocabulary)?.0)
    }

    /// Refuses a dimension with a value that a team file may not have. A range is judged by its ends.
    pub fn check(&self, dimension: &Dimension) -> Result<(), InputError> {
        let values = match &dimension.domain {
            Domain::Choice(values) => values.clone(),
            Domain::Range(range) => vec![number(range.low), number(range.high)],
        };
        values.into_iter().try_for_each(|value| {
            let mut settings = Settings::from([(dimension.name.clone(), value.clone())]);
            let condition =
                dimension.condition.as_ref().filter(|_| !dimension.is_active(&settings));
            settings.extend(condition.map(|one| (one.name.clone(), one.values[0].clone())));
            self.file(&settings).map(drop).map_err(|mut error| {
                let (name, value) = (&dimension.name, shown(&value));
                error.message =
                    format!("--param cannot set `{name}` to {value}: {}", error.message);
                error
            })
        })
    }

    /// `None` if it was told to stop. Whatever goes wrong with a candidate is an outcome, and no error.
    pub fn evaluate(
        &self,
        settings: &Settings,
        block: Block,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Option<Outcome>, RunError> {
        let failed = |reason: String| Ok(Some(Outcome::Failed(reason)));
        match catch_unwind(AssertUnwindSafe(|| self.run(settings, block, must_stop))) {
            Ok(Ok(report)) => Ok(report.as_ref().map(outcome)),
            Ok(Err(error @ RunError::Threads(_))) => Err(error),
            Ok(Err(error @ RunError::Input(_))) if settings.is_empty() => Err(error),
            Ok(Err(RunError::Input(error))) => failed(error.message),
            Ok(Err(error)) => failed(error.to_string()),
            Err(_) => failed("the run panicked".to_owned()),
        }
    }

    fn run(
        &self,
        settings: &Settings,
        block: Block,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Option<Report>, RunError> {
        let (instances, number, first) = match block {
            Block::Training(number) => (&self.training[..], number, self.seed),
            Block::HeldOut(number) => {
                (self.validation(), number, self.seed.wrapping_add(HELD_OUT_SEEDS))
            }
        };
        let (instance, options) = &instances[number as usize % instances.len()];
        let (seed, (sender, events)) = (first.wrapping_add(number.into()), mpsc::channel());
        let options = Options { seed: Some(seed), events: Some(sender), ..options.clone() };
        let run = self.solver.start(&self.file(settings)?, instance, options)?;
        // The events end when the run does.
        while !matches!(events.recv_timeout(POLL), Err(RecvTimeoutError::Disconnected)) {
            if must_stop() {
                return Ok(None);
            }
        }
        run.wait().map(Some)
    }
}

fn outcome(report: &Report) -> Outcome {
    let failure =
        report.agents.iter().find_map(|agent| Some((&agent.name, agent.failure.as_ref()?)));
    match failure {
        Some((name, why)) => Outcome::Failed(format!("the agent `{name}` failed: {why}")),
        None if report.is_stand_in() => {
            Outcome::Failed("no agent finished a schedule within the run's budget".to_owned())
        }
        None => Outcome::Solved { objective: report.objective, agents: contributions(report) },
    }
}

/// Half of the credit is for new bests, and half for being among the last agents that led to the result.
fn contributions(report: &Report) -> BTreeMap<String, Contribution> {
    let mut totals = BTreeMap::<&str, [f64; 3]>::new();
    for agent in &report.agents {
        let links = report.lineage.iter().filter(|link| link.agent == agent.name).count();
        let own = totals.entry(agent.name.split('#').next().unwrap_or_default()).or_default();
        *own = [own[0] + agent.cpu_seconds, own[1] + agent.new_best as f64, own[2] + links as f64];
    }
    let sums =
        [0, 1, 2].map(|figure| totals.values().map(|own| own[figure]).sum::<f64>().max(1e-9));
    // Hundredths keep the journal short.
    let rounded = |part: f64| (100.0 * part).round() / 100.0;
    let parts = totals.into_iter().map(|(name, own)| {
        let (time, credit) = (own[0] / sums[0], (own[1] / sums[1] + own[2] / sums[2]) / 2.0);
        (name.to_owned(), Contribution { time: rounded(time), credit: rounded(credit) })
    });
    parts.filter(|(_, part)| *part != Contribution::default()).collect()
}
