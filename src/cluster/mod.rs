//! One team across several machines, over NATS.
//!
//! No node hears from all the others. A solution goes to one member of a queue group, and the best
//! is polled from JetStream, so a node's traffic does not grow with the cluster.

mod address;
mod best;
mod credentials;
mod domain;
mod fault;
mod journal;
mod life;
mod link;
mod mail;
mod message;
mod node;
mod parcel;
mod shelf;
mod store;
mod stream;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

pub(crate) use address::{Address, parse_domain, parse_inbox_prefix, parse_name};
use life::Life;
use tokio::sync::{oneshot, watch};

use crate::{ClusterStatus, Handle};

/// The shortest rest between a node's rounds.
const ROUND: Duration = Duration::from_millis(100);

/// The search waits for the cluster for a third of its time, but at least this long.
const LEAST_PATIENCE: Duration = Duration::from_millis(250);

/// Once the node has joined, the search waits no longer than this for the best.
const CATCH_UP: Duration = Duration::from_secs(10);

/// Why a node cannot take part.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ClusterError {
    /// The user must say something else.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Failed(String),
}

/// Who a node is, and what it works on.
#[derive(Clone)]
pub(crate) struct Settings {
    pub address: Address,
    /// The JetStream that keeps the buckets. The default is that of the node's own server.
    pub domain: Option<String>,
    /// The start of the subjects on which answers come. The default is `_INBOX.ateam-NAME`.
    pub inbox_prefix: Option<String>,
    pub node: String,
    /// The most solutions that it sends in a second.
    pub rate: f64,
    pub instance: String,
    pub fingerprint: String,
    /// The most numbers in an encoded solution.
    pub numbers: usize,
    /// How long the run may last, if the clock ends it.
    pub time: Option<Duration>,
}

/// A run's hold on its node. Dropping it publishes the last best, and leaves the cluster.
pub(crate) struct Connection {
    /// What the team shows until the node has joined.
    status: ClusterStatus,
    opened: Instant,
    patience: Duration,
    team: Option<oneshot::Sender<Handle>>,
    caught_up: mpsc::Receiver<()>,
    thread: Option<(watch::Sender<()>, JoinHandle<()>)>,
}

impl Connection {
    /// Joins the cluster. If that takes too much of the run's time, it goes on beside the search.
    pub fn open(settings: Settings) -> Result<Self, ClusterError> {
        let failed = |cause| ClusterError::Failed(format!("cannot start the exchange: {cause}"));
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
        let (opened, time) = (Instant::now(), settings.time.unwrap_or(Duration::MAX));
        let status = ClusterStatus {
            name: settings.address.name.clone(),
            node: settings.node.clone(),
            ..ClusterStatus::default()
        };
        let (joined, team) = (mpsc::sync_channel(1), oneshot::channel());
        let (caught_up, running) = (mpsc::channel(), watch::channel(()));
        let life = Life {
            settings,
            status: status.clone(),
            joined: joined.0,
            team: team.1,
            caught_up: caught_up.0,
            running: running.1,
        };
        let thread = std::thread::Builder::new().name("ateam-cluster".into()).spawn(move || {
            runtime.block_on(life.live());
            runtime.shutdown_background();
        });
        let connection = Self {
            status,
            opened,
            patience: (time / 3).max(LEAST_PATIENCE),
            team: Some(team.0),
            caught_up: caught_up.1,
            thread: Some((running.0, thread.map_err(failed)?)),
        };
        if let Ok(outcome) = joined.1.recv_timeout(connection.patience) {
            outcome?;
        }
        Ok(connection)
    }

    /// Starts the exchange, and waits a while for the team to have the cluster's best.
    pub fn catch_up(&mut self, team: &Handle) {
        team.transfer.describe(self.status.clone(), Vec::new());
        if self.team.take().is_some_and(|node| node.send(team.clone()).is_ok()) {
            let left = self.patience.saturating_sub(self.opened.elapsed());
            if self.caught_up.recv_timeout(left.min(CATCH_UP)) == Err(RecvTimeoutError::Timeout) {
                tracing::warn!("the cluster is slow to answer, so the search begins without it");
            }
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.team = None;
        if let Some((running, thread)) = self.thread.take() {
            drop(running);
            let _ = thread.join();
        }
    }
}
