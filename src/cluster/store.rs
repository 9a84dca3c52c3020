//! What a cluster keeps in JetStream: its instance, its best, its nodes, and solutions too large for a message.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use serde_json::{Value, json};

use super::domain::Keeper;
use super::fault::{Fault, Kind, Result};
use super::link::Link;
use super::message::FORMAT;
use super::shelf::Shelf;
use super::stream::{Stored, Stream};
use super::{Settings, parse_name};

/// A node that is silent for this long has left.
const PRESENCE: Duration = Duration::from_secs(6);

/// How long a large solution on its way outlives a sender that was killed.
const TRANSIT: Duration = Duration::from_secs(30);

/// The copies of a new bucket, where the servers are a cluster themselves.
const REPLICAS: u32 = 3;

/// The bytes that an account must have left when its best is replaced.
const SPARE: usize = 256;

pub(super) struct Store {
    pub link: Rc<Link>,
    pub settings: Settings,
    team: Stream,
    nodes: Stream,
    pub bests: Shelf,
    pub transit: Shelf,
}

impl Store {
    pub fn new(link: Link, settings: Settings) -> Self {
        let (link, name) = (Rc::new(link), &settings.address.name);
        Self {
            team: Stream::new(&link, format!("KV_ateam-team-{name}")),
            nodes: Stream::new(&link, format!("KV_ateam-nodes-{name}")),
            bests: Shelf::new(&link, format!("ateam-best-{name}")),
            transit: Shelf::new(&link, format!("ateam-transit-{name}")),
            link,
            settings,
        }
    }

    /// Makes the buckets that are missing, and claims the cluster.
    pub async fn prepare(&self) -> Result<()> {
        let bucket = |subjects: &[String], max_age: Duration, history: i32| {
            json!({
                "subjects": subjects,
                "max_age": max_age.as_nanos() as u64,
                "max_msgs_per_subject": history,
                "storage": "file",
                "discard": "new",
                "allow_rollup_hdrs": true,
                "allow_direct": true,
            })
        };
        let (bests, transit) = (&self.bests.stream, &self.transit.stream);
        let found =
            tokio::join!(self.team.exists(), self.nodes.exists(), bests.exists(), transit.exists());
        if lacks(&found.3)
            && let Some(keeper) = Keeper::find(self).await
            // Another node may just have made the bucket that has answered.
            && lacks(&transit.exists().await)
        {
            return Err(keeper.objection(&self.settings.address.name));
        }
        let team = async {
            let config = bucket(&[self.key("team", ">")], Duration::ZERO, 1);
            self.provide(&self.team, found.0, config).await?;
            self.claim().await
        };
        let outcomes = tokio::join!(
            team,
            self.provide(&self.nodes, found.1, bucket(&[self.key("nodes", ">")], PRESENCE, 1)),
            self.provide(bests, found.2, bucket(&self.bests.subjects(), Duration::ZERO, -1)),
            self.provide(transit, found.3, bucket(&self.transit.subjects(), TRANSIT, -1)),
        );
        outcomes.0.and(outcomes.1).and(outcomes.2).and(outcomes.3)
    }

    /// An operator may have made the bucket, with settings of their own.
    async fn provide(
        &self,
        stream: &Stream,
        exists: Result<bool>,
        mut config: Value,
    ) -> Result<()> {
        if exists? {
            return Ok(());
        }
        let mut refusal = None;
        // Only the attempt tells whether the servers of another domain are a cluster.
        if self.link.remote_domain().is_some() || self.link.client.server_info().cluster.is_some() {
            config["num_replicas"] = REPLICAS.into();
            match stream.create(config.clone()).await {
                Err(fault) if fault.is_lone_server() => {}
                Err(fault) if fault.kind == Kind::Refusal => refusal = Some(fault.reason),
                outcome => return outcome,
            }
        }
        config["num_replicas"] = 1.into();
        stream.create(config).await?;
        if let Some(reason) = refusal {
            tracing::warn!(
                reason,
                "a new bucket has one copy, and is out of reach while its server is"
            );
        }
        Ok(())
    }

    /// Ties the cluster's name to this instance, unless another has it.
    pub async fn claim(&self) -> Result<()> {
        let (key, settings) = (self.key("team", "instance"), &self.settings);
        let ours = json!({ "format": FORMAT, "instance": settings.instance, "fingerprint": settings.fingerprint });
        let mut stored = self.team.last(&key).await?;
        if stored.as_ref().is_none_or(|stored| stored.bytes.is_none()) {
            let revision = stored.map_or(0, |stored| stored.sequence);
            if self.team.swap(&key, revision, Some(ours.to_string().into())).await?.is_some() {
                return Ok(());
            }
            stored = self.team.last(&key).await?;
        }
        let theirs = stored.and_then(|stored| stored.bytes).ok_or_else(|| {
            Fault::outage("the cluster's instance is set, but cannot be read yet")
        })?;
        let theirs: Value = serde_json::from_slice(&theirs).unwrap_or_default();
        if theirs["fingerprint"] == ours["fingerprint"] {
            return Ok(());
        }
        let instance: String =
            theirs["instance"].as_str().unwrap_or_default().chars().take(100).collect();
        let name = &settings.address.name;
        let reason = format!("the cluster `{name}` works on another instance, `{instance}`");
        Err(Fault::new(Kind::Foreign, reason, "give that one, or choose another name"))
    }

    /// The best's message, at its revision. If there never was one, the revision is 0.
    pub async fn best(&self) -> Result<Stored> {
        let stored = self.team.last(&self.key("team", "best")).await?;
        Ok(stored.unwrap_or(Stored { sequence: 0, bytes: None }))
    }

    /// Compare and swap. The new revision, or `None` if another node was first.
    pub async fn replace_best(&self, old: &Stored, new: Option<Vec<u8>>) -> Result<Option<u64>> {
        let key = self.key("team", "best");
        let Some(value) = &old.bytes else { return self.team.swap(&key, old.sequence, new).await };
        // nats-server 2.9.10 erases a key's value before it finds that the account has no room for
        // the next. So the room is tried first, and if it is gone by then, the value is put back.
        // A longer history would not help, as that server then fails to find the value it kept.
        // The version of another domain's server is not known.
        if self.link.remote_domain().is_some() || !self.link.client.is_server_compatible(2, 11, 0) {
            let growth = new.as_ref().map_or(0, Vec::len).saturating_sub(value.len());
            self.try_room(growth + SPARE).await?;
        }
        let outcome = self.team.swap(&key, old.sequence, new).await;
        if outcome.as_ref().is_err_and(Fault::is_lack_of_storage) {
            self.team.swap(&key, 0, Some(value.clone())).await?;
        }
        outcome
    }

    /// Fails if the account lacks this much room, which a padded sign of life takes for a moment.
    async fn try_room(&self, bytes: usize) -> Result<()> {
        let (key, padding) =
            (self.key("nodes", &self.settings.node), vec![b' '; bytes.min(self.link.room())]);
        match tokio::join!(biased; self.nodes.append(&key, padding), self.attend()).0 {
            Err(fault) if fault.is_lack_of_storage() => Err(fault),
            _ => Ok(()),
        }
    }

    pub async fn attend(&self) -> Result<()> {
        self.nodes.append(&self.key("nodes", &self.settings.node), Vec::new()).await.map(drop)
    }

    /// Deleting the key would leave a marker, which `others` could not tell from a node.
    pub async fn withdraw(&self) -> Result<()> {
        match self.nodes.last(&self.key("nodes", &self.settings.node)).await? {
            Some(sign) => self.nodes.delete(sign.sequence).await,
            None => Ok(()),
        }
    }

    /// The keys as one answer, where a watch would send a message for each.
    pub async fn others(&self) -> Result<BTreeSet<String>> {
        let (subjects, prefix) =
            (self.nodes.state(Some(">")).await?.subjects, self.key("nodes", ""));
        let names = subjects.keys().filter_map(|key| parse_name(key.strip_prefix(&prefix)?).ok());
        Ok(names.filter(|name| *name != self.settings.node).collect())
    }

    fn key(&self, bucket: &str, key: &str) -> String {
        format!("$KV.ateam-{bucket}-{}.{key}", self.settings.address.name)
    }
}

/// Whether the answer to `exists` shows that the node's JetStream does not have the bucket.
fn lacks(found: &Result<bool>) -> bool {
    found.as_ref().map_or_else(Fault::is_lack_of_jetstream, |exists| !exists)
}
