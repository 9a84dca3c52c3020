//! What a table is a table of. Its columns say so, and where they say too little, its title must.

use super::blocks::{is_date, is_matrix};
use super::columns::{assign, assign_work};
use super::table::Table;
use crate::input::decode::dates::time_of_day;
use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::spans::{is_number, unit};
use crate::input::decode::words::{Words, words};
use crate::input::fields::Role::*;
use crate::input::fields::{self, Kind};
use crate::input::find::heading::{Scale, is_harmless};
use crate::input::vocabulary::*;
use crate::record::error::some;
use crate::record::question::{Answer, Code};

/// Whether a sheet or a table of this name holds no rules.
pub(super) fn is_aside(title: &str) -> bool {
    ASIDES.has(title) || is_harmless(title)
}

/// Whether a title says that its table no longer holds.
pub(super) fn is_old(title: &str) -> bool {
    OLD.is_within(title) || words(title).last().is_some_and(|word| word == "alt")
}

/// Whether a title speaks of the plant. An old machine, and one for backup, still have their rules.
pub(super) fn is_of_plant(title: &str) -> bool {
    [&OF_MACHINES, &OF_CHANGEOVERS, &SHIFT, &CLOSED].iter().any(|parts| parts.is_within(title))
}

impl Table<'_> {
    /// Its title and its sheet's name, as the user means them. Nobody has named `Sheet2`.
    pub fn titles(&self) -> impl Iterator<Item = &str> {
        let is_default = |name: &str| matches!(&words(name)[..], [word, number] if BLANK_SHEET.has(word) && number.parse::<u16>().is_ok());
        let names = [self.title, &self.header.sheet.name]
            .into_iter()
            .filter(move |name| !name.is_empty() && !is_default(name));
        names.map(|name| self.inquiry.hints.meaning("", name).unwrap_or(name))
    }

    pub fn is_titled(&self, parts: &Words) -> bool {
        self.titles().any(|title| parts.is_within(title))
    }

    /// Whether a matrix's corner says that its rows are what comes next, as `To \ From` does.
    pub fn is_to_from(&self) -> bool {
        words(self.columns[0].text).first().is_some_and(|word| word == "to" || word == "nach")
    }
}

/// Any table of jobs is of the kind `Routings` here, as only all tables together show which has the work.
pub(super) fn classify(table: &mut Table<'_>) {
    assign_work(table);
    let (has_key, has_times) =
        (table.key().is_some_and(|key| key.days.is_none()), table.has(Duration));
    let is_numbered =
        table.has(Job) && table.header.cells().skip(1).all(|(_, cell)| is_number(cell));
    let names_times = table.column(Duration).is_some_and(|column| column.text.len() > 1);
    if is_matrix(table.header, &table.rows) && !is_numbered && !names_times {
        return take_matrix(table);
    }
    let names_machines = table.machine().is_some() || table.is_titled(&OF_MACHINES);
    let is_of_machines = names_machines && !has_key && !has_times && !table.has(Operation);
    // `Setup min` without a `Setup max` is in minutes.
    let idle = if table.claims(SetupMax) { Setup } else { SetupMin };
    table.columns.iter_mut().for_each(|column| column.claims.retain(|claim| claim.role != idle));
    assign(table, Kind::Downtime);
    let kind = if has_key && has_times { None } else { between(table, has_key) };
    match kind.unwrap_or(if is_of_machines { Kind::Machines } else { Kind::Routings }) {
        Kind::Unknown => table.kind = Kind::Unknown,
        kind => assign(table, kind),
    }
    if table.kind == Kind::Machines {
        [Name, Id].into_iter().for_each(|role| table.recast(role, Machine));
    }
}

/// The kind of a table that goes from one thing or time to another. It has the roles of a calendar.
fn between(table: &Table<'_>, has_key: bool) -> Option<Kind> {
    let any = |role, test: fn(Cell<'_>) -> bool| {
        table.column(role).is_some_and(|column| table.cells(column).take(100).any(test))
    };
    let (has_ends, has_days) = (table.has(From) && table.has(To), table.all(Weekday).count() > 1);
    let is_daily = any(From, |cell| time_of_day(cell.text).is_some());
    let is_weekly = has_days || (is_daily || table.has(Days)) && !any(Days, is_date);
    let is_timed = is_daily || is_weekly || table.has(Days) || any(From, is_date);
    // A title above the table counts for more than its sheet's name.
    let titled = table.titles().find_map(|title| match title {
        _ if CLOSED.is_within(title) => Some(Kind::Downtime),
        _ if STOPPED.is_within(title) || words(title).iter().any(|it| NOT.has(it)) => {
            Some(Kind::Unknown)
        }
        _ => {
            [&SHIFT, &WORKING, &EXTRA].iter().any(|it| it.is_within(title)).then_some(Kind::Shifts)
        }
    });
    let is_stop = titled == Some(Kind::Downtime) && !table.is_titled(&OF_CHANGEOVERS);
    let has_setups =
        table.claims(Setup) || table.claims(SetupMax) || table.claims(Duration) && !is_stop;
    Some(match titled {
        _ if has_ends && has_setups && !is_timed => Kind::Changeovers,
        _ if has_key || !(has_ends || has_days || is_stop && table.has(Days)) => return None,
        Some(kind) => kind,
        None if table.columns.iter().any(|column| SHIFT.has(column.text)) => Kind::Shifts,
        // Breaks are weekly too, and overtime has dates. Hours on dates are as often shifts as stops.
        None if table.titles().next().is_some() || is_daily && !is_weekly => Kind::Unknown,
        None if is_weekly => Kind::Shifts,
        None => Kind::Downtime,
    })
}

/// Every column of a matrix is read, in the unit that its corner or its title names.
fn take_matrix(table: &mut Table<'_>) {
    // A letter alone is a unit only in brackets.
    let unit = |text: &str| {
        let (name, brackets) = text.split_once(['(', '[']).unwrap_or((text, ""));
        Scale::of(&words(brackets)).unit.or_else(|| {
            words(name).iter().filter(|word| word.len() > 1).find_map(|word| unit(word))
        })
    };
    let unit = unit(table.columns[0].text).or(unit(table.title));
    assign(table, Kind::Matrix);
    for (position, column) in table.columns.iter_mut().enumerate() {
        let role = if position > 0 { MachineTime } else { Name };
        (column.role, column.scale.unit) = ((!column.is_ignored).then_some(role), unit);
    }
}

/// Whether a row starts with a label of a report's own data, such as `Printed on`.
pub(super) fn is_stamp(row: Row<'_>) -> bool {
    let label = row.first().text;
    let is_known = is_harmless(label) || words(label).iter().all(|word| STAMPS.has(word));
    label.starts_with('#') || is_known && row.cells().len() <= 4
}

/// Whether a table besides the work is understood. One that is not is asked about, unless its title is harmless.
pub(super) fn review(table: &Table<'_>) -> bool {
    let (name, is_aside) = (table.name(), table.titles().any(is_aside));
    let is_titled = |parts| table.titles().next().is_none() || table.is_titled(parts) || is_aside;
    let has_rules = table.any(&[Product, Quantity, Release, Due, Weight, After, Family, Status]);
    let says_more =
        table.has(Machine) && table.has(Group) || table.any(&[Count, Efficiency]).is_some();
    let is_clear = match table.kind {
        Kind::Orders => table.has(Job) && has_rules.is_some() || is_titled(&OF_ORDERS),
        Kind::Machines => table.machine().is_some() && (says_more || is_titled(&OF_MACHINES)),
        Kind::Changeovers => table.any(&[Setup, SetupMax]).is_some(),
        kind => kind != Kind::Unknown,
    };
    let is_calendar = matches!(table.kind, Kind::Shifts | Kind::Downtime);
    let headings =
        table.columns.iter().filter(|one| !is_clear && !one.is_hidden).map(|one| one.text);
    let lacking = table.titles().chain(headings).find_map(fields::lacking).filter(|_| !is_calendar);
    let is_off = |title| {
        table.kind == Kind::Orders && [&DONE, &HELD, &STOPPED].iter().any(|it| it.is_within(title))
    };
    let is_stale =
        table.titles().any(|title| is_old(title) || is_off(title) && !OF_ORDERS.has(title));
    let is_empty = table.rows.is_empty() && table.columns.iter().any(|one| !one.claims.is_empty());
    let known =
        table.columns.iter().filter(|one| one.claims.first().is_some_and(|it| it.role != Remark));
    let is_idle = is_aside && known.count() < 2
        || table.rows.iter().chain([&table.header]).all(|&row| is_stamp(row));
    if is_clear && (lacking.is_none() && !is_stale || table.inquiry.hints.keeps(&name)) {
        return true;
    } else if is_empty || table.kind == Kind::Unknown && is_idle {
        table.inquiry.note(format!("ignored the table `{name}`"));
        return false;
    }
    let means = |meaning, effect| Answer::new("means", format!("{name}={meaning}"), effect);
    let (mut answers, mut code) = (vec![Answer::ignore(&name)], Code::UnknownTable);
    let why = if let Some(lacking) = lacking {
        code = Code::MissingRule;
        &lacking.says()
    } else if is_clear {
        answers.push(Answer::keep(&name));
        "may no longer hold, going by its title"
    } else if table.has(From) && table.has(To) || table.has(Weekday) {
        let closed = means("downtime", "closes these periods");
        let open = means("shifts", "opens them, and closes all other time");
        let is_weekly = |days| !table.cells(days).any(is_date);
        let hour = |role| time_of_day(table.cells(table.column(role)?).next()?.text);
        let is_long =
            hour(From).zip(hour(To)).is_none_or(|(from, to)| (to - from).abs().as_hours() > 3);
        let is_open = is_long && (table.has(Weekday) || table.column(Days).is_some_and(is_weekly));
        let both =
            if is_open && !table.is_titled(&STOPPED) { [open, closed] } else { [closed, open] };
        answers.splice(..0, both.into_iter().filter(|_| !table.title.is_empty()));
        "has periods that could be open or closed: call it Shifts or Downtime"
    } else if table.is_titled(&CLOSED) || table.is_titled(&SHIFT) {
        "is a calendar that is not understood: give it the columns `from` and `to`, and `days` if it is weekly, or name them with --columns"
    } else {
        answers.extend((table.kind == Kind::Orders).then(|| means("orders", "reads it as orders")));
        "is not understood, and could hold a rule; if it is one of the known tables, name its columns with --columns"
    };
    let headings = some(table.columns.iter().filter(|one| !one.is_hidden).map(|one| one.name()), 8);
    table.ask(code, &name, format!("the table `{name}`, with {headings}, {why}"), &answers);
    false
}
