//! `ateam solve` and `ateam run`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use clap::value_parser;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Failure;
use super::problems::{Instance, InstanceArgs, find_team};
use super::progress::Progress;
use super::terminal::{self, Terminal};
use crate::config::parse_duration;
use crate::formats::Output;
use crate::report::text;
use crate::{Options, Report, StopRules, TeamFile};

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
}

/// How long and how wide a run is.
#[derive(clap::Args)]
pub(super) struct BudgetArgs {
    /// Stop after this long, such as 500ms, 10s or 2m [default: 10s, without --steps or --stall]
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, help_heading = "Stopping")]
    time: Option<Duration>,
    /// Stop after this many steps of all agents together
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), help_heading = "Stopping")]
    steps: Option<u64>,
    /// Stop when the best has not improved for this long
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, help_heading = "Stopping")]
    stall: Option<Duration>,
    /// Stop at this objective or better
    #[arg(long, value_name = "V", help_heading = "Stopping")]
    target: Option<i64>,
    /// How many agents work at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Running")]
    threads: Option<u16>,
    /// Run the agents on one thread in a seeded order; with --seed and --steps, a run repeats exactly
    #[arg(long, help_heading = "Running")]
    deterministic: bool,
}

impl BudgetArgs {
    pub fn options(&self, instance: &Instance) -> Options {
        Options {
            stop: StopRules {
                time: self.time,
                steps: self.steps,
                stall: self.stall,
                target: self.target,
            },
            threads: self.threads.map(usize::from),
            deterministic: self.deterministic,
            instance: instance.name.clone(),
            ..Options::default()
        }
    }
}

pub(super) fn solve(
    path: &Path,
    args: &Args,
    started: Instant,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let instance = Instance::read(path, &args.instance)?;
    launch(&TeamFile::built_in(instance.known.name)?, &instance, args, started, terminal)
}

pub(super) fn run(
    team: &Path,
    path: Option<&Path>,
    args: &Args,
    started: Instant,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let file = find_team(team)?;
    launch(&file, &Instance::for_team(&file, path, &args.instance)?, args, started, terminal)
}

fn launch(
    file: &TeamFile,
    instance: &Instance,
    args: &Args,
    started: Instant,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let outputs: Vec<Output> = args
        .output
        .iter()
        .map(|path| Output::prepare(path, &["json"]))
        .collect::<Result<_, _>>()?;
    let interrupted = catch_signals()?;
    terminal.note(&instance.describe());

    let (sender, events) = mpsc::channel();
    let options = Options {
        seed: args.seed,
        started: Some(started),
        events: Some(sender),
        ..args.budget.options(instance)
    };
    let run = instance.problem.start(file, options)?;
    let mut progress = Progress::new(terminal, instance.known.objective, started);
    loop {
        match events.recv_timeout(POLL) {
            Ok(event) => progress.observe(&event),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if interrupted.load(Ordering::Relaxed) {
            run.handle().interrupt();
        }
        progress.refresh();
    }
    terminal.clear_status();
    deliver(&run.wait()?, instance, args, &outputs)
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
