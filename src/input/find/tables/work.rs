//! Which table has the work, and whether it has the columns that a plan needs.

use ateam_agents::Problem;
use ateam_agents::tardiness::Tardiness;

use super::columns::assign;
use super::shape::{self, Shape};
use super::table::{Column, Table};
use super::{unread, wide};
use crate::InputError;
use crate::input::Result;
use crate::input::fields::Role::{self, *};
use crate::input::fields::{self, Cells, Kind};
use crate::input::find::{NO_HEADER, heading};
use crate::input::inquiry::Inquiry;
use crate::input::place::{Place, one_machine};
use crate::record::error::some;
use crate::record::question::{Answer, Code};

/// What can link an operation to its times in another table.
pub(in crate::input) const LINKS: [Role; 3] = [Id, Operation, Step];

/// With several times in a row, these could be for any of them.
const OF_ONE_TIME: [Role; 7] = [Machine, Group, Setup, Wait, WaitBefore, WaitAfter, Fixed];

fn has_corner(table: &Table<'_>) -> bool {
    table.columns[0].text.is_empty() && !table.columns[0].is_ignored
}

/// How surely it is the table with the times: the higher, the surer.
fn rank(table: &Table<'_>) -> Option<u8> {
    let has_times = table.has(Duration) || shape::pairs(table).is_some();
    let (has_key, is_linked) =
        (table.key().is_some(), table.any(&LINKS).is_some() || has_corner(table));
    let is_wide = || !wide::of_times(table).is_empty();
    Some(match () {
        _ if has_times && has_key => 6 + u8::from(table.machine().is_some()),
        _ if has_times && is_linked => 5,
        _ if (is_linked || has_key) && is_wide() => 3 + u8::from(is_linked),
        _ if has_times => 2,
        _ if has_key && table.machine().is_some() => 1,
        _ => (has_key || has_corner(table) || is_wide()).then_some(0)?,
    })
}

/// Puts the table of work first, and takes out its rivals. Returns its name, if it was chosen by that.
pub(super) fn choose(
    origin: &str,
    all: &mut Vec<Table<'_>>,
    inquiry: &Inquiry,
) -> Result<Option<String>> {
    let could_be = |table: &Table<'_>| table.kind == Kind::Routings || all.len() == 1;
    let ranks: Vec<_> = all.iter().map(|table| rank(table).filter(|_| could_be(table))).collect();
    let first = all.first().map_or(Place { origin, line: 0 }, |table| table.header.place());
    let best = ranks.iter().copied().max().flatten().ok_or_else(|| first.error(NO_HEADER))?;
    let mut ranks = ranks.into_iter();
    let mut rivals: Vec<_> = all.extract_if(.., |_| ranks.next() == Some(Some(best))).collect();
    let name = |table: &Table<'_>| {
        let sheet = table.header.sheet;
        let mates = rivals.iter().filter(|other| std::ptr::eq(other.header.sheet, sheet));
        if mates.count() > 1 { table.name() } else { sheet.name.clone() }
    };
    let mut names: Vec<String> = rivals.iter().map(name).collect();
    let is_named = names.len() > 1 || inquiry.hints.pick.is_some() && !names[0].is_empty();
    let chosen = if is_named { inquiry.hints.pick(origin, &names)? } else { 0 };
    let (name, mut work) = (names.remove(chosen), rivals.remove(chosen));
    if !names.is_empty() {
        inquiry.note(format!("ignored other instances: {}", some(names, 5)));
    }
    // The times may be keyed by the operations that another table lists. An order's positions are no steps.
    let lists_steps = |other: &Table<'_>| {
        let links = |role| work.has(role) && other.has(role);
        let is_linked = links(Operation)
            || links(Step) && !other.has(Quantity)
            || work.key().is_none() && other.has(Id) && work.any(&[Id, Operation]).is_some();
        is_linked && other.kind == Kind::Routings && other.key().is_some() && !other.has(Duration)
    };
    let mut steps = all.iter().position(lists_steps).map(|index| all.remove(index));
    if let Some(steps) = steps.as_mut().filter(|steps| !steps.has(Operation) && !work.has(Id)) {
        steps.recast(Id, Operation);
    }
    for table in all.iter_mut().filter(|table| table.kind == Kind::Routings) {
        assign(table, if table.key().is_some() { Kind::Orders } else { Kind::Unknown });
    }
    assign(&mut work, if steps.is_some() { Kind::Times } else { Kind::Routings });
    all.splice(..0, steps.into_iter().chain([work]));
    find_jobs(&mut all[0]);
    Ok(is_named.then_some(name))
}

/// Without a column of jobs or products, the jobs are the tasks, the names, the ids, or a first column
/// without a heading.
pub(super) fn find_jobs(table: &mut Table<'_>) {
    let is_task =
        table.column(Operation).is_some_and(|one| matches!(one.word(), "task" | "activity"));
    let role =
        [Operation, Name, Id].into_iter().skip(usize::from(!is_task)).find(|&role| table.has(role));
    match role {
        _ if table.key().is_some() => {}
        Some(role) => table.recast(role, Job),
        None if has_corner(table) => table.set(0, Some(Job)),
        None => {}
    }
}

/// Asks for a role that no column has, and offers the columns that could have it.
pub(super) fn missing(table: &Table<'_>, role: Role, others: &[Answer]) -> InputError {
    let unknown = table.columns.iter().filter(|column| column.is_open() && column.claim.is_none());
    let (lacking, mut columns): (Vec<_>, Vec<_>) =
        unknown.partition(|column| fields::lacking(column.text).is_some());
    lacking.into_iter().for_each(|column| unread::ask(table, column));
    columns.retain(|column| {
        let form = unread::form(table, column);
        let is_worded = form[0] == Cells::Name || role == Job && column.index == 0;
        form.contains(&role.field().cells) && (role == Duration || role == Quantity || is_worded)
    });
    // A time is most likely the last number, or one with a unit. A heading may be known without its brackets.
    if role == Duration {
        columns.reverse();
        columns.sort_by_key(|column| heading::given(column.text, role).scale.unit.is_none());
    }
    // The first column may have been taken for the operations.
    columns.extend(
        table.all(Operation).filter(|one| role == Job && one.index == 0 && !table.has(Machine)),
    );
    let is_other =
        |text: &str| text.split(['(', '[']).take(1).any(|it| !heading::claims(it).is_empty());
    columns.sort_by_key(|one| (!heading::mentions(one.text, role), is_other(one.text)));
    let answer = |one: &&Column<'_>| {
        let is_rate = role == Duration && heading::mentions(one.text, Rate);
        one.read_as(
            if is_rate { Rate } else { role },
            &format!("takes {} for that", table.samples(one)),
        )
    };
    let answers: Vec<_> = columns.iter().take(2).map(answer).chain(others.to_vec()).collect();
    let key = role.key();
    let message =
        format!("no column is the {key}: head one `{key}`, or give --columns {key}=HEADING");
    table.header.place().ask(Code::Missing, key, message, &answers)
}

/// Takes away the roles that mean nothing in the shape of the work, so that their columns are asked about.
pub(super) fn settle(
    all: &mut [Table<'_>],
    timed: usize,
    shape: &Shape,
    is_choice: bool,
) -> Result<()> {
    let (inquiry, is_several) = (all[0].inquiry, !matches!(shape, Shape::Rows | Shape::Lists));
    let is_needed = |table: &Table<'_>| {
        table.kind == Kind::Routings || table.kind == Kind::Orders && !all[0].has(Job)
    };
    if let Some(table) = all.iter().find(|table| is_needed(table) && table.rows.is_empty()) {
        let message = "there are no orders to plan under this header: add some, or leave fewer out";
        return Err(table.header.place().error(message));
    }
    // Identical machines are all that weighted tardiness knows.
    let are_identical =
        inquiry.hints.problem == Some(Tardiness::NAME) && inquiry.hints.machines.is_some();
    if let Some(position) = all[0].position(Machine).filter(|_| are_identical) {
        let name = all[0].columns[position].text;
        inquiry.note(format!("`tardiness` cannot express `{name}`, so any machine runs any job"));
        all[0].set(position, None);
        all[0].columns[position].is_ignored = true;
    }
    let is_calendar = |table: &Table<'_>| matches!(table.kind, Kind::Shifts | Kind::Downtime);
    let is_listed = all.iter().any(|table| table.machine().is_some() && !is_calendar(table));
    if !is_several && !is_listed && inquiry.hints.machines.is_none() {
        return Err(missing(&all[timed], Machine, &[one_machine()]));
    }
    let uses_ids = timed > 0 || all[0].has(After);
    for (index, table) in all.iter_mut().enumerate() {
        if is_calendar(table) {
            table.recast(Name, Label);
        }
        let is_idle = |role: &Role| match role {
            Name => true,
            Id => index > timed || !uses_ids,
            role => {
                index == timed
                    && is_several
                    && (*role == Duration || !is_choice && OF_ONE_TIME.contains(role))
            }
        };
        let idle = fields::FIELDS.iter().map(|field| field.role).filter(is_idle);
        for position in Vec::from_iter(idle.filter_map(|role| table.position(role))) {
            table.set(position, None);
        }
    }
    Ok(())
}
