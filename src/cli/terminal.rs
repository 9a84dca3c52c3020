//! The two streams: results on stdout; logs and progress on stderr.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indicatif::{ProgressBar, ProgressStyle};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::prelude::*;

use super::Failure;
use super::signals::Signals;
use crate::input::Instance;
use crate::record::error::printable;
use crate::store::Output;

/// Standard error, where log lines and a status line must not garble each other.
#[derive(Clone)]
pub(super) struct Terminal {
    status: ProgressBar,
    has_status: bool,
    quiet: bool,
    /// Whether it has no stream of its own, and says everything in the log.
    is_embedded: bool,
    /// Whether standard output was a terminal at the start.
    was_shown: bool,
    pub signals: Arc<Signals>,
}

impl Terminal {
    /// Also starts the log.
    pub fn new(verbose: u8, quiet: bool) -> Self {
        let status = if quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        status
            .set_style(ProgressStyle::with_template("{wide_msg}").expect("the template is valid"));
        let (was_shown, has_status) = (io::stdout().is_terminal(), !status.is_hidden());
        let terminal = Self {
            status,
            has_status,
            quiet,
            is_embedded: false,
            was_shown,
            signals: Arc::default(),
        };

        // `RUST_LOG` comes last, so it refines the flag's level. A flag beats a bare level in it.
        let level = ["warn", "info", "debug", "trace"][usize::from(verbose).min(3)];
        let refined = std::env::var("RUST_LOG").unwrap_or_default();
        let flag = if verbose > 0 { format!("ateam={level}") } else { String::new() };
        let directives: Vec<_> =
            ["warn", &flag, &refined].into_iter().filter(|part| !part.is_empty()).collect();
        let writer = terminal.clone();
        // A program with a `main` of its own may have started a log already, and keeps it.
        let _ = tracing_subscriber::fmt()
            .with_env_filter(EnvFilter::builder().parse_lossy(directives.join(",")))
            .with_writer(move || writer.clone())
            .with_ansi(io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none())
            .with_timer(uptime())
            .with_target(false)
            .log_internal_errors(false)
            .finish()
            // The NATS client's own log can hold credentials, whatever RUST_LOG asks for.
            .with(filter_fn(|metadata| !metadata.target().starts_with("async_nats")))
            .try_init();
        terminal
    }

    pub fn embedded() -> Self {
        Self::of_job(true, false, Arc::default())
    }

    /// For a program that may draw the status line itself, and raises `stop` in place of a signal.
    pub fn of_job(quiet: bool, has_status: bool, stop: Arc<AtomicBool>) -> Self {
        let (status, signals) = (ProgressBar::hidden(), Arc::new(Signals::given(stop)));
        let has_status = has_status && !quiet;
        Self { status, has_status, quiet, is_embedded: true, was_shown: false, signals }
    }

    pub fn has_hung_up(&self) -> bool {
        self.was_shown && !io::stdout().is_terminal()
    }

    /// Prints a line, whatever `--quiet` says.
    pub fn say(&self, line: &str) {
        if self.is_embedded {
            return tracing::warn!("{}", printable(line));
        }
        // With stderr closed, there is nowhere to complain.
        let _ = self.clone().write(format!("{}\n", printable(line)).as_bytes());
    }

    /// Gives the first failure, and tells of a second, which may say where a result is kept.
    pub fn first_of(
        &self,
        first: Result<(), Failure>,
        second: Result<(), Failure>,
    ) -> Result<(), Failure> {
        if let (Err(_), Err(second)) = (&first, &second) {
            self.say(&format!("error: {second}"));
        }
        first.and(second)
    }

    /// Prints a line of progress.
    pub fn note(&self, line: &str) {
        if !self.quiet {
            self.say(line);
        }
    }

    /// Says what was read of an instance, and even when quiet what was not.
    pub fn introduce(&self, instance: &Instance) {
        instance
            .account()
            .filter(|(is_remark, _)| *is_remark || !self.quiet)
            .for_each(|(_, line)| self.say(&line));
    }

    /// Says only what was not read, or was assumed.
    pub fn remark(&self, instance: &Instance) {
        instance
            .account()
            .filter(|(is_remark, _)| *is_remark)
            .for_each(|(_, line)| self.say(&line));
    }

    /// Whether there is a status line, which needs a terminal.
    pub fn has_status(&self) -> bool {
        self.has_status
    }

    pub fn status(&self) -> String {
        self.status.message()
    }

    pub fn set_status(&self, line: &str) {
        self.status.set_message(printable(line));
    }

    /// Shows that another of `total` things is done. Without a status line, only every tenth part.
    pub fn count(&self, done: usize, total: usize, latest: &str) {
        let line = format!("{done} of {total} done: {latest}");
        if self.has_status() {
            self.set_status(&line);
        } else if done * 10 / total > (done - 1) * 10 / total {
            self.note(&line);
        }
    }

    pub fn clear_status(&self) {
        self.status.finish_and_clear();
    }

    /// Waits for room on standard error. After a signal it gives up, as the files matter more than the log.
    #[cfg(unix)]
    fn has_room(&self) -> bool {
        use std::sync::atomic::Ordering::Relaxed;

        use rustix::event::{PollFd, PollFlags, Timespec, poll};

        static HAS_GIVEN_UP: AtomicBool = AtomicBool::new(false);
        let stderr = io::stderr();
        loop {
            let wait = Timespec { tv_sec: (!HAS_GIVEN_UP.load(Relaxed)).into(), tv_nsec: 0 };
            match poll(&mut [PollFd::new(&stderr, PollFlags::OUT)], Some(&wait)) {
                Ok(0) if self.signals.has_come() => break HAS_GIVEN_UP.store(true, Relaxed),
                Ok(0) | Err(rustix::io::Errno::INTR) => {}
                _ => return true,
            }
        }
        false
    }

    #[cfg(not(unix))]
    fn has_room(&self) -> bool {
        true
    }
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = || if self.has_room() { io::stderr().write_all(bytes) } else { Ok(()) };
        self.status.suspend(write).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to stdout. A reader that has seen enough, such as `head`, is no failure.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    match write_stdout(text) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn write_stdout(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
}

/// For what is quickly made again. The result of a search takes a `Delivery`.
pub(super) fn save(output: &Output, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    output
        .write(content)
        .map_err(|cause| Failure::Other(format!("cannot write {}: {cause}", output.path.display())))
}

pub(super) fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("results have only text keys") + "\n"
}
