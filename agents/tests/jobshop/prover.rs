//! No false proof: the prover against brute force, and against schedules that it is not shown.

use std::ops::Range;

use ateam_agents::jobshop::JobShop;
use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::{Idle, MAX_TOTAL, Params, Problem, Rng, Solution, Time, Workbench};

use crate::halves::in_halves;
use crate::proving::prove;
use crate::support::*;

/// Revisits and zero times. Some shops' times nearly reach the limit together, and some mix those with tiny ones.
fn odd_shop(seed: u64, jobs: usize, length: usize) -> JobShop {
    let rng = &mut Rng::seed_from_u64(seed);
    let (machines, huge) = (rng.random_range(1..=length + 1), MAX_TOTAL / (jobs * length) as Time);
    let mut visit = |_| {
        let time = match (seed % 4, rng.random_range(0..10)) {
            (_, 0) => 0,
            (0, _) => huge - rng.random_range(0..huge / 3),
            (1, 1..5) => huge - rng.random_range(0..20),
            _ => rng.random_range(1..30),
        };
        (rng.random_range(0..machines), time)
    };
    let routes: Vec<_> = (0..jobs).map(|_| (0..length).map(&mut visit).collect()).collect();
    JobShop::new(machines, &routes).unwrap()
}

fn agrees_with_brute_force(seeds: Range<u64>) {
    for seed in seeds {
        let (jobs, length) = [(3, 3), (4, 2), (2, 6), (7, 1), (3, 4)][seed as usize % 5];
        let shop = odd_shop(seed, jobs, length);
        let optimum = Some(brute_force(&shop));
        assert!(Some(shop.lower_bound()) <= optimum, "{seed}");
        let start = (seed % 3 > 0).then(|| build(&shop, "random", seed));
        assert_eq!(prove(&shop, start, optimum), optimum, "{seed}");
    }
}

/// These need thousands of conflicts, and tabu search mostly finds their optima.
fn never_passes_what_tabu_finds(seeds: Range<u64>) {
    let (count, mut met) = (seeds.end - seeds.start, 0);
    for seed in seeds {
        let shop = match seed % 3 {
            0 => odd_shop(seed, 6, 7),
            _ => JobShop::taillard(9, 8, 1 + seed as u32, 7 + 3 * seed as u32).unwrap(),
        };
        let witness = (0..10).map(|run| build(&shop, "tabu", run).objective()).min();
        met += u64::from(prove(&shop, Some(build(&shop, "random", seed)), witness) == witness);
    }
    assert!(2 * met > count, "{met} of {count}");
}

#[test]
fn it_proves_the_optimum_of_tiny_shops() {
    agrees_with_brute_force(0..400);
}

#[test]
fn it_refutes_no_schedule_of_small_shops() {
    never_passes_what_tabu_finds(0..24);
}

#[test]
#[ignore = "takes a minute"]
fn it_holds_on_thousands_of_shops() {
    in_halves(400..5000, agrees_with_brute_force);
    in_halves(24..400, never_passes_what_tabu_finds);
}

#[test]
fn it_leaves_a_shop_that_is_too_large() {
    for (jobs, machines) in [(100, 20), (10, 1000)] {
        let shop = JobShop::taillard(jobs, machines, 1, 2).unwrap();
        let mut bench = Workbench::new(&shop, 1);
        assert_eq!(bench.step(&mut *agent(&shop, "prover")), Err(Idle::Finished));
        assert_eq!(bench.bound, None);
    }
}

#[test]
fn it_claims_time_only_while_a_proof_is_in_reach() {
    let claims = |size: usize| {
        let shop = JobShop::taillard(size, size, 1, 2).unwrap();
        let (mut bench, mut prover) = (Workbench::new(&shop, 1), agent(&shop, "prover"));
        bench.offer(build(&shop, "tabu", 1).into());
        bench.bound = Some(shop.lower_bound());
        let (mut whole, mut steps) = (0, 0);
        while steps < 2000 && bench.step(&mut *prover).is_ok() {
            steps += 1;
            bench.progress = f64::from(steps) / 10_000.0;
            whole += u32::from(bench.claim == 1.0);
        }
        assert!(bench.bound > Some(shop.lower_bound()));
        f64::from(whole) / f64::from(steps)
    };
    assert!(claims(9) > 0.9);
    assert!(claims(25) < 0.3);
}

#[test]
fn exact_windows_bring_a_random_schedule_near_the_optimum() {
    let shop = JobShop::taillard(10, 10, 1, 2).unwrap();
    let mut bench = with_parents(&shop, 1);
    let found =
        next(&shop, &mut bench, &mut *agent_with(&shop, "exact-window", &Params::default()));
    let made = found.objective();
    let optimum = prove(&shop, Some(found), None).unwrap();
    assert!(made < optimum + optimum / 20, "{made} for {optimum}");
}
