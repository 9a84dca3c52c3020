//! Solutions too large for a message, in the layout of a NATS object store: an object is its
//! chunks, and then a message that describes it.

use std::rc::Rc;

use base64::prelude::{BASE64_URL_SAFE, Engine};
use serde::Deserialize;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::fault::Result;
use super::link::Link;
use super::stream::Stream;

pub(super) struct Shelf {
    pub stream: Stream,
    bucket: String,
}

/// Where an object lies in its shelf's stream.
#[derive(Clone)]
pub(super) struct Object {
    pub name: String,
    /// The places of its messages, in order.
    pub sequences: Vec<u64>,
}

impl Object {
    pub fn start(&self) -> u64 {
        self.sequences.first().copied().unwrap_or_default()
    }
}

pub(super) enum Fetched {
    Whole(Vec<u8>, Object),
    TooLarge,
    /// It is not there, or not all of it.
    Missing,
}

#[derive(Deserialize)]
struct Description {
    nuid: String,
    size: usize,
    digest: Option<String>,
    #[serde(default)]
    deleted: bool,
}

impl Shelf {
    pub fn new(link: &Rc<Link>, bucket: String) -> Self {
        Self { stream: Stream::new(link, format!("OBJ_{bucket}")), bucket }
    }

    pub fn subjects(&self) -> [String; 2] {
        [self.chunks(">"), format!("$O.{}.M.>", self.bucket)]
    }

    /// After a failure, it takes back what it can.
    pub async fn put(&self, bytes: &[u8], chunk_size: usize) -> Result<Object> {
        let name = format!("{:032x}", rand::random::<u128>());
        let description = json!({
            "name": name,
            "bucket": self.bucket,
            "nuid": name,
            "size": bytes.len(),
            "chunks": bytes.len().div_ceil(chunk_size),
            "digest": digest(bytes),
        });
        let chunks = bytes.chunks(chunk_size).map(|chunk| (self.chunks(&name), chunk.to_vec()));
        let last = (self.description(&name), description.to_string().into_bytes());
        let mut object = Object { name: name.clone(), sequences: Vec::new() };
        for (subject, bytes) in chunks.chain([last]) {
            match self.stream.append(&subject, bytes).await {
                Ok(sequence) => object.sequences.push(sequence),
                Err(fault) => {
                    // The first fault is the one to tell, and what stays is tidied or expires.
                    let _ = self.remove(&object).await;
                    return Err(fault);
                }
            }
        }
        Ok(object)
    }

    pub async fn fetch(&self, name: &str, most_bytes: usize) -> Result<Fetched> {
        let Some(last) = self.stream.last(&self.description(name)).await? else {
            return Ok(Fetched::Missing);
        };
        let description = match serde_json::from_slice(&last.bytes.unwrap_or_default()) {
            Ok(Description { deleted: true, .. }) | Err(_) => return Ok(Fetched::Missing),
            Ok(Description { size, .. }) if size > most_bytes => return Ok(Fetched::TooLarge),
            Ok(description) => description,
        };
        let (subject, mut bytes) = (self.chunks(&description.nuid), Vec::new());
        let mut sequences: Vec<u64> = Vec::new();
        while bytes.len() < description.size {
            let from = sequences.last().map_or(1, |last| last.saturating_add(1));
            let chunk = self.stream.next(&subject, from).await?;
            let Some((sequence, chunk)) = chunk
                .and_then(|chunk| Some((chunk.sequence, chunk.bytes?)))
                .filter(|(_, chunk)| !chunk.is_empty())
            else {
                return Ok(Fetched::Missing);
            };
            bytes.extend(chunk);
            sequences.push(sequence);
        }
        sequences.push(last.sequence);
        Ok(match description.digest.is_none_or(|stated| stated == digest(&bytes)) {
            true => Fetched::Whole(bytes, Object { name: name.to_owned(), sequences }),
            false => Fetched::Missing,
        })
    }

    /// Whether the object is still where it was. In a stream that was made anew, others are.
    pub async fn holds(&self, object: &Object) -> Result<bool> {
        let last = self.stream.last(&self.description(&object.name)).await?;
        Ok(last.is_some_and(|last| Some(&last.sequence) == object.sequences.last()))
    }

    /// The description goes first, so that no reader starts on a part.
    pub async fn remove(&self, object: &Object) -> Result<()> {
        for &sequence in object.sequences.iter().rev() {
            self.stream.delete(sequence).await?;
        }
        Ok(())
    }

    /// Removes every message up to the place `end`, but for those of `kept`.
    pub async fn clear(&self, end: u64, kept: Option<&Object>) -> Result<()> {
        let Some(kept) = kept else { return self.stream.purge_before(end.saturating_add(1)).await };
        self.stream.purge_before(kept.start()).await?;
        let everything = format!("$O.{}.>", self.bucket);
        let mut place = kept.start();
        while place <= end {
            if !kept.sequences.contains(&place) {
                let next = self.stream.next(&everything, place).await?;
                let Some(next) = next.filter(|next| next.sequence <= end) else { break };
                place = place.max(next.sequence);
                if !kept.sequences.contains(&next.sequence) {
                    self.stream.delete(next.sequence).await?;
                }
            }
            place += 1;
        }
        Ok(())
    }

    /// The subject of an object's chunks.
    pub fn chunks(&self, nuid: &str) -> String {
        format!("$O.{}.C.{nuid}", self.bucket)
    }

    fn description(&self, name: &str) -> String {
        format!("$O.{}.M.{}", self.bucket, BASE64_URL_SAFE.encode(name))
    }
}

fn digest(bytes: &[u8]) -> String {
    format!("SHA-256={}", BASE64_URL_SAFE.encode(Sha256::digest(bytes)))
}
