//! The operations of no length at one instant must have an order that keeps the precedences.
//!
//! Where their rows are simply listed job by job, they state an order only for the machines with setups.

use std::collections::{HashMap, HashSet};

use super::timetable::Timetable;
use crate::Violation;
use crate::kernels::instants::{Event, check_order, ties};
use crate::shop::{Machine, Plant};

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    let (mut pairs, mut last, mut ordered) = (Vec::new(), HashMap::new(), HashSet::new());
    for row in table.rows.iter().filter(|row| row.start == row.end) {
        let (key, event) = ((row.job, row.operation), Event::of(row));
        ordered.extend(last.insert(row.start, key).filter(|&last| last > key).map(|_| row.start));
        pairs.extend([[Event::JobStart(row.job), event], [event, Event::JobEnd(row.job)]]);
    }
    if pairs.is_empty() {
        return;
    }
    pairs.extend(
        table.successions().filter(|[_, row]| row.start == row.end).map(|pair| pair.map(Event::of)),
    );
    for (index, job) in table.plant.jobs.iter().enumerate() {
        pairs.extend(job.after.iter().map(|&other| [Event::JobEnd(other), Event::JobStart(index)]));
    }
    let sequences = table.on_machine.iter().zip(have_setups(table.plant));
    for (rows, has_setups) in sequences.chain(table.with_worker.iter().map(|rows| (rows, false))) {
        let stated = ties(rows).filter(|[row, _]| has_setups || ordered.contains(&row.start));
        pairs.extend(stated.map(|pair| pair.map(Event::of)));
    }
    found.extend(check_order(&pairs).err());
}

/// For each machine, whether some order of the operations that it can run would need a setup.
fn have_setups(plant: &Plant) -> Vec<bool> {
    let mut families = vec![HashSet::from([None]); plant.machines.len()];
    for operation in plant.jobs.iter().flat_map(|job| &job.operations) {
        for option in &operation.options {
            families[option.machine].insert(Some(operation.family));
        }
    }
    let has_setups = |(machine, runs): (&Machine, HashSet<Option<usize>>)| {
        let mut setups = machine.changeovers().filter(|setup| setup.time > 0);
        setups.any(|setup| runs.contains(&setup.from) && runs.contains(&Some(setup.to)))
    };
    plant.machines.iter().zip(families).map(has_setups).collect()
}
