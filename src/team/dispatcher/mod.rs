//! Shares the processors among the agents.
//!
//! An agent's task runs only when it is given a turn, and there are as many turns as threads. The
//! next turn goes to the agent that has had the least time for its share; in a deterministic run, to
//! one drawn by share. Whether a sleeping agent can go on is read from the memories' gauges at each
//! decision, so no wake-up can be lost and none depends on timing.

#[cfg(test)]
mod tests;
mod wait;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use ateam_agents::Rng;
use parking_lot::Mutex;
use rand::RngExt;
use tokio::sync::Notify;
pub(super) use wait::Wait;

/// The processor time, in seconds, that an agent can save up by sleeping.
const MOST_SAVED: f64 = 0.004;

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
    turn: Notify,
    dismissed: AtomicBool,
    paused: AtomicBool,
    brief: AtomicBool,
    /// Ends any wait, even one that begins with the end of the present turn.
    roused: AtomicBool,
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

struct Seat {
    ticket: Arc<Ticket>,
    share: f64,
    /// The part of the share that the agent asks for.
    claim: f64,
    working: bool,
    wait: Option<Wait>,
    /// Seconds of processor time, divided by the share.
    used: f64,
    /// Whether it wins the next draw of a deterministic run, where debts play no part.
    is_overdue: bool,
    /// Whether it has had its last turn.
    is_retired: bool,
}

impl Seat {
    fn wants_turn(&self) -> bool {
        let is_over = |wait: &Wait| wait.is_over() || self.ticket.roused.load(Relaxed);
        !self.working
            && !self.is_retired
            && !self.ticket.is_paused()
            && self.wait.as_ref().is_none_or(is_over)
    }
}

struct State {
    seats: Vec<Seat>,
    working: usize,
    /// The greatest `used` at which a turn was given: where newcomers and sleepers take up.
    clock: f64,
    /// Draws the order of a deterministic run.
    lottery: Option<Rng>,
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
        let state = State { seats: Vec::new(), working: 0, clock: 0.0, lottery, ration: 0 };
        Self { threads, state: Mutex::new(state), bell }
    }

    pub fn admit(&self, share: f64, paused: bool) -> Arc<Ticket> {
        let ticket = Arc::new(Ticket { paused: paused.into(), ..Ticket::default() });
        let mut state = self.state.lock();
        let used = state.clock;
        state.seats.push(Seat {
            ticket: Arc::clone(&ticket),
            share,
            claim: 1.0,
            working: false,
            wait: None,
            used,
            is_overdue: false,
            is_retired: false,
        });
        ticket
    }

    pub fn adjust(&self, ticket: &Arc<Ticket>, share: f64, paused: bool) {
        let mut state = self.state.lock();
        state.set_share(ticket, share);
        ticket.paused.store(paused, Relaxed);
        ticket.brief.store(false, Relaxed);
    }

    /// Sets an adaptive share, of which the mean is 1. An agent that is overdue is freed of its debt.
    pub fn adapt(&self, ticket: &Arc<Ticket>, share: f64, is_overdue: bool) {
        let mut state = self.state.lock();
        state.set_share(ticket, share);
        if let Some(index) = state.find(ticket).filter(|_| is_overdue) {
            let clock = state.clock;
            let seat = &mut state.seats[index];
            (seat.used, seat.is_overdue) = (seat.used.min(clock), true);
        }
        ticket.brief.store(share < BRIEF_BELOW, Relaxed);
    }

    /// Ends an agent's task, after the step that it may be in. False if it had left already.
    pub fn dismiss(&self, ticket: &Arc<Ticket>) -> bool {
        let mut state = self.state.lock();
        ticket.dismissed.store(true, Relaxed);
        let Some(index) = state.find(ticket) else { return false };
        if !state.seats[index].working {
            state.seats.remove(index);
            ticket.turn.notify_one();
        }
        true
    }

    /// Gives no further turn to any agent that has been admitted so far.
    pub fn retire_all(&self) {
        self.state.lock().seats.iter_mut().for_each(|seat| seat.is_retired = true);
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
        ticket.roused.store(true, Relaxed);
        state.dispatch(self.threads);
    }

    pub fn end_turn(
        &self,
        ticket: &Arc<Ticket>,
        took: Duration,
        claim: f64,
        outcome: Outcome,
    ) -> Next {
        let mut state = self.state.lock();
        let Some(index) = state.find(ticket) else { return Next::Exit };
        state.working -= 1;
        let leaves = matches!(outcome, Outcome::Leaves) || ticket.is_dismissed();
        if leaves {
            state.seats.remove(index);
        } else {
            let seat = &mut state.seats[index];
            (seat.working, seat.claim) = (false, claim);
            seat.used += took.as_secs_f64() / (seat.share * claim);
            seat.wait = if let Outcome::Sleeps(wait) = outcome { Some(wait) } else { None };
        }
        state.dispatch(self.threads);
        if state.working == 0 {
            // A full channel has rung already.
            let _ = self.bell.try_send(());
        }
        match leaves {
            true => Next::Exit,
            false if state.seats[index].working => Next::Again,
            false => Next::Later,
        }
    }

    /// Whether no agent is working. With a ration left, that means that none can.
    pub fn is_still(&self) -> bool {
        self.state.lock().working == 0
    }

    /// Whether no agent is working, and no program can rouse one.
    pub fn is_idle(&self) -> bool {
        let state = self.state.lock();
        let may_wake =
            |seat: &Seat| matches!(seat.wait, Some(Wait::Program)) && !seat.ticket.is_paused();
        state.working == 0 && !state.seats.iter().any(may_wake)
    }

    /// `None` if the agent has left.
    pub fn activity(&self, ticket: &Arc<Ticket>) -> Option<Activity> {
        let state = self.state.lock();
        let seat = &state.seats[state.find(ticket)?];
        Some(match &seat.wait {
            _ if ticket.is_paused() => Activity::Paused,
            Some(wait) if !wait.is_over() && !matches!(wait, Wait::Program) => {
                Activity::Waiting(wait.clone())
            }
            _ => Activity::Working,
        })
    }
}

impl State {
    fn find(&self, ticket: &Arc<Ticket>) -> Option<usize> {
        self.seats.iter().position(|seat| Arc::ptr_eq(&seat.ticket, ticket))
    }

    fn set_share(&mut self, ticket: &Arc<Ticket>, share: f64) {
        let Some(index) = self.find(ticket) else { return };
        let seat = &mut self.seats[index];
        // A debt run up at a small share must not be paid off at a large one's pace.
        seat.used = self.clock + (seat.used - self.clock) * seat.share / share;
        seat.share = share;
    }

    fn dispatch(&mut self, threads: usize) {
        while self.working < threads && self.ration > 0 {
            let Some(index) = self.choose() else { return };
            let seat = &mut self.seats[index];
            seat.used = seat.used.max(self.clock - MOST_SAVED / seat.share);
            self.clock = self.clock.max(seat.used);
            (seat.working, seat.wait, seat.is_overdue) = (true, None, false);
            seat.ticket.roused.store(false, Relaxed);
            seat.ticket.turn.notify_one();
            self.working += 1;
            self.ration -= 1;
        }
    }

    fn choose(&mut self) -> Option<usize> {
        let candidates = self.seats.iter().enumerate().filter(|(_, seat)| seat.wants_turn());
        let Some(rng) = &mut self.lottery else {
            return candidates.min_by(|a, b| a.1.used.total_cmp(&b.1.used)).map(|(index, _)| index);
        };
        if let Some((index, _)) = candidates.clone().find(|(_, seat)| seat.is_overdue) {
            return Some(index);
        }
        let mut total = 0.0;
        candidates.fold(None, |chosen, (index, seat)| {
            let weight = seat.share * seat.claim;
            total += weight;
            if rng.random::<f64>() * total < weight { Some(index) } else { chosen }
        })
    }
}
