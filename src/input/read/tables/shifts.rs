//! The open hours that rows of shifts give together: general ones, particular ones and overtime.

use std::collections::BTreeMap;

use super::periods::{DAY, Day, Period, Sense, merged};
use super::times::Fine;
use super::weeks::{Days, Origin};
use crate::input::decode::sheet::Row;
use crate::input::hints::Effect;
use crate::input::inquiry::Inquiry;
use crate::record::question::{Answer, Code};

/// The hours of one row on one day.
#[derive(Clone, Copy)]
pub(super) struct Shift<'a> {
    pub row: Row<'a>,
    pub hours: Period,
    pub sense: Sense,
    /// How particular it is: whether it names its owner, and on how many days it does not hold.
    pub level: (bool, usize),
}

pub(super) type Shifts<'a> = BTreeMap<Day, Vec<Shift<'a>>>;

fn hours(shifts: &[Shift<'_>]) -> Vec<Period> {
    merged(shifts.iter().map(|shift| shift.hours).collect())
}

fn overlap(one: &[Period], other: &[Period]) -> bool {
    one.iter().any(|a| other.iter().any(|b| a[0] < b[1] && b[0] < a[1]))
}

/// Whether a worker has the plant's shifts besides their own. Own shifts that lie outside those could be overtime.
pub(super) fn works_usual_hours(
    name: &str,
    own: &Shifts<'_>,
    usual: &Shifts<'_>,
    inquiry: &Inquiry,
) -> bool {
    let Some(first) = own.values().flatten().find(|shift| shift.sense != Sense::Extra) else {
        return !own.is_empty();
    };
    // Those within the plant's hours, and those for most of its week, are all that the worker has.
    let days = || {
        own.iter().map(|(day, own)| (hours(own), usual.get(day).map_or(Vec::new(), |it| hours(it))))
    };
    let is_within = days().all(|(own, usual)| merged([&own[..], &usual].concat()) == usual);
    let overlapping = days().filter(|(own, usual)| overlap(own, usual)).count();
    if is_within || 2 * overlapping > usual.range(..Day::Date(Fine::MIN)).count() {
        return false;
    } else if inquiry.hints.worker_shifts.is_none() {
        let add = Answer::new("worker-shifts", "add", "gives such workers both");
        let replace = Answer::new("worker-shifts", "replace", "gives them only their own");
        let message = format!(
            "`{name}` could work these hours besides the shifts that name nobody, or in place of them"
        );
        inquiry.ask(first.row.place(), Code::Ambiguous, name, message, &[add, replace]);
    }
    inquiry.hints.worker_shifts == Some(Effect::Add)
}

/// Each day's open hours. A row for a date, a machine or fewer days may shorten a day that a more general row has.
pub(super) fn resolve(shifts: Shifts<'_>, origin: Origin, inquiry: &Inquiry) -> Days {
    let (mut days, effect) = (Days::new(), inquiry.hints.overlapping_shifts);
    for (day, mut shifts) in shifts {
        let usual = if let Day::Date(date) = day { days.get(&origin.weekly(date)) } else { None };
        let mut open = usual.cloned().unwrap_or_default();
        shifts.sort_by_key(|it| (it.sense == Sense::Extra, it.level, it.hours[0], -it.hours[1]));
        for level in shifts.chunk_by(|a, b| a.level == b.level && a.sense == b.sense) {
            let own = hours(level);
            let both = merged([&open[..], &own].concat());
            let could_replace =
                level[0].sense != Sense::Extra && overlap(&open, &own) && both != own;
            // One that lies within another of its level adds nothing, and so may be a break.
            let is_inner =
                |[a, b]: &&[Shift<'_>; 2]| a.hours[0] < b.hours[0] && b.hours[1] < a.hours[1];
            if let Some([_, inner]) = level
                .array_windows()
                .find(is_inner)
                .filter(|it| it[1].hours[1] - it[1].hours[0] < DAY / 8)
            {
                inquiry.fault(inner.row.place(), format!("the shift {} lies within another: if it is a break, call it that in a column `shift`, and else remove it", inner.row.quoted()));
            } else if could_replace && effect.is_none() {
                let answer = |value, effect| Answer::new("overlapping-shifts", value, effect);
                let replace = answer("replace", "gives such a day only the more particular hours");
                let message = format!(
                    "the shift {} overlaps another, which it could replace or add to",
                    level[0].row.quoted()
                );
                inquiry.ask(
                    level[0].row.place(),
                    Code::Ambiguous,
                    "",
                    message,
                    &[replace, answer("add", "gives it both")],
                );
            }
            open = if could_replace && effect == Some(Effect::Replace) { own } else { both };
        }
        days.insert(day, open);
    }
    days
}
