//! Iterated racing, after irace (López-Ibáñez and others, 2016): sample candidates around the elites,
//! race them, and keep the best as the next elites. It knows nothing of teams but their space.

mod model;
mod race;
mod sampling;
#[cfg(test)]
mod tests;

use ateam_agents::Rng;
use rand::SeedableRng;

use super::budget::Limit;
use super::history::{Block, CandidateId, Entry, History, Race, START, cost};
use super::progress::TuningStage;
use super::runner::Runner;
use super::space::Space;
use race::{ELITES, FIRST_TEST};
use sampling::Sampler;

/// A budget is divided into about this many races, unless that would make them smaller than `USUAL_RUNS`.
const RACES: usize = 30;
const USUAL_RUNS: usize = 80;

/// No race starts with fewer runs left than this.
pub(super) const LEAST_RUNS: usize = 24;

/// A race has this many runs for each newcomer.
const RUNS_EACH: usize = 8;

/// The last part of the races' budget goes to a final, which has few newcomers and so many blocks.
const FINAL_PART: f64 = 0.12;

/// More pairs than this would hardly narrow the interval of the gain.
const MAX_PAIRS: u32 = 2000;

/// Runs the starting team, which tells how long a run takes and which agents matter. False if the limit came first.
pub(super) fn try_start(runner: &mut Runner<'_>) -> bool {
    runner.enter(TuningStage::Starting);
    let runs: Vec<_> =
        (0..FIRST_TEST as u32).map(|block| (START, Block::Training(block))).collect();
    // They may take a quarter of the time. Runs that need more leave no room for a race.
    let (spent, whole) = (runner.spent(), runner.budget.whole());
    runner.run(
        &runs,
        Limit { seconds: spent.seconds + (whole.seconds - spent.seconds) / 4.0, ..whole },
    )
}

/// Races until their part of the budget is spent or the user interrupts, and gives the best candidate.
pub(super) fn race(runner: &mut Runner<'_>, space: &Space, seed: u64) -> CandidateId {
    loop {
        let limit = runner.budget.racing(runner.run_seconds());
        runner.progress.lead = lead(&runner.history);
        if runner.history.open.is_none()
            && !runner.is_interrupted
            && let Some(race) = plan(runner, space, limit, seed)
        {
            runner.add(Entry::Race(race));
        }
        let Some((race, runs_before)) = runner.history.open.clone() else {
            return runner.history.standing.elites[0];
        };
        let standing = race::run(runner, &race, runs_before, limit);
        if runner.is_interrupted {
            return standing.elites[0];
        }
        let (winner, is_stuck) = (standing.elites[0], runner.history.runs.len() == runs_before);
        runner.add(Entry::Standing(standing));
        if is_stuck {
            return winner;
        }
    }
}

/// The next race, if there is room for one.
fn plan(runner: &Runner<'_>, space: &Space, limit: Limit, seed: u64) -> Option<Race> {
    let (history, left) = (&runner.history, runner.runs_left(limit));
    // A much shorter race than the last would overturn its result on less evidence.
    if left < LEAST_RUNS.max(history.allowance / 2) {
        return None;
    }
    let total = left.saturating_add(history.runs.len());
    let usual = (total / RACES).max(USUAL_RUNS);
    let is_final =
        (left as f64) < FINAL_PART * total as f64 + usual as f64 / 2.0 && history.races > 1;
    let allowance = if is_final || left < usual + usual / 2 { left } else { usual };
    let count = (allowance / RUNS_EACH).clamp(1, if is_final { ELITES } else { 1000 });

    let rng = Rng::seed_from_u64(seed ^ (history.races as u64) << 48);
    let progress = history.runs.len() as f64 / total as f64;
    let (mut entrants, mut newcomers) = (history.standing.elites.clone(), Vec::new());
    entrants.push(START);
    for settings in Sampler::new(space, history, progress, rng).sample(count) {
        // One that has raced before keeps its number, and with it its results.
        let known = history.candidates.iter().position(|known| *known == settings);
        entrants.push(CandidateId(known.unwrap_or(history.candidates.len() + newcomers.len())));
        newcomers.extend(known.is_none().then_some(settings));
    }
    entrants.sort();
    entrants.dedup();
    // A budget of runs alone must give the same races on any number of cores.
    let width = runner.budget.time.map_or(8.max(usual / 40), |_| 4 * runner.budget.parallel);
    Some(Race { newcomers, entrants, first_block: history.first_unused_block(), allowance, width })
}

/// The per cent by which the leader is ahead of the starting team, on the training blocks that both ran.
fn lead(history: &History) -> Option<f64> {
    let leader = Some(history.standing.elites[0]).filter(|&leader| leader != START)?;
    let leads = history.training_of(leader).filter_map(|run| {
        Some(cost(history.objective(START, run.block)?) - cost(run.objective()?))
    });
    crate::study::stats::Estimate::of(leads).map(|estimate| estimate.mean)
}

/// Runs the winner and the starting team on held-out blocks, for the rest of the budget.
pub(super) fn validate(runner: &mut Runner<'_>, winner: CandidateId) {
    runner.enter(TuningStage::Validating);
    let blocks = (0..MAX_PAIRS).map(Block::HeldOut);
    let runs: Vec<_> = blocks.flat_map(|block| [(START, block), (winner, block)]).collect();
    runner.run(&runs, runner.budget.whole());
}
