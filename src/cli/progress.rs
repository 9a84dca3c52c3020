//! Shows a run's progress: a status line on a terminal, and a line now and then anywhere else.

use std::time::{Duration, Instant};

use super::terminal::Terminal;
use crate::{Event, EventKind};

pub(super) struct Progress<'a> {
    terminal: &'a Terminal,
    objective_name: &'a str,
    started: Instant,
    lower_bound: i64,
    /// The best so far, in words, and whether it has been shown.
    best: String,
    is_news: bool,
    next: Instant,
}

impl<'a> Progress<'a> {
    pub fn new(terminal: &'a Terminal, objective_name: &'a str, started: Instant) -> Self {
        let best = "no schedule yet".to_owned();
        Self {
            terminal,
            objective_name,
            started,
            lower_bound: 0,
            best,
            is_news: false,
            next: started,
        }
    }

    pub fn observe(&mut self, event: &Event) {
        match &event.kind {
            EventKind::RunStarted { lower_bound, team, threads, .. } => {
                self.lower_bound = *lower_bound;
                let plural = if *threads == 1 { "" } else { "s" };
                self.terminal.note(&format!(
                    "team {team} on {threads} thread{plural}; Ctrl-C gives the best so far"
                ));
            }
            EventKind::NewBest { agent, objective } => {
                self.best = format!("{} {objective} by {agent}", self.objective_name);
                self.is_news = true;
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

    pub fn refresh(&mut self) {
        let now = Instant::now();
        if now < self.next {
            return;
        }
        let line = format!(
            "{:6.1} s  {}, lower bound {}",
            (now - self.started).as_secs_f64(),
            self.best,
            self.lower_bound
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
