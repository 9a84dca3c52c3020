//! Which instance of a JSON file is meant, whose layout it has, and which of its keys go unread.

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use super::heading::is_harmless;
use super::{Found, Layout};
use crate::input::Result;
use crate::input::decode::json::{Document, Node, Object};
use crate::input::inquiry::Inquiry;
use crate::input::narrow::SPECIAL;
use crate::input::place::Place;
use crate::record::error::{suggest, too_new};
use crate::record::question::{Answer, Code};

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

pub(super) fn layout<'a>(document: &'a Document<'a>, inquiry: &Inquiry) -> Result<Found<'a>> {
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
            return one(object, inquiry);
        }
        object.fields().map(|(key, node)| (key.to_owned(), node)).unzip()
    };
    let index = inquiry.hints.pick(top.place().origin, &names)?;
    Ok(Found { name: Some(names.swap_remove(index)), ..one(all[index].object()?, inquiry)? })
}

fn foreign(top: &Object<'_>) -> Option<Foreign> {
    let matrices = [("machines_matrix", "duration_matrix"), ("seq", "p_times")];
    let found = matrices.into_iter().find(|(machines, _)| top.get(machines).is_some());
    found
        .map(|(machines, times)| Foreign::Matrices { machines, times })
        .or(top.get("data").map(|_| Foreign::Rows))
}

fn one<'a>(top: Object<'a>, inquiry: &Inquiry) -> Result<Found<'a>> {
    if top.get("schedule").is_some() {
        let message = "this is a result, not an instance: give it to `check` or --start-from";
        return Err(top.node.error(message));
    }
    if let Some(foreign) = foreign(&top) {
        return other_project(top, foreign, inquiry);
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
    let problem = named.transpose()?.or(inquiry.hints.problem).ok_or_else(unnamed)?;
    Ok(Layout::Json { top, problem, machines: inquiry.hints.machines }.into())
}

/// Leaves out a key that is harmless, or that the user has named. Any other is asked about.
pub(super) fn leave_out(key: &str, place: Place<'_>, inquiry: &Inquiry) {
    if is_harmless(key) || inquiry.hints.ignores(key) {
        return inquiry.note(format!("ignored the key `{key}`"));
    }
    let why =
        "is not understood, and could be a rule: write the shop as a table or as ateam's JSON";
    inquiry.ask(place, Code::UnknownColumn, key, format!("`{key}` {why}"), &[Answer::ignore(key)]);
}

fn other_project<'a>(
    mut top: Object<'a>,
    foreign: Foreign,
    inquiry: &Inquiry,
) -> Result<Found<'a>> {
    let read = match foreign {
        Foreign::Matrices { machines, times } => vec![machines, times, DATES[0], DATES[1]],
        Foreign::Rows => vec!["data"],
    };
    let is_read =
        |key: &str| read.contains(&key) && (!inquiry.hints.ignores(key) || !DATES.contains(&key));
    let about = ["name", "instance", "metadata", "family", "family_long", "year"];
    let is_count =
        |key, node: Node<'_>| ["jobs", "machines"].contains(&key) && node.whole::<usize>().is_ok();
    let mut others: Vec<_> = top.fields().collect();
    others.retain(|&(key, node)| !is_read(key) && !about.contains(&key) && !is_count(key, node));
    let metadata = top.get("metadata").filter(|_| !inquiry.hints.ignores("metadata"));
    let metadata = metadata.and_then(|node| node.object().ok());
    others.extend(metadata.iter().flat_map(Object::fields).filter(|field| field.1.is_list()));
    let leave = |(key, node): (&str, Node<'_>)| {
        if node.has_content() && !inquiry.is_full() {
            leave_out(key, node.place(), inquiry);
        }
    };
    others.into_iter().for_each(leave);
    for row in top.get("data").filter(|_| is_read("data")).map_or(Ok(Vec::new()), Node::items)? {
        row.object()?.fields().filter(|field| !ROW.contains(&field.0)).for_each(leave);
    }
    top.retain(|key| is_read(key) || key == "machines" && !inquiry.hints.ignores(key));
    inquiry.pause().and(Ok(Layout::Foreign(top, foreign).into()))
}
