//! An agent's tokio task: wait for a turn, work for a slice, give the turn back.

use std::any::Any;
use std::convert::Infallible;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::task::Poll;
use std::time::{Duration, Instant};

use ateam_agents::{Idle, Rng, WORK_PER_SECOND};
use cpu_time::ThreadTime;

use super::dispatcher::{Lull, Next, Outcome, Ticket};
use super::external::{self, External};
use super::port::Port;
use super::shared::Shared;
use super::timing::{NOMINAL_STEP, SLICE, Timing, processor_time};
use super::typed::AnyAgent;
use crate::memory::credit::Account;
use crate::{EventKind, StopReason};

/// A simulated step costs at least this, so that the clock goes on.
const SHORTEST_STEP: Duration = Duration::from_nanos(100);

/// What makes an agent's steps.
pub(super) enum Worker {
    Code(Box<dyn AnyAgent>),
    Program(External),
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

/// What came of a step, and the arrivals in the agent's inputs before it.
type Attempt = (Result<(), Lull>, u64);

impl Task {
    pub async fn run(mut self) {
        // The processor time that the last simulated step's writes took, which the next one pays.
        let mut owed = Duration::ZERO;
        loop {
            self.ticket.turn().await;
            while !self.shared.trace_keeps_up() && self.shared.stop_reason().is_none() {}
            let (outcome, charged) = match self.shared.timing {
                Timing::Real => self.real_turn(),
                _ => self.simulated_turn(&mut owed).await,
            };
            self.account.sleeps.add(matches!(outcome, Outcome::Sleeps(_)).into());
            self.account.turn_nanos.add(charged.as_nanos() as u64);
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

    /// How the turn ended, and what it costs the agent.
    fn real_turn(&mut self) -> (Outcome, Duration) {
        let (started, cpu) = (Instant::now(), ThreadTime::try_now());
        let until = started + if self.program().is_some() { external::SLICE } else { SLICE };
        let Err(outcome) = self.guard::<Infallible>(|task| {
            task.prepare(false)?;
            loop {
                let attempt = task.step(until);
                task.follow(attempt)?;
                task.prepare(task.ticket.is_brief() || Instant::now() >= until)?;
            }
        });
        let took = started.elapsed();
        let cpu = cpu.and_then(|cpu| cpu.try_elapsed()).unwrap_or(took);
        self.account.cpu_nanos.add(cpu.as_nanos() as u64);
        (outcome, self.program().map_or(took, |program| program.charge(took)))
    }

    /// As a real turn, but the task sleeps through the simulated time of each step.
    async fn simulated_turn(&mut self, owed: &mut Duration) -> (Outcome, Duration) {
        let (mut took, mut began) = (Duration::ZERO, processor_time());
        loop {
            let is_over = took >= SLICE || (self.ticket.is_brief() && !took.is_zero());
            if let Err(outcome) = self.prepare(is_over) {
                return (outcome, took);
            }
            let attempt = self.guard(|task| Ok(task.step(Instant::now())));
            let measured = processor_time().saturating_sub(began) + std::mem::take(owed);
            let is_made = matches!(attempt, Ok((Ok(()) | Err(Lull::Finished), _)));
            let cost = self.cost(measured, is_made);
            if !cost.is_zero() {
                self.shared.dispatcher.spend(&self.ticket, cost);
                self.ticket.turn().await;
            }
            took += cost;

            let ended = processor_time();
            let end = self.guard(|task| {
                task.port.end_step();
                task.follow(attempt?)
            });
            began = processor_time();
            *owed = began.saturating_sub(ended);
            if let Err(outcome) = end {
                return (outcome, took);
            }
        }
    }

    /// Books the processor time of a simulated step, and gives its length on the clock.
    fn cost(&mut self, measured: Duration, is_made: bool) -> Duration {
        let (shared, work) = (&self.shared, std::mem::take(&mut self.port.work));
        let thought = match &mut self.agent {
            Some(Worker::Program(program)) => Some(program.take_thinking_time()),
            _ => None,
        };
        let cost = match (shared.timing, thought) {
            (_, Some(thought)) if external::is_timed(shared) => {
                shared.is_repeatable.store(false, Relaxed);
                measured + thought
            }
            (Timing::Steps, _) | (_, Some(_)) => NOMINAL_STEP * u32::from(is_made),
            (Timing::Counted, None) if work == 0 => SLICE / 2 * u32::from(is_made),
            (Timing::Counted, None) => {
                Duration::from_secs_f64(work as f64 / WORK_PER_SECOND as f64)
            }
            (_, None) => measured,
        };
        let cpu = if shared.timing.reports_real_time() { measured } else { cost };
        self.account.cpu_nanos.add(cpu.as_nanos() as u64);
        if is_made { cost.max(SHORTEST_STEP) } else { cost }
    }

    /// After a panic the agent is dropped, and the memories change only after their policies return.
    fn guard<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Outcome>,
    ) -> Result<T, Outcome> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            self.shared.report_failure(&self.account, panic_message(&*panic));
            Err(Outcome::Leaves)
        })
    }

    /// Delivers the messages that wait. `Err` if the turn ends before another step.
    fn prepare(&mut self, is_over: bool) -> Result<(), Outcome> {
        let is_stopped = self.shared.stop_reason().is_some() && !self.port.is_finisher;
        if is_stopped || self.ticket.is_dismissed() {
            return Err(Outcome::Leaves);
        }
        let prepared = self.port.prepare();
        if self.agent.is_none() && !self.port.has_undelivered() {
            self.shared.emit(EventKind::AgentLeft {
                agent: self.account.name.clone(),
                reason: "finished".into(),
            });
            return Err(Outcome::Leaves);
        }
        prepared.map_err(Outcome::Sleeps)?;
        if is_over || self.ticket.is_paused() { Err(Outcome::Ready) } else { Ok(()) }
    }

    /// Lets the agent make a step. A program's request must come before `until`.
    fn step(&mut self, until: Instant) -> Attempt {
        let arrivals = self.port.arrivals();
        let step = match &mut self.agent {
            Some(Worker::Code(agent)) => agent
                .step(&mut self.port, &mut self.rng)
                .map_err(|idle| if idle == Idle::NoInput { Lull::NoInput } else { Lull::Finished }),
            Some(Worker::Program(program)) => {
                program.step(&mut self.port, &mut self.rng, &self.ticket, until)
            }
            None => Err(Lull::Ends(Outcome::Ready)),
        };
        if matches!(step, Ok(()) | Err(Lull::Finished)) {
            self.account.steps.add(1);
            if !self.port.is_finisher && self.shared.budget.count_step() {
                self.shared.halt(StopReason::Steps, None);
            }
        }
        (step, arrivals)
    }

    /// Draws the consequences of a step that has ended. `Err` if the turn ends with it.
    fn follow(&mut self, (step, arrivals): Attempt) -> Result<(), Outcome> {
        match step {
            Ok(()) if !self.port.fills_in_vain() => {}
            Ok(()) | Err(Lull::Finished) => self.agent = None,
            Err(Lull::NoInput) => {
                let wait = self.port.prepare().err();
                return Err(Outcome::Sleeps(
                    wait.unwrap_or_else(|| self.port.input_wait(arrivals)),
                ));
            }
            Err(Lull::Fails(why)) => {
                self.shared.report_failure(&self.account, why);
                return Err(Outcome::Leaves);
            }
            Err(Lull::Ends(outcome)) => return Err(outcome),
        }
        Ok(())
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
