use std::sync::Arc;

use ateam_agents::jobshop::{JobShop, Schedule};
use ateam_agents::{Params, Problem, Role, Solution};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_agent_gives_feasible_schedules_on_odd_shops(shop in shops(7, 6, 0), seed: u64) {
        for name in [Role::Constructor, Role::Combiner, Role::Improver].into_iter().flat_map(kinds) {
            let alone = build(&shop, name, seed);
            let in_a_team = next(&shop, &mut with_parents(&shop, seed), &mut *agent(&shop, name));
            prop_assert!(alone.objective().min(in_a_team.objective()) >= shop.lower_bound(), "{name}");
        }
    }

    #[test]
    fn no_improver_worsens_its_input(shop in shops(7, 6, 0), seed: u64) {
        for name in kinds(Role::Improver) {
            let mut bench = with_parents(&shop, seed);
            bench.population.pop();
            let input = bench.population[0].objective();
            prop_assert!(next(&shop, &mut bench, &mut *agent(&shop, name)).objective() <= input, "{name}");
        }
    }

    #[test]
    fn the_optimum_lies_between_the_bound_and_what_tabu_finds(shop in shops(3, 3, 0), seed: u64) {
        let optimum = brute_force(&shop);
        prop_assert!(shop.lower_bound() <= optimum);
        let from_random = |run| next(&shop, &mut with_parents(&shop, seed ^ run), &mut *agent(&shop, "tabu"));
        prop_assert_eq!((0..30).map(|run| from_random(run).objective()).min(), Some(optimum));
    }

    #[test]
    fn distance_is_symmetric_and_zero_only_between_equals(shop in shops(5, 4, 0), seed: u64) {
        let [a, b] = [seed, !seed].map(|seed| build(&shop, "random", seed));
        prop_assert_eq!(a.distance(&b), b.distance(&a));
        prop_assert!((0.0..=1.0).contains(&a.distance(&b)));
        prop_assert_eq!(a.distance(&b) == 0.0, a == b);
    }
}

#[test]
fn improvers_improve_a_random_schedule() {
    let shop = JobShop::taillard(10, 10, 1, 2).unwrap();
    for (name, ratio) in [("optimization-cycle", 0.99), ("annealing", 0.75), ("tabu", 0.75)] {
        let mut bench = with_parents(&shop, 1);
        bench.population.pop();
        let input = bench.population[0].objective() as f64;
        let output = next(&shop, &mut bench, &mut *agent(&shop, name)).objective() as f64;
        assert!(output < ratio * input, "{name}: {input} to {output}");
    }
}

#[test]
fn a_relinked_schedule_lies_between_its_parents() {
    let shop = JobShop::taillard(12, 6, 1, 2).unwrap();
    for seed in 0..20 {
        let mut bench = with_parents(&shop, seed);
        let child = next(
            &shop,
            &mut bench,
            &mut *agent_with(&shop, "path-relinking", &Params::default().with("patience", 0.0)),
        );
        let [a, b] = [0, 1].map(|parent| Arc::clone(&bench.population[parent]));
        assert!(child.distance(&a).min(child.distance(&b)) > 0.15 * a.distance(&b));
        for ops in shop.machines().map(|machine| shop.on_machine(machine)) {
            for (&x, &y) in ops.iter().flat_map(|x| ops.iter().map(move |y| (x, y))) {
                let before = |schedule: &Schedule| schedule.start(x) < schedule.start(y);
                assert!(before(&child) == before(&a) || before(&child) == before(&b));
            }
        }
    }
}

#[test]
fn job_crossover_moves_as_many_jobs_as_it_is_told() {
    let shop = JobShop::taillard(30, 6, 1, 2).unwrap();
    for seed in 0..20 {
        let distance_from_parents = |reach| {
            let mut bench = with_parents(&shop, seed);
            let mut agent =
                agent_with(&shop, "job-crossover", &Params::default().with("reach", reach));
            let child = next(&shop, &mut bench, &mut *agent);
            bench.population[..2].iter().map(|parent| child.distance(parent)).fold(1.0, f64::min)
        };
        assert_eq!(distance_from_parents(0.0), 0.0);
        assert!(distance_from_parents(0.7) > 0.05);
    }
}

#[test]
fn a_list_out_of_job_order_makes_no_schedule() {
    let shop = JobShop::taillard(2, 2, 1, 2).unwrap();
    let ops: Vec<_> = shop.ops().collect();
    let from =
        |list: &[usize]| Schedule::from_order(&shop, list.iter().map(|&op| ops[op]).collect());
    assert!(from(&[2, 0, 1, 3]).is_some());
    assert!(
        [&[1, 0, 2, 3][..], &[0, 1, 2], &[0, 1, 2, 2]].into_iter().all(|list| from(list).is_none())
    );
}
