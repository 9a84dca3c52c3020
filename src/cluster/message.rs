//! What nodes send each other, and keep as the best.

use ateam_agents::Objective;
use serde::{Deserialize, Serialize};

use crate::team::Encoded;

pub(super) const FORMAT: u32 = 1;

/// Room for all but the solution.
pub(super) const ENVELOPE: usize = 2048;

#[derive(Serialize, Deserialize)]
pub(super) struct Message {
    pub format: u32,
    pub fingerprint: String,
    /// As `node/agent`.
    pub agent: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub memory: Option<String>,
    pub objective: Objective,
    pub lower_bound: Objective,
    #[serde(flatten)]
    pub body: Body,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Body {
    Solution(Encoded),
    /// The name under which the object store has a large solution.
    Object(String),
}

impl Message {
    /// The error says why it is dropped, and repeats none of it.
    pub fn parse(bytes: &[u8], fingerprint: &str, most_bytes: usize) -> Result<Self, &'static str> {
        if bytes.len() > most_bytes {
            return Err("it is too large for a solution of this instance");
        }
        let message: Self =
            serde_json::from_slice(bytes).map_err(|_| "it is not a message of ateam")?;
        let is_name = |(node, agent): (&str, &str)| {
            super::parse_name(node).is_ok()
                && agent.len() <= 500
                && !agent.contains(char::is_control)
        };
        match message {
            _ if message.format != FORMAT => {
                Err("it has another format: run one version of ateam on every node")
            }
            _ if message.fingerprint != fingerprint => Err("it is for another instance"),
            _ if !message.agent.split_once('/').is_some_and(is_name) => {
                Err("it names no node and agent")
            }
            _ => Ok(message),
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("a message has only text keys")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_of_format_1_opens_whole() {
        let stored = include_bytes!("../../tests/fixtures/message-1.json").trim_ascii();
        assert_eq!(Message::parse(stored, "abc", 1000).unwrap().bytes(), stored);
        assert_eq!(Message::parse(stored, "other", 1000).err(), Some("it is for another instance"));
    }
}
