//! What the runtime costs: `tabu` on a 20 × 20 shop in a bare loop, and in teams on one and two threads.
//!
//! Run it with `cargo bench --bench throughput`, on an otherwise idle machine.

use std::error::Error;
use std::time::{Duration, Instant};

use ateam::agents::jobshop::JobShop;
use ateam::agents::{Params, Problem, Workbench};
use ateam::{Catalogue, Options, Team, TeamFile};

const TIME: Duration = Duration::from_millis(500);
const SEEDS: u64 = 20;
const TEAM: &str = r#"
problem = "jobshop"
memory.complete.holds = "complete"
agent.tabu = { kind = "tabu", writes = "complete", copies = "threads" }
"#;

fn bare(shop: &JobShop, seed: u64) -> Result<f64, Box<dyn Error>> {
    let kind =
        JobShop::kinds().into_iter().find(|kind| kind.info().name == "tabu").ok_or("no tabu")?;
    let (mut agent, mut bench) = (kind.build(shop, &Params::default()), Workbench::new(shop, seed));
    let started = Instant::now();
    while started.elapsed() < TIME {
        bench.step(&mut *agent)?;
    }
    Ok(bench.iterations as f64 / started.elapsed().as_secs_f64())
}

fn in_team(shop: &JobShop, seed: u64, threads: usize) -> Result<f64, Box<dyn Error>> {
    let mut options = Options::default();
    (options.stop.time, options.seed, options.threads) = (Some(TIME), Some(seed), Some(threads));
    let team = Team::<JobShop>::new(TeamFile::parse("tabu", TEAM)?, Catalogue::default())?;
    let report = team.solve(shop.clone(), options)?;
    Ok(report.agents.iter().map(|agent| agent.iterations).sum::<u64>() as f64 / report.seconds)
}

fn main() -> Result<(), Box<dyn Error>> {
    let shop = JobShop::taillard(20, 20, 1, 2)?;
    let mut rates = [0.0; 3];
    // The three take turns, so that a drift of the machine touches all alike.
    for seed in 0..SEEDS {
        let measured = [bare(&shop, seed)?, in_team(&shop, seed, 1)?, in_team(&shop, seed, 2)?];
        rates.iter_mut().zip(measured).for_each(|(mean, rate)| *mean += rate / SEEDS as f64);
    }
    let [bare, one, two] = rates;
    println!("bare loop    {bare:9.0} iterations a second");
    println!("one thread   {one:9.0}  {:.1}% of the bare loop", 100.0 * one / bare);
    println!("two threads  {two:9.0}  {:.2} times one thread", two / one);
    Ok(())
}
