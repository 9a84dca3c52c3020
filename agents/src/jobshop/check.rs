//! The checker. It reads the instance and the timetable, and shares nothing with the search.

use super::JobShop;
use crate::kernels::instants::{Event, check_order, ties};
use crate::{Objective, Row, Violation};

pub(super) fn check(shop: &JobShop, rows: &[Row]) -> Result<Objective, Violation> {
    let mut by_job: Vec<Vec<Option<&Row>>> =
        shop.jobs().map(|job| vec![None; shop.route(job).len()]).collect();
    for row in rows {
        let Some(slot) = by_job.get_mut(row.job).and_then(|job| job.get_mut(row.operation)) else {
            return Err(Violation::new("unknown", format!("the instance has no {}", name(row))));
        };
        if slot.replace(row).is_some() {
            return Err(Violation::new("duplicate", format!("{} appears twice", name(row))));
        }
    }

    let mut pairs = Vec::new();
    for (job, placed) in shop.jobs().zip(&by_job) {
        let mut previous: Option<&Row> = None;
        for (op, row) in shop.route(job).iter().zip(placed) {
            let Some(row) = *row else {
                let detail =
                    format!("job {} operation {} is not scheduled", job.index(), op.position);
                return Err(Violation::new("missing", detail));
            };
            check_row(row, op.machine.index(), op.time)?;
            let Some(before) = previous.replace(row) else { continue };
            if row.start < before.end {
                return Err(Violation::new("precedence", too_early(row, before)));
            }
            pairs.extend((before.start == row.end).then(|| [before, row].map(Event::of)));
        }
    }

    // The sort is stable: operations of no length at one instant run in the order of their rows.
    let mut by_machine = vec![Vec::new(); shop.machine_count()];
    rows.iter().for_each(|row| by_machine[row.machine].push(row));
    for (machine, rows) in by_machine.iter_mut().enumerate() {
        rows.sort_by_key(|row| (row.start, row.end));
        if let Some(pair) = rows.windows(2).find(|pair| pair[1].start < pair[0].end) {
            let detail = format!("on machine {machine}, {}", too_early(pair[1], pair[0]));
            return Err(Violation::new("overlap", detail));
        }
        pairs.extend(ties(rows).map(|pair| pair.map(Event::of)));
    }
    check_order(&pairs)?;
    Ok(rows.iter().map(|row| row.end).max().unwrap_or(0))
}

fn check_row(row: &Row, machine: usize, time: i64) -> Result<(), Violation> {
    let (rule, fault) = if row.machine != machine {
        ("machine", format!("is on machine {}, but needs machine {machine}", row.machine))
    } else if row.start < 0 {
        ("start", format!("starts at {}, before time 0", row.start))
    } else if row.start.checked_add(time) != Some(row.end) {
        ("duration", format!("runs from {} to {}, but takes {time}", row.start, row.end))
    } else {
        return Ok(());
    };
    Err(Violation::new(rule, format!("{} {fault}", name(row))))
}

fn too_early(row: &Row, before: &Row) -> String {
    format!("{} starts at {}, before {} ends at {}", name(row), row.start, name(before), before.end)
}

fn name(row: &Row) -> String {
    format!("job {} operation {}", row.job, row.operation)
}
