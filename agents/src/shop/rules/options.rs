//! `options` and `pausable`: an operation runs on one machine, perhaps with one worker, for a duration.

use std::collections::HashMap;

use super::lowering::{jobs, operations, refuse_job, within_limit};
use super::{Lowered, Lowering};
use crate::InvalidInstance;
use crate::shop::primitives::{Activity, Mode, NEVER, ResourceId};
use crate::shop::{Choice, Plant};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    if plant.jobs.is_empty() || plant.machines.is_empty() {
        return Err(InvalidInstance::new("a shop needs at least one job and one machine"));
    }
    let count = operations(plant).map(|(_, operation)| operation.options.len()).sum();
    within_limit("options", count)?;
    shop.modes.reserve_exact(count);
    activities(plant, shop)?;

    let (mut stretches, mut last) = (HashMap::new(), (0, [0; 2]));
    for (op, operation) in operations(plant) {
        if operation.options.is_empty() {
            return shop.refuse(op, "has no options: give it a machine and a duration");
        }
        for Choice { machine, workers, duration, setup_release } in &operation.options {
            if *machine >= plant.machines.len() {
                return shop.refuse(
                    op,
                    "needs a machine that the shop does not have: add it, or correct the option",
                );
            }
            if *duration < 0 {
                return shop.refuse(op, "has a negative time: correct it");
            }
            if workers.identity() != last.0 {
                if workers.iter().any(|&worker| worker >= plant.workers.len()) {
                    return shop.refuse(
                        op,
                        "needs a worker that the shop does not have: add it, or correct the option",
                    );
                }
                let stretch = stretches.entry(&workers[..]).or_insert_with(|| {
                    let first = shop.staff.len();
                    shop.staff.extend(
                        workers.iter().map(|one| ResourceId::new(plant.machines.len() + one)),
                    );
                    [first, shop.staff.len()].map(|place| place as u32)
                });
                last = (workers.identity(), *stretch);
                within_limit("choices of workers", shop.staff.len())?;
            }
            shop.modes.push(Mode {
                duration: *duration,
                op,
                machine: ResourceId::new(*machine),
                staff: last.1,
                calendar: shop.resources[*machine],
                pausable: operation.pausable,
                setup_row: 0,
                setup_column: 0,
                setup_release: *setup_release,
            });
        }
    }
    Ok(())
}

/// An activity for each operation, with no constraint yet.
fn activities(plant: &Plant, shop: &mut Lowering) -> Lowered {
    let mut first = 0;
    for (id, job) in jobs(plant) {
        if job.operations.is_empty() {
            return refuse_job(id, "has no operations: give it one, or remove it");
        }
        shop.job_starts.push(shop.ops.len());
        for (position, operation) in job.operations.iter().enumerate() {
            let modes = first..first + operation.options.len() as u32;
            first = modes.end;
            shop.ops.push(Activity {
                job: id,
                position,
                modes,
                earliest: [0; 2],
                latest: [NEVER; 2],
                before: Vec::new(),
                after: Vec::new(),
                is_last: true,
                term: None,
                least: operation.options.iter().map(|option| option.duration).min().unwrap_or(0),
                work_left: 0,
                due: None,
                deadline: None,
                wanted: None,
            });
        }
    }
    shop.job_starts.push(shop.ops.len());
    Ok(())
}
