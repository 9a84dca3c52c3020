//! The search itself, which `path-relinking` and `window-search` use too.

use crate::agent::STEP_WORK;
use crate::jobshop::{JobShop, OpId, Schedule};
use crate::kernels::disjunctive::dice::Dice;
use crate::kernels::disjunctive::graph::Graph;
use crate::kernels::disjunctive::vector::{Outcome, Wavefronts, by_row};
use crate::kernels::disjunctive::walk::Walk;
use crate::kernels::vector::Level;
use crate::{Context, Time};

pub struct TabuSearch {
    /// Whether the last of several equally good schedules is kept, and not the first.
    pub drifts: bool,
    /// Its graph is stale while a wavefront is in use.
    walk: Walk,
    wavefronts: Wavefronts,
    since_gain: usize,
    /// The iterations of all its searches.
    pub total: u64,
    /// Empty if the wavefront in use has noted a later one.
    best_order: Vec<OpId>,
    best: Time,
}

impl TabuSearch {
    pub fn new(shop: &JobShop, tenure: u32) -> Self {
        Self::on(shop, Graph::new(shop), tenure, Level::chosen())
    }

    pub fn on(shop: &JobShop, graph: Graph, tenure: u32, level: Level) -> Self {
        let walk = Walk::new(graph, tenure, level);
        let level = if walk.tabu.has_bits() { level } else { Level::Scalar };
        Self {
            drifts: false,
            wavefronts: Wavefronts::new(level, &shop.into(), &walk.graph),
            walk,
            since_gain: 0,
            total: 0,
            best_order: Vec::new(),
            best: 0,
        }
    }

    /// With N8's moves.
    pub fn leaving_blocks(shop: &JobShop, tenure: u32) -> Self {
        let mut search = Self::on(shop, Graph::new(shop), tenure, Level::Scalar);
        search.walk.leaves_blocks = true;
        search
    }

    pub fn start(&mut self, shop: &JobShop, schedule: &Schedule) {
        self.start_in_order(shop, schedule.order_by_start());
    }

    pub fn start_in_order(&mut self, shop: &JobShop, order: Vec<OpId>) {
        self.walk.graph.load_order(shop, order);
        self.wavefronts.load(&self.walk.graph);
        self.walk.tabu.clear();
        (self.best, self.since_gain) = (self.walk.graph.makespan(), 0);
        self.note_order();
    }

    /// Searches for one step. Returns the best schedule once `patience` iterations bring no gain.
    pub fn advance(&mut self, cx: &mut Context<'_, JobShop>, patience: usize) -> Option<Schedule> {
        let shop = cx.problem();
        let going = self.search(cx, shop, patience);
        let (makespan, mut best) = (self.best, || Schedule::new(shop, self.best_order(shop)));
        if going {
            cx.report(makespan, best);
            return None;
        }
        Some(best())
    }

    /// Searches its own `shop` for one step, and tells no one. False once `patience` iterations bring no gain.
    pub fn search(
        &mut self,
        cx: &mut Context<'_, JobShop>,
        shop: &JobShop,
        patience: usize,
    ) -> bool {
        let allowance = (2 * STEP_WORK / (shop.operation_count() + 100)).max(1) as u64;
        let (mut done, mut going) = (0, true);
        while going && done < allowance {
            going = self.since_gain < patience && self.iterate(shop, Dice::roll(cx.rng()));
            done += u64::from(going);
        }
        cx.spend((done as usize + 1) * (shop.operation_count() + 100) / 3);
        cx.count(done);
        self.total += done;
        going
    }

    /// The best order, by its start times.
    pub fn into_best_order(mut self, shop: &JobShop) -> Vec<OpId> {
        let mut order = self.best_order(shop);
        let graph = &mut self.walk.graph;
        graph.load_order(shop, order.clone());
        order.sort_by_key(|op| graph.ends[op.index()] - graph.times[op.index()]);
        order
    }

    fn best_order(&mut self, shop: &JobShop) -> Vec<OpId> {
        self.fetch_best();
        by_depth(shop, &self.best_order)
    }

    fn fetch_best(&mut self) {
        if let Some(wavefront) = self.wavefronts.in_use().filter(|_| self.best_order.is_empty()) {
            self.best_order = wavefront.noted();
        }
    }

    /// Makes one move. False if there is none.
    fn iterate(&mut self, shop: &JobShop, dice: Dice) -> bool {
        let Some(makespan) = self.make_move(shop, dice) else { return false };
        self.since_gain += 1;
        if makespan < self.best {
            (self.best, self.since_gain) = (makespan, 0);
            self.note_order();
        } else if self.drifts && makespan == self.best {
            self.note_order();
        }
        true
    }

    /// Returns the new makespan.
    fn make_move(&mut self, shop: &JobShop, dice: Dice) -> Option<Time> {
        let Some(wavefront) = self.wavefronts.in_use() else { return self.move_in_graph(dice) };
        match wavefront.iterate(&mut self.walk.tabu, self.walk.tenure, self.best, dice) {
            Outcome::Moved(makespan) => Some(makespan),
            Outcome::NoMove => None,
            Outcome::Outgrown => {
                self.walk.graph.load_order(shop, wavefront.order());
                self.fetch_best();
                self.wavefronts.load(&self.walk.graph);
                Some(self.walk.graph.makespan())
            }
        }
    }

    fn move_in_graph(&mut self, dice: Dice) -> Option<Time> {
        self.walk.path.find(&self.walk.graph, dice);
        let best = self.walk.best_allowed(self.best, dice).map(|(mv, _)| mv);
        self.walk.make(best.or_else(|| self.walk.any_move(dice))?, dice);
        Some(self.walk.graph.makespan())
    }

    fn note_order(&mut self) {
        self.best_order.clear();
        match self.wavefronts.in_use() {
            Some(wavefront) => wavefront.note(),
            None => self.best_order.extend(self.walk.graph.order()),
        }
    }
}

/// The operations by the most that lie on a path to them. Any topological order of one schedule gives the
/// same list, so a run does not depend on the processor.
fn by_depth(shop: &JobShop, order: &[OpId]) -> Vec<OpId> {
    let (mut jobs, mut machines) = (vec![0; shop.job_count()], vec![0; shop.machine_count()]);
    let mut depths = vec![0; order.len()];
    for &id in order {
        let op = shop.op(id);
        let (job, machine) = (&mut jobs[op.job.index()], &mut machines[op.machine.index()]);
        let depth = i32::max(*job, *machine) + 1;
        (*job, *machine, depths[id.index()]) = (depth, depth, depth);
    }
    by_row(&depths)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;
    use crate::kernels::consensus::Listed;
    use crate::kernels::disjunctive::graph::Rim;

    /// A shop with times from 0 and jobs of any length, which in half the cases revisit machines.
    fn shop(jobs: usize, machines: usize, longest: Time, rng: &mut Rng) -> JobShop {
        let revisits = rng.random();
        let route = |_| {
            let mut route: Vec<usize> = (0..machines).collect();
            match revisits {
                true => route.fill_with(|| rng.random_range(0..machines)),
                false => route.shuffle(rng),
            }
            route.truncate(rng.random_range(machines.div_ceil(2)..=machines));
            route.into_iter().map(|machine| (machine, rng.random_range(0..=longest))).collect()
        };
        JobShop::new(machines, &(0..jobs).map(route).collect::<Vec<_>>()).unwrap()
    }

    fn present(search: &mut TabuSearch, shop: &JobShop) -> Vec<OpId> {
        match search.wavefronts.in_use() {
            Some(wavefront) => by_depth(shop, &wavefront.order()),
            None => by_depth(shop, &search.walk.graph.order().collect::<Vec<_>>()),
        }
    }

    /// Runs a search at every level, and returns each one's iterations in a wavefront.
    fn compare(
        shop: &JobShop,
        rim: Option<&Rim>,
        tenure: u32,
        moves: usize,
        rng: &mut Rng,
    ) -> Vec<usize> {
        let graph = || rim.map_or_else(|| Graph::new(shop), |rim| Graph::of_stretch(shop, rim));
        let search = |level| TabuSearch {
            drifts: rim.is_some(),
            ..TabuSearch::on(shop, graph(), tenure, level)
        };
        let mut searches: Vec<_> = Level::available().into_iter().map(search).collect();
        let mut in_wavefront = vec![0; searches.len()];
        for _ in 0..2 {
            let start = shop.random(rng);
            searches.iter_mut().for_each(|search| search.start(shop, &start));
            for iteration in 0..moves {
                let dice = Dice::roll(rng);
                let mut scalar = None;
                for (search, count) in searches.iter_mut().zip(&mut in_wavefront) {
                    *count += usize::from(search.wavefronts.in_use().is_some());
                    let state = (search.iterate(shop, dice), search.best, present(search, shop));
                    assert!(
                        *scalar.get_or_insert(state.clone()) == state,
                        "iteration {iteration} differs"
                    );
                }
            }
            let bests: Vec<_> = searches.iter_mut().map(|search| search.best_order(shop)).collect();
            assert!(bests.iter().all(|best| *best == bests[0]));
            let mut timed = graph();
            timed.load_order(shop, bests[0].clone());
            assert_eq!(timed.makespan(), searches[0].best);
        }
        in_wavefront
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 200,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_level_makes_the_scalar_moves(
            jobs in prop_oneof![1..20usize, 1..70usize],
            machines in prop_oneof![1..20usize, 1..40usize],
            longest in prop::sample::select(vec![1, 9, 99, 1500, 100_000, 1 << 23, 1 << 40]),
            tenure in prop_oneof![1..8u32, 8..20u32],
            has_rim: bool,
            seed: u64,
        ) {
            let rng = &mut Rng::seed_from_u64(seed);
            let shop = shop(jobs, machines, longest, rng);
            // A rim has only machines in use.
            let has_rim = has_rim && shop.machines().all(|machine| !shop.on_machine(machine).is_empty());
            let mut paths = |count| (0..count).map(|_| [(); 2].map(|()| rng.random_range(0..=3 * longest))).collect();
            let rim = has_rim.then(|| Rim { jobs: paths(jobs), machines: paths(machines) });
            compare(&shop, rim.as_ref(), tenure, 150, rng);
        }
    }

    #[test]
    fn the_usual_sizes_run_in_a_wavefront_at_every_vector_level() {
        let rng = &mut Rng::seed_from_u64(1);
        for (jobs, machines) in [(6, 6), (15, 15), (20, 20), (30, 20), (50, 15), (63, 31)] {
            let counts =
                compare(&JobShop::taillard(jobs, machines, 1, 2).unwrap(), None, 4, 2000, rng);
            assert!(
                counts[0] == 0 && counts[1..].iter().all(|&count| count == 4000),
                "{jobs} x {machines}: {counts:?}"
            );
        }
    }

    #[test]
    fn the_widest_shops_and_those_that_outgrow_their_lanes_keep_to_the_scalar_moves() {
        let rng = &mut Rng::seed_from_u64(2);
        for (jobs, machines) in [(127, 20), (20, 127), (70, 70), (128, 5), (32, 32)] {
            compare(&JobShop::taillard(jobs, machines, 1, 2).unwrap(), None, 4, 200, rng);
        }
        // With few operations, one move can add much to a makespan.
        for longest in [10_000, 15_000, 20_000, 1 << 26] {
            for _ in 0..40 {
                compare(&shop(4, 4, longest, rng), None, 8, 100, rng);
            }
        }
    }
}
