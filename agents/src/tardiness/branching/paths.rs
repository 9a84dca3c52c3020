//! Shortest paths at given prices of the jobs, and the Lagrangian bound that they prove.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::graph::{Graph, Node};
use crate::kernels::coroutine::Pace;
use crate::tardiness::Tardiness;
use crate::{Objective, Time};

/// The times at which a job may end.
pub(super) type Window = RangeInclusive<u32>;

/// One machine's jobs, each after its end. It may hold a job more than once.
pub(super) type Path = Arc<[(u32, u16)]>;

/// The result of the last pricing. Lengths are reduced costs, and infinite where there is no path.
#[derive(Default)]
pub(super) struct Paths {
    /// For each node: the shortest path to its end, and the shortest from its start.
    to: Vec<f64>,
    from: Vec<f64>,
    /// The node after each on its shortest way on; 0 at the machine's end.
    next: Vec<u32>,
    /// For each job, the shortest path that holds it and the node at which it does.
    through: Vec<(f64, usize)>,
    shortest: f64,
    /// The Lagrangian bound, and more than rounding can have added to it.
    pub bound: f64,
    margin: f64,
}

/// What a node adds to a path.
#[derive(Clone, Copy)]
pub(super) struct Lengths<'a> {
    pub shop: &'a Tardiness,
    pub windows: &'a [Window],
    pub prices: &'a [f64],
    /// Only schedules that cost less are of interest.
    pub upper: Objective,
}

impl Lengths<'_> {
    #[inline]
    fn of(&self, node: &Node) -> f64 {
        let job = usize::from(node.job);
        let cost = self.shop.jobs[job].cost(Time::from(node.end));
        let is_open = self.windows[job].contains(&node.end) && cost < self.upper;
        if is_open { cost as f64 - self.prices[job] } else { f64::INFINITY }
    }
}

impl Paths {
    pub async fn price(&mut self, graph: &Graph, lengths: Lengths<'_>, pace: &mut Pace) {
        self.to.resize(graph.nodes.len(), 0.0);
        for (run, work) in graph.runs() {
            self.forward(graph, lengths, run);
            pace.spend(work).await;
        }
        self.from.clear();
        self.from
            .extend(graph.nodes.iter().map(|node| if node.is_last { 0.0 } else { f64::INFINITY }));
        self.next.clear();
        self.next.resize(graph.nodes.len(), 0);
        self.through = vec![(f64::INFINITY, 0); lengths.prices.len()];
        for (run, work) in graph.runs().rev() {
            self.backward(graph, lengths, run);
            pace.spend(work).await;
        }
        self.shortest = self.from[0];

        let (machines, prices) = (lengths.shop.machines as f64, lengths.prices);
        self.bound = prices.iter().sum::<f64>() + machines * self.shortest;
        // Rounding is monotone, so only the errors along a real schedule's paths count. Those hold
        // each job once, which limits the number of sums and their size.
        let size = lengths.upper as f64
            + prices.iter().map(|price| price.abs()).sum::<f64>()
            + machines * self.shortest.abs();
        self.margin = 4.0 * (prices.len() + 2) as f64 * f64::EPSILON * size;
    }

    fn forward(&mut self, graph: &Graph, lengths: Lengths<'_>, run: Range<usize>) {
        let lesser = |a: f64, b: f64| if b < a { b } else { a };
        for index in run {
            let node = &graph.nodes[index];
            let to = &self.to[node.base as usize..];
            let tails = graph.tails(index).iter().map(|&tail| to[usize::from(tail)]);
            self.to[index] = tails.fold(f64::INFINITY, lesser) + lengths.of(node);
        }
    }

    /// Until a node's turn comes, `from` holds the shortest path from its end.
    fn backward(&mut self, graph: &Graph, lengths: Lengths<'_>, run: Range<usize>) {
        for index in run.rev() {
            let node = &graph.nodes[index];
            let (whole, best) =
                (self.to[index] + self.from[index], &mut self.through[usize::from(node.job)]);
            if whole < best.0 {
                *best = (whole, index);
            }
            let length = self.from[index] + lengths.of(node);
            self.from[index] = length;
            let base = node.base as usize;
            let (from, next) = (&mut self.from[base..index], &mut self.next[base..index]);
            for &tail in graph.tails(index) {
                let (from, next) = (&mut from[usize::from(tail)], &mut next[usize::from(tail)]);
                *next = std::hint::select_unpredictable(length < *from, index as u32, *next);
                *from = if length < *from { length } else { *from };
            }
        }
    }

    /// No schedule in the graph and the windows costs less than this, unless it is above `upper`.
    pub fn proven(&self) -> Objective {
        if self.through.iter().any(|(length, _)| length.is_infinite()) {
            return Objective::MAX;
        }
        (self.bound - self.margin).ceil() as Objective
    }

    /// The shortest path through each job that has one, without repeats, the shortest first.
    pub fn cheapest(&self, graph: &Graph) -> Vec<Path> {
        let mut through = self.through.clone();
        through.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_covered = vec![false; through.len()];
        let mut paths = Vec::new();
        for (length, node) in through {
            if length.is_finite() && !is_covered[usize::from(graph.nodes[node].job)] {
                let path = self.trace(graph, node);
                for &(_, job) in path.iter() {
                    let job = usize::from(job);
                    is_covered[job] |= self.through[job].0 >= length - self.margin;
                }
                paths.push(path);
            }
        }
        paths
    }

    fn trace(&self, graph: &Graph, node: usize) -> Path {
        let before = |&head: &usize| {
            let base = graph.nodes[head].base as usize;
            let tails = graph.tails(head).iter().map(|&tail| base + usize::from(tail));
            tails.min_by(|&a, &b| self.to[a].total_cmp(&self.to[b])).filter(|&tail| tail > 0)
        };
        let after = |&tail: &usize| Some(self.next[tail] as usize).filter(|&head| head > 0);
        let mut nodes: Vec<usize> = std::iter::successors(Some(node), before).collect();
        nodes.reverse();
        nodes.extend(std::iter::successors(after(&node), after));
        nodes.into_iter().map(|node| (graph.nodes[node].end, graph.nodes[node].job)).collect()
    }

    /// Drops the arcs that no schedule below `upper` can use, even with the shortest path on every
    /// other machine.
    pub async fn drop_arcs(&self, graph: &mut Graph, upper: Objective, pace: &mut Pace) {
        let limit = self.shortest + ((upper - 1) as f64 - self.bound) + 2.0 * self.margin;
        graph.keep(&self.to, &self.from, limit, pace).await;
    }
}
