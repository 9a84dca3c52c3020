//! Shares the processors among the agents.
//!
//! An agent's task runs only when it is given a turn, and there are as many turns as threads. The
//! next turn goes to the agent that has had the least time for its share; in a deterministic run, to
//! one drawn by share. Whether a sleeping agent can go on is read from the memories' gauges at each
//! decision, so no wake-up can be lost and none depends on timing.

mod queues;
mod seats;
#[cfg(test)]
mod tests;
mod wait;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use ateam_agents::Rng;
use parking_lot::Mutex;
use seats::{SeatId, Seats};
use tokio::sync::Notify;
pub(super) use wait::Wait;

/// Below this adaptive share a turn is one step: in a whole one, a quick agent could overwrite a memory.
const BRIEF_BELOW: f64 = 0.1;

/// How a turn ended.
pub(super) enum Outcome {
    Ready,
    Sleeps(Wait),
    Leaves,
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
    working: usize,
    /// How many more turns may be given.
    ration: u64,
}

pub(super) struct Dispatcher {
    threads: usize,
    state: Mutex<State>,
    /// Rung whenever no agent is working.
    bell: crossbeam_channel::Sender<()>,
}

impl Dispatcher {
    /// It gives no turn until it has a ration.
    pub fn new(threads: usize, lottery: Option<Rng>, bell: crossbeam_channel::Sender<()>) -> Self {
        let state = State { seats: Seats::new(lottery), working: 0, ration: 0 };
        Self { threads, state: Mutex::new(state), bell }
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

    /// Sets how many more turns may be given, and gives those that can be.
    pub fn ration(&self, turns: u64) {
        self.state.lock().ration = turns;
        self.dispatch();
    }

    pub fn has_ration(&self) -> bool {
        self.state.lock().ration > 0
    }

    /// Gives out the free turns, after a change to the seats or to a memory.
    pub fn dispatch(&self) {
        self.state.lock().dispatch(self.threads);
    }

    /// Gives an agent another turn, whatever it waits for.
    pub fn rouse(&self, ticket: &Ticket) {
        let mut state = self.state.lock();
        state.seats.change(ticket, |seat, _| seat.is_roused = true);
        state.dispatch(self.threads);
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
        state.dispatch(self.threads);
        if state.working == 0 {
            // A full channel has rung already.
            let _ = self.bell.try_send(());
        }
        match state.seats.get(ticket) {
            None => Next::Exit,
            Some(seat) if seat.is_working => Next::Again,
            Some(_) => Next::Later,
        }
    }

    /// Whether no agent is working. With a ration left, that means that none can.
    pub fn is_still(&self) -> bool {
        self.state.lock().working == 0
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
    fn dispatch(&mut self, threads: usize) {
        while self.working < threads && self.ration > 0 && self.seats.begin_turn() {
            self.working += 1;
            self.ration -= 1;
        }
    }
}
