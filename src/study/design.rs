//! The forms of a team that each study compares.

use std::collections::BTreeSet;
use std::time::Duration;

use ateam_agents::COMPLETE;

use super::Subject;
use super::flow::Flow;
use crate::config::{Action, AgentSpec, Graph, Section};
use crate::record::error::count;
use crate::{Change, InputError, TeamFile};

/// The most forms of a sweep.
const MAX_FORMS: usize = 1000;

/// The most processors that a study simulates.
pub(crate) const MAX_PROCESSORS: u16 = 1024;

/// What a study varies.
#[derive(Clone, Debug)]
pub(crate) enum Design {
    /// Agents are added in this order; those joined by `+` come together. Empty is the file's order,
    /// each agent with those that it needs.
    /// With `live`, they join one run at equal intervals, and each addition has a control.
    Scale {
        order: Vec<String>,
        live: bool,
    },
    Synergy,
    /// Empty is every policy, and `None` the first complete memory that is not gated.
    Policies {
        memory: Option<String>,
        policies: Vec<String>,
    },
    /// One or two settings, each a `NAME.KEY` with its values as they were typed.
    Sweep(Vec<(String, Vec<String>)>),
    /// The study's team, and then these.
    Teams(Vec<TeamFile>),
    /// Numbers of simulated processors, in rising order.
    Processors(Vec<usize>),
}

impl Design {
    pub fn processors(counts: &[usize]) -> Self {
        Self::Processors(BTreeSet::from_iter(counts).into_iter().copied().collect())
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Scale { live: true, .. } => "live scale",
            Self::Scale { .. } => "scale",
            Self::Synergy => "synergy",
            Self::Policies { .. } => "policies",
            Self::Sweep(_) => "sweep",
            Self::Teams(_) => "teams",
            Self::Processors(_) => "processors",
        }
    }

    pub fn is_live(&self) -> bool {
        matches!(self, Self::Scale { live: true, .. })
    }

    /// The settings whose values tell its forms apart.
    pub fn settings(&self) -> Vec<String> {
        match self {
            Self::Sweep(settings) => settings.iter().map(|(key, _)| key.clone()).collect(),
            Self::Processors(_) => vec![self.name().to_owned()],
            _ => Vec::new(),
        }
    }

    /// The place of the form that the one at this place is compared with.
    pub fn against(&self, place: usize) -> Option<usize> {
        let before = place.checked_sub(1)?;
        Some(if matches!(self, Self::Scale { .. }) { before } else { 0 })
    }
}

/// One form of the team.
pub(crate) struct Variant {
    pub label: String,
    pub file: TeamFile,
    pub(super) graph: Graph,
    /// Those of the study's settings.
    pub values: Vec<String>,
    /// In a study of processors.
    pub processors: Option<usize>,
    /// What its graph shows to be in vain.
    pub faults: Vec<String>,
    /// The memory whose course is recorded.
    pub follows: Option<String>,
    /// For a run in stages: each one's label, and the agents that join when it starts.
    pub stages: Vec<(String, Vec<String>)>,
    /// For a control: the first stage whose agents do no work in it.
    pub controls: Option<usize>,
}

/// What a study runs on one instance.
pub(crate) enum Plan {
    Run(Vec<Variant>),
    /// What it varies is gated, so that every form would be the same. This says what and why.
    Gated(String),
}

impl Subject {
    /// `length` is that of a run on its timetable, if it is known.
    pub fn plan(&self, design: &Design, length: Option<Duration>) -> Result<Plan, InputError> {
        let variants = match design {
            Design::Scale { live: true, .. } if length.is_none() => Err(self.error(
                "--live needs --time, or --steps with --deterministic and no --processors"
                    .to_owned(),
            )),
            Design::Scale { order, live } => self.scale(order, length.filter(|_| *live)),
            Design::Synergy => self.synergy(),
            Design::Policies { memory, policies } => self.policies(memory.as_deref(), policies),
            Design::Sweep(settings) => self.sweep(settings),
            Design::Processors(counts) => self.processors(counts),
            // All teams have the study's budget, and no rule of their own besides.
            Design::Teams(_) => {
                let endless = Change::new(Action::Set, Section::Top, "").without("stop");
                self.variant(self.file.name().to_owned(), &[endless]).map(|team| vec![team])
            }
        }?;
        Ok(self.gate_on(design, &variants)?.map_or(Plan::Run(variants), Plan::Gated))
    }

    /// What the study names that is gated in all its forms.
    fn gate_on(&self, design: &Design, variants: &[Variant]) -> Result<Option<String>, InputError> {
        let named = match design {
            Design::Scale { order, .. } => {
                let names = order.iter().flat_map(|group| group.split('+'));
                names.map(|name| (Section::Agent, name.to_owned())).collect()
            }
            Design::Policies { memory, .. } => {
                Vec::from_iter(memory.clone().map(|name| (Section::Memory, name)))
            }
            Design::Sweep(settings) => settings
                .iter()
                .map(|(key, _)| self.setting(key, "").map(|change| (change.section, change.name)))
                .collect::<Result<_, _>>()?,
            Design::Synergy | Design::Teams(_) | Design::Processors(_) => Vec::new(),
        };
        let gate = |(section, name): &(Section, String), graph: &Graph| match section {
            Section::Agent => {
                let agent = graph
                    .agents
                    .iter()
                    .find(|agent| agent.name == *name && !agent.gate.admits(&self.profile))?;
                Some(format!("the agent `{name}` is gated ({})", agent.gate))
            }
            Section::Top => None,
            Section::Memory => graph
                .is_gated(name, &self.profile)
                .then(|| format!("the memory `{name}` is gated, as all its agents are")),
        };
        // A sweep may vary the gate itself.
        let is_sweep = matches!(design, Design::Sweep(_));
        let lasts = |one: &&(Section, String)| {
            !is_sweep || variants.iter().all(|variant| gate(one, &variant.graph).is_some())
        };
        let is_empty = !is_sweep && self.agents().next().is_none() && !self.graph.agents.is_empty();
        let everyone =
            is_empty.then(|| format!("every agent is gated: {}", self.gated().join(", ")));
        Ok(named.iter().filter(lasts).find_map(|one| gate(one, &self.graph)).or(everyone))
    }

    /// Every combination of values. Those of the last setting change fastest.
    fn sweep(&self, settings: &[(String, Vec<String>)]) -> Result<Vec<Variant>, InputError> {
        let forms: usize = settings.iter().map(|(_, values)| values.len()).product();
        if !(1..=MAX_FORMS).contains(&forms) {
            return Err(self.error(format!(
                "these values make {forms} forms: a sweep takes 1 to {MAX_FORMS}"
            )));
        }
        if let [(first, _), (second, _)] = settings
            && first == second
        {
            return Err(self.error(format!("the sweep names `{first}` twice: remove one")));
        }
        let mut grid = vec![Vec::new()];
        for (key, values) in settings {
            let extended = |chosen: Vec<_>| {
                values.iter().map(move |value| [&chosen[..], &[(key, value)]].concat())
            };
            grid = grid.into_iter().flat_map(extended).collect();
        }
        let variant = |chosen: Vec<(&String, &String)>| {
            let label =
                Vec::from_iter(chosen.iter().map(|(key, value)| format!("{key} = {value}")));
            let changes = chosen.iter().map(|(key, value)| self.setting(key, value));
            let variant =
                self.variant(label.join(", "), &changes.collect::<Result<Vec<_>, _>>()?)?;
            Ok(Variant {
                values: chosen.iter().map(|&(_, value)| value.clone()).collect(),
                ..variant
            })
        };
        grid.into_iter().map(variant).collect()
    }

    fn processors(&self, counts: &[usize]) -> Result<Vec<Variant>, InputError> {
        if counts.first().is_none_or(|&least| least == 0)
            || counts.last() > Some(&MAX_PROCESSORS.into())
        {
            return Err(
                self.error(format!("give numbers of processors from 1 to {MAX_PROCESSORS}"))
            );
        }
        let variant = |&processors: &usize| {
            let variant = self.variant(count(processors, "processor"), &[])?;
            Ok(Variant {
                values: vec![processors.to_string()],
                processors: Some(processors),
                ..variant
            })
        };
        counts.iter().map(variant).collect()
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

    /// The agent reads nothing, so it makes its own starts, again and again, on every thread. An agent
    /// that needs input or makes no schedule cannot be alone.
    fn alone(&self, agent: &AgentSpec) -> Result<Option<Vec<Change>>, InputError> {
        let kind = self.vocabulary.kinds.iter().find(|kind| kind.name == agent.kind);
        // A program could write anything, so only its edges tell what it does.
        let is_complete = |name: &String| self.complete_memory(Some(name)).is_ok();
        let makes_schedules = agent.program.is_none() || agent.writes.iter().any(is_complete);
        if !makes_schedules
            || !kind.is_some_and(|kind| kind.writes.contains(&COMPLETE) && !kind.needs_input)
        {
            return Ok(None);
        }
        let solo = Change::set_agent(&agent.name)
            .with("writes", self.complete_memory(None)?)
            .with("copies", "threads");
        let mut changes = self.keeping(|other| other == agent);
        changes
            .push(["reads", "joins", "leaves", "paused"].into_iter().fold(solo, Change::without));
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
            [] => {
                let rivals = self.vocabulary.rivals(own.map_or("", |own| own.kind));
                rivals.iter().map(|policy| policy.name).collect()
            }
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

    pub(super) fn variant(&self, label: String, changes: &[Change]) -> Result<Variant, InputError> {
        let (file, graph) = self.file.changed(changes, &self.vocabulary)?;
        let team: Vec<_> =
            graph.agents.iter().filter(|agent| agent.gate.admits(&self.profile)).collect();
        let faults = Flow(&graph.memories).faults(&team, &self.vocabulary);
        Ok(Variant {
            label,
            file,
            graph,
            values: Vec::new(),
            processors: None,
            faults,
            follows: None,
            stages: Vec::new(),
            controls: None,
        })
    }
}
