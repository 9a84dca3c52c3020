//! The `external` agent: a program in any language, whose requests are its steps.

mod members;
mod protocol;
mod requests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use ateam_agents::{COMPLETE, PARTIAL, Rng};
use rand::RngExt;

use super::dispatcher::{Lull, Outcome, Ticket, Wait};
use super::port::Port;
use super::program::{Heard, Keeper, Link, Parting};
use super::shared::Shared;
use crate::config::Program;
use protocol::{Greeting, Request};

/// A program's turn is longer than another agent's, as holding and releasing it takes time.
pub(super) const SLICE: Duration = Duration::from_millis(5);

/// A request may have this many bytes, and as many again for each thousand operations.
const LINE_BYTES: usize = 1 << 20;

/// The refusals of rows that are logged.
const LOGGED_REFUSALS: u32 = 3;

pub(super) struct External {
    program: Arc<Program>,
    /// From its first turn on.
    running: Option<Running>,
    /// A request that waits for something to read.
    waiting: Option<Request>,
    /// With simulated processors: the request that the last step ended with.
    heard: Option<Request>,
    refusals: u32,
}

struct Running {
    link: Arc<Link>,
    ticket: Arc<Ticket>,
    /// Whether the program runs only in its turns.
    shares: bool,
    /// How long the team has waited for it in this simulated step.
    thought: Duration,
}

/// Whether a simulated step of a program costs its time. A program counts no work, so only a limit on
/// steps lets a run with one repeat.
pub(super) fn is_timed(shared: &Shared) -> bool {
    !(shared.timing.is_deterministic() && shared.budget.rules().steps.is_some())
}

impl External {
    pub fn new(program: Arc<Program>) -> Self {
        Self { program, running: None, waiting: None, heard: None, refusals: 0 }
    }

    /// Answers one request, if one comes before the end of the turn. A simulated step then lasts until
    /// the next request, so that one takes effect only after the work that led to it.
    pub fn step(
        &mut self,
        port: &mut Port,
        rng: &mut Rng,
        ticket: &Arc<Ticket>,
        until: Instant,
    ) -> Result<(), Lull> {
        let running = match &mut self.running {
            Some(running) => running,
            none => none.insert(Running::start(&self.program, port, rng, ticket)?),
        };
        let (link, shared) = (Arc::clone(&running.link), Arc::clone(&port.shared));
        let waiting = self.waiting.take().filter(|_| link.has_failed().is_none());
        let request = match waiting.or_else(|| self.heard.take()) {
            Some(request) => request,
            None => running.next(&shared, until)?,
        };
        let answer = match requests::answer(&request, port, rng) {
            Err(lull) => {
                self.waiting = Some(request);
                return Err(if link.has_failed().is_some() {
                    Lull::Ends(Outcome::Ready)
                } else {
                    lull
                });
            }
            Ok(Ok(answer)) => answer,
            Ok(Err(why)) => {
                self.refusals = self.refusals.saturating_add(1);
                if self.refusals <= LOGGED_REFUSALS {
                    let more =
                        if self.refusals == LOGGED_REFUSALS { "; no more are logged" } else { "" };
                    let has_rows = matches!(request, Request::Submit(_) | Request::Send(_));
                    let what = if has_rows { "rows are" } else { "request is" };
                    tracing::warn!(parent: None, agent = port.account.name, why, "its {what} refused{more}");
                }
                protocol::error(&why)
            }
        };
        link.answer(answer);
        if !running.shares {
            // If there is no room for what it sent, the agent sleeps after this step.
            let _ = port.prepare();
            self.heard = Some(running.next(&shared, until)?);
        }
        Ok(())
    }

    /// How long the program has worked in the simulated step that was just made.
    pub fn take_thinking_time(&mut self) -> Duration {
        self.running.as_mut().map_or(Duration::ZERO, |running| std::mem::take(&mut running.thought))
    }

    /// The time that a turn of this length costs the agent.
    pub fn charge(&self, turn: Duration) -> Duration {
        self.running.as_ref().map_or(turn, |running| running.link.charge(turn))
    }

    /// Stops the program until the agent's next turn.
    pub fn hold(&self) {
        self.running.iter().for_each(|running| running.link.hold());
    }
}

impl Running {
    fn start(
        program: &Arc<Program>,
        port: &Port,
        rng: &mut Rng,
        ticket: &Arc<Ticket>,
    ) -> Result<Self, Lull> {
        let (shared, account) = (&port.shared, &port.account);
        let those = |has: &dyn Fn(&str) -> bool| {
            [COMPLETE, PARTIAL].into_iter().filter(|holds| has(holds)).collect()
        };
        let greeting = Greeting {
            agent: account.name.clone(),
            params: program.params.clone(),
            // Some solvers take a seed as a signed number of 32 bits.
            seed: rng.random::<u32>() >> 1,
            reads: those(&|holds| port.reads(holds)),
            writes: those(&|holds| port.writes(holds)),
        };
        let (problem, legend) = (Arc::clone(&shared.problem), Arc::clone(&shared.legend));
        let greeting = move || {
            let instance = problem.json(&legend);
            greeting.line(instance.as_deref().unwrap_or("null"), &legend)
        };

        // With simulated processors, the agent waits in its turn, and the wall must not wake it.
        let shares = !shared.timing.is_simulated();
        let (team, seat) = (Arc::downgrade(shared), Arc::clone(ticket));
        let rouse = move || {
            team.upgrade().filter(|_| shares).inspect(|team| team.dispatcher.rouse(&seat));
        };
        let link = Arc::new(Link::new(rouse));
        let keeper = Keeper {
            program: Arc::clone(program),
            link: Arc::clone(&link),
            account: Arc::clone(account),
            shares,
            books_time: shared.timing.reports_real_time(),
            longest_line: longest_line(shared),
        };
        let team = Arc::clone(shared);
        let started = shared.keepers.start(&link, move || {
            let ended =
                keeper.run(greeting).map_err(|why| team.report_failure(&keeper.account, why));
            keeper.link.finish(ended.is_err());
        });
        started.map_err(Lull::Fails)?;
        Ok(Self { link, ticket: Arc::clone(ticket), shares, thought: Duration::ZERO })
    }

    /// As `listen`, but with simulated processors it waits for as long as the program takes.
    fn next(&mut self, shared: &Shared, until: Instant) -> Result<Request, Lull> {
        // Starting is free, as it is on real threads.
        let (began, is_paid) = (Instant::now(), self.link.has_spoken());
        loop {
            let heard = self.listen(shared, until);
            self.thought = began.elapsed() * u32::from(is_paid);
            match heard {
                Err(Lull::Ends(Outcome::Sleeps(_))) if !self.shares => {
                    if shared.stop_reason().is_some() || self.ticket.is_dismissed() {
                        return Err(Lull::Ends(Outcome::Leaves));
                    }
                    let end = shared.budget.elapsed() + self.thought;
                    if is_timed(shared) && shared.budget.deadline().is_some_and(|due| due.0 < end) {
                        return Err(Lull::Ends(Outcome::Ready));
                    }
                    // Before the program's start and after its end, only the keeper has work.
                    if self.link.parting().is_some() || self.link.pipes.lock().is_none() {
                        std::thread::sleep(SLICE);
                    }
                }
                heard => return heard,
            }
        }
    }

    /// The next request, or why the turn ends without one.
    fn listen(&self, shared: &Shared, until: Instant) -> Result<Request, Lull> {
        let (link, asleep) = (&self.link, Lull::Ends(Outcome::Sleeps(Wait::Program)));
        let (has_failed, now) = (link.has_failed(), Instant::now());
        let is_busy = self.shares && link.begin_turn();
        let deadline = match (has_failed, link.parting()) {
            (None, Some(_)) => return Err(asleep),
            (Some(has_failed), Some((Parting::Fault(why), _))) => {
                // A fault in the last lines of a program that has exited is news to its keeper.
                return Err(if has_failed {
                    Lull::Ends(Outcome::Leaves)
                } else {
                    Lull::Fails(why)
                });
            }
            (None, _) if is_busy => until,
            (None, _) if self.shares => return Err(asleep),
            // What it wrote before it exited is still in the pipe.
            _ => now + SLICE,
        };
        let mut pipes = link.pipes.lock();
        let heard = pipes.as_mut().map_or(Heard::Nothing, |pipes| pipes.listen(deadline));
        let request = pipes.as_mut().filter(|_| heard == Heard::Line);
        let request = request.map(|pipes| Request::parse(pipes.take_line(), &shared.legend));
        drop(pipes);
        match (request, heard, has_failed) {
            (Some(Ok(request)), ..) => {
                link.hear();
                return Ok(request);
            }
            (Some(Err(why)), ..) => link.fail(why),
            (None, Heard::Flood, _) => link.fail(format!(
                "it wrote a line of more than {} MiB: end each request with a line break",
                longest_line(shared) >> 20
            )),
            (None, _, Some(true)) => return Err(Lull::Ends(Outcome::Leaves)),
            (None, _, Some(false)) => {
                if !link.has_spoken() {
                    tracing::warn!("its program exited without making a request");
                }
                return Err(Lull::Finished);
            }
            (None, Heard::End, None) => link.part(Parting::Mute),
            (None, ..) => link.count_silence(deadline.saturating_duration_since(now)),
        }
        Err(if self.shares { Lull::Ends(Outcome::Ready) } else { asleep })
    }
}

fn longest_line(shared: &Shared) -> usize {
    LINE_BYTES * (1 + shared.problem.size().operations.div_ceil(1000))
}

impl Drop for Running {
    fn drop(&mut self) {
        self.link.part(if self.ticket.is_dismissed() {
            Parting::Removed
        } else {
            Parting::RunEnded
        });
    }
}
