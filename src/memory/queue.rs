//! A first-in, first-out memory: each message is read once.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use ateam_agents::AnyMessage;
use crossbeam_channel::{Receiver, Sender};
use tracing::{Span, trace};

use super::witness::log_in;
use super::{Gauge, Parents};
use crate::memory::credit::{Account, Lineage};

/// A message, with the agent that shares the credit for what becomes of it.
#[derive(Clone)]
pub(crate) struct Parcel {
    pub message: AnyMessage,
    pub lineage: Lineage,
    pub parents: Parents,
    pub maker: Arc<Account>,
}

pub(crate) struct Queue {
    pub holds: &'static str,
    pub gauge: Arc<Gauge>,
    pub span: Span,
    drops_oldest: AtomicBool,
    /// The gauge sets the bound, not the channel, so that the capacity can change during a run.
    channel: (Sender<Parcel>, Receiver<Parcel>),
}

impl Queue {
    pub fn new(name: &str, holds: &'static str, capacity: usize, drops_oldest: bool) -> Self {
        Self {
            drops_oldest: drops_oldest.into(),
            holds,
            gauge: Arc::new(Gauge::new(name, capacity)),
            span: tracing::info_span!(parent: None, "memory", name),
            channel: crossbeam_channel::unbounded(),
        }
    }

    /// Gives the parcel back if the queue is full and drops nothing.
    pub fn push(&self, parcel: Parcel) -> Result<(), Parcel> {
        let reserve = |len| (len < self.gauge.capacity()).then_some(len + 1);
        while self.gauge.len.fetch_update(SeqCst, SeqCst, reserve).is_err() {
            if !self.drops_oldest.load(SeqCst) {
                return Err(parcel);
            }
            if self.pop().is_some() {
                log_in(&self.span, || trace!(reason = "a newer one needs its place", "destroyed"));
            }
        }
        log_in(&self.span, || {
            trace!(agent = parcel.maker.name, reason = "there is room", "accepted")
        });
        self.channel.0.send(parcel).map_err(|unsent| unsent.0)?;
        self.gauge.arrivals.fetch_add(1, SeqCst);
        Ok(())
    }

    pub fn pop(&self) -> Option<Parcel> {
        let parcel = self.channel.1.try_recv().ok()?;
        self.gauge.len.fetch_sub(1, SeqCst);
        Some(parcel)
    }

    /// A smaller capacity loses nothing: writers wait until the queue has drained to it.
    pub fn resize(&self, capacity: usize, drops_oldest: bool) {
        self.drops_oldest.store(drops_oldest, SeqCst);
        // A writer may be asleep, waiting for the room that it can now take.
        while drops_oldest && self.gauge.len() >= capacity && self.pop().is_some() {}
        self.gauge.capacity.store(capacity, SeqCst);
    }
}
