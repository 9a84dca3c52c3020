//! The tabu search's state, and one iteration of it.

use std::hint::select_unpredictable;

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::lanes::{self, Lane};
use crate::kernels::disjunctive::dice::Dice;
use crate::kernels::disjunctive::graph::{Graph, Links, Move};
use crate::kernels::disjunctive::walk::Walk;
use crate::kernels::vector::{Level, with_cpu};
use crate::shop::primitives::{Assignment, Mode, ModeId};
use crate::shop::search::network::{Network, NodeId, UNLINKED};
use crate::shop::{OpId, Schedule, Shop};
use crate::{Rng, Time};

/// After a transfer, the least iterations for which an operation may not go back, and may not go on.
/// Each lasts up to twice as long.
const RETURN_TENURE: u64 = 10;
const STAY_TENURE: u64 = 3;

/// An option, as the choice of a transfer reads it.
#[derive(Clone, Copy)]
struct Offer {
    machine: usize,
    time: Time,
    /// Its priced work, in units of makespan.
    charge: f64,
    /// The last iteration in which it is tabu.
    banned_until: u64,
}

pub(super) struct Search {
    /// Of all its searches.
    pub iterations: u64,
    pub last_gain: u64,
    /// The makespan in open time, then the charge.
    pub best: (Time, f64),
    best_order: Vec<OpId>,
    best_modes: Vec<ModeId>,
    walk: Walk,
    level: Level,
    lanes: Vec<Lane>,
    offers: Vec<Offer>,
    modes: Vec<ModeId>,
    /// The sum of the present options' charges.
    charge: f64,
}

impl Search {
    pub fn new(shop: &Shop, tenure: u32, level: Level) -> Self {
        let Network { nodes, .. } = Network::new(shop);
        let id = |node: NodeId| OpId(if node == UNLINKED { nodes.len() as u32 } else { node });
        let links = |[job, other]: [NodeId; 2]| Links { job: id(job), machine: id(other) };
        let sides = [
            nodes.iter().map(|node| links(node.prev)).collect(),
            nodes.iter().map(|node| links(node.next)).collect(),
        ];
        // With closed time there are no lags, so a relay's time is a release.
        let calendar = shop.calendar(shop.modes[0].calendar);
        let times = nodes.iter().map(|node| calendar.open_until(node.time)).collect();
        let graph = Graph::of_jobs(shop.ops.len(), times, sides);
        Self {
            iterations: 0,
            last_gain: 0,
            best: (0, 0.0),
            best_order: Vec::new(),
            best_modes: Vec::new(),
            walk: Walk::new(graph, tenure, level),
            level,
            lanes: vec![Lane::default(); shop.plant.machines.len()],
            offers: Vec::new(),
            modes: Vec::new(),
            charge: 0.0,
        }
    }

    pub fn start(&mut self, shop: &Shop, schedule: &Schedule, thrift: f64) {
        let offer = |mode: &Mode| Offer {
            machine: mode.machine.index(),
            time: mode.duration,
            // In sixteenths, which add up without drift.
            charge: (16.0 * thrift * shop.prices().charge(mode)).round() / 16.0,
            banned_until: 0,
        };
        self.offers = shop.modes.iter().map(offer).collect();
        // Transfers change machines, so of two options on one machine only the shorter is of use.
        let shortest = |op| {
            let machine = shop.mode(schedule.assignment(op).mode).machine;
            let here = shop.modes_of(op).filter(|&mode| shop.mode(mode).machine == machine);
            here.min_by_key(|&mode| shop.mode(mode).duration).expect("its own option is there")
        };
        self.modes = shop.op_ids().map(shortest).collect();
        self.lanes.iter_mut().for_each(|lane| lane.ops.clear());
        let (graph, offer) =
            (&mut self.walk.graph, |op: OpId| self.offers[self.modes[op.index()].index()]);
        for &op in schedule.order() {
            graph.times[op.index()] = offer(op).time;
            self.lanes[offer(op).machine].ops.push(op);
        }
        graph.link(with_relays(graph, schedule.order()), self.lanes.len(), |op| offer(op).machine);
        self.charge = shop.op_ids().map(|op| offer(op).charge).sum();
        self.walk.tabu.clear();
        self.last_gain = self.iterations;
        self.keep_as_best();
    }

    pub fn best_schedule(&self, shop: &Shop) -> Schedule {
        let list = self.best_order.iter().filter_map(|op| self.best_modes.get(op.index()));
        Schedule::new(shop, list.map(|&mode| Assignment { mode, worker: None }))
    }

    fn keep_as_best(&mut self) {
        self.best = (self.walk.graph.makespan(), self.charge);
        self.best_order.clear();
        self.best_order.extend(self.walk.graph.order());
        self.best_modes.clone_from(&self.modes);
    }

    fn has_choices(&self) -> bool {
        self.offers.len() > self.modes.len()
    }

    /// Makes one move; a random one if all are tabu. False if there is none.
    pub fn iterate(&mut self, shop: &Shop, rng: &mut Rng) -> bool {
        self.iterations += 1;
        let dice = Dice::roll(rng);
        self.walk.path.find(&self.walk.graph, dice);
        let shift = self.walk.best_allowed(self.best.0, dice);
        let limit = shift.map_or(f64::INFINITY, |(_, estimate)| estimate as f64);
        let transfer = self.has_choices().then(|| best_transfer(self, shop, limit, rng.random()));
        match (transfer.flatten(), shift) {
            (Some(mode), _) => self.transfer(shop, mode, rng),
            (None, Some((mv, _))) => self.shift(mv, dice),
            (None, None) => match (self.walk.any_move(dice), self.any_transfer(shop, rng)) {
                (Some(mv), transfer) if transfer.is_none() || rng.random() => self.shift(mv, dice),
                (_, Some(mode)) => self.transfer(shop, mode, rng),
                (_, None) => return false,
            },
        }
        let makespan = self.walk.graph.makespan();
        if makespan < self.best.0 {
            self.last_gain = self.iterations;
        }
        if (makespan, self.charge) < self.best {
            self.keep_as_best();
        }
        true
    }

    #[cold]
    fn any_transfer(&self, shop: &Shop, rng: &mut Rng) -> Option<ModeId> {
        let machine = |mode: ModeId| self.offers[mode.index()].machine;
        let elsewhere = |&op: &OpId| {
            shop.modes_of(op).filter(move |&mode| machine(mode) != machine(self.modes[op.index()]))
        };
        let ops = self.walk.path.ops().iter().filter(|op| op.index() < self.modes.len());
        ops.flat_map(elsewhere).choose(rng)
    }

    fn shift(&mut self, mv: Move, dice: Dice) {
        self.walk.make(mv, dice);
        if self.has_choices() {
            let lane = &mut self.lanes[self.offers[self.modes[mv.first.index()].index()].machine];
            let span = lane.position(mv.first)..=lane.position(mv.last);
            if mv.forward { lane.ops[span].rotate_left(1) } else { lane.ops[span].rotate_right(1) }
        }
    }

    fn transfer(&mut self, shop: &Shop, mode: ModeId, rng: &mut Rng) {
        let (op, Walk { graph, tabu, .. }) = (shop.mode(mode).op, &mut self.walk);
        let old = std::mem::replace(&mut self.modes[op.index()], mode);
        let [stay, away] =
            [STAY_TENURE, RETURN_TENURE].map(|least| rng.random_range(least..=2 * least));
        for other in shop.modes_of(op) {
            let banned = &mut self.offers[other.index()].banned_until;
            *banned = (self.iterations + if other == old { away } else { stay }).max(*banned);
        }
        let [from, to] = [old, mode].map(|mode| self.offers[mode.index()]);
        self.charge += to.charge - from.charge;
        tabu.tick();
        tabu.release(op);

        let lane = &mut self.lanes[from.machine];
        lane.ops.remove(lane.position(op));
        let lane = &mut self.lanes[to.machine];
        let gap = lane.best_gap(graph, op, rng.random());
        graph.transfer(op, to.time, lane.around(gap, graph));
        lane.ops.insert(gap, op);
    }
}

/// The option with the least estimate below `limit`, of those that are not tabu or would beat the best.
fn best_transfer(search: &mut Search, shop: &Shop, limit: f64, dice: u64) -> Option<ModeId> {
    let found = with_cpu!(search.level, |cpu| Some(crate::kernels::vector::Cpu::run(
        cpu,
        #[inline(always)]
        || least_transfer(search, shop, limit, dice)
    )));
    found.unwrap_or_else(|| least_transfer(search, shop, limit, dice))
}

/// The compiler finds the vector instructions for this one.
#[inline(always)]
fn least_transfer(search: &mut Search, shop: &Shop, limit: f64, mut dice: u64) -> Option<ModeId> {
    let Search { walk: Walk { graph, path, .. }, lanes, offers, modes, iterations, best, .. } =
        search;
    // Less than a sixteenth, so that it only breaks ties.
    let mut jitter = || {
        dice = dice.rotate_right(5);
        f64::from(dice as u32 & 31) / 512.0
    };
    let shift = lanes::narrowing(graph.makespan());
    let (mut chosen, mut least) = (u32::MAX, limit + jitter());
    for &op in path.ops() {
        let Some(own) = modes.get(op.index()).map(|mode| offers[mode.index()]) else { continue };
        let head = graph.ends[graph.prev[op.index()].job.index()];
        let tail = graph.tails[graph.next[op.index()].job.index()];
        for mode in shop.op(op).modes.clone() {
            let offer = offers[mode as usize];
            let charge = offer.charge - own.charge;
            if offer.machine == own.machine || (head + offer.time + tail) as f64 + charge >= least {
                continue;
            }
            let around = lanes[offer.machine].least_path(graph, *iterations, shift, [head, tail]);
            let estimate = offer.time + around;
            let rank = estimate as f64 + charge + jitter();
            let wins = (rank < least) & ((offer.banned_until < *iterations) | (estimate < best.0));
            (chosen, least) = select_unpredictable(wins, (mode, rank), (chosen, least));
        }
    }
    (chosen != u32::MAX).then_some(ModeId(chosen))
}

/// A topological order of the whole graph, with each relay as soon as it can come.
fn with_relays(graph: &Graph, ops: &[OpId]) -> Vec<OpId> {
    let is_relay = |node: &OpId| (graph.relays..graph.none).contains(node);
    let arcs = |links: Links| [links.job, links.machine].into_iter();
    let count = |&links: &Links| arcs(links).filter(|&one| one != graph.none).count();
    let mut unmet: Vec<usize> = graph.prev.iter().map(count).collect();
    let relays = (graph.relays.0..graph.none.0).map(OpId);
    let sources: Vec<_> = relays.filter(|relay| unmet[relay.index()] == 0).collect();
    let mut order: Vec<OpId> = Vec::with_capacity(graph.none.index());
    for &first in sources.iter().chain(ops) {
        let mut done = order.len();
        order.push(first);
        while let Some(&node) = order.get(done) {
            for next in arcs(graph.next[node.index()]).filter(is_relay) {
                unmet[next.index()] -= 1;
                order.extend((unmet[next.index()] == 0).then_some(next));
            }
            done += 1;
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Problem;
    use crate::shop::{Plant, Recipe};

    #[test]
    fn every_level_makes_the_scalar_moves() {
        for seed in 0..20 {
            let recipe = Recipe {
                dates: false,
                shifts: false,
                setups: false,
                workers: false,
                assemblies: seed % 2 == 0,
                ..Recipe::default()
            };
            let shop = Shop::new(Plant::generate(5 + 3 * seed as usize, 10, recipe, seed).unwrap())
                .unwrap();
            let walk = |level| {
                let (mut search, mut rng) =
                    (Search::new(&shop, 4, level), Rng::seed_from_u64(seed));
                search.start(&shop, &shop.quick_solution(), 1.0);
                let state = |_| {
                    assert!(search.iterate(&shop, &mut rng));
                    (search.walk.graph.order().collect::<Vec<_>>(), search.modes.clone())
                };
                (0..300).map(state).collect::<Vec<_>>()
            };
            let walks: Vec<_> = Level::available().into_iter().map(walk).collect();
            assert!(walks.iter().all(|walk| *walk == walks[0]), "seed {seed}");
        }
    }
}
