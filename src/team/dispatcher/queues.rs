//! The agents that want a turn, in the order in which they get one.
//!
//! Agents that wait for the same thing stand in one queue, whose condition is read once for all of
//! them. So a turn costs a look at each such queue and a step in an ordered set, and never a look at
//! each agent.

use std::collections::{BTreeMap, BTreeSet};

use ateam_agents::Rng;
use rand::RngExt;

use super::{SeatId, Wait};

pub(super) struct Queues {
    /// Those who wait for nothing.
    ready: RunQueue,
    waiting: Vec<WaitQueue>,
    order: Order,
}

/// A seat's place in whichever set holds it. The bits of positive numbers order as the numbers do.
type Key = u64;

/// Turns a priority into a key.
struct Order {
    /// With this, a seat's key is when its alarm rings, after an exponential time whose mean is its
    /// priority. The first of such alarms is a draw by weight, however long each has been set.
    lottery: Option<Rng>,
    /// By seat.
    keys: Vec<Key>,
}

#[derive(Default)]
struct RunQueue {
    seats: BTreeSet<(Key, SeatId)>,
    /// In a lottery, the time for which this queue has taken part.
    clock: f64,
}

struct WaitQueue {
    wait: Wait,
    /// Those who can go on whenever the wait's condition holds.
    due: RunQueue,
    /// Those who must first see a new arrival, by the arrivals that they have seen, with their priorities.
    sated: BTreeMap<(Key, SeatId), f64>,
}

impl Queues {
    pub fn new(lottery: Option<Rng>) -> Self {
        let order = Order { lottery, keys: Vec::new() };
        Self { ready: RunQueue::default(), waiting: Vec::new(), order }
    }

    pub fn is_lottery(&self) -> bool {
        self.order.lottery.is_some()
    }

    /// Adds a seat that is in no queue. The least priority goes first, or most often in a lottery.
    pub fn push(&mut self, seat: SeatId, priority: f64, wait: Option<&Wait>) {
        let Some(wait) = wait else { return self.order.insert(&mut self.ready, seat, priority) };
        let known = self.waiting.iter().position(|queue| queue.wait.is_like(wait));
        let index = known.unwrap_or_else(|| {
            let (due, sated) = Default::default();
            self.waiting.push(WaitQueue { wait: wait.clone(), due, sated });
            self.waiting.len() - 1
        });
        let queue = &mut self.waiting[index];
        match *wait {
            Wait::Input(_, seen) => drop(queue.sated.insert(self.order.note(seat, seen), priority)),
            _ => self.order.insert(&mut queue.due, seat, priority),
        }
    }

    /// Takes a seat out of its queue, if it is in one.
    pub fn remove(&mut self, seat: SeatId) {
        let Some(&key) = self.order.keys.get(seat.0) else { return };
        self.ready.seats.remove(&(key, seat));
        for queue in &mut self.waiting {
            queue.due.seats.remove(&(key, seat));
            queue.sated.remove(&(key, seat));
        }
        self.waiting.retain(|queue| !queue.is_empty());
    }

    /// Takes out the seat whose turn is next.
    pub fn pop(&mut self) -> Option<SeatId> {
        let Self { ready, waiting, order } = self;
        let mut next = ready.first().map(|first| (first, None));
        for (index, queue) in waiting.iter_mut().enumerate() {
            if queue.wait.is_met() {
                queue.note_arrivals(order);
                let first = queue.due.first().map(|first| (first, Some(index)));
                next = next.into_iter().chain(first).min();
            }
        }
        let ((key, seat), index) = next?;
        index.map_or(&mut *ready, |index| &mut waiting[index].due).seats.pop_first();
        if order.lottery.is_some() {
            let open = waiting.iter_mut().filter(|queue| queue.wait.is_met());
            for queue in open.map(|queue| &mut queue.due).chain([ready]) {
                let is_empty = queue.seats.is_empty();
                queue.clock = if is_empty { 0.0 } else { queue.clock + f64::from_bits(key) };
            }
        }
        if let Some(index) = index.filter(|&index| waiting[index].is_empty()) {
            waiting.swap_remove(index);
        }
        Some(seat)
    }

    /// Whether any seat could have a turn now, or waits for a program that may rouse it.
    pub fn has_prospects(&self) -> bool {
        let has_prospects = |queue: &WaitQueue| {
            let has_news =
                queue.sated.keys().next().is_some_and(|key| key.0 < queue.wait.arrivals());
            matches!(queue.wait, Wait::Program)
                || (queue.wait.is_met() && (has_news || !queue.due.seats.is_empty()))
        };
        !self.ready.seats.is_empty() || self.waiting.iter().any(has_prospects)
    }
}

impl Order {
    fn insert(&mut self, queue: &mut RunQueue, seat: SeatId, priority: f64) {
        let key = match &mut self.lottery {
            Some(rng) => queue.clock - priority * (1.0 - rng.random::<f64>()).ln(),
            None => priority,
        };
        queue.seats.insert(self.note(seat, key_of(key)));
    }

    fn note(&mut self, seat: SeatId, key: Key) -> (Key, SeatId) {
        self.keys.resize(self.keys.len().max(seat.0 + 1), 0);
        self.keys[seat.0] = key;
        (key, seat)
    }
}

fn key_of(number: f64) -> Key {
    if number > 0.0 { number.to_bits() } else { 0 }
}

impl RunQueue {
    /// The first seat, with a key that compares with those of other queues.
    fn first(&self) -> Option<(Key, SeatId)> {
        self.seats.first().map(|&(key, seat)| (key_of(f64::from_bits(key) - self.clock), seat))
    }
}

impl WaitQueue {
    fn is_empty(&self) -> bool {
        self.due.seats.is_empty() && self.sated.is_empty()
    }

    /// A seat moves once for each time that it went to sleep.
    fn note_arrivals(&mut self, order: &mut Order) {
        let arrivals = self.wait.arrivals();
        while let Some(entry) = self.sated.first_entry().filter(|entry| entry.key().0 < arrivals) {
            let ((_, seat), priority) = entry.remove_entry();
            order.insert(&mut self.due, seat, priority);
        }
    }
}
