//! A job shop in the disjunctive graph.

use super::{JobShop, OpId, Schedule};
use crate::kernels::disjunctive::graph::{Graph, Links, Rim};
use crate::kernels::disjunctive::vector::Lanes;

impl Graph {
    /// A job shop's. `load` a schedule before any other call.
    pub fn new(shop: &JobShop) -> Self {
        let none = OpId::new(shop.operation_count());
        let links = |job: fn(&JobShop, OpId) -> Option<OpId>| {
            shop.ops()
                .map(|op| Links { job: job(shop, op).unwrap_or(none), machine: none })
                .collect()
        };
        let times = shop.ops().map(|op| shop.op(op).time).collect();
        let links = [links(JobShop::job_prev), links(JobShop::job_next)];
        Self::of_jobs(shop.operation_count(), times, links)
    }

    /// That of a job shop which is a stretch of a larger schedule.
    pub fn of_stretch(shop: &JobShop, rim: &Rim) -> Self {
        Self::new(shop).within(rim, shop.jobs().map(|job| shop.first_op(job)))
    }

    pub fn load(&mut self, shop: &JobShop, schedule: &Schedule) {
        // In time order, a move's two ends are close, so it has little to reorder.
        self.load_order(shop, schedule.order_by_start());
    }

    /// `order` must have every operation, after those before it in its job.
    pub fn load_order(&mut self, shop: &JobShop, order: Vec<OpId>) {
        self.link(order, shop.machine_count(), |op| shop.op(op).machine.index());
    }
}

impl From<&JobShop> for Lanes {
    fn from(shop: &JobShop) -> Self {
        let lanes = |op| [shop.op(op).job.index(), shop.op(op).machine.index()];
        Self {
            counts: [shop.job_count(), shop.machine_count()],
            of_ops: shop.ops().map(lanes).collect(),
        }
    }
}
