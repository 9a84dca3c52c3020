//! A node from joining to leaving, on a thread of its own. The run waits for neither for long.

use std::sync::mpsc;
use std::time::Duration;

use tokio::sync::{oneshot, watch};

use super::fault::Kind;
use super::journal::{Journal, Task};
use super::node::Node;
use super::{ClusterError, ROUND, Settings};
use crate::{ClusterStatus, Handle};

/// The time between attempts to join, once the search has begun without the cluster.
const REJOIN: Duration = Duration::from_secs(2);

/// How long a node may take to leave, once the result is written.
const FAREWELL: Duration = Duration::from_secs(3);

/// The node's ends of its channels to the run.
pub(super) struct Life {
    pub settings: Settings,
    pub status: ClusterStatus,
    /// The run is waiting for this only at the start.
    pub joined: mpsc::SyncSender<Result<(), ClusterError>>,
    pub team: oneshot::Receiver<Handle>,
    /// Dropped when the team has the cluster's best.
    pub caught_up: mpsc::Sender<()>,
    /// Closed when the run has ended.
    pub running: watch::Receiver<()>,
}

impl Life {
    pub async fn live(self) {
        let Self { settings, status, joined, team, caught_up, running } = self;
        let ended = async || _ = running.clone().changed().await;
        let journal = Journal::new(status);
        // Why the cluster may lack this node's best.
        let mut doubt = Some("the node has not joined it".to_owned());
        let life = async {
            let mut outcome = Node::join(settings.clone()).await;
            let _ = joined.try_send(outcome.as_ref().map(drop).map_err(Clone::clone));
            // Without a team, the run has failed, and there is nothing to hand in.
            let Ok(team) = team.await else { return doubt = None };
            let mut node = loop {
                match outcome {
                    Ok(node) => break node,
                    Err(error) => journal.note_cut_off(error.to_string(), &error.to_string()),
                }
                journal.tell(&team);
                if tokio::time::timeout(REJOIN, ended()).await.is_ok() {
                    return;
                }
                outcome = Node::join(settings.clone()).await;
            };
            let work = async {
                node.catch_up(&team, &journal).await;
                drop(caught_up);
                node.run(&team, &journal).await
            };
            tokio::select! {
                biased;
                () = ended() => journal.tell(&team),
                () = work => {}
            }
            leave(&mut node, &team, &journal, &mut doubt).await;
        };
        tokio::select! {
            () = life => {}
            () = async { ended().await; tokio::time::sleep(FAREWELL).await } => {}
        }
        if let Some(reason) = doubt {
            tracing::warn!(reason, "the cluster may lack this node's best");
        }
    }
}

/// It may be cut short at any point, so `doubt` is always up to date.
async fn leave(node: &mut Node, team: &Handle, journal: &Journal, doubt: &mut Option<String>) {
    *doubt = node.has_news(team).then(|| "there was no time left to store it".to_owned());
    loop {
        let outcome = node.hand_in(team, journal).await;
        match outcome {
            _ if !node.has_news(team) => break *doubt = None,
            Ok(()) => *doubt = Some("other nodes kept replacing it first".to_owned()),
            Err(fault) => {
                *doubt = Some(fault.about(Task::Write.phrase()));
                if matches!(fault.kind, Kind::Refusal | Kind::Foreign) {
                    break;
                }
                tokio::time::sleep(ROUND).await;
            }
        }
    }
    node.withdraw().await;
}
