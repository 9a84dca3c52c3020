//! Shares the processors among the agents.
//!
//! An agent's task runs only when it is given a turn, and there are as many turns as threads. The
//! next turn goes to the agent that has had the least time for its share; in a deterministic run, to
//! one drawn by share. Whether a sleeping agent can go on is read from the memories' gauges at each
//! decision, so no wake-up can be lost and none depends on timing.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::time::Duration;

use ateam_agents::{Objective, Rng};
use parking_lot::Mutex;
use rand::RngExt;
use tokio::sync::Notify;

use crate::memory::Gauge;

/// The processor time, in seconds, that an agent can save up by sleeping.
const MOST_SAVED: f64 = 0.004;

/// Below this adaptive share a turn is one step: in a whole one, a quick agent could overwrite a memory.
const BRIEF_BELOW: f64 = 0.1;

/// What a sleeping agent waits for.
#[derive(Clone)]
pub(super) enum Wait {
    /// Something new in these memories, whose arrivals had this sum when it found nothing.
    Input(Arc<[Arc<Gauge>]>, u64),
    /// Room in any of these memories.
    Room(Arc<[Arc<Gauge>]>),
    /// The team's first schedule, whose objective will stand here.
    Best(Arc<AtomicI64>),
    /// Its program, whose keeper rouses it.
    Program,
}

impl Wait {
    fn is_over(&self) -> bool {
        match self {
            Self::Input(gauges, seen) => {
                gauges.iter().map(|gauge| gauge.arrivals()).sum::<u64>() != *seen
                    && gauges.iter().any(|gauge| gauge.readable() > 0)
            }
            Self::Room(gauges) => gauges.iter().any(|gauge| gauge.has_room()),
            Self::Best(objective) => objective.load(Relaxed) < Objective::MAX,
            Self::Program => false,
        }
    }

    pub fn describe(&self) -> String {
        let (what, gauges) = match self {
            Self::Input(gauges, _) => ("input", gauges),
            Self::Room(gauges) => ("room", gauges),
            Self::Best(_) => return "waits for a first schedule".to_owned(),
            Self::Program => return "waits for its program".to_owned(),
        };
        let places: Vec<_> = gauges
            .iter()
            .map(|gauge| format!("`{}` ({} of {})", gauge.name, gauge.len(), gauge.capacity()))
            .collect();
        if places.is_empty() {
            format!("waits for {what}")
        } else {
            format!("waits for {what} in {}", places.join(" or "))
        }
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays the tasks' part with made-up times, and returns each agent's total.
    fn play(dispatcher: &Dispatcher, agents: &[(Arc<Ticket>, u64)], turns: usize) -> Vec<f64> {
        let mut totals = vec![0.0; agents.len()];
        dispatcher.ration(u64::MAX);
        for _ in 0..turns {
            let working =
                dispatcher.state.lock().seats.iter().position(|seat| seat.working).unwrap();
            let (ticket, micros) = &agents[working];
            totals[working] += *micros as f64;
            dispatcher.end_turn(ticket, Duration::from_micros(*micros), 1.0, Outcome::Ready);
        }
        totals
    }

    #[test]
    fn time_follows_the_shares_whatever_the_length_of_a_turn() {
        let dispatcher = Dispatcher::new(1, None, crossbeam_channel::bounded(1).0);
        let agents = [(dispatcher.admit(1.0, false), 1700), (dispatcher.admit(3.0, false), 200)];
        let totals = play(&dispatcher, &agents, 20_000);
        assert!((totals[1] / totals[0] - 3.0).abs() < 0.03, "{totals:?}");
    }

    #[test]
    fn an_agent_that_claims_a_part_of_its_share_gets_that_part() {
        let dispatcher = Dispatcher::new(1, None, crossbeam_channel::bounded(1).0);
        let agents = [(dispatcher.admit(1.0, false), 1.0), (dispatcher.admit(4.0, false), 0.05)];
        let mut turns = [0; 2];
        dispatcher.ration(u64::MAX);
        for _ in 0..6000 {
            let working =
                dispatcher.state.lock().seats.iter().position(|seat| seat.working).unwrap();
            let (ticket, claim) = &agents[working];
            turns[working] += 1;
            dispatcher.end_turn(ticket, Duration::from_millis(1), *claim, Outcome::Ready);
        }
        assert!((995..=1005).contains(&turns[1]), "{turns:?}");
    }

    #[test]
    fn a_resumed_agent_does_not_make_up_for_its_pause() {
        let dispatcher = Dispatcher::new(1, None, crossbeam_channel::bounded(1).0);
        let agents = [(dispatcher.admit(1.0, false), 1000), (dispatcher.admit(1.0, true), 1000)];
        assert_eq!(play(&dispatcher, &agents, 1000)[1], 0.0);
        dispatcher.adjust(&agents[1].0, 1.0, false);
        let totals = play(&dispatcher, &agents, 200);
        assert!((totals[1] / totals[0] - 1.0).abs() < 0.1, "{totals:?}");
    }
}
