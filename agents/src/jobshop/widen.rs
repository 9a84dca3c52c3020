//! A job shop as a plant, so that it can take further rules, another objective, or the exact search.

use std::sync::Arc;

use super::{JobShop, Schedule};
use crate::shop::exact::{AsShop, MOST_OPERATIONS};
use crate::shop::{self, Choice, Job, Operation, Plant, Shop};

impl From<&JobShop> for Plant {
    fn from(shop: &JobShop) -> Self {
        let job = |job| {
            let operations = shop.route(job).iter().map(|op| {
                Operation::new(op.job.index(), vec![Choice::new(op.machine.index(), None, op.time)])
            });
            Job::new(operations.collect())
        };
        Plant::of(shop.machine_count(), shop.jobs().map(job))
    }
}

/// Both number the operations job by job.
impl AsShop for JobShop {
    fn as_shop(&self) -> Option<Arc<Shop>> {
        if self.operation_count().max(self.machine_count()) > MOST_OPERATIONS {
            return None;
        }
        // With weights, a shop would refuse times near the limit, for the sake of its flow time.
        let mut plant = Plant::from(self);
        plant.jobs.iter_mut().for_each(|job| job.weight = 0);
        Shop::new(plant).ok().map(Arc::new)
    }

    fn widen(shop: &Shop, schedule: &Schedule) -> shop::Schedule {
        shop::Schedule::of_order(shop, schedule.order())
    }

    fn narrow(&self, schedule: shop::Schedule) -> Schedule {
        Schedule::from_order(self, schedule.order().to_vec())
            .expect("a shop's list keeps the order of each job")
    }
}
