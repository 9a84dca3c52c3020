//! No false proof: the prover against brute force, and against schedules that it is not shown.

use std::ops::Range;

use ateam_agents::shop::*;
use ateam_agents::{Objective, Problem, Solution, Time, Workbench};

use crate::brute_force;
use crate::halves::in_halves;
use crate::plants::*;
use crate::proving::prove;
use crate::support::*;

/// Two in three have rules of time.
pub fn drawn(seed: u64, operations: usize) -> Plant {
    let mut plant = match seed % 15 {
        0..4 => mixed(seed, operations),
        4 => return flexible(seed, operations),
        _ => timed(seed, operations),
    };
    plant.objective = objective(seed / 15 + seed).filter(|_| !seed.is_multiple_of(11));
    plant
}

/// The same plant in a finer unit of time, in which every objective is `factor` times as great.
fn scaled(mut plant: Plant, factor: Time) -> Plant {
    let mut times: Vec<&mut Time> = Vec::new();
    for machine in &mut plant.machines {
        times.extend(machine.closed.iter_mut().flatten());
        let setups = machine.setups.iter_mut().chain(machine.common_setups.table.iter_mut());
        times.extend(setups.map(|setup| &mut setup.time));
    }
    times.extend(plant.workers.iter_mut().flat_map(|worker| worker.closed.iter_mut()).flatten());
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
        let plant = drawn(seed, 3 + seed as usize / 15 % 3);
        let Ok(shop) = Shop::new(plant.clone()) else {
            assert_eq!(brute_force::optimum(&plant, Objective::MAX), None, "{seed}");
            continue;
        };
        // The bound never falls and ends at this value, so none has passed it.
        let optimum = prove(&shop, build(&shop, "random", seed), None);
        let true_optimum = brute_force::optimum(&plant, optimum.unwrap_or(Objective::MAX));
        assert_eq!(optimum, true_optimum.map(|optimum| optimum.0), "{seed}: {plant:?}");
        assert!(optimum.is_none_or(|optimum| shop.lower_bound() <= optimum), "{seed}");
        feasible += u64::from(optimum.is_some());

        // The largest unit that the shop accepts brings its objective near the limit.
        if seed % 15 < 5 && shop.objective()[Measure::Earliness] == 0 {
            let widened =
                |shift: u32| Some((Shop::new(scaled(plant.clone(), 1 << shift)).ok()?, shift));
            let (huge, shift) = (35..52).rev().find_map(widened).unwrap();
            let optimum = optimum.map(|optimum| optimum << shift);
            assert!(optimum.is_none_or(|optimum| huge.lower_bound() <= optimum), "{seed}");
            assert_eq!(prove(&huge, None, optimum), optimum, "{seed} × 2^{shift}");
        }
    }
    assert!(2 * feasible > count, "{feasible} of {count}");
}

/// These are too large for brute force, and ruin and recreate mostly finds their optima.
fn never_passes_what_a_search_finds(seeds: Range<u64>) {
    let (count, mut met) = (seeds.end - seeds.start, 0);
    for seed in seeds {
        let Ok(shop) = Shop::new(drawn(seed, 7 + seed as usize % 4)) else { continue };
        let found = (0..2).filter_map(|run| build(&shop, "ruin-recreate", run));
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
fn the_refuter_refutes_only_shops_without_a_schedule() {
    let mut refuted = 0;
    for seed in 0..600 {
        let Ok(shop) = Shop::new(drawn(seed, 3 + seed as usize % 8)) else { continue };
        let (mut refuter, mut bench) = (agent(&shop, "refuter"), Workbench::new(&shop, 1));
        while bench.step(&mut *refuter).is_ok() {}
        if bench.is_infeasible {
            assert_eq!(prove(&shop, None, None), None, "{seed}");
            refuted += 1;
        }
    }
    assert!(refuted > 30, "{refuted}");
}

#[test]
fn it_refutes_no_schedule_of_small_shops_with_every_rule() {
    never_passes_what_a_search_finds(0..60);
}

#[test]
#[ignore = "takes a minute"]
fn it_holds_on_thousands_of_shops() {
    in_halves(400..6000, agrees_with_brute_force);
    in_halves(60..400, never_passes_what_a_search_finds);
}
