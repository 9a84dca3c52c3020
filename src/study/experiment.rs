//! The question of a study, as a program asks it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::Study;
use super::design::Design;
use crate::input::Instance;
use crate::store::Claims;
use crate::{Options, RunError, Solver, TeamFile};

/// What a study compares, and how often. Its fields are the options of `ateam study`.
///
/// ```
/// use ateam::{Experiment, Instance, Options, Solver, TeamFile};
///
/// let instances = [Instance::read("instances/jobshop/ta01.txt", &Default::default())?];
/// let mut experiment = Experiment::sweep("gt-hybrid.delta", &["0.1", "0.5"]);
/// experiment.seeds = 2;
/// let mut options = Options::default();
/// options.stop.steps = Some(100);
///
/// let team = TeamFile::built_in("jobshop-thesis")?;
/// let study = Solver::default().study(&team, &instances, &experiment, options)?;
/// assert!(study.table().contains("gt-hybrid.delta = 0.5"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    pub(super) design: Design,
    /// The runs of each variant. The first has the options' seed, or 1. The default is 5.
    pub seeds: u64,
    /// How many runs go at once. The default is as many as the cores allow.
    pub parallel: Option<usize>,
    /// Keeps only these agents of the team, unless it is empty.
    pub only: Vec<String>,
    /// Changes the team first. Each is a `NAME.KEY` and its value.
    pub set: Vec<(String, String)>,
    /// The folder for each run's trace and result.
    pub trace: Option<PathBuf>,
    /// Adds the memories' decisions to the traces.
    pub trace_decisions: bool,
    /// A file that records each run, and spares those that it has.
    pub journal: Option<PathBuf>,
    /// The best-known objectives, by the instance's name, as a [`Suite`](crate::Suite) has them. They
    /// meet the runs only in the result, so no search can see them.
    pub best_known: BTreeMap<String, f64>,
    /// Times the runs to this many per cent above each instance's best. It stops no run.
    pub target_gap: Option<f64>,
}

fn owned(words: &[impl AsRef<str>]) -> Vec<String> {
    words.iter().map(|word| word.as_ref().to_owned()).collect()
}

impl Experiment {
    pub(crate) fn of(design: Design) -> Self {
        Self {
            design,
            seeds: 5,
            parallel: None,
            only: Vec::new(),
            set: Vec::new(),
            trace: None,
            trace_decisions: false,
            journal: None,
            best_known: BTreeMap::new(),
            target_gap: None,
        }
    }

    /// Each agent alone, the team without each agent, and the whole team.
    pub fn synergy() -> Self {
        Self::of(Design::Synergy)
    }

    /// The agents one after another, in this order or else in the file's. Those joined by `+` come
    /// together. With `live` they join one run at equal intervals, and each addition is compared with
    /// a run that it never joins.
    pub fn scale(order: &[&str], live: bool) -> Self {
        Self::of(Design::Scale { order: owned(order), live })
    }

    /// A memory, or else the first complete one, under these policies or else under all.
    pub fn policies(memory: Option<&str>, policies: &[&str]) -> Self {
        Self::of(Design::Policies { memory: memory.map(str::to_owned), policies: owned(policies) })
    }

    /// A key such as `tabu.tenure`, with each of these values.
    pub fn sweep(key: &str, values: &[&str]) -> Self {
        Self::of(Design::Sweep(vec![(key.to_owned(), owned(values))]))
    }

    /// A sweep of two keys, each with its values, over every pair of values.
    pub fn grid(first: (&str, &[&str]), second: (&str, &[&str])) -> Self {
        let settings = [first, second].map(|(key, values)| (key.to_owned(), owned(values)));
        Self::of(Design::Sweep(settings.into()))
    }

    /// These teams, each compared with the study's own team, whose budget they get. For teams of
    /// different problems, give each instance once for each problem, side by side.
    pub fn teams(others: &[TeamFile]) -> Self {
        Self::of(Design::Teams(others.to_vec()))
    }

    /// The team on each of these numbers of simulated processors, for the same simulated time.
    pub fn processors(counts: &[usize]) -> Self {
        Self::of(Design::processors(counts))
    }
}

/// What a study tells of itself while it runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The study is valid, and its first runs are about to start.
    #[non_exhaustive]
    Started {
        /// The runs of the whole study.
        runs: usize,
        /// Those of them that the journal has.
        reused: usize,
        /// The journal's other runs, which differ in team, instance, budget, seed or version.
        unused: usize,
        /// How many go at once.
        parallel: usize,
        /// The budget of a run and the seeds, in words.
        budget: &'a str,
        /// How long the other runs take by the wall, if each uses all its time and processors. `None` without a limit of time.
        time: Option<Duration>,
    },
    /// A run is complete.
    #[non_exhaustive]
    Ran {
        /// The runs that are complete, with those of the journal.
        done: usize,
        /// The runs of the whole study.
        runs: usize,
        /// The instance of this run.
        instance: &'a str,
        /// Its form of the team.
        variant: &'a str,
    },
}

impl Solver {
    /// Runs a study, as `ateam study` does. A run takes a second on one thread, unless the options or
    /// the team file say otherwise.
    pub fn study(
        &self,
        team: &TeamFile,
        instances: &[Instance],
        experiment: &Experiment,
        options: Options,
    ) -> Result<Study, RunError> {
        self.study_with(team, instances, experiment, options, &AtomicBool::new(false), |_| {})
    }

    /// As [`study`](Self::study), but it reports its progress, from any of its threads. Once
    /// `interrupted` is set, it gives the study of the runs that are complete, with a note that says so.
    pub fn study_with(
        &self,
        team: &TeamFile,
        instances: &[Instance],
        experiment: &Experiment,
        options: Options,
        interrupted: &AtomicBool,
        on_progress: impl Fn(Progress<'_>) + Sync,
    ) -> Result<Study, RunError> {
        let prepared = experiment.prepare(self, team, instances, |_| options.clone())?;
        let mut claims = Claims::default();
        instances.iter().for_each(|instance| instance.claim(&mut claims));
        prepared.claim(&mut claims)?;
        let (study, failure) = prepared.run(interrupted, on_progress)?;
        failure.map_or(Ok(study), Err)
    }
}
