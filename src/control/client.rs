//! The API's client, for `ctl`.

use std::net::SocketAddr;
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::registry;
use crate::record::Unit;
use crate::store::MAX_RESULT_BYTES;
use crate::{Change, Report, Status};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ClientError {
    /// The user must say something else.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Failed(String),
}

/// An answer as it came, and in the run's whole numbers.
pub(crate) struct Answer<T> {
    pub json: String,
    pub value: T,
    pub unit: Unit,
}

pub(crate) struct Client {
    address: SocketAddr,
    token: String,
    agent: ureq::Agent,
}

impl Client {
    /// The run at `address`, or else this user's only run. The token is looked up unless it is given.
    pub fn find(address: Option<SocketAddr>, token: Option<String>) -> Result<Self, ClientError> {
        let mut runs = registry::live_runs();
        runs.retain(|run| address.is_none_or(|address| run.address == address));
        let (address, token) = match (address, token, &runs[..]) {
            (Some(address), Some(token), _) => (address, token),
            (_, token, [run]) => (run.address, token.unwrap_or_else(|| run.token.clone())),
            (None, _, []) => {
                return Err(ClientError::Failed(
                    "no run of yours is listening: start one with --listen".into(),
                ));
            }
            (Some(address), _, []) => {
                return Err(ClientError::Failed(format!(
                    "no run of yours listens on {address}: for another's, set ATEAM_TOKEN"
                )));
            }
            (_, _, runs) => {
                let runs: Vec<_> = runs
                    .iter()
                    .map(|run| format!("{} ({}, process {})", run.address, run.instance, run.pid))
                    .collect();
                return Err(ClientError::Refused(format!(
                    "several runs are listening; choose with --address: {}",
                    runs.join(", ")
                )));
            }
        };
        // No proxy and no redirect: the token goes to this address alone.
        let config =
            ureq::Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
        Ok(Self {
            address,
            token,
            agent: config.timeout_global(Some(Duration::from_secs(30))).build().into(),
        })
    }

    pub fn status(&self) -> Result<Answer<Status>, ClientError> {
        self.json("status", None)
    }

    pub fn best(&self) -> Result<Answer<Report>, ClientError> {
        self.json("best", None)
    }

    pub fn team(&self) -> Result<String, ClientError> {
        self.call("team", None)
    }

    pub fn apply(&self, changes: &[Change]) -> Result<Answer<Status>, ClientError> {
        self.json("changes", Some(&serde_json::json!(changes).to_string()))
    }

    pub fn stop(&self) -> Result<Answer<Status>, ClientError> {
        self.json("stop", Some(""))
    }

    fn json<T: DeserializeOwned>(
        &self,
        route: &str,
        body: Option<&str>,
    ) -> Result<Answer<T>, ClientError> {
        let json = self.call(route, body)?;
        let foreign = |cause| {
            ClientError::Failed(format!("{} does not answer as ateam does: {cause}", self.address))
        };
        let (unit, value) = Unit::recover(serde_json::from_str(&json).map_err(foreign)?);
        Ok(Answer { value: serde_json::from_value(value).map_err(foreign)?, unit, json })
    }

    /// A body makes it a POST.
    fn call(&self, route: &str, body: Option<&str>) -> Result<String, ClientError> {
        let (url, bearer) =
            (format!("http://{}/api/{route}", self.address), format!("Bearer {}", self.token));
        let unreachable = |cause| {
            ClientError::Failed(format!("cannot reach the run at {}: {cause}", self.address))
        };
        let mut response = match body {
            Some(body) => self
                .agent
                .post(url)
                .header("Authorization", bearer)
                .content_type("application/json")
                .send(body),
            None => self.agent.get(url).header("Authorization", bearer).call(),
        }
        .map_err(unreachable)?;
        let text = response
            .body_mut()
            .with_config()
            .limit(MAX_RESULT_BYTES)
            .read_to_string()
            .map_err(unreachable)?;
        if response.status().is_success() {
            return Ok(text);
        }
        let answer: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
        let reason =
            answer["error"].as_str().map_or_else(|| response.status().to_string(), str::to_owned);
        Err(match response.status().as_u16() {
            400 | 413 | 422 => ClientError::Refused(format!("nothing was changed: {reason}")),
            _ => ClientError::Failed(reason),
        })
    }
}
