//! What a tuning is asked to do, and the library's way to run one.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::budget::Budget;
use super::dimensions::Survey;
use super::prepared::Prepared;
use super::subject::Subject;
use super::{Tuned, TuningProgress, selection};
use crate::input::Instance;
use crate::record::error::count;
use crate::store::Claims;
use crate::{InputError, Options, RunError, Solver, StopRules, TeamFile};

/// The time of a run, if neither the options nor the team file say when to stop.
const DEFAULT_TIME: Duration = Duration::from_secs(1);

/// What a tuning may spend and change. Its fields are the options of `ateam tune`, and it needs
/// `budget` or `runs`.
///
/// ```
/// use ateam::{Instance, Options, Solver, TeamFile, Tuning};
///
/// let instances = [Instance::read("instances/jobshop/ta01.txt", &Default::default())?];
/// let mut tuning = Tuning::default();
/// tuning.runs = Some(60);
/// tuning.params = vec!["gt-hybrid.delta".into(), "partial.capacity=2..20".into()];
/// let mut options = Options::default();
/// options.stop.steps = Some(30);
///
/// let team = TeamFile::built_in("jobshop-thesis")?;
/// let tuned = Solver::default().tune(&team, &instances, &tuning, options)?;
/// assert_eq!(tuned.team().problem(), "jobshop");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tuning {
    /// The wall time of the whole tuning, with its validation and with what its journal has spent.
    pub budget: Option<Duration>,
    /// The most runs, counted likewise. With this alone and repeatable runs, a tuning repeats exactly.
    pub runs: Option<usize>,
    /// How many runs go at once. The default is as many as the cores allow.
    pub parallel: Option<usize>,
    /// Tunes only these keys, unless it is empty. Each is a `NAME`, a `NAME.KEY` or a pattern with `*`,
    /// and may end in values, as `=2..20` or `=d1,d4`.
    pub params: Vec<String>,
    /// The keys that stay as they are, named likewise.
    pub fixed: Vec<String>,
    /// How many of the instances only validate. The default is a quarter, and one at least if there are two.
    pub hold_out: Option<usize>,
    /// The file that records every run. If it has some already, the tuning goes on from there.
    pub journal: Option<PathBuf>,
}

impl Tuning {
    /// Validates the team, the instances and the space.
    pub(crate) fn prepare<'a>(
        &'a self,
        solver: &'a Solver,
        team: &'a TeamFile,
        instances: &'a [Instance],
        options: impl Fn(&Instance) -> Options,
    ) -> Result<Prepared<'a>, InputError> {
        let error = |message| InputError::new(team.name(), None, message);
        let first = instances.first().ok_or_else(|| error("a tuning needs an instance".into()))?;
        if let Some(other) = instances.iter().find(|other| other.known.name != first.known.name) {
            let [(a, one), (b, another)] = [first, other].map(|one| (&one.name, one.known.name));
            return Err(error(format!(
                "{a} is `{one}`, but {b} is `{another}`: tune on one problem"
            )));
        }
        let vocabulary = solver.vocabulary(first.known);
        let graph = team.validate(&vocabulary)?;
        let with_options = |instance| (instance, run_options(options(instance), graph.stop));
        let [training, held_out] = split(instances, self.hold_out)
            .map_err(error)?
            .map(|set| Vec::from_iter(set.into_iter().map(with_options)));
        let options = training[0].1.clone();
        if !options.allow_commands {
            team.forbid_programs(&graph)?;
        }

        let profiles: Vec<_> = training.iter().map(|one| one.0.problem.profile()).collect();
        let survey = Survey {
            graph: &graph,
            vocabulary: &vocabulary,
            profiles: &profiles,
            time: options.stop.time,
        };
        let content = toml::from_str(team.text()).unwrap_or_default();
        let mut space = selection::select(survey.space(), &self.params, &self.fixed, &content)
            .map_err(error)?;
        let (dimensions, seed) = (space.dimensions.clone(), options.seed.unwrap_or(1));
        let subject = Subject { solver, team, vocabulary, dimensions, training, held_out, seed };
        if self.params.iter().any(|param| param.contains('=')) {
            space.dimensions.iter().try_for_each(|dimension| subject.check(dimension))?;
        }
        // On one thread, one copy and one for each thread are the same.
        space.dimensions.retain(|one| options.width() > 1 || !one.is_only_about_threads());
        if space.dimensions.is_empty() {
            return Err(error(
                "no key with an effect is left to tune: change --param or --fix".into(),
            ));
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if options.processors.is_some() { 1 } else { options.width() };
        let parallel = self.parallel.unwrap_or(cores / threads).clamp(1, 1024);
        Ok(Prepared {
            tuning: self,
            subject,
            space,
            budget: Budget { time: self.budget, runs: self.runs, parallel },
        })
    }
}

/// One thread gives every candidate the same processor time, however few agents it has.
fn run_options(mut options: Options, file_rules: StopRules) -> Options {
    let is_simulated = options.deterministic || options.processors.is_some();
    options.threads = options.threads.filter(|_| !is_simulated).or(Some(1));
    // The run itself reads the file's target, in the instance's unit.
    options.stop = options.stop.or(StopRules { target: None, ..file_rules });
    if options.stop.steps.is_none() && options.stop.stall.is_none() {
        options.stop.time = options.stop.time.or(Some(DEFAULT_TIME));
    }
    Options { started: None, controllable: false, snapshot_every: Duration::MAX, ..options }
}

/// The instances to train on, and those to hold out, which are evenly spread among them.
fn split(instances: &[Instance], hold_out: Option<usize>) -> Result<[Vec<&Instance>; 2], String> {
    // A second copy of a training instance would not be held out.
    let mut seen = std::collections::BTreeSet::new();
    let distinct: Vec<_> = instances.iter().filter(|one| seen.insert(one.fingerprint())).collect();
    let total = distinct.len();
    let held = hold_out.unwrap_or((total / 4).max(usize::from(total > 1)));
    if held >= total {
        return Err(format!(
            "of {}, none would be left to train on: lower --hold-out",
            count(total, "different instance")
        ));
    }
    let mut sets = [Vec::new(), Vec::new()];
    for (place, instance) in distinct.into_iter().enumerate() {
        sets[(place + 1) * held / total - place * held / total].push(instance);
    }
    Ok(sets)
}

impl Solver {
    /// Tunes a team, as `ateam tune` does. The options are those of each run, which takes a second on
    /// one thread unless they or the team file say otherwise. Their seed is the tuning's, or else 1.
    pub fn tune(
        &self,
        team: &TeamFile,
        instances: &[Instance],
        tuning: &Tuning,
        options: Options,
    ) -> Result<Tuned, RunError> {
        self.tune_with(team, instances, tuning, options, |_| ControlFlow::Continue(()))
    }

    /// As [`tune`](Self::tune), and calls `watch` on this thread many times a second. If that breaks,
    /// the tuning ends with its best team so far.
    pub fn tune_with(
        &self,
        team: &TeamFile,
        instances: &[Instance],
        tuning: &Tuning,
        options: Options,
        watch: impl FnMut(&TuningProgress) -> ControlFlow<()>,
    ) -> Result<Tuned, RunError> {
        let started = options.started.unwrap_or_else(Instant::now);
        let prepared = tuning.prepare(self, team, instances, |_| options.clone())?;
        let mut claims = Claims::default();
        instances.iter().for_each(|instance| instance.claim(&mut claims));
        tuning.journal.iter().try_for_each(|path| claims.write(path, "--journal"))?;
        prepared.run(prepared.resume()?, started, watch)
    }
}
