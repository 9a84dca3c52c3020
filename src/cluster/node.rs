//! One node's rounds: take what came, send what is new, keep the best in step, and see who is there.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::{Client, Subscriber};
use ateam_agents::Objective;
use cpu_time::ThreadTime;
use futures_util::{FutureExt, StreamExt};

use super::message::{Body, ENVELOPE, FORMAT, Message};
use super::store::{Shelf, Store};
use super::{ClusterError, Settings};
use crate::team::Traveller;
use crate::{ClusterStatus, EventKind, Handle};

type Result<T> = std::result::Result<T, ClusterError>;

const ROUND: Duration = Duration::from_millis(100);
const SYNC: Duration = Duration::from_millis(250);
const HEARTBEAT: Duration = Duration::from_millis(1500);
const FAREWELL: Duration = Duration::from_secs(3);

/// A node rests this many times as long as a round has worked, but never misses a heartbeat.
const REST: u32 = 40;

/// The list of nodes is read once a second, and in a large cluster once for this much time a node.
const LISTING: Duration = Duration::from_millis(125);

/// The best is polled whole up to this size. A larger solution goes through the object store.
const MAX_INLINE: usize = 32 << 10;
const MAX_CHUNK: usize = 128 << 10;
const MAX_TAKEN: usize = 64;

/// The cluster's best, as last seen.
#[derive(Default)]
struct Record {
    revision: u64,
    /// Its objective and bound, if it is valid.
    standing: Option<(Objective, Objective)>,
    object: Option<String>,
}

pub(super) struct Node {
    settings: Settings,
    client: Client,
    inbox: Subscriber,
    /// `None` after a failure: the server may come back empty.
    store: Option<Store>,
    record: Record,
    status: ClusterStatus,
    events: Vec<EventKind>,
    next: Agenda,
}

/// When each chore is next due.
#[derive(Clone, Copy)]
struct Agenda {
    send: Instant,
    sync: Instant,
    attend: Instant,
    list: Instant,
}

impl Agenda {
    fn all_due() -> Self {
        let now = Instant::now();
        Self { send: now, sync: now, attend: now, list: now }
    }
}

impl Node {
    pub async fn connect(settings: Settings) -> Result<Self> {
        let client = settings.address.connect(&settings.node).await?;
        let inbox = client
            .queue_subscribe(subject(&settings), "nodes".to_owned())
            .await
            .map_err(ClusterError::failed)?;
        let store = Some(Store::open(&client, &settings).await?);
        let status = ClusterStatus {
            name: settings.address.name.clone(),
            node: settings.node.clone(),
            ..ClusterStatus::default()
        };
        Ok(Self {
            settings,
            client,
            inbox,
            store,
            record: Record::default(),
            status,
            events: Vec::new(),
            next: Agenda::all_due(),
        })
    }

    /// Never returns. The thread must do nothing else, as its processor time sets the pace.
    pub async fn run(&mut self, team: &Handle) {
        let mut work = Duration::ZERO;
        loop {
            let cpu = ThreadTime::try_now();
            tokio::time::sleep((REST * work).clamp(ROUND, HEARTBEAT)).await;
            self.round(team).await;
            work = cpu.and_then(|cpu| cpu.try_elapsed()).unwrap_or_default();
            self.status.cpu_seconds += work.as_secs_f64();
        }
    }

    pub async fn round(&mut self, team: &Handle) {
        let outcome = self.exchange(team).await;
        match (&outcome, std::mem::replace(&mut self.status.connected, outcome.is_ok())) {
            (Ok(()), false) => self.events.insert(
                0,
                EventKind::ClusterJoined {
                    cluster: self.status.name.clone(),
                    node: self.status.node.clone(),
                },
            ),
            (Err(cause), true) => {
                self.events.push(EventKind::ClusterLost { reason: cause.to_string() })
            }
            _ => {}
        }
        team.transfer.describe(self.status.clone(), std::mem::take(&mut self.events));
    }

    /// Publishes the last best, unless the server is gone.
    pub async fn leave(&mut self, team: &Handle) {
        let farewell = async {
            let store = self.reach_store().await?;
            while !self.sync_best(&store, team).await? {}
            store.withdraw(&self.settings.node).await
        };
        if !matches!(tokio::time::timeout(FAREWELL, farewell).await, Ok(Ok(()))) {
            tracing::warn!("the cluster is out of reach, and may lack this node's best");
        }
    }

    async fn reach_store(&mut self) -> Result<Store> {
        let store = self.store.take();
        if self.client.connection_state() != State::Connected {
            return Err(ClusterError::failed("the connection is lost"));
        }
        if let Some(store) = store {
            return Ok(store);
        }
        (self.record, self.next) = (Record::default(), Agenda::all_due());
        Store::open(&self.client, &self.settings).await
    }

    async fn exchange(&mut self, team: &Handle) -> Result<()> {
        let (store, now) = (self.reach_store().await?, Instant::now());
        if self.next.attend <= now {
            store.attend(&self.settings.node).await?;
            self.next.attend = now + HEARTBEAT;
        }
        for _ in 0..MAX_TAKEN {
            let Some(message) = self.inbox.next().now_or_never().flatten() else { break };
            self.receive(&store, Shelf::Transit, &message.payload, team).await?;
        }
        if self.next.sync <= now {
            self.sync_best(&store, team).await?;
            self.next.sync = now + SYNC;
        }
        if self.next.list <= now {
            self.note_nodes(store.nodes().await?);
            self.next.list = now + LISTING * self.status.nodes.len().max(8) as u32;
        }
        if self.next.send <= now && self.settings.rate > 0.0 {
            self.send_news(&store, team, now).await?;
        }
        self.store = Some(store);
        Ok(())
    }

    async fn send_news(&mut self, store: &Store, team: &Handle, now: Instant) -> Result<()> {
        // A quiet time saves up no more than one round's messages.
        self.next.send = self.next.send.max(now.checked_sub(ROUND).unwrap_or(now));
        while self.next.send <= now {
            let Some(traveller) = team.transfer.export_next() else { break };
            let message = self.wrap(store, Shelf::Transit, traveller, team).await?;
            self.client
                .publish(subject(&self.settings), message.bytes().into())
                .await
                .map_err(ClusterError::failed)?;
            self.status.sent += 1;
            self.next.send += Duration::from_secs_f64(1.0 / self.settings.rate);
        }
        Ok(())
    }

    /// Takes the cluster's best if it is new, then replaces it if ours is better. False if another node was first.
    async fn sync_best(&mut self, store: &Store, team: &Handle) -> Result<bool> {
        let (revision, stored) = store.best().await?;
        if revision != self.record.revision {
            let found = match stored {
                Some(bytes) => self.receive(store, Shelf::Best, &bytes, team).await?,
                None => None,
            };
            self.record = Record { revision, ..found.unwrap_or_default() };
        }
        let (Some(best), bound) = team.transfer.standing() else { return Ok(true) };
        let is_news = self.record.standing.is_none_or(|theirs| best < theirs.0 || bound > theirs.1);
        let Some(traveller) = is_news.then(|| team.transfer.export_best()).flatten() else {
            return Ok(true);
        };
        let message = self.wrap(store, Shelf::Best, traveller, team).await?;
        let mut loser = record_of(&message);
        let swapped = store.replace_best(revision, message.bytes()).await?;
        if let Some(revision) = swapped {
            loser = std::mem::replace(&mut self.record, Record { revision, ..loser });
            self.status.sent += 1;
        }
        if let Some(object) = loser.object {
            store.discard(&object).await;
        }
        Ok(swapped.is_some())
    }

    async fn wrap(
        &self,
        store: &Store,
        shelf: Shelf,
        traveller: Traveller,
        team: &Handle,
    ) -> Result<Message> {
        let Traveller { agent, memory, objective, solution } = traveller;
        let agent =
            if agent.contains('/') { agent } else { format!("{}/{agent}", self.settings.node) };
        let (fingerprint, lower_bound) =
            (self.settings.fingerprint.clone(), team.transfer.standing().1);
        let mut message = Message {
            format: FORMAT,
            fingerprint,
            agent,
            memory,
            objective,
            lower_bound,
            body: Body::Solution(solution),
        };
        // Headers count towards the server's limit too.
        let (bytes, room) = (message.bytes(), self.client.max_payload().saturating_sub(256).max(1));
        if bytes.len() > room.min(MAX_INLINE) {
            message.body = Body::Object(store.shelve(shelf, &bytes, room.min(MAX_CHUNK)).await?);
        }
        Ok(message)
    }

    /// Gives a message's solution to the team. `None` if it is counted and dropped.
    async fn receive(
        &mut self,
        store: &Store,
        shelf: Shelf,
        bytes: &[u8],
        team: &Handle,
    ) -> Result<Option<Record>> {
        let most_bytes = ENVELOPE + 12 * self.settings.numbers;
        let parse = |bytes: &[u8]| Message::parse(bytes, &self.settings.fingerprint, most_bytes);
        let (mut message, mut object) = (parse(bytes), None);
        if let Ok(Message { body: Body::Object(name), .. }) = &message {
            object = Some(name.clone());
            let whole = store.fetch(shelf, name, most_bytes + 1).await?;
            // A best that was replaced meanwhile is no fault: the next round reads the new one.
            if whole.is_none()
                && matches!(shelf, Shelf::Best)
                && store.best().await?.1.as_deref() != Some(bytes)
            {
                return Ok(None);
            }
            message = whole
                .ok_or("its solution is not in the object store")
                .and_then(|whole| parse(&whole));
        }
        let imported = message.map_err(str::to_owned).and_then(|message| {
            let record = Record { object, ..record_of(&message) };
            let Message {
                agent,
                memory,
                objective,
                lower_bound,
                body: Body::Solution(solution),
                ..
            } = message
            else {
                return Err("it holds no solution".to_owned());
            };
            let traveller = Traveller { agent, memory, objective, solution };
            team.transfer
                .import(&traveller, lower_bound)
                .map(|()| record)
                .map_err(|violation| format!("its solution fails the check ({violation})"))
        });
        self.status.received += u64::from(imported.is_ok());
        Ok(imported.map_err(|reason| self.count_drop(reason)).ok())
    }

    fn count_drop(&mut self, reason: String) {
        self.status.dropped += 1;
        if self.status.dropped.is_power_of_two() {
            self.events.push(EventKind::MessageDropped { reason, count: self.status.dropped });
        }
    }

    fn note_nodes(&mut self, mut now: BTreeSet<String>) {
        now.remove(&self.settings.node);
        let before: BTreeSet<String> = self.status.nodes.drain(..).collect();
        self.events
            .extend(before.difference(&now).map(|node| EventKind::NodeLeft { node: node.clone() }));
        self.events.extend(
            now.difference(&before).map(|node| EventKind::NodeJoined { node: node.clone() }),
        );
        self.status.nodes.extend(now);
    }
}

fn subject(settings: &Settings) -> String {
    format!("ateam.{}.solutions", settings.address.name)
}

fn record_of(message: &Message) -> Record {
    let object = if let Body::Object(name) = &message.body { Some(name.clone()) } else { None };
    Record { revision: 0, standing: Some((message.objective, message.lower_bound)), object }
}
