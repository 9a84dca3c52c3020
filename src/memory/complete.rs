//! A memory of complete solutions: sorted, bounded, and without duplicates.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use ateam_agents::{Objective, Rng};
use parking_lot::Mutex;

use super::sample::Sample;
use super::survey::{self, Survey};
use super::witness::{Candidate, Grounds, Loss};
use super::{AnySolution, Gauge, Offer, Origin, Policy, Verdict, Witness};
use crate::memory::credit::Lineage;
use crate::record::Population;

/// A solution and where it came from.
#[derive(Clone)]
pub(crate) struct Entry {
    pub solution: Arc<dyn AnySolution>,
    pub lineage: Lineage,
    pub origin: Origin,
}

pub(crate) struct CompleteMemory {
    pub gauge: Arc<Gauge>,
    pub witness: Witness,
    inner: Mutex<Inner>,
}

struct Inner {
    /// The best first; among equals, the oldest.
    entries: Vec<Entry>,
    objectives: Vec<Objective>,
    policy: Box<dyn Policy>,
    rng: Rng,
    offers: usize,
    /// An agent in its last step may still write to a memory that was removed.
    is_removed: bool,
}

impl CompleteMemory {
    pub fn new(
        witness: Witness,
        capacity: usize,
        wait_until_full: bool,
        policy: Box<dyn Policy>,
        rng: Rng,
    ) -> Self {
        let gauge = Gauge::new(&witness.name, capacity);
        gauge.open.store(!wait_until_full, SeqCst);
        Self {
            gauge: Arc::new(gauge),
            witness,
            inner: Mutex::new(Inner {
                entries: Vec::new(),
                objectives: Vec::new(),
                policy,
                rng,
                offers: 0,
                is_removed: false,
            }),
        }
    }

    /// The member of this rank, or the worst if the memory has shrunk since the rank was drawn.
    pub fn get(&self, rank: usize) -> Option<Entry> {
        let inner = self.inner.lock();
        inner.entries.get(rank).or(inner.entries.last()).cloned()
    }

    /// The parts of the members that are worse than this objective, and no better.
    pub fn parts_behind(&self, objective: Objective) -> [f64; 2] {
        let objectives = &self.inner.lock().objectives;
        let ahead = [objective, objective - 1]
            .map(|limit| objectives.partition_point(|&member| member <= limit));
        ahead.map(|ahead| (objectives.len() - ahead) as f64 / objectives.len().max(1) as f64)
    }

    /// The best `count` members, in order.
    pub fn entries(&self, count: usize) -> Vec<Entry> {
        self.inner.lock().entries.iter().take(count).cloned().collect()
    }

    /// Takes back a saved member while there is room. The policy has judged it once already.
    pub fn restore(&self, entry: &Entry, agent: &str) {
        self.decide(entry, (agent, None), |_, _| match self.gauge.has_room() {
            true => Verdict::accept([], "it was a member, and there is room"),
            false => Verdict::refuse("it was a member, but there is no room"),
        });
    }

    /// Puts a candidate before the policy. True if it is now a member. `via` made the partial
    /// solution that `agent` built it from.
    pub fn offer(&self, entry: &Entry, agent: &str, via: Option<&str>, progress: f64) -> bool {
        self.decide(entry, (agent, via), |inner, distances| {
            inner.judge(&*entry.solution, distances, self.gauge.capacity(), progress)
        })
    }

    /// Refuses a duplicate, and carries out the verdict of `judge` on any other candidate. `judge`
    /// gets the distances to the members by rank, or none if nobody hears of the decision.
    fn decide(
        &self,
        entry: &Entry,
        (agent, via): (&str, Option<&str>),
        judge: impl FnOnce(&mut Inner, &[f64]) -> Verdict,
    ) -> bool {
        let solution = &*entry.solution;
        let survey = self.witness.is_heard().then(|| self.survey(solution));
        let mut inner = self.inner.lock();
        if inner.is_removed {
            return false;
        }
        let (verdict, nearest) = match (inner.rank_of(solution), &survey) {
            (Some(rank), _) => (Verdict::refuse("a duplicate").by_member(rank), Some((rank, 0.0))),
            (None, None) => (judge(&mut inner, &[]), None),
            (None, Some(survey)) => {
                let distances = survey.distances(&inner.entries, solution);
                (judge(&mut inner, &distances), survey::nearest(&distances))
            }
        };
        if survey.is_some() {
            let nearest = nearest
                .map(|(rank, distance)| (inner.entries[rank].origin.solution, distance as f32));
            let (origin, objective) = (&entry.origin, solution.objective());
            self.tell(&inner, Candidate { origin, objective, agent, via, nearest }, &verdict);
        }
        inner.offers += 1;
        if let Some(ranks) = &verdict.destroy {
            ranks.iter().rev().for_each(|&rank| inner.remove(rank));
            inner.insert(entry);
        }
        self.publish(&inner, verdict.destroy.is_some());
        verdict.destroy.is_some()
    }

    /// Measures outside the lock. A duplicate needs no survey.
    fn survey(&self, candidate: &dyn AnySolution) -> Survey {
        let inner = self.inner.lock();
        if inner.rank_of(candidate).is_some() {
            return Survey::default();
        }
        let members = survey::copy_members(&inner.entries);
        drop(inner);
        Survey::measure(members, candidate)
    }

    fn tell(&self, inner: &Inner, candidate: Candidate<'_>, verdict: &Verdict) {
        if let Some(ranks) = &verdict.destroy {
            let losses = ranks.iter().rev().map(|&rank| inner.loss(rank));
            return self.witness.accepted(candidate, losses, verdict.reason);
        }
        let grounds = Grounds {
            best: inner.objectives.first().copied(),
            worst: inner.objectives.last().copied(),
            member: verdict.member.map(|rank| inner.entries[rank].origin.solution),
        };
        self.witness.rejected(candidate, verdict, grounds);
    }

    /// Destroys every member, and takes no more.
    pub fn close(&self) {
        let mut inner = self.inner.lock();
        inner.is_removed = true;
        self.cut_to(&mut inner, 0, "the memory was removed");
        self.publish(&inner, false);
    }

    /// A smaller capacity destroys the worst members. No decision comes between `announce` and
    /// the change, so a trace never shows one under rules that no longer hold.
    pub fn change(
        &self,
        capacity: usize,
        wait_until_full: bool,
        policy: Option<Box<dyn Policy>>,
        announce: impl FnOnce(),
    ) {
        let mut inner = self.inner.lock();
        announce();
        if let Some(policy) = policy {
            inner.policy = policy;
        }
        self.gauge.capacity.store(capacity, SeqCst);
        self.cut_to(&mut inner, capacity, "the capacity was lowered");
        self.gauge.open.fetch_or(!wait_until_full, SeqCst);
        self.publish(&inner, true);
    }

    /// `None` while the memory is empty. The instance's `operations` limit the pairs that are compared.
    pub fn population(&self, operations: usize) -> Option<Population> {
        let sample = self.inner.lock().sample(operations)?;
        Some(sample.measure())
    }

    /// Gives `tell` the size and the population, unless the memory is empty. In a trace with
    /// decisions none comes between, so that a snapshot agrees with a replay.
    pub fn snapshot(&self, operations: usize, tell: impl FnOnce(usize, Population)) {
        let inner = self.inner.lock();
        let (size, sample) = (inner.entries.len(), inner.sample(operations));
        let _held = self.witness.is_traced().then_some(inner);
        if let Some(sample) = sample {
            self.witness.span.in_scope(|| tell(size, sample.measure()));
        }
    }

    fn cut_to(&self, inner: &mut Inner, size: usize, reason: &str) {
        for rank in (size..inner.entries.len()).rev() {
            self.witness.destroyed(&inner.loss(rank), reason);
            inner.remove(rank);
        }
    }

    fn publish(&self, inner: &Inner, changed: bool) {
        self.gauge.len.store(inner.entries.len(), SeqCst);
        // Offers count, not members: a small instance may have too few solutions to fill a memory.
        let opens = inner.offers >= self.gauge.capacity() && !self.gauge.open.swap(true, SeqCst);
        if changed || opens {
            self.gauge.arrivals.fetch_add(1, SeqCst);
        }
    }
}

impl Inner {
    fn insert(&mut self, entry: &Entry) {
        let objective = entry.solution.objective();
        let rank = self.objectives.partition_point(|&member| member <= objective);
        self.objectives.insert(rank, objective);
        self.entries.insert(rank, entry.clone());
    }

    fn remove(&mut self, rank: usize) {
        self.entries.remove(rank);
        self.objectives.remove(rank);
    }

    fn loss(&self, rank: usize) -> Loss {
        Loss {
            solution: self.entries[rank].origin.solution,
            objective: self.objectives[rank],
            rank,
        }
    }

    fn sample(&self, operations: usize) -> Option<Sample> {
        Sample::of(&self.entries, &self.objectives, operations)
    }

    /// The rank of the member that equals this solution.
    fn rank_of(&self, solution: &dyn AnySolution) -> Option<usize> {
        let objective = solution.objective();
        let mut equals = self.objectives.partition_point(|&member| member < objective)
            ..self.objectives.partition_point(|&member| member <= objective);
        equals.find(|&rank| self.entries[rank].solution.equals(solution))
    }

    /// The policy's verdict, held to the memory's rules, with its ranks in rising order.
    fn judge(
        &mut self,
        solution: &dyn AnySolution,
        distances: &[f64],
        capacity: usize,
        progress: f64,
    ) -> Verdict {
        let Self { entries, objectives, policy, rng, .. } = self;
        let candidate = solution.objective();
        let distance = |rank: usize| {
            distances
                .get(rank)
                .copied()
                .unwrap_or_else(|| entries[rank].solution.distance(solution))
        };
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
