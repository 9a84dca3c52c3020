//! The team's best solution, kept apart from the memories so that no policy or change can lose it.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use ateam_agents::Objective;
use parking_lot::Mutex;

use crate::memory::credit::Lineage;
use crate::memory::{AnySolution, Entry};

type Attempt = (Arc<dyn AnySolution>, Lineage);

pub(super) struct Best {
    /// A copy of the entry's objective, so that the many writes that lose take no lock.
    objective: Arc<AtomicI64>,
    entry: Mutex<Option<Entry>>,
    /// Until there is a best: of the solutions that break a rule, the one that comes nearest.
    attempt: Mutex<Option<Attempt>>,
}

impl Best {
    pub fn new() -> Self {
        Self {
            objective: Arc::new(Objective::MAX.into()),
            entry: Mutex::new(None),
            attempt: Mutex::new(None),
        }
    }

    pub fn objective(&self) -> Option<Objective> {
        Some(self.objective.load(Relaxed)).filter(|&objective| objective < Objective::MAX)
    }

    /// Its objective from now on, which is `Objective::MAX` until there is one.
    pub fn watch(&self) -> Arc<AtomicI64> {
        Arc::clone(&self.objective)
    }

    pub fn entry(&self) -> Option<Entry> {
        self.entry.lock().clone()
    }

    /// The nearest attempt, while there is no best.
    pub fn attempt(&self) -> Option<Attempt> {
        self.attempt.lock().clone().filter(|_| self.objective().is_none())
    }

    /// Keeps a solution that breaks a rule, if none has come nearer.
    pub fn offer_attempt(&self, solution: Arc<dyn AnySolution>, lineage: Lineage) {
        let mut attempt = self.attempt.lock();
        let violation = solution.violation();
        if violation > 0 && attempt.as_ref().is_none_or(|old| violation < old.0.violation()) {
            *attempt = Some((solution, lineage));
        }
    }

    /// Keeps a strictly better entry. `announce` runs under the lock, so announcements are in order.
    pub fn offer(&self, entry: &Entry, announce: impl FnOnce()) -> bool {
        let objective = entry.solution.objective();
        if objective >= self.objective.load(Relaxed) {
            return false;
        }
        let mut best = self.entry.lock();
        let is_better = self.objective.fetch_min(objective, Relaxed) > objective;
        if is_better {
            *best = Some(entry.clone());
            announce();
        }
        is_better
    }

    /// Keeps an entry that is just as good as the best, in its place.
    pub fn replace(&self, entry: &Entry) -> bool {
        let is_equal = |best: &&mut Entry| best.solution.objective() == entry.solution.objective();
        self.entry.lock().as_mut().filter(is_equal).map(|best| *best = entry.clone()).is_some()
    }
}
