use ateam_agents::jobshop::{JobShop, Schedule};
use ateam_agents::{Params, Problem, Rng, Workbench};
use proptest::prelude::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// Every job visits the twelve machines `stage` at a time, and those of a stage in a random order.
fn staged(stage: usize, seed: u64) -> JobShop {
    let rng = &mut Rng::seed_from_u64(seed);
    let route = |_| {
        let mut route: Vec<usize> = (0..12).collect();
        route.chunks_mut(stage).for_each(|machines| machines.shuffle(rng));
        route.into_iter().map(|machine| (machine, rng.random_range(1..=200))).collect()
    };
    JobShop::new(12, &(0..50).map(route).collect::<Vec<_>>()).unwrap()
}

fn sloped(shop: &JobShop, kind: &str, slope: f64, seed: u64) -> Schedule {
    let params = Params::default().with("slope", slope).with("patience", 300.0);
    next(shop, &mut Workbench::new(shop, seed), &mut *agent_with(shop, kind, &params))
}

/// The makespans with slopes over those without, on ten shops.
fn ratio(stage: usize, kind: &str) -> f64 {
    let total = |slope| -> i64 {
        (0..10).map(|seed| sloped(&staged(stage, seed), kind, slope, seed).makespan()).sum()
    };
    total(40.0) as f64 / total(0.0) as f64
}

#[test]
fn slopes_shorten_a_flow_shop_and_one_of_two_stages() {
    for stage in [1, 6] {
        for kind in ["dispatch", "tabu"] {
            let ratio = ratio(stage, kind);
            assert!(ratio < 0.98, "{kind} on stages of {stage}: {ratio}");
        }
    }
}

#[test]
fn slopes_change_nothing_on_random_routes() {
    assert_eq!([ratio(12, "dispatch"), ratio(12, "tabu")], [1.0, 1.0]);
}

#[test]
fn the_job_with_its_work_on_the_late_machine_goes_first() {
    let shop = JobShop::new(2, &[vec![(0, 9), (1, 2)], vec![(0, 1), (1, 9)]]).unwrap();
    let makespan = |slope| {
        let params = Params::default().with("slope", slope).with("noise", 0.0);
        next(&shop, &mut Workbench::new(&shop, 1), &mut *agent_with(&shop, "dispatch", &params))
            .makespan()
    };
    assert_eq!([makespan(0.0), makespan(40.0)], [20, brute_force(&shop)]);
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_steepest_slopes_give_a_valid_schedule_of_any_shop(shop in shops(6, 5, 0), seed: u64) {
        // `next` checks it.
        prop_assert!(sloped(&shop, "dispatch", 1000.0, seed).makespan() >= shop.lower_bound());
    }
}
