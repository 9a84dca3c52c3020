//! Which column of a table has which role.

use std::collections::{HashMap, HashSet};

use super::blocks::Block;
use super::table::{Column, Table};
use crate::input::decode::dates::{Written, weekdays};
use crate::input::decode::sheet::{self, Cell};
use crate::input::fields::{Cells, Kind, Role};
use crate::input::find::heading::{self, Claim, LIKELY, Per};
use crate::input::hints::is_same;
use crate::input::inquiry::Inquiry;
use crate::input::vocabulary::ORDER;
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
        column.claims = match hints.columns.iter().find(|given| is_named(&given.1)) {
            _ if column.is_ignored => Vec::new(),
            Some(&(role, _)) => vec![heading::given(text, role)],
            None => header.cell(index).sound().map_or(Vec::new(), |_| heading::claims(text)),
        };
        for row in table.rows.iter().filter(|_| !hints.means.is_empty()) {
            let meaning = hints.meaning(&names[0], row.cell(index).text);
            column.stand_ins.extend(meaning.map(|meaning| (row.line(), Cell::of(meaning))));
        }
        table.columns.push(column);
    }
    table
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
        let is_day = matches!(kind, Kind::Shifts | Kind::Downtime) && is_weekday(column);
        let (rank, role) = (column.rank(), column.claim.as_ref().map(|claim| claim.role));
        let role =
            if is_day && (role.is_none() || follows_day) { Some(Role::Weekday) } else { role };
        match role.filter(|role| !role.is_shared()).and_then(|role| table.position(role)) {
            Some(rival) if table.columns[rival].rank() <= rank => continue,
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
        (Role::Rate, _) => (Role::Duration, Per::Rate),
        (Role::Duration, _) if kind == Kind::Changeovers => (Role::Setup, per),
        other => other,
    };
    Some(claim)
}

pub(super) fn is_weekday(column: &Column<'_>) -> bool {
    let is_worded = !column.text.contains(|c: char| c.is_ascii_digit());
    is_worded && !column.is_ignored && weekdays(column.text).is_some()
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
