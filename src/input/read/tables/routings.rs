//! The table of work as routings: steps in order, each with its ways of being done.

use std::collections::HashSet;
use std::ops::Range;

use super::cells::ask_lookalikes;
use super::steps::{Ranks, apart, without_repeats};
use super::ways::{Way, Ways};
use crate::input::decode::sheet::Row;
use crate::input::fields::Role;
use crate::input::find::tables::shape::Shape;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::names::Names;
use crate::record::question::Code;

/// Those of a job, or of every order of a product.
#[derive(Default)]
pub(super) struct Routing<'a> {
    pub name: String,
    pub rows: Vec<Row<'a>>,
    pub steps: Vec<Step<'a>>,
}

pub(super) struct Step<'a> {
    /// At least one, of the table of work.
    pub rows: Vec<Row<'a>>,
    pub ways: Vec<Way<'a>>,
    /// The positions of the steps before it, unless it names predecessors.
    pub follows: Range<usize>,
}

pub(super) fn read<'a>(tables: &'a Tables<'a>) -> Vec<Routing<'a>> {
    let (work, finder, is_rows) =
        (tables.work(), Ways::new(tables), matches!(tables.shape, Shape::Rows));
    let (mut routings, inquiry) = (group(tables), work.inquiry);
    let ranks = work.any(&[Role::Step, Role::Operation]).map(|column| Ranks::of(work, column));
    // Without steps, one row can hold a whole route, or several rows one choice.
    let has_steps = ranks.is_some() || finder.are_linked();
    let has_row_for_each = has_steps || is_rows && work.machine().is_some();
    for Routing { name, rows, steps } in routings.iter_mut().take_while(|_| !inquiry.is_full()) {
        let rows = without_repeats(work, rows);
        // The steps of one level may be done side by side.
        let levels: Vec<Vec<Vec<Row<'a>>>> = match (&ranks, &rows[..]) {
            (Some(ranks), _) => {
                ranks.steps(name, &rows).into_iter().map(|it| apart(work, it)).collect()
            }
            (None, &[first, second, ..]) if !has_row_for_each => {
                inquiry.fault(second.place(), format!("this job is in line {} too: give each job one row, or for a job shop add a column `machine`", first.line()));
                continue;
            }
            (None, _) if tables.is_choice && !has_steps => vec![vec![rows]],
            (None, _) => rows.into_iter().map(|row| vec![vec![row]]).collect(),
        };
        let mut follows = 0..0;
        for (nth, rows) in levels.into_iter().flat_map(|level| level.into_iter().enumerate()) {
            if rows.len() > 1 && ranks.is_some() {
                inquiry
                    .note("rows of one job with the same step are a choice: one of them will do");
            }
            let ways: Vec<_> = rows.iter().flat_map(|&row| finder.of(row)).collect();
            for ways in ways.chunks(if has_steps || tables.is_choice { usize::MAX } else { 1 }) {
                follows = if nth == 0 { follows.end..steps.len() } else { follows };
                steps.push(Step {
                    rows: rows.clone(),
                    ways: ways.to_vec(),
                    follows: follows.clone(),
                });
            }
        }
    }
    let machine = |step: &Step<'a>| step.ways[0].machines.map(|machines| machines.1);
    let mut routes = routings.iter().map(|one| Vec::from_iter(one.steps.iter().map(machine)));
    let first = routes.next().filter(|first| first.len() > 1 && routings.len() > 1);
    if is_rows && !has_steps && first.is_some_and(|first| routes.all(|route| route == first)) {
        inquiry.note("each job visits its machines in the order of its rows; if it needs only one of them, add --problem unrelated");
    }
    routings
}

/// The rows of each name, still without steps.
fn gather<'a>(
    entries: &[Entry<'a>],
    mut names: Names,
    noun: &str,
    prefix: &str,
) -> Vec<Routing<'a>> {
    let indices: Vec<usize> = entries.iter().map(|entry| names.enter(entry.text())).collect();
    ask_lookalikes(&names, noun, entries);
    let routing = |name| Routing { name: format!("{prefix}{name}"), ..Routing::default() };
    let mut routings: Vec<_> = names.list().into_iter().map(routing).collect();
    entries.iter().zip(indices).for_each(|(entry, index)| routings[index].rows.push(entry.row));
    routings
}

fn group<'a>(tables: &'a Tables<'a>) -> Vec<Routing<'a>> {
    let work = tables.work();
    let keys: Vec<_> = work.each_row().filter_map(|row| work.required(work.key()?, row)).collect();
    let is_in_order = matches!(tables.shape, Shape::Wide) && !tables.is_choice;
    let names = Names::of(keys.iter().filter(|_| !is_in_order).map(|key| key.text()));
    let jobs = gather(&keys, names, "job", "").into_iter();
    jobs.flat_map(|job| by_product(work, &job).unwrap_or(vec![job])).collect()
}

/// An order of several products is a job for each. `None` if it has only one.
fn by_product<'a>(
    work: &'a Table<'a>,
    Routing { name, rows, .. }: &Routing<'a>,
) -> Option<Vec<Routing<'a>>> {
    let (job, product) = (work.column(Role::Job)?, work.column(Role::Product)?);
    let mut made = rows.iter().filter_map(|&row| work.at(product, row));
    let first = made.next()?;
    made.find(|other| other.text() != first.text())?;
    let (mut seen, step) = (HashSet::new(), work.any(&[Role::Step, Role::Operation]));
    let goes_on = step.is_none_or(|step| rows.iter().all(|&row| seen.insert(step.cell(row).text)));
    if job.word().starts_with("job") && goes_on && !product.is_given() {
        let apart = product.read_as(Role::Product, "makes each a job of its own");
        let chain = product.read_as(Role::Remark, "makes them in one chain");
        let message =
            format!("job `{name}` has several, which could be made apart or in one chain");
        first.ask(Code::Ambiguous, message, &[apart, chain]);
    }
    work.inquiry.note(format!("each `{}` of one `{}` is a job of its own", product.text, job.text));
    let entries: Vec<_> = rows.iter().filter_map(|&row| work.required(product, row)).collect();
    Some(gather(&entries, Names::default(), "product", &format!("{name} ")))
}
