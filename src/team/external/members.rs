//! A program's requests about the members of the complete memories that it reads.

use ateam_agents::COMPLETE;
use serde_json::{Value, json};

use super::protocol::{self, Action, Named};
use crate::memory::{Entry, Listed, SolutionId};
use crate::team::dispatcher::Lull;
use crate::team::port::Port;

/// With `waits`, there is nothing to read until the members differ from those of the last list.
pub(super) fn list(port: &mut Port, waits: bool) -> Result<Result<String, String>, Lull> {
    if !port.reads(COMPLETE) {
        return Ok(Err("reads: the agent reads no complete memory: add one to its `reads`".into()));
    }
    let before = port.listing.numbers();
    port.list().ok_or(Lull::NoInput)?;
    if waits && port.listing.numbers() == before {
        return Err(Lull::NoInput);
    }
    let member = |entry: &Entry| {
        json!({
            "solution": entry.origin.solution,
            "objective": port.shared.legend.unit.objective(entry.solution.objective()),
            "agent": port.shared.roster.maker(&entry.lineage),
        })
    };
    let memory = |Listed { memory, entries }: &Listed| {
        let members: Value = entries.iter().map(member).collect();
        json!({ "name": memory.gauge.name, "capacity": memory.gauge.capacity(), "members": members })
    };
    let memories: Value = port.listing.0.iter().map(memory).collect();
    Ok(Ok(protocol::line(&json!({ "memories": memories }))))
}

/// The answer to a request about one member of the last list, or why it is refused.
pub(super) fn act(port: &mut Port, action: Action, named: &Named) -> Result<String, String> {
    let (listing, number) = (&port.listing, named.solution);
    let is_meant = |listed: &Listed| {
        named.memory.as_ref().is_none_or(|name| *name == listed.memory.gauge.name)
    };
    let mut holders = (0..listing.0.len())
        .filter(|&memory| is_meant(&listing.0[memory]))
        .filter_map(|memory| Some((memory, listing.find(memory, number)?)));
    let Some((memory, entry)) = holders.next() else {
        let place = if named.memory.is_some() { " in that memory" } else { "" };
        return Err(format!(
            "member: the last list has no solution {number}{place}: ask for `members`, and name one of those"
        ));
    };
    if action != Action::Schedule && holders.next().is_some() {
        return Err(format!("member: solution {number} is in several memories: give its `memory`"));
    }
    Ok(match action {
        Action::Schedule => {
            let solution = port.read(memory, number).expect("it is listed");
            let rows = port.shared.problem.rows(&*solution);
            protocol::schedule(&rows, solution.objective(), &port.shared.legend)
        }
        Action::Distances => {
            let others = listing.0[memory].entries.iter();
            let distances: Value =
                others.map(|other| other.solution.distance(&*entry.solution)).collect();
            protocol::line(&json!({ "distances": distances }))
        }
        // A simulated program's request comes when the step that led to it has ended.
        Action::Destroy => {
            let is_done = port.destroy_now(memory, SolutionId(number), "a program chose it");
            protocol::line(&json!({ "destroyed": is_done }))
        }
    })
}
