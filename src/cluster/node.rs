//! One node's rounds: keep the best in step, take what came, send what is new, and see who is there.

use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use super::best::Best;
use super::domain::RollCall;
use super::fault::{Kind, Result};
use super::journal::{Journal, Task};
use super::link::Link;
use super::mail::{Inbox, Outbox};
use super::store::Store;
use super::{ClusterError, ROUND, Settings};
use crate::Handle;

const SYNC: Duration = Duration::from_millis(250);
const HEARTBEAT: Duration = Duration::from_millis(1500);

/// No shorter than a request can take, so that a live writer shows progress between two sweeps.
const SWEEP: Duration = Duration::from_secs(3);

/// How long a node that starts waits for JetStream's servers to elect a leader.
const ELECTION: Duration = Duration::from_secs(12);

/// In a busy cluster, the best may be replaced while a node that joins is reading it.
const FIRST_READS: usize = 3;

/// A node rests this many times as long as a round has worked, but never misses a heartbeat.
const REST: u32 = 40;

/// The list of nodes is read once a second, and in a large cluster once for this much time a node.
const LISTING: Duration = Duration::from_millis(125);

pub(super) struct Node {
    store: Store,
    best: Best,
    inbox: Inbox,
    outbox: Outbox,
    roll_call: RollCall,
    next: Agenda,
}

/// When each chore is next due.
struct Agenda {
    sync: Instant,
    sweep: Instant,
    attend: Instant,
    list: Instant,
}

/// True if the time has come, which is then set anew.
fn is_due(time: &mut Instant, period: Duration) -> bool {
    let now = Instant::now();
    let is_due = *time <= now;
    if is_due {
        *time = now + period;
    }
    is_due
}

impl Node {
    pub async fn join(settings: Settings) -> std::result::Result<Self, ClusterError> {
        let store = Store::new(Link::connect(&settings).await?, settings);
        let started = Instant::now();
        let prepared = async {
            let inbox = Inbox::open(&store).await?;
            loop {
                match store.prepare().await {
                    Err(fault) if fault.may_pass() && started.elapsed() < ELECTION => {
                        tokio::time::sleep(SYNC).await
                    }
                    Err(fault) => return Err(fault),
                    Ok(()) => return Ok((inbox, RollCall::open(&store).await?)),
                }
            }
        };
        let (inbox, roll_call) = prepared.await.map_err(|fault| match fault.kind {
            Kind::Foreign => ClusterError::Refused(fault.about(Task::Join.phrase())),
            _ => ClusterError::Failed(fault.about(Task::Join.phrase())),
        })?;
        let now = Instant::now();
        let next = Agenda { sync: now, sweep: now, attend: now, list: now };
        let outbox = Outbox::new(&store);
        Ok(Self { store, best: Best::default(), inbox, outbox, roll_call, next })
    }

    /// Gives the team the cluster's best, and does nothing that could hold up its first step.
    pub async fn catch_up(&mut self, team: &Handle, journal: &Journal) {
        for _ in 0..FIRST_READS {
            let read = self.best.read(&self.store, team, journal);
            if !journal.attempt(Task::Read, read).await || self.best.is_known() {
                break;
            }
        }
        journal.note(Task::Unite, self.roll_call.count());
        journal.tell(team);
    }

    /// Never returns. The thread must do nothing else, as its processor time sets the pace.
    pub async fn run(&mut self, team: &Handle, journal: &Journal) {
        loop {
            let cpu = ThreadTime::try_now();
            match self.store.link.check() {
                Ok(()) => self.round(team, journal).await,
                Err(fault) => journal.note_cut_off(fault.about("reach the cluster"), fault.mend),
            }
            let work = cpu.and_then(|cpu| cpu.try_elapsed()).unwrap_or_default();
            journal.count_work(work);
            journal.tell(team);
            tokio::time::sleep((REST * work).clamp(ROUND, HEARTBEAT)).await;
        }
    }

    async fn round(&mut self, team: &Handle, journal: &Journal) {
        let Self { store, best, inbox, outbox, roll_call, next } = self;
        let store = &*store;
        // The server may have come back empty.
        if [Kind::Absent, Kind::Foreign].into_iter().any(|kind| journal.has_fault(kind)) {
            journal.attempt(Task::Join, store.prepare()).await;
        } else {
            journal.note(Task::Join, Ok(()));
        }
        let is_ours = !journal.has_fault(Kind::Foreign);
        let (unconfirmed, answers) = (outbox.unconfirmed, store.link.answers());
        let keep_best = async {
            if is_due(&mut next.sync, SYNC)
                && journal.attempt(Task::Read, best.read(store, team, journal)).await
            {
                journal.attempt(Task::Write, best.write(store, team, journal)).await;
                journal.attempt(Task::Trim, best.trim(store)).await;
                if is_due(&mut next.sweep, SWEEP) {
                    journal.attempt(Task::Sweep, best.sweep(store)).await;
                }
            }
        };
        let keep_company = async {
            if is_ours && is_due(&mut next.attend, HEARTBEAT) {
                journal.attempt(Task::Attend, store.attend()).await;
            }
            if is_ours && is_due(&mut next.list, 8 * LISTING) {
                let list = async {
                    let count = journal.note_nodes(store.others().await?);
                    next.list += LISTING * count.saturating_sub(8) as u32;
                    Ok(())
                };
                journal.attempt(Task::List, list).await;
            }
        };
        let send = async {
            if is_ours && !journal.is_resting(Task::Send) {
                journal.attempt(Task::Shelve, outbox.send(store, team)).await;
            }
        };
        let take = journal.attempt(Task::Take, inbox.take(store, team, journal));
        tokio::join!(keep_best, keep_company, send, take);
        journal.note(Task::Unite, roll_call.check(store).await);

        // The client passes on refusals from a task of its own.
        tokio::task::yield_now().await;
        if unconfirmed > 0 && store.link.answers() > answers {
            journal.note(Task::Send, outbox.confirm(unconfirmed, store, journal));
        }
        if store.link.check().is_ok() {
            journal.note(Task::Listen, store.link.complaint().map_or(Ok(()), Err));
        }
    }

    /// Whether the team has something that the cluster is not known to have.
    pub fn has_news(&self, team: &Handle) -> bool {
        self.best.has_news(team)
    }

    /// One attempt to publish the team's last best.
    pub async fn hand_in(&mut self, team: &Handle, journal: &Journal) -> Result<()> {
        let Self { store, best, .. } = self;
        let mut outcome = async {
            best.read(store, team, journal).await?;
            best.write(store, team, journal).await
        }
        .await;
        if outcome.as_ref().is_err_and(|fault| fault.kind == Kind::Absent) {
            outcome = store.prepare().await.and(outcome);
        }
        outcome
    }

    /// What fails here, other nodes make up for: they sweep, and a sign of life expires.
    pub async fn withdraw(&mut self) {
        let _ = tokio::join!(self.best.trim(&self.store), self.store.withdraw());
    }
}
