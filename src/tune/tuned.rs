//! The result of a tuning: the team, and what it gains on what was held out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::Value;

use super::history::{CandidateId, Outcome, START};
use super::journal::FORMAT;
use super::rewrite;
use super::runner::Runner;
use super::space::{Settings, shown};
use super::subject::Subject;
use super::validation::{InstanceGain, Validation};
use crate::input::Instance;
use crate::output::text::titled_table;
use crate::record::error::{count, printable};
use crate::store::{Output, fault};
use crate::study::stats::Estimate;
use crate::{InputError, Options, TeamFile};

/// The result of a tuning. It serialises as `ateam tune --json` prints it.
#[derive(Clone, Debug, Serialize)]
pub struct Tuned {
    format: u32,
    /// The starting team's name.
    team: String,
    /// The budget of one run, in words.
    run: String,
    training: Vec<String>,
    /// Empty if only seeds were held out.
    held_out: Vec<String>,
    races: usize,
    candidates: usize,
    runs: usize,
    seconds: f64,
    interrupted: bool,
    /// How many runs failed, for each reason.
    failures: BTreeMap<String, usize>,
    verdict: Verdict,
    /// The pairs of held-out runs that both teams finished, and the winner's gain in them.
    pairs: usize,
    gain: Option<Estimate>,
    instances: Vec<InstanceGain>,
    /// How the team that is written differs from the starting one.
    changes: Vec<Difference>,
    #[serde(skip)]
    file: TeamFile,
    /// Where its programs run, if it has any.
    #[serde(skip)]
    programs: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Verdict {
    /// The whole interval of the gain is above zero.
    Better,
    /// The gain is above zero, but its interval is not.
    Uncertain,
    /// The winner gained nothing, or failed more often. The starting team stays.
    NoBetter,
    /// The starting team won.
    Unbeaten,
    /// The tuning ended before the winner's validation did.
    Unvalidated,
}

#[derive(Clone, Debug, Serialize)]
struct Difference {
    key: String,
    from: Value,
    to: Value,
}

impl Tuned {
    /// `settings` are the winner's.
    pub(super) fn new(
        subject: &Subject<'_>,
        runner: &Runner<'_>,
        winner: CandidateId,
        mut settings: Settings,
        run: String,
    ) -> Result<Self, InputError> {
        let history = &runner.history;
        let Validation { instances, gains, excess_failures } =
            Validation::of(history, winner, subject.validation());
        let gain = Estimate::of(gains.iter().copied()).filter(|gain| gain.ci95.is_some());
        let verdict = match gain {
            _ if winner == START => Verdict::Unbeaten,
            _ if runner.is_interrupted => Verdict::Unvalidated,
            _ if excess_failures > 0 => Verdict::NoBetter,
            None => Verdict::Unvalidated,
            Some(gain) if gain.low() > 0.0 => Verdict::Better,
            Some(gain) if gain.mean > 0.0 => Verdict::Uncertain,
            Some(_) => Verdict::NoBetter,
        };
        settings.retain(|_, _| verdict != Verdict::NoBetter);
        let changes = subject.dimensions.iter().filter_map(|one| {
            Some(Difference {
                key: one.name.clone(),
                from: one.start.clone(),
                to: settings.get(&one.name)?.clone(),
            })
        });
        let mut failures = BTreeMap::new();
        for run in &history.runs {
            if let Outcome::Failed(why) = &run.outcome {
                *failures.entry(why.clone()).or_default() += 1;
            }
        }
        let names =
            |set: &[(&Instance, Options)]| set.iter().map(|one| one.0.name.clone()).collect();
        let agents = subject.team.validate(&subject.vocabulary)?.agents;
        Ok(Self {
            format: FORMAT,
            team: subject.team.name().to_owned(),
            run,
            training: names(&subject.training),
            held_out: names(&subject.held_out),
            races: history.races,
            candidates: history.candidates.len(),
            runs: history.runs.len(),
            seconds: runner.spent().seconds,
            interrupted: runner.is_interrupted,
            failures,
            verdict,
            pairs: gains.len(),
            gain,
            instances,
            changes: changes.collect(),
            file: subject.file(&settings)?,
            programs: agents.iter().find_map(|agent| Some(agent.program.as_ref()?.folder.clone())),
        })
    }

    /// The tuned team. It is the starting team, if the winner was no better on what was held out.
    pub fn team(&self) -> &TeamFile {
        &self.file
    }

    /// The per cent by which the winner lowered the objective on what was held out, and half the width of
    /// its 95% interval. `None` if it was not measured.
    pub fn gain(&self) -> Option<(f64, f64)> {
        self.gain.and_then(|gain| Some((gain.mean, gain.ci95?)))
    }

    /// Whether it was stopped before its budget was spent.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted
    }

    /// Writes the team to a file, with relative paths that work from there.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), InputError> {
        let output = Output::prepare(path.as_ref(), &[])?;
        output
            .write(self.text_at(&output.path))
            .map_err(|cause| fault(&output.path, format!("cannot write it: {cause}")))
    }

    /// What `save` would write to this path.
    pub fn text_at(&self, path: &Path) -> String {
        let text = rewrite::moved(
            self.file.text(),
            self.file.instance(),
            self.programs.as_deref(),
            &folder_of(path),
        );
        if self.changes.is_empty() {
            return text;
        }
        let origin = printable(&format!(
            "Tuned from {} by `ateam tune`, for runs of {}.",
            self.team, self.run
        ));
        format!("# {origin}\n# {}\n{}", self.finding(), text.trim_start_matches('\u{feff}'))
    }

    /// Whether a file at this path has programs that would run in another folder than before.
    pub(crate) fn moves_programs(&self, path: &Path) -> bool {
        self.programs
            .as_ref()
            .is_some_and(|old| old.canonicalize().ok() != folder_of(path).canonicalize().ok())
    }

    /// The summary that `ateam tune` prints.
    pub fn table(&self) -> String {
        let (races, runs) = (count(self.races, "race"), count(self.runs, "run"));
        let head = format!(
            "{}: {} in {races}, {runs} of {}",
            self.team,
            count(self.candidates, "candidate"),
            self.run
        );
        let mut parts = vec![printable(&head) + "\n"];
        if let Some((why, _)) = self.failures.iter().max_by_key(|failure| failure.1) {
            // An idle team's reason goes on to list all its agents.
            let why = why.split("; ").next().unwrap_or(why);
            let failed = count(self.failures.values().sum(), "run");
            parts[0] +=
                &(printable(&format!("{failed} failed. The commonest reason: {why}")) + "\n");
        }
        if !self.changes.is_empty() {
            let row = |change: &Difference| {
                vec![change.key.clone(), shown(&change.from), shown(&change.to)]
            };
            parts.push(titled_table(&["key", "start", "tuned"], self.changes.iter().map(row), 1));
        }
        if !self.instances.is_empty() {
            let row = |one: &InstanceGain| {
                let (start, winner) = (format!("{:.2}", one.start), format!("{:.2}", one.winner));
                vec![one.instance.clone(), one.pairs.to_string(), start, winner, per_cent(one.gain)]
            };
            parts.push(titled_table(
                &["instance", "pairs", "start", "winner", "gain"],
                self.instances.iter().map(row),
                1,
            ));
        }
        parts.push(self.finding() + "\n");
        parts.join("\n")
    }

    fn finding(&self) -> String {
        let place = match self.held_out.len() {
            0 => "new seeds of the training instances".to_owned(),
            _ => count(self.instances.len(), "held-out instance"),
        };
        let measured = self.gain.map_or(String::new(), |gain| {
            format!(
                "On {place}, the winner gains {} (95% interval, {} pairs of runs). ",
                per_cent(gain),
                self.pairs
            )
        });
        let verdict = match self.verdict {
            Verdict::Better => "It is better than the starting team.",
            Verdict::Uncertain => "That may be chance.",
            Verdict::NoBetter if self.gain.is_none_or(|gain| gain.mean > 0.0) => {
                "The winner failed in more held-out runs than the starting team, which stays as it is."
            }
            Verdict::NoBetter => "It is no better, so the starting team stays as it is.",
            Verdict::Unbeaten => "No candidate has beaten the starting team, which stays as it is.",
            Verdict::Unvalidated => {
                "This is the best team so far, and its validation is not complete."
            }
        };
        measured + verdict
    }
}

fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path.parent().unwrap_or(path))
}

fn per_cent(gain: Estimate) -> String {
    let interval = gain.ci95.map_or(String::new(), |half| format!(" ± {half:.2}"));
    format!("{:.2}%{interval}", gain.mean)
}
