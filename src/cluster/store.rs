//! What a cluster keeps in JetStream: its instance, its best, its nodes, and solutions too large for a message.

use std::collections::BTreeSet;
use std::time::Duration;

use async_nats::jetstream::kv::{self, CreateErrorKind, Operation, UpdateErrorKind};
use async_nats::jetstream::object_store::{self, ObjectMetadata, ObjectStore};
use async_nats::jetstream::stream::{self, DiscardPolicy};
use async_nats::{Client, jetstream};
use futures_util::TryStreamExt;
use serde_json::json;
use tokio::io::AsyncReadExt;

use super::message::FORMAT;
use super::{ClusterError, Settings, parse_name};

type Result<T> = std::result::Result<T, ClusterError>;

const BEST: &str = "best";
const INSTANCE: &str = "instance";
const TIMEOUT: Duration = Duration::from_secs(3);

/// A node that is silent for this long has left.
const PRESENCE: Duration = Duration::from_secs(6);

/// How long a large solution waits for its one reader.
const TRANSIT: Duration = Duration::from_secs(30);

/// Where a large solution is put.
#[derive(Clone, Copy)]
pub(super) enum Shelf {
    Best,
    Transit,
}

pub(super) struct Store {
    team: kv::Store,
    nodes: kv::Store,
    /// By [`Shelf`].
    objects: [ObjectStore; 2],
}

impl Store {
    /// Makes what is missing, and claims the cluster for this instance unless another has.
    pub async fn open(client: &Client, settings: &Settings) -> Result<Self> {
        let mut context = jetstream::new(client.clone());
        context.set_timeout(TIMEOUT);
        let name = &settings.address.name;
        let unusable = |cause: String| {
            ClusterError::Failed(format!(
                "cannot use JetStream at {} ({cause}): start the server with `nats-server -js`",
                settings.address.servers.join(" or ")
            ))
        };
        // An operator may have made a bucket with settings of their own, such as replicas.
        let keys = async |kind: &str, max_age| {
            let bucket = format!("ateam-{kind}-{name}");
            if let Ok(store) = context.get_key_value(&bucket).await {
                return Ok(store);
            }
            context
                .create_stream(key_value_stream(&bucket, max_age))
                .await
                .map_err(|cause| unusable(cause.to_string()))?;
            context.get_key_value(bucket).await.map_err(|cause| unusable(cause.to_string()))
        };
        let objects = async |kind: &str, max_age| {
            let bucket = format!("ateam-{kind}-{name}");
            if let Ok(store) = context.get_object_store(&bucket).await {
                return Ok(store);
            }
            context
                .create_object_store(object_store::Config { bucket, max_age, ..Default::default() })
                .await
                .map_err(|cause| unusable(cause.to_string()))
        };
        let store = Self {
            team: keys("team", Duration::ZERO).await?,
            nodes: keys("nodes", PRESENCE).await?,
            objects: [objects("best", Duration::ZERO).await?, objects("transit", TRANSIT).await?],
        };
        store.claim(settings).await?;
        Ok(store)
    }

    async fn claim(&self, settings: &Settings) -> Result<()> {
        let ours = json!({ "format": FORMAT, "instance": settings.instance, "fingerprint": settings.fingerprint });
        let theirs = match self.team.create(INSTANCE, ours.to_string().into()).await {
            Ok(_) => return Ok(()),
            Err(cause) if cause.kind() == CreateErrorKind::AlreadyExists => {
                self.team.get(INSTANCE).await.map_err(ClusterError::failed)?
            }
            Err(cause) => return Err(ClusterError::failed(cause)),
        };
        let theirs: serde_json::Value =
            serde_json::from_slice(&theirs.unwrap_or_default()).unwrap_or_default();
        if theirs["fingerprint"] == ours["fingerprint"] {
            return Ok(());
        }
        let instance: String =
            theirs["instance"].as_str().unwrap_or_default().chars().take(100).collect();
        Err(ClusterError::Refused(format!(
            "the cluster `{}` works on another instance, `{instance}`: give that one, or choose another name",
            settings.address.name
        )))
    }

    /// The best's revision and message. With no best, the revision is 0.
    pub async fn best(&self) -> Result<(u64, Option<Vec<u8>>)> {
        let entry = self.team.entry(BEST).await.map_err(ClusterError::failed)?;
        Ok(entry.map_or((0, None), |entry| {
            (entry.revision, (entry.operation == Operation::Put).then(|| entry.value.into()))
        }))
    }

    /// Compare and swap. The new revision, or `None` if another node was first.
    pub async fn replace_best(&self, revision: u64, message: Vec<u8>) -> Result<Option<u64>> {
        match self.team.update(BEST, message.into(), revision).await {
            Err(cause) if cause.kind() == UpdateErrorKind::WrongLastRevision => Ok(None),
            outcome => outcome.map(Some).map_err(ClusterError::failed),
        }
    }

    pub async fn attend(&self, node: &str) -> Result<()> {
        self.nodes.put(node, Vec::new().into()).await.map(drop).map_err(ClusterError::failed)
    }

    /// Deleting the key would leave a marker, which `nodes` could not tell from a node.
    pub async fn withdraw(&self, node: &str) -> Result<()> {
        self.nodes
            .stream
            .purge()
            .filter(format!("{}{node}", self.nodes.prefix))
            .await
            .map(drop)
            .map_err(ClusterError::failed)
    }

    /// The keys as one answer, where a watch would send a message for each.
    pub async fn nodes(&self) -> Result<BTreeSet<String>> {
        let subjects =
            self.nodes.stream.info_with_subjects(">").await.map_err(ClusterError::failed)?;
        let subjects: Vec<_> = subjects.try_collect().await.map_err(ClusterError::failed)?;
        Ok(subjects
            .iter()
            .filter_map(|(subject, _)| parse_name(subject.strip_prefix(&self.nodes.prefix)?).ok())
            .collect())
    }

    /// Returns its name.
    pub async fn shelve(
        &self,
        shelf: Shelf,
        mut bytes: &[u8],
        chunk_size: usize,
    ) -> Result<String> {
        let name = format!("{:032x}", rand::random::<u128>());
        let metadata = ObjectMetadata {
            name: name.clone(),
            chunk_size: Some(chunk_size),
            ..Default::default()
        };
        self.objects[shelf as usize]
            .put(metadata, &mut bytes)
            .await
            .map(|_| name)
            .map_err(ClusterError::failed)
    }

    /// Reads no more than `most_bytes`. `None` if there is no such object.
    pub async fn fetch(
        &self,
        shelf: Shelf,
        name: &str,
        most_bytes: usize,
    ) -> Result<Option<Vec<u8>>> {
        let object = match self.objects[shelf as usize].get(name).await {
            Err(cause)
                if matches!(
                    cause.kind(),
                    object_store::GetErrorKind::NotFound | object_store::GetErrorKind::InvalidName
                ) =>
            {
                return Ok(None);
            }
            object => object.map_err(ClusterError::failed)?,
        };
        let (mut bytes, mut reader) = (Vec::new(), object.take(most_bytes as u64));
        // Its chunks can be purged under a reader, who would then wait for ever.
        let read = tokio::time::timeout(TRANSIT, reader.read_to_end(&mut bytes)).await;
        Ok(matches!(read, Ok(Ok(_))).then_some(bytes))
    }

    /// A failure leaves only litter.
    pub async fn discard(&self, name: &str) {
        let _ = self.objects[Shelf::Best as usize].delete(name).await;
    }
}

/// The stream that a key-value bucket is. The client's own `create_key_value` cannot read the
/// account information of a 2.9 server, which Debian 12 ships.
fn key_value_stream(bucket: &str, max_age: Duration) -> stream::Config {
    stream::Config {
        name: format!("KV_{bucket}"),
        subjects: vec![format!("$KV.{bucket}.>")],
        max_messages_per_subject: 1,
        max_age,
        discard: DiscardPolicy::New,
        allow_rollup: true,
        deny_delete: true,
        allow_direct: true,
        num_replicas: 1,
        ..Default::default()
    }
}
