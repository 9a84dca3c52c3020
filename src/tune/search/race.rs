//! One elitist race (López-Ibáñez and others, 2016), with paired t-tests against the leader.

use crate::study::stats::{ALPHA, PairedT};
use crate::tune::budget::Limit;
use crate::tune::history::{Block, CandidateId, History, Race, Standing, cost};
use crate::tune::progress::TuningStage;
use crate::tune::runner::Runner;

/// The blocks that every entrant runs.
pub(super) const FIRST_TEST: usize = 3;

/// The most candidates that go on to the next race.
pub(super) const ELITES: usize = 4;

/// One block in this many is new. On the others the elites have results already, and cost nothing.
const NEW_EVERY: usize = 3;

/// A candidate, and its cost on each block of the race so far.
struct Entrant {
    id: CandidateId,
    costs: Vec<f64>,
}

/// Runs the open race to its end or to the limit. The runs that the history has are not made again, so
/// a race that was interrupted takes the same course.
pub(super) fn run(
    runner: &mut Runner<'_>,
    race: &Race,
    runs_before: usize,
    limit: Limit,
) -> Standing {
    let before = runner.history.standing.clone();
    let mut old = before.blocks.clone().into_iter().rev();
    let mut new = (race.first_block..=u32::MAX).map(Block::Training);
    let mut alive: Vec<_> =
        race.entrants.iter().map(|&id| Entrant { id, costs: Vec::new() }).collect();
    let (mut blocks, mut left) = (Vec::new(), race.allowance);
    let (mut is_last_batch, mut is_cut) = (false, false);
    while !is_last_batch && !is_cut && alive.len() > 1 {
        let (number, entrants) = (runner.history.races, race.entrants.len());
        runner.enter(TuningStage::Racing { race: number, entrants, alive: alive.len() });
        let (mut batch, mut runs) = (Vec::new(), Vec::new());
        while runs.len() < race.width.max(1) && !is_last_batch {
            let reused =
                if (blocks.len() + batch.len()) % NEW_EVERY == 0 { None } else { old.next() };
            let Some(block) = reused.or_else(|| new.next()) else { return before };
            let is_new = |one: &&Entrant| {
                runner.history.place(one.id, block).is_none_or(|place| place >= runs_before)
            };
            let needed: Vec<_> = alive.iter().filter(is_new).map(|one| (one.id, block)).collect();
            is_last_batch = runs.len() + needed.len() > left;
            if !is_last_batch {
                batch.push(block);
                runs.extend(needed);
            }
        }
        left -= runs.len();
        is_cut = !runner.run(&runs, limit);
        let history = &runner.history;
        for block in batch {
            if alive.iter().all(|one| history.place(one.id, block).is_some()) {
                blocks.extend(score(&mut alive, block, history).then_some(block));
            }
        }
        // An elite stays until the others have run all that it has. A newcomer's luck cannot oust it.
        eliminate(&mut alive, entrants, if old.len() > 0 { &before.elites } else { &[] });
    }
    // A race that has hardly begun knows less than the last one did.
    if is_cut && blocks.len() < FIRST_TEST.max(before.blocks.len() / 2) || blocks.is_empty() {
        return before;
    }
    Standing { elites: alive.iter().take(ELITES).map(|one| one.id).collect(), blocks }
}

/// Adds a block's costs, and drops those who failed on it. False if all did, which tells nothing.
fn score(alive: &mut Vec<Entrant>, block: Block, history: &History) -> bool {
    if alive.iter().all(|one| history.objective(one.id, block).is_none()) {
        return false;
    }
    alive.retain_mut(|one| {
        history.objective(one.id, block).inspect(|&found| one.costs.push(cost(found))).is_some()
    });
    true
}

/// Sorts the field, and drops those who are behind the leader by more than chance. Of equals, the older leads.
///
/// Small differences take more runs than a race has, so the field also halves whenever the blocks double.
/// That keeps runs for telling the best apart.
fn eliminate(alive: &mut Vec<Entrant>, entrants: usize, protected: &[CandidateId]) {
    let total = |one: &Entrant| one.costs.iter().sum::<f64>();
    alive.sort_by(|a, b| total(a).total_cmp(&total(b)).then(a.id.cmp(&b.id)));
    let leader = alive[0].costs.clone();
    if leader.len() < FIRST_TEST {
        return;
    }
    let room = (entrants * FIRST_TEST).div_ceil(leader.len() + 1).max(ELITES);
    let mut rank = 0;
    alive.retain(|one| {
        let pairs: Vec<_> =
            one.costs.iter().zip(&leader).map(|(&own, &best)| [own, best]).collect();
        let is_behind = || PairedT::of(&pairs).is_some_and(|test| test.p < ALPHA);
        rank += 1;
        protected.contains(&one.id) || rank <= room && !is_behind()
    });
}
