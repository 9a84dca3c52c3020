//! The thread that owns a program from its start until nothing of it is left, and says why it ended.

use std::process::{Child, ExitStatus};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use parking_lot::Mutex;

use super::family::Family;
use super::link::{Link, Parting};
use super::log::log_errors;
use super::pipes::{Heard, Pipes};
use super::process;
use crate::config::Program;
use crate::memory::credit::Account;

/// The time between two looks at a program, and at one that is loose or leaving.
const LOOK: Duration = Duration::from_millis(20);
const CLOSE_LOOK: Duration = Duration::from_millis(2);

/// How long the last lines of standard error may take to arrive.
const LAST_WORDS: Duration = Duration::from_millis(100);

const FLUSH: &str = "if it does write requests, flush after each";

pub(in crate::team) struct Keeper {
    pub program: Arc<Program>,
    pub link: Arc<Link>,
    pub account: Arc<Account>,
    /// Whether the program has to wait for turns.
    pub shares: bool,
    /// Whether its agent is credited with the processor time that the system gives the program.
    pub books_time: bool,
    pub longest_line: usize,
}

fn thread(work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>, String> {
    let thread = std::thread::Builder::new().name("ateam-program".into()).spawn(work);
    thread.map_err(|cause| format!("cannot start a thread for its program: {cause}"))
}

impl Keeper {
    /// Runs the program. `Err` says why it failed.
    pub fn run(&self, greeting: impl FnOnce() -> String) -> Result<(), String> {
        let mut child = process::spawn(&self.program.command, &self.program.folder)?;
        let mut family = Family::of(child.id());
        self.link.set_targets(family.targets());
        let (alive, errors_ended) = crossbeam_channel::bounded::<()>(0);
        self.connect(&mut child, greeting(), alive).unwrap_or_else(|why| self.link.fail(why));

        let status = self.watch(&mut child, &mut family);
        let silence = self.link.long_silence();
        self.link.kill();
        let _ = child.kill().and_then(|()| child.wait());
        let _ = errors_ended.recv_timeout(LAST_WORDS);
        self.judge(status, silence)
    }

    /// `alive` is dropped at the end of standard error.
    fn connect(
        &self,
        child: &mut Child,
        greeting: String,
        alive: Sender<()>,
    ) -> Result<(), String> {
        let streams = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((stdin, stdout), stderr) = streams.expect("all three are piped");
        let (name, link) = (self.account.name.clone(), Arc::clone(&self.link));
        thread(move || {
            log_errors(stderr, &name, &link);
            drop(alive);
        })?;
        let pipes = Pipes::new(stdin, stdout, greeting, self.longest_line);
        *self.link.pipes.lock() =
            Some(pipes.map_err(|cause| format!("cannot talk to it: {cause}"))?);
        Ok(())
    }

    /// Returns when the program has exited, or with `None` when it must be killed.
    fn watch(&self, child: &mut Child, family: &mut Family) -> Option<ExitStatus> {
        let (mut last, timeout) = (Instant::now(), self.program.timeout);
        loop {
            // Before it is reaped, which would take its times away.
            let cpu = family.look();
            self.link.set_targets(family.targets());
            if self.books_time {
                self.account.cpu_nanos.add(cpu.as_nanos() as u64);
            }
            if let Ok(Some(status)) = child.try_wait() {
                return Some(status);
            }
            // The time for which this whole process was suspended is not the program's silence.
            let period = std::mem::replace(&mut last, Instant::now()).elapsed().min(10 * LOOK);
            if self.link.observe(cpu, period, self.shares) >= timeout {
                self.link.fail(format!(
                    "it hangs: it made no request within its `timeout` of {timeout:?}. If it needs longer, raise that; {FLUSH}"
                ));
            }
            match self.link.parting() {
                Some((_, deadline)) if deadline <= Instant::now() => return None,
                Some(_) => {
                    self.link.pipes.lock().iter_mut().for_each(Pipes::wind_up);
                    std::thread::sleep(CLOSE_LOOK);
                }
                None => self.listen(last + LOOK),
            }
        }
    }

    /// Until the next look, it listens to a loose program in place of its sleeping agent.
    fn listen(&self, until: Instant) {
        while self.link.parting().is_none() && Instant::now() < until {
            if self.shares && self.link.is_loose() {
                let listen = |pipes: &mut Pipes| pipes.listen(Instant::now() + CLOSE_LOOK);
                let heard = self.link.pipes.lock().as_mut().map(listen);
                if heard != Some(Heard::Nothing) {
                    self.link.announce();
                }
            } else {
                self.link.sleep(until.saturating_duration_since(Instant::now()));
            }
        }
    }

    fn judge(&self, status: Option<ExitStatus>, silence: Option<Duration>) -> Result<(), String> {
        let (agent, has_spoken) = (&self.account.name, self.link.has_spoken());
        match (self.link.parting().map(|parting| parting.0), status) {
            (Some(Parting::Fault(why)), _) => Err(why),
            (Some(Parting::Removed), _) => Ok(()),
            (Some(Parting::RunEnded), _) => {
                match (silence.map(|length| length.as_secs_f64()), status) {
                    (Some(length), None) if has_spoken => Err(format!(
                        "it hangs, or is too slow for this run: it was silent for its last {length:.1} s, did not leave at the end of its input, and was killed"
                    )),
                    (Some(length), None) => Err(format!(
                        "it hangs, or starts too slowly for this run: it made no request in {length:.1} s, and was killed"
                    )),
                    (Some(_), Some(_)) if !has_spoken => {
                        tracing::warn!(agent, "it made no request in the whole run; {FLUSH}");
                        Ok(())
                    }
                    _ => Ok(()),
                }
            }
            (_, None) => {
                Err("it closed its standard output without leaving, and was killed".to_owned())
            }
            (_, Some(status)) if status.success() => Ok(()),
            (_, Some(status)) => Err(match self.link.last_error() {
                line if line.is_empty() => format!("it crashed ({status})"),
                line => format!("it crashed ({status}) after saying: {line}"),
            }),
        }
    }
}

/// The programs of a run. `None` once it has ended.
pub(in crate::team) struct Keepers(Mutex<Option<Vec<Kept>>>);

type Kept = (Arc<Link>, JoinHandle<()>);

impl Keepers {
    pub fn new() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }

    /// Starts a keeper's thread, unless the run has ended.
    pub fn start(
        &self,
        link: &Arc<Link>,
        work: impl FnOnce() + Send + 'static,
    ) -> Result<(), String> {
        if let Some(all) = &mut *self.0.lock() {
            all.retain(|(_, thread)| !thread.is_finished());
            all.push((Arc::clone(link), thread(work)?));
        }
        Ok(())
    }

    /// Tells every program to leave, and returns when all are gone and their failures are told.
    pub fn end(&self) {
        let all = self.0.lock().take().unwrap_or_default();
        all.iter().for_each(|(link, _)| link.part(Parting::RunEnded));
        all.into_iter().for_each(|(_, thread)| drop(thread.join()));
    }
}
