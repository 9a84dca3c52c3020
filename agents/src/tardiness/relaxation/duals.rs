//! Prices for the relaxation's rows, and the columns that they price.

use crate::tardiness::{Cut, Flow, Tardiness};

/// The rows: each job of some length is entered once, and each cut holds. Prices and columns have an
/// entry for each job and then one for each cut.
pub(super) struct Rows {
    pub jobs: usize,
    /// The paths that leave at time 0.
    pub paths: f64,
    pub cuts: Vec<Cut>,
    /// What each row must reach.
    pub demands: Vec<f64>,
}

impl Rows {
    /// A job of no length runs at time 0 and costs nothing, so it is left out of the paths.
    pub fn new(shop: &Tardiness) -> Self {
        let demands: Vec<f64> = shop.jobs.iter().map(|job| f64::from(job.time > 0)).collect();
        Self {
            jobs: demands.len(),
            paths: demands.iter().sum::<f64>().min(shop.machines as f64),
            cuts: Vec::new(),
            demands,
        }
    }

    pub fn set_cuts(&mut self, cuts: Vec<Cut>) {
        self.demands.truncate(self.jobs);
        self.demands.extend(cuts.iter().map(Cut::threshold));
        self.cuts = cuts;
    }

    /// The Lagrangian bound at these prices, when the cheapest path has this reduced cost.
    pub fn bound(&self, prices: &[f64], cheapest: f64) -> f64 {
        dot(&self.demands, prices) + self.paths * cheapest
    }

    /// More than rounding can have added to a bound at these prices, for objectives of this size.
    pub fn margin(&self, prices: &[f64], objective: f64) -> f64 {
        1e-6 + 1e-10
            * self.paths
            * (objective + prices.iter().map(|price| price.abs()).sum::<f64>())
    }
}

/// One machine's path. It may hold a job more than once.
#[derive(Clone)]
pub(super) struct Column {
    pub flows: Vec<Flow>,
    pub cost: f64,
    pub entries: Vec<f64>,
}

impl Column {
    pub fn new(shop: &Tardiness, rows: &Rows, jobs: &[usize]) -> Self {
        let (mut flows, mut previous, mut time, mut cost) = (Vec::new(), None, 0, 0.0);
        let mut entries = vec![0.0; rows.jobs];
        for &job in jobs {
            flows.push(Flow::new(previous.replace(job), Some(job), time, 1.0));
            time += shop.jobs[job].time;
            cost += shop.jobs[job].cost(time) as f64;
            entries[job] += 1.0;
        }
        flows.push(Flow::new(previous, None, time, 1.0));
        let mut column = Self { flows, cost, entries };
        column.weigh(rows);
        column
    }

    /// Brings the entries of the cuts up to date.
    pub fn weigh(&mut self, rows: &Rows) {
        self.entries.truncate(rows.jobs);
        self.entries.extend(rows.cuts.iter().map(|cut| cut.weigh(&self.flows)));
    }

    pub fn reduced_cost(&self, prices: &[f64]) -> f64 {
        self.cost - dot(&self.entries, prices)
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `weight` of `a`, and the rest of `b`.
pub(super) fn blend(weight: f64, a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| weight * a + (1.0 - weight) * b).collect()
}
