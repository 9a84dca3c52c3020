//! `job-insertion`: for the makespan of a shop with blocking, takes a few jobs out and puts each back where
//! the longest path through it is shortest (after Gröflin and Klinkert, 2009).
//!
//! With blocking, nearly every move of a single operation closes a cycle. A whole job always has a place.

mod graph;
mod insertion;

use graph::Graph;
use insertion::Insertion;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::agent::STEP_WORK;
use crate::kernels::cooling::Cooling;
use crate::shop::features::{Feature, Features};
use crate::shop::{OpId, Shop};
use crate::{Agent, Context, Idle, JobId, Kind, PARTIAL, Param, Rng, Role, Solution, Step, Time};

/// A move takes time with the product of the operations and the machines, so it pays only up to this.
const MOST_ENTRIES: usize = 200_000;

/// The jobs that a move takes out, and the chance that the next is a neighbour of one of the others.
const TAKEN: std::ops::RangeInclusive<usize> = 2..=5;
const NEIGHBOURS: f64 = 0.9;

pub fn kind() -> Kind<Shop> {
    let about = "Takes a few jobs out of a blocking shop, and puts each back where it fits best";
    let kind =
        Kind::new("job-insertion", Role::Improver, about, |shop: &Shop, params| JobInsertion {
            cooling: Cooling::new(
                params,
                (params.real("effort") * (shop.plant.jobs.len() as f64).powi(3)) as u64 + 20,
            ),
            search: None,
        });
    (Cooling::params([0.4, 0.1]).into_iter().fold(kind.also_reads(PARTIAL), Kind::param))
        .param(Param::real("effort", 10.0, 0.01..=1e6, "the auto moves, over the cube of the jobs"))
}

/// Whether the jobs are chains of operations that take time, some of which block, and only the makespan counts.
pub fn suits(shop: &Shop) -> bool {
    use Feature::*;
    let is_chained = |op: OpId| {
        shop.op(op).before.iter().copied().eq((shop.op(op).position > 0).then(|| OpId(op.0 - 1)))
    };
    shop.has(Holds)
        && shop.is_within(Features::of(&[Holds, Choices, EarliestStarts, Lags, Makespan]))
        && shop.ops.len() * shop.plant.machines.len().max(8) <= MOST_ENTRIES
        && shop.op_ids().all(|op| shop.op(op).least > 0 && is_chained(op))
}

struct Search {
    graph: Graph,
    /// The graph before the move under way.
    kept: Graph,
    best: Graph,
    insertion: Insertion,
    jobs: Vec<JobId>,
}

impl Search {
    fn try_move(&mut self, shop: &Shop, allowance: f64, rng: &mut Rng) {
        let Self { graph, kept, insertion, jobs, .. } = self;
        let limit = kept.makespan() + allowance as Time;
        jobs.clear();
        let count = rng.random_range(TAKEN).min(shop.plant.jobs.len());
        let mut op = OpId::new(rng.random_range(0..shop.ops.len()));
        while jobs.len() < count {
            jobs.extend(Some(shop.op(op).job).filter(|job| !jobs.contains(job)));
            op = match rng.random_bool(NEIGHBOURS) {
                true => graph.neighbour(shop, jobs[rng.random_range(0..jobs.len())], rng),
                false => OpId::new(rng.random_range(0..shop.ops.len())),
            };
        }
        graph.remove(shop, jobs);
        jobs.shuffle(rng);
        if jobs.iter().all(|&job| insertion.insert(shop, graph, job, limit, rng)) {
            kept.copy(graph);
            if kept.makespan() < self.best.makespan() {
                self.best.copy(kept);
            }
        } else {
            graph.copy(kept);
        }
    }
}

struct JobInsertion {
    cooling: Cooling,
    search: Option<Search>,
}

impl Agent<Shop> for JobInsertion {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let (shop, progress) = (cx.problem(), cx.progress());
        let Some(search) = &mut self.search else {
            if !suits(shop) {
                tracing::warn!(
                    "`job-insertion` leaves, as the shop is not of the class `blocking`: use `ruin-recreate`"
                );
                return Err(Idle::Finished);
            }
            let start = super::start(cx)?;
            cx.report(start.objective(), || (*start).clone());
            self.search = Graph::new(shop, &start).map(|graph| Search {
                insertion: Insertion::new(&graph),
                kept: graph.clone(),
                best: graph.clone(),
                graph,
                jobs: Vec::new(),
            });
            self.cooling.start(progress);
            return Ok(());
        };
        let (mean_time, mut moves) = (shop.mean_time(), 0);
        let mut is_over = false;
        while search.insertion.work < STEP_WORK && !is_over {
            match self.cooling.next(progress, || mean_time) {
                Some(temperature) => search.try_move(
                    shop,
                    -temperature * cx.rng().random::<f64>().max(1e-9).ln(),
                    cx.rng(),
                ),
                None => is_over = true,
            }
            moves += u64::from(!is_over);
        }
        cx.count(moves);
        cx.spend(std::mem::take(&mut search.insertion.work));
        match is_over {
            true => cx.submit(search.best.schedule(shop)),
            false => cx.report(shop.costs.makespan_rate() * search.best.makespan(), || {
                search.best.schedule(shop)
            }),
        }
        self.search.take_if(|_| is_over);
        Ok(())
    }
}
