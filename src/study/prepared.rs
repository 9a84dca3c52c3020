//! A study from its question to its result: the runs that it needs, and making them.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::case::{Case, team_labels};
use super::comparison::MAX_SEEDS;
use super::journal::Journal;
use super::runner::{Tracing, Trial, run_all};
use super::{Experiment, Progress, Study};
use crate::input::Instance;
use crate::record::error::count;
use crate::store::{Claims, Log, Output, prepare_folder};
use crate::{InputError, Options, RunError, Solver, TeamFile};

/// The most runs of a study, all of whose results it holds at once.
const MAX_RUNS: usize = 1_000_000;

/// A study that can run.
pub(crate) struct Prepared<'a> {
    experiment: &'a Experiment,
    solver: &'a Solver,
    team: &'a TeamFile,
    cases: Vec<Case<'a>>,
    notes: Vec<String>,
}

impl Experiment {
    /// Validates every variant on every instance, before any run.
    pub(crate) fn prepare<'a>(
        &'a self,
        solver: &'a Solver,
        team: &'a TeamFile,
        instances: &'a [Instance],
        options: impl Fn(&Instance) -> Options,
    ) -> Result<Prepared<'a>, InputError> {
        let error = |message| InputError::new(team.name(), None, message);
        if instances.is_empty() || !(1..=MAX_SEEDS).contains(&self.seeds) {
            return Err(error(format!("a study needs an instance, and 1 to {MAX_SEEDS} seeds")));
        }
        if let Some(gap) = self.target_gap.filter(|gap| !gap.is_finite()) {
            return Err(error(format!("a target gap of {gap} is no number: give one such as 2")));
        }
        let (cases, notes) = self.cases(solver, team, instances, options)?;
        if cases.is_empty() {
            return Err(error(format!(
                "there is nothing to compare. {}. Use another instance, or lift a gate as in `--set NAME.if_at_least=`",
                notes.join(". ")
            )));
        }
        let prepared = Prepared { experiment: self, solver, team, cases, notes };
        if prepared.runs() > MAX_RUNS {
            return Err(error(format!(
                "this study has {} runs, and the limit is {MAX_RUNS}: give fewer seeds, forms or instances",
                prepared.runs()
            )));
        }
        if let Some(folder) = &self.trace {
            prepare_folder(folder)?;
            for tracing in prepared.tracings().filter(|_| folder.is_dir()) {
                Log::prepare(&tracing.trace)?;
                Output::prepare(&tracing.result(), &[])?;
            }
        }
        Ok(prepared)
    }

    /// A file such as `02-ta01-d2-seed1.jsonl`. Its number is its row's, which keeps like names apart.
    fn tracing(&self, row: usize, instance: &str, variant: &str, seed: u64) -> Option<Tracing> {
        let (folder, label) = (self.trace.as_ref()?, format!("{instance} {variant}"));
        let words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let name: String = words.collect::<Vec<_>>().join("-").chars().take(50).collect();
        let trace = folder.join(format!("{:02}-{name}-seed{seed}.jsonl", row + 1));
        Some(Tracing { trace, has_decisions: self.trace_decisions })
    }
}

impl Prepared<'_> {
    fn runs(&self) -> usize {
        let rows: usize = self.cases.iter().map(|case| case.forms.len()).sum();
        self.experiment.seeds as usize * rows
    }

    /// How many runs go at once.
    fn parallel(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let fitting = cores / self.cases[0].forms[0].cores();
        self.experiment.parallel.unwrap_or(fitting).max(1)
    }

    /// In words.
    fn budget(&self) -> String {
        let seeds = count(self.experiment.seeds as usize, "seed");
        format!("{}, {seeds}", self.cases[0].forms[0].budget())
    }

    fn trials(&self) -> Vec<Trial<'_>> {
        let experiment = self.experiment;
        let first = self.cases[0].forms[0].options.seed.unwrap_or(1);
        // Seed by seed, so that an interrupted study is still a fair one.
        let mut trials = Vec::new();
        for seed in (0..experiment.seeds).map(|index| first.wrapping_add(index)) {
            let mut rows = 0..;
            for case in &self.cases {
                trials.extend(case.forms.iter().zip(&mut rows).map(|(form, row)| Trial {
                    solver: self.solver,
                    instance: &case.name,
                    form,
                    row,
                    seed,
                    tracing: experiment.tracing(row, &case.name, &form.variant.label, seed),
                }));
            }
        }
        trials
    }

    /// Where the runs leave their files.
    fn tracings(&self) -> impl Iterator<Item = Tracing> {
        self.trials().into_iter().filter_map(|trial| trial.tracing)
    }

    /// Adds the files that the runs write.
    pub fn claim(&self, claims: &mut Claims) -> Result<(), InputError> {
        self.experiment.journal.iter().try_for_each(|path| claims.write(path, "--journal"))?;
        let files = self.tracings().flat_map(|tracing| [tracing.result(), tracing.trace]);
        let mut paths = self.experiment.trace.clone().into_iter().chain(files);
        paths.try_for_each(|path| claims.write(&path, "--trace"))
    }

    /// The study of the runs that were complete, and the failure that ended it, if one did.
    pub fn run(
        &self,
        interrupted: &AtomicBool,
        on_progress: impl Fn(Progress<'_>) + Sync,
    ) -> Result<(Study, Option<RunError>), InputError> {
        let (experiment, trials) = (self.experiment, self.trials());
        let mut journal = experiment.journal.as_deref().map(Journal::open).transpose()?;
        let (mut outcomes, mut pending) = (Vec::new(), Vec::new());
        for trial in &trials {
            match journal.as_mut().and_then(|journal| journal.take(trial)) {
                Some(outcome) => outcomes.push(outcome),
                None => pending.push(trial),
            }
        }
        let (runs, parallel) = (trials.len(), self.parallel());
        on_progress(Progress::Started {
            runs,
            reused: outcomes.len(),
            unused: journal.as_ref().map_or(0, Journal::unused),
            parallel,
            budget: &self.budget(),
            time: longest(&pending, parallel),
        });
        let failure = run_all(&pending, parallel, interrupted, |outcome| {
            let noted = journal.as_mut().map_or(Ok(()), |journal| journal.append(&outcome));
            let Trial { instance, form, .. } = *outcome.trial;
            outcomes.push(outcome);
            let (done, variant) = (outcomes.len(), &*form.variant.label);
            on_progress(Progress::Ran { done, runs, instance, variant });
            Ok(noted?)
        });
        let team = match &experiment.teams_from(self.team)[..] {
            [team] => team.name().to_owned(),
            teams => team_labels(teams).join(", "),
        };
        let mut notes = self.notes.clone();
        notes.extend((outcomes.len() < runs).then(|| {
            format!("The study was stopped after {} of its {runs} runs.", outcomes.len())
        }));
        Ok((Study::new(experiment, team, self.budget(), &self.cases, &outcomes, notes), failure))
    }
}

/// How long these trials take if each uses all its time. `None` if they have no limit of time.
fn longest(trials: &[&Trial<'_>], parallel: usize) -> Option<Duration> {
    let mut workers = vec![Duration::ZERO; parallel.min(trials.len())];
    for trial in trials {
        let next = workers.iter_mut().min()?;
        *next = next.saturating_add(trial.form.wall_time()?);
    }
    workers.into_iter().max()
}
