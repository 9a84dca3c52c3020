//! `img` (section 4.2.2.1) and `smg` (section 4.2.2.2) free the machines that finish last.
//!
//! The thesis assumes five machines or more. With fewer, its ranges for k are cut to what exists.

use rand::RngExt;

use crate::jobshop::{JobShop, Partial, Schedule, Scope};
use crate::{Kind, MachineId, Role};

pub fn img() -> Kind<JobShop> {
    let about = "Frees the machines that are bottlenecks in both of two schedules";
    Kind::<JobShop>::stateless("img", Role::Deconstructor, about, |cx| {
        let shop = cx.problem();
        let [base, other] = cx.pick_two()?;
        let most = (shop.machine_count() - 1).max(1);
        let least = (shop.machine_count().div_ceil(2) + 1).min(most);
        let k = cx.rng().random_range(least..=most);
        let in_other = as_set(shop, bottlenecks(shop, &other, k));
        let common = bottlenecks(shop, &base, k).filter(|machine| in_other[machine.index()]);
        let freed = as_set(shop, common.take(least));
        cx.send(Partial::of(&base, Scope::Machine, |op| !freed[shop.op(op).machine.index()]));
        Ok(())
    })
}

pub fn smg() -> Kind<JobShop> {
    let about = "Frees the short operations of the bottleneck machines of either of two schedules";
    Kind::<JobShop>::stateless("smg", Role::Deconstructor, about, |cx| {
        let shop = cx.problem();
        let [base, other] = cx.pick_two()?;
        let k = cx.rng().random_range(2..=shop.machine_count().div_ceil(3).max(2));
        let freed = as_set(shop, bottlenecks(shop, &base, k).chain(bottlenecks(shop, &other, k)));
        let mean = shop.mean_time();
        cx.send(Partial::of(&base, Scope::Machine, |op| {
            !freed[shop.op(op).machine.index()] || shop.op(op).time as f64 >= mean
        }));
        Ok(())
    })
}

/// The `k` machines that finish last, the latest first.
fn bottlenecks(shop: &JobShop, schedule: &Schedule, k: usize) -> impl Iterator<Item = MachineId> {
    let ends = schedule.machine_ends(shop);
    let mut machines: Vec<_> = shop.machines().collect();
    machines.sort_by_key(|machine| -ends[machine.index()]);
    machines.into_iter().take(k)
}

fn as_set(shop: &JobShop, machines: impl Iterator<Item = MachineId>) -> Vec<bool> {
    let mut set = vec![false; shop.machine_count()];
    machines.for_each(|machine| set[machine.index()] = true);
    set
}
