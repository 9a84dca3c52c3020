//! The forms of a team as its agents are added.

use std::time::Duration;

use super::Subject;
use super::design::Variant;
use super::flow::Flow;
use crate::config::AgentSpec;
use crate::{Change, InputError};

impl Subject {
    /// The agents that fill memories are there from the start, unless the order names them.
    pub(super) fn scale(
        &self,
        order: &[String],
        live: Option<Duration>,
    ) -> Result<Vec<Variant>, InputError> {
        let mut groups: Vec<Vec<&AgentSpec>> = match order {
            [] => {
                let (fillers, others): (Vec<_>, Vec<_>) =
                    self.agents().partition(|agent| agent.fills);
                Flow(&self.graph.memories).stages(&fillers, &others)
            }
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
        let names = |stage: usize| groups[stage].iter().map(|agent| agent.name.clone()).collect();
        let stages: Vec<_> = (0..groups.len()).map(|stage| (label(stage), names(stage))).collect();
        let mut variants =
            vec![Variant { stages: stages.clone(), ..self.variant("live".to_owned(), &changes)? }];
        // A team also improves with time alone, so a stage is judged against a run without it. There
        // the later agents join paused, which marks the end of each stage on the same timetable.
        for stage in 1..groups.len() {
            let later = groups[stage..].iter().flatten().map(|agent| Change::pause(&agent.name));
            let changes: Vec<_> = changes.iter().cloned().chain(later).collect();
            let control = self.variant(format!("control for {}", label(stage)), &changes)?;
            variants.push(Variant { stages: stages.clone(), controls: Some(stage), ..control });
        }
        Ok(variants)
    }
}
