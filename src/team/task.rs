//! An agent's tokio task: wait for a turn, work for a slice, give the turn back.

use std::any::Any;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use ateam_agents::{Idle, Rng};
use cpu_time::ThreadTime;

use super::dispatcher::{Next, Outcome, Ticket};
use super::external::{self, External};
use super::port::Port;
use super::shared::Shared;
use super::typed::AnyAgent;
use crate::memory::credit::Account;
use crate::{EventKind, StopReason};

/// A turn takes no new step after this long.
pub(super) const SLICE: Duration = Duration::from_millis(1);

/// What makes an agent's steps.
pub(super) enum Worker {
    Code(Box<dyn AnyAgent>),
    Program(External),
}

/// Why a worker has no further step to make in this turn.
pub(super) enum Lull {
    NoInput,
    Finished,
    Fails(String),
    Ends(Outcome),
}

pub(super) struct Task {
    pub shared: Arc<Shared>,
    pub account: Arc<Account>,
    pub ticket: Arc<Ticket>,
    /// `None` once it has finished, while its last messages wait for room.
    pub agent: Option<Worker>,
    pub port: Port,
    pub rng: Rng,
}

impl Task {
    pub async fn run(mut self) {
        loop {
            self.ticket.turn().await;
            while !self.shared.trace_keeps_up() && self.shared.stop_reason().is_none() {}
            let (started, cpu) = (Instant::now(), ThreadTime::try_now());
            // After a panic the agent is dropped, and the memories change only after their policies return.
            let outcome =
                catch_unwind(AssertUnwindSafe(|| self.slice(started))).unwrap_or_else(|panic| {
                    report_failure(&self.shared, &self.account, panic_message(&*panic));
                    Outcome::Leaves
                });
            let took = started.elapsed();
            let charged = self.program().map_or(took, |program| program.charge(took));
            self.account.sleeps.add(matches!(outcome, Outcome::Sleeps(_)).into());
            self.account.turn_nanos.add(charged.as_nanos() as u64);
            self.account
                .cpu_nanos
                .add(cpu.and_then(|cpu| cpu.try_elapsed()).unwrap_or(took).as_nanos() as u64);
            match self.shared.dispatcher.end_turn(&self.ticket, charged, self.port.claim, outcome) {
                Next::Again => requeue().await,
                Next::Later => self.program().into_iter().for_each(External::hold),
                Next::Exit => return,
            }
        }
    }

    fn program(&self) -> Option<&External> {
        match &self.agent {
            Some(Worker::Program(program)) => Some(program),
            _ => None,
        }
    }

    fn slice(&mut self, started: Instant) -> Outcome {
        let until = started + if self.program().is_some() { external::SLICE } else { SLICE };
        let shared = &self.shared;
        let mut stepped = false;
        loop {
            let is_stopped = shared.stop_reason().is_some() && !self.port.is_finisher;
            if is_stopped || self.ticket.is_dismissed() {
                return Outcome::Leaves;
            }
            let prepared = self.port.prepare();
            if self.agent.is_none() && !self.port.has_undelivered() {
                shared.emit(EventKind::AgentLeft {
                    agent: self.account.name.clone(),
                    reason: "finished".into(),
                });
                return Outcome::Leaves;
            }
            if let Err(wait) = prepared {
                return Outcome::Sleeps(wait);
            }
            let is_over = self.ticket.is_paused()
                || (stepped
                    && (shared.deterministic || self.ticket.is_brief() || Instant::now() >= until));
            let Some(agent) = self.agent.as_mut().filter(|_| !is_over) else {
                return Outcome::Ready;
            };

            let arrivals = self.port.arrivals();
            let step = match agent {
                Worker::Code(agent) => agent.step(&mut self.port, &mut self.rng).map_err(|idle| {
                    if idle == Idle::NoInput { Lull::NoInput } else { Lull::Finished }
                }),
                Worker::Program(program) => {
                    program.step(&mut self.port, &mut self.rng, &self.ticket, until)
                }
            };
            match step {
                Err(Lull::NoInput) => {
                    let wait = self.port.prepare().err();
                    return Outcome::Sleeps(wait.unwrap_or_else(|| self.port.input_wait(arrivals)));
                }
                Err(Lull::Fails(why)) => {
                    report_failure(shared, &self.account, why);
                    return Outcome::Leaves;
                }
                Err(Lull::Ends(outcome)) => return outcome,
                Ok(()) | Err(Lull::Finished) => {}
            }
            stepped = true;
            self.account.steps.add(1);
            if !self.port.is_finisher && shared.budget.count_step() {
                shared.halt(StopReason::Steps, None);
            }
            if step.is_err() || self.port.fills_in_vain() {
                self.agent = None;
            }
        }
    }
}

/// Goes to the back of the worker's queue, where an idle worker can steal the task.
/// `tokio::task::yield_now` would hide it, turn in hand, until this worker runs out of other tasks.
async fn requeue() {
    let mut queued = false;
    poll_fn(|cx| {
        if std::mem::replace(&mut queued, true) {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

pub(super) fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("it panicked").to_owned()
}

pub(super) fn report_failure(shared: &Shared, account: &Account, error: String) {
    *account.failure.lock() = Some(error.clone());
    shared.emit(EventKind::AgentFailed { agent: account.name.clone(), error });
}
