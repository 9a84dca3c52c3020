//! The instances and teams that commands are given.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use ateam_agents::Problem;
use ateam_agents::shop::{Measure, Shop};
use encoding_rs::Encoding;
use jiff::civil::DateTime;

use super::Failure;
use crate::input::hints::{parse_encoding, parse_start};
use crate::input::objective::parse_term;
use crate::input::problems::Known;
use crate::input::role::{Role, parse_column};
use crate::input::{DateOrder, Freeze, Hints, Instance, Plan, Source};
use crate::record::clock::TimeUnit;
use crate::record::decimal::{Decimal, Mark};
use crate::store::Claims;
use crate::{InputError, Solver, TeamFile};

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
    /// Leave out a column, a sheet, a JSON key, or a row as `line 7`
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Instance")]
    ignore: Vec<String>,
    /// The date of time 0, such as 2027-01-07T06:00
    #[arg(long, value_name = "DATE", value_parser = parse_start, help_heading = "Instance")]
    plan_start: Option<DateTime>,
    /// The unit of the times that name none
    #[arg(long, value_name = "UNIT", value_enum, help_heading = "Instance")]
    time_unit: Option<TimeUnit>,
    /// The order of day and month, if a date such as 1/7/2027 leaves it open
    #[arg(long, value_name = "ORDER", value_enum, help_heading = "Instance")]
    date_order: Option<DateOrder>,
    /// The code page of a text that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = "Instance")]
    encoding: Option<&'static Encoding>,
    /// The decimal mark, if a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", value_enum, help_heading = "Instance")]
    decimal_mark: Option<Mark>,
}

impl InstanceArgs {
    /// A `team` for `shop` makes any instance one.
    pub fn hints(&self, team: Option<&TeamFile>) -> Hints {
        let for_shop = team.is_some_and(|team| team.problem() == Shop::NAME).then_some(Shop::NAME);
        Hints {
            problem: self.problem.map(|known| known.name).or(for_shop),
            team: team.and_then(|team| Known::of_team(team).ok()).map(|known| known.name),
            objective: self.objective.clone(),
            machines: self.machines.map(usize::from),
            jobs: self.jobs.map(|jobs| jobs as usize),
            pick: self.pick.clone(),
            mark: self.decimal_mark,
            columns: self.columns.clone(),
            ignore: self.ignore.clone(),
            encoding: self.encoding,
            date_order: self.date_order,
            time_unit: self.time_unit,
            plan_start: self.plan_start,
            earlier_start: None,
        }
    }

    pub fn read(&self, path: &Path) -> Result<Instance, InputError> {
        Instance::read(path, &self.hints(None))
    }

    /// The instance that a plan is checked against, or continued for.
    pub fn read_beside(
        &self,
        source: Source<'_>,
        team: Option<&TeamFile>,
        plan: Option<&Plan>,
        freeze: Option<Freeze<'_>>,
    ) -> Result<Instance, InputError> {
        let earlier_start = plan.and_then(|plan| plan.start);
        Instance::from_source(source, &Hints { earlier_start, ..self.hints(team) }, freeze)
    }
}

impl Hints {
    /// From the options that the command has for an instance, such as `["--pick", "ft10"]`.
    pub fn parse<T: Into<OsString> + Clone>(
        options: impl IntoIterator<Item = T>,
    ) -> Result<Self, InputError> {
        let args: InstanceArgs = super::parse_options(options)
            .map_err(|message| InputError::new("the options", None, message))?;
        Ok(args.hints(None))
    }
}

/// The instance that the command names, or else the one in the team file. The team is validated first.
pub(super) fn instance_for<'a>(
    solver: &Solver,
    file: &'a TeamFile,
    source: Option<Source<'a>>,
) -> Result<Source<'a>, Failure> {
    file.validate(&solver.vocabulary(Known::of_team(file)?))?;
    source.or(file.instance().map(Source::Path)).ok_or_else(|| {
        Failure::Usage(format!("{} names no instance: give one after the team", file.name()))
    })
}

/// For a command that only prints: refuses a standard output that is redirected to a file that it reads.
pub(super) fn spare<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), InputError> {
    let mut claims = Claims::default();
    inputs.into_iter().for_each(|path| claims.read(path, "named in the command"));
    claims.print()
}

/// Adds the file of a team, unless that is a built-in one.
pub(super) fn claim_team(team: &Path, claims: &mut Claims) {
    if !team.is_dir() {
        claims.read(team, "the team file");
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
