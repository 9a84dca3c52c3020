//! `job-crossover`: each job keeps its options and its timing in one of two schedules.

use rand::RngExt;

use crate::shop::{OpId, Schedule, Shop};
use crate::{Kind, Rng};

pub fn kind() -> Kind<Shop> {
    let about = "Moves some jobs of one schedule to their options and times in another";
    super::kind("job-crossover", about, cross)
}

/// Lists the operations by the middle of their time in their job's parent.
fn cross(shop: &Shop, parents: [&Schedule; 2], part: f64, rng: &mut Rng) -> Schedule {
    let of_job: Vec<_> =
        shop.job_ids().map(|_| parents[usize::from(rng.random_bool(part))]).collect();
    let slot = |op: OpId| of_job[shop.op(op).job.index()].slot(op);
    let assignments: Vec<_> = shop.op_ids().map(|op| slot(op).assignment).collect();
    Schedule::by_key(shop, &assignments, |op| slot(op).start + slot(op).end)
}
