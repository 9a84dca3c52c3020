//! `tabu` (section 3.1.3), over the N7 or N8 neighbourhood.
//!
//! A tabu move is allowed if its estimate beats the search's best. If every move is tabu, a random one is made.

mod search;

pub use search::TabuSearch;

use crate::jobshop::construct::dispatch;
use crate::jobshop::construct::slopes::{self, Slopes};
use crate::jobshop::{JobShop, Partial};
use crate::kernels::disjunctive::patience::Patience;
use crate::{Agent, COMPLETE, Context, Idle, Kind, PARTIAL, Param, Role, Step};

pub const DEFAULT_TENURE: u32 = 5;

pub fn kind() -> Kind<JobShop> {
    let about = "Tabu search with N7 or N8 moves on the critical path";
    let kind = Kind::new("tabu", Role::Improver, about, |shop, params| Tabu {
        search: match params.whole("neighbourhood") {
            8 => TabuSearch::leaving_blocks(shop, params.whole("tenure") as u32),
            _ => TabuSearch::new(shop, params.whole("tenure") as u32),
        },
        patience: Patience::new(params),
        slopes: Slopes::new(shop, params.real("slope")),
        searching: false,
    });
    Patience::params()
        .into_iter()
        .fold(kind.also_reads(PARTIAL), Kind::param)
        .param(Param::whole(
            "tenure",
            DEFAULT_TENURE,
            1..=10_000,
            "a reversal stays for this many iterations, or up to twice as many",
        ))
        .param(Param::whole(
            "neighbourhood",
            7,
            7..=8,
            "7 moves within a critical block; 8 also moves out of it, and is slower",
        ))
        .param(slopes::param())
}

struct Tabu {
    search: TabuSearch,
    patience: Patience,
    /// For the schedules that it dispatches when it has none to start from.
    slopes: Slopes,
    searching: bool,
}

impl Agent<JobShop> for Tabu {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        if !self.searching {
            let start = match cx.take::<Partial>() {
                Ok(Some(partial)) => dispatch::most_work_remaining(shop, Some(&partial)).into(),
                Err(Idle::NoInput) if !cx.reads(COMPLETE) => return Err(Idle::NoInput),
                _ => cx.pick_or(|shop, rng| dispatch::sloped(shop, &self.slopes, rng))?,
            };
            cx.spend_passes(40);
            self.search.start(shop, &start);
            self.patience.start(cx.progress(), self.search.total);
            self.searching = true;
        }
        let patience = self.patience.now(cx.progress(), self.search.total);
        if let Some(schedule) = self.search.advance(cx, patience) {
            cx.submit(schedule);
            self.searching = false;
        }
        Ok(())
    }
}
