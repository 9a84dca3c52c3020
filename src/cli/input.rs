//! The instances and teams that commands are given.

use std::path::{Path, PathBuf};

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use super::Failure;
use crate::input::problems::Known;
use crate::input::{Freeze, Hints, Instance, Plan, Source};
use crate::store::Claims;
use crate::{InputError, Solver, TeamFile};

/// What an instance's file does not say.
#[derive(clap::Args)]
pub(super) struct InstanceArgs {
    #[command(flatten)]
    hints: Hints,
}

impl InstanceArgs {
    /// A `team` for `shop` makes any instance one.
    pub fn hints(&self, team: Option<&TeamFile>) -> Hints {
        let for_shop = team.is_some_and(|team| team.problem() == Shop::NAME).then_some(Shop::NAME);
        Hints {
            problem: self.hints.problem.or(for_shop),
            team: team.and_then(|team| Known::of_team(team).ok()).map(|known| known.name),
            ..self.hints.clone()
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
        let earlier = plan.map(|plan| (plan, freeze.map(|(_, until)| until)));
        Instance::from_source(source, &Hints { earlier_start, ..self.hints(team) }, earlier)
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
