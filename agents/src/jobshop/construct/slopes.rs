//! Palmer's (1965) slope index, carried over to shops whose routes only tend to flow one way.
//!
//! A job with little work on the early machines and much on the late ones should go first: it soon
//! gives the late machines work. Local search is slow to find that order, as it moves one operation
//! at a time, so it pays to start from it.

use rand::RngExt;

use crate::jobshop::JobShop;
use crate::{Param, Rng};

pub fn param() -> Param {
    let about = "the weight of a job's slope beside its work left, where routes flow one way";
    Param::real("slope", 0.0, 0.0..=1000.0, about)
}

/// What each job's priority gains, as a time. Empty if the weight is 0 or the routes have no flow.
#[derive(Default)]
pub struct Slopes {
    of_job: Vec<f64>,
    deviation: f64,
}

impl Slopes {
    pub fn new(shop: &JobShop, weight: f64) -> Self {
        if weight == 0.0 {
            return Self::default();
        }
        let (places, flow) = machine_places(shop);
        // Random routes show about this much flow, and slopes from it would only disturb the rule.
        let by_chance =
            (places.len() as f64 - 1.0) / (shop.operation_count() as f64 - 1.0).max(1.0);
        if flow <= 2.5 * by_chance {
            return Self::default();
        }
        let slope = |job| -> f64 {
            shop.route(job).iter().map(|op| op.time as f64 * places[op.machine.index()]).sum()
        };
        let of_job: Vec<f64> = shop.jobs().map(|job| weight * flow * slope(job)).collect();
        let jobs = of_job.len() as f64;
        let mean = of_job.iter().sum::<f64>() / jobs;
        let variance = of_job.iter().map(|slope| (slope - mean).powi(2)).sum::<f64>() / jobs;
        Self { of_job, deviation: variance.sqrt() }
    }

    /// The slopes, each moved at random by up to twice `noise` standard deviations.
    pub fn draw(&self, noise: f64, rng: &mut Rng) -> Vec<f64> {
        let reach = 2.0 * noise * self.deviation;
        self.of_job.iter().map(|slope| slope + reach * rng.random_range(-1.0..=1.0)).collect()
    }
}

/// Each machine's mean place in the routes, from −½ to ½, and the shop's flow: the part of the
/// variance of all places that those means explain. It is 1 in a flow shop, and near 0 for random routes.
fn machine_places(shop: &JobShop) -> (Vec<f64>, f64) {
    let (mut means, mut explained, mut total) = (Vec::new(), 0.0, 0.0);
    for machine in shop.machines() {
        let places = shop.on_machine(machine).iter().map(|&id| {
            let op = shop.op(id);
            (op.position as f64 + 0.5) / shop.route(op.job).len() as f64 - 0.5
        });
        let visits = places.len() as f64;
        let mean = places.clone().sum::<f64>() / visits.max(1.0);
        explained += visits * mean * mean;
        total += places.map(|place| place * place).sum::<f64>();
        means.push(mean);
    }
    (means, if total > 0.0 { explained / total } else { 0.0 })
}
