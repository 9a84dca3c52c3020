//! Changes to a team, as a command, a request or a program states them.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::table::read_as_json;

/// One change to a team. Its settings are the keys of a team file, and are validated like them.
///
/// ```
/// use ateam::Change;
///
/// let changes = [
///     Change::add_memory("elite").with("holds", "complete").with("policy", "d1"),
///     Change::add_agent("tabu").with("reads", "complete").with("writes", "elite"),
///     Change::set_memory("complete").with("policy.tolerance", 0.2),
/// ];
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Wire", into = "Wire")]
pub struct Change {
    pub(crate) action: Action,
    pub(crate) section: Section,
    pub(crate) name: String,
    /// A null removes its key.
    pub(crate) settings: Map<String, Value>,
    /// The memories that a new agent is connected to only if no other fits.
    pub(crate) gated: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Action {
    Add,
    Set,
    Remove,
    /// A running team turns it into `Add`, since only that knows what was removed.
    Restore,
    Pause,
    Resume,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Agent,
    Memory,
    /// The top of the file. Only studies and benchmarks change it.
    Top,
}

impl Section {
    pub fn key(self) -> &'static str {
        match self {
            Self::Agent => "agent",
            Self::Memory => "memory",
            Self::Top => "",
        }
    }

    /// Reads `agent.NAME`, `memory.NAME`, or a bare name: an agent's, unless only a memory has it.
    pub fn resolve<'a>(target: &'a str, agents: &[&str], memories: &[&str]) -> (Self, &'a str) {
        match target.split_once('.') {
            Some(("agent", name)) => (Self::Agent, name),
            Some(("memory", name)) => (Self::Memory, name),
            _ if memories.contains(&target) && !agents.contains(&target) => (Self::Memory, target),
            _ => (Self::Agent, target),
        }
    }
}

impl Change {
    pub(crate) fn new(action: Action, section: Section, name: &str) -> Self {
        Self { action, section, name: name.to_owned(), settings: Map::new(), gated: Vec::new() }
    }

    /// Adds an agent. Its `kind` defaults to its name. With none of `reads`, `writes` and `fills`, it
    /// is connected to the first memories that fit and are not gated.
    pub fn add_agent(name: &str) -> Self {
        Self::new(Action::Add, Section::Agent, name)
    }

    /// Changes an agent. A new share leaves its state; a new parameter or edge starts it afresh.
    pub fn set_agent(name: &str) -> Self {
        Self::new(Action::Set, Section::Agent, name)
    }

    /// Removes an agent, with its copies. Its credit stays in the result.
    pub fn remove_agent(name: &str) -> Self {
        Self::new(Action::Remove, Section::Agent, name)
    }

    /// Brings a removed agent back with the settings that it had, and any removed memory that it used.
    pub fn restore_agent(name: &str) -> Self {
        Self::new(Action::Restore, Section::Agent, name)
    }

    /// Gives an agent no more turns. It keeps its state.
    pub fn pause(name: &str) -> Self {
        Self::new(Action::Pause, Section::Agent, name)
    }

    /// Undoes a pause.
    pub fn resume(name: &str) -> Self {
        Self::new(Action::Resume, Section::Agent, name)
    }

    /// Adds a memory.
    pub fn add_memory(name: &str) -> Self {
        Self::new(Action::Add, Section::Memory, name)
    }

    /// Changes a memory's policy or capacity. It keeps its solutions, or the best that fit.
    pub fn set_memory(name: &str) -> Self {
        Self::new(Action::Set, Section::Memory, name)
    }

    /// Removes a memory that no agent uses.
    pub fn remove_memory(name: &str) -> Self {
        Self::new(Action::Remove, Section::Memory, name)
    }

    /// Brings a removed memory back with the settings that it had, but empty.
    pub fn restore_memory(name: &str) -> Self {
        Self::new(Action::Restore, Section::Memory, name)
    }

    /// Sets a key. `policy.tolerance` names a key inside `policy`.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.settings.insert(key.to_owned(), value.into());
        self
    }

    /// Returns a key to its default.
    #[must_use]
    pub fn without(self, key: &str) -> Self {
        self.with(key, Value::Null)
    }

    /// Whether it gives an agent a program, or any part of a command line.
    pub(crate) fn has_command(&self) -> bool {
        let is_command = |key: &str| key.split('.').next() == Some("command");
        self.settings.iter().any(|(key, value)| is_command(key) && !value.is_null())
    }

    /// Sets a key from a command line, where text needs no quotes, a list of memories needs no
    /// brackets, and nothing at all means the default.
    pub(crate) fn with_typed(self, key: &str, text: &str) -> Self {
        let as_toml = read_as_json(&format!("value = {text}"));
        let value = match key {
            _ if text.is_empty() => Value::Null,
            "reads" | "writes" | "fills" if !text.starts_with(['[', '"', '\'']) => {
                text.split(',').collect()
            }
            _ => as_toml.map_or(text.into(), |mut table| table["value"].take()),
        };
        self.with(key, value)
    }
}

/// A change in JSON.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Wire {
    action: Action,
    #[serde(skip_serializing_if = "Option::is_none")]
    agent: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    memory: Option<String>,
    #[serde(default)]
    settings: Map<String, Value>,
    /// Further settings, each a text as it is typed for `ctl`.
    #[serde(default, skip_serializing)]
    typed: Map<String, Value>,
}

impl TryFrom<Wire> for Change {
    type Error = &'static str;

    fn try_from(
        Wire { action, agent, memory, settings, typed }: Wire,
    ) -> Result<Self, Self::Error> {
        let (section, name) = match (agent, memory) {
            (Some(name), None) => (Section::Agent, name),
            (None, Some(name)) => (Section::Memory, name),
            _ => return Err("a change names one `agent` or one `memory`"),
        };
        let change = Self { settings, ..Self::new(action, section, &name) };
        typed.iter().try_fold(change, |change, (key, text)| {
            Ok(change.with_typed(key, text.as_str().ok_or("the values of `typed` are texts")?))
        })
    }
}

impl From<Change> for Wire {
    fn from(Change { action, section, name, settings, .. }: Change) -> Self {
        let named = |wanted| (section == wanted).then(|| name.clone());
        let (agent, memory) = (named(Section::Agent), named(Section::Memory));
        Self { action, agent, memory, settings, typed: Map::new() }
    }
}
