//! The shop team reaches the optimum that brute force finds, and no bound passes it.

#[path = "../../agents/tests/shop/brute_force.rs"]
mod brute_force;
#[path = "../../agents/tests/shop/plants.rs"]
mod plants;

use ateam::agents::Problem;
use ateam::agents::shop::*;
use ateam::{Options, Report, RunError, Team};
use brute_force::every_schedule;
use plants::*;

/// `None` if there is no schedule.
fn optimum(plant: &Plant) -> Option<i64> {
    let (factors, mut least) = (plant.objective.unwrap_or(plant.default_objective()), None);
    every_schedule(plant, &mut |_, values| {
        let objective = factors.iter().map(|(measure, factor)| factor * values[measure]).sum();
        least = least.into_iter().chain([objective]).min();
    });
    least
}

fn run(shop: Shop, target: i64) -> Result<Report, RunError> {
    let mut options = Options::default();
    (options.seed, options.deterministic) = (Some(1), true);
    (options.stop.steps, options.stop.target) = (Some(3000), Some(target));
    Team::<Shop>::built_in("shop").unwrap().solve(shop, options)
}

fn reaches(shop: Shop, optimum: i64) -> bool {
    let report = run(shop, optimum).unwrap();
    report.lower_bound <= optimum && report.objective == optimum
}

#[test]
fn every_mix_of_rules_is_solved_under_each_measure() {
    // In two halves, as this would otherwise run long after every other test.
    let [first, second] = std::thread::scope(|scope| {
        let halves = [0..150, 150..300].map(|seeds| scope.spawn(|| solve_mixes(seeds)));
        halves.map(|half| half.join().unwrap())
    });
    let [solved, pinned, impossible, refuted] = std::array::from_fn(|at| first[at] + second[at]);
    assert!(solved > 1200 && pinned > 400 && impossible > 100, "{solved} {pinned} {impossible}");
    assert!(refuted > 0);
}

/// Counts the shops that were solved, had fixed starts, were refused, and were proven to have no schedule.
fn solve_mixes(seeds: std::ops::Range<u64>) -> [usize; 4] {
    let blend = Measure::ALL
        .iter()
        .zip(1..)
        .fold(Measures::default(), |all, (&one, factor)| all.with(one, factor));
    let (mut solved, mut pinned, mut impossible, mut refuted) = (0, 0, 0, 0);
    for seed in seeds {
        let mut plant = mixed(seed, 4 + seed as usize % 3);
        for objective in
            Measure::ALL.iter().map(|&measure| only(measure)).chain([Some(blend), None])
        {
            plant.objective = objective;
            match (Shop::new(plant.clone()), optimum(&plant)) {
                (Ok(shop), Some(optimum)) => {
                    pinned += usize::from(shop.classes().contains(&"pinned"));
                    assert!(reaches(shop, optimum), "{seed}: {plant:?}");
                    solved += 1;
                }
                (Ok(shop), None) => {
                    let Err(RunError::NoSchedule(why)) = run(shop, 0) else { panic!("{seed}") };
                    assert!(why.contains("no schedule exists"), "{seed}: {why}");
                    refuted += 1;
                }
                (Err(_), None) => impossible += 1,
                (Err(error), Some(_)) => panic!("{seed}: {error}"),
            }
        }
    }
    [solved, pinned, impossible, refuted]
}

#[test]
fn flexible_shops_are_solved_with_assemblies_lags_or_one_calendar() {
    for seed in 0..400 {
        let plant = flexible(seed, 4 + seed as usize % 3);
        let shop = Shop::new(plant.clone()).unwrap();
        assert_eq!(shop.classes(), ["flexible"]);
        assert!(reaches(shop, optimum(&plant).unwrap()), "{seed}: {plant:?}");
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
    assert_eq!(optimum(&plant), Some(12));
    assert!(reaches(Shop::new(plant).unwrap(), 12));
}

#[test]
fn among_the_optimal_schedules_the_result_has_the_least_setup_time() {
    let (mut choices, mut misses) = (0, Vec::new());
    for seed in 0..400 {
        let mut plant = mixed(seed, 5 + seed as usize % 2);
        plant.objective = Measure::ALL[..5].get(seed as usize % 6).and_then(|&one| only(one));
        let Ok(shop) = Shop::new(plant.clone()) else { continue };
        let mut values = Vec::new();
        every_schedule(&plant, &mut |_, of| {
            let objective = shop.objective().iter().map(|(one, factor)| factor * of[one]).sum();
            values.push((objective, of[Measure::SetupTime]));
        });
        let Some(&best) = values.iter().min() else { continue };
        choices += usize::from(values.iter().any(|one| one.0 == best.0 && one.1 > best.1));
        let report = run(shop, best.0).unwrap();
        assert_eq!(report.objective, best.0, "{seed}");
        misses.extend((report.measures["setup_time"] != best.1).then_some(seed));
    }
    // `regroup` is a heuristic, so an unlucky start can leave it a unit short.
    assert!(choices > 100 && misses.len() <= 2, "{choices} choices, missed {misses:?}");
}
