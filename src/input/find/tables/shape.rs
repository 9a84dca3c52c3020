//! How the table of work holds its machines and times.

use std::collections::HashSet;

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;

use super::blocks::is_value;
use super::table::{Column, Table};
use super::wide;
use super::work::missing;
use crate::input::Result;
use crate::input::decode::sheet::{self, Row};
use crate::input::decode::spans::is_number;
use crate::input::decode::words::{is_in, words};
use crate::input::fields::Kind;
use crate::input::fields::Role::*;
use crate::input::find::heading::{Per, claims};
use crate::input::hints::SameStep;
use crate::record::decimal::Mark;
use crate::record::question::{Answer, Code};

/// What may part the entries of a cell that is a whole route.
const LIST: [char; 7] = [',', ';', '|', '>', '→', '\n', '/'];

pub(in crate::input) enum Shape {
    /// A row has one machine, or several to choose from, and one time.
    Rows,
    /// A column of times for each machine.
    Wide,
    /// Columns of machines, each with its column of times, by their positions in the table.
    Pairs(Vec<[usize; 2]>),
    /// A list of machines in one cell, and their times in another.
    Lists,
}

/// The entries of a list. With spaces alone between them, they are single words.
pub(in crate::input) fn entries(text: &str) -> Vec<&str> {
    let (text, is_digit) = (text.trim_matches(['[', ']', '(', ')']), |c: char| c.is_ascii_digit());
    let is_spaced =
        text.starts_with(is_digit) && text.split_whitespace().all(|word| word.ends_with(is_digit));
    let parts = text.split(if is_spaced && !text.contains(LIST) { &[' '][..] } else { &LIST });
    let parts = parts.map(|part| part.trim_end_matches('-').trim_matches([' ', '\'', '"']));
    parts.filter(|part| !part.is_empty()).collect()
}

/// `M1, T1, M2, T2`, or `Machine 1, Machine 2, Time 1, Time 2`, or `Machine, Time, Machine, Time`.
pub(super) fn pairs(table: &Table<'_>) -> Option<Vec<[usize; 2]>> {
    let (mut machines, mut times) = (Vec::new(), Vec::new());
    for (at, column) in table.columns.iter().enumerate().take(2000) {
        let text = column.text;
        let (name, unit) = text.split_at(text.find(['(', '[']).unwrap_or(text.len()));
        let words = words(name).into_iter().filter(|word| !is_in("op operation step", word));
        let (digits, stem): (Vec<_>, Vec<_>) = words.partition(|word| word.parse::<u32>().is_ok());
        let role = claims(&format!("{} {unit}", stem.join(" "))).first().map(|claim| claim.role);
        let side = match (role, stem.concat().as_str()) {
            _ if column.is_ignored => continue,
            (Some(Machine | Group), _) | (_, "m" | "mc" | "mach") => &mut machines,
            (Some(Duration | PerPiece | Rate), _) | (_, "t" | "d" | "pt") => &mut times,
            _ => continue,
        };
        // The numbers give the route, wherever their columns stand.
        side.push((digits.concat().parse::<u64>().ok(), at, text));
    }
    machines.sort_unstable();
    times.sort_unstable();
    let is_numbered = machines.iter().all(|one| one.0.is_some());
    let is_repeated = machines.iter().all(|one| one.2 == machines[0].2);
    let is_paired = machines.iter().map(|one| one.0).eq(times.iter().map(|one| one.0));
    let pairs = machines.iter().zip(&times).map(|(machine, time)| [machine.1, time.1]);
    (machines.len() > 1 && is_paired && (is_numbered || is_repeated)).then(|| pairs.collect())
}

/// The shape of the table with the times, and whether a job needs only one of its machines.
pub(super) fn find(all: &mut [Table<'_>], timed: usize) -> Result<(Shape, bool)> {
    if all[0].key().is_none() {
        return Err(missing(&all[0], Job, &[]));
    }
    let has_steps = all[0].any(&[Step, Operation]).is_some() || timed > 0;
    let (table, others) = all[timed..].split_first_mut().expect("the work is there");
    let is_changeovers = |one: &&Table<'_>| matches!(one.kind, Kind::Changeovers | Kind::Matrix);
    let changeovers: Vec<_> = others.iter().filter(is_changeovers).collect();
    let asks_choice = table.inquiry.hints.special_problem().map(|problem| problem != JobShop::NAME);
    let is_choice = has_steps || asks_choice == Some(true);
    if let Some(pairs) = pairs(table) {
        for &[machine, time] in &pairs {
            table.set(machine, Some(Route));
            wide::take(table, time);
        }
        return Ok((Shape::Pairs(pairs), is_choice));
    }
    if let (Some(machine), Some(time)) = (table.machine(), table.column(Duration)) {
        if has_lists(table, machine, time) {
            return Ok((Shape::Lists, is_choice));
        }
        let is_grid = || is_grid(table, machine, &changeovers) || are_rates_a_choice(table, time);
        return Ok((Shape::Rows, !has_steps && asks_choice.unwrap_or_else(is_grid)));
    }
    let mut times = wide::of_times(table);
    if let Some(at) = table.position(Duration).filter(|at| !times.contains(at) || times.len() < 2) {
        let is_total = table.columns[at].scale.per == Per::Job || wide::is_sum(table, at, &times);
        if !is_total || times.len() < 2 {
            return Ok((Shape::Rows, false));
        }
        times.push(at);
    }
    wide::drop_total(table, &mut times);
    if times.is_empty() || table.machine().is_some() {
        return Err(missing(table, Duration, &[]));
    }
    let problems = [
        Answer::new(
            "problem",
            "jobshop",
            "takes the columns for machines that a job visits in turn",
        ),
        Answer::new("problem", "unrelated", "takes them for machines of which a job needs one"),
    ];
    // An unknown column of words could name the machine.
    let has_words = |(at, one): (usize, &Column<'_>)| {
        let is_unknown = one.is_open() && one.claims.is_empty() && !times.contains(&at);
        is_unknown
            && !table
                .rows
                .iter()
                .map(|row| row.cell(one.index))
                .all(|it| it.is_blank() || is_value(it))
    };
    let is_choice = asks_choice.or((has_steps || !changeovers.is_empty()).then_some(true));
    if asks_choice.is_none() && table.columns.iter().enumerate().any(has_words)
        || times.len() == 1 && is_choice.is_none()
    {
        return Err(missing(table, Duration, &problems));
    }
    let Some(is_choice) = is_choice else {
        let message = "no column is the duration, so the columns could be machines; if they are not, give --columns duration=HEADING";
        return Err(table.header.place().ask(Code::Ambiguous, "", message.to_owned(), &problems));
    };
    wide::review(table, &times)?;
    times.iter().for_each(|&at| wide::take(table, at));
    Ok((Shape::Wide, is_choice))
}

/// Whether each cell of times is a list, with an entry for each of the row's machines.
fn has_lists<'a>(table: &Table<'a>, machine: &Column<'a>, time: &Column<'a>) -> bool {
    let counts = |row: &Row<'a>| {
        let cells = [machine, time].map(|column| column.cell(*row));
        cells.map(|cell| if cell.kind == sheet::Kind::Text { entries(cell.text).len() } else { 1 })
    };
    let lists: Vec<_> =
        table.rows.iter().filter(|row| counts(row).iter().all(|&count| count > 1)).collect();
    if lists.is_empty() || lists.iter().any(|&&row| !is_number(time.cell(row))) {
        return !lists.is_empty();
    }
    // Then they all look like `30,20`, which is also a number with a decimal comma.
    let (mut seen, mark) = (HashSet::new(), table.inquiry.hints.mark);
    let is_row_each =
        table.key().is_some_and(|key| table.cells(key).all(|it| seen.insert(it.text)));
    let is_plain = is_row_each && !table.has(Step) && table.notation.usual == Mark::Point;
    let is_even = table.rows.iter().map(counts).all(|[machines, times]| machines == times);
    if is_even && mark.is_none() && !is_plain {
        let one = Answer::new("decimal-mark", "comma", "takes it for one time");
        let list = Answer::new("decimal-mark", "point", "takes it for a list");
        let message = format!(
            "a cell under `{}` could be one time with decimals, or a time for each of the row's machines",
            time.text
        );
        table.ask(Code::Ambiguous, time.text, message, &[one, list]);
    }
    is_even && mark != Some(Mark::Comma)
}

/// Rows without steps are a route, but a product's rates on several machines are more often a choice.
fn are_rates_a_choice<'a>(table: &Table<'a>, time: &Column<'a>) -> bool {
    let (mut seen, same_step) = (HashSet::new(), table.inquiry.hints.same_step);
    let repeats = table.key().is_some_and(|key| !table.cells(key).all(|it| seen.insert(it.text)));
    let is_open = time.scale.per == Per::Rate && repeats;
    if is_open && same_step.is_none() {
        let one = Answer::new("same-step", "one", "takes them for a choice");
        let all = Answer::new("same-step", "all", "visits them in the order of their rows");
        let message = "there are rates on several machines and no steps, so a job could need one of them, or all";
        table.ask(Code::Ambiguous, time.text, message.to_owned(), &[one, all]);
    }
    is_open && same_step == Some(SameStep::One)
}

/// Whether rows without steps, beside changeovers, are each job's times on parallel machines.
fn is_grid<'a>(table: &Table<'a>, machine: &Column<'a>, changeovers: &[&Table<'a>]) -> bool {
    let Some(key) = table.key().filter(|_| !changeovers.is_empty()) else { return false };
    let names = |table: &Table<'a>, column: Option<&Column<'a>>| -> HashSet<_> {
        table.rows.iter().map(|&row| column.map_or("", |column| column.cell(row).text)).collect()
    };
    let [jobs, machines] = [key, machine].map(|column| names(table, Some(column)));
    let pairs = table.rows.iter().map(|&row| [key, machine].map(|column| column.cell(row).text));
    let counts = [HashSet::<_>::from_iter(pairs).len(), jobs.len() * machines.len()];
    if machines.len() == 1 || counts != [table.rows.len(); 2] {
        return false;
    }
    let named: HashSet<_> = changeovers.iter().flat_map(|one| names(one, one.machine())).collect();
    if !named.contains("") && !machines.is_subset(&named) {
        table.inquiry.fault(table.header.place(), "each job has a row for every machine, and could visit them in turn or need only one: add a column `step`, or --problem setups for only one");
    }
    let note =
        "each job needs only one of its machines; if it visits them in turn, add a column `step`";
    table.inquiry.note(note);
    true
}
