//! `tabu`: the job shop's search, with a choice of machines.
//!
//! Each iteration makes the better of two moves on one critical path: the best N7 move within a machine, and
//! the best transfer of an operation to another machine. A transfer's estimate also counts the work that it
//! adds, at the machines' prices: where they are all busy, only less work can shorten the schedule.

mod lanes;
mod search;

use search::Search;

use crate::agent::STEP_WORK;
use crate::kernels::disjunctive::patience::Patience;
use crate::kernels::roulette::Roulette;
use crate::kernels::vector::Level;
use crate::shop::Shop;
use crate::shop::features::{Feature, Features};
use crate::{Agent, Context, Idle, Kind, Objective, PARTIAL, Param, Role, Solution, Step};

/// The parts of `thrift` that a search can get. Where paths bind and not loads, any at all does harm.
const LEVELS: [f64; 3] = [0.0, 0.25, 1.0];

/// A level whose results are a third of a per cent worse is drawn half as often.
const POWER: f64 = 200.0;

pub fn kind() -> Kind<Shop> {
    let about = "Tabu search for a flexible shop's makespan, with N7 moves and changes of machine";
    let kind = Kind::new("tabu", Role::Improver, about, |_, params| Tabu {
        tenure: params.whole("tenure") as u32,
        thrift: params.real("thrift"),
        levels: Roulette::new("thrift", LEVELS.len(), POWER, 8),
        level: 0,
        patience: Patience::new(params),
        search: None,
        is_searching: false,
    });
    let tenure = "a reversal stays for this many iterations, or up to twice as many";
    let thrift = "the most that a unit of priced work counts for beside a unit of makespan";
    (Patience::params().into_iter().fold(kind.also_reads(PARTIAL), Kind::param))
        .param(Param::whole("tenure", 4, 1..=10_000, tenure))
        .param(Param::real("thrift", 4.0, 0.0..=1000.0, thrift))
}

/// Whether the objective is the longest path of a graph with fixed lengths. One calendar for all only
/// stretches the clock, unless something depends on the clock itself.
pub fn suits(shop: &Shop) -> bool {
    use Feature::*;
    const ALWAYS: Features = Features::of(&[Choices, EarliestStarts, Makespan]);
    shop.is_within(ALWAYS.and(&[Lags])) || shop.is_within(ALWAYS.and(&[ClosedTime]))
}

struct Tabu {
    tenure: u32,
    thrift: f64,
    /// Draws one of the [`LEVELS`] for each search.
    levels: Roulette,
    /// That of the search under way.
    level: usize,
    patience: Patience,
    /// Built at the first step, so that the team starts at once.
    search: Option<Search>,
    is_searching: bool,
}

impl Agent<Shop> for Tabu {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let shop = cx.problem();
        if self.search.is_none() && !suits(shop) {
            tracing::warn!(
                "`tabu` leaves, as the shop is not of the class `flexible`: use `annealing` or `ruin-recreate`"
            );
            return Err(Idle::Finished);
        }
        let start = (!self.is_searching).then(|| super::start(cx)).transpose()?;
        let search =
            self.search.get_or_insert_with(|| Search::new(shop, self.tenure, Level::chosen()));
        if let Some(start) = start {
            self.level = self.levels.spin(cx.rng());
            search.start(shop, &start, self.thrift * LEVELS[self.level]);
            self.patience.start(cx.progress(), search.iterations);
            self.is_searching = true;
        }
        let patience = self.patience.now(cx.progress(), search.iterations) as u64;
        let (first, best) = (search.iterations, search.best);
        let allowance = (STEP_WORK / (shop.modes.len() + 100)).max(1) as u64;
        while self.is_searching && search.iterations < first + allowance {
            self.is_searching =
                search.iterations < search.last_gain + patience && search.iterate(shop, cx.rng());
        }
        cx.count(search.iterations - first);
        cx.spend((search.iterations - first + 1) as usize * (shop.modes.len() + 100));
        if !self.is_searching {
            let schedule = search.best_schedule(shop);
            // Relative to the team's best, so that early results do not count against a level.
            let best = cx.best().unwrap_or(schedule.objective()).max(1);
            self.levels
                .record(self.level, (1e6 * schedule.objective() as f64 / best as f64) as Objective);
            cx.submit(schedule);
        } else if search.best < best || cx.best().is_none() {
            let end = shop.calendar(shop.modes[0].calendar).finish(0, search.best.0);
            cx.report(shop.costs.makespan_rate() * end, || search.best_schedule(shop));
        }
        Ok(())
    }
}
