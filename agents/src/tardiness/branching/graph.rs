//! The arc-time-indexed network as a compact graph, which shrinks as the search goes deeper.
//!
//! Take, of the optimal schedules, one with the least sum of squared loads, and then with the fewest
//! pairs on a machine out of the order of due dates. The graph holds that schedule: none of its jobs
//! starts after another machine has ended, and no swap of neighbours is cheaper, or as cheap and in order.

use std::ops::Range;

use crate::Time;
use crate::kernels::coroutine::Pace;
use crate::tardiness::{Job, Tardiness};

/// A job that ends at a certain time. The first node is the machine's start, and has no job.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub job: u16,
    /// Whether a machine may end with it.
    pub is_last: bool,
    pub end: u32,
    /// The node that its arcs' tails are counted from, and where they end in `tails`.
    pub base: u32,
    tails_end: u32,
}

/// The nodes are in order of time, and then of job.
#[derive(Clone)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    tails: Vec<u16>,
}

impl Graph {
    /// Every job must have some length, and no machine be spare.
    pub async fn new(shop: &Tardiness, pace: &mut Pace) -> Self {
        let (jobs, machines) = (&shop.jobs, shop.machines as Time);
        let total: Time = jobs.iter().map(|job| job.time).sum();
        let longest = jobs.iter().map(|job| job.time).max().unwrap_or(0);
        let mut graph = Self { nodes: vec![Node::default()], tails: Vec::new() };
        // For each time, the first node that ends then or later.
        let mut firsts = vec![0];
        for end in 1..=shop.horizon() {
            firsts.push(graph.nodes.len() as u32);
            for (index, job) in jobs.iter().enumerate() {
                let start = end - job.time;
                if start < 0 || machines * start + job.time > total {
                    continue;
                }
                let (base, before) = (firsts[start as usize], graph.tails.len());
                let ending = &graph.nodes[base as usize..firsts[start as usize + 1] as usize];
                let tails = (0..).zip(ending).filter(|(_, tail)| {
                    start == 0 || may_follow(jobs, tail.job.into(), index, start)
                });
                graph.tails.extend(tails.map(|(offset, _): (u16, _)| offset));
                let work = 4 * ending.len();
                if graph.tails.len() > before {
                    graph.nodes.push(Node {
                        job: index as u16,
                        is_last: machines * end + (machines - 1) * longest >= total,
                        end: end as u32,
                        base,
                        tails_end: graph.tails.len() as u32,
                    });
                }
                pace.spend(work).await;
            }
            pace.spend(jobs.len()).await;
        }
        graph
    }

    pub fn arcs(&self) -> usize {
        self.tails.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.tails[..])
    }

    /// The nodes that may come just before this one, counted from its `base`.
    #[inline]
    pub fn tails(&self, node: usize) -> &[u16] {
        &self.tails[self.nodes[node - 1].tails_end as usize..self.nodes[node].tails_end as usize]
    }

    /// The nodes with jobs in runs that are well within a step, each with the work of a pass over it.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, usize)> {
        const RUN: usize = 256;
        (1..self.nodes.len()).step_by(RUN).map(|start| {
            let end = (start + RUN).min(self.nodes.len());
            let arcs = self.nodes[end - 1].tails_end - self.nodes[start - 1].tails_end;
            (start..end, 3 * (end - start) + arcs as usize / 3)
        })
    }

    /// Whether a machine may run these jobs, given with their ends.
    pub fn holds(&self, path: &[(u32, u16)]) -> bool {
        let mut tail = 0;
        for step in path {
            let Ok(head) = self.nodes.binary_search_by_key(step, |node| (node.end, node.job))
            else {
                return false;
            };
            let base = self.nodes[head].base as usize;
            if !self.tails(head).iter().any(|&offset| base + usize::from(offset) == tail) {
                return false;
            }
            tail = head;
        }
        self.nodes[tail].is_last
    }

    /// Keeps the arcs that lie on a path of at most `limit`. `to` is the length of the shortest path
    /// to each node's end, and `from` that of the shortest from its start.
    pub async fn keep(&mut self, to: &[f64], from: &[f64], limit: f64, pace: &mut Pace) {
        // For each old node, how many of those before it are kept.
        let mut places: Vec<u32> = Vec::with_capacity(self.nodes.len() + 1);
        places.extend([0, 1]);
        let (mut nodes, mut arcs, mut read) = (1, 0, 0);
        for index in 1..self.nodes.len() {
            let (node, before) = (self.nodes[index], arcs);
            let tails = std::mem::replace(&mut read, node.tails_end as usize)..read;
            let (base, work) = (places[node.base as usize], 4 + tails.len());
            if to[index].is_finite() && from[index].is_finite() {
                for arc in tails {
                    let tail = node.base as usize + usize::from(self.tails[arc]);
                    let is_kept = places[tail + 1] > places[tail];
                    self.tails[arcs] = (places[tail] - base) as u16;
                    arcs += usize::from(is_kept & (to[tail] + from[index] <= limit));
                }
            }
            if arcs > before {
                let is_last = node.is_last && to[index] <= limit;
                self.nodes[nodes] = Node { is_last, base, tails_end: arcs as u32, ..node };
                nodes += 1;
            }
            places.push(nodes as u32);
            pace.spend(work).await;
        }
        self.nodes.truncate(nodes);
        self.nodes.shrink_to_fit();
        self.tails.truncate(arcs);
        self.tails.shrink_to_fit();
    }
}

/// Whether `second` may start at the `time` at which `first` ends.
fn may_follow(jobs: &[Job], first: usize, second: usize, time: Time) -> bool {
    let (a, b) = (&jobs[first], &jobs[second]);
    let end = time + b.time;
    first != second
        && (a.cost(time) + b.cost(end), a.due, first)
            < (b.cost(end - a.time) + a.cost(end), b.due, second)
}
