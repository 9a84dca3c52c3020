//! Which sheets are read, and what may stand in them outside their tables.

use super::table::Table;
use super::{PREAMBLE, blocks, columns, kind};
use crate::input::Result;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::fields::Role;
use crate::input::inquiry::Inquiry;
use crate::record::error::{count, some};
use crate::record::question::{Answer, Code};

const MAX_TABLES: usize = 2000;

/// A hidden sheet is read only if the user says so, and left out unasked only if it is called old.
pub(super) fn is_used(sheet: &Sheet, inquiry: &Inquiry) -> bool {
    let (name, hints) = (&sheet.name, &inquiry.hints);
    let Some(row) = sheet.rows().next() else { return false };
    let is_picked = hints.pick.as_ref().is_some_and(|pick| pick.eq_ignore_ascii_case(name));
    let is_hidden = sheet.is_hidden && !is_picked && !hints.keeps(name) && !kind::is_aside(name);
    if hints.ignores(name) || is_hidden && kind::is_old(name) && !kind::is_of_plant(name) {
        let hidden = if sheet.is_hidden { "hidden " } else { "" };
        inquiry.note(format!("ignored the {hidden}sheet `{name}`"));
    } else if is_hidden {
        let message = "the sheet is hidden, and could hold rules".to_owned();
        let answers = [Answer::keep(name), Answer::ignore(name)];
        inquiry.ask(row.place(), Code::Hidden, name, message, &answers);
    }
    !is_hidden && !hints.ignores(name)
}

/// Adds a sheet's tables. Outside them it may have titles, remarks and a report's own data.
pub(super) fn add<'a>(
    sheet: &'a Sheet,
    all: &mut Vec<Table<'a>>,
    inquiry: &'a Inquiry,
) -> Result<()> {
    let hints = &inquiry.hints;
    let (blocks, mut loose) = blocks::split(&Vec::from_iter(sheet.rows()), hints);
    let has_table = !blocks.is_empty();
    for block in blocks {
        if all.len() == MAX_TABLES {
            let message =
                format!("there are more tables than the limit of {MAX_TABLES}: join them");
            return Err(block.header.place().error(message));
        }
        loose.retain(|row| block.title.is_none_or(|title| title.line() != row.line()));
        match columns::table(block, inquiry) {
            table if hints.ignores(&table.name()) => {
                inquiry.note(format!("ignored the table `{}`", table.name()))
            }
            table => kind::classify(all.push_mut(table)),
        }
    }
    for &row in loose.iter().take_while(|_| !inquiry.is_full() && !kind::is_aside(&sheet.name)) {
        let (label, line) = (row.first().text, format!("line {}", row.line()));
        let is_remark = has_table && row.cells().len() == 1 && !blocks::is_value(row.first());
        if !is_remark
            && !kind::is_stamp(row)
            && !hints.ignores(&row.name())
            && !hints.ignores(&line)
            && !hints.ignores(label)
        {
            let name =
                if has_table || sheet.name.is_empty() { row.name() } else { sheet.name.clone() };
            let message = format!("the row {} is in no table, and could hold a rule", row.quoted());
            inquiry.ask(row.place(), Code::UnknownRow, label, message, &[Answer::ignore(name)]);
        }
    }
    if !has_table && !sheet.name.is_empty() {
        inquiry.note(format!("ignored `{}`, which has no table", sheet.name));
    } else if !loose.is_empty() {
        let shown = loose.iter().filter(|row| !row.is_hidden()).map(|row| row.first().text);
        let (rows, shown) = (count(loose.len(), "row"), some(shown, 3));
        inquiry.note(format!("ignored {rows} in no table: {shown}"));
    }
    Ok(())
}

/// A sheet of machines and one of times, by their names, if no sheet has a header with a duration.
pub(super) fn pair<'a>(sheets: &[&'a Sheet], inquiry: &Inquiry) -> Option<[&'a Sheet; 2]> {
    let find = |words: [&str; 2], others: [&str; 2]| {
        let has = |sheet: &Sheet, words: [&str; 2]| {
            words.iter().any(|it| sheet.name.to_lowercase().contains(it))
        };
        sheets.iter().copied().find(|sheet| has(sheet, words) && !has(sheet, others))
    };
    let times = find(["time", "duration"], ["downtime", "setup"])?;
    let routes = find(["machine", "sequence"], ["time", "duration"])?;
    let is_header = |row: Row<'_>| {
        let roles = blocks::roles(row, &inquiry.hints);
        let is_time = |role: &Role| matches!(role, Role::Duration | Role::PerPiece | Role::Rate);
        roles.len() > 1 && roles.iter().any(is_time)
    };
    let has_header = sheets.iter().any(|sheet| sheet.rows().take(PREAMBLE).any(is_header));
    (!has_header).then_some([routes, times])
}
