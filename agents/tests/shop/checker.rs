//! The checker agrees with brute force, and names each rule that is broken.

use std::collections::HashSet;

use ateam_agents::rand::seq::{IndexedMutRandom, SliceRandom};
use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::shop::*;
use ateam_agents::{Problem, Rng, Row, Solution, Time};

use crate::brute_force::every_schedule;
use crate::plants::*;

/// Each operation's machine, worker and times.
fn spots(rows: &[Row]) -> Vec<(usize, usize, usize, Option<usize>, Time, Time)> {
    let mut spots = Vec::from_iter(
        rows.iter()
            .map(|row| (row.job, row.operation, row.machine, row.worker, row.start, row.end)),
    );
    spots.sort_unstable();
    spots
}

#[test]
fn it_accepts_and_measures_just_the_schedules_of_brute_force_and_nothing_shifts_them() {
    const HORIZON: Time = 16;
    let (mut seen, mut refused) = (0, 0);
    for seed in 0..600 {
        let mut plant = timed(seed, 3);
        plant.objective = objective(seed);
        let Ok(shop) = Shop::new(plant) else { continue };
        let (rng, mut all, mut drawn) = (&mut Rng::seed_from_u64(seed), HashSet::new(), Vec::new());
        every_schedule(shop.plant(), HORIZON, &mut |rows, values| {
            all.insert(spots(rows));
            drawn.extend((rng.random_range(0..all.len()) < 10).then(|| (rows.to_vec(), values)));
        });
        for (rows, values) in drawn {
            let named: Vec<_> = values.iter().map(|(one, value)| (one.name(), value)).collect();
            assert_eq!(shop.measures(&rows), named, "{seed}: {rows:?}");
            let adopted = shop.adopt(&rows).unwrap_or_else(|| panic!("{seed}: {rows:?}"));
            assert!(adopted.objective() <= shop.check(&rows).unwrap(), "{seed}: {rows:?}");
            assert_eq!(
                shop.check(&shop.rows(&adopted)),
                Ok(adopted.objective()),
                "{seed}: {rows:?}"
            );
            if shop.classes().contains(&"coupled") {
                assert_eq!(spots(&shop.rows(&adopted)), spots(&rows), "{seed}");
            }
            assert_eq!(shop.decode(&shop.encode(&adopted)), Some(adopted), "{seed}: {rows:?}");
            seen += 1;

            for _ in 0..6 {
                let mut moved = rows.clone();
                let row = moved.choose_mut(rng).unwrap();
                row.start += rng.random_range(-2..=2);
                row.end += rng.random_range(-2..=2);
                // The order of rows decides between operations of no length.
                if moved.iter().all(|row| row.start < row.end.min(HORIZON)) {
                    assert_eq!(
                        shop.check(&moved).is_ok(),
                        all.contains(&spots(&moved)),
                        "{seed}: {moved:?}"
                    );
                    refused += usize::from(shop.check(&moved).is_err());
                }
            }
        }
    }
    assert!(seen > 5000 && refused > 5000, "{seen} {refused}");
}

#[test]
fn it_names_the_rule() {
    let staffed = |machine| Operation::new(1, vec![Choice::new(machine, Some(0), 4)]);
    let mut plant = plant([vec![fixed(on(0, 5), 2), staffed(1)], vec![staffed(0)], vec![on(1, 4)]]);
    plant.machines[0].setups.push(Changeover::new(Some(0), 1, 15));
    plant.machines[1].closed.push([50, 60]);
    plant.workers[0].closed.push([12, 14]);
    plant.jobs[0].operations[1].lag = 3;
    plant.jobs[1].release = 8;
    plant.jobs[2].operations[0].pausable = false;
    plant.jobs[2].after.push(1);
    let shop = Shop::new(plant).unwrap();
    let row = |job, operation, machine, worker, start, end| {
        let mut row = Row::new(job, operation, machine, start, end);
        row.worker = worker;
        row
    };
    let right = [
        row(0, 0, 0, None, 2, 7),
        row(0, 1, 1, Some(0), 10, 16),
        row(1, 0, 0, Some(0), 22, 26),
        row(2, 0, 1, None, 26, 30),
    ];
    assert_eq!(shop.check(&right), Ok(30));
    assert_eq!(shop.check(&right[1..]).unwrap_err().rule, "missing");
    let wrong = [
        ("unknown", 0, row(0, 2, 0, None, 2, 7)),
        ("duplicate", 0, right[1].clone()),
        ("fixed", 0, row(0, 0, 0, None, 1, 6)),
        ("machine", 0, row(0, 0, 9, None, 2, 7)),
        ("worker", 1, row(0, 1, 1, None, 10, 14)),
        ("worker", 0, row(0, 0, 0, Some(9), 2, 7)),
        ("duration", 1, row(0, 1, 1, Some(0), 10, 14)),
        ("closed", 1, row(0, 1, 1, Some(0), 13, 18)),
        ("closed", 3, row(2, 0, 1, None, 46, 55)),
        ("lag", 1, row(0, 1, 1, Some(0), 8, 12)),
        ("precedence", 1, row(0, 1, 1, Some(0), 6, 10)),
        ("precedence", 3, row(2, 0, 1, None, 25, 29)),
        ("release", 2, row(1, 0, 0, Some(0), 7, 11)),
        ("setup", 2, row(1, 0, 0, Some(0), 21, 25)),
        ("overlap", 1, row(0, 1, 1, Some(0), 20, 24)),
        ("overlap", 1, row(0, 1, 1, Some(0), 28, 32)),
        ("pausable", 3, row(2, 0, 1, None, 48, 62)),
        ("start", 3, row(2, 0, 1, None, i64::MIN, i64::MAX)),
    ];
    for (rule, index, row) in wrong {
        let mut rows = right.clone();
        rows[index] = row;
        assert_eq!(shop.check(&rows).unwrap_err().rule, rule, "{:?}", rows[index]);
    }
}

/// Each machine's and each worker's operations, in the order of their rows.
fn sequences(rows: &[Row]) -> Vec<Vec<(usize, usize)>> {
    let on = |holds: &dyn Fn(&Row) -> bool| {
        rows.iter().filter(|row| holds(row)).map(|row| (row.job, row.operation)).collect()
    };
    (0..3)
        .flat_map(|one| [on(&|row| row.machine == one), on(&|row| row.worker == Some(one))])
        .collect()
}

/// All operations are at time 0, so the rows alone give their order.
#[test]
fn it_accepts_just_the_orders_of_rows_that_some_schedule_has() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..300 {
        let mut plant = mixed(seed, 5);
        plant.machines.iter_mut().for_each(|machine| machine.setups.retain(|_| seed % 2 == 0));
        plant.objective = only(Measure::SetupTime);
        for job in &mut plant.jobs {
            job.release = 0;
            for operation in &mut job.operations {
                (operation.lag, operation.release, operation.start) = (0, 0, None);
                operation.options.truncate(1);
                operation.options[0].workers.truncate(1);
                (operation.options[0].duration, operation.options[0].setup_release) = (0, 0);
            }
        }
        let (shop, mut real) = (Shop::new(plant.clone()).unwrap(), Vec::new());
        every_schedule(&plant, 1, &mut |rows, _| real.push(sequences(rows)));
        let (mut rows, rng) = (shop.rows(&shop.quick_solution()), &mut Rng::seed_from_u64(seed));
        rows.iter_mut().for_each(|row| (row.start, row.end) = (0, 0));
        for _ in 0..40 {
            rows.shuffle(rng);
            let is_real = real.contains(&sequences(&rows));
            assert_eq!(shop.check(&rows).is_ok(), is_real, "{seed}: {rows:?}");
            assert!(!is_real || shop.adopt(&rows).unwrap().objective() == 0, "{seed}: {rows:?}");
            *(if is_real { &mut accepted } else { &mut refused }) += 1;
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} {refused}");
}

#[test]
fn rows_that_are_listed_job_by_job_state_an_order_only_for_setups() {
    let mut plant = plant([vec![on(0, 0)], vec![Operation::new(1, on(0, 0).options)]]);
    plant.jobs[0].after.push(1);
    let rows = [Row::new(0, 0, 0, 0, 0), Row::new(1, 0, 0, 0, 0)];
    let shop = Shop::new(plant.clone()).unwrap();
    assert_eq!(shop.check(&rows), Ok(0));
    assert_eq!(shop.rows(&shop.adopt(&rows).unwrap())[0].job, 1);

    plant.machines[0].setups.push(Changeover::new(Some(1), 0, 5));
    assert_eq!(Shop::new(plant).unwrap().check(&rows).unwrap_err().rule, "precedence");
}
