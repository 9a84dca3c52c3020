//! `ruin-recreate`: takes a few related jobs off the timelines and books them anew, under any rules
//! (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck, 2000). It accepts a worse result as annealing does.

mod recreate;
mod ruin;
mod search;

use search::Search;

use crate::agent::STEP_WORK;
use crate::kernels::cooling::Cooling;
use crate::shop::Shop;
use crate::{Agent, Context, Kind, PARTIAL, Param, Role, Solution, Step};

/// Building the best schedule takes a few passes over the shop, so it is reported after this much work for
/// each operation.
const WORK_TO_REPORT: usize = 1000;

pub fn kind() -> Kind<Shop> {
    let about = "Takes a few related jobs out and books them anew, for any rules and any objective";
    let kind =
        Kind::new("ruin-recreate", Role::Improver, about, |shop: &Shop, params| RuinRecreate {
            cooling: Cooling::new(
                params,
                (params.real("effort") * (shop.ops.len() as f64 + 10.0).powf(1.5)) as u64,
            ),
            search: None,
            unreported: 0,
        });
    let effort = "the auto moves, over (the operations + 10) to the power of 1.5";
    (Cooling::params([1.0, 0.03]).into_iter().fold(kind.also_reads(PARTIAL), Kind::param))
        .param(Param::real("effort", 5.0, 0.01..=1e6, effort))
}

struct RuinRecreate {
    cooling: Cooling,
    search: Option<Search>,
    /// The work since the last report.
    unreported: usize,
}

impl Agent<Shop> for RuinRecreate {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let (shop, progress) = (cx.problem(), cx.progress());
        let mut search = match self.search.take() {
            Some(search) => search,
            None => {
                let start = super::start(cx)?;
                self.cooling.start(progress);
                Search::new(shop, start)
            }
        };
        let (mut work, mut moves, mut is_over) = (0, 0, false);
        while work < STEP_WORK && !is_over {
            match self.cooling.next(progress, || search.scale) {
                Some(temperature) => {
                    (work, moves) = (work + search.try_move(shop, temperature, cx.rng()), moves + 1)
                }
                None => is_over = true,
            }
        }
        cx.count(moves);
        cx.spend(work);
        self.unreported += work;
        if is_over {
            cx.submit(search.finish(shop));
            return Ok(());
        }
        let is_first = cx.best().is_none() && search.is_feasible();
        if (is_first || self.unreported > WORK_TO_REPORT * shop.ops.len())
            && let Some(best) = search.news(shop)
        {
            cx.report(best.objective(), || best.clone());
            self.unreported = 0;
        }
        self.search = Some(search);
        Ok(())
    }
}
