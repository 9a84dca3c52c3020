//! Shares the processors among the agents.
//!
//! An agent's task runs only when it is given a turn, and there are as many turns as processors, real
//! or simulated. The next turn goes to the agent that has had the least time for its share; in a run
//! that counts steps, to one drawn by share. Whether sleeping agents can go on is read from the
//! memories' gauges at each decision, so no wake-up can be lost and none depends on timing.

mod queues;
mod seats;
#[cfg(test)]
mod tests;
mod timeline;
mod wait;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use ateam_agents::Rng;
use parking_lot::Mutex;
use seats::{SeatId, Seats};
use timeline::Timeline;
use tokio::sync::Notify;
pub(super) use wait::Wait;

use crate::record::RunClock;

/// Below this adaptive share a turn is one step: in a whole one, a quick agent could overwrite a memory.
const BRIEF_BELOW: f64 = 0.1;

/// How a turn ended.
pub(super) enum Outcome {
    Ready,
    Sleeps(Wait),
    Leaves,
}

/// Why an agent has no further step to make in this turn.
pub(super) enum Lull {
    NoInput,
    Finished,
    Fails(String),
    Ends(Outcome),
}

/// What the dispatcher tells one agent's task.
#[derive(Default)]
pub(super) struct Ticket {
    seat: SeatId,
    turn: Notify,
    dismissed: AtomicBool,
    paused: AtomicBool,
    brief: AtomicBool,
}

impl Ticket {
    /// Waits for a turn, or for the end of a simulated step.
    pub async fn turn(&self) {
        self.turn.notified().await;
    }

    pub fn is_paused(&self) -> bool {
        self.paused.load(Relaxed)
    }

    /// Whether a turn is one step.
    pub fn is_brief(&self) -> bool {
        self.brief.load(Relaxed)
    }

    pub fn is_dismissed(&self) -> bool {
        self.dismissed.load(Relaxed)
    }
}

/// What a task does after a turn.
pub(super) enum Next {
    /// It has the next turn too.
    Again,
    Later,
    Exit,
}

pub(super) enum Activity {
    Working,
    Waiting(Wait),
    Paused,
}

struct State {
    seats: Seats,
    /// The processors that are in use.
    working: usize,
    processors: Processors,
}

enum Processors {
    Real { is_released: bool },
    Simulated(Timeline),
}

pub(super) struct Dispatcher {
    /// How many turns there are at a time.
    width: usize,
    state: Mutex<State>,
    /// Rung whenever the team comes to [rest](Self::is_at_rest).
    bell: crossbeam_channel::Sender<()>,
}

impl Dispatcher {
    /// It gives no turn until it is released. With a clock, it simulates the processors and sets that.
    pub fn new(
        width: usize,
        lottery: Option<Rng>,
        simulated: Option<Arc<RunClock>>,
        bell: crossbeam_channel::Sender<()>,
    ) -> Self {
        let processors = match simulated {
            Some(clock) => Processors::Simulated(Timeline::new(clock)),
            None => Processors::Real { is_released: false },
        };
        let state = State { seats: Seats::new(lottery), working: 0, processors };
        Self { width, state: Mutex::new(state), bell }
    }

    pub fn admit(&self, share: f64, paused: bool) -> Arc<Ticket> {
        self.state.lock().seats.add(share, paused)
    }

    pub fn adjust(&self, ticket: &Ticket, share: f64, paused: bool) {
        self.state.lock().seats.change(ticket, |seat, clock| {
            seat.set_share(share, clock);
            ticket.paused.store(paused, Relaxed);
            ticket.brief.store(false, Relaxed);
        });
    }

    /// Sets an adaptive share, of which the mean is 1. An agent that is overdue is freed of its debt.
    pub fn adapt(&self, ticket: &Ticket, share: f64, is_overdue: bool) {
        self.state.lock().seats.change(ticket, |seat, clock| {
            seat.set_share(share, clock);
            if is_overdue {
                (seat.used, seat.is_overdue) = (seat.used.min(clock), true);
            }
            ticket.brief.store(share < BRIEF_BELOW, Relaxed);
        });
    }

    /// Ends an agent's task, after the step that it may be in. False if it had left already.
    pub fn dismiss(&self, ticket: &Ticket) -> bool {
        let seats = &mut self.state.lock().seats;
        ticket.dismissed.store(true, Relaxed);
        let Some(seat) = seats.get(ticket) else { return false };
        if !seat.is_working {
            seats.remove(ticket);
            ticket.turn.notify_one();
        }
        true
    }

    /// Gives no further turn to any agent that has been admitted so far.
    pub fn retire_all(&self) {
        self.state.lock().seats.retire_all();
    }

    /// Gives turns from now on. A simulated clock goes no further than `until`.
    pub fn release(&self, until: Duration) {
        let mut state = self.state.lock();
        match &mut state.processors {
            Processors::Real { is_released } => *is_released = true,
            Processors::Simulated(timeline) => timeline.limit = until,
        }
        self.give_turns(&mut state);
    }

    /// Gives no further turn, and stops a simulated clock, until the next release.
    pub fn hold(&self) {
        match &mut self.state.lock().processors {
            Processors::Real { is_released } => *is_released = false,
            Processors::Simulated(timeline) => timeline.limit = Duration::ZERO,
        }
    }

    /// Puts the simulated clock of an idle team forward.
    pub fn skip_to(&self, time: Duration) {
        if let State { working: 0, processors: Processors::Simulated(timeline), .. } =
            &mut *self.state.lock()
        {
            timeline.skip_to(time);
        }
    }

    /// Gives out the free turns, after a change to the seats or to a memory.
    pub fn dispatch(&self) {
        self.give_turns(&mut self.state.lock());
    }

    /// Keeps a working agent's simulated processor for this long. Its ticket tells when that is over.
    pub fn spend(&self, ticket: &Ticket, cost: Duration) {
        let mut state = self.state.lock();
        if let Processors::Simulated(timeline) = &mut state.processors {
            timeline.book(ticket.seat, cost);
            timeline.is_busy = false;
        }
        self.give_turns(&mut state);
    }

    /// Gives an agent another turn, whatever it waits for.
    pub fn rouse(&self, ticket: &Ticket) {
        let mut state = self.state.lock();
        state.seats.change(ticket, |seat, _| seat.is_roused = true);
        self.give_turns(&mut state);
    }

    pub fn end_turn(&self, ticket: &Ticket, took: Duration, claim: f64, outcome: Outcome) -> Next {
        let mut state = self.state.lock();
        if state.seats.get(ticket).is_none() {
            return Next::Exit;
        }
        state.working -= 1;
        match outcome {
            _ if ticket.is_dismissed() => state.seats.remove(ticket),
            Outcome::Leaves => state.seats.remove(ticket),
            Outcome::Ready => state.seats.end_turn(ticket, took, claim, None),
            Outcome::Sleeps(wait) => state.seats.end_turn(ticket, took, claim, Some(wait)),
        }
        if let Processors::Simulated(timeline) = &mut state.processors {
            timeline.is_busy = false;
        }
        self.give_turns(&mut state);
        match state.seats.get(ticket) {
            None => Next::Exit,
            Some(seat) if seat.is_working => Next::Again,
            Some(_) => Next::Later,
        }
    }

    fn give_turns(&self, state: &mut State) {
        let State { seats, working, processors } = state;
        match processors {
            Processors::Real { is_released } => {
                while *is_released && *working < self.width && seats.begin_turn() {
                    *working += 1;
                }
            }
            Processors::Simulated(timeline) => {
                // All that ends at a time comes before all that begins then, so that a rest at the
                // limit changes no order.
                while !timeline.is_busy {
                    if let Some(seat) = timeline.pop_ended() {
                        seats.resume(seat);
                        timeline.is_busy = true;
                    } else if timeline.now() >= timeline.limit {
                        break;
                    } else if *working < self.width && seats.begin_turn() {
                        *working += 1;
                        timeline.is_busy = true;
                    } else if !timeline.advance() {
                        break;
                    }
                }
            }
        }
        if state.is_at_rest() {
            // A full channel has rung already.
            let _ = self.bell.try_send(());
        }
    }

    /// Whether no task is running. Simulated steps may be under way, if the clock is at its limit.
    pub fn is_at_rest(&self) -> bool {
        self.state.lock().is_at_rest()
    }

    /// Whether no agent is working or could, and no program can rouse one.
    pub fn is_idle(&self) -> bool {
        let state = self.state.lock();
        state.working == 0 && !state.seats.have_prospects()
    }

    /// `None` if the agent has left.
    pub fn activity(&self, ticket: &Ticket) -> Option<Activity> {
        let state = self.state.lock();
        Some(match &state.seats.get(ticket)?.wait {
            _ if ticket.is_paused() => Activity::Paused,
            Some(wait) if !wait.is_over() && !matches!(wait, Wait::Program) => {
                Activity::Waiting(wait.clone())
            }
            _ => Activity::Working,
        })
    }
}

impl State {
    fn is_at_rest(&self) -> bool {
        match &self.processors {
            Processors::Real { .. } => self.working == 0,
            Processors::Simulated(timeline) => !timeline.is_busy,
        }
    }
}
