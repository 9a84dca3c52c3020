//! The changeovers that lists and matrices give, by the names that they have there.

use super::roster::Roster;
use super::times::Times;
use crate::input::decode::sheet::Row;
use crate::input::decode::spans::unit;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::fields::Kind;
use crate::input::fields::Role::*;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::vocabulary::{OF_CHANGEOVERS, OF_MATRICES};
use crate::record::decimal::Decimal;
use crate::record::question::{Answer, Code};

pub(super) struct Listed<'a> {
    /// That of its time.
    pub entry: Entry<'a>,
    /// `None` is all.
    pub machines: Option<String>,
    pub from: Option<&'a str>,
    pub to: &'a str,
    pub time: Decimal,
}

pub(super) fn read<'a>(
    tables: &'a Tables<'a>,
    machines: &Roster,
    times: Times<'_>,
) -> Vec<Listed<'a>> {
    let mut all = Vec::new();
    for table in tables.of(&[Kind::Changeovers]) {
        all.extend(table.each_row().filter_map(|row| of_row(table, row, times)));
    }
    for table in tables.of(&[Kind::Matrix]) {
        if let Some(on) = machine_of(table, machines) {
            table.each_row().for_each(|row| of_matrix(table, row, &on, times, &mut all));
        }
    }
    all
}

fn of_row<'a>(table: &'a Table<'a>, row: Row<'a>, times: Times<'_>) -> Option<Listed<'a>> {
    let entry = table.required(table.any(&[SetupMax, Setup])?, row)?;
    if [From, To].into_iter().any(|role| table.get(role, row).is_some_and(|it| it.text() == "*")) {
        return entry
            .check(Err("ateam lacks the rule `*`, for every other product: give each pair a row"));
    }
    let machines = table.get(Machine, row).or(table.get(Group, row));
    Some(Listed {
        entry,
        machines: machines.map(|entry| entry.text().to_owned()),
        from: table.get(From, row).map(Entry::text),
        to: table.required(table.column(To)?, row)?.text(),
        time: times.decimal(times.length(entry), row.place()),
    })
}

/// A matrix is for the machine that its corner or its title names, and else for all. Those must say nothing
/// else, as it could also hold costs or distances. `None` if they do.
fn machine_of(table: &Table<'_>, machines: &Roster) -> Option<Option<String>> {
    let (names, name) = (machines.all_names(), table.name());
    let titles: Vec<_> =
        [table.columns[0].text].into_iter().chain(table.titles()).map(words).collect();
    let on = titles.iter().find_map(|title| {
        let is_in_it =
            |name: &[String]| !name.is_empty() && title.windows(name.len()).any(|it| it == name);
        names.iter().filter(|name| is_in_it(&words(name))).max_by_key(|name| name.len())
    });
    let own = on.map(|name| words(name)).unwrap_or_default();
    let is_known = |word: &String| {
        own.contains(word)
            || OF_MATRICES.has(word)
            || OF_CHANGEOVERS.is_within(word)
            || unit(word).is_some()
    };
    // Beside a title, the sheet's name may be that of the whole plant.
    let unknown = titles.iter().take(2).flatten().find(|word| !is_known(word));
    if let Some(word) = unknown.filter(|_| !table.inquiry.hints.keeps(&name)) {
        let answers =
            [Answer::ignore(&name), Answer::new("keep", &name, "reads it as changeovers")];
        let message = format!(
            "the matrix `{name}` may hold no changeover times, as `{word}` is not understood"
        );
        table.ask(Code::UnknownTable, &name, message, &answers);
        return None;
    }
    let machine = on.map_or("every machine".to_owned(), |name| format!("`{name}`"));
    table.inquiry.note(format!("the matrix `{name}` is for {machine}"));
    Some(on.cloned())
}

fn of_matrix<'a>(
    table: &'a Table<'a>,
    row: Row<'a>,
    on: &Option<String>,
    times: Times<'_>,
    all: &mut Vec<Listed<'a>>,
) {
    let is_first = |name: &&str| {
        is_in("start initial idle none empty", &plain(name))
            && table.columns[1..].iter().all(|column| column.text != *name)
    };
    let label = table.at(&table.columns[0], row).map(Entry::text).filter(|name| !is_first(name));
    let columns = table.filled(row).filter(|column| column.role == Some(MachineTime));
    for column in columns {
        let entry = Entry { table, column, row, cell: column.cell(row) };
        if entry.cell.is_blank() && label.is_some_and(|label| label != column.text) {
            let message = "a dash could mean no time, or forbid the changeover, which is a rule that ateam lacks";
            entry.ask(Code::Ambiguous, message, &[entry.means("0", "takes it for no time")]);
        }
        let Some(entry) = table.at(column, row) else { continue };
        let (from, to) = match (label, entry.column.text) {
            (Some(label), top) if label == top && is_in("x 0", &plain(entry.text())) => continue,
            (Some(label), top) if table.is_to_from() => (Some(top), label),
            other => other,
        };
        let time = times.decimal(times.length(entry), row.place());
        all.push(Listed { entry, machines: on.clone(), from, to, time });
    }
}
