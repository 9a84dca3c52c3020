//! The problems that the command knows, with their types erased.

use std::path::Path;
use std::sync::Arc;

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Objective, Problem, Row, Size, Violation};

use crate::config::Vocabulary;
use crate::error::suggest;
use crate::formats::{jobshop, parallel, tardiness};
use crate::{Catalogue, InputError, Options, Run, RunError, Team, TeamFile, formats};

/// A new problem is one more line here.
pub(crate) const PROBLEMS: &[Known] = &[
    Known::of::<JobShop>("makespan", |origin, text, _| erase(jobshop::parse(origin, text))),
    Known::of::<Unrelated>("makespan", |origin, text, _| {
        erase(parallel::parse_unrelated(origin, text))
    }),
    Known::of::<Setups>("makespan", |origin, text, _| erase(parallel::parse_setups(origin, text))),
    Known::of::<Resources>("cost", |origin, text, _| {
        erase(parallel::parse_resources(origin, text))
    }),
    Known {
        bounding_team: Some("tardiness-cuts"),
        ..Known::of::<Tardiness>("weighted tardiness", |origin, text, hints| {
            erase(tardiness::parse(origin, text, hints.machines))
        })
    },
];

type Parsed = Result<Box<dyn AnyProblem>, InputError>;

pub(crate) struct Known {
    pub name: &'static str,
    /// What its objective is called.
    pub objective: &'static str,
    /// The built-in team that `ateam bound` runs, if agents can raise the bound.
    pub bounding_team: Option<&'static str>,
    pub vocabulary: fn() -> Vocabulary,
    parse: fn(&str, &str, Hints) -> Parsed,
}

impl Known {
    const fn of<P: Problem>(
        objective: &'static str,
        parse: fn(&str, &str, Hints) -> Parsed,
    ) -> Self {
        Self {
            name: P::NAME,
            objective,
            bounding_team: None,
            vocabulary: || catalogue::<P>().vocabulary(),
            parse,
        }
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

fn erase<P: Problem>(parsed: Result<P, InputError>) -> Parsed {
    Ok(Box::new(Arc::new(parsed?)))
}

pub(crate) trait AnyProblem: Sync {
    fn size(&self) -> Size;
    fn lower_bound(&self) -> Objective;
    fn check(&self, rows: &[Row]) -> Result<Objective, Violation>;
    fn start(&self, file: &TeamFile, options: Options) -> Result<Run, RunError>;
}

impl<P: Problem> AnyProblem for Arc<P> {
    fn size(&self) -> Size {
        P::size(self)
    }

    fn lower_bound(&self) -> Objective {
        P::lower_bound(self)
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        P::check(self, rows)
    }

    fn start(&self, file: &TeamFile, options: Options) -> Result<Run, RunError> {
        Team::new(file.clone(), catalogue::<P>())?.start(Arc::clone(self), options)
    }
}

/// What an instance's file does not say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    pub problem: Option<&'static Known>,
    pub machines: Option<usize>,
}

pub(crate) struct Instance {
    pub name: String,
    pub known: &'static Known,
    pub problem: Box<dyn AnyProblem>,
}

impl Instance {
    pub fn read(path: &Path, hints: Hints) -> Result<Self, InputError> {
        let text = formats::read_text(path, formats::MAX_BYTES)?;
        let layout =
            parallel::recognise(&text).or(tardiness::recognise(&text).then_some(Tardiness::NAME));
        let recognised = || Known::named(layout?).ok();
        let known = hints.problem.or_else(recognised).unwrap_or(&PROBLEMS[0]);
        let (origin, name) = match path.to_str() {
            Some("-") => ("standard input".to_owned(), "stdin".into()),
            _ => {
                (path.display().to_string(), path.file_stem().unwrap_or_default().to_string_lossy())
            }
        };
        let problem = (known.parse)(&origin, &text, hints)?;
        let machines = problem.size().machines;
        if hints.machines.is_some_and(|given| given != machines) {
            return Err(InputError::new(
                &origin,
                None,
                format!("the file has {machines} machines: leave out --machines"),
            ));
        }
        Ok(Self { name: name.into_owned(), known, problem })
    }

    pub fn describe(&self) -> String {
        let Size { jobs, machines, operations, .. } = self.problem.size();
        format!(
            "{}: {}, {jobs} jobs, {machines} machines, {operations} operations",
            self.name, self.known.name
        )
    }
}
