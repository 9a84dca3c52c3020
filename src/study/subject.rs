//! A team on one instance, and the edits that make other forms of it.

use ateam_agents::COMPLETE;

use crate::config::{Action, AgentSpec, Graph, Profile, Section, Vocabulary};
use crate::record::error::suggest;
use crate::{Change, InputError, StopRules, TeamFile};

/// A team to study on some instance.
pub(crate) struct Subject {
    pub(super) file: TeamFile,
    pub(super) graph: Graph,
    pub(super) vocabulary: Vocabulary,
    pub(super) profile: Profile,
}

impl Subject {
    /// The team with only these agents, unless the list is empty, and with these `NAME.KEY` settings.
    pub fn new(
        file: &TeamFile,
        vocabulary: Vocabulary,
        profile: Profile,
        only: &[String],
        settings: &[(String, String)],
    ) -> Result<Self, InputError> {
        let whole =
            Self { graph: file.validate(&vocabulary)?, file: file.clone(), vocabulary, profile };
        let mut changes = settings
            .iter()
            .map(|(key, value)| whole.setting(key, value))
            .collect::<Result<Vec<_>, _>>()?;
        if !only.is_empty() {
            let kept = only.iter().map(|name| whole.agent(name)).collect::<Result<Vec<_>, _>>()?;
            changes.extend(whole.keeping(|agent| kept.contains(&agent)));
        }
        let (file, graph) = whole.file.changed(&changes, &whole.vocabulary)?;
        Ok(Self { file, graph, ..whole })
    }

    pub fn file(&self) -> &TeamFile {
        &self.file
    }

    pub fn stop_rules(&self) -> StopRules {
        self.graph.stop
    }

    /// The agents that the instance's size or class leaves out, each with its gate.
    pub fn gated(&self) -> Vec<String> {
        let gated = self.graph.agents.iter().filter(|agent| !agent.gate.admits(&self.profile));
        gated.map(|agent| format!("`{}` ({})", agent.name, agent.gate)).collect()
    }

    /// The agents that no gate leaves out.
    pub(super) fn agents(&self) -> impl Iterator<Item = &AgentSpec> {
        self.graph.agents.iter().filter(|agent| agent.gate.admits(&self.profile))
    }

    pub(super) fn agent(&self, name: &str) -> Result<&AgentSpec, InputError> {
        self.graph.agents.iter().find(|agent| agent.name == name).ok_or_else(|| {
            let mend = suggest(name, self.graph.agents.iter().map(|agent| agent.name.as_str()));
            self.error(format!("there is no agent `{name}`; {mend}"))
        })
    }

    /// The complete memory of this name, or else the first that is not gated.
    pub(super) fn complete_memory(&self, name: Option<&str>) -> Result<&str, InputError> {
        let names = || {
            self.graph
                .memories
                .iter()
                .filter(|memory| memory.holds == COMPLETE)
                .map(|memory| memory.name.as_str())
        };
        let named = names().filter(|&memory| name.is_none_or(|name| name == memory));
        named.min_by_key(|memory| self.graph.is_gated(memory, &self.profile)).ok_or_else(|| {
            let name = name.unwrap_or(COMPLETE);
            self.error(format!("there is no complete memory `{name}`; {}", suggest(name, names())))
        })
    }

    /// The changes that remove every other agent.
    pub(super) fn keeping<'a>(&'a self, keep: impl Fn(&'a AgentSpec) -> bool) -> Vec<Change> {
        self.graph
            .agents
            .iter()
            .filter(|agent| !keep(agent))
            .map(|agent| Change::remove_agent(&agent.name))
            .collect()
    }

    /// The change that sets `NAME.KEY`, or `shares`.
    pub(super) fn setting(&self, path: &str, value: &str) -> Result<Change, InputError> {
        if path == "shares" {
            return Ok(Change::new(Action::Set, Section::Top, "").with_typed(path, value));
        }
        let agents: Vec<&str> = self.graph.agents.iter().map(|agent| agent.name.as_str()).collect();
        let memories: Vec<&str> =
            self.graph.memories.iter().map(|memory| memory.name.as_str()).collect();
        // Names and keys can both have dots: split where a name ends.
        let split = |(dot, _): (usize, _)| {
            let (section, name) = Section::resolve(&path[..dot], &agents, &memories);
            let exists =
                if section == Section::Agent { &agents } else { &memories }.contains(&name);
            exists.then(|| {
                Change::new(Action::Set, section, name).with_typed(&path[dot + 1..], value)
            })
        };
        path.match_indices('.').find_map(split).ok_or_else(|| {
            let mend = suggest(
                path.split('.').next().unwrap_or(path),
                agents.iter().chain(&memories).copied(),
            );
            self.error(format!(
                "`{path}` must be an agent's or a memory's name, a dot and a key; {mend}"
            ))
        })
    }

    pub(super) fn error(&self, message: String) -> InputError {
        InputError::new(self.file.name(), None, message)
    }
}
