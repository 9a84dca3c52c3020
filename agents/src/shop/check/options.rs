//! `options`, `closed` and `pausable`.

use super::open_time::Closures;
use super::timetable::name;
use crate::shop::Operation;
use crate::{MAX_TOTAL, Row, Time, Violation};

/// The row must be one of the operation's options, and hold exactly its work. Returns when its setup may begin.
pub(super) fn check(
    operation: &Operation,
    row: &Row,
    closures: &Closures,
) -> Result<Time, Violation> {
    let broken = |rule, fault: String| Err(Violation::new(rule, format!("{} {fault}", name(row))));
    let Row { machine, worker, start, end, .. } = *row;
    let on_machine = || operation.options.iter().filter(|option| option.machine == machine);
    let options = || on_machine().filter(|option| option.allows(machine, worker));
    if on_machine().next().is_none() {
        return broken("machine", format!("has no option on machine {machine}"));
    }
    let Some(first) = options().next() else {
        let who = worker.map_or("without a worker".to_owned(), |one| format!("with worker {one}"));
        return broken("worker", format!("has no option on machine {machine} {who}"));
    };
    if start < 0 || end < start || end > MAX_TOTAL {
        return broken("start", format!("runs from {start} to {end}, which is no span of time"));
    }
    let open = |from, to| closures.open_time(machine, worker, from, to);
    let work = open(start, end);
    let fitting = options().filter(|option| option.duration == work);
    let Some(setup_release) = fitting.map(|option| option.setup_release).min() else {
        let needed = first.duration;
        let fault = format!("runs from {start} to {end} with {work} open, but takes {needed}");
        return broken("duration", fault);
    };
    if work < end - start && open(start, start + 1) + open(end - 1, end) < 2 {
        return broken(
            "closed",
            format!("runs from {start} to {end}, but starts or ends in closed time"),
        );
    }
    if !operation.pausable && work < end - start {
        return broken("pausable", format!("pauses between {start} and {end}, which it may not"));
    }
    Ok(setup_release)
}
