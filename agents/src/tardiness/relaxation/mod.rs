//! `relaxation`: the linear relaxation of the arc-time-indexed formulation (Pessoa, Uchoa, Poggi and
//! Rodrigues, 2010), with the cuts that it is sent.
//!
//! x(i, j, t) is 1 when i ends and j starts at t on one machine. m paths leave at time 0, and each job
//! is entered once. A column is one machine's path, priced by dynamic programming over time.

mod crossings;
mod duals;
mod generation;
mod master;
mod network;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use generation::Generation;
use network::Network;
use tracing::warn;

use super::{Cut, Cuts, Fractional, Tardiness};
use crate::kernels::coroutine::Coroutine;
use crate::{Agent, Context, Idle, Kind, Message, Objective, Problem, Role, Solution, Step};

pub(super) fn kind() -> Kind<Tardiness> {
    let about = "Raises the lower bound by column generation on the arc-time-indexed relaxation";
    Kind::new("relaxation", Role::Bounder, about, |_, _| Relaxation {
        link: Link::default(),
        running: None,
    })
    .also_reads(Cuts::HOLDS)
    .also_writes(Fractional::HOLDS)
}

/// Whether the network is small enough to build.
pub(super) fn fits_or_warns(shop: &Tardiness) -> bool {
    let fits = Network::fits(shop);
    if !fits {
        warn!(
            jobs = shop.jobs.len(),
            horizon = shop.horizon(),
            "the relaxation is too large for this horizon, so the bound stays the cheap one"
        );
    }
    fits
}

/// What passes between the agent and its coroutine.
#[derive(Default)]
struct Mailbox {
    /// The objective of some schedule: the team's best, once it has one.
    best: Objective,
    bound: Objective,
    slice: Option<Duration>,
    cuts: Vec<Cut>,
    point: Option<Fractional>,
    is_resting: bool,
}

/// Only one side runs at a time, so the lock is never contended.
#[derive(Clone, Default)]
struct Link(Arc<Mutex<Mailbox>>);

impl Link {
    fn open(&self) -> MutexGuard<'_, Mailbox> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn best(&self) -> Objective {
        self.open().best
    }

    fn bound(&self) -> Objective {
        self.open().bound
    }

    fn slice(&self) -> Option<Duration> {
        self.open().slice
    }

    fn prove(&self, bound: Objective) {
        let mut mailbox = self.open();
        mailbox.bound = mailbox.bound.max(bound);
    }

    fn send(&self, point: Fractional) {
        self.open().point = Some(point);
    }

    /// Whether there are cuts, or a better schedule than this.
    fn has_news(&self, upper: Objective) -> bool {
        let mailbox = self.open();
        !mailbox.cuts.is_empty() || mailbox.best < upper
    }

    fn take_cuts(&self) -> Vec<Cut> {
        std::mem::take(&mut self.open().cuts)
    }

    fn rest(&self) {
        self.open().is_resting = true;
    }
}

struct Relaxation {
    link: Link,
    running: Option<Coroutine<Result<(), microlp::Error>>>,
}

impl Agent<Tardiness> for Relaxation {
    fn step(&mut self, cx: &mut Context<'_, Tardiness>) -> Step {
        let shop = cx.problem();
        if self.running.is_none() && !fits_or_warns(shop) {
            return Err(Idle::Finished);
        }
        let running = self.running.get_or_insert_with(|| {
            self.link.open().best = shop.quick_solution().objective();
            Coroutine::new(Generation::run(Arc::new(shop.clone()), self.link.clone()))
        });
        {
            let mut mailbox = self.link.open();
            (mailbox.best, mailbox.slice) =
                (mailbox.best.min(cx.best().unwrap_or(Objective::MAX)), cx.time_slice());
            while let Ok(Some(cuts)) = cx.take::<Cuts>() {
                mailbox.cuts.extend(cuts.all());
            }
        }
        let ended = running.resume();

        let mut mailbox = self.link.open();
        cx.raise_bound(mailbox.bound);
        if let Some(point) = mailbox.point.take() {
            cx.send(point);
        }
        match ended {
            Some(result) => {
                if let Err(error) = result {
                    warn!(%error, "the LP library keeps failing, so the bound stays as it is");
                }
                Err(Idle::Finished)
            }
            None if std::mem::take(&mut mailbox.is_resting) => Err(Idle::NoInput),
            None => Ok(()),
        }
    }
}
