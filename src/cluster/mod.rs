//! One team across several machines, over NATS.
//!
//! No node hears from all the others. A solution goes to one member of a queue group, and the best
//! is polled from JetStream, so a node's traffic does not grow with the cluster.

mod address;
mod credentials;
mod message;
mod node;
mod store;

use std::thread::JoinHandle;

pub(crate) use address::{Address, parse_name};
use node::Node;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;

use crate::Handle;

/// Why a node cannot take part.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ClusterError {
    /// The user must say something else.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Failed(String),
}

impl ClusterError {
    fn failed(cause: impl std::fmt::Display) -> Self {
        Self::Failed(cause.to_string())
    }
}

/// Who a node is, and what it works on.
pub(crate) struct Settings {
    pub address: Address,
    pub node: String,
    /// The most solutions that it sends in a second.
    pub rate: f64,
    pub instance: String,
    pub fingerprint: String,
    /// The most numbers in an encoded solution.
    pub numbers: usize,
}

/// A node that has reached its cluster, and has no team yet.
pub(crate) struct Connection {
    runtime: Runtime,
    node: Node,
}

impl Connection {
    pub fn open(settings: Settings) -> Result<Self, ClusterError> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .map_err(ClusterError::failed)?;
        Ok(Self { node: runtime.block_on(Node::connect(settings))?, runtime })
    }

    /// Gives the team the cluster's best.
    pub fn catch_up(&mut self, team: &Handle) {
        self.runtime.block_on(self.node.round(team));
    }

    /// Exchanges on a thread of its own until the returned value is dropped.
    pub fn start(mut self, team: Handle) -> std::io::Result<Exchange> {
        let (alive, ended) = oneshot::channel::<()>();
        let thread = std::thread::Builder::new().name("ateam-cluster".into()).spawn(move || {
            self.runtime.block_on(async {
                tokio::select! {
                    () = self.node.run(&team) => {}
                    _ = ended => {}
                }
                self.node.leave(&team).await;
                drop(self.node);
            });
            self.runtime.shutdown_background();
        })?;
        Ok(Exchange(Some((alive, thread))))
    }
}

/// Dropping it publishes the last best, and leaves the cluster.
pub(crate) struct Exchange(Option<(oneshot::Sender<()>, JoinHandle<()>)>);

impl Drop for Exchange {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
