//! The rules that all the parallel-machine checkers have. Nothing here is shared with a search.

use crate::{Row, Size, Time, Violation};

/// Verifies that each job runs once, for its time, and that no two overlap. Returns each machine's
/// rows in order. Jobs of no length at one instant are taken in the order of their rows.
pub(crate) fn by_machine(
    size: Size,
    rows: &[Row],
    time: impl Fn(usize, usize) -> Time,
) -> Result<Vec<Vec<&Row>>, Violation> {
    let mut seen = vec![false; size.jobs];
    let mut machines = vec![Vec::new(); size.machines];
    for row in rows {
        let Row { job, operation, machine, start, end, .. } = *row;
        let (rule, fault) = if job >= size.jobs || operation > 0 {
            ("unknown", format!("the instance has no job {job} operation {operation}"))
        } else if std::mem::replace(&mut seen[job], true) {
            ("duplicate", format!("job {job} appears twice"))
        } else if machine >= size.machines {
            ("machine", format!("job {job} is on machine {machine}, which does not exist"))
        } else if start < 0 {
            ("start", format!("job {job} starts at {start}, before time 0"))
        } else if start.checked_add(time(machine, job)) != Some(end) {
            (
                "duration",
                format!(
                    "job {job} runs from {start} to {end}, but takes {} on machine {machine}",
                    time(machine, job)
                ),
            )
        } else {
            machines[machine].push(row);
            continue;
        };
        return Err(Violation::new(rule, fault));
    }
    if let Some(job) = seen.iter().position(|&seen| !seen) {
        return Err(Violation::new("missing", format!("job {job} is not scheduled")));
    }
    for rows in &mut machines {
        rows.sort_by_key(|row| (row.start, row.end));
        if let Some([before, row]) =
            rows.array_windows().find(|[before, row]| row.start < before.end)
        {
            let (machine, job, start) = (row.machine, row.job, row.start);
            let detail = format!(
                "on machine {machine}, job {job} starts at {start}, before job {} ends at {}",
                before.job, before.end
            );
            return Err(Violation::new("overlap", detail));
        }
    }
    Ok(machines)
}

/// Verifies that a row states the setup that it needs, if it states one, and leaves time for it.
pub(crate) fn setup(before: Option<&Row>, row: &Row, needed: Time) -> Result<(), Violation> {
    let gap = row.start - before.map_or(0, |before| before.end);
    let fault = match row.setup {
        Some(stated) if stated != needed => format!("states {stated}"),
        _ if gap < needed => format!("has only {gap}"),
        _ => return Ok(()),
    };
    let after =
        before.map_or("as the first job".to_owned(), |before| format!("after job {}", before.job));
    Err(Violation::new(
        "setup",
        format!(
            "on machine {}, job {} needs a setup of {needed} {after}, but {fault}",
            row.machine, row.job
        ),
    ))
}

pub(crate) fn makespan(rows: &[Row]) -> Time {
    rows.iter().map(|row| row.end).max().unwrap_or(0)
}
