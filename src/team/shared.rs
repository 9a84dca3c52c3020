//! What all the agents of a run have in common.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::Sender;
use std::sync::{Arc, OnceLock};

use ateam_agents::{Objective, Rng, Violation};
use parking_lot::{Mutex, RwLock};
use rand::SeedableRng;

use super::appraisal::Appraiser;
use super::best::Best;
use super::budget::Budget;
use super::dispatcher::Dispatcher;
use super::memories::{Memories, Memory};
use super::model::Model;
use super::program::Keepers;
use super::timing::Timing;
use super::{Blueprint, Options};
use crate::config::Profile;
use crate::memory::credit::{Account, Lineage, Roster};
use crate::memory::{
    AnySolution, Entry, Origin, Parents, SolutionId, Witness, decisions_are_heard,
};
use crate::record::spool::Spool;
use crate::record::{FORMAT, Legend};
use crate::{ClusterStatus, Event, EventKind, Report, RunError, StopReason};

pub(super) struct Shared {
    pub problem: Arc<dyn Model>,
    pub profile: Profile,
    /// Raised under its lock, so that announcements are in order.
    lower_bound: RwLock<Objective>,
    pub threads: usize,
    pub timing: Timing,
    /// Whether the seed alone has decided the run so far.
    pub is_repeatable: AtomicBool,
    pub appraiser: Appraiser,
    pub budget: Budget,
    pub best: Best,
    pub dispatcher: Dispatcher,
    pub roster: Roster,
    pub memories: Memories,
    pub cluster: Mutex<Option<ClusterStatus>>,
    seed: u64,
    run_id: Option<String>,
    pub legend: Arc<Legend>,
    pub allow_commands: bool,
    pub keepers: Keepers,
    pub instance: String,
    notes: Vec<String>,
    team: String,
    stop: OnceLock<(StopReason, Option<String>)>,
    events: Mutex<Option<Sender<Event>>>,
    spool: Option<Arc<Spool>>,
    /// How many complete solutions have been written.
    solutions: AtomicU64,
    /// Wakes the supervisor.
    bell: crossbeam_channel::Sender<()>,
}

impl Shared {
    pub fn new(
        team: &Blueprint,
        problem: Arc<dyn Model>,
        options: Options,
        bell: crossbeam_channel::Sender<()>,
    ) -> Self {
        // Short enough to type, and exact in any JSON reader.
        let seed = options.seed.unwrap_or_else(|| rand::random::<u32>().into());
        let (timing, threads) = (Timing::of(&options, team.graph.stop), options.width());
        let budget = Budget::new(&options, timing, team.graph.stop, problem.size().operations);
        let lottery = (timing == Timing::Steps).then(|| Rng::seed_from_u64(seed));
        let simulated = timing.is_simulated().then(|| Arc::clone(&budget.clock));
        Self {
            run_id: (!timing.is_deterministic()).then(|| format!("{:016x}", rand::random::<u64>())),
            budget,
            lower_bound: problem.lower_bound().into(),
            profile: problem.profile(),
            problem,
            threads,
            timing,
            is_repeatable: timing.is_deterministic().into(),
            appraiser: Appraiser::default(),
            best: Best::new(),
            dispatcher: Dispatcher::new(threads, lottery, simulated, bell.clone()),
            roster: Roster::default(),
            memories: Memories::new(),
            cluster: Mutex::default(),
            seed,
            legend: options.legend,
            allow_commands: options.allow_commands,
            keepers: Keepers::new(),
            instance: options.instance,
            notes: options.notes,
            team: team.file.name().to_owned(),
            stop: OnceLock::new(),
            events: Mutex::new(options.events),
            spool: options.spool,
            solutions: 0.into(),
            bell,
        }
    }

    /// A memory of the team's graph, for one who holds the members' lock.
    pub fn memory(&self, name: &str) -> Memory {
        self.memories.get(name).expect("the graph is valid, and its memories are there").clone()
    }

    /// The map's own order differs from run to run.
    pub fn memories_in_order(&self) -> BTreeMap<String, Memory> {
        self.memories.iter().map(|entry| (entry.key().clone(), entry.value().clone())).collect()
    }

    /// A generator that depends only on the run's seed and on this label, so that adding an agent
    /// changes no other's stream.
    pub fn rng(&self, label: &str) -> Rng {
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let bytes = self.seed.to_le_bytes().into_iter().chain(label.bytes());
        Rng::seed_from_u64(bytes.fold(0xcbf2_9ce4_8422_2325, mix))
    }

    /// Ends the run. The first reason stands.
    pub fn halt(&self, reason: StopReason, detail: Option<String>) {
        // The turns are held before anyone can see the stop, or this could undo the finishers' release.
        self.stop.get_or_init(|| {
            self.dispatcher.hold();
            (reason, detail)
        });
        self.ring();
    }

    pub fn ring(&self) {
        // A full channel has rung already.
        let _ = self.bell.try_send(());
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop.get().map(|stop| stop.0)
    }

    /// Logs an event and passes it on. The clock is read under the lock, so times never go back.
    pub fn emit(&self, kind: EventKind) {
        kind.log(self.legend.unit);
        let mut events = self.events.lock();
        let is_last = matches!(kind, EventKind::RunEnded { .. });
        let event = match &self.spool {
            Some(spool) => spool.add_event(kind),
            None => Event::at(self.budget.elapsed(), kind),
        };
        if events.as_ref().is_some_and(|events| events.send(event).is_err()) || is_last {
            *events = None;
        }
    }

    pub fn report_failure(&self, account: &Account, error: String) {
        *account.failure.lock() = Some(error.clone());
        self.emit(EventKind::AgentFailed { agent: account.name.clone(), error });
    }

    pub fn witness(&self, memory: &str) -> Witness {
        Witness::new(memory, self.legend.unit, self.spool.clone())
    }

    /// Waits a moment if the trace's decisions come faster than they are kept. False if they still do.
    pub fn trace_keeps_up(&self) -> bool {
        self.spool.as_ref().is_none_or(|spool| !spool.has_decisions || spool.await_room())
    }

    /// Gives a new solution its number.
    pub fn entry(
        &self,
        solution: Arc<dyn AnySolution>,
        lineage: Lineage,
        parents: &Parents,
    ) -> Entry {
        let number = SolutionId(self.solutions.fetch_add(1, Relaxed) + 1);
        Entry { origin: Origin::new(number, &*solution, parents), solution, lineage }
    }

    /// These entries as the parents of what an agent makes next.
    pub fn parents(&self, entries: &[&Entry]) -> Parents {
        Parents::of(entries, decisions_are_heard(self.spool.as_deref()))
    }

    pub fn announce_start(&self) {
        self.emit(EventKind::RunStarted {
            format: FORMAT,
            problem: self.problem.name().to_owned(),
            instance: self.instance.clone(),
            team: self.team.clone(),
            seed: self.seed,
            run_id: self.run_id.clone(),
            threads: self.threads,
            simulated: self.timing.is_simulated(),
            lower_bound: self.lower_bound(),
        });
    }

    /// Offers a solution as the team's best. True if it is.
    pub fn offer_best(&self, entry: &Entry, agent: &str) -> bool {
        let objective = entry.solution.objective();
        self.best.offer(entry, || {
            let solution = Some(entry.origin.solution.0);
            self.emit(EventKind::NewBest { agent: agent.to_owned(), objective, solution });
            self.budget.count_gain();
            self.judge(objective);
        })
    }

    pub fn lower_bound(&self) -> Objective {
        *self.lower_bound.read()
    }

    /// Takes a proven bound. True if it is a greater one.
    pub fn raise_bound(&self, bound: Objective, agent: &str) -> bool {
        {
            let mut lower_bound = self.lower_bound.write();
            if bound <= *lower_bound {
                return false;
            }
            *lower_bound = bound;
            self.emit(EventKind::NewBound { agent: agent.to_owned(), lower_bound: bound });
        }
        self.best.objective().inspect(|&best| self.judge(best));
        true
    }

    /// Ends the run if this objective is good enough.
    pub fn judge(&self, objective: Objective) {
        if objective <= self.lower_bound() {
            self.halt(StopReason::Optimal, None);
        } else if self.budget.meets_target(objective) {
            self.halt(StopReason::Target, None);
        }
    }

    /// Why there is no schedule, and what the nearest attempt at one breaks.
    fn why_none(&self, stop: StopReason, detail: Option<String>) -> String {
        const SHOWN: usize = 8;
        let why = match (stop, detail) {
            (StopReason::Infeasible, Some(mend)) => {
                return format!("it is proven that no schedule exists; {}", self.legend.translate_clash(&mend));
            }
            (_, Some(detail)) => format!("the team can make no progress, as {detail}"),
            (StopReason::Running, None) => return "no agent has finished one yet".to_owned(),
            _ => "none that keeps every rule was found before the stop; allow more time, or loosen a rule".to_owned(),
        };
        let Some((attempt, _)) = self.best.attempt() else { return why };
        let broken = self.problem.violations(&self.problem.rows(&*attempt));
        let mut lines: Vec<_> =
            broken.iter().take(SHOWN).map(|one| self.legend.explain(one)).collect();
        lines.extend((broken.len() > SHOWN).then(|| format!("and {} more", broken.len() - SHOWN)));
        if lines.is_empty() {
            why
        } else {
            format!("{why}. The nearest attempt breaks these rules. {}", lines.join("; "))
        }
    }

    /// The result so far, with its schedule checked.
    pub fn report(&self) -> Result<Report, RunError> {
        let (stop, stop_detail) = self.stop.get().cloned().unwrap_or((StopReason::Running, None));
        let Some(best) = self.best.entry() else {
            return Err(RunError::NoSchedule(self.why_none(stop, stop_detail)));
        };
        let lower_bound = self.lower_bound();
        let schedule = self.problem.rows(&*best.solution);
        let (objective, claimed) = (self.problem.check(&schedule)?, best.solution.objective());
        if objective != claimed || objective < lower_bound {
            let detail = format!(
                "it is {objective}; the solution says {claimed}, the bound {}",
                lower_bound
            );
            return Err(Violation::new("objective", detail).into());
        }
        let measures = self.problem.measures(&schedule).into_iter();
        Ok(Report {
            measures: measures.map(|(name, value)| (name.to_owned(), value)).collect(),
            format: FORMAT,
            problem: self.problem.name().to_owned(),
            instance: self.instance.clone(),
            objective,
            lower_bound,
            optimal: objective == lower_bound,
            notes: self.notes.clone(),
            stop,
            stop_detail,
            seconds: self.budget.elapsed().as_secs_f64(),
            seconds_to_best: self.budget.last_gain().as_secs_f64(),
            steps: self.budget.steps(),
            seed: self.seed,
            run_id: self.run_id.clone(),
            threads: self.threads,
            simulated: self.timing.is_simulated(),
            deterministic: self.is_repeatable.load(Relaxed),
            team: self.team.clone(),
            schedule,
            agents: self.roster.reports(),
            lineage: self.roster.ancestors(&best.lineage),
            lineage_omitted: best.lineage.omitted,
            cluster: self.cluster.lock().clone(),
        })
    }
}
