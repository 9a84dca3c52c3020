//! `img` (section 4.2.2.1) and `smg` (section 4.2.2.2) free the machines that finish last.
//!
//! The thesis assumes five machines or more. With fewer, its ranges for k are cut to what exists.

use rand::RngExt;

use super::{Listed, Scope};
use crate::{Kind, Role};

pub fn img<P: Listed>() -> Kind<P> {
    let about = "Frees the machines that are bottlenecks in both of two schedules";
    Kind::<P>::stateless("img", Role::Deconstructor, about, |cx| {
        let (shop, machines) = (cx.problem(), cx.problem().size().machines);
        let [base, other] = cx.pick_two()?;
        cx.spend_passes(4);
        let most = (machines - 1).max(1);
        let least = (machines.div_ceil(2) + 1).min(most);
        let k = cx.rng().random_range(least..=most);
        let in_other = as_set(machines, bottlenecks(shop, &other, k));
        let common = bottlenecks(shop, &base, k).into_iter().filter(|&machine| in_other[machine]);
        let freed = as_set(machines, common.take(least));
        cx.send(P::partial(&base, Scope::Machine, |op| {
            !freed[shop.placement(&base, op).machine.index()]
        }));
        Ok(())
    })
}

pub fn smg<P: Listed>() -> Kind<P> {
    let about = "Frees the short operations of the bottleneck machines of either of two schedules";
    Kind::<P>::stateless("smg", Role::Deconstructor, about, |cx| {
        let (shop, machines) = (cx.problem(), cx.problem().size().machines);
        let [base, other] = cx.pick_two()?;
        cx.spend_passes(5);
        let k = cx.rng().random_range(2..=machines.div_ceil(3).max(2));
        let freed =
            as_set(machines, [&base, &other].into_iter().flat_map(|one| bottlenecks(shop, one, k)));
        let placements = P::order(&base).iter().map(|&op| shop.placement(&base, op));
        let total: f64 = placements.map(|placed| (placed.end - placed.start) as f64).sum();
        let mean = total / shop.size().operations as f64;
        cx.send(P::partial(&base, Scope::Machine, |op| {
            let placed = shop.placement(&base, op);
            !freed[placed.machine.index()] || (placed.end - placed.start) as f64 >= mean
        }));
        Ok(())
    })
}

/// The `k` machines that finish last, the latest first.
fn bottlenecks<P: Listed>(shop: &P, schedule: &P::Solution, k: usize) -> Vec<usize> {
    let mut ends = vec![0; shop.size().machines];
    for &op in P::order(schedule) {
        let placed = shop.placement(schedule, op);
        ends[placed.machine.index()] = placed.end;
    }
    let mut machines: Vec<_> = (0..ends.len()).collect();
    machines.sort_by_key(|&machine| -ends[machine]);
    machines.truncate(k);
    machines
}

fn as_set(count: usize, machines: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut set = vec![false; count];
    machines.into_iter().for_each(|machine| set[machine] = true);
    set
}
