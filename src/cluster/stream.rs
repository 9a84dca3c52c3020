//! The requests that a node makes of a JetStream stream.
//!
//! Reads go to the stream's leader, because a replica may lag, and need no consumer, of which an
//! account has only so many. Nothing is purged by subject or rolled up, because nats-server 2.9.10
//! would go on charging the account for it.

use std::collections::BTreeMap;
use std::rc::Rc;

use async_nats::{HeaderMap, Request};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::{Value, json};

use super::fault::{Fault, Kind, Result};
use super::link::Link;

const NO_MESSAGE: &[u32] = &[10037];
const NO_STREAM: &[u32] = &[10059];
const NAME_IN_USE: &[u32] = &[10058];
const WRONG_SEQUENCE: &[u32] = &[10071, 10164];

/// The header that marks a key as deleted.
const OPERATION: &str = "KV-Operation";

pub(super) struct Stream {
    link: Rc<Link>,
    name: String,
}

/// A message in a stream.
pub(super) struct Stored {
    pub sequence: u64,
    /// `None` if it marks its key as deleted.
    pub bytes: Option<Vec<u8>>,
}

#[derive(Deserialize)]
pub(super) struct State {
    pub messages: u64,
    pub last_seq: u64,
    #[serde(default)]
    pub subjects: BTreeMap<String, u64>,
}

impl Stream {
    pub fn new(link: &Rc<Link>, name: String) -> Self {
        Self { link: Rc::clone(link), name }
    }

    pub async fn exists(&self) -> Result<bool> {
        Ok(self.call("INFO", json!({}), NO_STREAM).await?.is_some())
    }

    /// It is no fault if another node was first.
    pub async fn create(&self, mut config: Value) -> Result<()> {
        config["name"] = self.name.as_str().into();
        match self.call("CREATE", config, NAME_IN_USE).await {
            // The loser of a close race hears of something else, such as overlapping subjects.
            Err(fault) if fault.kind == Kind::Refusal && self.exists().await? => Ok(()),
            outcome => outcome.map(drop),
        }
    }

    /// With the subjects that fit the filter, if there is one.
    pub async fn state(&self, filter: Option<&str>) -> Result<State> {
        let info = self.call("INFO", json!({ "subjects_filter": filter }), &[]).await?;
        State::deserialize(&info.unwrap_or_default()["state"]).map_err(|_| garbled())
    }

    pub async fn last(&self, subject: &str) -> Result<Option<Stored>> {
        self.get(json!({ "last_by_subj": subject })).await
    }

    /// The subject's first message at or after this place.
    pub async fn next(&self, subject: &str, sequence: u64) -> Result<Option<Stored>> {
        self.get(json!({ "next_by_subj": subject, "seq": sequence })).await
    }

    /// Returns the message's place.
    pub async fn append(&self, subject: &str, bytes: Vec<u8>) -> Result<u64> {
        let answer = self.ask(subject, Request::new().payload(bytes.into()), &[]).await?;
        let answer = answer.unwrap_or_default();
        // An object store of the same name in another domain may answer first, with its own places.
        if let Some(ours) = &self.link.domain
            && answer["domain"] != ours.as_str()
        {
            return Err(Fault::split(&format!("the domain `{ours}` and in another")));
        }
        answer["seq"].as_u64().ok_or_else(garbled)
    }

    /// Compare and swap. The new message's place, or `None` if the subject's last is not at
    /// `sequence`. Without `bytes`, it marks the key as deleted.
    pub async fn swap(
        &self,
        subject: &str,
        sequence: u64,
        bytes: Option<Vec<u8>>,
    ) -> Result<Option<u64>> {
        let mut headers = HeaderMap::new();
        headers.insert("Nats-Expected-Last-Subject-Sequence", sequence.to_string());
        if bytes.is_none() {
            headers.insert(OPERATION, "DEL");
        }
        let request = Request::new().headers(headers).payload(bytes.unwrap_or_default().into());
        let answer = self.ask(subject, request, WRONG_SEQUENCE).await?;
        answer.map(|answer| answer["seq"].as_u64().ok_or_else(garbled)).transpose()
    }

    /// It is no fault if the message is gone already.
    pub async fn delete(&self, sequence: u64) -> Result<()> {
        let request = json!({ "seq": sequence, "no_erase": true });
        match self.call("MSG.DELETE", request, &[]).await {
            // One code stands both for that and for a stream that allows no deleting.
            Err(fault) if fault.kind == Kind::Refusal => {
                self.get(json!({ "seq": sequence })).await?.map_or(Ok(()), |_| Err(fault))
            }
            outcome => outcome.map(drop),
        }
    }

    pub async fn purge_before(&self, sequence: u64) -> Result<()> {
        // The server takes 0 and 1 to mean everything.
        if sequence > 1 {
            self.call("PURGE", json!({ "seq": sequence }), &[]).await?;
        }
        Ok(())
    }

    async fn get(&self, request: Value) -> Result<Option<Stored>> {
        let Some(answer) = self.call("MSG.GET", request, NO_MESSAGE).await? else {
            return Ok(None);
        };
        let message = &answer["message"];
        let field = |name| {
            BASE64_STANDARD.decode(message[name].as_str().unwrap_or("")).map_err(|_| garbled())
        };
        let is_deleted = String::from_utf8_lossy(&field("hdrs")?).contains(OPERATION);
        Ok(Some(Stored {
            sequence: message["seq"].as_u64().ok_or_else(garbled)?,
            bytes: (!is_deleted).then_some(field("data")?),
        }))
    }

    async fn call(&self, verb: &str, body: Value, noes: &[u32]) -> Result<Option<Value>> {
        let subject = format!("$JS.API.STREAM.{verb}.{}", self.name);
        self.ask(&subject, Request::new().payload(body.to_string().into()), noes).await
    }

    /// `None` for the error codes in `noes`, which are answers. Every other one is a fault.
    async fn ask(&self, subject: &str, request: Request, noes: &[u32]) -> Result<Option<Value>> {
        let answer = self.link.request(subject, request).await?;
        let answer: Value = serde_json::from_slice(&answer.payload).map_err(|_| garbled())?;
        let Some(error) = answer.get("error") else {
            return answer.is_object().then_some(Some(answer)).ok_or_else(garbled);
        };
        match u32::deserialize(&error["err_code"]).unwrap_or_default() {
            code if noes.contains(&code) => Ok(None),
            code => {
                let description = error["description"].as_str().unwrap_or("an error");
                Err(Fault::of_jetstream(code, &format!("{}: {description}", self.name)))
            }
        }
    }
}

fn garbled() -> Fault {
    let mend = "see what else listens on the cluster's subjects";
    Fault::new(Kind::Outage, "the answer is not one of JetStream", mend)
}
