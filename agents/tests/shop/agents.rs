//! Every agent, on shops too large for brute force.

use std::sync::Arc;

use ateam_agents::jobshop::JobShop;
use ateam_agents::setups::Setups;
use ateam_agents::shop::*;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::{Idle, Problem, Role, Solution, Workbench};

use crate::plants::*;
use crate::support::*;

fn shops() -> impl Iterator<Item = (u64, Shop)> {
    let plant = |seed: u64| [flexible, mixed, timed][seed as usize % 3](seed, 40);
    (0..150).filter_map(move |seed| Some((seed, Shop::new(plant(seed)).ok()?)))
}

fn may_have_none(shop: &Shop) -> bool {
    shop.classes().iter().any(|class| ["pinned", "coupled"].contains(class))
}

/// The constructors that take a partial solution.
fn finishers() -> impl Iterator<Item = &'static str> {
    kinds(Role::Constructor).into_iter().filter(|&name| name != "insertion")
}

/// A bench with two different schedules to read.
fn with_parents(shop: &Shop, seed: u64) -> Option<Workbench<'_, Shop>> {
    let mut bench = Workbench::new(shop, seed);
    bench.population =
        vec![build(shop, "random", seed)?.into(), build(shop, "dispatch", seed)?.into()];
    Some(bench)
}

#[test]
fn every_agent_keeps_the_rules_and_no_improver_worsens_its_input() {
    let mut tried = 0;
    for (seed, shop) in shops() {
        let Some(mut bench) = with_parents(&shop, seed) else { continue };
        for name in [Role::Constructor, Role::Combiner].into_iter().flat_map(kinds) {
            let made = next(&shop, &mut bench, &mut *agent(&shop, name));
            assert!(made.is_some() || may_have_none(&shop), "{name}");
            assert!(made.is_none_or(|made| made.objective() >= shop.lower_bound()), "{name}");
        }
        bench.population.truncate(1);
        let input = bench.population[0].objective();
        for name in kinds(Role::Improver) {
            if !suits(name, &shop) {
                assert_eq!(bench.step(&mut *agent(&shop, name)), Err(Idle::Finished));
                continue;
            }
            let output = next(&shop, &mut bench, &mut *agent(&shop, name)).unwrap().objective();
            assert!((shop.lower_bound()..=input).contains(&output), "{name} on {seed}");
        }
        tried += 1;
    }
    assert!(tried > 60, "{tried}");
}

#[test]
fn a_constructor_keeps_a_partial_solutions_options_and_order() {
    for (seed, shop) in shops().filter(|(_, shop)| !may_have_none(shop)) {
        let base = build(&shop, "random", seed).unwrap();
        let is_kept = |op: OpId| !(op.index() as u64 + seed).is_multiple_of(3);
        let kept: Vec<_> = base.order().iter().copied().filter(|&op| is_kept(op)).collect();
        let holders = |schedule: &Schedule| {
            let mut rows = shop.rows(schedule);
            rows.sort_by_key(|row| (row.job, row.operation));
            kept.iter()
                .map(|op| (rows[op.index()].machine, rows[op.index()].worker))
                .collect::<Vec<_>>()
        };
        for name in finishers() {
            let mut bench = Workbench::new(&shop, seed);
            bench.give(Arc::new(Partial::of(&base, Scope::Machine, is_kept)));
            let made = next(&shop, &mut bench, &mut *agent(&shop, name)).unwrap();
            let held = holders(&made);
            assert_eq!(held, holders(&base), "{name}");
            for (a, b) in (0..kept.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let shares =
                    held[a].0 == held[b].0 || (held[a].1.is_some() && held[a].1 == held[b].1);
                assert!(!shares || made.end(kept[a]) <= made.start(kept[b]), "{name} on {seed}");
            }
        }
    }
}

#[test]
fn whatever_a_deconstructor_leaves_can_be_finished() {
    for (seed, shop) in shops().filter(|(_, shop)| !may_have_none(shop)).take(30) {
        for name in kinds(Role::Deconstructor) {
            let mut bench = with_parents(&shop, seed).unwrap();
            bench.step(&mut *agent(&shop, name)).unwrap();
            let partial = bench.sent::<Partial>().unwrap();
            for constructor in finishers() {
                bench.give(Arc::clone(&partial));
                assert!(
                    next(&shop, &mut bench, &mut *agent(&shop, constructor)).is_some(),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn distance_is_symmetric_and_zero_only_between_equals() {
    for (seed, shop) in (0..300).filter_map(|seed| Some((seed, Shop::new(mixed(seed, 3)).ok()?))) {
        let [Some(a), Some(b)] = [seed, !seed].map(|seed| build(&shop, "random", seed)) else {
            continue;
        };
        assert_eq!(a.distance(&b), b.distance(&a));
        assert!((0.0..=1.0).contains(&a.distance(&b)));
        assert_eq!(a.distance(&b) == 0.0, a == b);
    }
}

#[test]
fn a_relinked_schedule_lies_between_its_parents() {
    let shop = Shop::new(Plant::from(&JobShop::taillard(12, 6, 1, 2).unwrap())).unwrap();
    for seed in 0..20 {
        let mut bench = with_parents(&shop, seed).unwrap();
        let child = next(&shop, &mut bench, &mut *agent(&shop, "path-relinking")).unwrap();
        let [a, b] = [0, 1].map(|parent| &*bench.population[parent]);
        let (near, far) =
            (child.distance(a).min(child.distance(b)), child.distance(a).max(child.distance(b)));
        assert!(near > 0.0 && far < a.distance(b), "{near} {far}");
    }
}

#[test]
fn dispatching_sees_due_dates_and_setups() {
    let plant = Plant::generate(60, 8, Recipe::default(), 1).unwrap();
    let measure = |aim: Measure, measure: Measure| {
        let mut plant = plant.clone();
        plant.objective = only(aim);
        let shop = Shop::new(plant).unwrap();
        let values = shop.measures(&shop.rows(&shop.quick_solution()));
        values.into_iter().find(|value| value.0 == measure.name()).unwrap().1
    };
    for aim in [Measure::Tardiness, Measure::LateJobs, Measure::MaxTardiness, Measure::FlowTime] {
        assert!(measure(aim, aim) < measure(Measure::Makespan, aim), "{aim:?}");
    }

    let mut jobs: Vec<_> = (0..10).map(|_| vec![on(0, 5)]).collect();
    jobs.iter_mut().step_by(2).for_each(|job| job[0].family = 1);
    let mut plant = self::plant(jobs);
    plant.machines[0].setups = vec![Changeover::new(Some(0), 1, 3), Changeover::new(Some(1), 0, 3)];
    assert_eq!(Shop::new(plant).unwrap().quick_solution().objective(), 53);
}

#[test]
fn a_special_problem_has_the_same_objective_as_a_shop() {
    fn agree<P: Problem>(special: &P, plant: Plant) {
        let (shop, solution) = (Shop::new(plant).unwrap(), special.quick_solution());
        assert_eq!(shop.check(&special.rows(&solution)), Ok(solution.objective()));
    }
    let shop = JobShop::taillard(6, 4, 1, 2).unwrap();
    agree(&shop, Plant::from(&shop));
    let shop = Setups::generate(15, 3, 99, 1).unwrap();
    agree(&shop, Plant::from(&shop));
    let shop = Tardiness::generate(15, 2, 0.6, 0.6, 1).unwrap();
    agree(&shop, Plant::from(&shop));
}

#[test]
fn rows_from_outside_are_finished_in_their_order_or_refused() {
    use crate::outside::*;
    let mut taken = [0; 2];
    for (seed, shop) in shops().filter(|(_, shop)| !shop.classes().contains(&"coupled")) {
        assert!(finish_shaken_rows::<_, Partial>(&shop, seed, 0.0));
        taken[usize::from(finish_shaken_rows::<_, Partial>(&shop, seed, 0.2))] += 1;
        assert_eq!(refusals(&shop), ["unknown", "machine", "duplicate"]);
    }
    assert!(taken.iter().all(|&count| count > 10), "{taken:?}");
}
