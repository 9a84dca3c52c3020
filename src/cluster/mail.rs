//! Good solutions, each of which goes to one other node.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use async_nats::Subscriber;
use futures_util::{FutureExt, StreamExt};
use tokio::sync::broadcast::{self, error::TryRecvError};

use super::fault::{Fault, Result};
use super::journal::Journal;
use super::link::Notice;
use super::shelf::Object;
use super::store::Store;
use super::{ROUND, parcel};
use crate::Handle;

const MAX_TAKEN: usize = 64;

/// A node has no more large solutions on their way than this, so that they leave room for the best.
const MAX_SHELVED: usize = 2;

/// A large solution that nobody has taken in this time gives way to the next.
const UNCLAIMED: Duration = Duration::from_secs(10);

fn subject(store: &Store) -> String {
    format!("ateam.{}.solutions", store.settings.address.name)
}

pub(super) struct Inbox(Subscriber);

impl Inbox {
    pub async fn open(store: &Store) -> Result<Self> {
        let subscriber = store.link.client.queue_subscribe(subject(store), "nodes".to_owned());
        subscriber.await.map(Self).map_err(Fault::outage)
    }

    /// Gives the team what has come, for no longer than about a round.
    pub async fn take(&mut self, store: &Store, team: &Handle, journal: &Journal) -> Result<()> {
        let started = Instant::now();
        for _ in (0..MAX_TAKEN).take_while(|_| started.elapsed() < ROUND) {
            let Some(message) = self.0.next().now_or_never().flatten() else { break };
            match parcel::unpack(store, &store.transit, &message.payload, team).await? {
                Ok(contents) => {
                    journal.count_received();
                    if let Some(object) = contents.object {
                        store.transit.remove(&object).await?;
                    }
                }
                Err(flaw) => journal.count_dropped(flaw.reason()),
            }
        }
        Ok(())
    }
}

pub(super) struct Outbox {
    due: Instant,
    shelved: VecDeque<(Object, Instant)>,
    notices: broadcast::Receiver<Notice>,
    /// The messages that the server has not yet had time to refuse.
    pub unconfirmed: u64,
}

impl Outbox {
    pub fn new(store: &Store) -> Self {
        let notices = store.link.notices();
        Self { due: Instant::now(), shelved: VecDeque::new(), notices, unconfirmed: 0 }
    }

    pub async fn send(&mut self, store: &Store, team: &Handle) -> Result<()> {
        let (now, rate) = (Instant::now(), store.settings.rate);
        // A quiet time saves up no more than one round's messages.
        self.due = self.due.max(now.checked_sub(ROUND).unwrap_or(now));
        while rate > 0.0 && self.due <= now && now.elapsed() < ROUND && self.has_room(store).await?
        {
            let Some(traveller) = team.transfer.export_next() else { break };
            let (bytes, contents) = parcel::pack(store, &store.transit, traveller, team).await?;
            self.shelved.extend(contents.object.map(|object| (object, now)));
            store.link.client.publish(subject(store), bytes.into()).await.map_err(Fault::outage)?;
            self.unconfirmed += 1;
            self.due += Duration::from_secs_f64(1.0 / rate);
        }
        Ok(())
    }

    async fn has_room(&mut self, store: &Store) -> Result<bool> {
        if self.shelved.len() < MAX_SHELVED {
            return Ok(true);
        }
        for (index, (object, since)) in self.shelved.iter().enumerate() {
            if store.transit.holds(object).await? {
                if since.elapsed() < UNCLAIMED {
                    continue;
                }
                store.transit.remove(object).await?;
            }
            self.shelved.remove(index);
            return Ok(true);
        }
        Ok(false)
    }

    /// Counts the first `count` messages as sent, once a later request has been answered.
    /// After a refusal or a lost connection, none that is unconfirmed counts.
    pub fn confirm(&mut self, count: u64, store: &Store, journal: &Journal) -> Result<()> {
        let (quoted, mut outcome) = (format!("Publish to \"{}\"", subject(store)), Ok(()));
        loop {
            match self.notices.try_recv() {
                Ok(Notice::Refused(fault)) if fault.reason.contains(&quoted) => {
                    (self.unconfirmed, outcome) = (0, Err(fault))
                }
                Ok(Notice::Refused(_)) => {}
                Ok(Notice::Lost) | Err(TryRecvError::Lagged(_)) => self.unconfirmed = 0,
                Err(_) => break,
            }
        }
        let count = count.min(self.unconfirmed);
        self.unconfirmed -= count;
        journal.count_sent(count);
        outcome
    }
}
