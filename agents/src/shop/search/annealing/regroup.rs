//! The shop's walk for `regroup`, on the annealer's graph.

use rand::RngExt;

use super::NODE_WORK;
use super::cost::Cost;
use super::graph::{Graph, MACHINE};
use super::moves::{FURTHEST_DRAG, Mover};
use super::trial::Trial;
use crate::kernels::regroup::Walk;
use crate::shop::primitives::Assignment;
use crate::shop::search::network::NodeId;
use crate::shop::{Schedule, Shop};
use crate::{Objective, Rng, Time};

/// The chance that a move joins operations of one family, and is not one of the annealer's own: for an
/// operation without a setup, and for one with.
const GATHERS: [f64; 2] = [0.15, 0.8];

/// The flows are found again after this much work for each node.
const STALENESS: usize = 3;

pub(in crate::shop) struct Regrouping {
    graph: Graph,
    cost: Cost,
    trial: Trial,
    /// Each option's time.
    charges: Vec<f32>,
    mean_time: f64,
    setup_factor: Objective,
    /// What even the sharpest of the smooth maxima can add to a move's cost.
    blur: f64,
    /// The work since the flows were found.
    staleness: usize,
    marked: (Vec<NodeId>, Vec<Assignment>),
}

impl Regrouping {
    fn load(&mut self, shop: &Shop, schedule: &Schedule) {
        self.graph.load(shop, schedule);
        self.trial.load(shop, &self.graph);
        self.cost.load(shop, &self.graph);
        self.survey(shop);
    }

    fn survey(&mut self, shop: &Shop) {
        self.cost.survey(&self.graph.ends, 0.0);
        self.trial.survey(shop, &self.graph, &self.cost, false);
        self.staleness = 0;
    }
}

impl Walk<Shop> for Regrouping {
    fn new(shop: &Shop, start: &Schedule) -> Self {
        let graph = Graph::new(shop);
        let mut walk = Self {
            cost: Cost::new(shop, &graph),
            trial: Trial::new(shop, &graph),
            graph,
            charges: shop.modes.iter().map(|mode| mode.duration as f32).collect(),
            mean_time: shop.mean_time(),
            setup_factor: shop.costs.setup_rate,
            blur: 0.004 * shop.costs.peak_rate() as f64,
            staleness: 0,
            marked: Default::default(),
        };
        walk.cost.spreads_steps = false;
        walk.load(shop, start);
        walk.mark();
        walk
    }

    fn value(&self) -> (Objective, Time) {
        (self.cost.objective() + self.setup_factor * self.graph.setup_time, self.graph.setup_time)
    }

    fn mean_setup(&self, shop: &Shop) -> f64 {
        let nodes = self.graph.nodes[..shop.ops.len()].iter();
        let count =
            nodes.filter(|node| self.graph.setup(shop, node.prev[MACHINE], node) > 0).count();
        self.graph.setup_time as f64 / count.max(1) as f64
    }

    fn try_move(
        &mut self,
        shop: &Shop,
        rng: &mut Rng,
        ceiling: impl Fn(Time) -> Option<f64>,
    ) -> usize {
        let mut work = 0;
        if self.staleness > STALENESS * self.graph.order.len() {
            self.survey(shop);
            work += self.graph.order.len() / 4;
        }
        let (objective, setup_time) = self.value();
        let op = rng.random_range(0..shop.ops.len() as NodeId);
        let node = &self.graph.nodes[op as usize];
        let has_setup = self.graph.setup(shop, node.prev[MACHINE], node) > 0;
        let gathers = rng.random_bool(GATHERS[usize::from(has_setup)]);
        let (graph, states, charges) = (&mut self.graph, &self.trial.states[..], &self.charges[..]);
        let mut mover = Mover {
            shop,
            graph,
            states,
            charges,
            rng,
            mean_time: self.mean_time,
            furthest: FURTHEST_DRAG,
        };
        if gathers {
            mover.gather(op)
        } else {
            mover.propose(op)
        }
        work += if gathers { 24 } else { 8 } + 8 * self.graph.moves.len();

        let rise = self.graph.setup_time - setup_time;
        match ceiling(rise).filter(|_| !self.graph.moves.is_empty()) {
            Some(ceiling) => {
                let allowance = ceiling - (objective + self.setup_factor * rise) as f64 + self.blur;
                self.trial.judge(shop, &mut self.graph, &mut self.cost, allowance);
                work += std::mem::take(&mut self.trial.work);
            }
            None => self.graph.undo(shop),
        }
        self.staleness += work;
        NODE_WORK * work
    }

    fn mark(&mut self) {
        self.marked.0.clone_from(&self.graph.order);
        self.marked.1.clone_from(&self.graph.assignments);
    }

    fn marked(&self, shop: &Shop) -> Schedule {
        let (order, assignments) = &self.marked;
        Schedule::new(
            shop,
            order.iter().filter_map(|&node| assignments.get(node as usize)).copied(),
        )
    }

    fn restart(&mut self, shop: &Shop) {
        self.load(shop, &self.marked(shop));
    }
}
