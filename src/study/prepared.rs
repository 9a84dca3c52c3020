//! A study from its question to its result: the runs that it needs, and making them.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::comparison::MAX_SEEDS;
use super::design::{Design, Plan, Variant};
use super::runner::{Tracing, Trial, run_all};
use super::{Experiment, Study, Subject};
use crate::input::Instance;
use crate::store::{Claims, Log, Output, prepare_folder};
use crate::{InputError, Options, RunError, Solver, StopRules, TeamFile};

/// The time of a run, if neither the options nor the team file say when to stop.
const DEFAULT_TIME: Duration = Duration::from_secs(1);

impl Experiment {
    /// One thread gives every variant the same processor time, however few agents it has.
    fn run_options(&self, mut options: Options, file_rules: StopRules) -> Options {
        options.threads = options.threads.filter(|_| !options.deterministic).or(Some(1));
        options.stop = options.stop.or(file_rules);
        if options.stop.steps.is_none() && options.stop.stall.is_none() {
            options.stop.time = options.stop.time.or(Some(DEFAULT_TIME));
        }
        options.snapshot_every = match self.design {
            Design::Policies { .. } => {
                options.stop.time.map_or(Duration::from_millis(5), |time| time / 200)
            }
            _ if self.trace.is_some() => options.snapshot_every,
            _ => Duration::MAX,
        };
        // Each run has a clock of its own.
        Options { started: None, ..options }
    }

    /// A file such as `02-ta01-d2-seed1.jsonl`. Its number is its row's, which keeps like names apart.
    fn tracing(
        &self,
        row: usize,
        instance: &Instance,
        variant: &str,
        seed: u64,
    ) -> Option<Tracing> {
        let label = format!("{} {variant}", instance.name);
        let words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let name: String = words.collect::<Vec<_>>().join("-").chars().take(50).collect();
        let trace = self.trace.as_ref()?.join(format!("{row:02}-{name}-seed{seed}.jsonl"));
        Some(Tracing { trace, has_decisions: self.trace_decisions })
    }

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
        let (mut plans, mut notes) = (Vec::new(), Vec::new());
        for instance in instances {
            let (vocabulary, profile) =
                (solver.vocabulary(instance.known), instance.problem.profile());
            let options = options(instance);
            let subject = Subject::new(team, vocabulary, profile, &self.only, &self.set)?;
            if !options.allow_commands {
                team.forbid_programs(&subject.graph)?;
            }
            let options = self.run_options(options, subject.stop_rules());
            // A repeatable run's timetable counts a step as a millisecond.
            let steps = options.stop.steps.filter(|_| options.deterministic);
            match subject
                .plan(&self.design, steps.map(Duration::from_millis).or(options.stop.time))?
            {
                Plan::Gated(why) => notes.push(format!("{} is left out: {why}", instance.name)),
                Plan::Run(variants) => {
                    let gated = subject.gated().join(", ");
                    notes.extend(
                        (!gated.is_empty()).then(|| format!("Gated on {}: {gated}", instance.name)),
                    );
                    plans.push((instance, variants, options));
                }
            }
        }
        if plans.is_empty() {
            return Err(error(format!(
                "there is nothing to compare. {}. Use another instance, or lift a gate as in `--set NAME.if_at_least=`",
                notes.join(". ")
            )));
        }
        let prepared = Prepared { experiment: self, solver, team, plans, notes };
        if let Some(folder) = &self.trace {
            prepare_folder(folder)?;
            for tracing in prepared.tracings().filter(|_| folder.is_dir()) {
                Log::prepare(&tracing.trace)?;
                Output::prepare(&tracing.result(), &[])?;
            }
        }
        Ok(prepared)
    }
}

/// A study that can run.
pub(crate) struct Prepared<'a> {
    experiment: &'a Experiment,
    solver: &'a Solver,
    team: &'a TeamFile,
    plans: Vec<(&'a Instance, Vec<Variant>, Options)>,
    notes: Vec<String>,
}

impl Prepared<'_> {
    pub fn runs(&self) -> usize {
        self.experiment.seeds as usize * self.plans.iter().map(|plan| plan.1.len()).sum::<usize>()
    }

    /// How many runs go at once.
    pub fn parallel(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let fitting = cores / self.plans[0].2.threads.unwrap_or(1).max(1);
        self.experiment.parallel.unwrap_or(fitting).max(1)
    }

    /// In words.
    pub fn budget(&self) -> String {
        let (options, seeds) = (&self.plans[0].2, self.experiment.seeds);
        let run = options.describe(None);
        format!("{run}, {seeds} seed{}", if seeds == 1 { "" } else { "s" })
    }

    fn trials(&self) -> Vec<Trial<'_>> {
        let (experiment, first) = (self.experiment, self.plans[0].2.seed.unwrap_or(1));
        // Seed by seed, so that an interrupted study is still a fair one.
        let mut trials = Vec::new();
        for seed in (0..experiment.seeds).map(|index| first.wrapping_add(index)) {
            let mut rows = 1..;
            for (instance, variants, options) in &self.plans {
                trials.extend(variants.iter().zip(&mut rows).map(|(variant, row)| Trial {
                    solver: self.solver,
                    instance,
                    variant,
                    options: Options { seed: Some(seed), ..options.clone() },
                    tracing: experiment.tracing(row, instance, &variant.label, seed),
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
        let files = self.tracings().flat_map(|tracing| [tracing.result(), tracing.trace]);
        let mut paths = self.experiment.trace.clone().into_iter().chain(files);
        paths.try_for_each(|path| claims.write(&path, "--trace"))
    }

    /// The study of the runs that were complete, and the failure that ended it, if one did.
    /// `on_done` gets the number of runs that are done, and what the latest was.
    pub fn run(
        &self,
        interrupted: &AtomicBool,
        on_done: impl Fn(usize, &str) + Sync,
    ) -> (Study, Option<RunError>) {
        let (experiment, trials) = (self.experiment, self.trials());
        let (outcomes, failure) = run_all(&trials, self.parallel(), interrupted, |done, trial| {
            on_done(done, &format!("{}, {}", trial.instance.name, trial.variant.label));
        });
        let (name, objective) = (experiment.design.name(), self.plans[0].0.known.objective);
        let notes = self.notes.clone();
        (Study::new(name, self.team.name(), objective, self.budget(), &outcomes, notes), failure)
    }
}
