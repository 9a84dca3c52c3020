use ateam_agents::resources::{Ranges, Resources};
use ateam_agents::setups::Setups;
use ateam_agents::unrelated::{Family, Unrelated};
use ateam_agents::{Problem, Solution, Workbench};

use crate::support::*;

#[test]
fn the_classics_give_their_textbook_makespans() {
    let shop = Unrelated::new(&[3, 3, 2, 2, 2].map(|time| vec![time; 2])).unwrap();
    assert_eq!(build(&shop, "lpt", 1).objective(), 7);
    assert_eq!(build(&shop, "multifit", 1).objective(), 6);
    let lpt = build(&shop, "lpt", 1);
    assert_eq!(improve(&shop, "interchange", &lpt).objective(), 7, "it needs a swap");
    assert_eq!(improve(&shop, "three-phase", &lpt).objective(), 6);
}

#[test]
fn only_mutat_finds_a_chain_of_moves() {
    let shop = Unrelated::new(&[vec![10, 6, 99], vec![99, 6, 7]]).unwrap();
    let start = shop.plan(&[vec![0], vec![1], vec![]]).unwrap();
    assert_eq!(improve(&shop, "efficiency-search", &start).objective(), 10);
    assert_eq!(improve(&shop, "mutat", &start).objective(), 7);
}

/// Ten instances of each of the paper's sizes.
#[test]
fn mutat_beats_the_efficiency_search_on_average_in_each_family() {
    for family in [Family::Uncorrelated, Family::CorrelatedJobs, Family::CorrelatedMachines] {
        let sizes = [50, 100, 150, 200]
            .into_iter()
            .flat_map(|jobs| [2, 3, 5, 10, 25, 50].map(|machines| (jobs, machines)));
        let mut gain = 0.0;
        for (seed, (jobs, machines)) in (0..).zip(sizes.flat_map(|size| [size; 10])) {
            let shop = Unrelated::generate(family, jobs, machines, [1, 100], seed).unwrap();
            let [mutat, other] = ["mutat", "efficiency-search"]
                .map(|name| build(&shop, name, seed).objective() as f64);
            gain += 100.0 * (other - mutat) / other / 240.0;
        }
        println!("{family:?}: mutat is {gain:.2}% better");
        assert!(gain > 0.0, "{family:?}: {gain}");
    }
}

#[test]
fn aspt_appends_the_pair_that_ends_first() {
    let shop = Setups::new(
        &[vec![2, 9], vec![3, 6], vec![4, 9]],
        [[0, 5, 0, 1, 0, 1, 1, 1, 0], [0; 9]].concat(),
    )
    .unwrap();
    assert_eq!(indices(&build(&shop, "aspt", 1)), [vec![0, 2], vec![1]]);
}

/// Every plan that moving one job gives.
fn insertion_neighbours(sequences: &[Vec<usize>]) -> Vec<Vec<Vec<usize>>> {
    let without = |job| {
        sequences
            .iter()
            .map(|jobs| jobs.iter().copied().filter(|&other| other != job).collect())
            .collect::<Vec<_>>()
    };
    sequences.concat().into_iter().flat_map(|job| with_job(&without(job), job)).collect()
}

#[test]
fn the_insertion_searches_end_in_local_optima() {
    for seed in 0..30 {
        let (_, setups, resources) = odd_instances(12, 4, seed);
        let result = improve(&resources, "insertion-search", &build(&resources, "random", seed));
        for neighbour in insertion_neighbours(&indices(&result)) {
            assert!(resources.plan(&neighbour).unwrap().objective() >= result.objective());
        }

        let result = improve(&setups, "insertion-search", &build(&setups, "random", seed));
        let total = |plan| {
            setups
                .rows(plan)
                .iter()
                .map(|row| row.end - row.start + row.setup.unwrap())
                .sum::<i64>()
        };
        let neighbours: Vec<_> = insertion_neighbours(&indices(&result))
            .iter()
            .map(|one| setups.plan(one).unwrap())
            .collect();
        assert!(
            neighbours
                .iter()
                .all(|other| total(other) >= total(&result)
                    || other.objective() > result.objective())
        );
    }
}

#[test]
fn grasp_and_random_restarts_reach_the_optima_of_the_small_sizes() {
    let sizes =
        [6, 8, 10].into_iter().flat_map(|jobs| [3, 4, 5].map(|machines| [(jobs, machines); 40]));
    let mut beyond_grasp = 0;
    for (seed, (jobs, machines)) in (0..).zip(sizes.flatten()) {
        let [setups, resources] =
            [seed % 2, seed / 2 % 2].map(|high| if high == 1 { Ranges::High } else { Ranges::Low });
        let shop = Resources::generate(jobs, machines, setups, resources, seed).unwrap();
        let optimum = shop.lower_bound();
        let reaches = |name| {
            let (mut agent, mut bench) = (agent(&shop, name), Workbench::new(&shop, 1));
            (0..5000).any(|_| next(&shop, &mut bench, &mut *agent).objective() == optimum)
        };
        if !reaches("reactive-grasp") {
            beyond_grasp += 1;
            assert!(reaches("insertion-search"), "seed {seed}");
        }
    }
    println!("GRASP alone misses {beyond_grasp} of 360");
    assert!(beyond_grasp <= 12);
}
