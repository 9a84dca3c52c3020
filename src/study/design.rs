//! The forms of a team that each study compares.

use std::time::Duration;

use ateam_agents::{COMPLETE, Role};

use crate::config::{Action, AgentSpec, Graph, Profile, Section, Vocabulary};
use crate::record::error::suggest;
use crate::{Change, InputError, StopRules, TeamFile};

/// What a study varies.
pub(crate) enum Design {
    /// Agents are added in this order; those joined by `+` come together. Empty is the file's order.
    /// With `live`, they join one run of that length at equal intervals.
    Scale {
        order: Vec<String>,
        live: Option<Duration>,
    },
    Synergy,
    /// Empty is every policy, and `None` the first complete memory.
    Policies {
        memory: Option<String>,
        policies: Vec<String>,
    },
    /// A `NAME.KEY`, and its values as they were typed.
    Sweep {
        key: String,
        values: Vec<String>,
    },
}

/// One form of the team.
pub(crate) struct Variant {
    pub label: String,
    pub file: TeamFile,
    /// The memory whose course is recorded.
    pub follows: Option<String>,
    /// For a run in stages: each one's label, and an agent that joins when it starts.
    pub stages: Vec<(String, String)>,
}

/// A team to study on some instance.
pub(crate) struct Subject {
    file: TeamFile,
    graph: Graph,
    vocabulary: Vocabulary,
    profile: Profile,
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

    pub fn variants(&self, design: &Design) -> Result<Vec<Variant>, InputError> {
        match design {
            Design::Scale { order, live } => self.scale(order, *live),
            Design::Synergy => self.synergy(),
            Design::Policies { memory, policies } => self.policies(memory.as_deref(), policies),
            Design::Sweep { key, values } => values
                .iter()
                .map(|value| self.variant(format!("{key} = {value}"), &[self.setting(key, value)?]))
                .collect(),
        }
    }

    /// The agents that fill memories are there from the start, unless the order names them.
    fn scale(&self, order: &[String], live: Option<Duration>) -> Result<Vec<Variant>, InputError> {
        let mut groups: Vec<Vec<&AgentSpec>> = match order {
            [] => self.agents().filter(|agent| !agent.fills).map(|agent| vec![agent]).collect(),
            _ => order
                .iter()
                .map(|group| group.split('+').map(|name| self.agent(name)).collect())
                .collect::<Result<_, _>>()?,
        };
        let named = groups.concat();
        if let Some((_, agent)) =
            named.iter().enumerate().find(|(index, agent)| named[..*index].contains(agent))
        {
            return Err(self.error(format!("the order names `{}` twice: remove one", agent.name)));
        }
        groups.insert(
            0,
            self.agents().filter(|agent| agent.fills && !named.contains(agent)).collect(),
        );
        groups.retain(|group| !group.is_empty());

        let label = |stage: usize| {
            let names: Vec<_> = groups[stage].iter().map(|agent| agent.name.as_str()).collect();
            format!("{}{}", if stage == 0 { "" } else { "+ " }, names.join(", "))
        };
        let up_to = |count: usize| self.keeping(|agent| groups[..count].concat().contains(&agent));
        let Some(length) = live else {
            return (0..groups.len())
                .map(|stage| self.variant(label(stage), &up_to(stage + 1)))
                .collect();
        };
        let mut changes = up_to(groups.len());
        for (stage, group) in groups.iter().enumerate() {
            let joins = length.as_secs_f64() * stage as f64 / groups.len() as f64;
            changes.extend(group.iter().map(|agent| {
                Change::set_agent(&agent.name).with("joins", joins).without("leaves")
            }));
        }
        let stages =
            (0..groups.len()).map(|stage| (label(stage), groups[stage][0].name.clone())).collect();
        Ok(vec![Variant { stages, ..self.variant("live".to_owned(), &changes)? }])
    }

    fn synergy(&self) -> Result<Vec<Variant>, InputError> {
        let mut variants = vec![self.variant("whole team".to_owned(), &[])?];
        for agent in self.agents() {
            if let Some(changes) = self.alone(agent)? {
                variants.push(self.variant(format!("{} alone", agent.name), &changes)?);
            }
        }
        for agent in self.agents().filter(|_| self.agents().count() > 1) {
            variants.push(self.variant(
                format!("without {}", agent.name),
                &[Change::remove_agent(&agent.name)],
            )?);
        }
        Ok(variants)
    }

    /// A constructor or improver starts from nothing, again and again, on every thread. A combiner
    /// needs a population, so it keeps the fillers. An agent that makes no schedule cannot be alone.
    fn alone(&self, agent: &AgentSpec) -> Result<Option<Vec<Change>>, InputError> {
        let kind = self.vocabulary.kinds.iter().find(|kind| kind.name == agent.kind);
        let Some(kind) = kind.filter(|kind| kind.writes.contains(&COMPLETE) && !kind.needs_input)
        else {
            return Ok(None);
        };
        let filler = self
            .agents()
            .find(|other| other.fills && *other != agent)
            .filter(|_| kind.role == Role::Combiner);
        let memory = filler
            .map_or_else(|| self.complete_memory(None), |filler| Ok(filler.writes[0].as_str()))?;
        let mut changes = self.keeping(|other| other == agent || (filler.is_some() && other.fills));
        let solo = Change::set_agent(&agent.name)
            .with("writes", memory)
            .with("reads", filler.map(|_| memory));
        changes.push(solo.with("copies", "threads").without("joins").without("leaves"));
        Ok(Some(changes))
    }

    fn policies(
        &self,
        memory: Option<&str>,
        policies: &[String],
    ) -> Result<Vec<Variant>, InputError> {
        let memory = self.complete_memory(memory)?;
        let own = self
            .graph
            .memories
            .iter()
            .find(|spec| spec.name == memory)
            .and_then(|spec| spec.policy.as_ref());
        let names: Vec<&str> = match policies {
            [] => self.vocabulary.policies.iter().map(|policy| policy.name).collect(),
            _ => policies.iter().map(String::as_str).collect(),
        };
        let variant = |policy: &str| {
            // The team's own policy keeps its parameters.
            let is_own = own.is_some_and(|own| own.kind == policy);
            let change = (!is_own).then(|| Change::set_memory(memory).with("policy", policy));
            Ok(Variant {
                follows: Some(memory.to_owned()),
                ..self.variant(policy.to_owned(), change.as_slice())?
            })
        };
        names.into_iter().map(variant).collect()
    }

    fn variant(&self, label: String, changes: &[Change]) -> Result<Variant, InputError> {
        Ok(Variant {
            label,
            file: self.file.changed(changes, &self.vocabulary)?.0,
            follows: None,
            stages: Vec::new(),
        })
    }

    fn agents(&self) -> impl Iterator<Item = &AgentSpec> {
        self.graph.agents.iter().filter(|agent| agent.gate.admits(&self.profile))
    }

    fn agent(&self, name: &str) -> Result<&AgentSpec, InputError> {
        self.graph.agents.iter().find(|agent| agent.name == name).ok_or_else(|| {
            let mend = suggest(name, self.graph.agents.iter().map(|agent| agent.name.as_str()));
            self.error(format!("there is no agent `{name}`; {mend}"))
        })
    }

    fn complete_memory(&self, name: Option<&str>) -> Result<&str, InputError> {
        let names = || {
            self.graph
                .memories
                .iter()
                .filter(|memory| memory.holds == COMPLETE)
                .map(|memory| memory.name.as_str())
        };
        names().find(|&memory| name.is_none_or(|name| name == memory)).ok_or_else(|| {
            let name = name.unwrap_or(COMPLETE);
            self.error(format!("there is no complete memory `{name}`; {}", suggest(name, names())))
        })
    }

    /// The changes that remove every other agent.
    fn keeping<'a>(&'a self, keep: impl Fn(&'a AgentSpec) -> bool) -> Vec<Change> {
        self.graph
            .agents
            .iter()
            .filter(|agent| !keep(agent))
            .map(|agent| Change::remove_agent(&agent.name))
            .collect()
    }

    /// The change that sets `NAME.KEY`.
    fn setting(&self, path: &str, value: &str) -> Result<Change, InputError> {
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

    fn error(&self, message: String) -> InputError {
        InputError::new(self.file.name(), None, message)
    }
}
