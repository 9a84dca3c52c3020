//! The arcs (i, j, t) that are still in play, and the shortest paths over them.

use std::sync::Arc;

use super::crossings::Crossings;
use super::duals::{Column, Rows};
use crate::kernels::coroutine::Pace;
use crate::tardiness::Tardiness;
use crate::tardiness::job_set::JobSet;
use crate::{JobId, Time};

/// The most arcs, before any is dropped, and the most (job, time) nodes. They take about 100 MB and 64 MB.
const MAX_ARCS: f64 = 1e8;
const MAX_NODES: f64 = 4e6;

/// The arcs of one time, by the job that they start. The index n is a machine's start or end.
#[derive(Default)]
struct Layer {
    /// Each job that can start, and where its predecessors end in `from`.
    groups: Vec<(u16, u32)>,
    from: Vec<u16>,
}

impl Layer {
    fn iter(&self) -> impl Iterator<Item = (usize, &[u16])> {
        let mut start = 0;
        self.groups.iter().map(move |&(to, end)| {
            (to.into(), &self.from[std::mem::replace(&mut start, end) as usize..end as usize])
        })
    }

    fn push(&mut self, to: usize, from: impl Iterator<Item = u16>) -> bool {
        let before = self.from.len();
        self.from.extend(from);
        let has_arcs = self.from.len() > before;
        self.groups.extend(has_arcs.then_some((to as u16, self.from.len() as u32)));
        has_arcs
    }
}

pub(super) struct Network {
    shop: Arc<Tardiness>,
    /// n + 1.
    width: usize,
    layers: Vec<Layer>,
    /// By time and job: the least reduced cost of a path up to that job's end at that time.
    reached: Vec<f64>,
}

impl Network {
    pub fn fits(shop: &Tardiness) -> bool {
        let nodes = (shop.jobs.len() + 1) as f64 * (shop.horizon() + 1) as f64;
        shop.jobs.len() < JobSet::CAPACITY
            && nodes <= MAX_NODES
            && nodes * shop.jobs.len() as f64 <= MAX_ARCS
    }

    /// Of the two orders of an adjacent pair, only the cheaper gets an arc; a tie goes by index.
    pub async fn new(shop: Arc<Tardiness>, pace: &mut Pace) -> Self {
        let (depot, width, horizon) =
            (shop.jobs.len(), shop.jobs.len() + 1, shop.horizon() as usize);
        let mut ends = vec![Vec::new(); horizon + 1];
        ends[0].push(depot as u16);
        let mut layers = Vec::new();
        for time in 0..=horizon {
            let (mut layer, mut ending) = (Layer::default(), std::mem::take(&mut ends[time]));
            ending.sort_unstable();
            for (to, next) in shop
                .jobs
                .iter()
                .enumerate()
                .filter(|(_, job)| job.time > 0 && time + job.time as usize <= horizon)
            {
                let (now, end) = (time as Time, time as Time + next.time);
                let is_kept = |&from: &u16| {
                    shop.jobs.get(usize::from(from)).is_none_or(|first| {
                        (first.cost(now) + next.cost(end), usize::from(from))
                            < (next.cost(end - first.time) + first.cost(end), to)
                            && usize::from(from) != to
                    })
                };
                if layer.push(to, ending.iter().copied().filter(is_kept)) {
                    ends[end as usize].push(to as u16);
                }
            }
            layer.push(depot, ending.iter().copied().filter(|_| time > 0));
            layer.from.shrink_to_fit();
            layers.push(layer);
            pace.spend(width * (ending.len() + 1)).await;
        }
        Self { shop, width, reached: vec![0.0; width * (horizon + 1)], layers }
    }

    pub fn arcs(&self) -> usize {
        self.layers.iter().map(|layer| layer.from.len()).sum()
    }

    pub fn holds(&self, column: &Column) -> bool {
        let index = |job: Option<JobId>| job.map_or(self.width - 1, JobId::index);
        column.flows.iter().all(|flow| {
            let mut groups = self.layers[flow.time as usize].iter();
            groups
                .any(|(to, from)| to == index(flow.to) && from.contains(&(index(flow.from) as u16)))
        })
    }

    /// When a job that starts at `time` ends, and its reduced cost.
    fn run(&self, job: usize, time: usize, prices: &[f64]) -> (usize, f64) {
        let end = time + self.shop.jobs[job].time as usize;
        (end, self.shop.jobs[job].cost(end as Time) as f64 - prices[job])
    }

    /// The least reduced cost of a path, which is infinite if there is none; and up to `count` cheap
    /// paths that end at different times, the cheapest first.
    pub async fn price(
        &mut self,
        rows: &Rows,
        prices: &[f64],
        count: usize,
        pace: &mut Pace,
    ) -> (f64, Vec<Column>) {
        let (depot, width) = (self.width - 1, self.width);
        let mut crossings = Crossings::new(rows, prices);
        self.reached.fill(f64::INFINITY);
        self.reached[depot] = 0.0;
        let mut finishes = Vec::new();
        for (time, layer) in
            self.layers.iter().enumerate().filter(|(_, layer)| !layer.from.is_empty())
        {
            crossings.move_to(time);
            for (to, from) in layer.iter() {
                let least =
                    least_arrival(&self.reached[time * width..][..width], from, to, &crossings);
                if to == depot {
                    finishes.extend(least.is_finite().then_some((least, time)));
                } else {
                    let (end, cost) = self.run(to, time, prices);
                    self.reached[end * width + to] = least + cost;
                }
            }
            pace.spend(
                layer.from.len() * (2 + crossings.count() / 4) / 4
                    + 2 * (layer.groups.len() + crossings.count()),
            )
            .await;
        }
        finishes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let columns = finishes
            .iter()
            .take(count)
            .map(|finish| Column::new(&self.shop, rows, &self.trace(finish.1, &mut crossings)));
        (finishes.first().map_or(f64::INFINITY, |finish| finish.0), columns.collect())
    }

    /// The jobs of the cheapest path that ends at `time`.
    fn trace(&self, mut time: usize, crossings: &mut Crossings) -> Vec<usize> {
        let (mut jobs, mut to) = (Vec::new(), self.width - 1);
        while time > 0 {
            crossings.move_to(time);
            let cost =
                |from: usize| self.reached[time * self.width + from] - crossings.earning(from, to);
            let from = self.layers[time]
                .iter()
                .filter(|group| group.0 == to)
                .flat_map(|group| group.1)
                .map(|&from| usize::from(from));
            to = from
                .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
                .expect("a reached node has an arc into it");
            jobs.push(to);
            time -= self.shop.jobs[to].time as usize;
        }
        jobs.reverse();
        jobs
    }

    /// Drops every arc whose cheapest path has a reduced cost above `limit`. The last call of `price`
    /// must have had the same prices.
    pub async fn drop_arcs(&mut self, rows: &Rows, prices: &[f64], limit: f64, pace: &mut Pace) {
        let (depot, width) = (self.width - 1, self.width);
        let mut crossings = Crossings::new(rows, prices);
        // By time and job: the least reduced cost of a path on from that job's end.
        let mut onward = vec![f64::INFINITY; self.reached.len()];
        for time in (0..self.layers.len()).rev() {
            let (old, mut kept) = (std::mem::take(&mut self.layers[time]), Layer::default());
            crossings.move_to(time);
            for (to, from) in old.iter() {
                let rest = if to == depot {
                    0.0
                } else {
                    let (end, cost) = self.run(to, time, prices);
                    cost + onward[end * width + to]
                };
                let is_kept = |&from: &u16| {
                    let (node, cost) = (
                        time * width + usize::from(from),
                        rest - crossings.earning(from.into(), to),
                    );
                    onward[node] = onward[node].min(cost);
                    self.reached[node] + cost <= limit
                };
                kept.push(to, from.iter().copied().filter(is_kept));
            }
            self.layers[time] = kept;
            pace.spend(old.from.len() * (2 + crossings.count() / 16) + 2 * crossings.count() + 10)
                .await;
        }
    }
}

#[inline]
fn least_arrival(reached: &[f64], from: &[u16], to: usize, crossings: &Crossings) -> f64 {
    let lesser = |a: f64, b: f64| if b < a { b } else { a };
    if crossings.count() > 0 {
        return from
            .iter()
            .map(|&from| reached[usize::from(from)] - crossings.earning(from.into(), to))
            .fold(f64::INFINITY, lesser);
    }
    // Four minima at once hide the latency of each.
    let (fours, rest) = from.as_chunks::<4>();
    let lanes = fours.iter().fold([f64::INFINITY; 4], |lanes, four| {
        std::array::from_fn(|lane| lesser(lanes[lane], reached[usize::from(four[lane])]))
    });
    lanes
        .into_iter()
        .chain(rest.iter().map(|&from| reached[usize::from(from)]))
        .fold(f64::INFINITY, lesser)
}
