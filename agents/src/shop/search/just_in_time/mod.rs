//! `just-in-time`: simulated annealing for a shop in which it costs to be early. It changes the orders, and
//! gives each the best times that there are for it.

mod moves;
mod sequences;

use rand::RngExt;
use sequences::Sequences;

use crate::agent::STEP_WORK;
use crate::kernels::cooling::Cooling;
use crate::shop::features::{Feature, Features};
use crate::shop::primitives::Assignment;
use crate::shop::{Schedule, Shop};
use crate::{Agent, Context, Idle, Kind, Objective, PARTIAL, Param, Role, Solution, Step, Time};

/// One move can retime the whole shop, so it pays only up to this.
const MOST_OPERATIONS: usize = 3000;

pub fn kind() -> Kind<Shop> {
    let about =
        "Simulated annealing with the best times for each order, where it costs to be early";
    let kind = Kind::new("just-in-time", Role::Improver, about, |shop: &Shop, params| JustInTime {
        cooling: Cooling::new(
            params,
            (params.real("effort") * (shop.assignment_count() as f64 + 10.0).powi(2)) as u64,
        ),
        search: None,
    });
    (Cooling::params([6.0, 0.2]).into_iter().fold(kind.also_reads(PARTIAL), Kind::param)).param(
        Param::real(
            "effort",
            10.0,
            0.01..=1e6,
            "the auto moves, over the square of (the options + 10)",
        ),
    )
}

/// Whether it costs to be early, all costs are convex, and no length depends on when something starts.
pub fn suits(shop: &Shop) -> bool {
    use Feature::*;
    const HANDLES: Features =
        Features::of(&[Choices, Workers, Setups, EarliestStarts, EarliestEnds, LatestEnds, Lags])
            .and(&[Makespan, OtherPeaks, DelayRates, EarlyRates, SetupCosts]);
    shop.has(EarlyRates)
        && shop.is_within(HANDLES)
        && shop.ops.len() <= MOST_OPERATIONS
        && shop.costs.terms.iter().all(|term| term.early_rate == 0 || term.ends.len() == 1)
        && shop.modes.iter().all(|mode| mode.duration > 0)
}

struct Search {
    sequences: Sequences,
    /// The unit of temperature: what it usually costs to move an operation by the time of another.
    scale: f64,
    best: Objective,
    best_times: Vec<(Assignment, Time)>,
}

impl Search {
    fn schedule(&self, shop: &Shop) -> Schedule {
        let mut list = self.best_times.clone();
        list.sort_by_key(|&(_, start)| start);
        let list: Vec<_> = list.into_iter().map(|(assignment, _)| assignment).collect();
        Schedule::with_starts(shop, &list, |op| self.best_times[op.index()].1)
    }

    fn keep_if_best(&mut self, shop: &Shop) {
        if self.sequences.objective(shop) < self.best {
            self.best = self.sequences.objective(shop);
            self.best_times.clear();
            self.best_times.extend(shop.op_ids().map(|op| self.sequences.timed(shop, op)));
        }
    }
}

struct JustInTime {
    cooling: Cooling,
    search: Option<Search>,
}

impl Agent<Shop> for JustInTime {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let (shop, progress) = (cx.problem(), cx.progress());
        let Some(search) = &mut self.search else {
            if !suits(shop) {
                tracing::warn!(
                    "`just-in-time` leaves, as the shop is not of that class: use `ruin-recreate`"
                );
                return Err(Idle::Finished);
            }
            let start = super::start(cx)?;
            cx.report(start.objective(), || (*start).clone());
            // It keeps every deadline, and so cannot begin with a schedule that misses one.
            if start.is_feasible() {
                let (sequences, scale) =
                    (Sequences::new(shop, &start), shop.usual_rate() * shop.mean_time());
                self.search =
                    Some(Search { sequences, scale, best: Objective::MAX, best_times: Vec::new() });
                self.cooling.start(progress);
            }
            return Ok(());
        };
        let (mean_time, mut moves, mut is_over) = (shop.mean_time(), 0, false);
        while search.sequences.network.work < STEP_WORK && !is_over {
            if search.sequences.network.balance_next() {
                search.sequences.network.commit();
                continue;
            }
            search.keep_if_best(shop);
            match self.cooling.next(progress, || search.scale) {
                Some(temperature) => {
                    let allowance = -temperature * cx.rng().random::<f64>().max(1e-9).ln();
                    moves::propose(shop, &mut search.sequences, mean_time, cx.rng());
                    search.sequences.judge(shop, allowance);
                    moves += 1;
                }
                None => is_over = true,
            }
        }
        cx.count(moves);
        cx.spend(std::mem::take(&mut search.sequences.network.work));
        search.keep_if_best(shop);
        match is_over {
            true => cx.submit(search.schedule(shop)),
            false => cx.report(search.best, || search.schedule(shop)),
        }
        self.search.take_if(|_| is_over);
        Ok(())
    }
}
