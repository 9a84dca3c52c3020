//! Where a run's events and its result go.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::Failure;
use super::continuing::START;
use super::delivery::Delivery;
use super::terminal::Terminal;
use super::tracer::Tracer;
use crate::config::parse_duration;
use crate::input::Instance;
use crate::output::page::History;
use crate::output::{file, json, text};
use crate::record::spool::Spool;
use crate::store::{Claims, Log, Output};
use crate::{InputError, Report};

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Print the result, with its schedule, as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the result as .json, .csv, .xlsx, a .svg Gantt chart or a .html report (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Write the run's events as JSON Lines
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    trace: Option<PathBuf>,
    /// Add every acceptance, rejection and destruction to the trace and the page
    #[arg(long, help_heading = "Output")]
    pub trace_decisions: bool,
    /// The time between snapshots of the memories, in the trace and the log
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, default_value = "200ms", help_heading = "Output")]
    pub snapshot_every: Duration,
}

impl OutputArgs {
    /// Finds out whether the files can be written, and touches none.
    pub fn prepare<'a>(
        &'a self,
        instance: &'a Instance,
        claims: &mut Claims,
    ) -> Result<Recorder<'a>, InputError> {
        let outputs = self.output.iter().map(|path| file::prepare(path, instance));
        let outputs: Vec<_> = outputs.collect::<Result<_, _>>()?;
        for output in &outputs {
            match output.extension {
                // A plan may be replaced by its improvement, but not by a picture of that.
                "json" | "csv" | "xlsx" => _ = claims.renew(&output.path, "--output", START)?,
                _ => claims.write(&output.path, "--output")?,
            }
        }
        self.trace.iter().try_for_each(|path| claims.write(path, "--trace"))?;
        let history = outputs.iter().any(|output| output.extension == "html").then(Arc::default);
        Ok(Recorder {
            args: self,
            instance,
            outputs,
            history,
            spool: None,
            trace: self.trace.as_deref().map(Log::prepare).transpose()?,
            tracer: None,
        })
    }
}

pub(super) struct Recorder<'a> {
    args: &'a OutputArgs,
    instance: &'a Instance,
    outputs: Vec<Output>,
    /// Only if a page will show it.
    history: Option<Arc<Mutex<History>>>,
    spool: Option<Arc<Spool>>,
    /// Until the tracer starts.
    trace: Option<Log>,
    tracer: Option<Tracer>,
}

impl Recorder<'_> {
    pub fn start_trace(&mut self) -> Result<(), Failure> {
        self.tracer = self.trace.take().map(Tracer::start).transpose()?;
        Ok(())
    }

    /// The run's course, which is gathered from now on.
    pub fn history(&mut self) -> Arc<Mutex<History>> {
        Arc::clone(self.history.get_or_insert_default())
    }

    /// Where the run must put the lines of its trace, if a file or a page needs them.
    pub fn spool(&mut self, started: Instant) -> Option<Arc<Spool>> {
        let spool = Spool::new(started, self.instance.legend.unit, self.args.trace_decisions);
        self.spool = (self.trace.is_some() || self.history.is_some()).then(|| Arc::new(spool));
        self.spool.clone()
    }

    /// Keeps the lines that wait in the spool. If the trace is behind they stay there, which slows the run.
    pub fn record(&self) {
        if !self.tracer.as_ref().is_some_and(Tracer::is_behind) {
            self.empty_spool();
        }
    }

    fn empty_spool(&self) {
        let (Some(spool), mut lines) = (&self.spool, Vec::new()) else { return };
        spool.take(&mut lines);
        if let Some(history) = &self.history {
            let mut history = history.lock();
            for line in str::from_utf8(&lines).expect("JSON is text").lines() {
                history.observe(line).expect("the spool has lines of a trace");
            }
        }
        if let Some(tracer) = self.tracer.as_ref().filter(|_| !lines.is_empty()) {
            tracer.add(lines);
        }
    }

    /// Delivers how a run has ended. `finish` is done after the files, as it may wait for a reader.
    pub fn deliver(
        mut self,
        outcome: Result<Report, Failure>,
        terminal: &Terminal,
        prints: bool,
        finish: impl FnOnce(),
    ) -> Result<Report, Failure> {
        self.empty_spool();
        let (legend, name, history) =
            (&self.instance.legend, self.instance.known.objective, self.history());
        let finish = || {
            finish();
            self.tracer.map_or(Ok(()), Tracer::finish)
        };
        let checked = outcome.and_then(|report| match legend.all_within_shifts(&report.schedule) {
            Ok(()) => Ok(report),
            Err(fault) => {
                Err(Failure::Other(format!("no plan was found within the shifts: {fault}")))
            }
        });
        let Ok(report) = &checked else {
            // The log has told of a trace that fails.
            let _ = terminal.signals.unless_ended(finish, || {});
            return checked;
        };
        let json = LazyLock::new(|| json::result(report, legend));
        let summary = (prints && !self.args.json)
            .then(|| text::summary(report, name, legend.unit, &text::findings(report, legend)));
        Delivery::new(terminal, &|| &json).send(
            &self.outputs,
            |output| file::content(output, report, self.instance, || &json, &history.lock()),
            finish,
            prints.then(|| summary.as_deref().unwrap_or_else(|| &json)),
        )?;
        drop(json);
        checked
    }
}
