//! The problems that the command knows, with their types erased.

use std::path::Path;
use std::sync::Arc;

use ateam_agents::jobshop::JobShop;
use ateam_agents::{Objective, Problem, Row, Size, Violation};

use super::Failure;
use crate::config::Vocabulary;
use crate::error::suggest;
use crate::{Catalogue, InputError, Options, Run, RunError, Team, TeamFile, formats};

/// A new problem is one more line here.
pub(super) const PROBLEMS: &[Known] = &[Known::of::<JobShop>("makespan", |origin, text| {
    erase(formats::jobshop::parse(origin, text))
})];

type Parsed = Result<Box<dyn AnyProblem>, InputError>;

pub(super) struct Known {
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

pub(super) trait AnyProblem {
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
#[derive(clap::Args)]
pub(super) struct InstanceArgs {
    /// The instance's problem
    #[arg(long, value_name = "NAME", value_parser = Known::named, help_heading = "Instance")]
    problem: Option<&'static Known>,
}

pub(super) struct Instance {
    pub name: String,
    pub known: &'static Known,
    pub problem: Box<dyn AnyProblem>,
}

impl Instance {
    pub fn read(path: &Path, args: &InstanceArgs) -> Result<Self, InputError> {
        let text = formats::read_text(path, formats::MAX_BYTES)?;
        let known = args.problem.unwrap_or(&PROBLEMS[0]);
        let (origin, name) = match path.to_str() {
            Some("-") => ("standard input".to_owned(), "stdin".into()),
            _ => {
                (path.display().to_string(), path.file_stem().unwrap_or_default().to_string_lossy())
            }
        };
        Ok(Self { name: name.into_owned(), known, problem: (known.parse)(&origin, &text)? })
    }

    /// The instance that the command names, or else the one in the team file. The team is validated first.
    pub fn for_team(
        file: &TeamFile,
        path: Option<&Path>,
        args: &InstanceArgs,
    ) -> Result<Self, Failure> {
        file.validate(&(Known::of_team(file)?.vocabulary)())?;
        let Some(path) = path.or(file.instance()) else {
            return Err(Failure::Usage(format!(
                "{} names no instance: give one after the team",
                file.name()
            )));
        };
        Ok(Self::read(path, args)?)
    }

    pub fn describe(&self) -> String {
        let Size { jobs, machines, operations, .. } = self.problem.size();
        format!(
            "{}: {}, {jobs} jobs, {machines} machines, {operations} operations",
            self.name, self.known.name
        )
    }
}

/// A team by its path or, if no file has it, by its built-in name.
pub(super) fn find_team(team: &Path) -> Result<TeamFile, InputError> {
    let is_bare_word =
        team.components().count() == 1 && team.extension().is_none() && team != Path::new("-");
    if is_bare_word && !team.is_file() {
        TeamFile::built_in(&team.to_string_lossy()).map_err(|mut error| {
            error.message = format!("there is no such file, and {}", error.message);
            error
        })
    } else {
        TeamFile::read(team)
    }
}
