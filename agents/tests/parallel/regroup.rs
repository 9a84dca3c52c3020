//! `regroup` against brute force.

use ateam_agents::parallel::Plan;
use ateam_agents::resources::{Resources, Weights};
use ateam_agents::{Params, Solution, Workbench};

use crate::support::*;

/// From the optimal plan with the most setup time, it must reach one with the least. False if they are alike.
fn reaches_the_least<P: Parallel>(
    problem: &P,
    plan: impl Fn(&[Vec<usize>]) -> Option<Plan>,
) -> bool {
    let value = |plan: &Plan| {
        let rows = problem.rows(plan);
        (problem.check(&rows).unwrap(), rows.iter().filter_map(|row| row.setup).sum::<i64>())
    };
    let size = problem.size();
    let plans: Vec<_> =
        all_sequences(size.jobs, size.machines).iter().flat_map(|one| plan(one)).collect();
    let best = plans.iter().map(value).min().unwrap();
    let start =
        plans.into_iter().filter(|plan| plan.objective() == best.0).max_by_key(value).unwrap();

    let kind = P::kinds().into_iter().find(|kind| kind.info().name == "regroup").unwrap();
    let (mut agent, mut bench) =
        (kind.build(problem, &Params::default()), Workbench::new(problem, 1));
    bench.offer(start.clone().into());
    while bench.step(&mut *agent).is_ok() {}
    assert_eq!(value(bench.submitted.last().unwrap_or(&start)), best);
    value(&start) != best
}

#[test]
fn it_finds_the_least_setup_time_among_the_optimal_plans() {
    let mut gains = [0, 0];
    for seed in 0..60 {
        let (_, setups, resources) = odd_instances(5, 3, seed);
        gains[0] += usize::from(reaches_the_least(&setups, |one| setups.plan(one)));
        // Where time costs nothing, many plans are optimal.
        let times: Vec<_> = resources.times().map(<[i64]>::to_vec).collect();
        let resources =
            Resources::new(&times, resources.changeovers().to_vec(), Weights::new(1, 0)).unwrap();
        gains[1] += usize::from(reaches_the_least(&resources, |one| resources.plan(one)));
    }
    assert!(gains[0] > 10 && gains[1] > 10, "{gains:?}");
}
