//! One agent's connection to its memories, which also keeps its accounts.

mod members;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use ateam_agents::{AnyMessage, COMPLETE, Objective, Rng};
use rand::RngExt;
use rand::seq::index;

use super::dispatcher::Wait;
use super::shared::Shared;
use crate::memory::credit::{Account, Lineage};
use crate::memory::{AnySolution, CompleteMemory, Entry, Gauge, Listing, Parcel, Parents, Queue};

/// The refusals in a row after which an agent stops trying to fill a memory.
const FILL_ATTEMPTS: u32 = 1000;

/// The memories on one side of an agent.
pub(super) struct Side {
    pub complete: Vec<Arc<CompleteMemory>>,
    pub queues: Vec<Arc<Queue>>,
}

impl Side {
    fn holds(&self, holds: &str) -> bool {
        match holds {
            COMPLETE => !self.complete.is_empty(),
            _ => self.queues.iter().any(|queue| queue.holds == holds),
        }
    }

    fn gauges(&self) -> Arc<[Arc<Gauge>]> {
        let complete = self.complete.iter().map(|memory| &memory.gauge);
        complete.chain(self.queues.iter().map(|queue| &queue.gauge)).cloned().collect()
    }
}

/// Where an agent's latest input came from, and who made it if it was a message.
#[derive(Clone, Default)]
struct Source {
    basis: Lineage,
    parents: Parents,
    helper: Option<Arc<Account>>,
}

type Effect = Box<dyn FnOnce(&mut Port) + Send>;

pub(super) struct Port {
    pub shared: Arc<Shared>,
    pub account: Arc<Account>,
    inputs: Side,
    outputs: Side,
    input_gauges: Arc<[Arc<Gauge>]>,
    /// The memories that the agent fills, if it is a filler.
    filled: Option<Arc<[Arc<Gauge>]>>,
    refusals: u32,
    pub listing: Listing,
    /// The new solutions that each complete input had been offered when the agent last heard of them.
    seen_offers: Vec<usize>,
    /// Messages that wait for room.
    outbox: VecDeque<(Arc<Queue>, Parcel)>,
    source: Source,
    /// What the simulated step under way has done, for the others to see when it ends.
    deferred: Vec<(Source, Effect)>,
    /// The elementary operations that the agent has counted in this step.
    pub work: usize,
    /// The part of its share that the agent asks for.
    pub claim: f64,
    /// Whether the agent works after the stop, and wins a tie with the team's best.
    pub is_finisher: bool,
}

impl Port {
    pub fn new(
        shared: Arc<Shared>,
        account: Arc<Account>,
        inputs: Side,
        outputs: Side,
        fills: bool,
        is_finisher: bool,
    ) -> Self {
        Self {
            shared,
            account,
            input_gauges: inputs.gauges(),
            filled: fills.then(|| outputs.gauges()),
            inputs,
            outputs,
            refusals: 0,
            listing: Listing::default(),
            seen_offers: Vec::new(),
            outbox: VecDeque::new(),
            source: Source::default(),
            deferred: Vec::new(),
            work: 0,
            claim: 1.0,
            is_finisher,
        }
    }

    /// Delivers the messages that wait. `Err` if the agent must sleep before its next step.
    pub fn prepare(&mut self) -> Result<(), Wait> {
        while let Some((queue, parcel)) = self.outbox.pop_front() {
            if let Err(parcel) = queue.push(parcel) {
                let wait = Wait::Room([Arc::clone(&queue.gauge)].into());
                self.outbox.push_front((queue, parcel));
                return Err(wait);
            }
        }
        match &self.filled {
            Some(gauges) if !gauges.iter().any(|gauge| gauge.has_room()) => {
                Err(Wait::Room(Arc::clone(gauges)))
            }
            _ => Ok(()),
        }
    }

    /// Does something that other agents can see: at once, or when the step ends if that is simulated.
    /// Messages need no such care, as they leave the outbox between steps.
    pub fn defer(&mut self, effect: impl FnOnce(&mut Self) + Send + 'static) {
        match self.shared.timing.is_simulated() {
            true => self.deferred.push((self.source.clone(), Box::new(effect))),
            false => effect(self),
        }
    }

    /// Does what was deferred, each with the input that the agent had then.
    pub fn end_step(&mut self) {
        for (source, effect) in std::mem::take(&mut self.deferred) {
            let latest = std::mem::replace(&mut self.source, source);
            effect(self);
            self.source = latest;
        }
    }

    pub fn has_undelivered(&self) -> bool {
        !self.outbox.is_empty()
    }

    /// Read before a step, so that what arrives during it ends the wait after it.
    pub fn arrivals(&self) -> u64 {
        self.input_gauges.iter().map(|gauge| gauge.arrivals()).sum()
    }

    pub fn input_wait(&self, arrivals: u64) -> Wait {
        Wait::Input(Arc::clone(&self.input_gauges), arrivals)
    }

    /// Whether the agent is a filler whose memory takes nothing more from it.
    pub fn fills_in_vain(&self) -> bool {
        self.filled.is_some() && self.refusals >= FILL_ATTEMPTS
    }

    fn readable(&self) -> usize {
        self.inputs.complete.iter().map(|memory| memory.gauge.readable()).sum()
    }

    /// An entry by its index in all the complete inputs, laid end to end.
    fn entry(&self, mut index: usize) -> Option<Entry> {
        let mut chosen = None;
        for memory in self.inputs.complete.iter().filter(|memory| memory.gauge.readable() > 0) {
            chosen = Some(memory);
            match index.checked_sub(memory.gauge.readable()) {
                Some(rest) => index = rest,
                None => break,
            }
        }
        chosen?.get(index)
    }

    /// Takes a complete solution as the agent's input.
    fn start_from(&mut self, entry: &Entry) {
        (self.source.basis, self.source.helper) = (entry.lineage.clone(), None);
        self.source.parents = self.shared.parents(&[entry]);
    }

    /// Offers a solution as the team's best, and to the memories if it is the agent's final word.
    /// True if it is kept.
    pub fn write(&mut self, solution: Arc<dyn AnySolution>, is_final: bool) -> bool {
        let (account, objective) = (&self.account, solution.objective());
        if objective == Objective::MAX {
            // It breaks a rule. It has no number, as no trace tells of it.
            account.written.add(1);
            if self.best().is_none() {
                self.shared.best.offer_attempt(solution, self.source.basis.then(account.id, None));
            }
            return false;
        }
        let lineage = self.source.basis.then(account.id, Some(objective));
        let entry = self.shared.entry(solution, lineage, &self.source.parents);
        let may_be_best = self.is_appraised() && self.best().is_some_and(|best| objective < best);
        let old_best = may_be_best.then(|| self.shared.best.entry()).flatten();
        let is_best = self.shared.offer_best(&entry, &account.name);
        let is_preferred = self.is_finisher && self.shared.best.replace(&entry);
        let mut keeper = None;
        if is_final {
            account.note_objective(objective);
            let progress = self.shared.budget.progress();
            let via = self.source.helper.as_ref().map(|helper| helper.name.as_str());
            for memory in &self.outputs.complete {
                if memory.offer(&entry, &account.name, via, progress) {
                    keeper = keeper.or(Some(memory));
                }
            }
            self.refusals = if keeper.is_some() { 0 } else { self.refusals.saturating_add(1) };
        }
        account.written.add(1);
        account.accepted.add((keeper.is_some() || is_best || is_preferred).into());
        let improved = self.source.basis.objective().is_some_and(|input| objective < input);
        for account in
            self.source.helper.iter().filter(|helper| helper.id != account.id).chain([account])
        {
            account.improved.add(improved.into());
            account.new_best.add(is_best.into());
        }
        if self.is_appraised() && (is_best || keeper.is_some()) {
            let appraiser = &self.shared.appraiser;
            let (gain, places) =
                keeper.map_or((0.0, 0.0), |memory| appraiser.member(&entry, memory));
            let mut gain = if improved { gain } else { 0.0 };
            match is_best {
                true => {
                    gain += appraiser
                        .best(&*entry.solution, old_best.as_ref().map(|old| &*old.solution))
                }
                false => account.merit.lock().places += places,
            }
            self.shared.roster.reward(&entry.lineage, gain);
        }
        is_best || keeper.is_some()
    }

    fn is_appraised(&self) -> bool {
        self.shared.appraiser.is_on.load(Relaxed)
    }

    pub fn reads(&self, holds: &str) -> bool {
        self.inputs.holds(holds)
    }

    pub fn writes(&self, holds: &str) -> bool {
        self.outputs.holds(holds)
    }

    pub fn pick(&mut self, rng: &mut Rng) -> Option<Arc<dyn AnySolution>> {
        let total = Some(self.readable()).filter(|&total| total > 0)?;
        let entry = self.entry(rng.random_range(0..total))?;
        self.start_from(&entry);
        Some(entry.solution)
    }

    pub fn pick_two(&mut self, rng: &mut Rng) -> Option<[Arc<dyn AnySolution>; 2]> {
        let total = self.readable();
        let [first, second] = index::sample_array(rng, total)?;
        let first = self.entry(first)?;
        // Two memories may hold the same solution, and ranks shift under other writers.
        let second = (0..total)
            .filter_map(|offset| self.entry((second + offset) % total))
            .find(|second| !second.solution.equals(&*first.solution))?;
        let mut parents = [&first, &second];
        parents.sort_by_key(|entry| entry.solution.objective());
        self.start_from(parents[0]);
        self.source.parents = self.shared.parents(&parents);
        Some([first.solution, second.solution])
    }

    pub fn take(&mut self, holds: &str) -> Option<AnyMessage> {
        let queues = &mut self.inputs.queues;
        let (index, parcel) = (0..queues.len())
            .filter(|&index| queues[index].holds == holds)
            .find_map(|index| Some((index, queues[index].pop()?)))?;
        // Several queues take turns.
        queues.rotate_left(index + 1);
        (self.source.basis, self.source.parents) = (parcel.lineage, parcel.parents);
        self.source.helper = Some(parcel.maker);
        Some(parcel.message)
    }

    pub fn send(&mut self, holds: &str, message: AnyMessage) {
        let lineage = self.source.basis.then(self.account.id, None);
        let parcel = Parcel {
            message,
            lineage,
            parents: self.source.parents.clone(),
            maker: Arc::clone(&self.account),
        };
        for queue in self.outputs.queues.iter().filter(|queue| queue.holds == holds) {
            self.outbox.push_back((Arc::clone(queue), parcel.clone()));
        }
        // A queue refuses nothing: the agent waits for room instead.
        self.account.written.add(1);
        self.account.messages.add(1);
        self.account.accepted.add(self.outputs.holds(holds).into());
    }

    fn best(&self) -> Option<Objective> {
        self.shared.best.objective()
    }

    pub fn raise_bound(&mut self, bound: Objective) {
        let before = self.shared.lower_bound();
        if !self.shared.raise_bound(bound, &self.account.name) {
            return;
        }
        self.account.new_bound.add(1);
        if let Some(best) = self.best().filter(|&best| best > before) {
            let [rise, gap] = [bound.min(best), best].map(|end| end.abs_diff(before) as f64);
            self.account.merit.lock().closed += rise / gap;
        }
    }

    pub fn nearest_attempt(&mut self) -> Option<Arc<dyn AnySolution>> {
        let (solution, basis) = self.shared.best.attempt()?;
        self.source = Source { basis, ..Source::default() };
        Some(solution)
    }

    pub fn best_solution(&mut self) -> Option<Arc<dyn AnySolution>> {
        let entry = self.shared.best.entry()?;
        self.start_from(&entry);
        Some(entry.solution)
    }
}
