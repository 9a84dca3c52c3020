//! `ateam solve` and `ateam run`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use tracing::level_filters::LevelFilter;

use super::Failure;
use super::budget::BudgetArgs;
use super::input::{InstanceArgs, find_team};
use super::progress::Progress;
use super::terminal::{self, Terminal};
use crate::config::parse_duration;
use crate::control::{Listener, Server, Watcher, parse_address};
use crate::formats::{Output, Trace};
use crate::problems::Instance;
use crate::report::text;
use crate::{Event, Handle, Options, Report, TeamFile};

/// How often the command looks for a signal while no event comes.
const POLL: Duration = Duration::from_millis(25);

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    budget: BudgetArgs,
    /// The seed; the default is a fresh one, which the result reports
    #[arg(long, value_name = "N", help_heading = "Running")]
    seed: Option<u64>,
    #[command(flatten)]
    instance: InstanceArgs,
    /// Print the result, with its schedule, as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the result to a .json file (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Write the run's events as JSON Lines
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    trace: Option<PathBuf>,
    /// The time between snapshots of the memories, in the trace and the log
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, default_value = "200ms", help_heading = "Output")]
    snapshot_every: Duration,
    /// Apply the team file's changes whenever it is saved
    #[arg(long, help_heading = "Steering")]
    watch: bool,
    /// Serve the API that `ateam ctl` uses [default: a free port on loopback]
    #[arg(long, value_name = "ADDRESS", value_parser = parse_address, num_args = 0..=1, default_missing_value = "0", help_heading = "Steering")]
    listen: Option<SocketAddr>,
}

pub(super) fn solve(
    path: &Path,
    args: &Args,
    started: Instant,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let instance = args.instance.read(path)?;
    let file = TeamFile::built_in(instance.known.name)?;
    Launch { file, instance, watcher: None, inputs: vec![path] }.go(args, started, terminal)
}

pub(super) fn run(
    team: &Path,
    path: Option<&Path>,
    args: &Args,
    started: Instant,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let watcher = (args.watch && team.is_file()).then(|| Watcher::new(team));
    let file = find_team(team)?;
    let instance = args.instance.read_for(&file, path)?;
    let inputs = [Some(team), path.or(file.instance())].into_iter().flatten().collect();
    Launch { file: file.clone(), instance, watcher, inputs }.go(args, started, terminal)
}

struct Launch<'a> {
    file: TeamFile,
    instance: Instance,
    watcher: Option<Watcher>,
    /// The files that were read, which no output may replace.
    inputs: Vec<&'a Path>,
}

impl Launch<'_> {
    fn go(mut self, args: &Args, started: Instant, terminal: &Terminal) -> Result<(), Failure> {
        self.check_usage(args)?;
        let outputs = args
            .output
            .iter()
            .map(|path| Output::prepare(path, &["json"]))
            .collect::<Result<Vec<_>, _>>()?;
        let listener = args.listen.map(|address| Listener::bind(address, &self.instance.name));
        let listener = listener.transpose().map_err(Failure::Other)?;
        let mut trace = args.trace.as_deref().map(Trace::create).transpose()?;
        let interrupted = catch_signals()?;
        terminal.note(&self.instance.describe());

        let (sender, events) = mpsc::channel();
        let is_observed = trace.is_some() || LevelFilter::current() >= LevelFilter::DEBUG;
        let options = Options {
            seed: args.seed,
            started: Some(started),
            events: Some(sender),
            controllable: args.watch || listener.is_some(),
            snapshot_every: if is_observed { args.snapshot_every } else { Duration::MAX },
            ..args.budget.options(&self.instance)
        };
        let run = self.instance.problem.start(&self.file, options)?;
        let handle = run.handle();
        let server = listener.map(|listener| serve(listener, &handle, terminal)).transpose()?;

        let progress = Progress::new(terminal, self.instance.known.objective, started);
        let mut traced = Ok(());
        follow(&handle, &events, &interrupted, progress, |event| {
            if let Some(Err(cause)) =
                trace.as_mut().zip(event).map(|(trace, event)| trace.write(event))
            {
                tracing::warn!(%cause, "cannot write the trace; the run goes on without it");
                (trace, traced) =
                    (None, Err(Failure::Other(format!("the trace is cut short: {cause}"))));
            }
            // The log tells of a refusal.
            if let Some(Ok(())) = self.watcher.as_mut().and_then(|watcher| watcher.poll(&handle)) {
                terminal.note(&format!("applied {}", self.file.name()));
            }
        });
        drop(server);
        deliver(&run.wait()?, &self.instance, args, &outputs).and(traced)
    }

    fn check_usage(&self, args: &Args) -> Result<(), Failure> {
        if args.watch && self.watcher.is_none() {
            let name = self.file.name();
            return Err(Failure::Usage(format!(
                "--watch needs a team file: make one with `ateam teams {name} > team.toml`, then `ateam run team.toml`"
            )));
        }
        let inputs: Vec<_> =
            self.inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let is_input = |path: &&PathBuf| {
            path.is_file() && path.canonicalize().is_ok_and(|path| inputs.contains(&path))
        };
        match args.output.iter().chain(&args.trace).find(is_input) {
            Some(path) => Err(Failure::Usage(format!(
                "{} is an input of this run: write to another file",
                path.display()
            ))),
            None => Ok(()),
        }
    }
}

/// Shows a run's progress until it ends. `tick` gets each event, and `None` now and then between them.
pub(super) fn follow(
    handle: &Handle,
    events: &Receiver<Event>,
    interrupted: &AtomicBool,
    mut progress: Progress<'_>,
    mut tick: impl FnMut(Option<&Event>),
) {
    loop {
        let event = match events.recv_timeout(POLL) {
            Err(RecvTimeoutError::Disconnected) => return progress.finish(),
            received => received.ok(),
        };
        if interrupted.load(Ordering::Relaxed) {
            handle.interrupt();
        }
        tick(event.as_ref());
        event.inspect(|event| progress.observe(event));
        progress.refresh();
    }
}

fn serve(listener: Listener, handle: &Handle, terminal: &Terminal) -> Result<Server, Failure> {
    terminal
        .note(&format!("listening on http://{}; steer the run with `ateam ctl`", listener.address));
    if !listener.address.ip().is_loopback() {
        tracing::warn!("the API is open to the network, and its token travels unencrypted");
    }
    listener
        .serve(handle.clone())
        .map_err(|cause| Failure::Other(format!("cannot serve the API: {cause}")))
}

/// A flag that Ctrl-C and SIGTERM raise in place of ending the process.
pub(super) fn catch_signals() -> Result<Arc<AtomicBool>, Failure> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&flag))
            .map_err(|cause| Failure::Other(format!("cannot catch signals: {cause}")))?;
    }
    Ok(flag)
}

/// Tries every destination, so that one that fails does not lose the result.
fn deliver(
    report: &Report,
    instance: &Instance,
    args: &Args,
    outputs: &[Output],
) -> Result<(), Failure> {
    let json =
        if args.json || !outputs.is_empty() { terminal::json(report) } else { String::new() };
    let mut delivered = match args.json {
        true => terminal::print(&json),
        false => terminal::print(&text::summary(report, instance.known.objective)),
    };
    for output in outputs {
        delivered = delivered.and(terminal::save(output, &json));
    }
    delivered
}
