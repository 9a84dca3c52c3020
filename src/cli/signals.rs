//! Signals. The first ends the search. A later one ends a command that waits for a reader, but spares one
//! that is still writing its files.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use signal_hook::consts::signal::*;
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;

use super::Failure;

/// How long a reader has left once a signal has told the command to wait no more.
const GRACE: Duration = Duration::from_secs(1);

const POLL: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(super) struct Signals {
    has_come: Arc<AtomicBool>,
    /// Without those that only echo another.
    count: AtomicUsize,
    latest: AtomicI32,
    /// Whether `unless_ended` is under way.
    is_waiting: AtomicBool,
    /// The flag of a program that the command is embedded in, which keeps the signals to itself.
    given: Option<Arc<AtomicBool>>,
}

impl Signals {
    pub fn given(stop: Arc<AtomicBool>) -> Self {
        Self { given: Some(stop), ..Self::default() }
    }

    /// Gives a flag that the signals raise from now on, in place of ending the process.
    pub fn catch(self: &Arc<Self>) -> Result<Arc<AtomicBool>, Failure> {
        if let Some(stop) = &self.given {
            return Ok(Arc::clone(stop));
        }
        let stop = Arc::<AtomicBool>::default();
        let register = || -> io::Result<()> {
            let signals = fatal();
            for &signal in &signals {
                flag::register(signal, Arc::clone(&self.has_come))?;
                flag::register(signal, Arc::clone(&stop))?;
            }
            #[cfg(unix)]
            {
                // A file beyond `ulimit -f` is then a write that fails.
                flag::register(SIGXFSZ, Arc::default())?;
                let (own, incoming) =
                    (Arc::clone(self), signal_hook::iterator::Signals::new(signals)?);
                thread::Builder::new()
                    .name("ateam-signals".into())
                    .spawn(move || own.count(incoming))?;
            }
            Ok(())
        };
        register().map_err(|cause| Failure::Other(format!("cannot catch signals: {cause}")))?;
        Ok(stop)
    }

    pub fn has_come(&self) -> bool {
        self.has_come.load(SeqCst)
    }

    /// Does `write`, which may wait for a reader for ever. Any signal but the one that ended the search
    /// then calls `last` and ends the process.
    pub fn unless_ended<T>(&self, write: impl FnOnce() -> T, last: impl FnOnce() + Send) -> T {
        let (spent, (writing, done)) = (usize::from(self.has_come()), mpsc::channel::<()>());
        let watch = move || {
            let outlasts = |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            while outlasts(POLL) {
                if self.count.load(SeqCst) > spent && outlasts(GRACE) {
                    last();
                    return self.end();
                }
            }
        };
        thread::scope(|scope| {
            let _writing = writing;
            self.is_waiting
                .store(thread::Builder::new().spawn_scoped(scope, watch).is_ok(), SeqCst);
            let written = write();
            self.is_waiting.store(false, SeqCst);
            written
        })
    }

    #[cfg(unix)]
    fn count(&self, mut incoming: signal_hook::iterator::Signals) {
        /// `timeout` and other wrappers send a signal to the process, and again to its group.
        const ECHO: Duration = Duration::from_millis(100);
        /// A command that is still there after this long is stuck in some other way.
        const STUCK: Duration = Duration::from_secs(10);

        let mut first = None::<std::time::Instant>;
        for signal in incoming.forever() {
            let since = first.map(|first| first.elapsed());
            first.get_or_insert_with(std::time::Instant::now);
            // A hang-up comes from the shell, and again from the system.
            if since.is_some_and(|since| since < ECHO || signal == SIGHUP) {
                continue;
            }
            self.latest.store(signal, SeqCst);
            self.count.fetch_add(1, SeqCst);
            if since > Some(STUCK) && !self.is_waiting.load(SeqCst) {
                self.end();
            }
        }
    }

    /// By the signal itself, so that a shell's loop ends too.
    fn end(&self) {
        let _ = emulate_default_handler(self.latest.load(SeqCst));
    }
}

/// Those that would end the process. A handler for one that is ignored would undo `nohup`.
#[cfg(unix)]
fn fatal() -> Vec<i32> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let is_fatal = |signal: &i32| match ignored.map(|mask| u128::from_str_radix(mask.trim(), 16)) {
        Some(Ok(mask)) => mask & 1 << (signal - 1) == 0,
        // Only Linux tells. `nohup` leaves no standard output on a terminal.
        _ => *signal != SIGHUP || io::IsTerminal::is_terminal(&io::stdout()),
    };
    // A script's background job starts with SIGINT ignored, and `kill -INT` should still end it.
    [SIGHUP, SIGQUIT, SIGXCPU].into_iter().filter(is_fatal).chain([SIGINT, SIGTERM]).collect()
}

#[cfg(not(unix))]
fn fatal() -> Vec<i32> {
    vec![SIGINT, SIGTERM]
}
