//! Runs a study's trials, several at a time.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use parking_lot::Mutex;

use super::design::Variant;
use crate::input::Instance;
use crate::{Event, Options, Report, RunError};

/// One run to make.
pub(crate) struct Trial<'a> {
    pub instance: &'a Instance,
    pub variant: &'a Variant,
    pub options: Options,
}

/// A run that was made.
pub(crate) struct Outcome<'a> {
    pub trial: &'a Trial<'a>,
    /// Without its schedule. `None` if the variant cannot make one.
    pub report: Option<Report>,
    /// Only for variants that need them.
    pub events: Vec<Event>,
}

/// The outcomes, in the trials' order. After an interruption, only those that were complete.
pub(crate) fn run_all<'a>(
    trials: &'a [Trial<'a>],
    parallel: usize,
    interrupted: &AtomicBool,
    on_done: impl Fn(usize, &Trial<'_>) + Sync,
) -> Result<Vec<Outcome<'a>>, RunError> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while !interrupted.load(Relaxed) {
            let index = next.fetch_add(1, Relaxed);
            let Some(trial) = trials.get(index) else { return };
            let Some(outcome) = run(trial, interrupted).transpose() else { return };
            interrupted.fetch_or(outcome.is_err(), Relaxed);
            let mut done = done.lock();
            done.push((index, outcome));
            on_done(done.len(), trial);
        }
    };
    std::thread::scope(|scope| (0..parallel).for_each(|_| drop(scope.spawn(work))));
    let mut done = done.into_inner();
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, outcome)| outcome).collect()
}

/// `None` if it was interrupted.
fn run<'a>(
    trial: &'a Trial<'a>,
    interrupted: &AtomicBool,
) -> Result<Option<Outcome<'a>>, RunError> {
    let (sender, receiver) = mpsc::channel();
    let options = Options { events: Some(sender), ..trial.options.clone() };
    let run = trial.instance.problem.start(&trial.variant.file, options)?;
    let needs_events = trial.variant.follows.is_some() || !trial.variant.stages.is_empty();
    let mut events = Vec::new();
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            _ if interrupted.load(Relaxed) => return Ok(None),
            Ok(event) if needs_events => events.push(event),
            Err(RecvTimeoutError::Disconnected) => break,
            _ => {}
        }
    }
    let report = match run.wait() {
        Ok(report) if report.is_stand_in() => None,
        Ok(report) => Some(Report { schedule: Vec::new(), ..report }),
        Err(RunError::NoSchedule(_)) => None,
        Err(error) => return Err(error),
    };
    Ok(Some(Outcome { trial, report, events }))
}
