//! A tuning's stages: the journal, the starting team's first runs, the races and the validation.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::budget::{Budget, MAX_RUNS, MIN_RUNS};
use super::history::{CandidateId, History, Outcome, START};
use super::journal::{FORMAT, Header, Keeper};
use super::runner::Runner;
use super::space::{Owner, Settings, Space, shown};
use super::subject::Subject;
use super::{Tuned, Tuning, TuningProgress, search};
use crate::input::Instance;
use crate::output::text::titled_table;
use crate::record::error::count;
use crate::{InputError, Options, RunError};

/// An agent with this part of a run's time would leave cores idle if it had no copies.
const BUSY: f64 = 0.25;

/// A tuning that can run.
pub(crate) struct Prepared<'a> {
    pub(super) tuning: &'a Tuning,
    pub(super) subject: Subject<'a>,
    pub(super) space: Space,
    pub(super) budget: Budget,
}

/// The journal, and what it has recorded.
pub(crate) struct Resumed(Option<Keeper>, History);

impl Resumed {
    pub fn runs(&self) -> usize {
        self.1.runs.len()
    }
}

impl Prepared<'_> {
    fn options(&self) -> &Options {
        &self.subject.training[0].1
    }

    /// The space, as a table.
    pub fn list(&self) -> String {
        let rows = self.space.dimensions.iter().map(|one| {
            let condition =
                one.condition.as_ref().filter(|_| matches!(one.owner, Owner::Memory(_)));
            let condition = condition.map(|on| format!("{} is {}", on.name, shown(&on.values[0])));
            vec![
                one.name.clone(),
                shown(&one.start),
                one.domain.to_string(),
                condition.unwrap_or_default(),
            ]
        });
        titled_table(&["key", "now", "values", "only if"], rows, 4)
    }

    /// What it is about to do, in a sentence.
    pub fn describe(&self) -> String {
        let Subject { training, held_out, .. } = &self.subject;
        let held =
            if held_out.is_empty() { "only seeds".to_owned() } else { held_out.len().to_string() };
        let (keys, training) =
            (count(self.space.dimensions.len(), "key"), count(training.len(), "instance"));
        format!(
            "tuning {keys} on {training}, with {held} held out; runs of {}, {} at a time",
            self.options().describe(None),
            self.budget.parallel
        )
    }

    /// Refuses a budget that is known to be too small, and reads the journal.
    pub fn resume(&self) -> Result<Resumed, InputError> {
        let (Budget { time, runs, .. }, stop) = (self.budget, self.options().stop);
        if time.is_none() && runs.is_none() {
            return Err(self.error(
                "a tuning needs a budget: give one such as --budget 1h or --runs 2000".into(),
            ));
        } else if runs.is_some_and(|runs| runs > MAX_RUNS) {
            return Err(self.error(format!("a tuning makes at most {MAX_RUNS} runs: lower --runs")));
        } else if runs.is_some_and(|runs| runs < MIN_RUNS) {
            return Err(self.error(format!(
                "that is too few runs for a race and its validation: give --runs {MIN_RUNS} or more"
            )));
        }
        let (keeper, history) = self
            .tuning
            .journal
            .as_ref()
            .map(|path| Keeper::open(path, &self.header()))
            .transpose()?
            .unzip();
        let history = history.unwrap_or_default();
        if let Some(run) =
            stop.time.filter(|_| history.races == 0 && stop.steps.is_none() && stop.stall.is_none())
        {
            self.afford(run.as_secs_f64() * self.options().processors.unwrap_or(1) as f64)?;
        }
        Ok(Resumed(keeper, history))
    }

    fn header(&self) -> Header {
        let fingerprints = |set: &[(&Instance, Options)]| {
            set.iter().map(|one| one.0.fingerprint().to_owned()).collect()
        };
        let Options { stop, threads, processors, deterministic, .. } = self.options();
        let seconds = |time: Duration| time.as_secs_f64().to_string() + "s";
        let flags = [
            stop.time.map(|time| format!("--time {}", seconds(time))),
            stop.steps.map(|steps| format!("--steps {steps}")),
            stop.stall.map(|stall| format!("--stall {}", seconds(stall))),
            stop.target.map(|target| format!("--target {target}")),
            processors
                .map(|count| format!("--processors {count}"))
                .or(threads.map(|count| format!("--threads {count}"))),
            deterministic.then(|| "--deterministic".to_owned()),
        ];
        Header {
            format: FORMAT,
            command: "tune".to_owned(),
            team: self.subject.team.text().to_owned(),
            training: fingerprints(&self.subject.training),
            held_out: fingerprints(&self.subject.held_out),
            run: flags.into_iter().flatten().collect::<Vec<_>>().join(" "),
            params: self.tuning.params.clone(),
            fixed: self.tuning.fixed.clone(),
            seed: self.subject.seed,
        }
    }

    /// Refuses a budget of time that has no room for a race, if a run takes this many seconds.
    fn afford(&self, run: f64) -> Result<(), InputError> {
        let least = self.budget.least_time(run);
        if self.budget.time.is_some_and(|time| time < least) {
            let least = humantime::format_duration(least).to_string().replace(' ', "");
            return Err(self.error(format!(
                "the budget is too small for a race and its validation, as a run takes {run:.2} s: give --budget {least} or much more, or shorten the runs with --time"
            )));
        }
        Ok(())
    }

    fn error(&self, message: String) -> InputError {
        InputError::new(self.subject.team.name(), None, message)
    }

    /// `started` is when the budget's clock began.
    pub fn run(
        &self,
        Resumed(mut keeper, history): Resumed,
        started: Instant,
        mut watch: impl FnMut(&TuningProgress) -> ControlFlow<()>,
    ) -> Result<Tuned, RunError> {
        let mut runner = Runner {
            resumed_at: history.runs.last().map_or(0.0, |run| run.spent),
            history,
            budget: self.budget,
            evaluate: &|settings, block, must_stop| {
                self.subject.evaluate(settings, block, must_stop)
            },
            keep: &mut |entry| keeper.iter_mut().for_each(|keeper| keeper.keep(entry)),
            watch: &mut watch,
            started,
            progress: TuningProgress::default(),
            is_interrupted: false,
            failure: None,
        };
        if runner.history.races == 0 {
            self.try_start(&mut runner)?;
        }
        let winner = search::race(&mut runner, &self.space, self.subject.seed);
        if winner != START && !runner.is_interrupted {
            search::validate(&mut runner, winner);
        }
        runner.failure.take().map_or(Ok(()), Err)?;
        let settings = self.with_copies(&runner.history, winner);
        Ok(Tuned::new(&self.subject, &runner, winner, settings, self.options().describe(None))?)
    }

    /// Refuses a team that does not work, and runs that turn out too long for the budget.
    fn try_start(&self, runner: &mut Runner<'_>) -> Result<(), RunError> {
        let is_complete = search::try_start(runner);
        if runner.is_interrupted {
            return Ok(());
        }
        let runs = &runner.history.runs;
        if let Some(Outcome::Failed(why)) = runs.first().map(|run| &run.outcome)
            && runs.iter().all(|run| run.objective().is_none())
        {
            return Err(self
                .error(format!("the starting team must work, but in its first runs {why}"))
                .into());
        }
        if is_complete
            && runner.runs_left(self.budget.racing(runner.run_seconds())) >= search::LEAST_RUNS
        {
            return Ok(());
        }
        let message = "the starting team's first runs show that the budget is too small for a race: give a --budget of many times this, or shorten the runs with --time";
        Err(self.error(message.to_owned()).into())
    }

    /// The winner's settings, with a copy on each thread of the agents that had most of its time. On one
    /// thread that changes nothing, so the races could not choose it, and on more it keeps the cores in use.
    fn with_copies(&self, history: &History, winner: CandidateId) -> Settings {
        let (mut settings, parts) =
            (history.settings(winner).clone(), history.contributions(winner));
        for dimension in self.subject.dimensions.iter().filter(|_| winner != START) {
            if let Owner::Agent(name) = &dimension.owner
                && dimension.is_only_about_threads()
                && dimension.start == 1
                && dimension.allows(&"threads".into())
                && self.space.dimensions.iter().all(|raced| raced.name != dimension.name)
                && parts.get(name.as_str()).is_some_and(|part| part.time >= BUSY)
            {
                settings.insert(dimension.name.clone(), "threads".into());
            }
        }
        settings
    }
}
