//! Shows a run's progress: a status line on a terminal, and a line now and then anywhere else.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::terminal::Terminal;
use crate::input::Instance;
use crate::{Event, EventKind, Handle};

/// How often the command looks for a signal while no event comes.
const POLL: Duration = Duration::from_millis(25);

pub(super) struct Progress<'a> {
    terminal: &'a Terminal,
    instance: &'a Instance,
    lower_bound: i64,
    /// The best so far, in words, and whether it has been shown.
    best: String,
    is_news: bool,
    next: Instant,
}

impl<'a> Progress<'a> {
    pub fn new(terminal: &'a Terminal, instance: &'a Instance) -> Self {
        let best = "no schedule yet".to_owned();
        Self { terminal, instance, lower_bound: 0, best, is_news: false, next: Instant::now() }
    }

    pub fn observe(&mut self, event: &Event) {
        match &event.kind {
            EventKind::RunStarted { lower_bound, team, threads, simulated, .. } => {
                self.lower_bound = *lower_bound;
                let plural = if *threads == 1 { "" } else { "s" };
                let noun = if *simulated { "simulated processor" } else { "thread" };
                self.terminal.note(&format!(
                    "team {team} on {threads} {noun}{plural}; Ctrl-C gives the best so far"
                ));
            }
            EventKind::NewBest { agent, objective, .. } => {
                self.best = format!(
                    "{} {} by {agent}",
                    self.instance.known.objective,
                    self.instance.legend.unit.objective(*objective)
                );
                self.is_news = true;
            }
            EventKind::ClusterJoined { cluster, node } => {
                self.terminal.note(&format!("node {node} is in the cluster {cluster}"))
            }
            EventKind::NewBound { lower_bound, .. } => {
                (self.lower_bound, self.is_news) = (*lower_bound, true)
            }
            _ => {}
        }
    }

    pub fn finish(self) {
        self.terminal.clear_status();
    }

    pub fn refresh(&mut self, elapsed: Duration) {
        let now = Instant::now();
        if now < self.next {
            return;
        }
        let line = format!(
            "{:6.1} s  {}, lower bound {}",
            elapsed.as_secs_f64(),
            self.best,
            self.instance.legend.unit.objective(self.lower_bound)
        );
        if self.terminal.has_status() {
            self.terminal.set_status(&line);
            self.next = now + Duration::from_millis(100);
        } else if std::mem::take(&mut self.is_news) {
            self.terminal.note(&line);
            self.next = now + Duration::from_secs(1);
        }
    }
}

/// Shows a run's progress until it ends. `tick` is called with each event, and now and then between them.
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
        progress.refresh(handle.elapsed());
    }
}
