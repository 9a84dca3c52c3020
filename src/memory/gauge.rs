//! What can be known of a memory without taking its lock.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

/// A memory's level. The dispatcher reads it to tell which sleeping agents can go on.
pub(crate) struct Gauge {
    pub name: String,
    pub(super) len: AtomicUsize,
    pub(super) capacity: AtomicUsize,
    /// Grows whenever there is something new to read.
    pub(super) arrivals: AtomicU64,
    /// False while readers must wait for the first filling.
    pub(super) open: AtomicBool,
}

impl Gauge {
    pub(super) fn new(name: &str, capacity: usize) -> Self {
        Self {
            name: name.to_owned(),
            len: 0.into(),
            capacity: capacity.into(),
            arrivals: 0.into(),
            open: true.into(),
        }
    }

    pub fn len(&self) -> usize {
        self.len.load(SeqCst)
    }

    pub fn capacity(&self) -> usize {
        self.capacity.load(SeqCst)
    }

    pub fn arrivals(&self) -> u64 {
        self.arrivals.load(SeqCst)
    }

    /// How many entries a reader may see.
    pub fn readable(&self) -> usize {
        if self.open.load(SeqCst) { self.len() } else { 0 }
    }

    pub fn has_room(&self) -> bool {
        self.len() < self.capacity()
    }
}
