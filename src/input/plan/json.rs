//! A result as JSON.

use super::{Entry, Plan, Reference, history};
use crate::input::Result;
use crate::input::decode::json::{Document, Node};
use crate::input::hints::{Instant, parse_date};
use crate::record::FORMAT;
use crate::record::error::too_new;

pub(super) fn read(origin: &str, text: &str) -> Result<Plan> {
    let document = Document::new(origin, text)?;
    let top = document.top()?.object()?;
    if let Some(format) = top.get("format") {
        format.place().blame(too_new(format.whole()?, FORMAT))?;
    }
    let measures = top.get("measures").map(Node::object).transpose()?;
    let measure = |(name, value): (&str, Node<'_>)| Ok((name.to_owned(), value.number()?));
    let is_own = top.get("format").is_some();
    let mut plan = Plan {
        is_own,
        states_pauses: is_own,
        measures: measures
            .iter()
            .flat_map(|all| all.fields())
            .map(measure)
            .collect::<Result<_>>()?,
        problem: top.get("problem").map(Node::label).transpose()?,
        objective: top.get("objective").map(Node::number).transpose()?,
        start: top
            .get("plan_start")
            .map(|start| start.place().blame(parse_date(&start.label()?)))
            .transpose()?,
        entries: top.require("schedule")?.items()?.into_iter().map(entry).collect::<Result<_>>()?,
        ..Plan::default()
    };
    let families = top.get("families").map_or(Ok(Vec::new()), Node::items)?;
    let families = families.into_iter().map(Node::items).collect::<Result<Vec<_>>>()?;
    for entry in &mut plan.entries {
        let place = entry.job.index.zip(entry.operation.index);
        let family = place.and_then(|(job, position)| families.get(job)?.get(position));
        entry.family = family.map(|node| node.label()).transpose()?;
    }
    top.get("history").map(|node| history::read(node, &mut plan)).transpose()?;
    Ok(plan)
}

fn entry(node: Node<'_>) -> Result<Entry> {
    let fields = node.object()?;
    let reference = |index: usize, name| {
        Ok(Reference { index: Some(index), name: fields.get(name).map(Node::label).transpose()? })
    };
    let number = |key| fields.get(key).map(Node::number).transpose();
    let time = |key| fields.require(key)?.number().map(Instant::Number);
    Ok(Entry {
        line: node.place().line,
        job: reference(fields.require("job")?.whole()?, "job_name")?,
        operation: reference(
            fields.get("operation").map_or(Ok(0), Node::whole)?,
            "operation_name",
        )?,
        machine: reference(fields.require("machine")?.whole()?, "machine_name")?,
        worker: fields
            .get("worker")
            .map(|worker| reference(worker.whole()?, "worker_name"))
            .transpose()?,
        times: [time("start")?, time("end")?],
        setup: number("setup")?,
        setup_start: number("setup_start")?.map(Instant::Number),
        resources: number("resources")?,
        family: None,
        further: Vec::new(),
    })
}
