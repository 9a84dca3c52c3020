//! `tabu` (section 3.1.3), over the N7 neighbourhood.
//!
//! A move reverses some pairs of operations. It is tabu if it would undo a recent reversal, unless
//! its estimate beats the search's best. If every move is tabu, a random one is made.

use std::hint::select_unpredictable;

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::disjunctive::graph::{Graph, Move};
use crate::disjunctive::neighbourhood::{Candidate, for_each_move};
use crate::disjunctive::path::CriticalPath;
use crate::disjunctive::tabu_list::TabuList;
use crate::jobshop::construct::dispatch;
use crate::jobshop::{JobShop, OpId, Partial, Schedule};
use crate::{Agent, COMPLETE, Context, Idle, Kind, PARTIAL, Param, Rng, Role, Step, Time};

pub const DEFAULT_TENURE: u32 = 5;

pub fn kind() -> Kind<JobShop> {
    let about = "Tabu search with N7 moves on the critical path";
    Kind::new("tabu", Role::Improver, about, |shop, params| Tabu {
        search: TabuSearch::new(shop, params.whole("tenure") as u32),
        patience: params.auto("patience"),
        effort: params.real("effort"),
        stint: (0.0, 0),
        measured: None,
        searching: false,
    })
    .also_reads(PARTIAL)
    .param(Param::auto(
        "patience",
        1..=u32::MAX,
        "iterations without a gain that end a search; auto grows with the budget",
    ))
    .param(Param::real(
        "effort",
        2.5,
        0.01..=1000.0,
        "the auto patience, over the root of the iterations that the budget allows",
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
    patience: Option<usize>,
    effort: f64,
    /// The run's progress and the agent's iterations when the present search began.
    stint: (f64, u64),
    /// The iterations that a whole budget allows, at the pace of the last search.
    measured: Option<f64>,
    searching: bool,
}

impl Tabu {
    /// A longer budget is shared evenly between longer searches and more of them.
    fn patience(&mut self, progress: f64) -> usize {
        let (spent, done) = (progress - self.stint.0, self.search.total - self.stint.1);
        if spent > 0.0 && done > 0 {
            self.measured = Some(done as f64 / spent);
        }
        let auto = self.measured.map_or(1000.0, |allowed| self.effort * allowed.sqrt());
        self.patience.unwrap_or(auto.clamp(100.0, 1e6) as usize)
    }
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
            (self.searching, self.stint) = (true, (cx.progress(), self.search.total));
        }
        let patience = self.patience(cx.progress());
        if let Some(schedule) = self.search.advance(cx, patience) {
            cx.submit(schedule);
            self.searching = false;
        }
        Ok(())
    }
}

/// The search itself, which `path-relinking` uses too.
pub struct TabuSearch {
    /// Whether the last of several equally good schedules is kept, and not the first.
    pub drifts: bool,
    graph: Graph,
    tabu: TabuList,
    tenure: u32,
    path: CriticalPath,
    since_gain: usize,
    /// The iterations of all its searches.
    total: u64,
    best_order: Vec<OpId>,
    best: Time,
}

impl TabuSearch {
    pub fn new(shop: &JobShop, tenure: u32) -> Self {
        Self::on(shop, Graph::new(shop), tenure)
    }

    pub fn on(shop: &JobShop, graph: Graph, tenure: u32) -> Self {
        Self {
            drifts: false,
            graph,
            tabu: TabuList::new(shop, 2 * tenure as usize),
            tenure,
            path: CriticalPath::new(shop),
            since_gain: 0,
            total: 0,
            best_order: Vec::with_capacity(shop.operation_count()),
            best: 0,
        }
    }

    pub fn start(&mut self, shop: &JobShop, schedule: &Schedule) {
        self.start_in_order(shop, schedule.order_by_start());
    }

    pub fn start_in_order(&mut self, shop: &JobShop, order: Vec<OpId>) {
        self.graph.load_order(shop, order);
        self.tabu.clear();

        self.keep_as_best();
    }

    /// Searches for one step. Returns the best schedule once `patience` iterations bring no gain.
    pub fn advance(&mut self, cx: &mut Context<'_, JobShop>, patience: usize) -> Option<Schedule> {
        let (shop, going) = (cx.problem(), self.search(cx, patience));
        let best = || Schedule::new(shop, self.best_order.clone());
        if going {
            cx.report(self.best, best);
            return None;
        }
        Some(best())
    }

    /// Searches for one step, and tells no one. False once `patience` iterations bring no gain.
    pub fn search(&mut self, cx: &mut Context<'_, JobShop>, patience: usize) -> bool {
        let allowance = (STEP_WORK / (self.best_order.len() + 100)).max(1) as u64;
        let (mut done, mut going) = (0, true);
        while going && done < allowance {
            going = self.since_gain < patience && self.iterate(cx.rng());
            done += u64::from(going);
        }
        cx.count(done);
        self.total += done;
        going
    }

    /// The best order, by its start times.
    pub fn into_best_order(mut self, shop: &JobShop) -> Vec<OpId> {
        self.graph.load_order(shop, self.best_order.clone());
        self.best_order
            .sort_by_key(|op| self.graph.ends[op.index()] - self.graph.times[op.index()]);
        self.best_order
    }

    /// Makes one move. False if there is none.
    fn iterate(&mut self, rng: &mut Rng) -> bool {
        self.path.find(&self.graph, rng);
        let Some(mv) = self.best_allowed(rng).or_else(|| self.any_move(rng)) else { return false };
        self.tabu.tick(&self.graph);
        self.forbid_undoing(mv, rng.random_range(self.tenure..=2 * self.tenure) as usize);
        self.graph.apply(mv);
        self.since_gain += 1;
        if self.graph.makespan() < self.best {
            self.keep_as_best();
        } else if self.drifts && self.graph.makespan() == self.best {
            self.note_order();
        }
        true
    }

    /// Which move wins is too hard to predict for branches to pay, so this has none.
    fn best_allowed(&self, rng: &mut Rng) -> Option<Move> {
        let mut dice: u64 = rng.random();
        let (mut chosen, mut least) = (0, Time::MAX);
        for_each_move(
            &self.graph,
            &self.path,
            #[inline(always)]
            |Candidate { mv, estimate, safe, passed }| {
                let allowed =
                    safe & ((estimate < self.best) | !self.tabu.forbids(mv.moved(), passed));
                // Seven random low bits break ties. An estimate is far enough below 2⁶³ to have room.
                dice = dice.rotate_right(7);
                let rank = select_unpredictable(
                    allowed,
                    (estimate << 7) | (dice & 127) as Time,
                    Time::MAX,
                );
                chosen = select_unpredictable(rank < least, mv.pack(), chosen);
                least = least.min(rank);
            },
        );
        (least < Time::MAX).then(|| Move::unpack(chosen))
    }

    #[cold]
    fn any_move(&self, rng: &mut Rng) -> Option<Move> {
        let (mut chosen, mut seen) = (None, 0u32);
        for_each_move(&self.graph, &self.path, |Candidate { mv, safe, .. }| {
            seen += u32::from(safe);
            if safe && rng.random_range(0..seen) == 0 {
                chosen = Some(mv);
            }
        });
        chosen
    }

    fn forbid_undoing(&mut self, mv: Move, iterations: usize) {
        let mut op = mv.first;
        while op != mv.last {
            let next = self.graph.next[op.index()].machine;
            let passed = if mv.forward { next } else { op };
            self.tabu.lock(&self.graph, [mv.moved(), passed], iterations);
            op = next;
        }
    }

    fn keep_as_best(&mut self) {
        self.best = self.graph.makespan();
        self.since_gain = 0;
        self.note_order();
    }

    fn note_order(&mut self) {
        self.best_order.clear();
        self.best_order.extend(self.graph.order());
    }
}
