use std::sync::Arc;

use ateam_agents::jobshop::{JobShop, Partial, Schedule};
use ateam_agents::{Agent, Params, Problem, Role, Solution, Workbench};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Ragged shops with revisits, unused machines and, if `least_time` is 0, many zero times.
pub fn shops(jobs: usize, length: usize, least_time: i64) -> impl Strategy<Value = JobShop> {
    (1..=4usize).prop_flat_map(move |machines| {
        let time = prop_oneof![Just(least_time), least_time..20];
        let route = prop::collection::vec((0..machines, time), 1..=length);
        prop::collection::vec(route, 1..=jobs)
            .prop_map(move |jobs| JobShop::new(machines, &jobs).unwrap())
    })
}

pub fn kinds(role: Role) -> Vec<&'static str> {
    JobShop::kinds()
        .iter()
        .filter(|kind| kind.info().role == role)
        .map(|kind| kind.info().name)
        .collect()
}

pub fn agent(shop: &JobShop, name: &str) -> Box<dyn Agent<JobShop>> {
    agent_with(shop, name, &Params::default().with("patience", 300.0).with("cooling", 0.8))
}

pub fn agent_with(shop: &JobShop, name: &str, params: &Params) -> Box<dyn Agent<JobShop>> {
    JobShop::kinds().iter().find(|kind| kind.info().name == name).unwrap().build(shop, params)
}

/// The agent's next schedule, checked.
pub fn next(
    shop: &JobShop,
    bench: &mut Workbench<JobShop>,
    agent: &mut dyn Agent<JobShop>,
) -> Schedule {
    for _ in 0..100_000 {
        let step = bench.step(agent);
        if let Some(schedule) = bench.submitted.pop() {
            assert_eq!(shop.check(&shop.rows(&schedule)), Ok(schedule.objective()));
            return schedule;
        }
        step.unwrap();
    }
    panic!("the agent submits nothing");
}

pub fn build(shop: &JobShop, name: &str, seed: u64) -> Schedule {
    next(shop, &mut Workbench::new(shop, seed), &mut *agent(shop, name))
}

/// A bench with two random schedules to read.
pub fn with_parents(shop: &JobShop, seed: u64) -> Workbench<'_, JobShop> {
    let mut bench = Workbench::new(shop, seed);
    bench.population = [seed, !seed].map(|seed| Arc::new(build(shop, "random", seed))).into();
    bench
}

pub fn deconstruct(shop: &JobShop, bench: &mut Workbench<JobShop>, name: &str) -> Arc<Partial> {
    bench.step(&mut *agent(shop, name)).unwrap();
    bench.sent().unwrap()
}

/// The least makespan over every order of the operations.
pub fn brute_force(shop: &JobShop) -> i64 {
    fn extend(shop: &JobShop, done: &[usize], jobs: &[i64], machines: &[i64]) -> i64 {
        let with = |job: ateam_agents::JobId| {
            let op = shop.route(job).get(done[job.index()])?;
            let (mut done, mut jobs, mut machines) =
                (done.to_vec(), jobs.to_vec(), machines.to_vec());
            let end = jobs[job.index()].max(machines[op.machine.index()]) + op.time;
            (jobs[job.index()], machines[op.machine.index()]) = (end, end);
            done[job.index()] += 1;
            Some(extend(shop, &done, &jobs, &machines))
        };
        shop.jobs().filter_map(with).min().unwrap_or_else(|| *jobs.iter().max().unwrap())
    }
    extend(
        shop,
        &vec![0; shop.job_count()],
        &vec![0; shop.job_count()],
        &vec![0; shop.machine_count()],
    )
}
