//! The lower bound.

use super::JobShop;
use crate::Time;
use crate::kernels::carlier::Task;
use crate::kernels::one_machine;

/// The best of the one-machine relaxations, in which every other machine has unlimited capacity.
pub(super) fn one_machine(shop: &JobShop) -> Time {
    let of_machine = |machine| {
        let task = |&id| {
            let op = shop.op(id);
            let head = shop.route(op.job)[0].work_left - op.work_left;
            Task { head, time: op.time, tail: op.work_left - op.time }
        };
        let tasks = shop.on_machine(machine).iter().map(task).collect();
        one_machine::bound(tasks, shop.operation_count())
    };
    shop.machines().map(of_machine).max().unwrap_or(0)
}
