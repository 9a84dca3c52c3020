//! A team as a program has it: a file, the text of one, or the same tables as data.

use std::path::PathBuf;

use super::Failure;
use crate::cli::input::find_team;
use crate::{InputError, TeamFile};

/// A team in any of its forms.
#[derive(Clone)]
pub enum GivenTeam {
    /// A team file, or a built-in team's name.
    Path(PathBuf),
    /// The same, under another name.
    Named {
        /// What results and errors call it.
        name: String,
        /// Its file, or its built-in name.
        path: PathBuf,
    },
    /// One that no file holds. Its paths start from the working folder.
    Text {
        /// What results and errors call it.
        name: String,
        /// Its TOML.
        text: String,
        /// Whether the text was made of data, so that the user knows its tables but not its lines.
        is_made: bool,
    },
}

impl GivenTeam {
    /// A team from the tables of a team file as a JSON object.
    pub fn of_json(name: String, json: &str) -> Result<Self, Failure> {
        let fault = |cause: String| InputError::new(&name, None, cause);
        let tables: serde_json::Value =
            serde_json::from_str(json).map_err(|cause| fault(cause.to_string()))?;
        let text =
            toml_edit::ser::to_string_pretty(&tables).map_err(|cause| fault(cause.to_string()))?;
        Ok(Self::Text { name, text, is_made: true })
    }

    /// Its tables as a JSON object.
    pub fn json(&self) -> Result<String, Failure> {
        let file = self.file().map_err(|error| self.locate(error.into()))?;
        let tables = Some(file.settings()).filter(|tables| !tables.is_null()).ok_or_else(|| {
            InputError::new(file.name(), None, "it has a number that is not finite: replace that")
        })?;
        Ok(tables.to_string())
    }

    pub(super) fn file(&self) -> Result<TeamFile, InputError> {
        match self {
            Self::Path(path) => find_team(path),
            Self::Named { name, path } => Ok(find_team(path)?.named(name)),
            Self::Text { name, text, .. } => TeamFile::parse(name, text),
        }
    }

    /// The failure, with its table in place of a line that the user never saw.
    pub(super) fn locate(&self, failure: Failure) -> Failure {
        match (self, failure) {
            (Self::Text { name, text, is_made: true }, Failure::Input(error))
                if error.origin == *name =>
            {
                let above = text.lines().take(error.line.unwrap_or(0));
                let origin = match above.filter(|line| line.starts_with('[')).last() {
                    Some(header) => format!("{name}, `{}`", header.trim_matches(['[', ']'])),
                    None => error.origin,
                };
                InputError::new(&origin, None, error.message).into()
            }
            (_, failure) => failure,
        }
    }
}
