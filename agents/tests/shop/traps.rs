//! Small shops on which a part that took an earlier start for a better one, or overlooked a rule, would be wrong.

use ateam_agents::shop::*;
use ateam_agents::{Objective, Problem, Solution};

use crate::brute_force::optimum;
use crate::plants::*;
use crate::proving::prove;
use crate::support::*;

/// One operation of 2, due at 10.
fn early() -> Plant {
    let mut plant = plant([vec![on(0, 2)]]);
    (plant.jobs[0].due, plant.objective) = (Some(10), only(Measure::Earliness));
    plant
}

#[test]
fn the_prover_keeps_the_times_that_it_found() {
    // Every order costs something at its earliest times.
    let mut plant = early();
    plant.jobs.push(plant.jobs[0].clone());
    plant.objective =
        Some(Measures::default().with(Measure::Earliness, 1).with(Measure::Tardiness, 3));
    assert_eq!(optimum(&plant, Objective::MAX), Some((2, 0)));
    assert_eq!(prove(&Shop::new(plant).unwrap(), None, Some(2)), Some(2));
}

#[test]
fn the_prover_starts_late_to_keep_a_longest_wait() {
    let mut plant = plant([vec![on(0, 1), on(1, 1)], vec![fixed(on(1, 5), 0)]]);
    plant.jobs[0].operations[1].max_lag = Some(0);
    assert_eq!(prove(&Shop::new(plant).unwrap(), None, Some(6)), Some(6));
}

#[test]
fn the_first_bound_takes_no_earliness_that_waiting_would_save() {
    let shop = Shop::new(early()).unwrap();
    assert_eq!(shop.lower_bound(), 0);
    assert_eq!(build(&shop, "just-in-time", 1).unwrap().objective(), 0);
}

#[test]
fn tabu_search_takes_no_shop_with_a_rule_that_it_does_not_keep() {
    let rules: [fn(&mut Plant); 6] = [
        |plant| plant.jobs[0].deadline = Some(50),
        |plant| plant.jobs[0].earliest_end = Some(50),
        |plant| plant.jobs[0].operations[1].max_lag = Some(1),
        |plant| plant.jobs[0].operations[0].blocking = true,
        |plant| plant.jobs[0].operations[0].lots = Some(2),
        |plant| {
            let [from, to] = [0, 1].map(|job| Moment { job, operation: 0, is_end: false });
            plant.links.push(Link::new(from, to, 1, Some(9)));
        },
    ];
    let plain = plant([vec![on(0, 4), on(1, 4)], vec![on(1, 3), on(0, 2)]]);
    assert_eq!(Shop::new(plain.clone()).unwrap().classes(), ["flexible"]);
    for rule in rules {
        let mut plant = plain.clone();
        rule(&mut plant);
        assert!(!Shop::new(plant.clone()).unwrap().classes().contains(&"flexible"), "{plant:?}");
    }
}
