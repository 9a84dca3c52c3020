//! `annealing` (section 3.1.1), with the neighbourhood of van Laarhoven, Aarts and Lenstra (1992):
//! swap two neighbours on a machine that lie on a critical path.
//!
//! A schedule worse by Δ is accepted with probability exp(−Δ / T). The thesis prints the opposite sign.

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::jobshop::construct::dispatch;
use crate::jobshop::{JobShop, OpId, Schedule};
use crate::kernels::disjunctive::dice::Dice;
use crate::kernels::disjunctive::graph::{Graph, Move};
use crate::kernels::disjunctive::neighbourhood::swap_estimate;
use crate::kernels::disjunctive::path::CriticalPath;
use crate::{Agent, Context, Kind, Param, Rng, Role, Step, Time};

/// A search ends when its temperature falls to this part of the first.
const FROZEN: f64 = 0.02;

pub fn kind() -> Kind<JobShop> {
    let about = "Simulated annealing with swaps on the critical path";
    Kind::new("annealing", Role::Improver, about, |shop: &JobShop, params| Annealing {
        first_temperature: params.real("temperature") * shop.mean_time().max(1.0),
        cooling: params.real("cooling"),
        stage_length: params.auto("transitions").unwrap_or(10 * shop.operation_count()),
        path: CriticalPath::new(&Graph::new(shop)),
        graph: Graph::new(shop),
        search: None,
    })
    .param(Param::real(
        "temperature",
        0.5,
        0.001..=100.0,
        "the first temperature, in mean operation times",
    ))
    .param(Param::real(
        "cooling",
        0.95,
        0.01..=0.99999,
        "the temperature's factor after each stage",
    ))
    .param(Param::auto(
        "transitions",
        1..=u32::MAX,
        "moves tried in a stage; auto is ten for each operation",
    ))
}

struct Annealing {
    first_temperature: f64,
    cooling: f64,
    stage_length: usize,
    graph: Graph,
    path: CriticalPath,
    search: Option<Search>,
}

struct Search {
    temperature: f64,
    tried: usize,
    best_order: Vec<OpId>,
    best: Time,
}

impl Agent<JobShop> for Annealing {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let mut search = match self.search.take() {
            Some(search) => search,
            None => {
                let start = cx.pick_or(dispatch::schedule)?;
                self.graph.load(shop, &start);
                let (best_order, best) = (start.order().to_vec(), start.makespan());
                Search { temperature: self.first_temperature, tried: 0, best_order, best }
            }
        };
        for _ in 0..(STEP_WORK / (shop.operation_count() + 100)).max(1) {
            self.try_swap(search.temperature, cx.rng());
            cx.spend((shop.operation_count() + 100) / 3);
            cx.count(1);
            if self.graph.makespan() < search.best {
                search.best = self.graph.makespan();
                search.best_order = self.graph.order().collect();
            }
            search.tried += 1;
            if search.tried.is_multiple_of(self.stage_length) {
                search.temperature *= self.cooling;
            }
            if search.temperature < FROZEN * self.first_temperature {
                cx.submit(Schedule::new(shop, search.best_order));
                return Ok(());
            }
        }
        cx.report(search.best, || Schedule::new(shop, search.best_order.clone()));
        self.search = Some(search);
        Ok(())
    }
}

impl Annealing {
    fn try_swap(&mut self, temperature: f64, rng: &mut Rng) {
        let graph = &mut self.graph;
        self.path.find(graph, Dice::roll(rng));
        let Some([first, last]) = self.path.any_pair(rng) else { return };
        // The estimate is exact whenever the makespan rises, so a refused move is never made.
        let rise = (swap_estimate(graph, first, last) - graph.makespan()) as f64;
        if (rise <= 0.0 || rng.random::<f64>() < (-rise / temperature).exp())
            && graph.can_swap(first, last)
        {
            graph.apply(Move { first, last, forward: true });
        }
    }
}
