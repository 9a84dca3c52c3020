//! The new bests and bounds of an embedded run, for its program to follow and to look back on.

use ateam_agents::Objective;
use serde::Serialize;
use serde_json::Value;

use crate::record::Unit;
use crate::{Event, EventKind};

#[derive(Default)]
pub(super) struct History {
    rows: Vec<Row>,
    objective: Option<Objective>,
    lower_bound: Objective,
}

/// How a run stood after an agent had improved its best or its bound.
#[derive(Serialize)]
struct Row {
    seconds: f64,
    event: &'static str,
    agent: String,
    objective: Option<Objective>,
    lower_bound: Objective,
}

impl History {
    pub fn observe(&mut self, event: &Event) {
        let (name, agent) = match &event.kind {
            EventKind::RunStarted { lower_bound, .. } => return self.lower_bound = *lower_bound,
            EventKind::NewBest { agent, objective, .. } => {
                self.objective = Some(*objective);
                ("new_best", agent)
            }
            EventKind::NewBound { agent, lower_bound } => {
                self.lower_bound = *lower_bound;
                ("new_bound", agent)
            }
            _ => return,
        };
        self.rows.push(Row {
            seconds: event.t,
            event: name,
            agent: agent.clone(),
            objective: self.objective,
            lower_bound: self.lower_bound,
        });
    }

    /// A JSON list of the rows after the first `skipped`, up to a time, in the instance's unit.
    pub fn json(&self, skipped: usize, until: f64, unit: Unit) -> String {
        let rows = self.rows.iter().skip(skipped).take_while(|row| row.seconds <= until);
        Value::from_iter(rows.map(|row| unit.present(row))).to_string()
    }
}
