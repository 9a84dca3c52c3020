use ateam_agents::parallel::Plan;
use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::resources::{Changeover, Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::{Job, Tardiness};
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Agent, Params, Problem, Rng, Solution, Workbench};

pub trait Parallel: Problem<Solution = Plan> {}

impl<P: Problem<Solution = Plan>> Parallel for P {}

/// One instance of each problem, with zeros, first setups and no triangle inequality.
pub fn odd_instances(jobs: usize, machines: usize, seed: u64) -> (Unrelated, Setups, Resources) {
    let mut rng = Rng::seed_from_u64(seed);
    let mut draw = |most: u32| rng.random_range(0..=most + most / 3).saturating_sub(most / 3);
    let times: Vec<Vec<i64>> =
        (0..jobs).map(|_| (0..machines).map(|_| draw(20).into()).collect()).collect();
    let setups: Vec<u32> = (0..machines * jobs * jobs).map(|_| draw(30)).collect();
    let changeover = |&setup: &u32| {
        let few = draw(3);
        Changeover::new([setup, setup + draw(30)], [few, few + draw(2)])
    };
    let changeovers = setups.iter().map(changeover).collect();
    (
        Unrelated::new(&times).unwrap(),
        Setups::new(&times, setups).unwrap(),
        Resources::new(&times, changeovers, Weights::new(draw(30), draw(3))).unwrap(),
    )
}

/// With zeros among the times, the weights and the due dates.
pub fn odd_tardiness(jobs: usize, machines: usize, seed: u64) -> Tardiness {
    let mut rng = Rng::seed_from_u64(seed);
    let latest = (3 * jobs / machines) as i64;
    let job =
        |_| Job::new(rng.random_range(0..9), rng.random_range(0..6), rng.random_range(0..=latest));
    Tardiness::new(machines, (0..jobs).map(job).collect()).unwrap()
}

pub fn agent<P: Problem>(problem: &P, name: &str) -> Box<dyn Agent<P>> {
    let params = Params::default()
        .with("tries", 2.0)
        .with("patience", 20.0)
        .with("moves", if name.ends_with("perturbation") { 2.0 } else { 200.0 });
    P::kinds().iter().find(|kind| kind.info().name == name).expect(name).build(problem, &params)
}

/// The agent's next plan, checked.
pub fn next<P: Parallel>(problem: &P, bench: &mut Workbench<P>, agent: &mut dyn Agent<P>) -> Plan {
    for _ in 0..100_000 {
        let step = bench.step(agent);
        if let Some(plan) = bench.submitted.pop() {
            assert_eq!(problem.check(&problem.rows(&plan)), Ok(plan.objective()));
            return plan;
        }
        step.unwrap();
    }
    panic!("the agent submits nothing");
}

pub fn build<P: Parallel>(problem: &P, name: &str, seed: u64) -> Plan {
    next(problem, &mut Workbench::new(problem, seed), &mut *agent(problem, name))
}

pub fn improve<P: Parallel>(problem: &P, name: &str, input: &Plan) -> Plan {
    let mut bench = Workbench::new(problem, 1);
    bench.population = vec![input.clone().into()];
    next(problem, &mut bench, &mut *agent(problem, name))
}

pub fn indices(plan: &Plan) -> Vec<Vec<usize>> {
    plan.sequences().iter().map(|jobs| jobs.iter().map(|job| job.index()).collect()).collect()
}

/// Every way to add a job to some sequences.
pub fn with_job(sequences: &[Vec<usize>], job: usize) -> Vec<Vec<Vec<usize>>> {
    let places = sequences
        .iter()
        .enumerate()
        .flat_map(|(machine, jobs)| (0..=jobs.len()).map(move |at| (machine, at)));
    let insert = |(machine, at): (usize, usize)| {
        let mut sequences = sequences.to_vec();
        sequences[machine].insert(at, job);
        sequences
    };
    places.map(insert).collect()
}

/// Every way to put the jobs in order on the machines.
pub fn all_sequences(jobs: usize, machines: usize) -> Vec<Vec<Vec<usize>>> {
    (0..jobs).fold(vec![vec![Vec::new(); machines]], |all, job| {
        all.iter().flat_map(|one| with_job(one, job)).collect()
    })
}
