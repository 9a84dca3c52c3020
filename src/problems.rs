//! The problems that the command knows, with their types erased.

use std::path::Path;
use std::sync::Arc;

use ateam_agents::jobshop::JobShop;
use ateam_agents::{Objective, Problem, Row, Size, Violation};

use crate::config::Vocabulary;
use crate::error::suggest;
use crate::{Catalogue, InputError, Options, Run, RunError, Team, TeamFile, formats};

/// A new problem is one more line here.
pub(crate) const PROBLEMS: &[Known] = &[Known::of::<JobShop>("makespan", |origin, text| {
    erase(formats::jobshop::parse(origin, text))
})];

type Parsed = Result<Box<dyn AnyProblem>, InputError>;

pub(crate) struct Known {
    pub name: &'static str,
    /// What its objective is called.
    pub objective: &'static str,
    pub vocabulary: fn() -> Vocabulary,
    parse: fn(&str, &str) -> Parsed,
}

impl Known {
    const fn of<P: Problem>(objective: &'static str, parse: fn(&str, &str) -> Parsed) -> Self {
        Self {
            name: P::NAME,
            objective,
            vocabulary: || Catalogue::<P>::default().vocabulary(),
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
        Team::<P>::new(file.clone(), Catalogue::default())?.start(Arc::clone(self), options)
    }
}

/// What an instance's file does not say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    pub problem: Option<&'static Known>,
}

pub(crate) struct Instance {
    pub name: String,
    pub known: &'static Known,
    pub problem: Box<dyn AnyProblem>,
}

impl Instance {
    pub fn read(path: &Path, hints: Hints) -> Result<Self, InputError> {
        let text = formats::read_text(path, formats::MAX_BYTES)?;
        let known = hints.problem.unwrap_or(&PROBLEMS[0]);
        let (origin, name) = match path.to_str() {
            Some("-") => ("standard input".to_owned(), "stdin".into()),
            _ => {
                (path.display().to_string(), path.file_stem().unwrap_or_default().to_string_lossy())
            }
        };
        Ok(Self { name: name.into_owned(), known, problem: (known.parse)(&origin, &text)? })
    }

    pub fn describe(&self) -> String {
        let Size { jobs, machines, operations, .. } = self.problem.size();
        format!(
            "{}: {}, {jobs} jobs, {machines} machines, {operations} operations",
            self.name, self.known.name
        )
    }
}
