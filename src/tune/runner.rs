//! Makes a tuning's runs, several at a time and within its budget, and keeps their outcomes.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::budget::{Budget, Limit};
use super::history::{Block, CandidateId, Entry, History, Measurement, Outcome, START};
use super::progress::{TuningProgress, TuningStage};
use super::space::Settings;
use crate::RunError;

pub(super) const POLL: Duration = Duration::from_millis(25);

/// With a budget of time, a run fails once it has taken this many times as long as the starting team's longest.
const MAX_SLOWDOWN: f64 = 20.0;

/// Runs a candidate on a block. It gives `None` as soon as its last argument says to stop.
pub(super) type Evaluate<'a> =
    dyn Fn(&Settings, Block, &dyn Fn() -> bool) -> Result<Option<Outcome>, RunError> + Sync + 'a;

pub(super) struct Runner<'a> {
    pub history: History,
    pub budget: Budget,
    pub evaluate: &'a Evaluate<'a>,
    /// Gets each entry before the history does.
    pub keep: &'a mut dyn FnMut(&Entry),
    pub watch: &'a mut dyn FnMut(&TuningProgress) -> ControlFlow<()>,
    pub started: Instant,
    pub progress: TuningProgress,
    /// The seconds that were spent before `started`.
    pub resumed_at: f64,
    pub is_interrupted: bool,
    /// What ended the tuning early, other than its user.
    pub failure: Option<RunError>,
}

impl Runner<'_> {
    pub fn spent(&self) -> Limit {
        let seconds = self.resumed_at + self.started.elapsed().as_secs_f64();
        Limit { seconds, runs: self.history.runs.len() }
    }

    /// The mean seconds of the latest runs that did not fail.
    pub fn run_seconds(&self) -> f64 {
        let solved = self.history.runs.iter().rev().filter(|run| run.objective().is_some());
        let latest: Vec<f64> = solved.take(100).map(|run| run.seconds).collect();
        latest.iter().sum::<f64>() / latest.len().max(1) as f64
    }

    pub fn runs_left(&self, limit: Limit) -> usize {
        self.budget.runs_between(self.spent(), limit, self.run_seconds())
    }

    pub fn add(&mut self, entry: Entry) {
        (self.keep)(&entry);
        self.history.add(entry);
    }

    pub fn enter(&mut self, stage: TuningStage) {
        self.progress.stage = stage;
        self.report();
    }

    fn report(&mut self) {
        let (spent, whole) = (self.spent(), self.budget.whole());
        self.progress.runs = spent.runs;
        self.progress.spent = Duration::from_secs_f64(spent.seconds);
        self.progress.fraction =
            (spent.seconds / whole.seconds).max(spent.runs as f64 / whole.runs as f64).min(1.0);
        self.is_interrupted |= (self.watch)(&self.progress).is_break();
    }

    /// Makes those of these runs that are not made yet, in their order. False if the limit or an
    /// interruption came first.
    pub fn run(&mut self, wanted: &[(CandidateId, Block)], limit: Limit) -> bool {
        let is_missing = |history: &History, (id, block)| history.place(id, block).is_none();
        let missing = wanted.iter().filter(|&&run| is_missing(&self.history, run));
        let jobs: Vec<_> = missing
            .take(limit.runs.saturating_sub(self.history.runs.len()))
            .map(|&(id, block)| (id, block, self.history.settings(id).clone()))
            .collect();
        let longest = self.history.training_of(START).map(|run| run.seconds).reduce(f64::max);
        let patience = self.budget.time.and(longest).map(|longest| MAX_SLOWDOWN * longest + 5.0);

        let is_over =
            |runner: &Self| runner.is_interrupted || runner.spent().seconds >= limit.seconds;
        let (next, halt) = (AtomicUsize::new(0), AtomicBool::new(is_over(self)));
        let (evaluate, (sender, receiver)) = (self.evaluate, mpsc::channel());
        let work = |sender: mpsc::Sender<_>| {
            while !halt.load(Relaxed)
                && let Some((id, block, settings)) = jobs.get(next.fetch_add(1, Relaxed))
            {
                let began = Instant::now();
                let is_late = || patience.is_some_and(|most| began.elapsed().as_secs_f64() > most);
                let outcome = match evaluate(settings, *block, &|| halt.load(Relaxed) || is_late())
                {
                    Ok(None) if halt.load(Relaxed) => return,
                    Ok(None) => {
                        Ok(Outcome::Failed("it is far slower than the starting team".into()))
                    }
                    Ok(Some(outcome)) => Ok(outcome),
                    Err(error) => Err(error),
                };
                // The receiver outlives the workers.
                let _ = sender.send((*id, *block, began.elapsed().as_secs_f64(), outcome));
            }
        };
        std::thread::scope(|scope| {
            for sender in vec![sender; self.budget.parallel.min(jobs.len())] {
                if let Err(cause) = std::thread::Builder::new().spawn_scoped(scope, || work(sender))
                {
                    self.fail(cause.into());
                }
            }
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok((candidate, block, seconds, Ok(outcome))) => {
                        let spent = self.spent().seconds;
                        self.add(Entry::Run(Measurement {
                            candidate,
                            block,
                            seconds,
                            spent,
                            outcome,
                        }));
                    }
                    Ok((.., Err(error))) => self.fail(error),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                self.report();
                halt.fetch_or(is_over(self), Relaxed);
            }
        });
        !wanted.iter().any(|&run| is_missing(&self.history, run))
    }

    fn fail(&mut self, error: RunError) {
        self.failure.get_or_insert(error);
        self.is_interrupted = true;
    }
}
