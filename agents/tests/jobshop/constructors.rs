use std::collections::BTreeSet;
use std::sync::Arc;

use ateam_agents::jobshop::{JobShop, Partial, Scope};
use ateam_agents::{Problem, Role, Row, Workbench};
use proptest::prelude::*;

use crate::support::*;

/// The longest stretch for which a row's machine stands idle after its job is ready for it.
fn longest_idle_before(rows: &[Row], row: &Row) -> i64 {
    let job_before =
        rows.iter().filter(|other| other.job == row.job && other.operation < row.operation);
    let mut free = job_before.map(|other| other.end).max().unwrap_or(0);
    let mut earlier: Vec<_> = rows
        .iter()
        .filter(|other| other.machine == row.machine && other.start <= row.start)
        .collect();
    earlier.sort_by_key(|other| other.start);
    let mut longest = 0;
    for other in earlier {
        longest = longest.max(other.start - free);
        free = free.max(other.end);
    }
    longest
}

fn is_nondelay(rows: &[Row]) -> bool {
    rows.iter().all(|row| longest_idle_before(rows, row) == 0)
}

fn is_active(rows: &[Row]) -> bool {
    rows.iter().all(|row| longest_idle_before(rows, row) < row.end - row.start)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn constructors_give_schedules_of_their_class(shop in shops(8, 6, 1), seed: u64) {
        let rows = |name| shop.rows(&build(&shop, name, seed));
        prop_assert!(is_nondelay(&rows("gt-nondelay")));
        prop_assert!(is_nondelay(&rows("dispatch")));
        prop_assert!(is_active(&rows("gt-active")));
        prop_assert!(is_active(&rows("gt-hybrid")));
    }

    #[test]
    fn every_reconstruction_keeps_the_partial_order(shop in shops(6, 5, 0), seed: u64) {
        for cutter in kinds(Role::Deconstructor) {
            let partial = deconstruct(&shop, &mut with_parents(&shop, seed), cutter);
            for builder in kinds(Role::Constructor) {
                let mut bench = Workbench::new(&shop, seed);
                bench.give(Arc::clone(&partial));
                let schedule = next(&shop, &mut bench, &mut *agent(&shop, builder));
                let mut kept: Vec<_> = schedule.order().iter().copied().filter(|op| partial.order().contains(op)).collect();
                let mut wanted = partial.order().to_vec();
                if partial.scope() == Scope::Machine {
                    kept.sort_by_key(|&op| shop.op(op).machine);
                    wanted.sort_by_key(|&op| shop.op(op).machine);
                }
                prop_assert_eq!(kept, wanted, "{} then {}", cutter, builder);
            }
        }
    }
}

#[test]
fn the_classes_differ() {
    let shop = JobShop::taillard(10, 10, 1, 2).unwrap();
    assert!(!is_nondelay(&shop.rows(&build(&shop, "gt-active", 1))));
    assert!(!is_active(&shop.rows(&build(&shop, "random", 1))));
}

#[test]
fn interleaved_makes_two_lists_for_each_job() {
    let shop = JobShop::taillard(5, 3, 1, 2).unwrap();
    let lists: BTreeSet<_> =
        (0..200).map(|seed| build(&shop, "interleaved", seed).order().to_vec()).collect();
    assert_eq!(lists.len(), 10);
    assert!(lists.iter().all(|list| list.is_sorted_by_key(|&op| shop.op(op).position)));
}

#[test]
fn shifting_bottleneck_beats_the_best_of_twenty_dispatched_schedules() {
    let shop = JobShop::taillard(15, 15, 840612802, 398197754).unwrap();
    let dispatched =
        (0..20).map(|seed| build(&shop, "gt-nondelay", seed).makespan()).min().unwrap();
    assert!(build(&shop, "shifting-bottleneck", 0).makespan() < dispatched);
}

#[test]
fn a_large_shop_is_built_in_several_steps() {
    let shop = JobShop::taillard(300, 20, 1, 2).unwrap();
    for name in ["gt-hybrid", "shifting-bottleneck"] {
        let mut bench = Workbench::new(&shop, 1);
        bench.step(&mut *agent(&shop, name)).unwrap();
        assert!(bench.submitted.is_empty(), "{name}");
    }
    assert!(build(&shop, "gt-hybrid", 1).makespan() >= shop.lower_bound());
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn rows_from_outside_are_finished_in_their_order_or_refused(shop in shops(6, 5, 0), seed: u64) {
        use crate::outside::*;
        assert!(finish_shaken_rows::<_, Partial>(&shop, seed, 0.0));
        finish_shaken_rows::<_, Partial>(&shop, seed, 0.2);
        assert_eq!(refusals(&shop), ["unknown", "machine", "duplicate"]);
    }
}
