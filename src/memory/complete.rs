//! A memory of complete solutions: sorted, bounded, and without duplicates.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use ateam_agents::{Objective, Rng};
use parking_lot::Mutex;

use super::contents::Contents;
use super::survey::{self, Survey};
use super::witness::{Candidate, Grounds, Source};
use super::{AnySolution, Gauge, Origin, Policy, SolutionId, Verdict, Witness};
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
    contents: Mutex<Contents>,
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
            contents: Mutex::new(Contents {
                entries: Vec::new(),
                objectives: Vec::new(),
                policy,
                rng,
                offers: 0,
                new_offers: 0,
                alarm: usize::MAX,
                is_removed: false,
            }),
        }
    }

    /// The member of this rank, or the worst if the memory has shrunk since the rank was drawn.
    pub fn get(&self, rank: usize) -> Option<Entry> {
        let contents = self.contents.lock();
        contents.entries.get(rank).or(contents.entries.last()).cloned()
    }

    /// The parts of the members that are worse than this objective, and no better.
    pub fn parts_behind(&self, objective: Objective) -> [f64; 2] {
        let objectives = &self.contents.lock().objectives;
        let ahead = [objective, objective - 1]
            .map(|limit| objectives.partition_point(|&member| member <= limit));
        ahead.map(|ahead| (objectives.len() - ahead) as f64 / objectives.len().max(1) as f64)
    }

    /// The best `count` members, in order.
    pub fn entries(&self, count: usize) -> Vec<Entry> {
        self.contents.lock().entries.iter().take(count).cloned().collect()
    }

    /// Takes back a saved member while there is room. The policy has judged it once already.
    pub fn restore(&self, entry: &Entry, agent: &str) {
        self.decide(entry, Source { agent, via: None, carrier: None }, |_, _| {
            match self.gauge.has_room() {
                true => Verdict::accept([], "it was a member, and there is room"),
                false => Verdict::refuse("it was a member, but there is no room"),
            }
        });
    }

    /// Puts a candidate before the policy. True if it is now a member. `via` made the partial
    /// solution that `agent` built it from.
    pub fn offer(&self, entry: &Entry, agent: &str, via: Option<&str>, progress: f64) -> bool {
        self.offer_from(entry, Source { agent, via, carrier: None }, progress)
    }

    /// As `offer`, for a member of another memory that `agent` made and `carrier` brings.
    pub fn receive(&self, entry: &Entry, agent: &str, carrier: &str, progress: f64) -> bool {
        self.offer_from(entry, Source { agent, via: None, carrier: Some(carrier) }, progress)
    }

    fn offer_from(&self, entry: &Entry, source: Source<'_>, progress: f64) -> bool {
        self.decide(entry, source, |contents, distances| {
            contents.judge(&*entry.solution, distances, self.gauge.capacity(), progress)
        })
    }

    /// Refuses a duplicate, and carries out the verdict of `judge` on any other candidate. `judge`
    /// gets the distances to the members by rank, or none if nobody hears of the decision.
    fn decide(
        &self,
        entry: &Entry,
        source: Source<'_>,
        judge: impl FnOnce(&mut Contents, &[f64]) -> Verdict,
    ) -> bool {
        let solution = &*entry.solution;
        let survey = self.witness.is_heard().then(|| self.survey(solution));
        let mut contents = self.contents.lock();
        if contents.is_removed {
            return false;
        }
        let (verdict, nearest) = match (contents.rank_of(solution), &survey) {
            (Some(rank), _) => (Verdict::refuse("a duplicate").by_member(rank), Some((rank, 0.0))),
            (None, None) => (judge(&mut contents, &[]), None),
            (None, Some(survey)) => {
                let distances = survey.distances(&contents.entries, solution);
                (judge(&mut contents, &distances), survey::nearest(&distances))
            }
        };
        if survey.is_some() {
            let nearest = nearest
                .map(|(rank, distance)| (contents.entries[rank].origin.solution, distance as f32));
            let (origin, objective) = (&entry.origin, solution.objective());
            self.tell(&contents, Candidate { origin, objective, source, nearest }, &verdict);
        }
        contents.offers += 1;
        contents.new_offers += usize::from(source.carrier.is_none());
        let rings = contents.new_offers >= contents.alarm;
        if rings {
            contents.alarm = usize::MAX;
        }
        if let Some(ranks) = &verdict.destroy {
            ranks.iter().rev().for_each(|&rank| contents.remove(rank));
            contents.insert(entry);
        }
        self.publish(&contents, rings || verdict.destroy.is_some());
        verdict.destroy.is_some()
    }

    /// Measures outside the lock. A duplicate needs no survey.
    fn survey(&self, candidate: &dyn AnySolution) -> Survey {
        let contents = self.contents.lock();
        if contents.rank_of(candidate).is_some() {
            return Survey::default();
        }
        let members = survey::copy_members(&contents.entries);
        drop(contents);
        Survey::measure(members, candidate)
    }

    fn tell(&self, contents: &Contents, candidate: Candidate<'_>, verdict: &Verdict) {
        if let Some(ranks) = &verdict.destroy {
            let losses = ranks.iter().rev().map(|&rank| contents.loss(rank));
            return self.witness.accepted(candidate, losses, verdict.reason);
        }
        let grounds = Grounds {
            best: contents.objectives.first().copied(),
            worst: contents.objectives.last().copied(),
            member: verdict.member.map(|rank| contents.entries[rank].origin.solution),
        };
        self.witness.rejected(candidate, verdict, grounds);
    }

    /// How many solutions it has been offered, other than by migrators. If they are fewer than
    /// `awaited`, the readers will be woken at that count, even by a solution that is refused.
    pub fn new_offers(&self, awaited: usize) -> usize {
        let mut contents = self.contents.lock();
        if contents.new_offers < awaited {
            contents.alarm = contents.alarm.min(awaited);
        }
        contents.new_offers
    }

    /// Whether `destroy` would succeed now.
    pub fn can_destroy(&self, number: SolutionId) -> bool {
        self.contents.lock().destructible(number).is_some()
    }

    /// Destroys a member for an agent. False if it is gone already, or is the memory's best.
    pub fn destroy(&self, number: SolutionId, agent: &str, reason: &str) -> bool {
        let mut contents = self.contents.lock();
        let Some(rank) = contents.destructible(number) else { return false };
        self.witness.destroyed(&contents.loss(rank), reason, Some(agent));
        contents.remove(rank);
        self.publish(&contents, true);
        true
    }

    /// Destroys every member, and takes no more.
    pub fn close(&self) {
        let mut contents = self.contents.lock();
        contents.is_removed = true;
        self.cut_to(&mut contents, 0, "the memory was removed");
        self.publish(&contents, false);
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
        let mut contents = self.contents.lock();
        announce();
        if let Some(policy) = policy {
            contents.policy = policy;
        }
        self.gauge.capacity.store(capacity, SeqCst);
        self.cut_to(&mut contents, capacity, "the capacity was lowered");
        self.gauge.open.fetch_or(!wait_until_full, SeqCst);
        self.publish(&contents, true);
    }

    /// `None` while the memory is empty. The instance's `operations` limit the pairs that are compared.
    pub fn population(&self, operations: usize) -> Option<Population> {
        let sample = self.contents.lock().sample(operations)?;
        Some(sample.measure())
    }

    /// Gives `tell` the size and the population, unless the memory is empty. In a trace with
    /// decisions none comes between, so that a snapshot agrees with a replay.
    pub fn snapshot(&self, operations: usize, tell: impl FnOnce(usize, Population)) {
        let contents = self.contents.lock();
        let (size, sample) = (contents.entries.len(), contents.sample(operations));
        let _held = self.witness.is_traced().then_some(contents);
        if let Some(sample) = sample {
            self.witness.span.in_scope(|| tell(size, sample.measure()));
        }
    }

    fn cut_to(&self, contents: &mut Contents, size: usize, reason: &str) {
        for rank in (size..contents.entries.len()).rev() {
            self.witness.destroyed(&contents.loss(rank), reason, None);
            contents.remove(rank);
        }
    }

    fn publish(&self, contents: &Contents, changed: bool) {
        self.gauge.len.store(contents.entries.len(), SeqCst);
        // Offers count, not members: a small instance may have too few solutions to fill a memory.
        let opens = contents.offers >= self.gauge.capacity() && !self.gauge.open.swap(true, SeqCst);
        if changed || opens {
            self.gauge.arrivals.fetch_add(1, SeqCst);
        }
    }
}
