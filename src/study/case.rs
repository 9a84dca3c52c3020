//! What a study runs on each instance: the forms of the team, and their budget.

use std::path::Path;
use std::time::Duration;

use super::clock::Clock;
use super::design::{Design, Plan, Variant};
use super::{Experiment, Subject};
use crate::input::Instance;
use crate::record::decimal::Decimal;
use crate::{InputError, Options, Solver, StopRules, TeamFile};

/// The time of a run, if neither the options nor the team file say when to stop.
const DEFAULT_TIME: Duration = Duration::from_secs(1);

/// An instance, with the forms that are compared on it.
pub(super) struct Case<'a> {
    /// The instance's name, made unique in the study.
    pub name: String,
    pub forms: Vec<Form<'a>>,
}

/// All that the runs of one row have in common.
pub(super) struct Form<'a> {
    /// As it was read for the problem of this form's team.
    pub instance: &'a Instance,
    pub variant: Variant,
    pub options: Options,
}

impl Form<'_> {
    /// The target that stops its runs, in the user's unit.
    pub fn target(&self) -> Option<Decimal> {
        self.options.stop.target.map(|target| self.instance.legend.unit.objective(target))
    }

    /// The budget of one run, in words. Where the form's name has its processors, it leaves them out.
    pub fn budget(&self) -> String {
        let stop = StopRules { target: None, ..self.options.stop };
        let target = self.target().map(|target| format!("a target of {target}"));
        match self.variant.processors {
            Some(_) => format!("{} on simulated processors", stop.describe(target)),
            None => Options { stop, ..self.options.clone() }.describe(target),
        }
    }

    /// The real cores that a run takes.
    pub fn cores(&self) -> usize {
        if self.options.processors.is_some() { 1 } else { self.options.width() }
    }

    /// The most that a run takes by the wall, if it has a limit of time.
    pub fn wall_time(&self) -> Option<Duration> {
        let processors = self.options.processors.unwrap_or(1);
        Some(self.options.stop.time?.saturating_mul(processors.try_into().unwrap_or(u32::MAX)))
    }
}

impl Experiment {
    /// Validates every form on every instance. Also gives the notes on what the gates left out.
    pub(super) fn cases<'a>(
        &self,
        solver: &Solver,
        first: &TeamFile,
        instances: &'a [Instance],
        options: impl Fn(&Instance) -> Options,
    ) -> Result<(Vec<Case<'a>>, Vec<String>), InputError> {
        let teams = self.teams_from(first);
        let readings: Vec<_> =
            instances.chunk_by(|a, b| a.name == b.name && a.known.name != b.known.name).collect();
        let names = distinct(readings.iter().map(|readings| readings[0].name.clone()));
        let (mut cases, mut notes, mut gates) = (Vec::new(), Vec::new(), Gates::default());
        'cases: for (readings, name) in readings.into_iter().zip(names) {
            let (mut forms, mut rules, mut gated) = (Vec::new(), None, Vec::new());
            for &team in &teams {
                let instance = reading_for(team, readings)?;
                let (vocabulary, profile) =
                    (solver.vocabulary(instance.known), instance.problem.profile());
                let subject = Subject::new(team, vocabulary, profile, &self.only, &self.set)?;
                let options = options(instance);
                if matches!(self.design, Design::Processors(_))
                    && options.processors.or(options.threads).is_some()
                {
                    let message = "this study takes its processors from --values: leave out --processors and --threads";
                    return Err(subject.error(message.to_owned()));
                }
                if !options.allow_commands {
                    team.forbid_programs(&subject.graph)?;
                }
                let rules = *rules.get_or_insert(subject.stop_rules());
                let options = self.run_options(options, rules, instance);
                let variants = match subject.plan(&self.design, length(&options))? {
                    Plan::Run(variants) => variants,
                    Plan::Gated(why) => {
                        notes.push(format!("{name} is left out: {why}"));
                        continue 'cases;
                    }
                };
                let form = |variant: Variant| {
                    let processors = variant.processors.or(options.processors);
                    Form { instance, variant, options: Options { processors, ..options.clone() } }
                };
                forms.extend(variants.into_iter().map(form));
                gated.push(subject.gated().join(", "));
            }
            let labels = match self.design {
                Design::Teams(_) => team_labels(&teams),
                _ => distinct(forms.iter().map(|form| form.variant.label.clone())),
            };
            for (agents, label) in gated.into_iter().zip(&labels).filter(|of| !of.0.is_empty()) {
                let team = if teams.len() > 1 { format!(", in {label}") } else { String::new() };
                gates.add(format!("{team}: {agents}"), &name);
            }
            forms.iter_mut().zip(labels).for_each(|(form, label)| form.variant.label = label);
            cases.push(Case { name, forms });
        }
        notes.extend(gates.notes());
        Ok((cases, notes))
    }

    /// The study's team, and those that it is compared with.
    pub(crate) fn teams_from<'a>(&'a self, first: &'a TeamFile) -> Vec<&'a TeamFile> {
        let others = if let Design::Teams(others) = &self.design { &others[..] } else { &[] };
        [first].into_iter().chain(others).collect()
    }

    /// One thread gives every variant the same processor time, however few agents it has.
    fn run_options(&self, mut options: Options, file: StopRules, instance: &Instance) -> Options {
        options.threads = options.threads.filter(|_| !options.deterministic).or(Some(1));
        let target = file.target.map(|target| instance.legend.unit.target(Decimal::new(target, 0)));
        options.stop = options.stop.or(StopRules { target, ..file });
        if options.stop.steps.is_none() && options.stop.stall.is_none() {
            options.stop.time = options.stop.time.or(Some(DEFAULT_TIME));
        }
        options.snapshot_every = match self.design {
            Design::Policies { .. } => {
                length(&options).map_or(Duration::from_millis(5), |time| time / 200)
            }
            _ if self.trace.is_some() => options.snapshot_every,
            _ => Duration::MAX,
        };
        // Each run has a clock of its own.
        Options { started: None, ..options }
    }
}

/// That of a run on its own clock, if it is known.
fn length(options: &Options) -> Option<Duration> {
    match Clock::of(options) {
        Some(Clock::Steps) => options.stop.steps.map(Duration::from_millis),
        _ => options.stop.time,
    }
}

/// Of the readings of one instance, that for this team's problem.
fn reading_for<'a>(team: &TeamFile, readings: &'a [Instance]) -> Result<&'a Instance, InputError> {
    let own = readings.iter().find(|instance| instance.known.name == team.problem());
    let instance = own.unwrap_or(&readings[0]);
    if readings.len() > 1 && instance.is_simplified() {
        return Err(team.problem_error(format!(
            "`{}` cannot express all of {}, so this team would have an easier task than the others: \
             compare teams of one problem",
            team.problem(),
            instance.name
        )));
    }
    Ok(instance)
}

/// Each team by the name of its file, or by its whole path if another has that name.
pub(super) fn team_labels(teams: &[&TeamFile]) -> Vec<String> {
    let short = |team: &TeamFile| Path::new(team.name()).file_name()?.to_str().map(str::to_owned);
    let label = |team: &&TeamFile| {
        let is_shared =
            teams.iter().any(|other| other.name() != team.name() && short(other) == short(team));
        short(team).filter(|_| !is_shared).unwrap_or_else(|| team.name().to_owned())
    };
    distinct(teams.iter().map(label))
}

/// The second of a name becomes `name (2)`.
pub(super) fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken: Vec<String> = Vec::new();
    for name in names {
        let numbered = (2..).map(|number| format!("{name} ({number})"));
        let free = [name.clone()].into_iter().chain(numbered).find(|name| !taken.contains(name));
        taken.extend(free);
    }
    taken
}

/// What is gated, each with the instances on which it is.
#[derive(Default)]
struct Gates(Vec<(String, Vec<String>)>);

impl Gates {
    fn add(&mut self, what: String, instance: &str) {
        match self.0.iter_mut().find(|gate| gate.0 == what) {
            Some(gate) => gate.1.push(instance.to_owned()),
            None => self.0.push((what, vec![instance.to_owned()])),
        }
    }

    fn notes(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(what, instances)| format!("Gated on {}{what}", listed(&instances)))
    }
}

/// The first few of these names.
pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    let (shown, rest) = names.split_at(names.len().min(6));
    let shown = Vec::from_iter(shown.iter().map(AsRef::as_ref)).join(", ");
    if rest.is_empty() { shown } else { format!("{shown} and {} more", rest.len()) }
}
