//! `annealing`: simulated annealing for shops in which no operation waits for a later one.

mod cost;
mod graph;
mod limits;
mod moves;
mod regroup;
mod search;
mod smooth_max;
mod trial;

pub(in crate::shop) use regroup::Regrouping;
use search::Search;

use crate::agent::STEP_WORK;
use crate::kernels::cooling::Cooling;
use crate::shop::Shop;
use crate::shop::features::Features;
use crate::{Agent, Context, Idle, Kind, Objective, PARTIAL, Param, Role, Step};

/// Retiming a node here is as much work as this many visits elsewhere.
const NODE_WORK: usize = 12;

/// Building the best schedule takes a pass over the shop, so it is reported after this many passes' work.
const PASSES_TO_REPORT: usize = 30;

pub fn kind() -> Kind<Shop> {
    let about = "Simulated annealing on critical operations, for any shop that is not `coupled`";
    let kind = Kind::new("annealing", Role::Improver, about, |shop: &Shop, params| Annealing {
        cooling: Cooling::new(params, auto_moves(shop, params.real("effort"))),
        thrift: params.real("thrift"),
        search: None,
        is_searching: false,
        unreported: 0,
    });
    let effort = "the auto moves, over (the options of all operations + 100) to the power of 1.5";
    let thrift = "what a unit of priced work or of setup counts for beside a unit of makespan";
    (Cooling::params([0.7, 0.04]).into_iter().fold(kind.also_reads(PARTIAL), Kind::param))
        .param(Param::real("effort", 5.0, 0.01..=1e6, effort))
        .param(Param::real("thrift", 0.3, 0.0..=1000.0, thrift))
}

/// Its graph has no cycles, and starts everything as early as it can.
pub fn suits(shop: &Shop) -> bool {
    shop.is_within(Features::IN_ONE_PASS)
}

fn auto_moves(shop: &Shop, effort: f64) -> u64 {
    let size = shop.assignment_count() as f64 + 100.0;
    (effort * size * size.sqrt()) as u64
}

struct Annealing {
    cooling: Cooling,
    thrift: f64,
    /// Built at the first step, so that the team starts at once.
    search: Option<Search>,
    is_searching: bool,
    /// The work since the last report.
    unreported: usize,
}

impl Agent<Shop> for Annealing {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let (shop, progress) = (cx.problem(), cx.progress());
        if !suits(shop) {
            tracing::warn!(
                "`annealing` leaves, as the shop is of the class `coupled`: use `ruin-recreate`"
            );
            return Err(Idle::Finished);
        }
        let start = (!self.is_searching).then(|| super::start(cx)).transpose()?;
        let search = self.search.get_or_insert_with(|| Search::new(shop, self.thrift));
        if let Some(start) = start {
            search.start(shop, &start);
            self.cooling.start(progress);
            self.is_searching = true;
        }
        let (mut work, mut moves) = (0, 0);
        while self.is_searching && work < STEP_WORK / NODE_WORK {
            match self.cooling.next(progress, || search.scale()) {
                Some(temperature) => {
                    work += search.try_move(shop, temperature, self.cooling.done(), cx.rng())
                }
                None => self.is_searching = false,
            }
            moves += u64::from(self.is_searching);
        }
        cx.count(moves);
        cx.spend(work * NODE_WORK + shop.ops.len());
        self.unreported += work;
        if !self.is_searching {
            cx.submit(search.best_schedule(shop));
        } else if cx.best().is_none() && search.best.0 == 0
            || self.unreported > PASSES_TO_REPORT * shop.ops.len()
        {
            let objective = if search.best.0 == 0 { search.best.1 } else { Objective::MAX };
            cx.report(objective, || search.best_schedule(shop));
            self.unreported = 0;
        }
        Ok(())
    }
}
