//! A run's course, gathered from its events in bounded memory.

use std::collections::{BTreeMap, VecDeque};

use serde::Serialize;
use serde_json::Value;

use super::line::Line;
use super::lives::{Birth, Lives};
use super::names::AgentNames;
use super::placements::Distances;

const MAX_POINTS: usize = 600;
const MAX_MARKS: usize = 500;
const MAX_NAMES: usize = 2000;
const MAX_COURSES: usize = 24;
const MAX_SHARES: usize = 200;

/// Points that start with their time. The longer the run, the further apart they are.
#[derive(Default, Serialize)]
#[serde(transparent)]
struct Series {
    points: Vec<Vec<f64>>,
    #[serde(skip)]
    gap: f64,
}

impl Series {
    /// The first and the latest point are always kept.
    fn push(&mut self, point: Vec<f64>) {
        if matches!(&self.points[..], [.., before, last] if last[0] - before[0] < self.gap) {
            self.points.pop();
        }
        self.points.push(point);
        if self.points.len() > MAX_POINTS {
            let (first, latest) = (self.points[0][0], self.points.pop().unwrap_or_default());
            self.gap = (2.0 * (latest[0] - first) / MAX_POINTS as f64).max(f64::MIN_POSITIVE);
            self.points.dedup_by(|point, kept| point[0] - kept[0] < self.gap);
            self.points.truncate(MAX_POINTS - 1);
            self.points.push(latest);
        }
    }
}

#[derive(Serialize)]
struct PolicyChange {
    t: f64,
    memory: String,
    policy: String,
    params: BTreeMap<String, f64>,
}

#[derive(Default, Serialize)]
pub(crate) struct History {
    names: AgentNames,
    best: Series,
    bounds: Series,
    /// The latest times, events and names of agents and nodes that came or went.
    marks: VecDeque<(f64, String, String)>,
    /// The latest changes of a memory's policy or of its parameters.
    policy_changes: VecDeque<PolicyChange>,
    /// Each agent's latest `agent_joined` with whether it was removed since, and each memory's latest `memory_set` with its size.
    agents: BTreeMap<String, Value>,
    memories: BTreeMap<String, Value>,
    /// For each memory, the latest parameters of every policy that it has had.
    policies: BTreeMap<String, BTreeMap<String, BTreeMap<String, f64>>>,
    /// The `agent_gated` of each agent that has not joined since.
    gated: BTreeMap<String, Value>,
    /// Each complete memory's best, mean, worst and diversity.
    courses: BTreeMap<String, Series>,
    /// Each agent's share, from its first adaptive one.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    shares: BTreeMap<String, Series>,
    #[serde(skip_serializing_if = "Lives::is_empty")]
    lives: Lives,
    /// Whether the times are those of simulated processors.
    simulated: bool,
    stop: Option<String>,
    /// The time of the last event, if the trace ends before its run does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cut_at: Option<f64>,
}

impl History {
    /// Takes in a line of a trace. Events that it does not know are skipped.
    pub fn observe(&mut self, text: &str) -> Result<(), serde_json::Error> {
        self.add(&serde_json::from_str(text)?, text)
    }

    /// Takes in a line that was parsed from `text`.
    pub(super) fn add(&mut self, line: &Line<'_>, text: &str) -> Result<(), serde_json::Error> {
        let (t, name) = (line.t, line.node.as_deref().unwrap_or(&line.agent));
        let (objective, solution) =
            (line.objective.unwrap_or_default(), line.solution.unwrap_or_default());
        match &*line.event {
            "accepted" => self.accept(line),
            "rejected" => {
                let placer = self.names.index(line.carrier.as_deref().unwrap_or(name));
                let via = line.helper().map(|via| self.names.index(via));
                self.lives.reject(&line.memory, placer, via);
            }
            "destroyed" => {
                let has_destroyer = !name.is_empty();
                let rank = (has_destroyer || line.replaced_by.is_some()).then_some(line.rank);
                self.lives.destroy(&line.memory, t, solution, rank);
                if has_destroyer {
                    self.lives.note_destroyer(&line.memory, self.names.index(name));
                }
            }
            "run_started" | "new_bound" => {
                self.simulated |= line.simulated;
                self.bounds.push(vec![t, line.lower_bound]);
            }
            "new_best" => {
                self.best.push(vec![t, objective]);
                // An agent may start from the team's best, which need be in no memory.
                self.lives.note(solution, self.names.index(name), objective);
            }
            "agent_joined" if self.agents.len() < MAX_NAMES => {
                self.names.index(name);
                self.gated.remove(name);
                self.agents.insert(name.to_owned(), serde_json::from_str(text)?);
            }
            "agent_gated" if self.gated.len() < MAX_NAMES => {
                drop(self.gated.insert(name.to_owned(), serde_json::from_str(text)?))
            }
            "memory_set" if self.memories.len() < MAX_NAMES => {
                self.set_memory(line, serde_json::from_str(text)?);
            }
            "share_changed" | "agent_left" | "agent_failed" => {
                if let Some(agent) = self.agents.get_mut(name).filter(|_| line.reason == "removed")
                {
                    agent["is_removed"] = true.into();
                }
                if line.adaptive && self.shares.len() < MAX_SHARES {
                    self.shares.entry(name.to_owned()).or_default();
                }
                self.shares
                    .get_mut(name)
                    .into_iter()
                    .for_each(|shares| shares.push(vec![t, line.share]));
            }
            "memory_removed" => {
                self.memories.remove(&*line.memory);
                self.policies.remove(&*line.memory);
            }
            "memory" | "queue" => self
                .memories
                .get_mut(&*line.memory)
                .into_iter()
                .for_each(|memory| memory["size"] = line.size.into()),
            "run_ended" => self.stop = line.stop.clone(),
            _ => {}
        }
        if line.event == "memory"
            && (self.courses.len() < MAX_COURSES || self.courses.contains_key(&*line.memory))
        {
            self.courses.entry(line.memory.to_string()).or_default().push(vec![
                t,
                line.best,
                line.mean,
                line.worst,
                line.diversity,
            ]);
        }
        // The team that starts the run is no news, and a changed agent joins again at once.
        let is_move = ["agent_joined", "agent_left", "agent_failed", "node_joined", "node_left"]
            .contains(&&*line.event);
        if is_move && !self.best.points.is_empty() && line.reason != "changed" {
            self.marks.push_back((t, line.event.to_string(), name.to_owned()));
            self.marks.drain(..self.marks.len().saturating_sub(MAX_MARKS));
        }
        Ok(())
    }

    fn accept(&mut self, line: &Line<'_>) {
        // A carrier did not make the solution, so the distance to its parents says nothing of the carrier.
        let to_parents = line.parent_distances.iter().filter(|_| line.carrier.is_none());
        let birth = Birth {
            t: line.t,
            solution: line.solution.unwrap_or_default(),
            objective: line.objective.unwrap_or_default(),
            agent: self.names.index(&line.agent),
            parent: line.parents.first().copied(),
            via: line.helper().map(|via| self.names.index(via)),
            carrier: line.carrier.as_deref().map(|carrier| self.names.index(carrier)),
            distances: Distances {
                parent: to_parents.copied().reduce(f64::min),
                nearest: line.nearest_distance,
            },
        };
        self.lives.accept(&line.memory, &birth);
    }

    /// Takes in a `memory_set`, which is also written when only the capacity changes.
    fn set_memory(&mut self, line: &Line<'_>, event: Value) {
        let (memory, params) = (line.memory.to_string(), line.params.clone());
        let is_change = (self.memories.get(&memory))
            .is_some_and(|old| ["policy", "params"].iter().any(|key| old[key] != event[key]));
        self.memories.insert(memory.clone(), event);
        let Some(policy) = line.policy.clone() else { return };
        self.policies.entry(memory.clone()).or_default().insert(policy.clone(), params.clone());
        if is_change {
            self.policy_changes.push_back(PolicyChange { t: line.t, memory, policy, params });
            self.policy_changes.drain(..self.policy_changes.len().saturating_sub(MAX_MARKS));
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn history_of(events: &[Value]) -> Value {
        let mut history = History::default();
        events.iter().for_each(|event| history.observe(&event.to_string()).unwrap());
        json!(history)
    }

    #[test]
    fn an_agent_keeps_its_place_among_the_names() {
        let events = [
            ("joined", "tabu"),
            ("joined", "tabu#2"),
            ("left", "tabu"),
            ("joined", "aia"),
            ("joined", "tabu"),
        ];
        let events =
            events.map(|(what, agent)| json!({ "event": format!("agent_{what}"), "agent": agent }));
        assert_eq!(history_of(&events)["names"], json!(["tabu", "aia"]));
    }

    #[test]
    fn a_new_policy_or_parameter_is_marked_and_a_new_capacity_is_not() {
        let events =
            [(0, "d4", 0.1, 50), (1, "d4", 0.1, 20), (2, "d4", 0.3, 20), (3, "mine", 0.3, 20)];
        let history = history_of(&events.map(|(t, policy, tolerance, capacity)| {
            json!({ "t": t, "event": "memory_set", "memory": "m", "capacity": capacity, "policy": policy, "params": { "tolerance": tolerance } })
        }));
        let changes = history["policy_changes"].as_array().unwrap();
        assert_eq!(Vec::from_iter(changes.iter().map(|change| &change["t"])), [2.0, 3.0]);
    }

    #[test]
    fn an_hour_of_events_is_thinned_evenly_and_keeps_its_ends() {
        let mut history = History::default();
        for tick in 0..18_000 {
            history.observe(&json!({ "t": f64::from(tick) / 5.0, "event": "new_best", "objective": 20_000 - tick }).to_string()).unwrap();
        }
        let points = &history.best.points;
        assert!((MAX_POINTS / 3..=MAX_POINTS).contains(&points.len()));
        assert_eq!((points[0][1], points[points.len() - 1][1]), (20_000.0, 2001.0));
        assert!(points.array_windows().all(|[a, b]| b[0] - a[0] < 40.0));
    }
}
