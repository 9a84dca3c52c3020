//! What a heading leaves open, and the cells or the other tables may settle.

use std::collections::HashMap;

use super::table::{Column, Table};
use super::work::missing;
use crate::input::fields::Kind;
use crate::input::fields::Role::*;
use crate::input::find::heading::Per;
use crate::record::question::Code;

/// Settles for each column of times whether it is multiplied by the quantity.
pub(super) fn quantity(all: &mut [Table<'_>], timed: usize) {
    for position in 0..all[timed].columns.len() {
        let column = &all[timed].columns[position];
        if matches!(column.role, Some(Duration | MachineTime)) {
            // What is said of one column is not said again of each machine's.
            let Some(per) = per(all, &all[timed], column) else { return };
            all[timed].columns[position].scale.per = per;
        }
    }
}

/// `None` if there is a question, or if the quantity changes nothing.
fn per<'a>(all: &'a [Table<'a>], table: &'a Table<'a>, column: &'a Column<'a>) -> Option<Per> {
    let (inquiry, name, per) = (table.inquiry, column.name(), column.scale.per);
    let Some((orders, counted)) = all.iter().find_map(|one| Some((one, one.column(Quantity)?)))
    else {
        match per {
            Per::Rate | Per::Pieces(2..) => {
                inquiry.add(missing(table, Quantity, &[]).questions().remove(0))
            }
            Per::Pieces(_) => inquiry
                .note(format!("no column is the quantity, so `{name}` counts once for each job")),
            _ => {}
        }
        return None;
    };
    let (quantity, is_several) = (counted.name(), orders.cells(counted).any(|it| it.text != "1"));
    let mut times = table.each_row().filter_map(|row| table.at(column, row));
    let is_by_row = column.role == Some(Duration) && times.any(|time| time.scale().per != per);
    // A routing that serves every order of a product cannot know their sizes.
    let has_orders = |one: &Table<'_>| one.kind == Kind::Orders && one.has(Job) && one.has(Product);
    let is_routing = !all[0].has(Job) && all.iter().any(has_orders);
    match per {
        Per::Job if !is_by_row => {
            inquiry.note(format!("`{name}` is for the whole job, so `{quantity}` changes nothing"));
        }
        Per::Pieces(_) | Per::Rate | Per::Job => return Some(per),
        _ if is_by_row => return Some(if table.has(Basis) { Per::Unsaid } else { Per::Job }),
        _ if !is_several => return Some(Per::Pieces(1)),
        _ if per == Per::Run || counted.is_given() || is_routing => {
            inquiry.note(format!(
                "`{name}` is taken as the time for one piece, and multiplied by `{quantity}`"
            ));
            return Some(Per::Pieces(1));
        }
        _ => {
            let each = column.read_as(PerPiece, "multiplies it by the quantity");
            let whole = column.read_as(PerJob, "takes it as it stands");
            let of_all =
                [counted.read_as(Quantity, "multiplies the times by it"), orders.ignore(counted)];
            let answers = if column.role == Some(Duration) { [each, whole] } else { of_all };
            let message =
                format!("`{name}` could be the time for one piece, or for the whole `{quantity}`");
            table.ask(Code::Ambiguous, &name, message, &answers);
        }
    }
    None
}

/// A plain `Wait` is before its operation if only last steps have one, and after it if only first steps do.
pub(super) fn wait(work: &mut Table<'_>) {
    let (Some(wait), Some(key)) = (work.column(Wait), work.key()) else { return };
    let mut jobs: HashMap<&str, Vec<(f64, bool)>> = HashMap::new();
    for &row in &work.rows {
        let rank = work.column(Step).and_then(|step| step.cell(row).rough());
        let waits = wait.cell(row).text.contains(|c: char| ('1'..='9').contains(&c));
        jobs.entry(key.cell(row).text).or_default().push((rank.unwrap_or(0.0), waits));
    }
    jobs.values_mut().for_each(|steps| steps.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let first = jobs.values().any(|steps| steps[0].1);
    let last = jobs.values().any(|steps| steps[steps.len() - 1].1);
    let (role, name) = (if first { WaitAfter } else { WaitBefore }, wait.text);
    if work.has(role) {
        let message = format!(
            "`{name}` is a second wait of a step, which can have only one on each side: add them up"
        );
        work.ask(Code::Ambiguous, name, message, &[work.ignore(wait)]);
    } else if first == last && jobs.values().flatten().any(|step| step.1) {
        let after = wait.read_as(WaitAfter, "is the least wait after it");
        let before = wait.read_as(WaitBefore, "is the least wait before it");
        let message = format!("`{name}` could come before its operation or after it");
        work.ask(Code::Ambiguous, name, message, &[after, before]);
    }
    work.recast(Wait, role);
}
