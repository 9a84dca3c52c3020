//! What a turn costs as a team grows. Its agents do no work, so all their time is the runtime's.
//!
//! Run it with `cargo bench --bench turns`, on an otherwise idle machine.

use std::error::Error;
use std::time::Instant;

use ateam::agents::jobshop::JobShop;
use ateam::agents::{Kind, Message, Role};
use ateam::{Catalogue, Options, Team, TeamFile};

const STEPS: u64 = 300_000;
const RUNS: usize = 5;

struct Baton;

impl Message for Baton {
    const HOLDS: &'static str = "baton";
}

/// Half of the agents fill a queue of one place and half empty it, so nearly all of them sleep, and
/// every turn ends after a step or two.
fn team(agents: usize) -> Result<Team<JobShop>, Box<dyn Error>> {
    let give = Kind::stateless("give", Role::Separator, "Sends a baton", |cx| {
        cx.send(Baton);
        Ok(())
    });
    let take = Kind::stateless("take", Role::Constructor, "Takes a baton", |cx| {
        cx.take::<Baton>().map(drop)
    });
    let catalogue = Catalogue::default()
        .with_agent(give.also_writes(Baton::HOLDS))
        .with_agent(take.only_reads(Baton::HOLDS));
    let copies = agents / 2;
    let text = format!(
        "problem = 'jobshop'
        memory.complete.holds = 'complete'
        memory.batons = {{ holds = 'baton', capacity = 1 }}
        agent.give = {{ kind = 'give', writes = 'batons', copies = {copies} }}
        agent.take = {{ kind = 'take', reads = 'batons', writes = 'complete', copies = {copies} }}"
    );
    Ok(Team::new(TeamFile::parse("batons", &text)?, catalogue)?)
}

/// The median of the microseconds by the wall for each step.
fn step_time(agents: usize, deterministic: bool) -> Result<f64, Box<dyn Error>> {
    let (team, shop) = (team(agents)?, JobShop::taillard(3, 3, 1, 2)?);
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let mut options = Options::default();
        (options.stop.steps, options.threads) = (Some(STEPS), Some(1));
        options.deterministic = deterministic;
        let run = team.start(shop.clone(), options)?;
        let started = Instant::now();
        run.wait()?;
        times.push(started.elapsed().as_secs_f64() * 1e6 / STEPS as f64);
    }
    times.sort_by(f64::total_cmp);
    Ok(times[RUNS / 2])
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("agents  µs a step on a thread  deterministic");
    for agents in [2, 20, 200, 2000] {
        println!(
            "{agents:6}  {:21.2}  {:13.2}",
            step_time(agents, false)?,
            step_time(agents, true)?
        );
    }
    Ok(())
}
