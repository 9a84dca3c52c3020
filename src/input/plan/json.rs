//! A result as JSON.

use std::collections::HashSet;

use super::repeats::DATES;
use super::{Entry, Plan, Reference, TIME_RULES, history};
use crate::input::decode::json::{Document, Node, Object};
use crate::input::hints::{Instant, parse_date};
use crate::input::{Hints, Result};
use crate::record::FORMAT;
use crate::record::decimal::Decimal;
use crate::record::error::too_new;

/// Those of a row, but for its names and dates. An option's position follows from the others.
const KEYS: [&str; 11] = [
    "job",
    "operation",
    "machine",
    "worker",
    "option",
    "start",
    "end",
    "setup",
    "setup_start",
    "resources",
    "due",
];

pub(super) fn read(origin: &str, text: &str, hints: &Hints) -> Result<Plan> {
    let document = Document::new(origin, text)?;
    let top = document.top()?.object()?;
    if let Some(format) = top.get("format") {
        format.place().blame(too_new(format.whole()?, FORMAT))?;
    }
    let measures = top.get("measures").map(Node::object).transpose()?;
    let measure = |(name, value): (&str, Node<'_>)| Ok((name.to_owned(), value.number()?));
    let is_own = top.get("format").is_some();
    let mut plan = Plan {
        origin: origin.to_owned(),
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
        ..Plan::default()
    };
    let mut seen = HashSet::new();
    for node in top.require("schedule")?.items()? {
        let fields = node.object()?;
        for (key, value) in fields.fields().filter(|(key, _)| {
            ![&KEYS[..], &DATES, &TIME_RULES].iter().any(|keys| keys.contains(key))
        }) {
            if value.has_content() && !is_length(key, &fields) && seen.insert(key.to_owned()) {
                plan.add_unread(key, value.place(), hints);
            }
        }
        plan.entries.push(entry(&fields)?);
    }
    let setups =
        plan.entries.iter().filter_map(|entry| entry.setup).map(Decimal::rank).reduce(|a, b| a + b);
    // A result holds floats, which have only some sixteen digits.
    let differs = |sum: &i128| {
        plan.measures
            .iter()
            .any(|(name, total)| name == "setup_time" && (total.rank() - sum).abs() > sum >> 40)
    };
    if setups.filter(differs).is_some() {
        plan.entries.iter_mut().for_each(|entry| entry.signs.setup = true);
    }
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

/// Another solver may give each operation's length too.
fn is_length(key: &str, fields: &Object<'_>) -> bool {
    let [length, start, end] =
        [key, "start", "end"].map(|key| Some(fields.get(key)?.number().ok()?.rank()));
    key == "duration" && length == end.zip(start).map(|(end, start)| end - start)
}

fn entry(fields: &Object<'_>) -> Result<Entry> {
    let date = |node: Node<'_>| {
        let text = node.label()?;
        node.place().blame(text.parse().or_else(|_| parse_date(&text)))
    };
    let [start, end, due] = DATES.map(|key| fields.get(key).map(date).transpose());
    let reference = |index: usize, name| {
        Ok(Reference { index: Some(index), name: fields.get(name).map(Node::label).transpose()? })
    };
    let number = |key| fields.get(key).map(Node::number).transpose();
    let [own_due, deadline, held_until] = TIME_RULES.map(number);
    let time = |key| fields.require(key)?.number().map(Instant::Number);
    Ok(Entry {
        line: fields.node.place().line,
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
        due: number("due")?.map(Instant::Number),
        tardiness: None,
        time_rules: [own_due?, deadline?, held_until?].map(|time| time.map(Instant::Number)),
        dates: [start?, end?, due?],
        family: None,
        signs: Default::default(),
        further: Vec::new(),
    })
}
