//! Tiny shops reach the optimum that brute force finds, and no bound passes it.

use std::sync::Arc;

use ateam_agents::shop::*;
use ateam_agents::{Problem, Solution, Workbench};

use crate::brute_force::optimum;
use crate::plants::*;
use crate::support::*;

/// Whether one of the agent's searches from random starts finds `optimum`. None may pass it.
fn reaches(shop: &Shop, name: &str, optimum: i64) -> bool {
    assert!(shop.lower_bound() <= optimum, "{:?}", shop.plant());
    let mut searcher = agent(shop, name);
    (0..200).any(|seed| {
        let mut bench = Workbench::new(shop, seed);
        bench.population.extend(build(shop, "random", seed).map(Arc::new));
        let found = next(shop, &mut bench, &mut *searcher).map(|schedule| schedule.objective());
        assert!(found.is_none_or(|found| found >= optimum));
        found == Some(optimum)
    })
}

#[test]
fn annealing_solves_every_mix_of_rules_under_each_measure() {
    let blend = Measure::ALL
        .iter()
        .zip(1..)
        .fold(Measures::default(), |all, (&one, factor)| all.with(one, factor));
    let (mut solved, mut pinned, mut impossible) = (0, 0, 0);
    for seed in 0..300 {
        let mut plant = mixed(seed, 4 + seed as usize % 3);
        for objective in
            Measure::ALL.iter().map(|&measure| only(measure)).chain([Some(blend), None])
        {
            plant.objective = objective;
            match (Shop::new(plant.clone()), optimum(&plant)) {
                (Ok(shop), Some(optimum)) => {
                    assert!(reaches(&shop, "annealing", optimum), "{seed}: {plant:?}");
                    solved += 1;
                    pinned += usize::from(shop.classes().contains(&"pinned"));
                }
                (Ok(shop), None) => assert!(!shop.quick_solution().is_feasible()),
                (Err(_), None) => impossible += 1,
                (Err(error), Some(_)) => panic!("{seed}: {error}"),
            }
        }
    }
    assert!(solved > 1200 && pinned > 400 && impossible > 100, "{solved} {pinned} {impossible}");
}

#[test]
fn tabu_solves_flexible_shops_with_assemblies_lags_or_one_calendar() {
    for seed in 0..400 {
        let plant = flexible(seed, 4 + seed as usize % 3);
        let shop = Shop::new(plant.clone()).unwrap();
        assert_eq!(shop.classes(), ["flexible"]);
        assert!(reaches(&shop, "tabu", optimum(&plant).unwrap()), "{seed}: {plant:?}");
    }
}

#[test]
fn a_setup_runs_across_a_closed_period_and_before_its_job_arrives() {
    let mut second = on(0, 2);
    second.family = 1;
    let mut plant = plant([vec![on(0, 3)], vec![second]]);
    plant.machines[0].closed.push([5, 10]);
    plant.machines[0].setups = vec![Changeover::new(Some(0), 1, 4), Changeover::new(None, 1, 50)];
    plant.jobs[1].release = 11;
    let shop = Shop::new(plant).unwrap();
    let rows = shop.rows(&build(&shop, "annealing", 1).unwrap());
    assert_eq!((rows[1].setup_start, rows[1].start, rows[1].end), (Some(3), 12, 14));
}

#[test]
fn free_operations_fill_the_room_between_fixed_ones() {
    let pinned = vec![on(0, 2), fixed(on(0, 1), 5), on(1, 3), fixed(on(0, 1), 10), on(0, 1)];
    let plant = plant([vec![on(0, 4)], pinned, vec![on(0, 3)]]);
    assert_eq!(optimum(&plant), Some(12));
    assert!(reaches(&Shop::new(plant).unwrap(), "annealing", 12));
}
