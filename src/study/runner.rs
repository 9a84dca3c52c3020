//! Runs a study's trials, several at a time.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::design::Variant;
use crate::input::Instance;
use crate::output::json;
use crate::record::spool::Spool;
use crate::store::{Log, Output};
use crate::{Event, EventKind, InputError, Options, Report, RunError, Solver};

/// One run to make.
pub(crate) struct Trial<'a> {
    pub solver: &'a Solver,
    pub instance: &'a Instance,
    pub variant: &'a Variant,
    pub options: Options,
    pub tracing: Option<Tracing>,
}

/// Where a run leaves its trace, and its result beside it.
pub(crate) struct Tracing {
    pub trace: PathBuf,
    pub has_decisions: bool,
}

impl Tracing {
    pub fn result(&self) -> PathBuf {
        self.trace.with_extension("json")
    }
}

/// A run that was made.
pub(crate) struct Outcome<'a> {
    pub trial: &'a Trial<'a>,
    /// Without its schedule. `Err` says why the variant made none.
    pub report: Result<Report, String>,
    /// The new bests and the arrivals of agents, and the snapshots if the variant follows a memory.
    pub events: Vec<Event>,
}

/// The outcomes that were complete, in the trials' order, and the failure that ended the study, if one did.
pub(crate) fn run_all<'a>(
    trials: &'a [Trial<'a>],
    parallel: usize,
    interrupted: &AtomicBool,
    on_done: impl Fn(usize, &Trial<'_>) + Sync,
) -> (Vec<Outcome<'a>>, Option<RunError>) {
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
    let mut failure = None;
    let outcomes = done
        .into_iter()
        .filter_map(|(_, outcome)| outcome.map_err(|error| failure = Some(error)).ok());
    (outcomes.collect(), failure)
}

/// `None` if it was interrupted.
fn run<'a>(
    trial: &'a Trial<'a>,
    interrupted: &AtomicBool,
) -> Result<Option<Outcome<'a>>, RunError> {
    let (sender, receiver) = mpsc::channel();
    let mut recording = trial
        .tracing
        .as_ref()
        .map(|tracing| Recording::start(tracing, trial.instance))
        .transpose()?;
    let spool = recording.as_ref().map(|recording| Arc::clone(&recording.spool));
    let options = Options { events: Some(sender), spool, ..trial.options.clone() };
    let run = trial.solver.start(&trial.variant.file, trial.instance, options)?;
    let is_needed = |event: &Event| match event.kind {
        EventKind::NewBest { .. } | EventKind::AgentJoined { .. } => true,
        _ => trial.variant.follows.is_some(),
    };
    let mut events = Vec::new();
    loop {
        let received = receiver.recv_timeout(Duration::from_millis(25));
        recording.as_mut().map(Recording::keep_lines).transpose()?;
        match received {
            _ if interrupted.load(Relaxed) => return Ok(None),
            Ok(event) if is_needed(&event) => events.push(event),
            Err(RecvTimeoutError::Disconnected) => break,
            _ => {}
        }
    }
    let report = match run.wait() {
        Ok(report) if report.is_stand_in() => {
            Err("no agent finished one within the budget".to_owned())
        }
        Ok(report) => {
            recording
                .map(|recording| recording.keep_result(&report, trial.instance))
                .transpose()?;
            Ok(Report { schedule: Vec::new(), ..report })
        }
        Err(RunError::NoSchedule(reason)) => Err(reason),
        Err(error) => return Err(error),
    };
    Ok(Some(Outcome { trial, report, events }))
}

struct Recording<'a> {
    tracing: &'a Tracing,
    spool: Arc<Spool>,
    trace: Log,
    lines: Vec<u8>,
}

impl<'a> Recording<'a> {
    fn start(tracing: &'a Tracing, instance: &Instance) -> Result<Self, InputError> {
        // If this fails, so does the next line, with a better message.
        let _ = tracing.trace.parent().map(std::fs::create_dir_all);
        let trace = Log::prepare(&tracing.trace)?;
        let spool = Spool::new(Instant::now(), instance.legend.unit, tracing.has_decisions).into();
        Ok(Self { tracing, spool, trace, lines: Vec::new() })
    }

    fn keep_lines(&mut self) -> Result<(), InputError> {
        self.spool.take(&mut self.lines);
        self.trace.write(&self.lines).map_err(|cause| unwritable(&self.tracing.trace, &cause))
    }

    fn keep_result(self, report: &Report, instance: &Instance) -> Result<(), InputError> {
        let output = Output::prepare(&self.tracing.result(), &[])?;
        output
            .write(json::result(report, &instance.legend))
            .map_err(|cause| unwritable(&output.path, &cause))
    }
}

fn unwritable(path: &Path, cause: &std::io::Error) -> InputError {
    InputError::new(&path.display().to_string(), None, format!("cannot write it: {cause}"))
}
