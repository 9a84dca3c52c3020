//! The whole `ateam` command, with an agent and a policy from outside the crate.
//!
//! `cargo run --release --example own_agent -- run examples/own_agent.toml`

use std::process::ExitCode;

use ateam::agents::jobshop::{JobShop, Partial, Scope};
use ateam::agents::rand::RngExt;
use ateam::agents::{Agent, Context, Kind, Param, Rng, Role, Step};
use ateam::{Catalogue, Offer, Policy, PolicyKind, Solver, Verdict};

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

fn main() -> ExitCode {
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
    Solver::default().with(catalogue).main()
}
