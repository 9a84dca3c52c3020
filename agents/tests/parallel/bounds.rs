//! No bound passes the optimum, by a brute force that knows only the instances' tables.

use ateam_agents::rand::seq::IndexedRandom;
use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::resources::{Changeover, Ranges, Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Idle, MAX_TOTAL, Problem, Rng, Solution, Workbench};

use crate::halves::in_halves;
use crate::support::*;

/// Draws values up to `most`: uniform, often zero, or close to the top.
fn values(most: i64, rng: &mut Rng) -> impl FnMut() -> i64 + use<> {
    let (style, mut rng) = (rng.random_range(0..4), Rng::seed_from_u64(rng.random()));
    move || match style {
        0 if rng.random() => 0,
        1 => most - rng.random_range(0..=most.min(3)),
        _ => rng.random_range(0..=most),
    }
}

/// Times that add up to at most `total`, and sometimes nearly do.
fn times(jobs: usize, machines: usize, total: i64, rng: &mut Rng) -> Vec<Vec<i64>> {
    let limit = total / jobs as i64;
    let most = *[0, 2, 20, 99, 99, 5000, 1 << 32, limit].choose(rng).unwrap();
    let mut time = values(most.min(limit), rng);
    (0..jobs).map(|_| (0..machines).map(|_| time()).collect()).collect()
}

fn amounts(rng: &mut Rng) -> impl FnMut() -> u32 + use<> {
    let most = *[0, 2, 20, 124, 124, 5000, u32::MAX].choose(rng).unwrap();
    let mut value = values(most.into(), rng);
    move || value() as u32
}

fn unrelated(jobs: usize, machines: usize, rng: &mut Rng) -> Unrelated {
    Unrelated::new(&times(jobs, machines, MAX_TOTAL, rng)).unwrap()
}

/// The diagonal, which holds the first setups, is drawn like the rest or in a way of its own.
fn setups(jobs: usize, machines: usize, rng: &mut Rng) -> Setups {
    let times = times(jobs, machines, MAX_TOTAL - ((jobs as i64) << 32), rng);
    let (mut later, mut first, apart) = (amounts(rng), amounts(rng), rng.random());
    let setup = |at| if apart && at / jobs % jobs == at % jobs { first() } else { later() };
    Setups::new(&times, (0..machines * jobs * jobs).map(setup).collect()).unwrap()
}

fn resources(jobs: usize, machines: usize, rng: &mut Rng) -> Resources {
    let weights =
        Weights::new(*[0, 1, 50].choose(rng).unwrap(), *[0, 1, 1, 7].choose(rng).unwrap());
    let total = MAX_TOTAL / jobs as i64 / i64::from(weights.time.max(1)) - (64 << 32);
    let times = times(jobs, machines, total, rng);
    let range = |mut amount: Box<dyn FnMut() -> u32>| {
        move || {
            let (a, b) = (amount(), amount());
            [a.min(b), a.max(b)]
        }
    };
    let (mut setup, mut used) = (range(Box::new(amounts(rng))), range(Box::new(amounts(rng))));
    let changeovers = (0..machines * jobs * jobs).map(|_| Changeover::new(setup(), used()));
    Resources::new(&times, changeovers.collect(), weights).unwrap()
}

/// The least objective of all orders on all machines. `cost` prices one machine's sequence.
fn brute_force(
    (jobs, machines): (usize, usize),
    cost: impl Fn(usize, &[usize]) -> i64,
    join: fn(i64, i64) -> i64,
) -> i64 {
    // Each machine's best order of each set of jobs.
    let mut least = vec![vec![i64::MAX; 1 << jobs]; machines];
    let mut open = vec![Vec::new()];
    while let Some(order) = open.pop() {
        let set: usize = order.iter().map(|job| 1usize << job).sum();
        for (machine, least) in least.iter_mut().enumerate() {
            least[set] = least[set].min(cost(machine, &order));
        }
        let free = (0..jobs).filter(|job| !order.contains(job));
        open.extend(free.map(|job| [&order[..], &[job]].concat()));
    }
    let objective = |assignment: usize| {
        let mut sets = vec![0; machines];
        (0..jobs)
            .for_each(|job| sets[assignment / machines.pow(job as u32) % machines] |= 1 << job);
        sets.iter().zip(&least).map(|(&set, least)| least[set]).fold(0, join)
    };
    (0..machines.pow(jobs as u32)).map(objective).min().unwrap()
}

fn least_makespan_with_setups(shop: &Setups) -> i64 {
    let (times, jobs) = (shop.times().collect::<Vec<_>>(), shop.size().jobs);
    let load = |machine: usize, order: &[usize]| {
        let length = |at: usize| {
            let (before, job) = (order[at.saturating_sub(1)], order[at]);
            times[job][machine] + i64::from(shop.setups()[(machine * jobs + before) * jobs + job])
        };
        (0..order.len()).map(length).sum()
    };
    brute_force((jobs, shop.size().machines), load, i64::max)
}

fn least_cost_with_resources(shop: &Resources) -> i64 {
    let (times, jobs) = (shop.times().collect::<Vec<_>>(), shop.size().jobs);
    let [lambda, delta] = [shop.weights().resource, shop.weights().time].map(i64::from);
    let cost = |machine: usize, order: &[usize]| {
        let term = |at: usize| {
            let weight = delta * (order.len() - at) as i64;
            let setup = at.checked_sub(1).map_or(0, |before| {
                let of = shop.changeovers()[(machine * jobs + order[before]) * jobs + order[at]];
                let end = |end: usize| {
                    lambda * i64::from(of.resources[end]) + weight * i64::from(of.setup[1 - end])
                };
                end(0).min(end(1))
            });
            setup + weight * times[order[at]][machine]
        };
        (0..order.len()).map(term).sum()
    };
    brute_force((jobs, shop.size().machines), cost, |a, b| a + b)
}

/// Tries every assignment, except those with a load that is already no better than `best`.
fn least_makespan(times: &[&[i64]], loads: &mut [i64], mut best: i64) -> i64 {
    let makespan = *loads.iter().max().unwrap();
    let Some((job, rest)) = times.split_first().filter(|_| makespan < best) else {
        return best.min(makespan);
    };
    for (machine, time) in job.iter().enumerate() {
        loads[machine] += time;
        best = least_makespan(rest, loads, best);
        loads[machine] -= time;
    }
    best
}

/// What `path-bound` proves to a team whose bound is `known`, and the passes that it takes.
fn path_bound<P: Problem>(problem: &P, known: i64) -> (i64, u64) {
    let (mut bench, mut agent) = (Workbench::new(problem, 1), agent(problem, "path-bound"));
    bench.bound = Some(known);
    let end = (0..1_000_000).find_map(|_| bench.step(&mut *agent).err());
    assert_eq!(end, Some(Idle::Finished));
    (bench.bound.unwrap(), bench.iterations)
}

/// Whether the agent, which starts from less, proves the optimum itself.
fn is_proven<P: Problem>(problem: &P, optimum: i64, seed: u64) -> bool {
    assert_eq!(problem.lower_bound(), optimum, "{} {seed}", P::NAME);
    let known = [0, optimum / 2, (optimum - 1).max(0)][seed as usize % 3];
    let (bound, passes) = path_bound(problem, known);
    assert!(passes > 0);
    assert!(bound <= optimum, "{} {seed}: {bound} passes {optimum}", P::NAME);
    bound == optimum && known < optimum
}

fn bounds_hold(seeds: std::ops::Range<u64>) {
    let mut proven = [0; 3];
    for seed in seeds.clone() {
        let rng = &mut Rng::seed_from_u64(seed);
        let jobs = rng.random_range(1..=7);
        let machines = rng.random_range(1..=if jobs < 5 { 7 } else { 4 });
        let shop = setups(jobs, machines, rng);
        proven[0] += usize::from(is_proven(&shop, least_makespan_with_setups(&shop), seed));
        let shop = resources(jobs, machines, rng);
        proven[1] += usize::from(is_proven(&shop, least_cost_with_resources(&shop), seed));

        // Its bound is a relaxation only from 13 jobs.
        for (jobs, machines) in [(jobs, machines), (13 + jobs % 2, machines.min(3))] {
            let shop = unrelated(jobs, machines, rng);
            let times: Vec<_> = shop.times().collect();
            let optimum = least_makespan(&times, &mut vec![0; machines], i64::MAX);
            assert!(shop.lower_bound() <= optimum, "unrelated {seed}");
            proven[2] += usize::from(jobs > 12 && shop.lower_bound() == optimum);
        }
    }
    // A bound that is often tight is one whose least excess would show.
    assert!(proven.iter().all(|&count| 5 * count > seeds.clone().count()), "{proven:?}");
}

#[test]
fn no_bound_passes_the_brute_force_optimum() {
    bounds_hold(0..300);
}

#[test]
#[ignore = "takes a minute"]
fn no_bound_passes_the_brute_force_optimum_on_thousands() {
    in_halves(300..10_000, bounds_hold);
}

/// Paths are longer here than the brute force can check. `lower_bound` is exact, by another method.
#[test]
fn path_bound_stays_below_the_exact_bound_of_a_dozen_jobs() {
    for seed in 0..40 {
        let rng = &mut Rng::seed_from_u64(seed);
        let (jobs, machines) = (rng.random_range(8..=12), rng.random_range(1..=4));
        let (setups, resources) = (setups(jobs, machines, rng), resources(jobs, machines, rng));
        is_proven(&setups, setups.lower_bound(), seed);
        is_proven(&resources, resources.lower_bound(), seed);
    }
}

#[test]
fn path_bound_comes_close_to_a_good_plan_where_the_first_bound_does_not() {
    fn check<P: Parallel>(problem: &P) {
        let plan = build(problem, "greedy-insertion", 1);
        let best = (0..100).fold(plan, |plan, _| improve(problem, "ruin-recreate", &plan));
        let (first, best) = (problem.lower_bound(), best.objective());
        let bound = path_bound(problem, first).0;
        assert!(bound <= best && 3 * (best - bound) < best - first, "{first} {bound} {best}");
    }
    check(&Setups::generate(20, 5, 99, 1).unwrap());
    check(&Resources::generate(20, 5, Ranges::Low, Ranges::High, 1).unwrap());
}

#[test]
fn path_bound_claims_less_time_while_the_team_knows_more() {
    let shop = Resources::generate(40, 8, Ranges::Low, Ranges::Low, 1).unwrap();
    let (mut bench, mut agent) = (Workbench::new(&shop, 1), agent(&shop, "path-bound"));
    bench.bound = Some(shop.quick_solution().objective());
    bench.step(&mut *agent).unwrap();
    assert_eq!(bench.claim, 1.0);
    while bench.step(&mut *agent).is_ok() {}
    assert!(bench.claim < 1.0);
}

#[test]
fn path_bound_leaves_an_instance_that_is_too_large() {
    for (jobs, machines) in [(501, 1), (100, 401)] {
        assert_eq!(path_bound(&Setups::generate(jobs, machines, 9, 1).unwrap(), 0), (0, 0));
    }
}

/// The most jobs that the agent takes, with the greatest times. A test build checks for overflow.
#[test]
fn path_bound_does_not_overflow_at_the_limits() {
    fn check<P: Problem>(problem: &P) {
        let (mut bench, mut agent) = (Workbench::new(problem, 1), agent(problem, "path-bound"));
        bench.bound = Some(problem.lower_bound());
        while bench.iterations < 3 {
            bench.step(&mut *agent).unwrap();
        }
        assert!(bench.bound <= Some(problem.quick_solution().objective()));
    }
    // One job is nearly all of the work, so the others could repeat at every level.
    let times =
        |long| (0..500).map(|job| vec![if job == 0 { long } else { 0 }]).collect::<Vec<_>>();
    check(&Setups::new(&times(MAX_TOTAL), vec![0; 250_000]).unwrap());
    let free = vec![Changeover::new([0, 0], [0, 0]); 250_000];
    check(&Resources::new(&times(MAX_TOTAL / 501), free, Weights::default()).unwrap());
}
