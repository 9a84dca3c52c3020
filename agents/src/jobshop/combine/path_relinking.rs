//! `path-relinking`, after Peng, Lü and Cheng (2015): walk from one schedule towards another by
//! swapping neighbours on a machine that the other has in the opposite order.
//!
//! Only swaps that close no cycle are made, so every point of the path is feasible. The point
//! reached is rarely good itself: it is a start for a search. So the agent either searches from it
//! briefly, or hands it to `tabu` as a partial solution that keeps every operation.

use std::sync::Arc;

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::jobshop::construct::dispatch;
use crate::jobshop::search::tabu::{self, TabuSearch};
use crate::jobshop::{JobShop, OpId, Partial, Schedule, Scope};
use crate::kernels::disjunctive::graph::Graph;
use crate::{Agent, COMPLETE, Context, Kind, PARTIAL, Param, Rng, Role, Step};

pub fn kind() -> Kind<JobShop> {
    let about = "Walks from one schedule part of the way to another, then searches briefly";
    Kind::new("path-relinking", Role::Combiner, about, |shop, params| PathRelinking {
        reach: params.real("reach"),
        patience: params.whole("patience"),
        search: TabuSearch::new(shop, tabu::DEFAULT_TENURE),
        graph: Graph::new(shop),
        state: State::Idle,
    })
    .also_writes(PARTIAL)
    .param(Param::real(
        "reach",
        0.5,
        0.0..=1.0,
        "the longest walk, as a part of the way; the shortest is half of it",
    ))
    .param(Param::whole(
        "patience",
        500,
        0..=u32::MAX,
        "tabu iterations without a gain that end the search",
    ))
}

struct PathRelinking {
    reach: f64,
    patience: usize,
    search: TabuSearch,
    graph: Graph,
    state: State,
}

enum State {
    Idle,
    Walking(Walk),
    Searching,
}

impl Agent<JobShop> for PathRelinking {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        match &mut self.state {
            State::Idle => {
                let [origin, guide] = cx.pick_two_or(dispatch::schedule)?;
                cx.spend_passes(10);
                self.graph.load(shop, &origin);
                let part = self.reach * cx.rng().random_range(0.5..=1.0);
                self.state = State::Walking(Walk::new(&origin, guide, part));
            }
            State::Walking(walk) => {
                let work = walk.advance(&mut self.graph, cx.rng());
                cx.spend(work + 4 * shop.operation_count());
                if walk.gap <= walk.goal {
                    self.search.start(shop, &Schedule::new(shop, self.graph.order().collect()));
                    self.state = State::Searching;
                }
            }
            State::Searching => {
                let Some(schedule) = self.search.advance(cx, self.patience) else { return Ok(()) };
                self.state = State::Idle;
                if cx.writes(PARTIAL) {
                    cx.send(Partial::of(&schedule, Scope::Machine, |_| true));
                }
                if cx.writes(COMPLETE) {
                    cx.submit(schedule);
                }
            }
        }
        Ok(())
    }
}

struct Walk {
    guide: Arc<Schedule>,
    /// Each operation's present position on its machine.
    ranks: Vec<u32>,
    /// The sum of rank differences to the guide, and the value at which the walk ends.
    gap: u64,
    goal: u64,
}

impl Walk {
    fn new(origin: &Schedule, guide: Arc<Schedule>, part: f64) -> Self {
        let gap = origin.rank_gap(&guide);
        Self {
            ranks: origin.ranks().to_vec(),
            gap,
            goal: (gap as f64 * (1.0 - part)) as u64,
            guide,
        }
    }

    /// Walks for one step, and returns its work. Until the guide is reached, some swap is always feasible.
    fn advance(&mut self, graph: &mut Graph, rng: &mut Rng) -> usize {
        let wanted = self.guide.ranks();
        let mut work = 0;
        while self.gap > self.goal && work < STEP_WORK {
            work += 4;
            let first = OpId::new(rng.random_range(0..wanted.len()));
            let Some(second) = graph.machine_next(first) else { continue };
            let (a, b) = (first.index(), second.index());
            if wanted[a] < wanted[b] {
                continue;
            }
            work += 2 * graph.span(first, second);
            if graph.can_swap(first, second) {
                graph.swap_untimed(first, second);
                let gap = |ranks: &[u32]| {
                    u64::from(ranks[a].abs_diff(wanted[a]) + ranks[b].abs_diff(wanted[b]))
                };
                self.gap -= gap(&self.ranks);
                self.ranks.swap(a, b);
                self.gap += gap(&self.ranks);
            }
        }
        work
    }
}
