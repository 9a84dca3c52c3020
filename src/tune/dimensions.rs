//! The space that a team file and its catalogue give, with no word from the user.

use std::time::Duration;

use ateam_agents::{Param, Params, Role};
use serde_json::Value;

use super::space::{Condition, Dimension, Domain, Owner, Range, Space, number};
use crate::config::{AgentSpec, Copies, Graph, MemorySpec, Paused, Profile, Shares, Vocabulary};

/// A catalogue's range is what is allowed, which is often far more than is sensible. So a range reaches
/// only this factor beyond the file's value and the default, and that of a capacity a little less.
const REACH: f64 = 30.0;
const CAPACITY_REACH: f64 = 15.0;

/// The most that is tried in place of `"auto"`.
const MAX_AUTO: f64 = 1e6;

/// A team, and the runs that it is tuned in.
pub(super) struct Survey<'a> {
    pub graph: &'a Graph,
    pub vocabulary: &'a Vocabulary,
    /// Those of the training instances.
    pub profiles: &'a [Profile],
    pub time: Option<Duration>,
}

impl Survey<'_> {
    pub fn space(&self) -> Space {
        let shares = if self.graph.shares == Shares::Fixed { "fixed" } else { "adaptive" };
        let ways = choice(["fixed", "adaptive"]);
        let mut dimensions = vec![self.dimension(&Owner::Team, "shares", ways, shares.into())];
        for memory in &self.graph.memories {
            if self.agents().any(|agent| agent.uses(&memory.name)) {
                dimensions.extend(self.of_memory(memory));
            }
        }
        dimensions.extend(self.agents().flat_map(|agent| self.of_agent(agent)));
        let fillers = self.agents().filter(|agent| agent.fills).map(|agent| agent.name.clone());
        Space { dimensions, fillers: fillers.collect() }
    }

    /// Those that work on some training instance. A finisher cannot change the objective.
    fn agents(&self) -> impl Iterator<Item = &AgentSpec> {
        self.graph.agents.iter().filter(|agent| {
            self.profiles.iter().any(|profile| agent.gate.admits(profile))
                && self.kind(agent).0 != Role::Finisher
        })
    }

    fn kind(&self, agent: &AgentSpec) -> (Role, &[Param]) {
        let kind = self.vocabulary.kinds.iter().find(|kind| kind.name == agent.kind);
        kind.map(|kind| (kind.role, &kind.params[..])).expect("graphs are validated")
    }

    fn of_agent(&self, agent: &AgentSpec) -> Vec<Dimension> {
        let (owner, (role, params)) = (Owner::Agent(agent.name.clone()), self.kind(agent));
        let is_paused = match &agent.paused {
            Paused::All => true.into(),
            Paused::Copies(copies) if copies.is_empty() => false.into(),
            Paused::Copies(copies) => copies.clone().into(),
        };
        let paused = self.dimension(&owner, "paused", choice([false, true]), is_paused);
        let mut working = vec![false.into()];
        working.extend(paused.start.is_array().then(|| paused.start.clone()));
        let condition =
            Condition { name: paused.name.clone(), start: paused.start.clone(), values: working };

        let (low, high) = (agent.share.min(1.0) / REACH, agent.share.max(1.0) * REACH);
        let shares =
            Range { low: rounded(low).max(0.001), high: rounded(high).min(1000.0), whole: false };
        let mut others =
            vec![self.dimension(&owner, "share", Domain::Range(shares), number(agent.share))];
        // Two copies of a bounder would prove the same thing, and a program may not bear a second.
        if role != Role::Bounder && agent.program.is_none() {
            let copies = match agent.copies {
                Copies::Count(count) => count.into(),
                Copies::Threads => "threads".into(),
            };
            others.push(self.dimension(
                &owner,
                "copies",
                choice([Value::from(1), "threads".into()]),
                copies,
            ));
        }
        others.extend(
            params.iter().filter_map(|param| self.of_param(&owner, "", param, &agent.params)),
        );
        others.iter_mut().for_each(|other| other.condition = Some(condition.clone()));
        [vec![paused], others].concat()
    }

    fn of_memory(&self, memory: &MemorySpec) -> Vec<Dimension> {
        let (owner, mut dimensions) = (Owner::Memory(memory.name.clone()), Vec::new());
        // Of a memory's capacities, only those that hold on some training instance.
        let case_for = |profile| {
            let time = self.time.unwrap_or_default();
            memory.larger.iter().rposition(|case| case.0.admits(profile) && time >= case.1)
        };
        let cases: std::collections::BTreeSet<_> = self.profiles.iter().map(case_for).collect();
        for case in cases {
            let (key, capacity) = case.map_or(("capacity".to_owned(), memory.capacity), |case| {
                (format!("larger.{}.capacity", case + 1), memory.larger[case].2)
            });
            let low = (capacity as f64 / CAPACITY_REACH).floor().clamp(1.0, 4.0);
            let high = (capacity as f64 * CAPACITY_REACH).clamp(50.0, 1e6);
            let range = Domain::Range(Range { low, high, whole: true });
            dimensions.push(self.dimension(&owner, &key, range, capacity.into()));
        }
        let flag =
            |key, start: bool| self.dimension(&owner, key, choice([false, true]), start.into());
        let Some(own) = &memory.policy else {
            return [dimensions, vec![flag("drop_oldest", memory.drop_oldest)]].concat();
        };
        let mut kinds = self.vocabulary.rivals(own.kind);
        let policy = self.dimension(
            &owner,
            "policy",
            choice(kinds.iter().map(|kind| kind.name)),
            own.kind.into(),
        );
        dimensions.extend([flag("wait_until_full", memory.wait_until_full), policy.clone()]);
        // If two policies have a parameter of one name, it is tuned for the file's own policy, or else the first.
        kinds.sort_by_key(|kind| kind.name != own.kind);
        for (kind, param) in
            kinds.iter().flat_map(|kind| kind.params.iter().map(move |param| (kind, param)))
        {
            let given = if kind.name == own.kind { &own.params } else { &Params::default() };
            if let Some(dimension) = self.of_param(&owner, "policy.", param, given)
                && dimensions.iter().all(|other| other.name != dimension.name)
            {
                let (name, start, values) =
                    (policy.name.clone(), policy.start.clone(), vec![kind.name.into()]);
                dimensions.push(Dimension {
                    condition: Some(Condition { name, start, values }),
                    ..dimension
                });
            }
        }
        dimensions
    }

    /// `None` for a parameter that has only one value.
    fn of_param(
        &self,
        owner: &Owner,
        table: &str,
        param: &Param,
        given: &Params,
    ) -> Option<Dimension> {
        let value = given.auto(param.name).map(|_| given.real(param.name)).or(param.default);
        let anchors = || value.into_iter().chain(param.default);
        let (low, high) = match anchors().reduce(f64::min).zip(anchors().reduce(f64::max)) {
            None => (param.min, MAX_AUTO.max(param.min * REACH)),
            Some((least, most))
                if most > 0.0 && least >= 0.0 && (param.min > 0.0 || param.max > 1.0) =>
            {
                // Zero often turns a feature off, so it stays within reach.
                (if param.min == 0.0 { 0.0 } else { rounded(least / REACH) }, rounded(most * REACH))
            }
            Some(_) => (param.min.max(-MAX_AUTO), param.max.min(MAX_AUTO)),
        };
        // A fraction near 1, such as a factor of cooling, has no use for a logarithmic scale.
        let is_near_one =
            param.min > 0.0 && param.max <= 1.0 && anchors().all(|value| value >= 0.5);
        let low = if is_near_one { 0.2 } else { low };
        let (low, high) = if param.whole { (low.floor(), high.ceil()) } else { (low, high) };
        let range =
            Range { low: low.max(param.min), high: high.min(param.max), whole: param.whole };
        let (key, start) = (format!("{table}{}", param.name), value.map_or("auto".into(), number));
        (range.low < range.high).then(|| self.dimension(owner, &key, Domain::Range(range), start))
    }

    fn dimension(&self, owner: &Owner, key: &str, domain: Domain, start: Value) -> Dimension {
        let name = match owner {
            Owner::Team => key.to_owned(),
            Owner::Memory(name) if self.graph.agents.iter().any(|agent| agent.name == *name) => {
                format!("memory.{name}.{key}")
            }
            Owner::Memory(name) | Owner::Agent(name) => format!("{name}.{key}"),
        };
        Dimension {
            name,
            owner: owner.clone(),
            key: key.to_owned(),
            domain,
            start,
            condition: None,
        }
    }
}

fn choice<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Domain {
    Domain::Choice(values.into_iter().map(Into::into).collect())
}

/// To two digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
