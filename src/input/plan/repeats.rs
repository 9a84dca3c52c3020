//! What a plan says twice must agree, or else an edit of one of the two would be lost.

use std::collections::HashMap;

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::{Entry, Plan, Reference};
use crate::input::Result;
use crate::input::hints::Instant;
use crate::record::clock::{Clock, TimeUnit};
use crate::record::decimal::Decimal;

/// The dates that stand beside the start, the end and the due time.
pub(super) const DATES: [&str; 3] = ["start_time", "end_time", "due_time"];

impl Plan {
    /// The date of time 0, where rows have both numbers and dates. They must all agree on it.
    pub(super) fn start_by_dates(&self) -> Result<Option<DateTime>> {
        let mut pairs = Vec::new();
        for entry in &self.entries {
            let times = [Some(entry.times[0]), Some(entry.times[1]), entry.due];
            for ((time, date), name) in times.into_iter().zip(entry.dates).zip(DATES) {
                if let (Some(Instant::Number(number)), Some(date)) = (time, date) {
                    pairs.push((number, date, entry, name));
                }
            }
        }
        let Some(&(number, date, ..)) = pairs.first() else { return Ok(None) };
        let clock = |unit| {
            let start = Clock { start: date, unit }.date(Decimal::from_rank(-number.rank())?);
            // A spreadsheet that saves the plan again may drop its seconds.
            let start = start.saturating_add(SignedDuration::from_secs(59));
            let start = start.date().at(start.hour(), start.minute(), 0, 0);
            Some(Clock { start: self.start.unwrap_or(start), unit })
        };
        let misfit = |clock: &Clock| {
            pairs
                .iter()
                .position(|pair| clock.date(pair.0).duration_since(pair.1).as_secs().abs() >= 60)
        };
        let units =
            [TimeUnit::Minute, TimeUnit::Hour, TimeUnit::Second, TimeUnit::Day, TimeUnit::Week];
        let clocks: Vec<Clock> = units.into_iter().filter_map(clock).collect();
        if let Some(clock) = clocks.iter().find(|clock| misfit(clock).is_none()) {
            return Ok(Some(clock.start));
        }
        let (_, _, entry, name) = pairs[clocks.iter().filter_map(misfit).max().unwrap_or(0)];
        Err(self.place(entry).error(format!("under `{name}`, the date and the number beside it disagree with those above: correct one, or remove the columns of dates")))
    }

    /// A job has one due date, and a number has one name. Also marks each tardiness that does not follow.
    pub(super) fn compare_rows(&mut self) -> Result<()> {
        let (mut jobs, mut names) = (HashMap::new(), HashMap::new());
        let key = |entry: &Entry| (entry.job.index, entry.job.name.clone());
        for entry in &self.entries {
            let (due, end) = jobs.entry(key(entry)).or_insert((entry.due, i128::MIN));
            if let Instant::Number(own) = entry.times[1] {
                *end = own.rank().max(*end);
            }
            if due.zip(entry.due).is_some_and(|(first, own)| !is_same(first, own)) {
                return Err(self.place(entry).error("the job has another due date in an earlier row, but that follows from the plant: change it there and undo the edit, or let the plant count with --ignore 'Plan!Due'"));
            }
            for (noun, one) in [
                ("job", Some(&entry.job)),
                ("machine", Some(&entry.machine)),
                ("worker", entry.worker.as_ref()),
            ] {
                let Some(Reference { index: Some(index), name: Some(name) }) = one else {
                    continue;
                };
                let mut agrees =
                    |key| *names.entry((noun, key)).or_insert((index, name)) == (index, name);
                if !agrees(Ok(index)) || !agrees(Err(name)) {
                    return Err(self.place(entry).error(format!("`{noun}` and `{noun}_name` do not go together as in an earlier row: correct one of them")));
                }
            }
        }
        for entry in &mut self.entries {
            if let (Some(Instant::Number(due)), Some(tardiness)) = (entry.due, entry.tardiness) {
                entry.signs.tardiness =
                    jobs[&key(entry)].1.saturating_sub(due.rank()).max(0) != tardiness.rank();
            }
        }
        Ok(())
    }
}

fn is_same(one: Instant, other: Instant) -> bool {
    match (one, other) {
        (Instant::Number(one), Instant::Number(other)) => one == other,
        (Instant::Date(one), Instant::Date(other)) => one == other,
        _ => false,
    }
}
