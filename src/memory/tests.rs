use std::sync::Arc;

use ateam_agents::jobshop::{JobShop, Schedule};
use ateam_agents::{Idle, Objective, Params, Rng, Solution, Workbench};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::record::spool::Spool;

/// An objective, and a place on a line.
#[derive(PartialEq)]
pub(super) struct Point(pub Objective, pub f64);

impl Solution for Point {
    fn objective(&self) -> Objective {
        self.0
    }

    fn distance(&self, other: &Self) -> f64 {
        (self.1 - other.1).abs()
    }
}

pub(super) fn memory(policy: &str, capacity: usize, seed: u64) -> CompleteMemory {
    let policy =
        policies().iter().find(|kind| kind.name == policy).unwrap().build(&Params::default());
    CompleteMemory::new(
        Witness::new("test", Default::default(), None),
        capacity,
        false,
        policy,
        Rng::seed_from_u64(seed),
    )
}

pub(super) fn offer(memory: &CompleteMemory, point: Point, progress: f64) -> bool {
    memory.offer(
        &Entry {
            solution: Arc::new(point),
            lineage: Default::default(),
            origin: Default::default(),
        },
        "test",
        None,
        progress,
    )
}

pub(super) fn members(memory: &CompleteMemory) -> Vec<Objective> {
    (0..memory.gauge.len()).map(|rank| memory.get(rank).unwrap().solution.objective()).collect()
}

const FIVE: [Objective; 5] = [100, 101, 102, 103, 104];

fn full(policy: &str, seed: u64) -> CompleteMemory {
    let memory = memory(policy, 5, seed);
    assert!(FIVE.into_iter().all(|objective| offer(&memory, Point(objective, 0.0), 0.0)));
    memory
}

#[test]
fn each_policy_destroys_with_its_stated_distribution() {
    let linear = [0.0, 0.1, 0.2, 0.3, 0.4];
    let stated = [
        ("d1", [0.0, 0.0, 0.0, 0.0, 1.0]),
        ("d2", [0.0, 0.25, 0.25, 0.25, 0.25]),
        ("d3", linear),
        ("d4", linear),
    ];
    for (policy, expected) in stated {
        let mut seen = [0.0; 5];
        for seed in 0..10_000 {
            let memory = full(policy, seed);
            assert!(offer(&memory, Point(50, 0.0), 0.0));
            let left = members(&memory);
            seen[FIVE.iter().position(|objective| !left.contains(objective)).unwrap()] += 1e-4;
        }
        assert_eq!(seen[0], 0.0, "{policy} destroyed the best");
        assert!(
            seen.iter().zip(expected).all(|(a, b): (&f64, f64)| (a - b).abs() < 0.02),
            "{policy}: {seen:?}"
        );
    }
}

#[test]
fn each_policy_accepts_up_to_its_stated_limit() {
    for (policy, last_accepted) in [("d1", 103), ("d3", 103), ("d4", 109), ("diverse", 103)] {
        assert!(offer(&full(policy, 1), Point(last_accepted, 1.0), 0.0), "{policy}");
        assert!(!offer(&full(policy, 1), Point(last_accepted + 1, 1.0), 0.0), "{policy}");
    }
    assert!(offer(&full("d2", 1), Point(1_000_000, 1.0), 0.0));
}

#[test]
fn a_memory_stays_sorted_and_bounded_and_never_drops_its_best() {
    let mut rng = Rng::seed_from_u64(3);
    for kind in policies().into_iter().filter(PolicyKind::makes_room) {
        for capacity in [1, 2, 7] {
            let memory = memory(kind.name, capacity, 0);
            let mut best = Objective::MAX;
            for turn in 0..2000 {
                let objective = rng.random_range(2000..2300) - turn / 10;
                offer(&memory, Point(objective, rng.random()), turn as f64 / 2000.0);
                best = best.min(objective);
                let members = members(&memory);
                assert!(members.is_sorted() && members.len() <= capacity);
                assert_eq!(members[0], best, "{} at capacity {capacity}", kind.name);
            }
        }
    }
}

#[test]
fn duplicates_are_refused_but_equal_objectives_are_not() {
    let memory = memory("d2", 5, 0);
    assert!(offer(&memory, Point(7, 0.1), 0.0));
    assert!(!offer(&memory, Point(7, 0.1), 0.0));
    assert!(offer(&memory, Point(7, 0.2), 0.0));
}

#[test]
fn diverse_keeps_its_distance_early_and_lets_it_go_late() {
    let memory = memory("diverse", 3, 0);
    for (objective, place) in [(10, 0.0), (20, 0.5), (30, 1.0)] {
        assert!(offer(&memory, Point(objective, place), 0.0));
    }
    assert!(!offer(&memory, Point(11, 0.05), 0.0), "near a better member");
    assert!(offer(&memory, Point(15, 0.55), 0.0), "near a worse member");
    assert_eq!(members(&memory), [10, 15, 30]);
    assert!(offer(&memory, Point(11, 0.05), 0.95));
    assert_eq!(members(&memory), [10, 11, 15]);
}

#[test]
fn a_careless_policy_cannot_break_the_rules() {
    struct Careless(Vec<usize>);
    impl Policy for Careless {
        fn judge(&mut self, _: &Offer<'_>, _: &mut Rng) -> Verdict {
            Verdict::accept(self.0.clone(), "why not")
        }
    }
    for ranks in [vec![], vec![0], vec![99]] {
        let memory = full("d1", 0);
        memory.change(memory.gauge.capacity(), false, Some(Box::new(Careless(ranks))), || ());
        assert!(!offer(&memory, Point(500, 0.0), 0.0));
        assert_eq!(members(&memory), FIVE);
    }
}

#[test]
fn a_lower_capacity_keeps_the_best_members() {
    let memory = full("d2", 0);
    memory.change(2, false, None, || ());
    assert_eq!(members(&memory), [100, 101]);
    let population = memory.population(1).unwrap();
    assert_eq!((population.best, population.worst, population.mean), (100, 101, 100.5));
}

/// A point whose distances let other threads in, so that members change during a survey.
#[derive(PartialEq)]
struct Slow(Point);

impl Solution for Slow {
    fn objective(&self) -> Objective {
        self.0.0
    }

    fn distance(&self, other: &Self) -> f64 {
        std::thread::yield_now();
        Solution::distance(&self.0, &other.0)
    }
}

fn entry(number: u64, solution: impl Solution, parents: &Parents) -> Entry {
    let origin = Origin::new(SolutionId(number), &solution, parents);
    Entry { solution: Arc::new(solution), lineage: Default::default(), origin }
}

#[test]
fn the_nearest_member_is_exact_while_other_threads_change_the_memory() {
    let spool = Arc::new(Spool::new(std::time::Instant::now(), Default::default(), true));
    let witness = Witness::new("test", Default::default(), Some(Arc::clone(&spool)));
    let policy = d2::kind().build(&Params::default());
    let memory = CompleteMemory::new(witness, 6, false, policy, Rng::seed_from_u64(0));
    // Places recur, so that there are duplicates.
    let place = |number: u64| (number * number % 23) as f64 / 32.0;
    std::thread::scope(|scope| {
        for first in [0, 40, 80] {
            let memory = &memory;
            scope.spawn(move || {
                for number in first..first + 40 {
                    let point = Slow(Point((number % 2) as Objective, place(number)));
                    memory.offer(&entry(number, point, &Parents::default()), "test", None, 0.0);
                }
            });
        }
    });
    let (mut text, mut members, mut before) = (Vec::new(), Vec::new(), Vec::new());
    spool.take(&mut text);
    for line in serde_json::Deserializer::from_slice(&text).into_iter::<serde_json::Value>() {
        let line = line.unwrap();
        let number = line["solution"].as_u64().unwrap();
        if line["event"] == "destroyed" {
            members.retain(|&member| member != number);
            continue;
        }
        let gap = |member: u64| (place(member) - place(number)).abs();
        let least = before.iter().copied().map(gap).reduce(f64::min);
        assert_eq!(line["nearest_distance"].as_f64(), least, "{line}");
        assert_eq!(line["nearest"].as_u64().filter(|one| before.contains(one)).map(gap), least);
        members.extend((line["event"] == "accepted").then_some(number));
        before.clone_from(&members);
    }
    assert_eq!(members.len(), 6);
}

#[test]
fn a_child_knows_its_distances_to_its_parents_and_keeps_neither_alive() {
    let [a, b] = [(1, 0.25), (2, 1.0)]
        .map(|(number, place)| entry(number, Point(5, place), &Parents::default()));
    let child = entry(3, Point(5, 0.5), &Parents::of(&[&b, &a], true));
    assert_eq!(child.origin.parents(), [SolutionId(2), SolutionId(1)]);
    assert_eq!(child.origin.parent_distances(), [0.5, 0.25]);
    let _unmeasured = Parents::of(&[&a, &b], false);
    assert_eq!([&a, &b].map(|parent| Arc::strong_count(&parent.solution)), [1, 1]);
}

/// The diversity of members at these places, with their true mean distance. Better members lie further apart.
fn diversity(size: u64, first_number: u64, operations: usize) -> [f64; 2] {
    let memory = memory("d1", size as usize, 0);
    let place = |rank: u64| 1.0 / (1.0 + rank as f64 / 10.0);
    for rank in 0..size {
        let point = Point(rank as Objective, place(rank));
        memory.offer(&entry(first_number + rank, point, &Parents::default()), "test", None, 0.0);
    }
    let pairs = (0..size).flat_map(|b| (0..b).map(move |a| place(a) - place(b)));
    let mean = pairs.clone().sum::<f64>() / pairs.count().max(1) as f64;
    [memory.population(operations).unwrap().diversity, mean]
}

#[test]
fn diversity_is_exact_up_to_its_stated_limits() {
    for (most, operations) in [(50, 2000), (22, 10_000), (10, 1_000_000)] {
        for size in 1..=most {
            let [measured, mean] = diversity(size, 0, operations);
            assert!((measured - mean).abs() < 1e-6, "{size} members: {measured} for {mean}");
        }
    }
}

#[test]
fn a_sample_of_a_large_memory_is_unbiased() {
    for size in [30, 100] {
        let draws: Vec<_> = (0..400).map(|first| diversity(size, first, 1_000_000)).collect();
        let error = draws.iter().map(|[measured, mean]| measured / mean - 1.0).sum::<f64>() / 400.0;
        assert!(error.abs() < 0.02 && draws[0] != draws[1], "{size} members: {error}");
    }
}

#[test]
fn an_agent_makes_room_in_a_memory_that_keeps_all_but_cannot_destroy_its_best() {
    let memory = memory("keep", 2, 0);
    let offer = |number, objective| {
        memory.offer(&entry(number, Point(objective, 0.0), &Parents::default()), "test", None, 0.0)
    };
    assert_eq!([offer(1, 20), offer(2, 30), offer(3, 10)], [true, true, false]);
    let destroy = |number| memory.destroy(SolutionId(number), "test", "why not");
    assert_eq!([1, 3, 2, 2].map(destroy), [false, false, true, false]);
    assert!(memory.gauge.has_room() && offer(4, 10));
    assert_eq!(members(&memory), [10, 20]);
}

#[test]
fn on_a_workbench_a_migrator_carries_each_of_the_best_once_and_a_destroyer_keeps_the_best() {
    let shop = JobShop::taillard(6, 4, 1, 2).unwrap();
    let mut bench = Workbench::new(&shop, 1);
    let random = JobShop::kinds().into_iter().find(|kind| kind.info().name == "random").unwrap();
    let mut random = random.build(&shop, &Params::default());
    (0..10).for_each(|_| bench.step(&mut *random).unwrap());
    bench.population = bench.submitted.drain(..).map(Arc::new).collect();
    let sorted = |schedules: &[Arc<Schedule>]| {
        let mut makespans: Vec<_> = schedules.iter().map(|one| one.makespan()).collect();
        makespans.sort_unstable();
        makespans
    };
    let (all, [destroyer, migrator]) = (sorted(&bench.population), agents());

    let params = Params::default().with("interval", 0.0).with("count", 2.0).with("among", 3.0);
    let mut migrator = migrator.build(&shop, &params);
    for (offers, carried) in [(0, 0), (1, 2), (0, 2), (1, 3), (1, 3)] {
        bench.offers = offers;
        let _ = bench.step(&mut *migrator);
        assert_eq!(bench.carried.len(), carried);
    }
    assert_eq!(sorted(&bench.carried), all[..3]);

    bench.capacity = 10;
    let mut destroyer = destroyer.build(&shop, &Params::default().with("rule", 1.0));
    assert_eq!([(); 2].map(|()| bench.step(&mut *destroyer)), [Ok(()), Err(Idle::NoInput)]);
    assert_eq!((sorted(&bench.population), bench.iterations), (all[..7].to_vec(), 3));
}
