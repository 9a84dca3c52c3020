//! Who did what: each agent's counters, and the chain of agents behind a solution.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use ateam_agents::Objective;
use dashmap::DashMap;
use dashmap::mapref::one::Ref;
use parking_lot::Mutex;

use crate::record::{AgentReport, Ancestor};

/// The latest links of a lineage that are kept.
const LINEAGE_LENGTH: usize = 32;

/// The links of a lineage that share in a gain, and the part that each passes back.
const REWARDED_LINKS: usize = 6;
const PASSED_BACK: f64 = 0.15;

/// An agent's place in the order of joining.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AgentId(u32);

#[derive(Default)]
pub(crate) struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

/// What adaptive shares hold for and against an agent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Merit {
    /// For new bests and leading members, its own or those that it prepared.
    pub gain: f64,
    /// The sum of the parts of the gap that its bounds closed.
    pub closed: f64,
    /// The places that it took in complete memories.
    pub places: f64,
}

/// What the agents of one name have done. It outlives them, for the result.
pub(crate) struct Account {
    pub id: AgentId,
    pub name: String,
    pub kind: Mutex<&'static str>,
    pub failure: Mutex<Option<String>>,
    pub steps: Counter,
    pub iterations: Counter,
    pub cpu_nanos: Counter,
    pub written: Counter,
    pub accepted: Counter,
    pub improved: Counter,
    pub new_best: Counter,
    pub new_bound: Counter,
    /// What it sent to queues.
    pub messages: Counter,
    /// The length of its turns, by the clock.
    pub turn_nanos: Counter,
    /// The turns that it ended by going to sleep.
    pub sleeps: Counter,
    pub merit: Mutex<Merit>,
    /// Their sum and their number.
    objectives: Mutex<(f64, u64)>,
}

impl Account {
    /// Counts a complete solution that was offered to the memories.
    pub fn note_objective(&self, objective: Objective) {
        let mut objectives = self.objectives.lock();
        *objectives = (objectives.0 + objective as f64, objectives.1 + 1);
    }

    /// How many complete solutions it has offered to the memories.
    pub fn offered(&self) -> u64 {
        self.objectives.lock().1
    }

    pub fn report(&self) -> AgentReport {
        let (sum, count) = *self.objectives.lock();
        AgentReport {
            mean_objective: (count > 0).then(|| sum / count as f64),
            name: self.name.clone(),
            kind: (*self.kind.lock()).to_owned(),
            written: self.written.get(),
            accepted: self.accepted.get(),
            improved: self.improved.get(),
            new_best: self.new_best.get(),
            new_bound: Some(self.new_bound.get()).filter(|&count| count > 0),
            steps: self.steps.get(),
            iterations: self.iterations.get(),
            cpu_seconds: self.cpu_nanos.get() as f64 / 1e9,
            failure: self.failure.lock().clone(),
        }
    }
}

/// Every agent that has been in the team. Agents reward each other through it, while the supervisor
/// and the cluster enrol more.
#[derive(Default)]
pub(crate) struct Roster {
    by_name: DashMap<String, Arc<Account>>,
    by_id: DashMap<AgentId, Arc<Account>>,
    next_id: AtomicU32,
}

impl Roster {
    /// The account of this name, opened on its first use.
    pub fn enrol(&self, name: &str, kind: &'static str) -> Arc<Account> {
        let account = self.by_name.entry(name.to_owned()).or_insert_with(|| {
            let id = AgentId(self.next_id.fetch_add(1, Relaxed));
            let account = Arc::new(Account {
                id,
                name: name.to_owned(),
                kind: Mutex::new(kind),
                failure: Mutex::default(),
                steps: Counter::default(),
                iterations: Counter::default(),
                cpu_nanos: Counter::default(),
                written: Counter::default(),
                accepted: Counter::default(),
                improved: Counter::default(),
                new_best: Counter::default(),
                new_bound: Counter::default(),
                messages: Counter::default(),
                turn_nanos: Counter::default(),
                sleeps: Counter::default(),
                merit: Mutex::default(),
                objectives: Mutex::default(),
            });
            self.by_id.insert(id, Arc::clone(&account));
            account
        });
        *account.kind.lock() = kind;
        *account.failure.lock() = None;
        Arc::clone(&account)
    }

    /// In the order of joining.
    pub fn reports(&self) -> Vec<AgentReport> {
        let ids = (0..self.next_id.load(Relaxed)).map(AgentId);
        ids.filter_map(|id| Some(self.by_id.get(&id)?.report())).collect()
    }

    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    fn account(&self, id: AgentId) -> Ref<'_, AgentId, Arc<Account>> {
        self.by_id.get(&id).expect("an id is given out with its account")
    }

    fn name(&self, id: AgentId) -> String {
        self.account(id).name.clone()
    }

    /// Credits a gain to the agent at the end of a lineage, and less and less of it to those who
    /// prepared its start. The maker of a partial solution gets as much as the agent that finished
    /// it. An agent that improved its own input has had its chance of a gain, and ends the chain.
    pub fn reward(&self, lineage: &Lineage, mut gain: f64) {
        let links = &lineage.links;
        for (index, &(id, objective)) in links.iter().enumerate().rev().take(REWARDED_LINKS) {
            if let Some(objective) = objective.filter(|_| index + 1 < links.len()) {
                let input = index.checked_sub(1).and_then(|before| links[before].1);
                if input.is_some_and(|input| objective < input) {
                    return;
                }
                gain *= PASSED_BACK;
            }
            self.account(id).merit.lock().gain += gain;
        }
    }

    /// The agent at the end of a lineage.
    pub fn maker(&self, lineage: &Lineage) -> String {
        lineage.links.last().map(|link| self.name(link.0)).unwrap_or_default()
    }

    /// A lineage with its agents' names, oldest first.
    pub fn ancestors(&self, lineage: &Lineage) -> Vec<Ancestor> {
        lineage
            .links
            .iter()
            .map(|&(id, objective)| Ancestor { agent: self.name(id), objective })
            .collect()
    }
}

/// The last agents through which a solution descends, by way of each one's better parent. It copies
/// its links, and so keeps no ancestor alive.
#[derive(Clone, Default)]
pub(crate) struct Lineage {
    /// Each agent with the objective of what it made: `None` for a partial solution.
    links: Arc<[(AgentId, Option<Objective>)]>,
    /// How many older links were dropped.
    pub omitted: u64,
}

impl Lineage {
    pub fn then(&self, agent: AgentId, objective: Option<Objective>) -> Self {
        let dropped = usize::from(self.links.len() == LINEAGE_LENGTH);
        let links = self.links[dropped..].iter().copied().chain([(agent, objective)]).collect();
        Self { links, omitted: self.omitted + dropped as u64 }
    }

    /// The objective of the latest complete solution in it.
    pub fn objective(&self) -> Option<Objective> {
        self.links.iter().rev().find_map(|&(_, objective)| objective)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gain_passes_back_to_deconstructors_and_combiners_but_not_to_an_earlier_search() {
        let roster = Roster::default();
        let links = [
            ("start", Some(90)),
            ("early", Some(50)),
            ("mix", Some(70)),
            ("cut", None),
            ("search", Some(40)),
        ];
        let extend = |lineage: Lineage, &(name, objective)| {
            lineage.then(roster.enrol(name, "").id, objective)
        };
        roster.reward(&links.iter().fold(Lineage::default(), extend), 1.0);
        assert_eq!(
            links.map(|link| roster.enrol(link.0, "").merit.lock().gain),
            [0.0, 0.0, PASSED_BACK, 1.0, 1.0]
        );
    }

    #[test]
    fn a_lineage_keeps_its_latest_links_and_counts_the_rest() {
        let roster = Roster::default();
        let (cutter, builder) =
            (roster.enrol("cutter", "ite").id, roster.enrol("builder", "mtpr").id);
        let mut lineage = Lineage::default();
        for objective in 0..500 {
            lineage = lineage.then(builder, Some(objective)).then(cutter, None);
        }
        let ancestors = roster.ancestors(&lineage);
        assert_eq!((ancestors.len(), lineage.omitted), (32, 968));
        assert_eq!((ancestors[30].agent.as_str(), ancestors[30].objective), ("builder", Some(499)));
        assert_eq!((ancestors[31].agent.as_str(), lineage.objective()), ("cutter", Some(499)));
    }
}
