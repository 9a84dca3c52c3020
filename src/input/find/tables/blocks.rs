//! Where a sheet's tables are, and which of its rows belong to none.

use std::collections::HashSet;

use crate::input::Hints;
use crate::input::decode::dates::Written;
use crate::input::decode::sheet::{Cell, Kind, Row};
use crate::input::decode::spans::{is_number, span};
use crate::input::fields::Role;
use crate::input::find::heading::claims;
use crate::input::hints::is_same;
use crate::record::decimal::Notation;

/// How far down a first header is looked for.
pub(in crate::input) const PREAMBLE: usize = 200;

/// The cells of a row that can make it a header.
const WIDEST: usize = 1000;

pub(super) struct Block<'a> {
    pub title: Option<Row<'a>>,
    pub header: Row<'a>,
    pub rows: Vec<Row<'a>>,
}

pub(super) fn is_date(cell: Cell<'_>) -> bool {
    cell.kind == Kind::Date
        || cell.text.contains(|c: char| c.is_ascii_digit()) && Written::of(cell.text).is_some()
}

/// Whether it is a number, a length of time or a date, or could be one.
pub(super) fn is_value(cell: Cell<'_>) -> bool {
    !matches!(cell.kind, Kind::Text | Kind::Struck)
        || is_number(cell)
        || span(cell.text, Notation::default()).is_some()
        || is_date(cell)
}

pub(super) fn has_value(row: Row<'_>) -> bool {
    row.cells().any(|(_, cell)| is_number(cell)) || row.cells().any(|(_, cell)| is_value(cell))
}

/// The roles that a row's cells would have as headings. Those that a row of data could suggest do not count.
pub(super) fn roles(row: Row<'_>, hints: &Hints) -> Vec<Role> {
    let role = |(_, cell): (usize, Cell<'_>)| {
        let given = hints.columns.iter().find(|(_, given)| is_same(given, cell.text));
        given.map(|given| given.0).or_else(|| Some(claims(cell.text).first()?.role))
    };
    let worded =
        row.cells().take(WIDEST).filter(|(_, cell)| cell.text.contains(char::is_alphabetic));
    let is_weak = |role: &Role| {
        matches!(
            role,
            Role::Remark | Role::Label | Role::Break | Role::Active | Role::Done | Role::Name
        )
    };
    // Below the first line, `p` and `d` are headings only beside a longer one.
    if row.line() > 1 && !worded.clone().any(|cell| cell.1.text.len() > 1 && role(cell).is_some()) {
        return Vec::new();
    }
    let mut roles: Vec<Role> = worded.filter_map(role).filter(|role| !is_weak(role)).collect();
    roles.sort_by_key(|&role| role as u8);
    roles.dedup();
    roles
}

fn names_jobs(role: &Role) -> bool {
    matches!(role, Role::Job | Role::Product | Role::Step | Role::Operation)
}

/// How well a row serves as a header. 0 if it does not.
pub(in crate::input) fn header_score(row: Row<'_>, hints: &Hints) -> usize {
    let roles = roles(row, hints);
    let has_corner = row.cell(0).text.is_empty()
        && row.cells().len() > 1
        && (!has_value(row) || is_numbered(row));
    match roles.len() {
        2.. => roles.len(),
        _ => usize::from(row.width() > 1 && roles.iter().any(names_jobs) || has_corner),
    }
}

/// Whether its cells from the second column on count up from 0 or 1, as numbered machines do.
fn is_numbered(row: Row<'_>) -> bool {
    let first = usize::from(row.cell(1).text != "0");
    row.width() > 2
        && (1..row.width()).all(|column| row.cell(column).text.parse() == Ok(first + column - 1))
}

/// Whether the rows begin with the names that the header has.
pub(super) fn is_matrix(header: Row<'_>, rows: &[Row<'_>]) -> bool {
    let Some(corner) =
        rows.iter().take(5).filter_map(|row| row.cells().next()).map(|first| first.0).min()
    else {
        return false;
    };
    let labels: HashSet<&str> =
        header.cells().filter(|cell| cell.0 > corner).map(|cell| cell.1.text).collect();
    let sample = &rows[..rows.len().min(labels.len()).min(10)];
    let named = sample.iter().filter(|row| labels.contains(row.cell(corner).text)).count();
    labels.len() > 1
        && !is_value(header.cell(corner))
        && 2 * named >= sample.len().max(2)
        && sample.iter().any(|&row| has_value(row))
}

/// The blocks, and the rows that are in none.
pub(super) fn split<'a>(rows: &[Row<'a>], hints: &Hints) -> (Vec<Block<'a>>, Vec<Row<'a>>) {
    // Among rows of data, only a row of little else than known headings is a header.
    let is_known = |index: usize, is_apart: bool| {
        let row = rows[index];
        if !is_apart && has_value(row) || row.cells().len() < 2 {
            return false;
        }
        let roles = roles(row, hints);
        let has_both_ends = roles.contains(&Role::From) && roles.contains(&Role::To);
        roles.len() >= 2 + usize::from(has_value(row))
            && (is_apart || has_both_ends || 2 * roles.len() > row.cells().len())
    };
    let first_known = (0..rows.len().min(PREAMBLE)).find(|&index| is_known(index, true));
    let is_unknown = |index: usize, is_first: bool| {
        let (row, below) = (rows[index], &rows[index + 1..]);
        let Some(&next) = below.first().filter(|&&next| has_value(next)) else { return false };
        let is_in_words = !has_value(row);
        if row.cells().len() < 2 && row.width() < 2 {
            return roles(row, hints) == [Role::Days];
        }
        let is_of_jobs = || roles(row, hints).iter().any(names_jobs) || row.cell(0).text.is_empty();
        // A few labels with their values, above a table, are its title.
        let is_title =
            || is_first && first_known.is_some() && next.cells().len() < 3 && !is_of_jobs();
        (is_in_words
            && row.cells().len() + 1 >= next.cells().len().min(3)
            && (row.cells().len() > 1 || is_first)
            && !is_title()
            || is_numbered(row) && is_of_jobs()
            || is_matrix(row, below))
            && !(is_first && is_known(index + 1, true))
    };

    // A table without numbers, such as who can run what. Above a known table such rows are its title.
    let is_of_words = |index: usize, last: Option<&Block<'_>>| {
        let has_words = |row: &Row<'_>| row.cells().len() > 1 && !has_value(*row);
        rows.get(index..index + 2).is_some_and(|pair| pair.iter().all(has_words))
            && !is_known(index + 1, true)
            && last.map_or(first_known.is_none(), |last| {
                last.rows.last().is_some_and(|&row| has_value(row))
            })
    };

    let (mut blocks, mut loose) = (Vec::<Block<'a>>::new(), Vec::new());
    // The rows of one cell since the last empty line: titles if a header follows, and else data.
    let mut singles: Vec<Row<'a>> = Vec::new();
    for (index, &row) in rows.iter().enumerate() {
        let is_single = row.cells().len() == 1;
        if is_single && row.first().text.starts_with('#') {
            loose.push(row);
            continue;
        }
        // Exports that were joined repeat their header. Another title makes it another table.
        if singles.is_empty()
            && blocks.last().is_some_and(|block| block.header.cells().eq(row.cells()))
        {
            continue;
        }
        let is_first = blocks.is_empty();
        let is_apart = is_first || !singles.is_empty() || row.is_apart_from(rows[index - 1]);
        let is_sought = !is_first || index < PREAMBLE;
        let is_other = || is_unknown(index, is_first) || is_of_words(index, blocks.last());
        if is_sought && (is_known(index, is_apart) || is_apart && is_other()) {
            blocks.push(Block { title: singles.last().copied(), header: row, rows: Vec::new() });
            loose.append(&mut singles);
        } else if is_single && is_apart && !is_value(row.first()) {
            singles.push(row);
        } else {
            let rows = blocks.last_mut().map_or(&mut loose, |block| &mut block.rows);
            rows.extend(singles.drain(..).chain([row]));
        }
    }
    // A footer is a sentence, where a row that lacks its other cells is a name.
    let is_footer = singles.iter().all(|row| row.first().text.split(' ').count() > 2);
    blocks
        .last_mut()
        .filter(|_| !is_footer)
        .map_or(&mut loose, |block| &mut block.rows)
        .append(&mut singles);
    (blocks, loose)
}
