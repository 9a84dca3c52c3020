//! The problems that the command knows, with their types erased.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::shop::Shop;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Objective, Problem, Row, Size, Violation};

use super::{Found, Hints, Model, jobshop, parallel, tardiness};
use crate::config::{Profile, Vocabulary};
use crate::record::Legend;
use crate::record::error::suggest;
use crate::record::text::read_bytes;
use crate::store::checkpoint;
use crate::{Catalogue, Handle, InputError, Options, Run, RunError, Team, TeamFile};

/// A new problem is a line here, and one in `erase`.
pub(crate) const PROBLEMS: &[Known] = &[
    Known::of::<JobShop>("makespan"),
    Known::of::<Unrelated>("makespan"),
    Known::of::<Setups>("makespan"),
    Known::of::<Resources>("cost"),
    Known { bounding_team: Some("tardiness-cuts"), ..Known::of::<Tardiness>("weighted tardiness") },
    Known::of::<Shop>("objective"),
];

fn erase(model: Model) -> Box<dyn AnyProblem> {
    match model {
        Model::JobShop(shop) => Typed::boxed(shop, jobshop::write),
        Model::Unrelated(shop) => Typed::boxed(shop, parallel::write_unrelated),
        Model::Setups(shop) => Typed::boxed(shop, parallel::write_setups),
        Model::Resources(shop) => Typed::boxed(shop, parallel::write_resources),
        Model::Tardiness(shop) => Typed::boxed(shop, tardiness::write),
        Model::Shop(shop) => Typed::boxed(shop, |shop| super::shop::write(shop.plant())),
    }
}

pub(crate) struct Known {
    pub name: &'static str,
    /// What its objective is called.
    pub objective: &'static str,
    /// The built-in team that `ateam bound` runs, if agents can raise the bound.
    pub bounding_team: Option<&'static str>,
    pub vocabulary: fn() -> Vocabulary,
}

impl Known {
    const fn of<P: Problem>(objective: &'static str) -> Self {
        Self {
            name: P::NAME,
            objective,
            bounding_team: None,
            vocabulary: || catalogue::<P>().vocabulary(),
        }
    }

    /// What the problem of this name calls its objective.
    pub fn objective_of(name: &str) -> &'static str {
        Self::named(name).map_or("objective", |known| known.objective)
    }

    /// The problem of this name, or a message that gives the nearest.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        PROBLEMS.iter().find(|known| known.name == name).ok_or_else(|| {
            format!(
                "unknown problem `{name}`; {}",
                suggest(name, PROBLEMS.iter().map(|known| known.name))
            )
        })
    }

    pub fn of_team(file: &TeamFile) -> Result<&'static Self, InputError> {
        Self::named(file.problem()).map_err(|message| file.problem_error(message))
    }
}

/// The built-in agents, with errors that know the other problems' agents.
fn catalogue<P: Problem>() -> Catalogue<P> {
    Catalogue::default().with_owners(|kind| {
        let has_it =
            |known: &&Known| (known.vocabulary)().kinds.iter().any(|info| info.name == kind);
        PROBLEMS.iter().find(has_it).map(|known| known.name)
    })
}

/// What is done to a team before its first turn.
pub(crate) type Prepare<'a> = &'a mut dyn FnMut(&Handle) -> Result<(), RunError>;

pub(crate) trait AnyProblem: Sync {
    fn name(&self) -> &'static str;
    fn size(&self) -> Size;
    fn profile(&self) -> Profile;
    fn lower_bound(&self) -> Objective;
    fn check(&self, rows: &[Row]) -> Result<Objective, Violation>;
    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)>;
    /// The instance in its native layout.
    fn text(&self) -> String;
    fn start_with(
        &self,
        file: &TeamFile,
        options: Options,
        prepare: Prepare<'_>,
    ) -> Result<Run, RunError>;

    fn start(&self, file: &TeamFile, options: Options) -> Result<Run, RunError> {
        self.start_with(file, options, &mut |_| Ok(()))
    }
}

struct Typed<P> {
    problem: Arc<P>,
    write: fn(&P) -> String,
}

impl<P: Problem> Typed<P> {
    fn boxed(problem: P, write: fn(&P) -> String) -> Box<dyn AnyProblem> {
        Box::new(Self { problem: Arc::new(problem), write })
    }
}

impl<P: Problem> AnyProblem for Typed<P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn size(&self) -> Size {
        self.problem.size()
    }

    fn profile(&self) -> Profile {
        Profile::of(&*self.problem)
    }

    fn lower_bound(&self) -> Objective {
        self.problem.lower_bound()
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        self.problem.check(rows)
    }

    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)> {
        self.problem.measures(rows)
    }

    fn text(&self) -> String {
        (self.write)(&self.problem)
    }

    fn start_with(
        &self,
        file: &TeamFile,
        options: Options,
        prepare: Prepare<'_>,
    ) -> Result<Run, RunError> {
        Team::new(file.clone(), catalogue::<P>())?.start_with(
            Arc::clone(&self.problem),
            options,
            prepare,
        )
    }
}

pub(crate) struct Instance {
    pub name: String,
    pub known: &'static Known,
    pub problem: Box<dyn AnyProblem>,
    pub legend: Arc<Legend>,
    layout: &'static str,
    /// What the reader assumed or left out.
    pub notes: Vec<String>,
    fingerprint: OnceLock<String>,
}

impl Instance {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self, InputError> {
        let (origin, stem) = match path.to_str() {
            Some("-") => ("standard input".to_owned(), "stdin".to_owned()),
            _ => (
                path.display().to_string(),
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            ),
        };
        let error = |message| InputError::new(&origin, None, message);
        let bytes = read_bytes(path, super::MAX_INSTANCE_BYTES)?;
        let Found { problem, legend, layout, name, notes } =
            super::recognise(&origin, bytes, hints)?;
        let problem = erase(problem);
        let (known, size) = (Known::named(problem.name()).map_err(error)?, problem.size());
        if !hints.wants_shop() && hints.problem.is_some_and(|given| given != known.name) {
            return Err(error(format!(
                "the file holds `{}`, in {layout}: leave out --problem",
                known.name
            )));
        }
        for (given, found, what) in
            [(hints.machines, size.machines, "machines"), (hints.jobs, size.jobs, "jobs")]
        {
            if given.is_some_and(|given| given != found) {
                return Err(error(format!("the file has {found} {what}: leave out --{what}")));
            }
        }
        if name.is_none() && hints.pick.as_ref().is_some_and(|pick| pick != "1" && *pick != stem) {
            return Err(error("the file has one instance: leave out --pick".to_owned()));
        }
        let name = match name {
            Some(number) if number.parse::<usize>().is_ok() => format!("{stem}-{number}"),
            name => name.unwrap_or(stem),
        };
        Ok(Self {
            name,
            known,
            problem,
            legend: Arc::new(legend),
            layout,
            notes,
            fingerprint: OnceLock::new(),
        })
    }

    /// The same for the same numbers, whatever the file's name and layout. Checkpoints store it, so it must never change.
    pub fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| {
            let unit = self.legend.unit;
            checkpoint::digest(
                format!(
                    "{} {} {}\n{}",
                    self.known.name,
                    unit.time,
                    unit.objective,
                    self.problem.text()
                )
                .as_bytes(),
            )
        })
    }

    pub fn describe(&self) -> String {
        let Size { jobs, machines, operations, .. } = self.problem.size();
        let count = |count: usize, what: &str| {
            format!("{count} {what}{}", if count == 1 { "" } else { "s" })
        };
        format!(
            "{}: {}, {}, {}, {}; read as {}{}",
            self.name,
            self.known.name,
            count(jobs, "job"),
            count(machines, "machine"),
            count(operations, "operation"),
            self.layout,
            self.legend
                .objective
                .as_ref()
                .map_or(String::new(), |sum| format!("; minimising {sum}"))
        )
    }
}
