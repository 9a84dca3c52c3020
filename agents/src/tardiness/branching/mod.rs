//! `branch-and-price`: an exact search over the arc-time-indexed relaxation (Pessoa, Uchoa, Poggi and
//! Rodrigues, 2010) that branches on when a job ends. It has no cuts.
//!
//! Every bound comes from the Lagrangian formula at some prices, never from the LP's value, so it is
//! valid at any tolerance. Arcs are dropped that no schedule better than the team's best can use, so
//! what is proven is the lesser of that formula and that best.

mod chance;
mod graph;
mod link;
mod master;
mod part;
mod paths;
mod simplex;
mod split;
#[cfg(test)]
mod tests;
mod tree;

use chance::Chance;
use link::Link;

use super::{Fractional, Tardiness, relaxation};
use crate::kernels::coroutine::Coroutine;
use crate::{Agent, COMPLETE, Context, Idle, Kind, Message, Objective, Role, Solution, Step};

pub(super) fn kind() -> Kind<Tardiness> {
    let about = "Proves a schedule optimal, or finds a better one, by branching on when jobs end";
    Kind::new("branch-and-price", Role::Bounder, about, |_, _| Prover::default())
        .also_writes(COMPLETE)
        .also_writes(Fractional::HOLDS)
}

#[derive(Default)]
struct Prover {
    chance: Chance,
    running: Option<(Link, Coroutine<()>)>,
}

impl Agent<Tardiness> for Prover {
    fn step(&mut self, cx: &mut Context<'_, Tardiness>) -> Step {
        let shop = cx.problem();
        if self.running.is_none() && !relaxation::fits_or_warns(shop) {
            return Err(Idle::Finished);
        }
        let (link, search) = self.running.get_or_insert_with(|| {
            let (link, searched) = Link::new(shop);
            (link.clone(), Coroutine::new(tree::search(searched, link)))
        });
        let best = link.best().min(cx.best().unwrap_or(Objective::MAX));
        link.open().best = best;
        // This also spares the search an instance without a job of some length.
        let has_ended = best == 0 || search.resume().is_some();

        let mut mailbox = link.open();
        let team_best = cx.best().unwrap_or(Objective::MAX);
        if let Some(plan) = mailbox.plan.take().filter(|plan| plan.objective() < team_best) {
            cx.report(plan.objective(), || plan.clone());
            cx.submit(plan);
        }
        cx.raise_bound(mailbox.bound);
        cx.count(std::mem::take(&mut mailbox.splits));
        cx.claim(self.chance.claim(&mailbox, cx.progress()));
        if let Some(point) = mailbox.point.take() {
            cx.send(point);
        }
        match has_ended {
            true => Err(Idle::Finished),
            false if std::mem::take(&mut mailbox.is_resting) => Err(Idle::NoInput),
            false => Ok(()),
        }
    }
}
