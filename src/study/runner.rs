//! Runs a study's trials, several at a time.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::case::Form;
use crate::input::Instance;
use crate::output::json;
use crate::record::spool::Spool;
use crate::store::{Log, Output};
use crate::{Event, EventKind, InputError, Options, Report, RunError, Solver};

/// One run to make.
pub(super) struct Trial<'a> {
    pub solver: &'a Solver,
    /// What the study calls the instance.
    pub instance: &'a str,
    pub form: &'a Form<'a>,
    /// The place of its form among those of all instances.
    pub row: usize,
    pub seed: u64,
    pub tracing: Option<Tracing>,
}

/// Where a run leaves its trace, and its result beside it.
pub(super) struct Tracing {
    pub trace: PathBuf,
    pub has_decisions: bool,
}

impl Tracing {
    pub fn result(&self) -> PathBuf {
        self.trace.with_extension("json")
    }
}

/// A run that was made.
pub(super) struct Outcome<'a> {
    pub trial: &'a Trial<'a>,
    /// Without its schedule and lineage. `Err` says why the variant made none.
    pub report: Result<Report, String>,
    /// The new bests, the arrivals of agents in a live study, and the snapshots of a followed memory.
    pub events: Vec<Event>,
}

/// Hands each outcome to `keep`, one at a time. Gives the failure that ended the study, if one did.
pub(super) fn run_all<'a>(
    trials: &[&'a Trial<'a>],
    parallel: usize,
    interrupted: &AtomicBool,
    keep: impl FnMut(Outcome<'a>) -> Result<(), RunError> + Send,
) -> Option<RunError> {
    let (next, keep, failure) = (AtomicUsize::new(0), Mutex::new(keep), OnceLock::new());
    let is_over = || interrupted.load(Relaxed) || failure.get().is_some();
    let work = || {
        while let Some(trial) = trials.get(next.fetch_add(1, Relaxed)).filter(|_| !is_over()) {
            let Some(outcome) = run(trial, &is_over).transpose() else { return };
            if let Err(error) = outcome.and_then(|outcome| keep.lock()(outcome)) {
                failure.get_or_init(|| error);
            }
        }
    };
    let workers = parallel.min(trials.len());
    std::thread::scope(|scope| (0..workers).for_each(|_| drop(scope.spawn(work))));
    failure.into_inner()
}

/// `None` if the study ended first.
fn run<'a>(
    trial: &'a Trial<'a>,
    is_over: &dyn Fn() -> bool,
) -> Result<Option<Outcome<'a>>, RunError> {
    let (Form { instance, variant, options }, (sender, receiver)) = (trial.form, mpsc::channel());
    let mut recording =
        trial.tracing.as_ref().map(|tracing| Recording::start(tracing, instance)).transpose()?;
    let spool = recording.as_ref().map(|recording| Arc::clone(&recording.spool));
    let options =
        Options { seed: Some(trial.seed), events: Some(sender), spool, ..options.clone() };
    let run = trial.solver.start(&variant.file, instance, options)?;
    let is_needed = |event: &Event| match &event.kind {
        EventKind::NewBest { .. } => true,
        EventKind::AgentJoined { .. } => !variant.stages.is_empty(),
        EventKind::Memory { memory, .. } => variant.follows.as_ref() == Some(memory),
        _ => false,
    };
    let mut events = Vec::new();
    loop {
        let received = receiver.recv_timeout(Duration::from_millis(25));
        recording.as_mut().map(Recording::keep_lines).transpose()?;
        match received {
            _ if is_over() => return Ok(None),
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
            recording.map(|recording| recording.keep_result(&report, instance)).transpose()?;
            Ok(Report { schedule: Vec::new(), lineage: Vec::new(), ..report })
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

pub(super) fn unwritable(path: &Path, cause: &std::io::Error) -> InputError {
    InputError::new(&path.display().to_string(), None, format!("cannot write it: {cause}"))
}
