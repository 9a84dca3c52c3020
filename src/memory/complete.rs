//! A memory of complete solutions: sorted, bounded, and without duplicates.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use ateam_agents::{Objective, Rng, Solution};
use parking_lot::Mutex;
use tracing::{Span, trace};

use super::{Gauge, Offer, Policy, Verdict};
use crate::memory::credit::Lineage;
use crate::record::Population;

/// The most pairs of members that a measure of diversity looks at.
const DIVERSITY_PAIRS: usize = 32;

/// A solution and where it came from.
pub(crate) struct Entry<S> {
    pub solution: Arc<S>,
    pub lineage: Lineage,
}

impl<S> Clone for Entry<S> {
    fn clone(&self) -> Self {
        Self { solution: Arc::clone(&self.solution), lineage: self.lineage.clone() }
    }
}

pub(crate) struct CompleteMemory<S> {
    pub gauge: Arc<Gauge>,
    pub span: Span,
    inner: Mutex<Inner<S>>,
}

struct Inner<S> {
    /// The best first; among equals, the oldest.
    entries: Vec<Entry<S>>,
    objectives: Vec<Objective>,
    policy: Box<dyn Policy>,
    rng: Rng,
    offers: usize,
}

impl<S: Solution> CompleteMemory<S> {
    pub fn new(
        name: &str,
        capacity: usize,
        wait_until_full: bool,
        policy: Box<dyn Policy>,
        rng: Rng,
    ) -> Self {
        let gauge = Gauge::new(name, capacity);
        gauge.open.store(!wait_until_full, SeqCst);
        Self {
            gauge: Arc::new(gauge),
            span: tracing::info_span!(parent: None, "memory", name),
            inner: Mutex::new(Inner {
                entries: Vec::new(),
                objectives: Vec::new(),
                policy,
                rng,
                offers: 0,
            }),
        }
    }

    /// The member of this rank, or the worst if the memory has shrunk since the rank was drawn.
    pub fn get(&self, rank: usize) -> Option<Entry<S>> {
        let inner = self.inner.lock();
        inner.entries.get(rank).or(inner.entries.last()).cloned()
    }

    /// The best `count` members, in order.
    pub fn entries(&self, count: usize) -> Vec<Entry<S>> {
        self.inner.lock().entries.iter().take(count).cloned().collect()
    }

    /// Takes back a saved member while there is room. The policy has judged it once already.
    pub fn restore(&self, entry: &Entry<S>) {
        let mut inner = self.inner.lock();
        inner.offers += 1;
        let fits = inner.entries.len() < self.gauge.capacity() && !inner.holds(&entry.solution);
        if fits {
            inner.insert(entry);
        }
        self.publish(&inner, fits);
    }

    /// Puts a candidate before the policy. True if it is now a member.
    pub fn offer(&self, entry: &Entry<S>, agent: &str, progress: f64) -> bool {
        let objective = entry.solution.objective();
        let mut inner = self.inner.lock();
        inner.offers += 1;
        let Verdict { destroy, reason } =
            inner.judge(&entry.solution, self.gauge.capacity(), progress);
        let accepted = destroy.is_some();
        if let Some(ranks) = destroy {
            trace!(parent: &self.span, agent, objective, reason, "accepted");
            for rank in ranks.into_iter().rev() {
                self.destroy(&mut inner, rank, reason);
            }
            inner.insert(entry);
        } else {
            trace!(parent: &self.span, agent, objective, reason, "rejected");
        }
        self.publish(&inner, accepted);
        accepted
    }

    /// A smaller capacity destroys the worst members.
    pub fn resize(&self, capacity: usize, wait_until_full: bool) {
        let mut inner = self.inner.lock();
        self.gauge.capacity.store(capacity, SeqCst);
        for rank in (capacity..inner.entries.len()).rev() {
            self.destroy(&mut inner, rank, "the capacity was lowered");
        }
        self.gauge.open.fetch_or(!wait_until_full, SeqCst);
        self.publish(&inner, true);
    }

    pub fn set_policy(&self, policy: Box<dyn Policy>) {
        self.inner.lock().policy = policy;
    }

    /// `None` while the memory is empty.
    pub fn population(&self) -> Option<Population> {
        let inner = self.inner.lock();
        let size = inner.entries.len();
        let (best, worst) = (*inner.objectives.first()?, *inner.objectives.last()?);
        let mean =
            inner.objectives.iter().map(|&objective| objective as f64).sum::<f64>() / size as f64;
        // A fixed scatter of pairs: looking at a memory must not draw from any generator.
        let count = DIVERSITY_PAIRS.min(size * (size - 1) / 2);
        let pair = |index: usize| {
            let first = index * size / count;
            let second = (first + 1 + index * 7919 % (size - 1)) % size;
            [first, second].map(|rank| Arc::clone(&inner.entries[rank].solution))
        };
        let pairs: Vec<_> = (0..count).map(pair).collect();
        drop(inner);
        let diversity =
            pairs.iter().fold(0.0, |sum, [a, b]| sum + a.distance(b)) / count.max(1) as f64;
        let round = |value: f64, scale: f64| (value * scale).round() / scale;
        Some(Population {
            best,
            worst,
            mean: round(mean, 1e3).clamp(best as f64, worst as f64),
            diversity: round(diversity, 1e6),
        })
    }

    fn destroy(&self, inner: &mut Inner<S>, rank: usize, reason: &'static str) {
        inner.entries.remove(rank);
        let objective = inner.objectives.remove(rank);
        trace!(parent: &self.span, objective, rank, reason, "destroyed");
    }

    fn publish(&self, inner: &Inner<S>, changed: bool) {
        self.gauge.len.store(inner.entries.len(), SeqCst);
        // Offers count, not members: a small instance may have too few solutions to fill a memory.
        let opens = inner.offers >= self.gauge.capacity() && !self.gauge.open.swap(true, SeqCst);
        if changed || opens {
            self.gauge.arrivals.fetch_add(1, SeqCst);
        }
    }
}

impl<S: Solution> Inner<S> {
    fn insert(&mut self, entry: &Entry<S>) {
        let objective = entry.solution.objective();
        let rank = self.objectives.partition_point(|&member| member <= objective);
        self.objectives.insert(rank, objective);
        self.entries.insert(rank, entry.clone());
    }

    fn holds(&self, solution: &S) -> bool {
        let objective = solution.objective();
        let equals = self.objectives.partition_point(|&member| member < objective)
            ..self.objectives.partition_point(|&member| member <= objective);
        self.entries[equals].iter().any(|member| *member.solution == *solution)
    }

    /// The policy's verdict, held to the memory's rules, with its ranks in rising order.
    fn judge(&mut self, solution: &S, capacity: usize, progress: f64) -> Verdict {
        if self.holds(solution) {
            return Verdict::refuse("a duplicate");
        }
        let Self { entries, objectives, policy, rng, .. } = self;
        let candidate = solution.objective();
        let distance = |rank: usize| entries[rank].solution.distance(solution);
        let offer =
            Offer { candidate, members: objectives, capacity, progress, distance: &distance };
        let mut verdict = if entries.len() < capacity {
            policy.judge_with_room(&offer, rng)
        } else {
            policy.judge(&offer, rng)
        };
        if let Some(ranks) = &mut verdict.destroy {
            ranks.retain(|&rank| rank < entries.len());
            ranks.sort_unstable();
            ranks.dedup();
            if ranks.first() == Some(&0) && candidate >= objectives[0] {
                return Verdict::refuse("it would displace the best");
            }
            if entries.len() - ranks.len() >= capacity {
                return Verdict::refuse("the policy made no room");
            }
        }
        verdict
    }
}
