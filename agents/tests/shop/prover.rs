//! No false proof: the prover against brute force, and against schedules that it is not shown.

use std::ops::Range;

use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::shop::*;
use ateam_agents::{Objective, Problem, Rng, Solution, Time};

use crate::brute_force::every_schedule;
use crate::halves::in_halves;
use crate::plants::*;
use crate::proving::prove;
use crate::support::*;

/// One measure, or a mix of them.
fn objective(seed: u64) -> Measures {
    let rng = &mut Rng::seed_from_u64(!seed);
    let first = Measures::default().with(Measure::ALL[rng.random_range(0..6)], 1);
    let others = Measure::ALL.iter().filter(|_| seed % 3 == 2);
    others.fold(first, |mix, &measure| mix.with(measure, mix[measure] + rng.random_range(0..4)))
}

fn drawn(seed: u64, operations: usize) -> Plant {
    let mut plant =
        if seed % 5 == 4 { flexible(seed, operations) } else { mixed(seed, operations) };
    if seed % 10 != 9 {
        plant.objective = Some(objective(seed));
    }
    plant
}

/// The same plant in a finer unit of time, in which every objective is `factor` times as great.
fn scaled(mut plant: Plant, factor: Time) -> Plant {
    let mut times: Vec<&mut Time> = Vec::new();
    for machine in &mut plant.machines {
        times.extend(machine.closed.iter_mut().flatten());
        times.extend(machine.setups.iter_mut().map(|setup| &mut setup.time));
    }
    times.extend(plant.workers.iter_mut().flat_map(|worker| &mut worker.closed).flatten());
    for job in &mut plant.jobs {
        times.extend(job.due.iter_mut().chain([&mut job.release]));
        for operation in &mut job.operations {
            times.extend(
                operation.start.iter_mut().chain([&mut operation.lag, &mut operation.release]),
            );
            times.extend(
                operation
                    .options
                    .iter_mut()
                    .flat_map(|one| [&mut one.duration, &mut one.setup_release]),
            );
        }
    }
    times.extend(plant.objective.iter_mut().map(|factors| &mut factors[Measure::LateJobs]));
    times.into_iter().for_each(|time| *time *= factor);
    plant
}

fn agrees_with_brute_force(seeds: Range<u64>) {
    let (count, mut feasible) = (seeds.end - seeds.start, 0);
    for seed in seeds {
        let Ok(shop) = Shop::new(drawn(seed, 3 + seed as usize % 4)) else { continue };
        let mut optimum: Option<Objective> = None;
        every_schedule(shop.plant(), &mut |_, values| {
            let weighed = shop.objective().iter().map(|(measure, factor)| factor * values[measure]);
            optimum = optimum.into_iter().chain([weighed.sum()]).min();
        });
        assert!(optimum.is_none_or(|optimum| shop.lower_bound() <= optimum), "{seed}");
        assert_eq!(prove(&shop, build(&shop, "random", seed), optimum), optimum, "{seed}");
        feasible += u64::from(optimum.is_some());

        // The largest unit that the shop accepts brings its objective near the limit.
        let widened =
            |shift: u32| Some((Shop::new(scaled(shop.plant().clone(), 1 << shift)).ok()?, shift));
        let (huge, shift) = (35..52).rev().find_map(widened).unwrap();
        let optimum = optimum.map(|optimum| optimum << shift);
        assert!(optimum.is_none_or(|optimum| huge.lower_bound() <= optimum), "{seed}");
        assert_eq!(prove(&huge, None, optimum), optimum, "{seed} × 2^{shift}");
    }
    assert!(2 * feasible > count, "{feasible} of {count}");
}

/// These are too large for brute force, and annealing mostly finds their optima.
fn never_passes_what_annealing_finds(seeds: Range<u64>) {
    let (count, mut met) = (seeds.end - seeds.start, 0);
    for seed in seeds {
        let Ok(shop) = Shop::new(drawn(seed, 8 + seed as usize % 4)) else { continue };
        // A search that cannot keep the fixed starts takes long to give up, so one such is enough.
        let found = (0..10).map_while(|run| build(&shop, "annealing", run));
        let witness = found.map(|schedule| schedule.objective()).min();
        let optimum = prove(&shop, None, witness);
        assert!(witness.is_none() || optimum.is_some(), "{seed}");
        met += u64::from(optimum == witness);
    }
    assert!(2 * met > count, "{met} of {count}");
}

#[test]
fn it_proves_the_optimum_of_tiny_shops_with_every_rule() {
    agrees_with_brute_force(0..400);
}

#[test]
fn it_refutes_no_schedule_of_small_shops_with_every_rule() {
    never_passes_what_annealing_finds(0..60);
}

#[test]
#[ignore = "takes a minute"]
fn it_holds_on_thousands_of_shops() {
    in_halves(400..6000, agrees_with_brute_force);
    in_halves(60..400, never_passes_what_annealing_finds);
}
