//! `ateam run` inside another program.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use parking_lot::Mutex;
use serde_json::{Map, Value};

use super::history::History;
use super::{Failure, GivenTeam, log, lost};
use crate::cli::ctl::resolve;
use crate::cli::solve::{self, Host, Owner};
use crate::cli::terminal::Terminal;
use crate::config::Action;
use crate::input::Source;
use crate::output::{gantt, json, text};
use crate::{Change, Event, Handle, Instance, Report, RunError, Solver, StopReason};

/// An instance as a program has it.
pub enum Given {
    /// A file or a folder.
    Path(PathBuf),
    /// In the JSON layout.
    Json(String),
    /// A JSON list of tables, each a name and its rows. A cell is null, a boolean, a number, text,
    /// `{"date": ISO}` or `{"seconds": NUMBER}`.
    Frames(String),
}

/// A run. Dropping it stops the team.
pub struct Session {
    handle: Handle,
    instance: Arc<Instance>,
    history: Arc<Mutex<History>>,
    end: Arc<OnceLock<Result<Report, Failure>>>,
    /// It closes when `end` is set.
    running: Receiver<(Handle, Arc<Instance>)>,
}

impl Session {
    /// Reads the files and starts the team: without one, that of the instance's problem. A run that is
    /// `steered` has no default time.
    pub fn start(
        team: Option<GivenTeam>,
        given: Option<Given>,
        options: Vec<OsString>,
        steered: bool,
    ) -> Result<Self, Failure> {
        let started = Instant::now();
        let args: solve::Args = crate::record::options::parse(options).map_err(Failure::Usage)?;
        log::start();

        let (announce, running) = crossbeam_channel::bounded(1);
        let end = Arc::new(OnceLock::new());
        let history = Arc::<Mutex<History>>::default();
        let (slot, observer) = (Arc::clone(&end), Arc::clone(&history));
        let work = move || {
            let source = given.as_ref().map(|given| match given {
                Given::Path(path) => Source::Path(path),
                Given::Json(text) => Source::Json(text),
                Given::Frames(text) => Source::Frames(text),
            });
            let on_start = |handle, instance| drop(announce.send((handle, instance)));
            let on_event = |event: &Event| observer.lock().observe(event);
            let (solver, terminal) = (&Solver::default(), &Terminal::embedded());
            let owner = Some(Owner { steers: steered, on_start: &on_start, on_event: &on_event });
            let host = Host { solver, terminal, started, owner };
            slot.get_or_init(|| match (team, source) {
                (Some(GivenTeam::Path(team)), source) => solve::run(&team, source, &args, &host),
                (Some(team), source) => {
                    let run = || solve::run_given(team.file()?, source, &args, &host);
                    run().map_err(|failure| team.locate(failure))
                }
                (None, Some(source)) => solve::solve(source, &args, &host),
                (None, None) => Err(Failure::Usage(
                    "give an instance, or a team file that names one".to_owned(),
                )),
            });
        };
        let thread = std::thread::Builder::new().name("ateam-session".into()).stack_size(8 << 20);
        thread.spawn(work).map_err(RunError::Threads)?;
        match running.recv() {
            Ok((handle, instance)) => Ok(Self { handle, instance, history, end, running }),
            Err(_) => Err(end.get().and_then(|end| end.clone().err()).unwrap_or_else(lost)),
        }
    }

    /// The result, if the run ends within this time.
    pub fn wait(&self, time: Duration) -> Option<Result<Outcome, Failure>> {
        (self.running.recv_timeout(time).err()? == RecvTimeoutError::Disconnected).then(|| {
            self.end
                .get()
                .cloned()
                .unwrap_or_else(|| Err(lost()))
                .map(|report| self.outcome(report))
        })
    }

    /// The result so far. `None` while there is no schedule.
    pub fn best(&self) -> Option<Result<Outcome, Failure>> {
        self.wait(Duration::ZERO).or_else(|| match self.handle.best() {
            Err(RunError::NoSchedule(_)) => None,
            Ok(report) if self.instance.legend.all_within_shifts(&report.schedule).is_err() => None,
            best => Some(best.map(|report| self.outcome(report)).map_err(Failure::from)),
        })
    }

    fn outcome(&self, report: Report) -> Outcome {
        Outcome { report, instance: Arc::clone(&self.instance), history: Arc::clone(&self.history) }
    }

    /// The new bests and bounds after the first `skipped`, as a JSON list.
    pub fn history(&self, skipped: usize) -> String {
        self.history.lock().json(skipped, f64::INFINITY, self.instance.legend.unit)
    }

    /// Ends the run, as `ctl stop` or as Ctrl-C does.
    pub fn stop(&self, is_interrupt: bool) {
        if is_interrupt { self.handle.interrupt() } else { self.handle.stop() }
    }

    /// As JSON.
    pub fn status(&self) -> String {
        self.instance.legend.unit.present(&self.handle.status()).to_string()
    }

    /// As a team file.
    pub fn team(&self) -> String {
        self.handle.team()
    }

    /// Does one of `ctl`'s actions to each of these names, with settings that are a JSON object.
    pub fn change(&self, action: &str, names: &[String], settings: &str) -> Result<(), Failure> {
        let malformed =
            |cause: serde_json::Error| Failure::Usage(format!("this is no change: {cause}"));
        let action: Action = serde_json::from_value(action.into()).map_err(malformed)?;
        let settings: Map<String, Value> = serde_json::from_str(settings).map_err(malformed)?;
        let status = self.handle.status();
        let change = |name: &String| {
            let (section, name) = resolve(action, name, &status);
            Change { settings: settings.clone(), ..Change::new(action, section, name) }
        };
        let changes: Vec<_> = names.iter().map(change).collect();
        self.handle.apply(&changes).map_err(|error| Failure::Usage(error.message))
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.handle.stop();
        // Until its files are written, and its programs are gone.
        let _ = self.running.recv();
    }
}

/// A result, with the instance that it is of.
pub struct Outcome {
    report: Report,
    instance: Arc<Instance>,
    /// That of the whole run, which may have gone on since.
    history: Arc<Mutex<History>>,
}

impl Outcome {
    /// As `--json` prints it.
    pub fn json(&self) -> String {
        json::result(&self.report, &self.instance.legend)
    }

    /// As the command prints it.
    pub fn summary(&self) -> String {
        let (legend, name) = (&self.instance.legend, self.instance.known.objective);
        text::summary(&self.report, name, legend.unit, &text::findings(&self.report, legend))
    }

    /// The new bests and bounds that led to it, as a JSON list.
    pub fn history(&self) -> String {
        let is_final = self.report.stop != StopReason::Running;
        let until = if is_final { f64::INFINITY } else { self.report.seconds };
        self.history.lock().json(0, until, self.instance.legend.unit)
    }

    /// Its Gantt chart.
    pub fn svg(&self) -> String {
        gantt::svg(&self.report, &self.instance.legend, self.instance.known.objective)
    }

    /// As `--output` does.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        Ok(self.instance.save(&self.report, path)?)
    }
}
