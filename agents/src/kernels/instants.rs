//! The order of operations of no length, which their times do not show. Only the checkers use it.
//!
//! On a machine or with a worker, those at one instant run in the order of their rows. That order must
//! agree with the precedences, also by way of other machines.

use std::collections::HashMap;

use crate::{Row, Violation};

/// What can come before something else.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    /// A job's operation at this position.
    Operation(usize, usize),
    /// All of a job's operations are still to start.
    JobStart(usize),
    /// All of them have ended.
    JobEnd(usize),
}

impl Event {
    pub fn of(row: &Row) -> Self {
        Self::Operation(row.job, row.operation)
    }
}

/// The neighbours in a machine's or a worker's sequence that only their rows put in order.
pub(crate) fn ties<'a>(sequence: &[&'a Row]) -> impl Iterator<Item = [&'a Row; 2]> {
    sequence.array_windows().copied().filter(|[first, second]| first.start == second.end)
}

/// Refuses pairs of an earlier and a later event that no one order can keep.
pub(crate) fn check_order(pairs: &[[Event; 2]]) -> Result<(), Violation> {
    let mut earlier: HashMap<Event, Vec<Event>> = HashMap::new();
    pairs.iter().for_each(|&[first, second]| earlier.entry(second).or_default().push(first));
    // The search walks back from each event, and takes out the pairs that it has followed.
    let (mut path, mut places) = (Vec::new(), HashMap::new());
    for &[_, last] in pairs {
        places.insert(last, 0);
        path.push(last);
        while let Some(&event) = path.last() {
            match earlier.get_mut(&event).and_then(Vec::pop) {
                Some(before) if places.contains_key(&before) => {
                    return Err(cycle(&path[places[&before]..]));
                }
                Some(before) => {
                    places.insert(before, path.len());
                    path.push(before);
                }
                None => {
                    places.remove(&event);
                    path.pop();
                }
            }
        }
    }
    Ok(())
}

/// Each event of the `ring` comes after the next, and the last after the first.
fn cycle(ring: &[Event]) -> Violation {
    const SHOWN: usize = 8;
    let name = |event: &Event| match event {
        Event::Operation(job, position) => Some(format!("job {job} operation {position}")),
        _ => None,
    };
    let mut names: Vec<String> = ring.iter().filter_map(name).take(SHOWN + 1).collect();
    if names.len() > SHOWN {
        names[SHOWN] = "others".to_owned();
    }
    let detail = format!(
        "operations of no length at one instant run in the order of their rows, so that {} comes after {}, and so after itself: change the order of these rows",
        names[0],
        names[1..].join(", which comes after ")
    );
    Violation::new("precedence", detail)
}
