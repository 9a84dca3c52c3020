//! Which column of a table has which role.

use std::collections::{HashMap, HashSet};

use super::blocks::Block;
use super::table::{Column, Table, is_after_number};
use crate::input::decode::dates::{Written, weekdays};
use crate::input::decode::sheet::{self, Cell};
use crate::input::decode::spans::is_number;
use crate::input::decode::words::plain;
use crate::input::fields::{Cells, Kind, Role};
use crate::input::find::heading::{self, Claim, LIKELY, Per};
use crate::input::hints::is_same;
use crate::input::inquiry::Inquiry;
use crate::input::vocabulary::{INITIALS, ORDER};
use crate::record::decimal::Mark;
use crate::record::question::Code;

/// No first step has a greater number, and few orders a smaller one.
const FIRST_STEP: f64 = 20.0;

/// A table whose kind is still to be found.
pub(super) fn table<'a>(block: Block<'a>, inquiry: &'a Inquiry) -> Table<'a> {
    let (mut table, hints) = (Table::new(block, inquiry), &inquiry.hints);
    let (header, sheet) = (table.header, table.header.sheet);
    let cells = table.rows.iter().chain([&header]).flat_map(|row| row.cells());
    let mut filled = Vec::from_iter(HashSet::<_>::from_iter(cells.map(|cell| cell.0)));
    filled.sort_unstable();
    for index in filled {
        let (text, is_hidden) = (header.cell(index).text, sheet.is_hidden || sheet.hides(1, index));
        let mut column = Column { index, text, is_hidden, ..Column::default() };
        let names = [table.names_of(&column.name()), table.names_of(&column.letters())].concat();
        let is_named = |given: &String| names.iter().any(|name| is_same(given, name));
        column.is_ignored = hints.ignore.iter().any(is_named);
        // `per_piece` and `rate` say more than `duration`.
        let given = hints.columns.iter().filter(|given| is_named(&given.1));
        match given.map(|given| given.0).min_by_key(|&role| role == Role::Duration) {
            _ if column.is_ignored || header.cell(index).sound().is_err() => {}
            Some(role) => column.claims = vec![heading::given(text, role)],
            None => read_heading(&mut column, &table),
        }
        column.days = column.days.or_else(|| days(text).filter(|_| !column.is_ignored));
        for row in table.rows.iter().filter(|_| !hints.means.is_empty()) {
            let meaning = hints.meaning(&names[0], row.cell(index).text);
            column.stand_ins.extend(meaning.map(|meaning| (row.line(), Cell::of(meaning))));
        }
        table.columns.push(column);
    }
    read_initials(&mut table.columns);
    table
}

fn days(heading: &str) -> Option<[bool; 7]> {
    weekdays(heading).filter(|_| !heading.contains(|c: char| c.is_ascii_digit()))
}

/// A heading that says too little alone is read with the unit in its first cell, or as one end of some hours.
fn read_heading<'a>(column: &mut Column<'a>, table: &Table<'a>) {
    let text = column.text;
    column.claims = heading::claims(text);
    let first = table.cells(column).next().map_or("", |cell| cell.text);
    let unit = first.find(is_after_number).filter(|&at| at > 0).map_or("", |at| &first[at..]);
    let is_rate = |unit| {
        heading::claims(&format!("{text} ({unit})")).into_iter().find(|it| it.role == Role::Rate)
    };
    if !column.claims.is_empty() {
        return;
    } else if unit == "%" && is_rate("pcs/h").is_some() && !text.is_empty() {
        column.claims = heading::claims("Efficiency");
    } else if !unit.is_empty() && !text.is_empty() {
        column.claims.extend(is_rate(unit));
    }
    let is_gap = [' ', '_', '\n'];
    let halves = [text.rsplit_once(is_gap), text.split_once(is_gap).map(|(end, of)| (of, end))];
    for (of, end) in halves.into_iter().flatten() {
        let has = |text, role| heading::claims(text).into_iter().find(|claim| claim.role == role);
        let end = has(end, Role::From).or(has(end, Role::To)).map(|claim| claim.role);
        if end.is_some()
            && column.end.is_none()
            && (days(of).is_some() || has(of, Role::Break).is_some())
        {
            (column.end, column.days) = (end, days(of));
            column.claims.extend(has(of, Role::Break));
        }
    }
}

/// A letter names a weekday only in a run of them, such as `M, T, W, Th, F`.
fn read_initials(columns: &mut [Column<'_>]) {
    let initial = |column: &Column<'_>| match plain(column.text) {
        short if short.chars().count() < 3 && !short.contains(char::is_numeric) => {
            short.chars().next()
        }
        _ => None,
    };
    for run in columns.chunk_by_mut(|a, b| initial(a).is_some() && initial(b).is_some()) {
        let initials: String = run.iter().filter_map(initial).collect();
        // `To` may stand before it.
        let is_week = |&skip: &usize| {
            let rest: String = initials.chars().skip(skip).collect();
            run.len() >= skip + 5 && INITIALS.split(' ').any(|week| week.starts_with(&rest))
        };
        let Some(skip) = (0..3).find(is_week) else { continue };
        for (day, column) in run[skip..].iter_mut().enumerate().filter(|it| !it.1.is_ignored) {
            (column.days, column.claims) = (Some(std::array::from_fn(|at| at == day)), Vec::new());
        }
    }
}

/// Makes it a table of this kind. Each role that such a table has goes to its surest claim.
pub(super) fn assign(table: &mut Table<'_>, kind: Kind) {
    table.kind = kind;
    (0..table.columns.len()).for_each(|position| table.set(position, None));
    for position in 0..table.columns.len() {
        // `Do` is Thursday in German and "to" in Polish.
        let follows_day = position > 0 && table.columns[position - 1].role == Some(Role::Weekday);
        let column = &mut table.columns[position];
        column.claim = column.claims.iter().find_map(|claim| in_table(claim.clone(), kind));
        column.scale = column.claim.as_ref().map(|claim| claim.scale.clone()).unwrap_or_default();
        let is_day = matches!(kind, Kind::Shifts | Kind::Downtime) && column.days.is_some();
        let role = column.claim.as_ref().map(|claim| claim.role);
        let role =
            if is_day && (role.is_none() || follows_day) { Some(Role::Weekday) } else { role };
        // An operation's number orders the steps, which its name cannot.
        let merit = |at: usize| {
            let column = &table.columns[at];
            let is_worded = || !table.cells(column).take(100).all(is_number);
            (role == Some(Role::Operation) && !column.is_given() && is_worded(), column.rank())
        };
        match role.filter(|role| !role.is_shared()).and_then(|role| table.position(role)) {
            Some(rival) if merit(rival) <= merit(position) => continue,
            rival => rival.into_iter().for_each(|rival| table.set(rival, None)),
        }
        table.set(position, role);
    }
}

/// What a claim comes to in such a table. All the ways to give a run's time are one role.
fn in_table(mut claim: Claim, kind: Kind) -> Option<Claim> {
    let per = claim.scale.per;
    if (claim.role, kind, claim.rank) == (Role::Quantity, Kind::Machines, heading::GIVEN) {
        claim.role = Role::Count;
    }
    claim.role.field().tables.contains(&kind).then_some(())?;
    (claim.role, claim.scale.per) = match (claim.role, per) {
        (Role::PerPiece, Per::Pieces(1..) | Per::Rate) => (Role::Duration, per),
        (Role::PerPiece, _) => (Role::Duration, Per::Pieces(1)),
        (Role::PerJob, _) => (Role::Duration, Per::Job),
        (Role::Rate, Per::Pieces(_)) => (Role::Duration, per),
        (Role::Rate, _) => (Role::Duration, Per::Rate),
        (Role::Duration, _) if kind == Kind::Changeovers => (Role::Setup, per),
        other => other,
    };
    Some(claim)
}

/// Makes it a table of routings, in which a column headed `Order` names the jobs or numbers their steps.
pub(super) fn assign_work(table: &mut Table<'_>) {
    assign(table, Kind::Routings);
    for position in 0..table.columns.len() {
        let column = &table.columns[position];
        if ORDER.has(column.word()) && !is_step(table, column) {
            // It gives way to a job's own heading, but not to a lot's.
            let claim = &mut table.columns[position].claims[0];
            (claim.role, claim.rank) = (Role::Job, claim.rank + 50);
        }
    }
    assign(table, Kind::Routings);
}

fn is_step<'a>(table: &Table<'a>, order: &Column<'a>) -> bool {
    let is_other = |one: &Column<'_>| one.claims(Role::Step) && !ORDER.has(one.word());
    let could_be = table.has(Role::Duration) && !table.columns.iter().any(is_other);
    let Some(key) = table.key().filter(|_| could_be) else { return false };
    let mut of_key: HashMap<&str, HashSet<&str>> = HashMap::new();
    for &row in &table.rows {
        of_key.entry(key.cell(row).text).or_default().insert(order.cell(row).text);
    }
    let is_first = |text: &&str| text.parse().is_ok_and(|number: f64| number <= FIRST_STEP);
    let pairs: usize = of_key.values().map(HashSet::len).sum();
    let is_shared = HashSet::<_>::from_iter(of_key.values().flatten()).len() < pairs;
    let is_low = of_key.values().all(|texts| texts.iter().any(is_first));
    let is_likely = key.role == Some(Role::Job) && (key.rank() < LIKELY || is_low)
        || is_low && (is_shared || of_key.len() == 1) && pairs > of_key.len();
    if is_likely && (of_key.len() + 1..table.rows.len()).contains(&pairs) {
        let (name, key) = (order.text, key.text);
        let message = format!("`{name}` could number the steps of each `{key}`, or name the jobs");
        let steps = order.read_as(Role::Step, "numbers the steps");
        let jobs = order.read_as(Role::Job, "names the jobs");
        table.ask(Code::Ambiguous, name, message, &[steps, jobs]);
    }
    is_likely && pairs == table.rows.len()
}

/// Lets the cells that show their decimal mark, or the order of day and month, settle it for the others.
pub(super) fn settle_notation(table: &mut Table<'_>) {
    let is_numeric = |column: &&Column<'_>| {
        matches!(column.cells(), Some(Cells::Number | Cells::Length | Cells::Instant))
    };
    let numeric =
        HashSet::<_>::from_iter(table.columns.iter().filter(is_numeric).map(|it| it.index));
    let (mut mark, mut order) = (None, None);
    for (row, (index, cell)) in
        table.rows.iter().flat_map(|&row| row.cells().map(move |it| (row, it)))
    {
        let (text, is_digit) = (cell.text, |c: char| c.is_ascii_digit());
        let is_telling = cell.kind == sheet::Kind::Text && text.contains(['.', ',', '/', '-']);
        match (is_telling && numeric.contains(&index))
            .then(|| Written::of(text).map(Written::shows))
        {
            Some(None) if text.starts_with(is_digit) => {
                mark = mark.or(Mark::of(text.trim_end_matches(|c| !is_digit(c))));
            }
            Some(Some(Some(shown))) => {
                let (known, other) = *order.get_or_insert((shown, text));
                if known != shown && table.date_order.is_none() {
                    table.inquiry.fault(row.place(), format!("`{text}` and `{other}` have day and month in different orders: correct one"));
                }
            }
            _ => {}
        }
    }
    table.notation.settled = table.notation.settled.or(mark);
    table.date_order = table.date_order.or(order.map(|shown| shown.0));
}
