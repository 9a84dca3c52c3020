//! What a node has to tell: its counts, the other nodes, and each fault once.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::fault::{Fault, Kind, Result};
use crate::{ClusterStatus, EventKind, Handle};

/// A task that has failed is not tried again sooner.
const RETRY: Duration = Duration::from_secs(1);

/// The parts of a node's work. Each can fail while the others go on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Task {
    Join,
    Unite,
    Read,
    Write,
    Trim,
    Sweep,
    Attend,
    List,
    Listen,
    Take,
    Shelve,
    Send,
}

impl Task {
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Join => "join the cluster",
            Self::Unite => "work with all the nodes",
            Self::Read => "read the cluster's best",
            Self::Write => "store this node's best",
            Self::Trim | Self::Sweep => "remove old bests",
            Self::Attend => "show this node to the others",
            Self::List => "list the other nodes",
            Self::Listen => "receive solutions",
            Self::Take => "take a large solution",
            Self::Shelve => "send a large solution",
            Self::Send => "send solutions",
        }
    }
}

/// Tasks that run side by side write in it, and none holds it while it waits.
pub(super) struct Journal(RefCell<Pages>);

struct Pages {
    status: ClusterStatus,
    events: Vec<EventKind>,
    /// The tasks whose last attempt failed, and when.
    faults: BTreeMap<Task, (String, Kind, Instant)>,
    /// By mend, as a reason may name an object, and differ every time.
    told: BTreeSet<(&'static str, &'static str)>,
    /// What has been told since the node was last connected.
    outage: BTreeSet<String>,
}

impl Journal {
    pub fn new(status: ClusterStatus) -> Self {
        let (events, faults, told, outage) = Default::default();
        Self(RefCell::new(Pages { status, events, faults, told, outage }))
    }

    /// Does the work and notes how it went, unless the task has just failed. True if it succeeded.
    pub async fn attempt(&self, task: Task, work: impl Future<Output = Result<()>>) -> bool {
        !self.is_resting(task) && self.note(task, work.await)
    }

    pub fn is_resting(&self, task: Task) -> bool {
        self.0.borrow().faults.get(&task).is_some_and(|fault| fault.2.elapsed() < RETRY)
    }

    /// Whether some task's last attempt failed in this way.
    pub fn has_fault(&self, kind: Kind) -> bool {
        self.0.borrow().faults.values().any(|fault| fault.1 == kind)
    }

    /// True if the task succeeded. Reading the best is what shows whether the server answers.
    pub fn note(&self, task: Task, outcome: Result<()>) -> bool {
        let pages = &mut *self.0.borrow_mut();
        let is_silent = |fault: &Fault| matches!(fault.kind, Kind::Outage | Kind::Absent);
        if task == Task::Read && !outcome.as_ref().is_err_and(is_silent) {
            pages.note_answer();
        }
        let Err(fault) = outcome else {
            pages.faults.remove(&task);
            return true;
        };
        let reason = fault.about(task.phrase());
        pages.faults.insert(task, (reason.clone(), fault.kind, Instant::now()));
        if is_silent(&fault) && task == Task::Read {
            pages.note_outage(reason, fault.mend);
        } else if (pages.status.connected || !is_silent(&fault))
            && pages.told.insert((task.phrase(), fault.mend))
        {
            pages.events.push(EventKind::ClusterFault { reason });
        }
        false
    }

    /// Notes that there is no working connection, which is then the one fault.
    /// It is told once for each `gist`.
    pub fn note_cut_off(&self, reason: String, gist: &str) {
        let pages = &mut *self.0.borrow_mut();
        let long_ago = Instant::now().checked_sub(RETRY).unwrap_or_else(Instant::now);
        pages.faults = [(Task::Read, (reason.clone(), Kind::Absent, long_ago))].into();
        pages.note_outage(reason, gist);
    }

    /// Returns how many there are.
    pub fn note_nodes(&self, now: BTreeSet<String>) -> usize {
        let Pages { status, events, .. } = &mut *self.0.borrow_mut();
        let before: BTreeSet<String> = status.nodes.drain(..).collect();
        events
            .extend(before.difference(&now).map(|node| EventKind::NodeLeft { node: node.clone() }));
        events.extend(
            now.difference(&before).map(|node| EventKind::NodeJoined { node: node.clone() }),
        );
        status.nodes.extend(now);
        status.nodes.len()
    }

    pub fn count_sent(&self, count: u64) {
        self.0.borrow_mut().status.sent += count;
    }

    pub fn count_received(&self) {
        self.0.borrow_mut().status.received += 1;
    }

    pub fn count_dropped(&self, reason: &str) {
        let Pages { status, events, .. } = &mut *self.0.borrow_mut();
        status.dropped += 1;
        if status.dropped.is_power_of_two() {
            events.push(EventKind::MessageDropped {
                reason: reason.to_owned(),
                count: status.dropped,
            });
        }
    }

    pub fn count_work(&self, work: Duration) {
        self.0.borrow_mut().status.cpu_seconds += work.as_secs_f64();
    }

    /// Gives the team the status, and the events since the last call.
    pub fn tell(&self, team: &Handle) {
        let pages = &mut *self.0.borrow_mut();
        let faults = pages.faults.values().map(|fault| fault.0.clone());
        let mut status = ClusterStatus { faults: faults.collect(), ..pages.status.clone() };
        status.faults.dedup();
        team.transfer.describe(status, std::mem::take(&mut pages.events));
    }
}

impl Pages {
    fn note_answer(&mut self) {
        self.outage.clear();
        if !std::mem::replace(&mut self.status.connected, true) {
            let (cluster, node) = (self.status.name.clone(), self.status.node.clone());
            self.events.insert(0, EventKind::ClusterJoined { cluster, node });
        }
    }

    fn note_outage(&mut self, reason: String, gist: &str) {
        self.status.connected = false;
        if self.outage.insert(gist.to_owned()) {
            self.events.push(EventKind::ClusterLost { reason });
        }
    }
}
