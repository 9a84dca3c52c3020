//! A part of the search space, and the column generation that bounds it.
//!
//! The prices stay in a box around the best so far (Marsten, Hogan and Blankenship, 1975), and are
//! smoothed towards them (Wentges, 1997).

use std::sync::Arc;

use super::graph::Graph;
use super::link::Link;
use super::master::Master;
use super::paths::{Lengths, Path, Paths, Window};
use crate::Objective;
use crate::kernels::coroutine::Pace;
use crate::tardiness::Tardiness;

/// The weight of the best prices so far in those that are priced.
const SMOOTHING: f64 = 0.8;

/// The box's first radius, relative to the gap.
const REACH: f64 = 2.0;

/// Arcs are looked at again when the gap has shrunk to this part.
const SHRINK: f64 = 0.6;

/// The master is trimmed when it has more paths than this for each row.
const PATHS_A_ROW: usize = 6;

/// Larger prices are a fault of the simplex method, and their sums could overflow.
const MAX_PRICE: f64 = 1e30;

/// What every part is solved with.
pub(super) struct Tools {
    /// Every job has some length, and no machine is spare.
    pub shop: Tardiness,
    pub link: Link,
    pub pace: Pace,
    pub paths: Paths,
}

/// The schedules in which each job ends within its window.
#[derive(Clone)]
pub(super) struct Part {
    pub windows: Vec<Window>,
    /// The prices with the best Lagrangian bound so far, and that bound.
    pub centre: Vec<f64>,
    pub bound: f64,
    /// The lesser of the team's best and the part's best is at least this.
    pub proven: Objective,
    /// Paths to start its master with.
    pub seeds: Vec<Path>,
}

impl Part {
    pub fn is_closed(&self, link: &Link) -> bool {
        self.proven >= link.best()
    }

    /// How far the bound must rise to close the part.
    pub fn gap(&self, link: &Link) -> f64 {
        ((link.best() - 1) as f64 - self.bound).max(0.01)
    }
}

/// A part that is being worked on.
#[derive(Clone)]
pub(super) struct Relaxed {
    pub part: Part,
    pub graph: Arc<Graph>,
    pub master: Master,
    is_root: bool,
    /// The gap at which arcs are next dropped.
    shrink_at: f64,
}

impl Relaxed {
    pub fn root(shop: &Tardiness, graph: Graph) -> Self {
        let jobs = shop.jobs.len();
        let part = Part {
            windows: vec![0..=u32::MAX; jobs],
            centre: vec![0.0; jobs],
            bound: 0.0,
            proven: 0,
            seeds: Vec::new(),
        };
        let (graph, master) = (Arc::new(graph), Master::new(shop));
        Self { part, graph, master, is_root: true, shrink_at: f64::MAX }
    }

    /// Takes up a part that has waited. Its graph and basis were not kept, so that it took little room.
    pub async fn resume(mut part: Part, graph: Arc<Graph>, tools: &mut Tools) -> Self {
        let mut master = Master::new(&tools.shop);
        for path in std::mem::take(&mut part.seeds) {
            master.add(&tools.shop, path);
            tools.pace.spend(4 * part.windows.len()).await;
        }
        part.bound = f64::MIN;
        let mut this = Self { part, graph, master, is_root: false, shrink_at: 0.0 };
        this.shrink(tools).await;
        this
    }

    pub fn suspend(mut self) -> Part {
        self.master.trim(2 * self.part.windows.len());
        Part { seeds: self.master.paths().cloned().collect(), ..self.part }
    }

    /// A copy in which the job has this window. It shares the graph, and so drops no arcs.
    pub async fn narrowed(&self, job: usize, window: Window, pace: &mut Pace) -> Self {
        let mut child = Self { is_root: false, shrink_at: 0.0, ..self.clone() };
        child.master.ban(|path| {
            path.iter().all(|(end, other)| usize::from(*other) != job || window.contains(end))
        });
        child.part.windows[job] = window;
        pace.spend(self.master.len() * self.part.windows.len()).await;
        child
    }

    /// Prices the graph, and keeps the prices if their bound is the best.
    async fn price(&mut self, prices: Vec<f64>, tools: &mut Tools) {
        let (part, upper) = (&mut self.part, tools.link.best());
        let lengths = Lengths { shop: &tools.shop, windows: &part.windows, prices: &prices, upper };
        tools.paths.price(&self.graph, lengths, &mut tools.pace).await;
        part.proven = part.proven.max(tools.paths.proven().min(upper));
        if self.is_root {
            tools.link.prove(part.proven);
        }
        if tools.paths.bound > part.bound {
            (part.bound, part.centre) = (tools.paths.bound, prices);
        }
    }

    /// Drops the arcs that the best prices rule out.
    pub async fn shrink(&mut self, tools: &mut Tools) {
        self.price(self.part.centre.clone(), tools).await;
        if self.part.is_closed(&tools.link) {
            return;
        }
        let graph = Arc::make_mut(&mut self.graph);
        tools.paths.drop_arcs(graph, tools.link.best(), &mut tools.pace).await;
        self.master.ban(|path| graph.holds(path));
        self.shrink_at = SHRINK * self.part.gap(&tools.link);
        tools
            .pace
            .spend(100 * self.master.len() * tools.shop.jobs.len() / tools.shop.machines)
            .await;
    }

    /// Generates paths until the part is closed, or the relaxation's value is known to within this
    /// part of the gap, or the rounds are spent.
    pub async fn solve(&mut self, accuracy: f64, rounds: usize, tools: &mut Tools) {
        let (mut reach, mut smoothing) = (REACH, SMOOTHING);
        let pool = PATHS_A_ROW * (tools.shop.jobs.len() + 1);
        for _ in 0..rounds {
            if self.part.gap(&tools.link) < self.shrink_at {
                self.shrink(tools).await;
                reach = REACH;
            }
            if self.part.is_closed(&tools.link) {
                return;
            }
            if self.master.len() > pool {
                self.master.trim(pool * 2 / 3);
            }
            let (part, master, gap) = (&self.part, &mut self.master, self.part.gap(&tools.link));
            master
                .solve(&part.centre, reach * gap.max(1.0), tools.link.best(), &mut tools.pace)
                .await;
            if master.value - part.bound < accuracy * gap {
                if master.is_free() {
                    return;
                }
                reach *= 2.0;
            }
            let blend = |(centre, new): (&f64, &f64)| smoothing * centre + (1.0 - smoothing) * new;
            let prices: Vec<f64> = part.centre.iter().zip(&master.prices).map(blend).collect();
            if !prices.iter().all(|price| price.abs() < MAX_PRICE) {
                return;
            }
            let bound = part.bound;
            self.price(prices, tools).await;
            let has_grown = self.add_paths(tools).await;
            // Rounding can keep the value from the bound, and then nothing changes any more.
            if !has_grown && smoothing == 0.0 && self.part.bound <= bound {
                if self.master.is_free() {
                    return;
                }
                reach *= 2.0;
            }
            smoothing = if has_grown { SMOOTHING } else { 0.0 };
        }
    }

    /// Gives the master what it wants of the last pricing's paths. True if it wanted any.
    async fn add_paths(&mut self, tools: &mut Tools) -> bool {
        let before = self.master.len();
        for path in tools.paths.cheapest(&self.graph) {
            tools.pace.spend(50 * path.len()).await;
            if self.master.wants(&tools.shop, &path) {
                self.master.add(&tools.shop, path);
            }
        }
        self.master.len() > before
    }
}
