//! `regroup`: among the solutions that are as good as the team's best, looks for one with less setup time.
//!
//! It anneals the setup time in rounds, each of which starts from the best so far. Some rounds hold the
//! objective at its limit. The others may pass the limit at a price, since a better grouping is often
//! several moves away. Only a solution within the limit is ever kept.

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::{Agent, Context, Idle, Kind, Objective, Param, Problem, Rng, Role, Step, Time};

/// The moves of a round for each operation, of which it counts at least this many.
const MOVES: usize = 100;
const FEWEST: usize = 12;

/// The highest first temperature of a round, in mean setups. Most rounds are far cooler.
const HEAT: f64 = 2.0;

/// Building a solution takes a pass over the instance, so a gain waits for this much work per operation.
const WORK_TO_SUBMIT: usize = 300;

/// A solution that a problem changes by small random moves.
pub(crate) trait Walk<P: Problem>: Send + 'static {
    /// Starts at this solution, and marks it.
    fn new(problem: &P, start: &P::Solution) -> Self;

    /// The present objective and setup time.
    fn value(&self) -> (Objective, Time);

    /// The mean of the present setups that take any time.
    fn mean_setup(&self, problem: &P) -> f64;

    /// Tries a move, and returns its work. From the move's rise in setup time, `ceiling` gives the greatest
    /// objective with which it is kept, if there is any.
    fn try_move(
        &mut self,
        problem: &P,
        rng: &mut Rng,
        ceiling: impl Fn(Time) -> Option<f64>,
    ) -> usize;

    /// Remembers the present solution.
    fn mark(&mut self);

    /// The solution that was last marked.
    fn marked(&self, problem: &P) -> P::Solution;

    /// Goes back to that solution.
    fn restart(&mut self, problem: &P);
}

pub(crate) fn kind<P: Problem, W: Walk<P>>() -> Kind<P> {
    let about = "Once the search has stopped, lowers the best schedule's setup time at no cost to its objective";
    Kind::new("regroup", Role::Finisher, about, |_, params| Regroup::<W> {
        patience: params.whole("patience"),
        steps_left: params.whole("steps"),
        search: None,
    })
    .param(Param::whole("patience", 40, 1..=u32::MAX, "rounds without a gain that end its work"))
    .param(Param::whole("steps", 1000, 1..=u32::MAX, "the most steps that it takes"))
}

struct Regroup<W> {
    patience: usize,
    steps_left: usize,
    search: Option<Search<W>>,
}

struct Search<W> {
    walk: W,
    /// The marked solution's objective, which is the limit, and its setup time.
    best: (Objective, Time),
    mean_setup: f64,
    /// The round's length, and the moves that are left of it.
    moves: [usize; 2],
    /// The round's first temperature. `None` in a descent.
    heat: Option<f64>,
    /// The excess over the limit that a unit of setup time buys at the round's start.
    tolerance: f64,
    /// The rounds that have begun since the last gain.
    failures: usize,
    /// The work since a gain that the team does not have yet.
    unsubmitted: Option<usize>,
}

impl<P: Problem, W: Walk<P>> Agent<P> for Regroup<W> {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        let (problem, operations) = (cx.problem(), cx.problem().size().operations);
        let Some(search) = &mut self.search else {
            let walk = W::new(problem, &*cx.best_solution().ok_or(Idle::Finished)?);
            let (best, mean_setup) = (walk.value(), walk.mean_setup(problem));
            // The first round is a descent, as a large plant leaves time for no other.
            let (moves, heat, tolerance) = ([MOVES * operations.max(FEWEST); 2], None, 0.0);
            let (failures, unsubmitted) = (0, None);
            self.search = Some(Search {
                walk,
                best,
                mean_setup,
                moves,
                heat,
                tolerance,
                failures,
                unsubmitted,
            });
            return Ok(());
        };
        let (mut work, mut moves) = (0, 0);
        while work < STEP_WORK && search.best.1 > 0 && search.failures <= self.patience {
            work += match search.moves[1] {
                0 => search.begin_round(problem, cx.rng()),
                _ => search.try_move(problem, cx.rng()),
            };
            moves += 1;
        }
        cx.count(moves);
        self.steps_left = self.steps_left.saturating_sub(1);
        let is_over = work < STEP_WORK || self.steps_left == 0;
        search.unsubmitted = search.unsubmitted.map(|since| since + work);
        let is_due = |since: &mut usize| is_over || *since > WORK_TO_SUBMIT * operations;
        if search.unsubmitted.take_if(is_due).is_some() {
            cx.submit(search.walk.marked(problem));
        }
        if is_over { Err(Idle::Finished) } else { Ok(()) }
    }
}

impl<W> Search<W> {
    /// Returns the work done.
    fn begin_round<P: Problem>(&mut self, problem: &P, rng: &mut Rng) -> usize
    where
        W: Walk<P>,
    {
        self.walk.restart(problem);
        (self.moves[1], self.failures) = (self.moves[0], self.failures + 1);
        self.heat = Some(HEAT * self.mean_setup * rng.random::<f64>().powi(3));
        // Objectives come in any unit, so the price is drawn from all their orders of magnitude.
        let excess = (self.best.0 as f64 + self.mean_setup).powf(rng.random());
        self.tolerance = if rng.random() { excess / self.mean_setup } else { 0.0 };
        self.moves[0]
    }

    /// Returns the work done.
    fn try_move<P: Problem>(&mut self, problem: &P, rng: &mut Rng) -> usize
    where
        W: Walk<P>,
    {
        self.moves[1] -= 1;
        let left = self.moves[1] as f64 / self.moves[0] as f64;
        // A descent spends no work on timing a move that saves nothing.
        let threshold = match self.heat {
            Some(heat) => -heat * left * f64::from(rng.random::<f32>().max(1e-9).ln()),
            None => -1.0,
        };
        let (limit, tolerance) = (self.best.0, self.tolerance * left * left);
        let excess = (self.walk.value().0 - limit).max(0) as f64;
        let work = self.walk.try_move(problem, rng, |rise| {
            let spare = threshold - rise as f64;
            let allowed = excess + tolerance * spare;
            (allowed > 0.0 || spare >= 0.0).then_some(limit as f64 + allowed)
        });
        if self.walk.value() < self.best {
            self.walk.mark();
            (self.best, self.failures) = (self.walk.value(), 0);
            self.unsubmitted.get_or_insert(0);
        }
        work
    }
}
