//! The two streams: results on stdout; logs and progress on stderr.

use std::io::{self, ErrorKind, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressStyle};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::prelude::*;

use super::Failure;
use crate::input::Instance;
use crate::record::error::printable;
use crate::store::Output;

/// Standard error, where log lines and a status line must not garble each other.
#[derive(Clone)]
pub(super) struct Terminal {
    status: ProgressBar,
    quiet: bool,
    /// Whether it has no stream of its own, and says everything in the log.
    is_embedded: bool,
}

impl Terminal {
    /// Also starts the log.
    pub fn new(verbose: u8, quiet: bool) -> Self {
        let status = if quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        status
            .set_style(ProgressStyle::with_template("{wide_msg}").expect("the template is valid"));
        let terminal = Self { status, quiet, is_embedded: false };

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
        Self { status: ProgressBar::hidden(), quiet: true, is_embedded: true }
    }

    /// Prints a line, whatever `--quiet` says.
    pub fn say(&self, line: &str) {
        if self.is_embedded {
            return tracing::warn!("{}", printable(line));
        }
        // With stderr closed, there is nowhere to complain.
        let _ = self.clone().write(format!("{}\n", printable(line)).as_bytes());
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
        !self.status.is_hidden()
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
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.status.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to stdout. A reader that has seen enough, such as `head`, is no failure.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn save(output: &Output, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    saved(output, output.write(content))
}

pub(super) fn saved(output: &Output, outcome: io::Result<()>) -> Result<(), Failure> {
    outcome
        .map_err(|cause| Failure::Other(format!("cannot write {}: {cause}", output.path.display())))
}

pub(super) fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("results have only text keys") + "\n"
}
