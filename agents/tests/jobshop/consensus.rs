use std::collections::BTreeSet;
use std::sync::Arc;

use ateam_agents::jobshop::{JobShop, OpId, Schedule};
use ateam_agents::{MachineId, Workbench};

use crate::support::*;

fn place(schedule: &Schedule, op: OpId) -> i64 {
    schedule.order().iter().position(|&other| other == op).unwrap() as i64
}

#[test]
fn intersections_and_differences_split_the_better_parent() {
    let shop = JobShop::taillard(5, 4, 3, 4).unwrap();
    type Key = fn(&Schedule, OpId) -> i64;
    let by: [(_, _, Key); 2] = [("ioe", "doe", place), ("ite", "dte", Schedule::start)];
    for (seed, (same, different, key)) in (0..20).flat_map(|seed| by.map(|by| (seed, by))) {
        let mut bench = with_parents(&shop, seed);
        let mut parents = bench.population.clone();
        parents.sort_by_key(|parent| parent.makespan());
        if parents[0].makespan() == parents[1].makespan() {
            continue;
        }
        let (agreed, disputed): (Vec<OpId>, Vec<OpId>) = parents[0]
            .order()
            .iter()
            .partition(|&&op| key(&parents[0], op) == key(&parents[1], op));
        assert_eq!(deconstruct(&shop, &mut bench, same).order(), agreed);
        assert_eq!(deconstruct(&shop, &mut bench, different).order(), disputed);
    }
}

fn freed(shop: &JobShop, name: &str, seed: u64) -> (Vec<OpId>, BTreeSet<MachineId>) {
    let partial = deconstruct(shop, &mut with_parents(shop, seed), name);
    let ops: Vec<_> = shop.ops().filter(|op| !partial.order().contains(op)).collect();
    let machines = ops.iter().map(|&op| shop.op(op).machine).collect();
    (ops, machines)
}

#[test]
fn img_frees_whole_machines_and_smg_only_short_operations() {
    let shop = JobShop::taillard(12, 10, 3, 4).unwrap();
    let total: i64 = shop.ops().map(|op| shop.op(op).time).sum();
    for seed in 0..30 {
        let (ops, machines) = freed(&shop, "img", seed);
        assert!((2..=6).contains(&machines.len()) && ops.len() == 12 * machines.len());
        let (ops, machines) = freed(&shop, "smg", seed);
        assert!((2..=8).contains(&machines.len()));
        assert!(ops.iter().all(|&op| shop.op(op).time * 120 < total));
    }
}

#[test]
fn si_deals_two_lists_and_drops_the_repeats() {
    let shop = JobShop::taillard(2, 2, 1, 2).unwrap();
    let ops: Vec<_> = shop.ops().collect();
    let list = |list: [usize; 4]| list.map(|op| ops[op]).to_vec();
    let mut bench = Workbench::new(&shop, 1);
    bench.population = [[0, 1, 2, 3], [2, 3, 0, 1]]
        .map(|order| Arc::new(Schedule::from_order(&shop, list(order)).unwrap()))
        .into();
    let child = next(&shop, &mut bench, &mut *agent(&shop, "si"));
    assert!([list([0, 2, 1, 3]), list([2, 0, 3, 1])].contains(&child.order().to_vec()));
}
