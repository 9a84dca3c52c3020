//! Each search by itself against brute force. It is the search that a large plant gets, with no prover to help.

use ateam_agents::shop::*;
use ateam_agents::{Objective, Role, Solution};

use crate::brute_force::optimum;
use crate::halves::in_halves;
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

#[test]
fn large_plants_with_waits_blocking_and_shifts_get_a_schedule() {
    let mut recipe = Recipe::default();
    (recipe.waits, recipe.blocking) = (true, true);
    for seed in 0..4 {
        let shop = Shop::new(Plant::generate(300, 24, recipe, seed).unwrap()).unwrap();
        assert!(build(&shop, "ruin-recreate", seed).is_some(), "{seed}");
    }
}
