//! A plan or a freeze time can have finer times than the plant, which must then count in those.

use super::{DATE_PLACES, freeze};
use crate::input::description::Description;
use crate::input::hints::{FreezeTime, Instant};
use crate::input::{Earlier, MAX_DATED_PLACES, Result};
use crate::record::Legend;
use crate::record::clock::{Clock, TimeUnit};
use crate::record::decimal::Decimal;

pub(in crate::input) fn refine(
    plant: &mut Description<'_>,
    (plan, until): Earlier<'_>,
) -> Result<()> {
    let times = plan.entries.iter().flat_map(|entry| entry.times);
    let setups = plan.entries.iter().filter_map(|entry| entry.setup);
    let spare = plant.spare.changeovers.iter().map(|one| one.2).filter(|_| until.is_some());
    let lengths = setups.chain(spare).map(Decimal::places);
    // Lots are rounded to the unit, so it may be no finer than the plan shows it to have been.
    let has_lots = plant.rules.iter().flat_map(|one| &one.keys).any(|key| key.0.name == "lots");
    let most = match until {
        Some(until) if !has_lots => {
            times.map(places).chain(lengths).fold(of_freeze(until, &plant.legend), u8::max)
        }
        None if !plan.is_own => return Ok(()),
        _ => {
            let times = times.filter_map(|time| plan.time(time, &plant.legend).ok());
            times.map(Decimal::places).chain(lengths).fold(0, u8::max)
        }
    };
    plant.header.blame(plant.times.refine(most))
}

/// The decimals that the freeze time needs.
fn of_freeze(until: FreezeTime, legend: &Legend) -> u8 {
    match until {
        FreezeTime::At(instant) => places(instant),
        FreezeTime::After(_) => (freeze::rank(until, legend).ok().and_then(Decimal::from_rank))
            .map_or(0, |time| time.places().min(MAX_DATED_PLACES)),
    }
}

/// The decimals that a time needs. Those of a date are of a minute.
fn places(time: Instant) -> u8 {
    match time {
        Instant::Number(number) => number.places(),
        Instant::Date(date) => Clock { start: date.start_of_day(), unit: TimeUnit::Minute }
            .time(date, DATE_PLACES)
            .places(),
    }
}
