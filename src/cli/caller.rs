//! Who has asked for a study or a tuning: the user of the command, or a program that the command is embedded in.

use std::path::Path;
use std::sync::OnceLock;

use super::input::find_team;
use crate::{InputError, Study, TeamFile, Tuned};

/// The default is the command's user, who gives files and reads standard output.
#[derive(Default)]
pub(super) struct Caller {
    is_program: bool,
    /// The teams that a program has given as values. Its arguments have their names.
    teams: Vec<TeamFile>,
    /// What was made, even if the command fails after that.
    pub product: OnceLock<Product>,
}

/// What a command has made.
pub enum Product {
    /// Of `ateam study`.
    Study(Box<Study>),
    /// Of `ateam tune`.
    Tuned(Box<Tuned>),
    /// What `ateam tune --list` prints.
    Keys(String),
}

impl Caller {
    pub fn program(teams: Vec<TeamFile>) -> Self {
        Self { is_program: true, teams, product: OnceLock::new() }
    }

    /// The team that an argument names.
    pub fn team(&self, argument: &Path) -> Result<TeamFile, InputError> {
        let given = self.teams.iter().find(|team| argument.as_os_str() == team.name());
        given.map_or_else(|| find_team(argument), |team| Ok(team.clone()))
    }

    /// Whether the result goes to standard output.
    pub fn reads_output(&self) -> bool {
        !self.is_program
    }

    pub fn keep(&self, product: Product) {
        self.product.get_or_init(|| product);
    }
}
