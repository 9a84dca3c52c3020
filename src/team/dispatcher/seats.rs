//! What each agent has had of the processors, and so where it stands in the queues.

use std::sync::Arc;
use std::time::Duration;

use ateam_agents::Rng;

use super::queues::Queues;
use super::{Ticket, Wait};

/// The processor time, in seconds, that an agent can save up by sleeping.
const MOST_SAVED: f64 = 0.004;

/// A place among the seats. It goes to a newcomer once its agent has left.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeatId(pub usize);

pub(super) struct Seat {
    pub ticket: Arc<Ticket>,
    share: f64,
    /// The part of the share that the agent asks for.
    claim: f64,
    pub is_working: bool,
    pub wait: Option<Wait>,
    /// Seconds of processor time, divided by the share.
    pub used: f64,
    /// Whether it wins the next draw of a lottery, where debts play no part.
    pub is_overdue: bool,
    /// Ends any wait, even one that begins with the end of the present turn.
    pub is_roused: bool,
    /// Whether it has had its last turn.
    is_retired: bool,
}

impl Seat {
    pub fn set_share(&mut self, share: f64, clock: f64) {
        // A debt run up at a small share must not be paid off at a large one's pace.
        self.used = clock + (self.used - clock) * self.share / share;
        self.share = share;
    }

    /// Joins the queue that it belongs in, if it wants a turn.
    fn enter(&self, queues: &mut Queues) {
        if self.is_working || self.is_retired || self.ticket.is_paused() {
            return;
        }
        let priority = match queues.is_lottery() {
            true if self.is_overdue => 0.0,
            true => 1.0 / (self.share * self.claim),
            false => self.used,
        };
        queues.push(self.ticket.seat, priority, self.wait.as_ref().filter(|_| !self.is_roused));
    }
}

pub(super) struct Seats {
    seats: Vec<Option<Seat>>,
    vacant: Vec<SeatId>,
    queues: Queues,
    /// The greatest `used` at which a turn was given: where newcomers and sleepers take up.
    clock: f64,
}

impl Seats {
    pub fn new(lottery: Option<Rng>) -> Self {
        Self { seats: Vec::new(), vacant: Vec::new(), queues: Queues::new(lottery), clock: 0.0 }
    }

    pub fn add(&mut self, share: f64, paused: bool) -> Arc<Ticket> {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.seats.push(None);
            SeatId(self.seats.len() - 1)
        });
        let ticket = Arc::new(Ticket { seat: id, paused: paused.into(), ..Ticket::default() });
        let seat = Seat {
            ticket: Arc::clone(&ticket),
            share,
            claim: 1.0,
            is_working: false,
            wait: None,
            used: self.clock,
            is_overdue: false,
            is_roused: false,
            is_retired: false,
        };
        self.seats[id.0].insert(seat).enter(&mut self.queues);
        ticket
    }

    /// `None` if the agent has left.
    pub fn get(&self, ticket: &Ticket) -> Option<&Seat> {
        self.seats[ticket.seat.0].as_ref().filter(|seat| std::ptr::eq(&*seat.ticket, ticket))
    }

    /// Edits the seat of an agent that has not left. `edit` is also given the clock.
    pub fn change(&mut self, ticket: &Ticket, edit: impl FnOnce(&mut Seat, f64)) {
        let seat = self.seats[ticket.seat.0].as_mut();
        let Some(seat) = seat.filter(|seat| std::ptr::eq(&*seat.ticket, ticket)) else { return };
        if !seat.is_working {
            self.queues.remove(ticket.seat);
        }
        edit(seat, self.clock);
        seat.enter(&mut self.queues);
    }

    pub fn remove(&mut self, ticket: &Ticket) {
        self.queues.remove(ticket.seat);
        self.seats[ticket.seat.0] = None;
        self.vacant.push(ticket.seat);
    }

    pub fn retire_all(&mut self) {
        for seat in self.seats.iter_mut().flatten() {
            seat.is_retired = true;
            self.queues.remove(seat.ticket.seat);
        }
    }

    /// Gives a turn to the agent that is next. False if none wants one.
    pub fn begin_turn(&mut self) -> bool {
        let Some(id) = self.queues.pop() else { return false };
        let seat = self.seats[id.0].as_mut().expect("an agent leaves its queue with its seat");
        seat.used = seat.used.max(self.clock - MOST_SAVED / seat.share);
        self.clock = self.clock.max(seat.used);
        (seat.is_working, seat.wait, seat.is_overdue, seat.is_roused) = (true, None, false, false);
        seat.ticket.turn.notify_one();
        true
    }

    /// Lets a working agent go on, as its simulated step has ended.
    pub fn resume(&self, id: SeatId) {
        self.seats[id.0].as_ref().expect("a working agent keeps its seat").ticket.turn.notify_one();
    }

    pub fn end_turn(&mut self, ticket: &Ticket, took: Duration, claim: f64, wait: Option<Wait>) {
        self.change(ticket, |seat, _| {
            seat.used += took.as_secs_f64() / (seat.share * claim);
            (seat.is_working, seat.claim, seat.wait) = (false, claim, wait);
        });
    }

    pub fn have_prospects(&self) -> bool {
        self.queues.has_prospects()
    }
}
