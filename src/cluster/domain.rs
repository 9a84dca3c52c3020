//! Finds buckets of this cluster's name in another JetStream, such as a hub's for a node on a leaf.
//!
//! A leaf's link carries neither JetStream's API nor its keys, so each side would make buckets of its
//! own, and see only its own nodes. But the link does carry the subjects of object stores. A roll
//! call is one empty message to the store of solutions in transit, which every JetStream that has
//! that store acknowledges, with its domain. It needs no other node to be running.

use std::time::{Duration, Instant};

use async_nats::{HeaderMap, Request, Subscriber};
use futures_util::{FutureExt, StreamExt};
use serde_json::Value;

use super::fault::{Fault, Kind, Result};
use super::parse_domain;
use super::store::Store;

/// A listener that is no JetStream keeps the server from saying at once that none will answer.
const PATIENCE: Duration = Duration::from_secs(1);

/// Calls are frequent at first, when another node may be making its buckets, and then rare.
const FIRST_PERIOD: Duration = Duration::from_secs(1);
const LAST_PERIOD: Duration = Duration::from_secs(16);

/// A JetStream that has answered a roll call.
pub(super) struct Keeper {
    domain: Option<String>,
}

impl Keeper {
    /// The first that answers, if any does.
    pub async fn find(store: &Store) -> Option<Self> {
        let (subject, request) = (subject(store), Request::new().headers(headers()));
        let answer = tokio::time::timeout(PATIENCE, store.link.request(&subject, request)).await;
        Self::of(&answer.ok()?.ok()?.payload)
    }

    /// A refusal names its stream too, but not its domain.
    fn of(answer: &[u8]) -> Option<Self> {
        let answer: Value = serde_json::from_slice(answer).ok()?;
        let domain = answer["domain"].as_str().and_then(|domain| parse_domain(domain).ok());
        answer.get("stream").map(|_| Self { domain })
    }

    /// Why a node whose own JetStream lacks the buckets must not make them.
    pub fn objection(&self, cluster: &str) -> Fault {
        let (place, mend) = match &self.domain {
            Some(domain) => (
                format!("the JetStream domain `{domain}`, which this node does not use"),
                "name that domain with --cluster-domain, or choose another name for the cluster",
            ),
            None => (
                "the JetStream of another server, a hub or a leaf, which names no domain".into(),
                "connect to that server, or set `jetstream { domain: NAME }` in it and give --cluster-domain NAME",
            ),
        };
        Fault::new(Kind::Foreign, format!("the cluster `{cluster}` is kept in {place}"), mend)
    }
}

/// The roll calls of a node that has joined. More than one answer means that the cluster is split.
pub(super) struct RollCall {
    inbox: String,
    answers: Subscriber,
    /// Each call has its number in the subject of its answers, so that a late one is not counted.
    calls: u64,
    keepers: Vec<Keeper>,
    /// What the call before found, which stands while the answers to the last are on their way.
    before: Result<()>,
    due: Instant,
    period: Duration,
}

impl RollCall {
    pub async fn open(store: &Store) -> Result<Self> {
        let inbox = store.link.client.new_inbox();
        let answers = store.link.client.subscribe(format!("{inbox}.*"));
        let mut roll_call = Self {
            answers: answers.await.map_err(Fault::outage)?,
            inbox,
            calls: 0,
            keepers: Vec::new(),
            before: Ok(()),
            due: Instant::now(),
            period: FIRST_PERIOD,
        };
        roll_call.call(store).await?;
        Ok(roll_call)
    }

    /// Calls again if it is time, and fails for as long as the cluster is split.
    pub async fn check(&mut self, store: &Store) -> Result<()> {
        let found = self.count();
        if self.due <= Instant::now() {
            self.before = found.clone();
            self.call(store).await?;
        }
        found.and(self.before.clone())
    }

    /// Fails if more than one JetStream has answered the last call so far.
    pub fn count(&mut self) -> Result<()> {
        let reply = self.reply();
        while let Some(answer) = self.answers.next().now_or_never().flatten() {
            if answer.subject.as_str() == reply {
                self.keepers.extend(Keeper::of(&answer.payload));
            }
        }
        if self.keepers.len() < 2 {
            return Ok(());
        }
        let name = |keeper: &Keeper| match &keeper.domain {
            Some(domain) => format!("the domain `{domain}`"),
            None => "a server that names no domain".to_owned(),
        };
        let mut places: Vec<_> = self.keepers.iter().map(name).collect();
        places.sort();
        Err(Fault::split(&places.join(" and in ")))
    }

    async fn call(&mut self, store: &Store) -> Result<()> {
        self.keepers.clear();
        self.calls += 1;
        self.due = Instant::now() + self.period;
        self.period = (2 * self.period).min(LAST_PERIOD);
        let (client, empty) = (&store.link.client, Vec::new().into());
        let sent =
            client.publish_with_reply_and_headers(subject(store), self.reply(), headers(), empty);
        sent.await.map_err(Fault::outage)
    }

    fn reply(&self) -> String {
        format!("{}.{}", self.inbox, self.calls)
    }
}

fn subject(store: &Store) -> String {
    store.transit.chunks("roll-call")
}

/// All calls have one id, so a server acknowledges each but stores only one, until that expires.
fn headers() -> HeaderMap {
    let mut headers = HeaderMap::new();
    headers.insert("Nats-Msg-Id", "roll-call");
    headers
}
