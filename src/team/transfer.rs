//! Solutions into and out of a running team: stored schedules, checkpoints, and other nodes.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use ateam_agents::{Objective, Row, Violation};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::memories::Store;
use super::model::Encoded;
use super::shared::Shared;
use crate::config::MemorySpec;
use crate::memory::credit::Lineage;
use crate::memory::{AnySolution, CompleteMemory, Entry, Parents};
use crate::{ClusterStatus, EventKind};

/// The names under which these solutions are credited.
const GIVEN: &str = "(given)";
const RESUMED: &str = "(checkpoint)";

/// Past this many accounts, other nodes' agents share one.
const MAX_ACCOUNTS: usize = 20_000;
const OTHERS: &str = "(others)/(others)";

/// Only this many of a memory's best members travel.
const ELITE: usize = 32;

/// What a run would lose if it were killed.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub lower_bound: Objective,
    pub best: Option<Encoded>,
    /// The complete memories, each with its best first.
    pub memories: BTreeMap<String, Vec<Encoded>>,
}

/// A solution on its way between nodes.
pub(crate) struct Traveller {
    pub agent: String,
    /// The memory that it is from and for. The team's best is for every shared one.
    pub memory: Option<String>,
    pub objective: Objective,
    pub solution: Encoded,
}

/// [`Transfers`] without the problem's type.
pub(crate) trait Transfer: Send + Sync {
    /// Checks a timetable, and offers it as the best and to every complete memory.
    fn offer(&self, rows: &[Row]) -> Result<(), Violation>;
    fn snapshot(&self) -> Snapshot;
    /// Fails, and changes nothing, if the snapshot is not of this instance.
    fn restore(&self, snapshot: &Snapshot) -> Result<(), Violation>;
    /// The best objective, and the bound.
    fn standing(&self) -> (Option<Objective>, Objective);
    fn export_best(&self) -> Option<Traveller>;
    /// The best member of a shared memory that has not travelled yet.
    fn export_next(&self) -> Option<Traveller>;
    /// Checks and evaluates a solution, then offers it. Its `bound` is taken on trust.
    fn import(&self, traveller: &Traveller, bound: Objective) -> Result<(), Violation>;
    /// Shows the cluster's state, and tells what has happened in it.
    fn describe(&self, cluster: ClusterStatus, events: Vec<EventKind>);
}

pub(super) struct Transfers {
    pub shared: Arc<Shared>,
    /// What was sent or received, for as long as it lives.
    pub travelled: Mutex<Vec<Weak<dyn AnySolution>>>,
}

type Memories = BTreeMap<String, Arc<CompleteMemory>>;

impl Transfers {
    fn memories(&self) -> Memories {
        self.memories_where(|_| true)
    }

    fn memories_where(&self, is_wanted: impl Fn(&MemorySpec) -> bool) -> Memories {
        let memories = self.shared.memories_in_order().into_iter();
        let complete = memories.filter_map(|(name, memory)| match memory.store {
            Store::Complete(store) if is_wanted(&memory.spec) => Some((name, store)),
            _ => None,
        });
        complete.collect()
    }

    /// Credits a solution to `agent`, and offers it as the best and to these memories.
    fn admit(&self, solution: Arc<dyn AnySolution>, agent: &str, memories: &Memories) -> Entry {
        self.shared.is_repeatable.store(false, Relaxed);
        let account = self.shared.roster.enrol(agent, "");
        let lineage = Lineage::default().then(account.id, Some(solution.objective()));
        let entry = self.shared.entry(solution, lineage, &Parents::default());
        let is_best = self.shared.offer_best(&entry, agent);
        let takers = memories
            .values()
            .filter(|memory| memory.offer(&entry, agent, None, self.shared.budget.progress()))
            .count();
        account.written.add(1);
        account.accepted.add((is_best || takers > 0).into());
        account.new_best.add(is_best.into());
        self.shared.dispatcher.dispatch();
        entry
    }

    fn note_travel(&self, entry: &Entry) {
        let mut travelled = self.travelled.lock();
        travelled.retain(|solution| solution.strong_count() > 0);
        travelled.push(Arc::downgrade(&entry.solution));
    }

    fn pack(&self, entry: &Entry, memory: Option<String>) -> Traveller {
        Traveller {
            agent: self.shared.roster.maker(&entry.lineage),
            memory,
            objective: entry.solution.objective(),
            solution: self.shared.problem.encode(&*entry.solution),
        }
    }

    fn decode(&self, encoded: &Encoded) -> Result<Arc<dyn AnySolution>, Violation> {
        self.shared
            .problem
            .decode(encoded)
            .ok_or_else(|| Violation::new("unknown", "this is no schedule of the instance"))
    }
}

impl Transfer for Transfers {
    fn offer(&self, rows: &[Row]) -> Result<(), Violation> {
        self.shared.problem.check(rows)?;
        let unable =
            || Violation::new("unknown", "the problem cannot make a solution of a timetable");
        self.admit(self.shared.problem.adopt(rows).ok_or_else(unable)?, GIVEN, &self.memories());
        Ok(())
    }

    fn snapshot(&self) -> Snapshot {
        let encode = |entry: &Entry| self.shared.problem.encode(&*entry.solution);
        let memories = self
            .memories()
            .into_iter()
            .map(|(name, memory)| (name, memory.entries(usize::MAX).iter().map(encode).collect()));
        Snapshot {
            memories: memories.collect(),
            lower_bound: self.shared.lower_bound(),
            best: self.shared.best.entry().as_ref().map(encode),
        }
    }

    fn restore(&self, snapshot: &Snapshot) -> Result<(), Violation> {
        let best = snapshot.best.as_ref().map(|best| self.decode(best)).transpose()?;
        if best.as_ref().is_some_and(|best| best.objective() < snapshot.lower_bound) {
            return Err(Violation::new("objective", "the bound is above the best schedule"));
        }
        let decode_all = |saved: &Vec<Encoded>| saved.iter().map(|one| self.decode(one)).collect();
        let saved: Vec<Vec<_>> =
            snapshot.memories.values().map(decode_all).collect::<Result<_, _>>()?;

        let (all, none) = (self.memories(), Memories::new());
        let best = best.map(|best| self.admit(best, RESUMED, &none));
        for (name, solutions) in snapshot.memories.keys().zip(saved) {
            for solution in solutions {
                // What was in a memory that this team lacks goes before all its policies.
                match all.get(name) {
                    Some(memory) => memory.restore(&self.admit(solution, RESUMED, &none), RESUMED),
                    None => drop(self.admit(solution, RESUMED, &all)),
                }
            }
        }
        // The search that had found the best may not have written it yet.
        best.iter().for_each(|best| {
            all.values().for_each(|memory| _ = memory.offer(best, RESUMED, None, 0.0))
        });
        self.shared.raise_bound(snapshot.lower_bound, RESUMED);
        Ok(())
    }

    fn standing(&self) -> (Option<Objective>, Objective) {
        (self.shared.best.objective(), self.shared.lower_bound())
    }

    fn export_best(&self) -> Option<Traveller> {
        Some(self.pack(&self.shared.best.entry()?, None))
    }

    fn export_next(&self) -> Option<Traveller> {
        let is_new = |entry: &Entry| {
            self.travelled
                .lock()
                .iter()
                .all(|other| !std::ptr::addr_eq(other.as_ptr(), Arc::as_ptr(&entry.solution)))
        };
        let shared = self.memories_where(|spec| !spec.private).into_iter();
        let candidates = shared.filter_map(|(name, memory)| {
            Some((memory.entries(ELITE).into_iter().find(is_new)?, name))
        });
        let (entry, memory) = candidates.min_by_key(|(entry, _)| entry.solution.objective())?;
        self.note_travel(&entry);
        Some(self.pack(&entry, Some(memory)))
    }

    fn import(&self, traveller: &Traveller, bound: Objective) -> Result<(), Violation> {
        let (problem, solution) = (&self.shared.problem, self.decode(&traveller.solution)?);
        let objective = problem.check(&problem.rows(&*solution))?;
        if objective != traveller.objective
            || bound > self.shared.best.objective().map_or(objective, |best| best.min(objective))
        {
            return Err(Violation::new(
                "objective",
                "it is not what the message says, or the bound is above a schedule",
            ));
        }
        let agent = if self.shared.roster.len() < MAX_ACCOUNTS { &traveller.agent } else { OTHERS };
        let is_for = |spec: &MemorySpec| {
            !spec.private && traveller.memory.as_ref().is_none_or(|name| *name == spec.name)
        };
        self.note_travel(&self.admit(solution, agent, &self.memories_where(is_for)));
        self.shared.raise_bound(bound, agent);
        Ok(())
    }

    fn describe(&self, cluster: ClusterStatus, events: Vec<EventKind>) {
        *self.shared.cluster.lock() = Some(cluster);
        events.into_iter().for_each(|event| self.shared.emit(event));
    }
}
