//! Finds the gaps for one job's operations, by branch and bound.
//!
//! A cycle would lead from the operation after one of the gaps to the operation before an earlier one. So each
//! event counts, for each machine, the operations that lead to it. The counts before the gaps chosen so far
//! give the first gap that is open on the next machine. The machine that is still held gives the last.

use rand::RngExt;

use super::graph::{EventId, Graph};
use crate::shop::primitives::ModeId;
use crate::shop::{OpId, Shop};
use crate::{JobId, Rng, Time};

/// The counts of this many machines are compared at once.
const WIDTH: usize = 8;
type Counts = [i16; WIDTH];

/// The gaps that one insertion may try.
const MOST_TRIES: usize = 5000;

/// The search's state when it comes to an operation.
#[derive(Clone, Copy)]
struct Arrival {
    /// When the operation could enter.
    time: Time,
    /// The longest path through the job so far.
    longest: Time,
    /// If the operation before it blocks: its machine, its gap, and the tail after that.
    held: Option<(usize, usize, Time)>,
}

pub(super) struct Insertion {
    /// Elementary operations so far.
    pub work: usize,
    /// The blocks of counts that one event has.
    blocks: usize,
    /// For each event, the operations that lead to it: at all, and by a path of some length.
    ancestors: Vec<[Counts; 2]>,
    tails: Vec<Time>,
    /// For each operation of the job, the counts before its gap and all earlier ones.
    passed: Vec<Counts>,
    path: Vec<(ModeId, usize)>,
    best: Vec<(ModeId, usize)>,
    /// What the longest path through the job must be below.
    limit: Time,
    tries: usize,
    cursors: Vec<(EventId, bool)>,
}

#[inline(always)]
fn greater(one: Counts, other: Counts) -> Counts {
    std::array::from_fn(|lane| one[lane].max(other[lane]))
}

impl Insertion {
    pub fn new(graph: &Graph) -> Self {
        let blocks = graph.lanes.len().div_ceil(WIDTH);
        Self {
            work: 0,
            blocks,
            ancestors: vec![Default::default(); blocks * graph.nodes.len()],
            tails: vec![0; graph.nodes.len()],
            passed: Vec::new(),
            path: Vec::new(),
            best: Vec::new(),
            limit: 0,
            tries: 0,
            cursors: Vec::new(),
        }
    }

    /// False if the makespan would pass `limit`. The graph is then of no further use.
    pub fn insert(
        &mut self,
        shop: &Shop,
        graph: &mut Graph,
        job: JobId,
        limit: Time,
        rng: &mut Rng,
    ) -> bool {
        self.survey(graph);
        let first = OpId::new(shop.job_starts[job.index()]);
        self.passed.clear();
        self.passed.resize(self.blocks * (shop.ops_of(job).count() + 1), [0; WIDTH]);
        self.best.clear();
        (self.limit, self.tries) = (limit + 1, 0);
        self.branch(shop, graph, first, Arrival { time: 0, longest: 0, held: None }, rng);
        self.work += 8 * self.tries + 12 * graph.order.len();
        // From the last, so that two operations in one gap stay in turn.
        self.best.iter().rev().for_each(|&(mode, gap)| graph.link(shop, mode, gap));
        !self.best.is_empty() && graph.retime(shop, &mut self.cursors) && graph.makespan() <= limit
    }

    /// Finds the heads, the tails and the counts.
    fn survey(&mut self, graph: &mut Graph) {
        let Graph { layout, nodes, order, heads, lanes, .. } = graph;
        let Self { ancestors, tails, blocks, .. } = self;
        heads.fill(0);
        tails.fill(0);
        ancestors.fill(Default::default());
        let count = nodes.len();
        for (machine, lane) in lanes.iter().enumerate() {
            for (place, op) in (1..).zip(lane) {
                ancestors[machine / WIDTH * count + layout.events[op.index()][0] as usize][0]
                    [machine % WIDTH] = place;
            }
        }
        for event in order.iter().map(|&event| event as usize) {
            let arrival = (heads[event - 1] + nodes[event - 1].length).max(layout.releases[event]);
            heads[event] = arrival.max(heads[nodes[event].source as usize]);
        }
        for ancestors in ancestors.chunks_exact_mut(count).take(*blocks) {
            for event in order.iter().map(|&event| event as usize) {
                let ([all, apart], of_job) =
                    (ancestors[nodes[event].source as usize], ancestors[event - 1][0]);
                ancestors[event] =
                    [greater(greater(all, of_job), ancestors[event][0]), greater(apart, of_job)];
            }
        }
        for event in order.iter().rev().map(|&event| event as usize) {
            tails[event] =
                (nodes[event].length + tails[event + 1]).max(tails[nodes[event].target as usize]);
        }
    }

    fn branch(&mut self, shop: &Shop, graph: &Graph, op: OpId, arrival: Arrival, rng: &mut Rng) {
        let (activity, count, level) =
            (shop.op(op), graph.nodes.len(), self.path.len() * self.blocks);
        let (ready, lag) = (arrival.time.max(activity.earliest[0]), graph.layout.lags[op.index()]);
        let blocks = !shop.holds.of(op).is_empty();
        for id in shop.modes_of(op) {
            let mode = shop.mode(id);
            let (machine, rest) = (mode.machine.index(), mode.duration + activity.tail());
            let lane = &graph.lanes[machine];
            let first = self.passed[level + machine / WIDTH][machine % WIDTH] as usize;
            // The first operation has all gaps to choose from, and so begins with a random one.
            let turn = if level == 0 { rng.random_range(0..=lane.len()) } else { 0 };
            for gap in (first + turn..=lane.len()).chain(first..first + turn) {
                self.tries += 1;
                let [before, after] = graph.around(lane, gap).map(|event| event as usize);
                let (start, tail) = (ready.max(graph.heads[before]), self.tails[after]);
                let mut longest = arrival.longest.max(start + rest);
                if let Some((held, its_gap, its_tail)) = arrival.held {
                    longest = longest.max(start + its_tail);
                    if self.ancestors[held / WIDTH * count + before][1][held % WIDTH] as usize
                        > its_gap
                    {
                        break;
                    }
                }
                if longest >= self.limit && level > 0 || self.tries > MOST_TRIES {
                    break;
                }
                let longest = longest.max(start + mode.duration + tail);
                if longest >= self.limit {
                    continue;
                }
                self.path.push((id, gap));
                if activity.is_last {
                    self.limit = longest;
                    self.best.clone_from(&self.path);
                } else {
                    for block in 0..self.blocks {
                        let counts = self.ancestors[block * count + before][0];
                        self.passed[level + self.blocks + block] =
                            greater(self.passed[level + block], counts);
                    }
                    let (time, held) =
                        (start + mode.duration + lag, blocks.then_some((machine, gap, tail)));
                    self.branch(shop, graph, OpId(op.0 + 1), Arrival { time, longest, held }, rng);
                }
                self.path.pop();
            }
        }
    }
}
