//! Incremental costs against full evaluations, and relaxed bounds against exact optima.

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

use super::Machines;
use super::construct::place_randomly;
use super::draft::Draft;
use super::procedure::Scene;
use crate::resources::{self, Changeover, Resources, Weights};
use crate::setups::{self, Setups};
use crate::tardiness::Tardiness;
use crate::unrelated::Unrelated;
use crate::{Problem, Rng};

/// One instance of each problem, with zeros, first setups and no triangle inequality.
fn instances(jobs: usize, machines: usize, rng: &mut Rng) -> (Unrelated, Setups, Resources) {
    let mut draw = |most: u32| rng.random_range(0..=most);
    let times: Vec<Vec<i64>> =
        (0..jobs).map(|_| (0..machines).map(|_| draw(12).into()).collect()).collect();
    let entries = 0..machines * jobs * jobs;
    let setups = entries.clone().map(|_| draw(20)).collect();
    let mut range = |most| {
        let least = draw(most);
        [least, least + draw(most)]
    };
    let changeovers = entries.map(|_| Changeover::new(range(15), range(2))).collect();
    (
        Unrelated::new(&times).unwrap(),
        Setups::new(&times, setups).unwrap(),
        Resources::new(&times, changeovers, Weights::new(draw(30), draw(3))).unwrap(),
    )
}

fn random_draft(problem: &impl Machines, rng: &mut Rng) -> Draft {
    let mut draft = Draft::empty(problem);
    while place_randomly(problem, &mut draft, &mut Scene { rng, progress: 0.0 }).is_some() {}
    draft
}

fn assert_moves_are_priced_right(problem: &impl Machines, rng: &mut Rng) {
    let draft = random_draft(problem, rng);
    for job in problem.jobs() {
        let (from, position) = draft.find(job);
        let mut without = draft.sequences().to_vec();
        without[from.index()].remove(position);
        let change =
            problem.cost(from, &without[from.index()]) - problem.cost(from, draft.on(from));
        assert_eq!(problem.removal(from, draft.on(from), position), change);
        for (machine, jobs) in problem.machines().zip(&without) {
            problem.insertions(machine, jobs, job, |position, rise| {
                let with = [&jobs[..position], &[job], &jobs[position..]].concat();
                assert_eq!(rise, problem.cost(machine, &with) - problem.cost(machine, jobs));
            });
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn insertions_and_removals_cost_what_a_full_evaluation_says(jobs in 1..10usize, machines in 1..4usize, seed: u64) {
        let rng = &mut Rng::seed_from_u64(seed);
        let (unrelated, setups, resources) = instances(jobs, machines, rng);
        assert_moves_are_priced_right(&unrelated, rng);
        assert_moves_are_priced_right(&setups, rng);
        assert_moves_are_priced_right(&resources, rng);
        assert_moves_are_priced_right(&Tardiness::generate(jobs, machines, 0.7, 0.8, seed).unwrap(), rng);
    }

    #[test]
    fn swaps_with_setups_cost_what_a_full_evaluation_says(jobs in 2..9usize, seed: u64) {
        let rng = &mut Rng::seed_from_u64(seed);
        let shop = instances(jobs, 1, rng).1;
        let (draft, machine) = (random_draft(&shop, rng), crate::MachineId(0));
        for (first, second) in (0..jobs).flat_map(|second| (0..second).map(move |first| (first, second))) {
            let mut swapped = draft.on(machine).to_vec();
            swapped.swap(first, second);
            let change = setups::swap_change(&shop, machine, draft.on(machine), first, second);
            prop_assert_eq!(change, shop.cost(machine, &swapped) - draft.cost(machine));
        }
    }

    /// At these sizes `lower_bound` is exact, which the integration tests hold against brute force.
    #[test]
    fn the_bounds_of_large_instances_never_pass_the_optimum(jobs in 1..9usize, machines in 1..5usize, seed: u64) {
        let (unrelated, setups, resources) = instances(jobs, machines, &mut Rng::seed_from_u64(seed));
        prop_assert!(unrelated.relaxed_bound() <= unrelated.lower_bound());
        prop_assert!(setups::relaxed_bound(&setups) <= setups.lower_bound());
        prop_assert!(resources::relaxed_bound(&resources) <= resources.lower_bound());
    }
}
