//! The annealer's state, and one move of it.

use rand::RngExt;

use super::cost::Cost;
use super::graph::Graph;
use super::moves::Mover;
use super::trial::Trial;
use crate::shop::model::ModeId;
use crate::shop::search::network::NodeId;
use crate::shop::{Measure, Schedule, Shop};
use crate::{Objective, Rng, Solution};

/// The flows are found again after this much work for each node, if a move was kept meanwhile.
const STALENESS: usize = 3;

/// The order is sorted by time after this many surveys.
const SURVEYS_TO_SORT: usize = 32;

/// The chance that a move is of a critical operation. One is critical if a delay of a mean time would cost
/// this part of the temperature, or if its flow is notable: this part of the steepest job's.
const FOCUS: f64 = 0.9;
const CRITICAL: f64 = 0.3;
const NOTABLE: f64 = 0.1;

/// The smooth maxima blur differences of this many times the temperature.
const BLUR: f64 = 3.0;

pub(super) struct Search {
    graph: Graph,
    cost: Cost,
    trial: Trial,
    /// Each option's time, at the price of its machine.
    charges: Vec<f32>,
    /// What a unit of priced work or of setup costs beside the objective.
    thrift: f64,
    mean_time: f64,
    /// What a usual setup costs.
    setup_scale: f64,
    /// The operations whose delay costs something, and the mean of what a unit of it has cost lately.
    critical: Vec<NodeId>,
    mean_flow: Option<f64>,
    /// The work since the flows were found, if a move has been kept since.
    staleness: Option<usize>,
    surveys: usize,
    pub best: Objective,
    best_order: Vec<NodeId>,
    best_modes: Vec<ModeId>,
}

impl Search {
    pub fn new(shop: &Shop, thrift: f64) -> Self {
        let graph = Graph::new(shop);
        let factor = |measure| shop.factors[measure] as f64;
        let setups = || shop.setups.iter().filter(|&&time| time > 0).map(|&time| time as f64);
        Self {
            cost: Cost::new(shop, &graph),
            trial: Trial::new(shop, &graph),
            graph,
            charges: shop.modes.iter().map(|mode| shop.prices().charge(mode) as f32).collect(),
            thrift: thrift * (factor(Measure::Makespan) + factor(Measure::MaxTardiness)),
            mean_time: shop.mean_time(),
            setup_scale: factor(Measure::SetupTime) * setups().sum::<f64>()
                / setups().count().max(1) as f64,
            critical: Vec::new(),
            mean_flow: None,
            staleness: None,
            surveys: 0,
            best: Objective::MAX,
            best_order: Vec::new(),
            best_modes: Vec::new(),
        }
    }

    pub fn start(&mut self, shop: &Shop, schedule: &Schedule) {
        self.graph.load(shop, schedule);
        self.trial.load(shop, &self.graph);
        self.cost.load(shop, &self.graph.ends);
        self.keep_as_best(schedule.objective());
        self.mean_flow = None;
        self.survey(shop, 0.0);
    }

    pub fn best_schedule(&self, shop: &Shop) -> Schedule {
        let list = self.best_order.iter().filter_map(|&node| self.best_modes.get(node as usize));
        Schedule::new(shop, list.copied())
    }

    /// The unit of temperature: about what it costs to hold up a critical operation by another.
    pub fn scale(&self) -> f64 {
        (self.mean_flow.unwrap_or(0.0) * self.mean_time + self.setup_scale).max(1e-9)
    }

    /// Returns the work done, in nodes retimed.
    pub fn try_move(&mut self, shop: &Shop, temperature: f64, rng: &mut Rng) -> usize {
        let mut work = 4;
        if self.staleness.is_some_and(|since| since > STALENESS * self.graph.order.len()) {
            self.survey(shop, temperature);
            work += self.graph.order.len() / 4;
        }
        let op = match self.critical.len() {
            count @ 1.. if rng.random_bool(FOCUS) => self.critical[rng.random_range(0..count)],
            _ => rng.random_range(0..self.graph.modes.len() as NodeId),
        };
        let setup_time = self.graph.setup_time;
        let (graph, states, charges) = (&mut self.graph, &self.trial.states[..], &self.charges[..]);
        Mover { shop, graph, states, charges, rng, mean_time: self.mean_time }.propose(op);
        if !self.graph.moves.is_empty() {
            // Metropolis's rule, with the number drawn first, so that the trial knows when to give up.
            let allowance = -temperature * f64::from(rng.random::<f32>().max(1e-9).ln())
                - self.cost_of_work(shop, (self.graph.setup_time - setup_time) as f64);
            if self.trial.judge(shop, &mut self.graph, &mut self.cost, allowance) {
                work += self.after_keeping(shop, temperature);
            }
            work += 8 + std::mem::take(&mut self.trial.work);
        }
        self.staleness = self.staleness.map(|since| since + work);
        work
    }

    /// What the trial's moves cost before any retiming.
    fn cost_of_work(&self, shop: &Shop, setups: f64) -> f64 {
        if self.cost.is_repairing {
            return 0.0;
        }
        let charge = |mode: ModeId| f64::from(self.charges[mode.index()]);
        let work = self.graph.moves.iter().map(|[from, to]| charge(to.mode) - charge(from.mode));
        shop.factors[Measure::SetupTime] as f64 * setups
            + self.thrift * (setups + work.sum::<f64>())
    }

    /// Returns the work done.
    fn after_keeping(&mut self, shop: &Shop, temperature: f64) -> usize {
        let mut work = 0;
        self.staleness.get_or_insert(0);
        if self.cost.is_repairing && self.cost.overruns == 0 {
            self.mean_flow = None;
            self.survey(shop, temperature);
            work += self.graph.order.len() / 4;
        }
        if !self.cost.is_repairing {
            let setups = shop.factors[Measure::SetupTime] * self.graph.setup_time;
            if self.cost.objective() + setups < self.best {
                self.keep_as_best(self.cost.objective() + setups);
                work += self.graph.order.len() / 256;
            }
        }
        work
    }

    fn keep_as_best(&mut self, objective: Objective) {
        self.best = objective;
        self.best_order.clone_from(&self.graph.order);
        self.best_modes.clone_from(&self.graph.modes);
    }

    /// Finds the flows, and from them the critical operations.
    fn survey(&mut self, shop: &Shop, temperature: f64) {
        self.surveys += 1;
        if self.surveys.is_multiple_of(SURVEYS_TO_SORT) {
            self.graph.sort_by_time();
        }
        self.cost.survey(&self.graph.ends, BLUR * temperature);
        self.trial.survey(shop, &self.graph, &self.cost);
        self.staleness = None;

        let steepest = self.cost.stakes.iter().map(|stake| stake.slope).fold(0.0, f64::max);
        let notable = (NOTABLE * steepest) as f32;
        let least = notable.min((CRITICAL * temperature / self.mean_time) as f32);
        let flows = self.trial.states[..self.graph.modes.len()].iter().map(|state| state.flow);
        self.critical.resize(flows.len() + 1, 0);
        let (mut count, mut sum, mut notables) = (0, 0.0, 0.0);
        for (op, flow) in (0..).zip(flows) {
            // Writing each and counting some is quicker than a branch.
            self.critical[count] = op;
            count += usize::from(flow > least);
            sum += flow * f32::from(flow > notable);
            notables += f32::from(flow > notable);
        }
        self.critical.truncate(count);
        if notables > 0.0 {
            let flow = f64::from(sum / notables);
            self.mean_flow = Some(self.mean_flow.map_or(flow, |mean| 0.98 * mean + 0.02 * flow));
        }
    }
}
