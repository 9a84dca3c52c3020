//! `closed`: a machine or a worker does no work in these periods.

use std::collections::HashMap;

use super::lowering::within_limit;
use super::{Lowered, Lowering};
use crate::InvalidInstance;
use crate::shop::Plant;
use crate::shop::calendar::{Calendar, CalendarId, merged};

/// A plant has many machines and few patterns of shifts, so each pattern gets one calendar.
pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    let machines =
        plant.machines.iter().enumerate().map(|(index, one)| ("machine", index, &one.closed));
    let workers =
        plant.workers.iter().enumerate().map(|(index, one)| ("worker", index, &one.closed));
    let mut patterns = HashMap::from([(Vec::new(), CalendarId::OPEN)]);
    let (mut of_lists, mut total) = (HashMap::new(), 0);
    for (noun, index, closed) in machines.chain(workers) {
        if let Some(&known) = of_lists.get(&closed.identity()) {
            shop.resources.push(known);
            continue;
        }
        if let Some([from, to]) = closed.iter().find(|[from, to]| *from < 0 || to < from) {
            return Err(InvalidInstance::new(format!(
                "{noun} {index} is closed from {from} to {to}, which is no period: give its start, then its end"
            )));
        }
        let next = CalendarId::new(patterns.len());
        let calendar =
            *patterns.entry(merged(closed.iter().copied())).or_insert_with_key(|periods| {
                total += periods.len();
                next
            });
        within_limit("closed periods", total)?;
        of_lists.insert(closed.identity(), calendar);
        shop.resources.push(calendar);
    }
    let mut patterns: Vec<_> = patterns.into_iter().collect();
    patterns.sort_unstable_by_key(|pattern| pattern.1);
    shop.calendars = patterns.into_iter().map(|pattern| Calendar::new(&pattern.0, total)).collect();
    Ok(())
}
