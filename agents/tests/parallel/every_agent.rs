use std::sync::Arc;

use ateam_agents::parallel::Partial;
use ateam_agents::{Problem, Role, Solution, Workbench};
use proptest::prelude::*;

use crate::support::*;

fn kinds<P: Problem>(role: Role) -> Vec<&'static str> {
    let infos = P::kinds().into_iter().map(|kind| kind.info().clone());
    infos
        .filter(|info| info.role == role && info.name != "lp-guided")
        .map(|info| info.name)
        .collect()
}

fn with_parents<P: Parallel>(problem: &P, seed: u64) -> Workbench<'_, P> {
    let mut bench = Workbench::new(problem, seed);
    bench.population = [seed, !seed].map(|seed| Arc::new(build(problem, "random", seed))).into();
    bench
}

fn every_agent_works<P: Parallel>(problem: &P, seed: u64) {
    let bound = problem.lower_bound();
    assert!(problem.check(&problem.rows(&problem.quick_solution())).unwrap() >= bound);
    for name in [Role::Constructor, Role::Combiner, Role::Improver].into_iter().flat_map(kinds::<P>)
    {
        assert!(build(problem, name, seed).objective() >= bound, "{name}");
    }
    for name in kinds::<P>(Role::Combiner) {
        next(problem, &mut with_parents(problem, seed), &mut *agent(problem, name));
    }
    let input = build(problem, "random", seed);
    for name in kinds::<P>(Role::Improver) {
        let output = improve(problem, name, &input);
        assert!(
            output.objective() <= input.objective() || name.ends_with("perturbation"),
            "{name}"
        );
        assert_eq!(output.distance(&input) == 0.0, output == input);
    }
}

fn reconstructions_keep_the_partial<P: Parallel>(problem: &P, seed: u64) {
    for cutter in kinds::<P>(Role::Deconstructor) {
        let mut bench = with_parents(problem, seed);
        bench.step(&mut *agent(problem, cutter)).unwrap();
        let partial: Arc<Partial> = bench.sent().unwrap();
        let kept = partial.sequences().concat();
        for builder in
            kinds::<P>(Role::Constructor).into_iter().filter(|name| !name.ends_with("grasp"))
        {
            let mut bench = Workbench::new(problem, seed);
            bench.give(Arc::clone(&partial));
            let plan = next(problem, &mut bench, &mut *agent(problem, builder));
            assert_eq!(
                Partial::of(&plan, |job| kept.contains(&job)),
                *partial,
                "{cutter} then {builder}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_agent_gives_feasible_plans_and_no_search_worsens_one(jobs in 1..16usize, machines in 1..6usize, seed: u64) {
        let (unrelated, setups, resources) = odd_instances(jobs, machines, seed);
        every_agent_works(&unrelated, seed);
        every_agent_works(&setups, seed);
        every_agent_works(&resources, seed);
        every_agent_works(&odd_tardiness(jobs, machines, seed), seed);
    }

    #[test]
    fn constructors_keep_a_partial_solution(jobs in 1..12usize, machines in 1..6usize, seed: u64) {
        let (unrelated, setups, resources) = odd_instances(jobs, machines, seed);
        reconstructions_keep_the_partial(&unrelated, seed);
        reconstructions_keep_the_partial(&setups, seed);
        reconstructions_keep_the_partial(&resources, seed);
        reconstructions_keep_the_partial(&odd_tardiness(jobs, machines, seed), seed);
    }

    #[test]
    fn the_bound_of_a_small_instance_is_its_brute_force_optimum(jobs in 1..6usize, machines in 1..4usize, seed: u64) {
        let (unrelated, setups, resources) = odd_instances(jobs, machines, seed);
        let all = all_sequences(jobs, machines);
        let optimum = |checked: &dyn Fn(&[Vec<usize>]) -> i64| all.iter().map(|one| checked(one)).min().unwrap();
        prop_assert_eq!(unrelated.lower_bound(), optimum(&|one| unrelated.check(&unrelated.rows(&unrelated.plan(one).unwrap())).unwrap()));
        prop_assert_eq!(setups.lower_bound(), optimum(&|one| setups.check(&setups.rows(&setups.plan(one).unwrap())).unwrap()));
        prop_assert_eq!(resources.lower_bound(), optimum(&|one| resources.check(&resources.rows(&resources.plan(one).unwrap())).unwrap()));
    }
}

#[test]
fn agreement_keeps_exactly_the_jobs_on_the_same_machine() {
    let shop = odd_instances(30, 3, 1).0;
    let mut bench = with_parents(&shop, 1);
    bench.step(&mut *agent(&shop, "agreement")).unwrap();
    let [a, b] = [0, 1].map(|parent| Arc::clone(&bench.population[parent]));
    assert_eq!(
        *bench.sent::<Partial>().unwrap(),
        Partial::of(&a, |job| a.machine_of(job) == b.machine_of(job))
    );
}

#[test]
fn free_loaded_frees_the_machine_with_the_makespan() {
    let shop = odd_instances(60, 6, 1).0;
    let mut bench = with_parents(&shop, 1);
    bench.population.pop();
    bench.step(&mut *agent(&shop, "free-loaded")).unwrap();
    let last = shop.rows(&bench.population[0]).into_iter().max_by_key(|row| row.end).unwrap();
    let partial = bench.sent::<Partial>().unwrap();
    assert!(partial.sequences()[last.machine].is_empty());
    assert_eq!(partial.sequences().iter().filter(|jobs| jobs.is_empty()).count(), 3);
}

#[test]
fn rows_from_outside_are_finished_in_their_order() {
    fn test(problem: &impl Problem, seed: u64) {
        assert!(crate::outside::finish_shaken_rows::<_, Partial>(problem, seed, 0.3));
        assert_eq!(crate::outside::refusals(problem), ["unknown", "machine", "duplicate"]);
    }
    for seed in 0..20 {
        let (unrelated, setups, resources) = odd_instances(9, 3, seed);
        test(&unrelated, seed);
        test(&setups, seed);
        test(&resources, seed);
        test(&odd_tardiness(9, 3, seed), seed);
    }
}
