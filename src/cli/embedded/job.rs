//! `ateam study` and `ateam tune` inside another program.

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clap::builder::Resettable;
use crossbeam_channel::{Receiver, RecvTimeoutError};
use parking_lot::Mutex;

use super::{Failure, GivenTeam, Product, log, lost};
use crate::cli::caller::Caller;
use crate::cli::terminal::Terminal;
use crate::cli::{study, tune};
use crate::record::options::parse;
use crate::{RunError, Solver};

#[derive(clap::Args)]
struct Args {
    #[command(subcommand)]
    command: Command,
    #[arg(long, global = true)]
    quiet: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(subcommand, disable_help_subcommand = true)]
    Study(study::Command),
    // The program gets the tuned team, so it needs no file for it.
    #[command(mut_arg("output", |arg| arg.required_unless_present(Resettable::Reset)))]
    Tune(tune::Args),
}

/// A command of many runs, on a thread of its own. Dropping it interrupts it.
pub struct Job {
    terminal: Terminal,
    interrupted: Arc<AtomicBool>,
    ending: Arc<Mutex<Option<Ending>>>,
    /// It closes when `ending` is set.
    running: Receiver<()>,
}

/// How a job has ended. One that fails late has both a product and a failure.
pub struct Ending {
    /// What it has made.
    pub product: Option<Product>,
    /// Why the command would not exit with 0.
    pub failure: Option<Failure>,
}

impl Job {
    /// Starts a command line, in which the names of `teams` stand for them. If the program shows no
    /// status line, progress goes to the log.
    pub fn start(
        line: Vec<OsString>,
        teams: Vec<GivenTeam>,
        has_status: bool,
    ) -> Result<Self, Failure> {
        let Args { command, quiet } = parse(line).map_err(Failure::Usage)?;
        log::start();
        let interrupted = Arc::<AtomicBool>::default();
        let terminal = Terminal::of_job(quiet, has_status, Arc::clone(&interrupted));
        let (ending, (alive, running)) =
            (Arc::<Mutex<_>>::default(), crossbeam_channel::bounded(0));
        let (own, slot) = (terminal.clone(), Arc::clone(&ending));
        let files = teams.iter().map(|team| team.file().map_err(|error| team.locate(error.into())));
        let caller = Caller::program(files.collect::<Result<_, _>>()?);
        let work = move || {
            let solver = &Solver::default();
            let outcome = match command {
                Command::Study(command) => study::study(&command, solver, &own, &caller),
                Command::Tune(args) => tune::tune(&args, solver, Instant::now(), &own, &caller),
            };
            let locate = |failure| teams.iter().fold(failure, |failure, team| team.locate(failure));
            let (product, failure) = (caller.product.into_inner(), outcome.err().map(locate));
            *slot.lock() = Some(Ending { product, failure });
            drop(alive);
        };
        let thread = std::thread::Builder::new().name("ateam-job".into()).stack_size(8 << 20);
        thread.spawn(work).map_err(RunError::Threads)?;
        Ok(Self { terminal, interrupted, ending, running })
    }

    /// Whether it ends within this time. It takes nothing, so a Ctrl-C that follows it loses nothing.
    pub fn wait(&self, time: Duration) -> bool {
        self.running.recv_timeout(time) == Err(RecvTimeoutError::Disconnected)
    }

    /// For one call, after the job has ended.
    pub fn take_ending(&self) -> Ending {
        self.ending.lock().take().unwrap_or_else(|| Ending { product: None, failure: Some(lost()) })
    }

    /// The command's status line.
    pub fn status(&self) -> String {
        self.terminal.status()
    }

    /// Ends it as Ctrl-C does, with what is done.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.interrupt();
        // Until its files are written, and its programs are gone.
        let _ = self.running.recv();
    }
}
