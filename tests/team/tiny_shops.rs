//! The shop team reaches the optimum that brute force finds, and no bound passes it.

#[expect(dead_code, reason = "only the tests of the checker list every schedule")]
#[path = "../../agents/tests/shop/brute_force.rs"]
mod brute_force;
#[path = "../../agents/tests/shop/plants.rs"]
mod plants;

use ateam::agents::Problem;
use ateam::agents::shop::*;
use ateam::{Options, Report, RunError, Team};
use plants::*;

fn run(shop: Shop, target: i64) -> Result<Report, RunError> {
    let mut options = Options::default();
    (options.seed, options.deterministic) = (Some(1), true);
    (options.stop.steps, options.stop.target) = (Some(3000), Some(target));
    Team::<Shop>::built_in("shop").unwrap().solve(shop, options)
}

/// Left to itself, the team proves a value. Brute force then has only what is no worse to look through.
fn solve(plant: &Plant) -> Option<Report> {
    let report = match Shop::new(plant.clone()).map(|shop| run(shop, 0)) {
        Ok(Ok(report)) => Some(report),
        Ok(Err(why)) => {
            assert!(why.to_string().contains("no schedule exists"), "{why}: {plant:?}");
            None
        }
        Err(_) => None,
    };
    let found = report.as_ref().map(|report| [report.lower_bound, report.objective]);
    let least = brute_force::optimum(plant, found.map_or(i64::MAX, |found| found[1]));
    assert_eq!(found, least.map(|least| [least.0; 2]), "{plant:?}");
    report
}

#[test]
fn every_mix_of_rules_is_solved_or_refuted() {
    let solves = |seed: &u64| {
        let mut plant =
            [mixed, timed, timed][*seed as usize % 3](*seed, 3 + *seed as usize / 3 % 2);
        plant.objective = objective(*seed).filter(|_| !seed.is_multiple_of(7));
        solve(&plant).is_some()
    };
    // In two halves, as this would otherwise run long after every other test.
    let solved: usize = std::thread::scope(|scope| {
        let halves =
            [0..300, 300..600].map(|seeds| scope.spawn(move || seeds.filter(solves).count()));
        halves.map(|half| half.join().unwrap()).iter().sum()
    });
    assert!((300..580).contains(&solved), "{solved}");
}

#[test]
fn flexible_shops_are_solved_with_assemblies_lags_or_one_calendar() {
    for seed in 0..100 {
        let plant = flexible(seed, 4 + seed as usize % 2);
        assert_eq!(Shop::new(plant.clone()).unwrap().classes(), ["flexible"]);
        solve(&plant).unwrap();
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
    let rows = run(shop, 14).unwrap().schedule;
    assert_eq!((rows[1].setup_start, rows[1].start, rows[1].end), (Some(3), 12, 14));
}

#[test]
fn free_operations_fill_the_room_between_fixed_ones() {
    let pinned = vec![on(0, 2), fixed(on(0, 1), 5), on(1, 3), fixed(on(0, 1), 10), on(0, 1)];
    let plant = plant([vec![on(0, 4)], pinned, vec![on(0, 3)]]);
    assert_eq!(solve(&plant).unwrap().objective, 12);
}

#[test]
fn among_the_optimal_schedules_the_result_has_the_least_setup_time() {
    let (mut choices, mut misses) = (0, Vec::new());
    for seed in 0..150 {
        let mut plant = mixed(seed, 4 + seed as usize % 2);
        plant.objective = Measure::ALL[..5].get(seed as usize % 6).and_then(|&one| only(one));
        let Ok(Ok(report)) = Shop::new(plant.clone()).map(|shop| run(shop, 0)) else { continue };
        let least = brute_force::optimum(&plant, report.objective).unwrap();
        assert_eq!(report.objective, least.0, "{seed}");
        choices += usize::from(least.1 > 0);
        misses.extend((report.measures["setup_time"] != least.1).then_some(seed));
    }
    // `regroup` is a heuristic, so an unlucky start can leave it a unit short.
    assert!(choices > 20 && misses.len() <= 2, "{choices} choices, missed {misses:?}");
}
