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

/// Why a message is dropped. The reason repeats none of it.
#[derive(Debug, PartialEq)]
pub(super) enum Flaw {
    /// A later version wrote it, so it cannot be judged.
    Newer,
    /// The object that it names is not there, or not all of it.
    Missing,
    False(String),
}

impl Flaw {
    pub fn too_large() -> Self {
        Self::False("it is too large for a solution of this instance".to_owned())
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::Newer => "it has a newer format: run one version of ateam on every node",
            Self::Missing => "its solution is not in the object store",
            Self::False(reason) => reason,
        }
    }
}

/// All that every format has in common.
#[derive(Deserialize)]
struct Versioned {
    format: u64,
}

impl Message {
    pub fn parse(bytes: &[u8], fingerprint: &str, most_bytes: usize) -> Result<Self, Flaw> {
        let message = (bytes.len() <= most_bytes).then(|| serde_json::from_slice::<Self>(bytes));
        let is_name = |(node, agent): (&str, &str)| {
            super::parse_name(node).is_ok()
                && agent.len() <= 500
                && !agent.contains(char::is_control)
        };
        let is_newer = || {
            serde_json::from_slice(bytes).is_ok_and(|Versioned { format }| format > FORMAT.into())
        };
        let reason = match message {
            Some(Ok(message)) if message.format == FORMAT => match message {
                _ if message.fingerprint != fingerprint => "it is for another instance",
                _ if !message.agent.split_once('/').is_some_and(is_name) => {
                    "it names no node and agent"
                }
                _ => return Ok(message),
            },
            _ if is_newer() => return Err(Flaw::Newer),
            Some(_) => "it is not a message of ateam",
            None => return Err(Flaw::too_large()),
        };
        Err(Flaw::False(reason.to_owned()))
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
        assert_eq!(
            Message::parse(stored, "other", 1000).err(),
            Some(Flaw::False("it is for another instance".to_owned()))
        );
    }

    #[test]
    fn a_newer_format_is_not_false_whatever_its_shape_and_size() {
        let newer = br#"{"plan":"packed","format":2}"#;
        for most_bytes in [10, 1000] {
            assert_eq!(Message::parse(newer, "abc", most_bytes).err(), Some(Flaw::Newer));
        }
    }
}
