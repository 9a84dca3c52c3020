//! The `external` agent: a program in any language, whose requests are its steps.

mod keeper;
mod link;
mod pipes;
mod process;
mod protocol;
mod requests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use ateam_agents::{COMPLETE, Host, PARTIAL, Problem, Rng};
use crossbeam_channel::{Receiver, RecvTimeoutError};
use rand::RngExt;

use super::dispatcher::{Outcome, Ticket, Wait};
use super::port::Port;
use super::shared::Shared;
use super::task::{Lull, report_failure};
use crate::config::Program;
use crate::record::json_layout;
pub(super) use keeper::Keepers;
use keeper::{Keeper, Streams};
use link::{Link, Parting};
use protocol::{Greeting, Request};

/// A program's turn is longer than another agent's, as holding and releasing it takes time.
pub(super) const SLICE: Duration = Duration::from_millis(5);

/// A request may have this many bytes, and as many again for each thousand operations.
const LINE_BYTES: usize = 1 << 20;

/// How long the last requests of a program that has ended may take to arrive.
const LAST_REQUESTS: Duration = Duration::from_millis(200);

/// The refusals of rows that are logged.
const LOGGED_REFUSALS: u32 = 3;

pub(super) struct External {
    program: Arc<Program>,
    /// From its first turn on.
    running: Option<Running>,
    /// A request that waits for something to read.
    waiting: Option<Request>,
    refusals: u32,
}

struct Running {
    link: Arc<Link>,
    requests: Receiver<Vec<u8>>,
    ticket: Arc<Ticket>,
    /// Whether the program runs only in its turns.
    shares: bool,
}

impl External {
    pub fn new(program: Arc<Program>) -> Self {
        Self { program, running: None, waiting: None, refusals: 0 }
    }

    /// Answers one request, if one comes before the end of the turn.
    pub fn step<P: Problem>(
        &mut self,
        port: &mut Port<P>,
        rng: &mut Rng,
        ticket: &Arc<Ticket>,
        until: Instant,
    ) -> Result<(), Lull> {
        let running = match &mut self.running {
            Some(running) => running,
            none => none.insert(Running::start(&self.program, port, rng, ticket)?),
        };
        let (link, shared) = (&running.link, Arc::clone(&port.shared));
        let request = match self.waiting.take().filter(|_| link.has_failed().is_none()) {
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
                    tracing::warn!(parent: None, agent = port.account.name, why, "its rows are refused{more}");
                }
                protocol::error(&why)
            }
        };
        link.answer(answer);
        Ok(())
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
    fn start<P: Problem>(
        program: &Arc<Program>,
        port: &Port<P>,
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
        let greeting = Box::new(move || {
            greeting
                .line(json_layout::write(&*problem, &legend).as_deref().unwrap_or("null"), &legend)
        });
        let (requests_in, requests) = crossbeam_channel::bounded(1);
        let (answers, answers_out) = crossbeam_channel::unbounded();
        let streams = Streams { greeting, requests: requests_in, answers: answers_out };

        // In a run that must repeat, the agent waits in its turn, and no clock may wake it.
        let shares = !shared.budget.is_repeatable();
        let (team, seat) = (Arc::downgrade(shared), Arc::clone(ticket));
        let rouse = move || {
            team.upgrade().filter(|_| shares).inspect(|team| team.dispatcher.rouse(&seat));
        };
        let longest_line = LINE_BYTES * (1 + shared.problem.size().operations.div_ceil(1000));
        let link = Arc::new(Link::new(answers, longest_line, rouse));
        let keeper = Keeper {
            program: Arc::clone(program),
            link: Arc::clone(&link),
            account: Arc::clone(account),
            shares,
        };
        let team = Arc::clone(shared);
        let started = shared.keepers.start(&link, move || {
            let ended =
                keeper.run(streams).map_err(|why| report_failure(&team, &keeper.account, why));
            keeper.link.finish(ended.is_err());
        });
        if let Err(why) = started {
            report_failure(shared, account, why);
            return Err(Lull::Ends(Outcome::Leaves));
        }
        Ok(Self { link, requests, ticket: Arc::clone(ticket), shares })
    }

    /// As `listen`, but in a run that must repeat it waits for as long as the program takes.
    fn next<P: Problem>(&self, shared: &Shared<P>, until: Instant) -> Result<Request, Lull> {
        loop {
            match self.listen(shared, until) {
                Err(Lull::Ends(Outcome::Sleeps(_))) if !self.shares => {
                    if shared.stop_reason().is_some() || self.ticket.is_dismissed() {
                        return Err(Lull::Ends(Outcome::Leaves));
                    }
                    // Only the keeper has anything left to say.
                    self.link.parting().inspect(|_| std::thread::sleep(SLICE));
                }
                heard => return heard,
            }
        }
    }

    /// The next request, or why the turn ends without one.
    fn listen<P: Problem>(&self, shared: &Shared<P>, until: Instant) -> Result<Request, Lull> {
        let (link, asleep) = (&self.link, Lull::Ends(Outcome::Sleeps(Wait::Program)));
        loop {
            let (has_failed, now) = (link.has_failed(), Instant::now());
            if let Some((Parting::Fault(_), _)) = link.parting() {
                return Err(if has_failed.is_some() {
                    Lull::Ends(Outcome::Leaves)
                } else {
                    asleep
                });
            }
            let is_busy = self.shares && link.begin_turn();
            let deadline = match has_failed {
                Some(_) => now + LAST_REQUESTS,
                None if !self.shares => now + SLICE,
                None if is_busy => until,
                None => now,
            };
            let line = match (self.requests.recv_deadline(deadline), has_failed) {
                (Ok(line), _) => line,
                (Err(_), Some(true)) => return Err(Lull::Ends(Outcome::Leaves)),
                (Err(_), Some(false)) => return Err(Lull::Finished),
                (Err(RecvTimeoutError::Disconnected), None) => {
                    link.part(Parting::Mute);
                    return Err(asleep);
                }
                (Err(RecvTimeoutError::Timeout), None) => {
                    link.count_silence(deadline.saturating_duration_since(now));
                    return Err(if is_busy { Lull::Ends(Outcome::Ready) } else { asleep });
                }
            };
            link.hear(self.shares);
            match Request::parse(&line, &shared.legend) {
                Ok(request) => return Ok(request),
                Err(why) => link.fail(why),
            }
        }
    }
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
