//! `tabu` (section 3.1.3), over the N7 neighbourhood.
//!
//! A move reverses some pairs of operations. It is tabu if it would undo a recent reversal, unless
//! its estimate beats the search's best. If every move is tabu, a random one is made.

use rand::RngExt;

use super::graph::{Graph, Move};
use super::neighbourhood::for_each_move;
use super::tabu_list::TabuList;
use crate::agent::STEP_WORK;
use crate::jobshop::construct::dispatch;
use crate::jobshop::{JobShop, OpId, Partial, Schedule};
use crate::{Agent, COMPLETE, Context, Idle, Kind, PARTIAL, Param, Rng, Role, Step, Time};

pub const DEFAULT_TENURE: u32 = 5;

pub fn kind() -> Kind<JobShop> {
    let about = "Tabu search with N7 moves on the critical path";
    Kind::new("tabu", Role::Improver, about, |shop, params| Tabu {
        search: TabuSearch::new(shop, params.whole("tenure") as u32),
        patience: params.whole("patience"),
        searching: false,
    })
    .also_reads(PARTIAL)
    .param(Param::whole(
        "patience",
        12_500,
        1..=u32::MAX,
        "iterations without a gain that end a search",
    ))
    .param(Param::whole(
        "tenure",
        DEFAULT_TENURE,
        1..=10_000,
        "a reversal stays for this many iterations, or up to twice as many",
    ))
}

struct Tabu {
    search: TabuSearch,
    patience: usize,
    searching: bool,
}

impl Agent<JobShop> for Tabu {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        if !self.searching {
            let start = match cx.take::<Partial>() {
                Ok(Some(partial)) => dispatch::most_work_remaining(shop, Some(&partial)).into(),
                Err(Idle::NoInput) if !cx.reads(COMPLETE) => return Err(Idle::NoInput),
                _ => cx.pick_or(dispatch::schedule)?,
            };
            self.search.start(shop, &start);
            self.searching = true;
        }
        if let Some(schedule) = self.search.advance(cx, self.patience) {
            cx.submit(schedule);
            self.searching = false;
        }
        Ok(())
    }
}

/// The search itself, which `path-relinking` uses too.
pub struct TabuSearch {
    graph: Graph,
    tabu: TabuList,
    tenure: u32,
    path: Vec<OpId>,
    iteration: u32,
    since_gain: usize,
    best_order: Vec<OpId>,
    best: Time,
}

impl TabuSearch {
    pub fn new(shop: &JobShop, tenure: u32) -> Self {
        Self {
            graph: Graph::new(shop),
            tabu: TabuList::new(shop),
            tenure,
            path: Vec::with_capacity(shop.operation_count()),
            iteration: 0,
            since_gain: 0,
            best_order: Vec::with_capacity(shop.operation_count()),
            best: 0,
        }
    }

    pub fn start(&mut self, shop: &JobShop, schedule: &Schedule) {
        self.graph.load(shop, schedule);
        self.tabu.clear();
        self.iteration = 0;
        self.keep_as_best();
    }

    /// Searches for one step. Returns the best schedule once `patience` iterations bring no gain.
    pub fn advance(&mut self, cx: &mut Context<'_, JobShop>, patience: usize) -> Option<Schedule> {
        let shop = cx.problem();
        let allowance = (STEP_WORK / (shop.operation_count() + 100)).max(1) as u64;
        let (mut done, mut going) = (0, true);
        while going && done < allowance {
            going = self.since_gain < patience && self.iterate(cx.rng());
            done += u64::from(going);
        }
        cx.count(done);
        let best = || Schedule::new(shop, self.best_order.clone());
        if going {
            cx.report(self.best, best);
            return None;
        }
        Some(best())
    }

    /// Makes one move. False if there is none.
    fn iterate(&mut self, rng: &mut Rng) -> bool {
        self.graph.critical_path(&mut self.path, rng);
        let Some(mv) = self.best_allowed(rng).or_else(|| self.any_move(rng)) else { return false };
        if self.iteration > u32::MAX / 2 {
            self.tabu.clear();
            self.iteration = 0;
        }
        self.iteration += 1;
        self.forbid_undoing(mv, self.iteration + rng.random_range(self.tenure..=2 * self.tenure));
        self.graph.apply(mv);
        self.since_gain += 1;
        if self.graph.makespan() < self.best {
            self.keep_as_best();
        }
        true
    }

    fn best_allowed(&self, rng: &mut Rng) -> Option<Move> {
        let (mut chosen, mut least, mut ties) = (None, Time::MAX, 0u32);
        for_each_move(&self.graph, &self.path, |mv, estimate, ops| {
            if estimate > least || (estimate >= self.best && self.is_tabu(mv, ops)) {
                return;
            }
            ties = if estimate < least { 1 } else { ties + 1 };
            least = estimate;
            if ties == 1 || rng.random_range(0..ties) == 0 {
                chosen = Some(mv);
            }
        });
        chosen
    }

    #[cold]
    fn any_move(&self, rng: &mut Rng) -> Option<Move> {
        let (mut chosen, mut seen) = (None, 0u32);
        for_each_move(&self.graph, &self.path, |mv, _, _| {
            seen += 1;
            if rng.random_range(0..seen) == 0 {
                chosen = Some(mv);
            }
        });
        chosen
    }

    #[inline]
    fn is_tabu(&self, mv: Move, ops: &[OpId]) -> bool {
        if mv.forward {
            ops[1..].iter().any(|&op| self.tabu.forbids(op, mv.first, self.iteration))
        } else {
            ops[..ops.len() - 1].iter().any(|&op| self.tabu.forbids(mv.last, op, self.iteration))
        }
    }

    fn forbid_undoing(&mut self, mv: Move, until: u32) {
        let mut op = mv.first;
        while op != mv.last {
            let next = self.graph.next[op.index()].machine;
            let (before, after) = if mv.forward { (mv.first, next) } else { (op, mv.last) };
            self.tabu.forbid(before, after, until);
            op = next;
        }
    }

    fn keep_as_best(&mut self) {
        self.best = self.graph.makespan();
        self.best_order.clear();
        self.best_order.extend(self.graph.order());
        self.since_gain = 0;
    }
}
