//! Adds an agent and a policy from outside the crate. Run it with `cargo run --release --example own_agent`.

use std::error::Error;

use ateam::agents::jobshop::{JobShop, Partial, Scope};
use ateam::agents::rand::RngExt;
use ateam::agents::{Agent, Context, Kind, Param, Rng, Role, Step};
use ateam::{Catalogue, Offer, Options, Policy, PolicyKind, Team, TeamFile, Verdict};

/// Frees the operations that start in a random stretch of time.
struct Window {
    width: f64,
}

impl Agent<JobShop> for Window {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        // While the memory is empty, `?` puts the agent to sleep.
        let schedule = cx.pick()?;
        let from = cx.rng().random_range(0.0..=1.0 - self.width);
        let freed = from..from + self.width;
        let when = |op| schedule.start(op) as f64 / schedule.makespan() as f64;
        cx.send(Partial::of(&schedule, Scope::Machine, |op| !freed.contains(&when(op))));
        Ok(())
    }
}

/// Takes what beats the median, in place of the worst.
struct Median;

impl Policy for Median {
    fn judge(&mut self, offer: &Offer<'_>, _: &mut Rng) -> Verdict {
        let size = offer.members.len();
        if offer.candidate < offer.members[size / 2] {
            Verdict::accept([size - 1], "better than the median")
        } else {
            Verdict::refuse("no better than the median")
        }
    }
}

const TEAM: &str = r#"
problem = "jobshop"
stop.time = "1s"
memory.complete = { holds = "complete", capacity = 30, policy = "median" }
memory.partial = { holds = "partial" }
agent.start = { kind = "dispatch", fills = "complete" }
agent.window = { kind = "window", reads = "complete", writes = "partial", width = 0.2 }
agent.finish = { kind = "gt-hybrid", reads = "partial", writes = "complete" }
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let window =
        Kind::new("window", Role::Deconstructor, "Frees a stretch of time", |_, params| Window {
            width: params.real("width"),
        })
        .param(Param::real(
            "width",
            0.1,
            0.0..=1.0,
            "the stretch, as a part of the makespan",
        ));
    let median = PolicyKind::new("median", "Accepts what beats the median", |_| Median);
    let catalogue = Catalogue::default().with_agent(window).with_policy(median);

    let team = Team::new(TeamFile::parse("example", TEAM)?, catalogue)?;
    let report = team.solve(JobShop::taillard(15, 15, 1, 2)?, Options::default())?;
    println!("makespan {}", report.objective);
    for agent in &report.agents {
        println!("{}: {} new bests", agent.name, agent.new_best);
    }
    Ok(())
}
