//! The restricted master problem: a mix of paths, one for each machine, that holds each job once.

use super::paths::Path;
use super::simplex::Simplex;
use crate::kernels::coroutine::Pace;
use crate::tardiness::Tardiness;
use crate::{Objective, Time};

/// Smaller amounts are what the uneven demands leave.
const LEAST_AMOUNT: f64 = 1e-4;

/// A row for each job, and last one for the machines.
#[derive(Clone)]
pub(super) struct Master {
    simplex: Simplex,
    demands: Vec<f64>,
    /// The path of each added column, unless it is banned.
    paths: Vec<Option<Path>>,
    /// Reduced costs nearer to zero than this are noise.
    tolerance: f64,
    /// The dual solution, and its value.
    pub prices: Vec<f64>,
    pub value: f64,
}

impl Master {
    pub fn new(shop: &Tardiness) -> Self {
        let mut demands = vec![1.0; shop.jobs.len()];
        demands.push(shop.machines as f64);
        // Demands that differ a little keep the pivots from stalling.
        let uneven = |(row, demand): (usize, &f64)| demand + 1e-7 * (row as f64 * 0.618).fract();
        let simplex = Simplex::new(demands.iter().enumerate().map(uneven).collect());
        Self { simplex, demands, paths: Vec::new(), tolerance: 0.0, prices: Vec::new(), value: 0.0 }
    }

    fn own(&self) -> usize {
        2 * self.demands.len()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().flatten()
    }

    pub fn add(&mut self, shop: &Tardiness, path: Path) {
        let mut entries = vec![0.0; self.demands.len()];
        entries[shop.jobs.len()] = 1.0;
        path.iter().for_each(|&(_, job)| entries[usize::from(job)] += 1.0);
        self.simplex.add(cost(shop, &path), &entries);
        self.paths.push(Some(path));
    }

    /// Whether the path would lower the value.
    pub fn wants(&self, shop: &Tardiness, path: &Path) -> bool {
        let worth: f64 = path.iter().map(|&(_, job)| self.prices[usize::from(job)]).sum();
        cost(shop, path) - worth - self.prices[shop.jobs.len()] < -self.tolerance
    }

    /// Bans the paths that fail the test. Those in the basis stay, at a cost that drives them out.
    pub fn ban(&mut self, is_allowed: impl Fn(&Path) -> bool) {
        self.paths.iter_mut().for_each(|path| drop(path.take_if(|path| !is_allowed(path))));
        self.retain(self.paths.iter().map(Option::is_some).collect());
    }

    /// Keeps the basis, and about this many of the paths with the least reduced costs.
    pub fn trim(&mut self, count: usize) {
        if self.paths.len() > count {
            let reduced = self.simplex.reduced_costs().split_off(self.own());
            let limit = *reduced.clone().select_nth_unstable_by(count, f64::total_cmp).1;
            self.retain(reduced.iter().map(|&cost| cost < limit).collect());
        }
    }

    pub fn len(&self) -> usize {
        self.paths.len()
    }

    fn retain(&mut self, wanted: Vec<bool>) {
        let mut stays = self.simplex.retain(wanted).into_iter();
        self.paths.retain(|_| stays.next() == Some(true));
    }

    /// Solves it with each job's price within `radius` of the centre.
    pub async fn solve(&mut self, centre: &[f64], radius: f64, upper: Objective, pace: &mut Pace) {
        let own = self.own();
        let huge = 10.0 * (upper as f64 + centre.iter().map(|p| p.abs() + radius).sum::<f64>());
        let (own_costs, costs) = self.simplex.costs.split_at_mut(own);
        own_costs.fill(huge);
        for (pair, price) in own_costs.chunks_mut(2).zip(centre) {
            pair.copy_from_slice(&[price + radius, radius - price]);
        }
        let banned = costs.iter_mut().zip(&self.paths).filter(|(_, path)| path.is_none());
        banned.for_each(|(cost, _)| *cost = 2.0 * huge);
        self.tolerance = 1e-5 + 1e-14 * huge;
        self.simplex.solve(self.tolerance, pace).await;
        self.prices = self.simplex.prices();
        self.value = self.prices.iter().zip(&self.demands).map(|(price, d)| price * d).sum();
    }

    /// Whether the solution is made of paths alone, so that the box did not shape it.
    pub fn is_free(&self) -> bool {
        self.simplex
            .solution()
            .all(|(column, amount)| amount < LEAST_AMOUNT || self.path(column).is_some())
    }

    fn path(&self, column: usize) -> Option<&Path> {
        self.paths[column.checked_sub(self.own())?].as_ref()
    }

    /// The paths of the solution, with their amounts.
    pub fn mix(&self) -> impl Iterator<Item = (&Path, f64)> {
        let used = self.simplex.solution().filter(|used| used.1 >= LEAST_AMOUNT);
        used.filter_map(|(column, amount)| Some((self.path(column)?, amount)))
    }

    /// For each job, the times at which it ends in the solution, in order, and how much of it does.
    pub fn ends(&self) -> Vec<Vec<(u32, f64)>> {
        let mut ends = vec![Vec::new(); self.demands.len() - 1];
        for (path, amount) in self.mix() {
            for &(end, job) in path.iter() {
                ends[usize::from(job)].push((end, amount));
            }
        }
        ends.iter_mut().for_each(|ends| ends.sort_by_key(|end| end.0));
        ends
    }
}

fn cost(shop: &Tardiness, path: &Path) -> f64 {
    path.iter().map(|&(end, job)| shop.jobs[usize::from(job)].cost(Time::from(end)) as f64).sum()
}
