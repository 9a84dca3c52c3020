//! The annealer's state, and one move of it.

use rand::RngExt;

use super::cost::Cost;
use super::graph::Graph;
use super::moves::{FURTHEST_DRAG, Mover};
use super::trial::Trial;
use crate::shop::primitives::Assignment;
use crate::shop::search::network::NodeId;
use crate::shop::{Schedule, Shop};
use crate::{Objective, Rng, Time};

/// The flows are found again after this much work for each node, if a move was kept meanwhile.
const STALENESS: usize = 3;

/// The order is sorted by time after this many surveys.
const SURVEYS_TO_SORT: usize = 32;

/// While a limit is passed, one in this many surveys leaves the limits out, and measures the temperature's unit.
const SURVEYS_TO_SCALE: usize = 8;

/// The chance that a move is of a critical operation. One is critical if a delay of a mean time would cost
/// this part of the temperature, or if its flow is notable: this part of the steepest job's.
const FOCUS: f64 = 0.9;
const CRITICAL: f64 = 0.3;
const NOTABLE: f64 = 0.1;

/// The chance that a move is of what makes an operation pass its limit, at the start of a cooling and at its
/// end; the most steps back from that operation; and how far such a move can drag, in mean times.
const MENDS: [f64; 2] = [0.3, 0.8];
const FURTHEST_CAUSE: f64 = 20.0;
const FURTHEST_MEND: f64 = 100.0;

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
    /// The operations that passed their limits at the last survey.
    overrun: Vec<NodeId>,
    /// The work since the flows were found, if a move has been kept since.
    staleness: Option<usize>,
    surveys: usize,
    /// The time that the best schedule skips to keep its limits, and its objective.
    pub best: (Time, Objective),
    best_order: Vec<NodeId>,
    best_assignments: Vec<Assignment>,
}

impl Search {
    pub fn new(shop: &Shop, thrift: f64) -> Self {
        let graph = Graph::new(shop);
        let setups = || shop.setups.times.iter().filter(|&&time| time > 0).map(|&time| time as f64);
        Self {
            cost: Cost::new(shop, &graph),
            trial: Trial::new(shop, &graph),
            graph,
            charges: shop.modes.iter().map(|mode| shop.prices().charge(mode) as f32).collect(),
            thrift: thrift * shop.costs.peak_rate() as f64,
            mean_time: shop.mean_time(),
            setup_scale: shop.costs.setup_rate as f64 * setups().sum::<f64>()
                / setups().count().max(1) as f64,
            critical: Vec::new(),
            overrun: Vec::new(),
            mean_flow: None,
            staleness: None,
            surveys: 0,
            best: (Time::MAX, Objective::MAX),
            best_order: Vec::new(),
            best_assignments: Vec::new(),
        }
    }

    pub fn start(&mut self, shop: &Shop, schedule: &Schedule) {
        self.graph.load(shop, schedule);
        self.trial.load(shop, &self.graph);
        self.cost.load(shop, &self.graph);
        self.mean_flow = None;
        self.survey(shop, 0.0);
        self.cost.weigh_limits(&self.graph);
        // The limits get their prices at the first move, which knows the temperature.
        self.staleness = (!self.cost.limits.all.is_empty()).then_some(usize::MAX / 2);
        self.keep_as_best((self.cost.limits.total(), self.objective(shop)));
    }

    pub fn best_schedule(&self, shop: &Shop) -> Schedule {
        let list =
            self.best_order.iter().filter_map(|&node| self.best_assignments.get(node as usize));
        Schedule::new(shop, list.copied())
    }

    /// The unit of temperature: about what it costs to hold up a critical operation by another.
    pub fn scale(&self) -> f64 {
        let delay = self.mean_flow.unwrap_or(0.0) * self.mean_time;
        (self.cost.limits.stiffness() * (delay + self.setup_scale)).max(1e-9)
    }

    /// The part `done` of the cooling is over. Returns the work done, in nodes retimed.
    pub fn try_move(&mut self, shop: &Shop, temperature: f64, done: f64, rng: &mut Rng) -> usize {
        let mut work = 4;
        if self.staleness.is_some_and(|since| since > STALENESS * self.graph.order.len()) {
            self.cost.limits.adapt(temperature, done);
            self.survey(shop, temperature);
            work += self.graph.order.len() / 4;
        }
        let mends = !self.overrun.is_empty()
            && rng.random_bool(MENDS[0] + (MENDS[1] - MENDS[0]) * done * done);
        let furthest = if mends { FURTHEST_MEND } else { FURTHEST_DRAG };
        let op = match self.critical.len() {
            _ if mends => self.cause_of_overrun(rng),
            count @ 1.. if rng.random_bool(FOCUS) => self.critical[rng.random_range(0..count)],
            _ => rng.random_range(0..self.graph.assignments.len() as NodeId),
        };
        let setup_time = self.graph.setup_time;
        let (graph, states, charges) = (&mut self.graph, &self.trial.states[..], &self.charges[..]);
        Mover { shop, graph, states, charges, rng, mean_time: self.mean_time, furthest }
            .propose(op);
        if !self.graph.moves.is_empty() {
            // Metropolis's rule, with the number drawn first, so that the trial knows when to give up.
            let allowance = -temperature * f64::from(rng.random::<f32>().max(1e-9).ln())
                - self.cost_of_work(shop, (self.graph.setup_time - setup_time) as f64);
            if self.trial.judge(shop, &mut self.graph, &mut self.cost, allowance) {
                work += self.after_keeping(shop);
            }
            work += 8 + std::mem::take(&mut self.trial.work);
        }
        self.staleness = self.staleness.map(|since| since + work);
        work
    }

    /// An operation on the critical path to one that passes its limit.
    fn cause_of_overrun(&self, rng: &mut Rng) -> NodeId {
        let late = self.overrun[rng.random_range(0..self.overrun.len())];
        let parent = |&node: &NodeId| {
            Some(self.trial.states[node as usize].parent).filter(|&node| node < self.graph.none)
        };
        let steps = FURTHEST_CAUSE.powf(rng.random()) as usize;
        let path = std::iter::successors(Some(late), parent).take(steps + 1);
        path.filter(|&node| self.graph.is_op(node)).last().unwrap_or(late)
    }

    /// What the trial's moves cost before any retiming.
    fn cost_of_work(&self, shop: &Shop, setups: f64) -> f64 {
        let charge = |one: Assignment| f64::from(self.charges[one.mode.index()]);
        let work = self
            .graph
            .moves
            .iter()
            .map(|[from, to]| charge(to.assignment) - charge(from.assignment));
        shop.costs.setup_rate as f64 * setups + self.thrift * (setups + work.sum::<f64>())
    }

    /// Returns the work done.
    fn after_keeping(&mut self, shop: &Shop) -> usize {
        self.staleness.get_or_insert(0);
        let warp = match self.cost.limits.overruns {
            0 => 0,
            _ if self.best.0 == 0 => return 0,
            _ => self.cost.limits.total(),
        };
        let is_best = (warp, self.objective(shop)) < self.best;
        if is_best {
            self.keep_as_best((warp, self.objective(shop)));
        }
        usize::from(is_best) * self.graph.order.len() / 256
    }

    fn objective(&self, shop: &Shop) -> Objective {
        self.cost.objective() + shop.costs.setup_rate * self.graph.setup_time
    }

    fn keep_as_best(&mut self, best: (Time, Objective)) {
        self.best = best;
        self.best_order.clone_from(&self.graph.order);
        self.best_assignments.clone_from(&self.graph.assignments);
    }

    /// Finds the flows, and from them the critical operations.
    fn survey(&mut self, shop: &Shop, temperature: f64) {
        self.surveys += 1;
        if self.surveys.is_multiple_of(SURVEYS_TO_SORT) {
            self.graph.sort_by_time();
        }
        self.cost.survey(&self.graph.ends, BLUR * temperature);
        // The prices of the limits follow the temperature, so they may not count in its unit.
        let is_overrun = self.cost.limits.overruns > 0;
        let counts =
            is_overrun && temperature > 0.0 && !self.surveys.is_multiple_of(SURVEYS_TO_SCALE);
        self.trial.survey(shop, &self.graph, &self.cost, counts);
        self.staleness = is_overrun.then_some(0);
        self.overrun.clear();
        self.overrun.extend(self.cost.limits.overrun());

        let steepest = self.cost.stakes.iter().map(|stake| stake.slope).fold(0.0, f64::max);
        let notable = (NOTABLE * steepest) as f32;
        let least = notable.min((CRITICAL * temperature / self.mean_time) as f32);
        let flows =
            self.trial.states[..self.graph.assignments.len()].iter().map(|state| state.flow);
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
        if notables > 0.0 && !counts {
            let flow = f64::from(sum / notables);
            self.mean_flow = Some(self.mean_flow.map_or(flow, |mean| 0.98 * mean + 0.02 * flow));
        }
    }
}
