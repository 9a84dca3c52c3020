//! How the table of work holds its machines and times.

use std::collections::{HashMap, HashSet};

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;

use super::blocks::{is_number, is_value};
use super::clues::stem;
use super::table::{Column, Table, argument};
use crate::input::decode::sheet::{Cell, Kind, Row};
use crate::input::decode::words::{is_in, plain, words};
use crate::input::find::heading::{Heading, Sense};
use crate::input::find::vocabulary::TOTALS;
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::decimal::Mark;

/// What may part the entries of a cell that is a whole route.
pub(in crate::input) const LIST: [char; 7] = [',', ';', '|', '>', '→', '\n', '/'];

/// Columns go by their positions in the table's list.
pub(in crate::input) enum Shape {
    /// A row has one machine, or several to choose from, and one time.
    Rows,
    /// A column of times for each machine.
    Wide(Vec<usize>),
    /// Columns of machines, each with its column of times.
    Pairs(Vec<[usize; 2]>),
    /// A list of machines in one cell, and their times in another.
    Lists,
}

/// The entries of a list. With spaces alone between them, they are single words.
pub(in crate::input) fn entries(text: &str) -> Vec<&str> {
    let text = text.trim_matches(['[', ']', '(', ')']);
    let parts: Vec<&str> = match text.contains(LIST) {
        true => text.split(LIST).map(|part| part.trim_end_matches('-')).collect(),
        false
            if text
                .split(' ')
                .all(|word| word.is_empty() || word.ends_with(|c: char| c.is_ascii_digit()))
                && text.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            text.split(' ').collect()
        }
        false => vec![text],
    };
    parts
        .into_iter()
        .map(|part| part.trim_matches([' ', '\'', '"']))
        .filter(|part| !part.is_empty())
        .collect()
}

/// Whether a cell of times says that the job does not use the machine.
pub(in crate::input) fn is_absent(cell: Cell<'_>) -> bool {
    cell.is_blank()
        || cell.text == "∞"
        || cell.kind == Kind::Text
            && !cell.text.starts_with('#')
            && is_in("x na nan no none inf", &plain(cell.text))
}

/// The columns that could be machines: they have times, and headings that are not those of a rule.
pub(super) fn of_times(table: &Table<'_>) -> Vec<usize> {
    let mut counts: HashMap<usize, [usize; 2]> = HashMap::new();
    for (index, cell) in
        table.rows.iter().take(1000).flat_map(|row| row.cells()).filter(|cell| !is_absent(cell.1))
    {
        counts.entry(index).or_default()[usize::from(is_value(cell))] += 1;
    }
    let could_be = |column: &Column<'_>| {
        let [words, values] = counts.get(&column.index).copied().unwrap_or_default();
        let is_name = match column.heading.role {
            _ if column.is_given() => false,
            Some(Role::Job | Role::Product | Role::Id) => false,
            // A stage may be called `Finish`, and a machine `D`.
            Some(role) => {
                matches!(role, Role::End | Role::Machine | Role::Operation)
                    || column.text.len() == 1
            }
            None => {
                words + values == 0 && Sense::of(column.text) == Sense::Unknown
                    || values > 0
                        && Sense::of(&column.text.replace("time", "").replace("Time", ""))
                            == Sense::Unknown
            }
        };
        is_name && !column.text.is_empty() && !column.is_ignored && values >= words
    };
    (0..table.columns.len()).filter(|&position| could_be(&table.columns[position])).collect()
}

/// Whether in every row this column is the sum of those, of which there are several.
fn is_sum(table: &Table<'_>, total: usize, parts: &[usize]) -> bool {
    let number = |row: &Row<'_>, position: usize| {
        row.cell(table.columns[position].index).text.replace(',', ".").parse().unwrap_or(0.0f64)
    };
    let adds_up = |row: &Row<'_>| {
        let sum: f64 = parts.iter().map(|&part| number(row, part)).sum();
        sum > 0.0 && (sum - number(row, total)).abs() < 1e-6
    };
    parts.len() > 1 && table.rows.iter().take(1000).all(adds_up)
}

/// `M1, T1, M2, T2`, or `Machine 1, Machine 2, Time 1, Time 2`, or `Machine, Time, Machine, Time`.
pub(super) fn pairs(table: &Table<'_>, hints: &Hints) -> Option<Vec<[usize; 2]>> {
    let mut sides: [Vec<(usize, String)>; 2] = Default::default();
    for (position, column) in
        table.columns.iter().enumerate().filter(|(_, column)| !column.is_ignored).take(2000)
    {
        let (name, unit) =
            column.text.split_at(column.text.find(['(', '[']).unwrap_or(column.text.len()));
        let (digits, stem): (Vec<_>, Vec<_>) = words(name)
            .into_iter()
            .partition(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let stem: Vec<_> =
            stem.into_iter().filter(|word| !is_in("op operation step", word)).collect();
        let role = Heading::of(&format!("{} {unit}", stem.join(" ")), hints).role;
        match (role, stem.concat().as_str()) {
            (Some(Role::Machine | Role::Group), _) | (_, "m" | "mc" | "mach") => {
                sides[0].push((position, digits.concat()))
            }
            (Some(Role::Duration), _) | (_, "t" | "d" | "pt") => {
                sides[1].push((position, digits.concat()))
            }
            _ => {}
        }
    }
    // The numbers give the route, wherever their columns stand.
    sides.iter_mut().for_each(|side| side.sort_by_key(|one| one.1.parse::<u64>().ok()));
    let [machines, times] = sides;
    let is_numbered = machines.iter().all(|one| !one.1.is_empty());
    let is_repeated =
        machines.iter().all(|one| table.columns[one.0].text == table.columns[machines[0].0].text);
    let is_paired =
        machines.len() > 1 && machines.iter().map(|one| &one.1).eq(times.iter().map(|one| &one.1));
    (is_paired && (is_numbered || is_repeated))
        .then(|| machines.iter().zip(&times).map(|(machine, time)| [machine.0, time.0]).collect())
}

/// The shape, and whether a job needs only one of its machines.
pub(super) fn find(
    table: &mut Table<'_>,
    changeovers: &[&Table<'_>],
    hints: &Hints,
    notes: &mut Vec<String>,
) -> Result<(Shape, bool)> {
    let asks_choice = hints.special_problem().map(|problem| problem != JobShop::NAME);
    let take = |table: &mut Table<'_>, positions: &[usize]| {
        for &position in positions {
            (table.columns[position].role, table.columns[position].is_taken) = (None, true);
        }
    };
    if let Some(pairs) = pairs(table, hints) {
        take(table, pairs.as_flattened());
        return Ok((Shape::Pairs(pairs), table.has(Role::Step) || asks_choice == Some(true)));
    }
    if table.any(&[Role::Machine, Role::Group]).is_some() && table.has(Role::Duration) {
        if has_lists(table, hints)? {
            return Ok((Shape::Lists, table.has(Role::Step) || asks_choice == Some(true)));
        }
        let is_choice = !table.has(Role::Step)
            && asks_choice.map_or_else(|| is_grid(table, changeovers, notes), Ok)?;
        return Ok((Shape::Rows, is_choice));
    }
    let mut times = of_times(table);
    if let Some(duration) =
        table.columns.iter().position(|column| column.role == Some(Role::Duration))
    {
        if !is_sum(table, duration, &times) {
            return Ok((Shape::Rows, false));
        }
        times.push(duration);
    }
    if let Some(total) = total(table, &times)? {
        let column = &mut table.columns[times.remove(total)];
        notes.push(format!(
            "`{}` is taken for the total of each row, and is no machine",
            column.text
        ));
        (column.role, column.is_ignored) = (None, true);
    }
    if times.is_empty()
        || table
            .column(Role::Machine)
            .is_some_and(|column| table.rows.iter().any(|row| !is_number(row.cell(column.index))))
    {
        return table.require(Role::Duration).map(|_| (Shape::Rows, false));
    }
    refuse_strangers(table, &times)?;
    take(table, &times);
    let is_choice =
        asks_choice.or((table.has(Role::Step) || !changeovers.is_empty()).then_some(true));
    let is_choice = is_choice.ok_or_else(|| table.error("no column is the duration, so the columns could be machines: add --problem unrelated if a job needs one of them, or --problem jobshop if it visits them in turn; or else name the columns with --columns machine=HEADING,duration=HEADING"))?;
    Ok((Shape::Wide(times), is_choice))
}

/// Among `M1` and `M2`, or `A` and `B`, a column that is not named like them is no machine. Nor are `J1` and `J2` machines.
fn refuse_strangers(table: &Table<'_>, times: &[usize]) -> Result<()> {
    let names: Vec<_> = times.iter().map(|&position| table.columns[position].text).collect();
    let is_numbered = |name: &str, stems| stem(name).is_some_and(|stem| is_in(stems, &plain(stem)));
    let is_machine = |name: &&str| is_numbered(name, "m mc mach machine maschine maquina");
    let key = table.key().map_or(0, |column| column.index);
    if names.iter().all(|name| is_numbered(name, "j job"))
        && table.rows.iter().all(|row| is_machine(&row.cell(key).text))
    {
        return Err(table.error("the rows look like machines and the columns like jobs: transpose the table, so that each job has a row"));
    }
    let is_counted = |name: &&str| {
        is_machine(name)
            || name.parse::<u32>().is_ok()
            || stem(name).is_some_and(|it| it.len() == 1)
    };
    let is_letter = |name: &&str| matches!(name.as_bytes(), [b'A'..=b'Z']);
    let series = [&is_counted as &dyn Fn(&&str) -> bool, &is_letter]
        .into_iter()
        .find(|is_of| names.iter().copied().filter(is_of).count() > 1);
    match series.and_then(|is_of| names.iter().find(|name| !is_of(name) && stem(name).is_none())) {
        Some(name) => Err(table.error(format!(
            "`{name}` is not named like the machines beside it: leave it out with --ignore {0}, give it a role with --columns ROLE={0}, or end its name with a number if it is a machine",
            argument(name)
        ))),
        None => Ok(()),
    }
}

/// Which of the columns of times is the others' total, by its heading or by its numbers.
fn total(table: &Table<'_>, times: &[usize]) -> Result<Option<usize>> {
    let is_headed = |&position: &usize| {
        let column = &table.columns[position];
        column.role == Some(Role::Duration)
            || words(column.text).iter().any(|word| is_in(TOTALS, word))
    };
    if let Some(found) = times.iter().position(is_headed) {
        return Ok(Some(found));
    }
    let found = match times {
        [parts @ .., last] if is_sum(table, *last, parts) => times.len() - 1,
        [first, parts @ ..] if is_sum(table, *first, parts) => 0,
        _ => return Ok(None),
    };
    let name = table.columns[times[found]].text;
    let stem = |position: &usize| table.columns[*position].text.trim_end_matches(char::is_numeric);
    match table.rows.len() {
        _ if times.iter().all(|position| stem(position) == stem(&times[0]) || stem(position).len() == 1) => Ok(None),
        0..2 => Ok(None),
        2 => Err(table.error(format!("`{name}` could be a machine, or the total of each row: leave it out with --ignore {}, or move it between the machines", argument(name)))),
        _ => Ok(Some(found)),
    }
}

/// Whether each cell of times is a list, with an entry for each of the row's machines.
fn has_lists(table: &Table<'_>, hints: &Hints) -> Result<bool> {
    let (Some(machine), Some(time)) =
        (table.any(&[Role::Machine, Role::Group]), table.column(Role::Duration))
    else {
        return Ok(false);
    };
    let count = |row: &Row<'_>, column: &Column<'_>| match row.cell(column.index) {
        cell if cell.kind == Kind::Text => entries(cell.text).len(),
        _ => 1,
    };
    let is_list = |row: &&Row<'_>| count(row, time) > 1 && count(row, machine) > 1;
    if table.rows.iter().filter(is_list).any(|row| !is_number(row.cell(time.index))) {
        return Ok(true);
    }
    // Then they all look like `30,20`, which is also a number with a decimal comma.
    if !table.rows.iter().all(|row| count(row, time) == count(row, machine))
        || !table.rows.iter().any(|row| is_list(&row))
    {
        return Ok(false);
    }
    let key = table.key().map_or(0, |column| column.index);
    let mut seen = HashSet::new();
    let is_row_each =
        !table.has(Role::Step) && table.rows.iter().all(|row| seen.insert(row.cell(key).text));
    match hints.mark {
        Some(mark) => Ok(mark == Mark::Point),
        None if is_row_each && table.notation.usual == Mark::Point => Ok(true),
        None => Err(table.error(format!(
            "a cell under `{}` could be one time with decimals, or a time for each of the row's machines: add --decimal-mark comma for the one, or --decimal-mark point for the other",
            time.text
        ))),
    }
}

/// Whether rows without steps, beside changeovers, are each job's times on parallel machines.
fn is_grid(table: &Table<'_>, changeovers: &[&Table<'_>], notes: &mut Vec<String>) -> Result<bool> {
    let cells = |table: &Table<'_>, column: Option<&Column<'_>>| -> Vec<String> {
        table
            .rows
            .iter()
            .map(|row| column.map_or("", |column| row.cell(column.index).text).to_owned())
            .collect()
    };
    let machines_of = |table| cells(table, Table::any(table, &[Role::Machine, Role::Group]));
    if changeovers.is_empty() {
        return Ok(false);
    }
    let (jobs, machines) = (cells(table, table.key()), machines_of(table));
    let [all_jobs, all_machines] =
        [&jobs, &machines].map(|names| names.iter().collect::<HashSet<_>>());
    let pairs = jobs.iter().zip(&machines).collect::<HashSet<_>>().len();
    if all_machines.len() == 1
        || pairs != jobs.len()
        || pairs != all_jobs.len() * all_machines.len()
    {
        return Ok(false);
    }
    let named: HashSet<String> = changeovers.iter().flat_map(|table| machines_of(table)).collect();
    if !named.contains("") && !all_machines.iter().all(|&machine| named.contains(machine)) {
        return Err(table.error("each job has a row for every machine, and could visit them in turn or need only one: add a column `step`, or --problem setups for only one"));
    }
    notes.push(
        "each job needs only one of its machines; if it visits them in turn, add a column `step`"
            .to_owned(),
    );
    Ok(true)
}
