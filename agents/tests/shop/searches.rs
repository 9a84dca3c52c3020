//! Each search by itself against brute force. It is the search that a large plant gets, with no prover to help.

use ateam_agents::shop::*;
use ateam_agents::{Objective, Rng, Role, Solution};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::brute_force::optimum;
use crate::halves::in_halves;
use crate::plants::*;
use crate::prover::drawn;
use crate::support::*;

/// No result beats the optimum, and nearly all reach it in one of three runs.
fn reach_the_optimum(seeds: std::ops::Range<u64>) {
    let names = kinds(Role::Improver);
    let mut misses = vec![(0, Vec::new()); names.len()];
    for seed in seeds {
        let Ok(shop) = Shop::new(drawn(seed, 4 + seed as usize / 15 % 2)) else { continue };
        let found = |name: &str| {
            Some(
                (0..3)
                    .filter_map(|run| build(&shop, name, run))
                    .min_by_key(Solution::objective)?
                    .objective(),
            )
        };
        let least = found("ruin-recreate").unwrap_or(Objective::MAX);
        let Some((optimum, _)) = optimum(shop.plant(), least) else {
            assert_eq!(least, Objective::MAX, "{seed}");
            continue;
        };
        for (name, (tried, missed)) in
            names.iter().zip(&mut misses).filter(|(name, _)| suits(name, &shop))
        {
            let found = if *name == "ruin-recreate" {
                least
            } else {
                found(name).unwrap_or(Objective::MAX)
            };
            assert!(found >= optimum, "{name} on {seed}");
            *tried += 1;
            missed.extend((found > optimum).then_some(seed));
        }
    }
    for (name, (tried, missed)) in names.iter().zip(misses) {
        assert!(20 * missed.len() <= tried + 20, "{name} missed {missed:?} of {tried}");
    }
}

#[test]
fn every_search_reaches_the_optimum_of_nearly_all_tiny_shops() {
    in_halves(0..400, reach_the_optimum);
}

/// Three jobs on two machines, with an operation on each.
fn pairs(rng: &mut Rng, is_line: bool) -> Plant {
    plant([(); 3].map(|()| {
        let mut route = [0, 1];
        if !is_line {
            route.shuffle(rng);
        }
        route.map(|machine| on(machine, rng.random_range(1..6))).to_vec()
    }))
}

fn reaches_the_optimum(name: &str, draw: impl Fn(&mut Rng) -> Plant) {
    for seed in 0..40 {
        let shop = Shop::new(draw(&mut Rng::seed_from_u64(seed))).unwrap();
        assert!(suits(name, &shop), "{seed}");
        let found = (0..3).filter_map(|run| build(&shop, name, run)).map(|one| one.objective());
        let least = found.min().unwrap();
        assert_eq!(optimum(shop.plant(), least).unwrap().0, least, "{seed}: {:?}", shop.plant());
    }
}

#[test]
fn job_insertion_reaches_the_optimum_of_tiny_blocking_shops() {
    reaches_the_optimum("job-insertion", |rng| {
        let mut plant = pairs(rng, false);
        for (index, job) in plant.jobs.iter_mut().enumerate() {
            job.operations[0].blocking = index == 0 || rng.random_bool(0.8);
            job.release = rng.random_range(0..3);
        }
        plant
    });
}

#[test]
fn no_wait_reaches_the_optimum_of_tiny_lines() {
    reaches_the_optimum("no-wait", |rng| {
        let mut plant = pairs(rng, true);
        plant.jobs.iter_mut().for_each(|job| job.operations[1].max_lag = Some(0));
        plant
    });
}

#[test]
fn just_in_time_reaches_the_optimum_where_each_operation_is_due() {
    reaches_the_optimum("just-in-time", |rng| {
        let mut plant = pairs(rng, false);
        for operation in plant.jobs.iter_mut().flat_map(|job| &mut job.operations) {
            operation.due = Some(rng.random_range(2..12));
            [operation.weight, operation.early_weight] =
                [(); 2].map(|()| Some(rng.random_range(1..4)));
        }
        plant.objective =
            Some(Measures::default().with(Measure::Earliness, 1).with(Measure::Tardiness, 1));
        plant
    });
}

#[test]
fn large_plants_with_waits_blocking_and_shifts_get_a_schedule() {
    let mut recipe = Recipe::default();
    (recipe.waits, recipe.blocking) = (true, true);
    for seed in 0..4 {
        let shop = Shop::new(Plant::generate(300, 24, recipe, seed).unwrap()).unwrap();
        assert!(build(&shop, "ruin-recreate", seed).is_some(), "{seed}");
    }
}
