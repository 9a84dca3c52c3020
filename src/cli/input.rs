//! The instances and teams that commands are given.

use std::path::Path;

use ateam_agents::Problem;
use ateam_agents::shop::{Measure, Shop};

use super::Failure;
use crate::input::problems::{Instance, Known};
use crate::input::shop::parse_term;
use crate::input::{Hints, Role, parse_column};
use crate::record::decimal::{Decimal, Mark};
use crate::{InputError, TeamFile};

/// What an instance's file does not say.
#[derive(clap::Args)]
pub(super) struct InstanceArgs {
    /// The instance's problem
    #[arg(long, value_name = "NAME", value_parser = Known::named, help_heading = "Instance")]
    problem: Option<&'static Known>,
    /// What to minimise, such as tardiness=100,makespan=1; it makes the instance a `shop`
    #[arg(long, value_name = "MEASURE=FACTOR", value_parser = parse_term, value_delimiter = ',', help_heading = "Instance")]
    objective: Option<Vec<(Measure, Decimal)>>,
    /// The number of machines, if the file does not give it
    #[arg(long, value_name = "M", value_parser = clap::value_parser!(u16).range(1..=10_000), help_heading = "Instance")]
    machines: Option<u16>,
    /// The number of jobs, if the file does not show it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Instance")]
    jobs: Option<u32>,
    /// One of several instances in the file, by its name or counted from 1
    #[arg(long, value_name = "NAME_OR_NUMBER", help_heading = "Instance")]
    pick: Option<String>,
    /// A table's columns, such as job=Order,duration=Hours
    #[arg(long, value_name = "ROLE=HEADING", value_parser = parse_column, value_delimiter = ',', help_heading = "Instance")]
    columns: Vec<(Role, String)>,
    /// The decimal mark, if a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", value_enum, help_heading = "Instance")]
    decimal_mark: Option<Mark>,
}

impl InstanceArgs {
    pub fn read(&self, path: &Path) -> Result<Instance, InputError> {
        self.read_with(path, None, None)
    }

    /// `machines` stands in for --machines. A `team` for `shop` makes any instance one.
    pub fn read_with(
        &self,
        path: &Path,
        machines: Option<usize>,
        team: Option<&TeamFile>,
    ) -> Result<Instance, InputError> {
        let for_shop = team.is_some_and(|team| team.problem() == Shop::NAME).then_some(Shop::NAME);
        let hints = Hints {
            problem: self.problem.map(|known| known.name).or(for_shop),
            objective: self.objective.clone(),
            machines: self.machines.map(usize::from).or(machines),
            jobs: self.jobs.map(|jobs| jobs as usize),
            pick: self.pick.clone(),
            mark: self.decimal_mark,
            columns: self.columns.clone(),
        };
        Instance::read(path, &hints)
    }

    /// The instance that the command names, or else the one in the team file. The team is validated first.
    pub fn read_for(&self, file: &TeamFile, path: Option<&Path>) -> Result<Instance, Failure> {
        file.validate(&(Known::of_team(file)?.vocabulary)())?;
        let Some(path) = path.or(file.instance()) else {
            return Err(Failure::Usage(format!(
                "{} names no instance: give one after the team",
                file.name()
            )));
        };
        Ok(self.read_with(path, None, Some(file))?)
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
