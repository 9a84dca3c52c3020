//! Which column of a table has which role.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::blocks::Block;
use super::table::{Column, Table, argument};
use crate::input::decode::dates::Written;
use crate::input::decode::sheet::{Kind, Row};
use crate::input::decode::spans::unit;
use crate::input::decode::words::{is_in, words};
use crate::input::find::heading::Heading;
use crate::input::find::vocabulary::ORDER;
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::decimal::{Mark, Notation};

/// No first step has a greater number, and few orders a smaller one.
const FIRST_STEP: f64 = 20.0;

/// Each role goes to the column whose heading suggests it most surely.
pub(super) fn table<'a>(block: Block<'a>, hints: &Hints) -> Table<'a> {
    let Block { title, header, rows } = block;
    let title =
        title.map_or(&*header.sheet.name, |row| row.first().text.trim_start_matches(['#', ' ']));
    let filled = [&header].into_iter().chain(&rows).flat_map(|row| row.cells().map(|cell| cell.0));
    let mut is_filled =
        vec![
            false;
            rows.iter().map(|row| row.width()).fold(header.width(), usize::max).min(1 << 16)
        ];
    let mut far = BTreeSet::new();
    filled.for_each(|index| {
        is_filled.get_mut(index).map_or_else(|| _ = far.insert(index), |flag| *flag = true)
    });
    let column = |index| {
        let text = header.cell(index).text;
        let mut column = Column {
            index,
            text,
            heading: Heading::default(),
            role: None,
            is_taken: false,
            is_ignored: false,
            serials: None,
            is_of_days: false,
        };
        let name = column.name();
        column.is_ignored =
            hints.ignores(&name) || !title.is_empty() && hints.ignores(&format!("{title}!{name}"));
        if !column.is_ignored {
            column.heading = Heading::of(&name, hints);
        }
        column
    };
    let columns =
        (0..is_filled.len()).filter(|&index| is_filled[index]).chain(far).map(column).collect();
    let notation = Notation { settled: hints.mark, usual: header.sheet.usual_mark };
    let mut table = Table {
        title,
        header,
        rows,
        columns,
        with_roles: None,
        notation,
        date_order: hints.date_order,
    };
    assign(&mut table);
    table
}

fn assign(table: &mut Table<'_>) {
    table.columns.iter_mut().for_each(|column| column.role = None);
    for &role in Role::ALL {
        let suggested = table.columns.iter_mut().filter(|column| column.heading.role == Some(role));
        suggested
            .min_by_key(|column| column.heading.rank)
            .into_iter()
            .for_each(|best| best.role = Some(role));
    }
}

/// Settles the headings that have several meanings, in a table of jobs or of their operations.
pub(super) fn find_jobs(table: &mut Table<'_>) -> Result<()> {
    let is_order = |column: &Column<'_>| !column.is_given() && is_in(ORDER, &column.heading.word);
    for position in 0..table.columns.len() {
        if is_order(&table.columns[position]) && !is_step(table, &table.columns[position])? {
            // It gives way to a job's own heading, but not to a lot's.
            let heading = &mut table.columns[position].heading;
            (heading.role, heading.rank) = (Some(Role::Job), heading.rank + 50);
        }
    }
    assign(table);
    if table.key().is_none() {
        let is_task = table
            .column(Role::Operation)
            .is_some_and(|column| ["task", "activity"].contains(&&*column.heading.word));
        table.recast(if is_task { Role::Operation } else { Role::Id }, Some(Role::Job));
    }
    let is_time_unit = |row: &Row<'_>, column: &Column<'_>| {
        words(row.cell(column.index).text).iter().any(|word| unit(word).is_some())
    };
    // Such as the pieces that a quantity counts.
    if table
        .column(Role::Unit)
        .is_some_and(|column| !table.rows.iter().take(1000).any(|row| is_time_unit(row, column)))
    {
        table.recast(Role::Unit, None);
    }
    if table.column(Role::Start).is_some_and(Column::is_given) {
        table.recast(Role::Start, Some(Role::Fixed));
    }
    table.recast(Role::Operation, Some(Role::Step));
    Ok(())
}

/// Whether a column headed `Order` numbers each job's steps, or else names customers' orders.
fn is_step(table: &Table<'_>, order: &Column<'_>) -> Result<bool> {
    let is_other_step = |column: &Column<'_>| {
        column.index != order.index && column.heading.role == Some(Role::Step)
    };
    let Some(key) = table
        .key()
        .filter(|_| table.has(Role::Duration) && !table.columns.iter().any(is_other_step))
    else {
        return Ok(false);
    };
    let mut of_key: HashMap<&str, Vec<&str>> = HashMap::new();
    for row in &table.rows {
        of_key.entry(row.cell(key.index).text).or_default().push(row.cell(order.index).text);
    }
    let distinct = |values: &[&str]| values.iter().collect::<HashSet<_>>().len();
    let number =
        |value: &str| value.trim_start_matches(char::is_alphabetic).trim().parse::<f64>().ok();
    let starts_low = |values: &Vec<&str>| {
        values.iter().all(|value| number(value).is_some())
            && values
                .iter()
                .filter_map(|value| number(value))
                .any(|number| (0.0..=FIRST_STEP).contains(&number))
    };
    let all: Vec<&str> = of_key.values().flatten().copied().collect();
    let has_repeats = of_key.values().any(|values| distinct(values) < values.len());
    let is_of_job = key.role == Some(Role::Job) && (key.heading.rank < 200 || !has_repeats);
    let is_constant = of_key.values().all(|values| distinct(values) == 1);
    let is_shared = distinct(&all) < of_key.values().map(|values| distinct(values)).sum();
    let is_low = of_key.values().all(starts_low);
    let is_plain = all.iter().all(|value| value.parse::<f64>().is_ok());
    match () {
        _ if !has_repeats
            && (is_of_job || is_low && (is_shared || is_constant || of_key.len() == 1)) =>
        {
            Ok(true)
        }
        _ if is_constant && distinct(&all) > 1 || !(is_of_job || is_low && is_plain) => Ok(false),
        _ if !is_of_job && has_repeats && !is_shared => Ok(false),
        _ => {
            let name = argument(order.text);
            Err(table.error(format!(
                "`{}` could name the jobs, or number the steps of each `{}`: say which with --columns job={name} or --columns step={name}",
                order.text, key.text
            )))
        }
    }
}

/// Keeps these roles, and refuses two columns that have an equal claim to one.
pub(super) fn keep(table: &mut Table<'_>, roles: &[Role]) -> Result<()> {
    for column in &mut table.columns {
        column.role = column.role.filter(|role| roles.contains(role));
    }
    let positions = 0..table.columns.len();
    table.with_roles = Some(positions.filter(|&at| table.columns[at].role.is_some()).collect());
    for first in table.columns.iter().filter(|column| column.role.is_some()) {
        let claim = |column: &Column<'_>| (column.heading.role, column.heading.rank);
        let is_rival = |other: &&Column<'_>| !other.is_read() && claim(other) == claim(first);
        // `Job ID` wins over `Job name`, but `Minutes` and `Hours` are equals.
        if let (
            Some(role @ (Role::Job | Role::Machine | Role::Duration | Role::Step | Role::Due)),
            Some(second),
        ) = (first.role, table.columns.iter().find(is_rival))
        {
            let (name, first, second) = (role.name(), first.text, second.text);
            return Err(table.error(format!("both `{first}` and `{second}` could be the {name}: choose with --columns {name}=HEADING, or rename one")));
        }
    }
    let is_long = |row: &&Row<'_>| row.width() > table.header.width() && !row.sheet.is_workbook;
    let is_ignored = |row: &Row<'_>| {
        table.columns.iter().any(|column| column.is_ignored && column.index + 1 == row.width())
    };
    match table.rows.iter().filter(is_long).find(|row| !is_ignored(row)) {
        Some(row) => Err(row.place().error("this row has more cells than the header: put quotes around a name or a number that holds the separator, or give the column a heading")),
        None => Ok(()),
    }
}

/// Lets the cells that show their decimal mark, or the order of day and month, settle it for the others.
pub(super) fn settle_notation(table: &mut Table<'_>) -> Result<()> {
    let is_numeric = |column: &&Column<'_>| {
        column.is_taken
            || column
                .role
                .is_some_and(|role| !role.is_label() && !matches!(role, Role::After | Role::Worker))
    };
    let numeric: HashSet<usize> =
        table.columns.iter().filter(is_numeric).map(|column| column.index).collect();
    let (mut mark, mut order) = (None, None);
    for &row in &table.rows {
        let is_telling = |text: &str| text.contains(['.', ',', '/', '-']);
        let cells = row.cells().filter(|(index, cell)| {
            cell.kind == Kind::Text && is_telling(cell.text) && numeric.contains(index)
        });
        for (_, cell) in cells {
            let Some(date) = Written::of(cell.text) else {
                let digits = cell.text.trim_end_matches(|c: char| !c.is_ascii_digit());
                mark = mark
                    .or(Mark::of(digits)
                        .filter(|_| digits.starts_with(|c: char| c.is_ascii_digit())));
                continue;
            };
            match (order, date.shows()) {
                (Some((known, other)), Some(shown))
                    if known != shown && table.date_order.is_none() =>
                {
                    let text = cell.text;
                    return Err(row.place().error(format!(
                        "`{text}` and `{other}` have day and month in different orders: correct one"
                    )));
                }
                (None, Some(shown)) => order = Some((shown, cell.text)),
                _ => {}
            }
        }
    }
    table.notation.settled = table.notation.settled.or(mark);
    table.date_order = table.date_order.or(order.map(|shown| shown.0));
    Ok(())
}
