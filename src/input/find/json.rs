//! Which instance of a JSON file is meant, whose layout it has, and which of its keys go unread.

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use super::heading::Sense;
use super::{Found, Layout, picked};
use crate::input::decode::json::{Document, Node, Object};
use crate::input::narrow::SPECIAL;
use crate::input::{Hints, Result};
use crate::record::error::{some, suggest, too_new};

const FORMAT: u32 = 1;

/// Another project's layout, by the keys of its machines and its times.
#[derive(Clone, Copy)]
pub(in crate::input) enum Foreign {
    Matrices {
        machines: &'static str,
        times: &'static str,
    },
    /// ScheduleOpt's `data`.
    Rows,
}

/// The matrices of job_shop_lib that give each operation a release, and a due date.
pub(in crate::input) const DATES: [&str; 2] = ["release_dates_matrix", "due_dates_matrix"];
const ROW: [&str; 4] = ["job", "operation", "machine", "duration"];

pub(super) fn layout<'a>(document: &'a Document<'a>, hints: &Hints) -> Result<Found<'a>> {
    let top = document.top()?;
    let (mut names, all): (Vec<String>, Vec<Node<'a>>) = if top.is_list() {
        let named = |(index, node): (usize, Node<'a>)| {
            let name = node.object()?.any(&["name", "instance"]).map(Node::label);
            Ok((name.unwrap_or(Ok((index + 1).to_string()))?, node))
        };
        top.items()?.into_iter().enumerate().map(named).collect::<Result<_>>()?
    } else {
        let object = top.object()?;
        let is_instance = |node: Node<'_>| {
            node.is_object()
                && node
                    .object()
                    .is_ok_and(|one| foreign(&one).is_some() || one.get("jobs").is_some())
        };
        if object.fields().next().is_none() || !object.fields().all(|(_, node)| is_instance(node)) {
            return one(object, hints);
        }
        object.fields().map(|(key, node)| (key.to_owned(), node)).unzip()
    };
    let index = picked(top.place().origin, hints, &names)?;
    Ok(Found { name: Some(names.swap_remove(index)), ..one(all[index].object()?, hints)? })
}

fn foreign(top: &Object<'_>) -> Option<Foreign> {
    let matrices = [("machines_matrix", "duration_matrix"), ("seq", "p_times")];
    let found = matrices.into_iter().find(|(machines, _)| top.get(machines).is_some());
    found
        .map(|(machines, times)| Foreign::Matrices { machines, times })
        .or(top.get("data").map(|_| Foreign::Rows))
}

fn one<'a>(top: Object<'a>, hints: &Hints) -> Result<Found<'a>> {
    if top.get("schedule").is_some() {
        let message = "this is a result, not an instance: give it to `check` or --start-from";
        return Err(top.node.error(message));
    }
    if let Some(foreign) = foreign(&top) {
        return other_project(top, foreign, hints);
    }
    if let Some(format) = top.get("format") {
        format.place().blame(too_new(format.whole()?, FORMAT))?;
    }
    let named = top.get("problem").map(|name| {
        let (word, all) = (name.label()?, SPECIAL.into_iter().chain([Shop::NAME]));
        let unknown =
            || name.error(format!("unknown problem `{word}`; {}", suggest(&word, all.clone())));
        all.clone().find(|problem| *problem == word).ok_or_else(unknown)
    });
    let unnamed = || {
        top.node.error("the JSON does not name its problem: add \"problem\": \"jobshop\" or another, or give --problem")
    };
    let problem = named.transpose()?.or(hints.problem).ok_or_else(unnamed)?;
    Ok(Layout::Json { top, problem, machines: hints.machines }.into())
}

fn other_project<'a>(mut top: Object<'a>, foreign: Foreign, hints: &Hints) -> Result<Found<'a>> {
    let mut others = Vec::new();
    let mut leave = |key: &str, node: Node<'_>, is_in_row: bool| {
        let is_data = node.is_list() || node.is_object() || is_in_row && !node.is_text();
        let is_rule = match Sense::of(key) {
            Sense::Rule => true,
            Sense::Harmless => false,
            Sense::Unknown => is_data,
        };
        if is_rule && node.has_content() && !hints.ignores(key) {
            return Err(node.error(format!("`{key}` could be a rule, and is not understood: write the shop as a table or as ateam's JSON, or leave it out with --ignore {key}")));
        }
        if others.len() < 100 && !others.iter().any(|other| other == key) {
            others.push(key.to_owned());
        }
        Ok(())
    };
    let read = match foreign {
        Foreign::Matrices { machines, times } => vec![machines, times, DATES[0], DATES[1]],
        Foreign::Rows => vec!["data"],
    };
    let about = ["name", "instance", "metadata", "family", "family_long", "year"];
    for (key, node) in top.fields() {
        let is_count = ["jobs", "machines"].contains(&key) && node.whole::<usize>().is_ok();
        if !(read.contains(&key) && !hints.ignores(key) || about.contains(&key) || is_count) {
            leave(key, node, false)?;
        }
    }
    if let Some(metadata) =
        top.get("metadata").filter(|node| node.is_object() && !hints.ignores("metadata"))
    {
        let metadata = metadata.object()?;
        metadata
            .fields()
            .filter(|field| field.1.is_list())
            .try_for_each(|(key, node)| leave(key, node, false))?;
    }
    if let Foreign::Rows = foreign {
        for row in top.require("data")?.items()? {
            let row = row.object()?;
            row.fields()
                .filter(|field| !ROW.contains(&field.0))
                .try_for_each(|(key, node)| leave(key, node, true))?;
        }
    }
    top.retain(|key| !others.iter().any(|other| other == key) || key == "data");
    let notes = (!others.is_empty()).then(|| format!("ignored keys: {}", some(others, 8)));
    Ok(Found { notes: notes.into_iter().collect(), ..Layout::Foreign(top, foreign).into() })
}
