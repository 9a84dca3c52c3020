//! The relaxation and its cuts, against the worked example and against every schedule.

use std::sync::Arc;

use ateam_agents::tardiness::{Cut, Cuts, Flow, Fractional, Job, Tardiness};
use ateam_agents::{Problem, Solution, Workbench};

use crate::support::*;

const SEPARATORS: [&str; 2] = ["genetic-separation", "greedy-separation"];

fn example() -> Tardiness {
    let (times, weights) = ([6, 4, 3, 6, 5, 6, 4, 8], [2, 2, 3, 1, 4, 2, 2, 3]);
    let dues = [5, 10, 11, 7, 10, 5, 10, 11];
    Tardiness::new(2, (0..8).map(|job| Job::new(times[job], weights[job], dues[job])).collect())
        .unwrap()
}

/// The paper's (1), as (from, to, time), with its jobs counted from 1.
fn example_point() -> Fractional {
    #[rustfmt::skip]
    let halves: [(usize, usize, i64); 19] = [
        (0, 1, 0), (0, 1, 0), (0, 5, 0), (0, 6, 0), (5, 7, 5), (1, 2, 6), (1, 5, 6), (6, 7, 6), (7, 3, 9),
        (2, 8, 10), (7, 3, 10), (5, 8, 11), (3, 2, 12), (3, 6, 13), (2, 4, 16), (8, 4, 18), (6, 0, 19),
        (8, 0, 19), (4, 0, 22),
    ];
    let flow = |(from, to, time): (usize, usize, i64)| {
        Flow::new(from.checked_sub(1), to.checked_sub(1), time, 0.5)
    };
    Fractional::new(halves.into_iter().chain([(4, 0, 24)]).map(flow).collect())
}

fn separate(shop: &Tardiness, separator: &str, point: &Arc<Fractional>) -> Vec<Cut> {
    let (mut bench, mut agent) = (Workbench::new(shop, 1), agent(shop, separator));
    bench.give(Arc::clone(point));
    while bench.step(&mut *agent).is_ok() {}
    bench.sent::<Cuts>().map_or(Vec::new(), |cuts| cuts.all().to_vec())
}

/// Alternates the relaxation with a separator. Gives each round's bound, and all the cuts.
fn rounds(shop: &Tardiness, separator: &str) -> (Vec<i64>, Vec<Cut>) {
    let (mut bench, mut relaxation) = (Workbench::new(shop, 1), agent(shop, "relaxation"));
    let (mut bounds, mut cuts) = (Vec::new(), Vec::new());
    for _ in 0..10 {
        while bench.step(&mut *relaxation).is_ok() {}
        bounds.push(bench.bound.unwrap());
        let Some(point) = bench.sent::<Fractional>() else { break };
        let (mut other, mut agent) = (Workbench::new(shop, 1), agent(shop, separator));
        other.give(point);
        while other.step(&mut *agent).is_ok() {}
        let Some(found) = other.sent::<Cuts>() else { break };
        cuts.extend(found.all());
        bench.give(found);
    }
    (bounds, cuts)
}

/// The schedule as a point, if every machine is used and ends by the horizon.
fn point_of(shop: &Tardiness, sequences: &[Vec<usize>]) -> Option<Fractional> {
    let mut flows = Vec::new();
    for jobs in sequences {
        let (mut from, mut time) = (None, 0);
        for &job in jobs.iter().filter(|&&job| shop.all_jobs()[job].time > 0) {
            flows.push(Flow::new(from.replace(job), Some(job), time, 1.0));
            time += shop.all_jobs()[job].time;
        }
        if time > shop.horizon() {
            return None;
        }
        flows.extend(from.map(|_| Flow::new(from, None, time, 1.0)));
    }
    Some(Fractional::new(flows))
}

#[test]
fn the_worked_example_has_its_figures() {
    let (shop, point) = (example(), Arc::new(example_point()));
    let cost = |flow: &Flow| {
        let job = shop.all_jobs()[flow.from?.index()];
        Some(flow.value * (job.weight * (flow.time - job.due).max(0)) as f64)
    };
    assert_eq!((shop.horizon(), point.flows().iter().filter_map(cost).sum::<f64>()), (25, 68.0));
    for separator in SEPARATORS {
        let cuts = separate(&shop, separator, &point);
        assert!((cuts[0].violation(&point) - 0.5).abs() < 1e-9, "{separator}");
        assert!(cuts.iter().all(|cut| cut.violation(&point) > 0.05) && cuts.len() <= 50);
        let of_the_set = |cut: &&Cut| cut.jobs() == [2, 5, 6] && cut.violation(&point) > 0.499;
        assert_eq!(cuts.iter().filter(of_the_set).count(), 2, "{separator}: one in each family");

        let bounds = rounds(&shop, separator).0;
        assert_eq!((bounds[0], bounds[bounds.len() - 1]), (67, 68), "{separator}");
    }
}

#[test]
fn no_cut_excludes_a_schedule_and_no_bound_passes_the_optimum() {
    let mut checked = 0;
    for machines in 1..=3 {
        let all = all_sequences(6, machines);
        for seed in 0..60 {
            let shop = odd_tardiness(6, machines, seed);
            let optimum = all.iter().map(|one| shop.plan(one).unwrap().objective()).min().unwrap();
            let (bounds, mut cuts) = rounds(&shop, SEPARATORS[seed as usize % 2]);
            assert!(
                bounds.iter().chain([&shop.lower_bound()]).all(|&bound| bound <= optimum),
                "{shop:?}"
            );

            // Small relaxations are often whole, so a point that is no mix of schedules is separated too.
            let walk = |shift: usize| {
                let jobs = (0..6).map(|step| (step % 3 + shift) % 6);
                let mut end = 0;
                vec![
                    jobs.take_while(|&job| {
                        end += shop.all_jobs()[job].time;
                        end <= shop.horizon()
                    })
                    .collect(),
                ]
            };
            let flows =
                (0..6).flat_map(|shift| point_of(&shop, &walk(shift)).unwrap().flows().to_vec());
            let thinned = flows.map(|mut flow| {
                flow.value *= machines as f64 / 6.0;
                flow
            });
            cuts.extend(separate(
                &shop,
                SEPARATORS[0],
                &Arc::new(Fractional::new(thinned.collect())),
            ));
            for point in
                all.iter().filter_map(|one| point_of(&shop, one)).filter(|_| !cuts.is_empty())
            {
                assert!(cuts.iter().all(|cut| cut.violation(&point) < 1e-9), "{shop:?} {point:?}");
            }
            checked += cuts.len();
        }
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn the_guided_constructor_turns_a_whole_point_into_its_schedule() {
    let shop = Tardiness::generate(20, 3, 0.8, 0.4, 1).unwrap();
    let plan = build(&shop, "atc", 1);
    let mut bench = Workbench::new(&shop, 1);
    bench.give(Arc::new(point_of(&shop, &indices(&plan)).unwrap()));
    assert_eq!(
        next(&shop, &mut bench, &mut *agent(&shop, "lp-guided")).objective(),
        plan.objective()
    );
}
