//! A team file's text, and the little that can be read of it without knowing the problem.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::table::{Source, Table, read_as_json};
use super::{Change, Graph, Vocabulary, edit, parse};
use crate::InputError;
use crate::record::error::suggest;
use crate::record::text::read_text;

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../configs/", $name, ".toml")))),*]
    };
}

/// The name and text of each team that is compiled in.
pub(crate) const BUILT_IN: &[(&str, &str)] = built_in!(
    "jobshop",
    "jobshop-thesis",
    "unrelated",
    "unrelated-mutat",
    "setups",
    "setups-aia",
    "resources",
    "resources-grasp",
    "tardiness",
    "tardiness-cuts",
    "shop",
    "shop-thesis"
);

/// Team files are small; this keeps a wrong file from being parsed at length.
const MAX_BYTES: u64 = 4 << 20;

/// A team file that is valid TOML and names a problem. [`Team::new`](crate::Team::new) checks the rest.
#[derive(Clone, Debug)]
pub struct TeamFile {
    name: String,
    text: String,
    problem: String,
    problem_line: usize,
    instance: Option<PathBuf>,
    /// Where its programs run.
    folder: PathBuf,
}

impl TeamFile {
    /// A team from its text. Errors and results call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        let source = Source { name, text };
        let document = source.parse()?;
        let top = Table::top(&source, &document);
        top.allow(&["problem", "instance", "shares", "stop", "memory", "agent"])?;
        let problem =
            top.require("problem", "name the problem that the team solves, as `problem = \"…\"`")?;
        Ok(Self {
            name: name.to_owned(),
            text: text.to_owned(),
            problem: problem.text()?.to_owned(),
            problem_line: problem.line(),
            instance: top.read("instance", |field| field.text().map(PathBuf::from))?,
            folder: std::env::current_dir().unwrap_or_else(|_| ".".into()),
        })
    }

    /// A team from a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let mut file = Self::parse(&path.display().to_string(), &read_text(path, MAX_BYTES)?)?;
        file.instance = file.instance.map(|instance| path.parent().unwrap_or(path).join(instance));
        file.folder.extend(path.parent());
        Ok(file)
    }

    /// One of the teams that `ateam teams` lists.
    pub fn built_in(name: &str) -> Result<Self, InputError> {
        let Some((_, text)) = BUILT_IN.iter().find(|team| team.0 == name) else {
            let mend = suggest(name, BUILT_IN.iter().map(|team| team.0));
            return Err(InputError::new(
                name,
                None,
                format!("no built-in team has this name; {mend}"),
            ));
        };
        Self::parse(name, text)
    }

    /// The file's path, or the built-in team's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same team, which errors and results call `name`.
    pub(crate) fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// The TOML.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The problem that the team solves.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// The instance that the file names, if it does.
    pub fn instance(&self) -> Option<&Path> {
        self.instance.as_deref()
    }

    /// An error at the line that names the problem.
    pub(crate) fn problem_error(&self, message: String) -> InputError {
        InputError::new(&self.name, Some(self.problem_line), message)
    }

    /// The file with these changes made, and its graph. An error has no line: the user never saw that text.
    pub(crate) fn changed(
        &self,
        changes: &[Change],
        vocabulary: &Vocabulary,
    ) -> Result<(Self, Graph), InputError> {
        self.rewritten(edit::apply(&self.text, changes, vocabulary), vocabulary)
    }

    /// This file, saved over `base`, with the changes that have made `running` of `base` since.
    pub(crate) fn merged(
        &self,
        base: &Self,
        running: &Self,
        vocabulary: &Vocabulary,
    ) -> Result<(Self, Graph), InputError> {
        self.validate(vocabulary)?;
        if self.instance != base.instance {
            return Err(InputError::new(
                &self.name,
                None,
                "`instance` cannot change during a run: restore it",
            ));
        }
        self.rewritten(edit::merge(&base.text, &running.text, &self.text), vocabulary)
    }

    /// The file with another text, and its graph.
    pub(crate) fn rewritten(
        &self,
        text: Result<String, String>,
        vocabulary: &Vocabulary,
    ) -> Result<(Self, Graph), InputError> {
        let error = |message| InputError::new(&self.name, None, message);
        let file = Self { text: text.map_err(error)?, ..self.clone() };
        let graph = file.validate(vocabulary).map_err(|invalid| error(invalid.message))?;
        Ok((file, graph))
    }

    pub(crate) fn validate(&self, vocabulary: &Vocabulary) -> Result<Graph, InputError> {
        if self.problem != vocabulary.problem {
            let (found, wanted) = (&self.problem, vocabulary.problem);
            return Err(self.problem_error(format!(
                "the team is for `{found}`, but the problem is `{wanted}`"
            )));
        }
        let source = Source { name: &self.name, text: &self.text };
        parse::graph(&Table::top(&source, &source.parse()?), vocabulary, &self.folder)
    }

    /// Refuses a graph of this file that has a program, wherever and whenever that would run.
    pub(crate) fn forbid_programs(&self, graph: &Graph) -> Result<(), InputError> {
        let with_program =
            graph.agents.iter().find_map(|one| Some((&one.name, one.program.as_ref()?)));
        let Some((name, program)) = with_program else { return Ok(()) };
        let source = Source { name: &self.name, text: &self.text };
        let document = source.parse()?;
        let agents = Table::top(&source, &document).get("agent").and_then(|all| all.table().ok());
        let command = agents.and_then(|all| all.get(name)?.table().ok()?.get("command"));
        let message = format!(
            "the agent `{name}` would run the program {:?}: if you trust the team file, give --allow-commands",
            program.command
        );
        Err(InputError::new(&self.name, command.map(|field| field.line()), message))
    }

    /// The whole file as JSON.
    pub(crate) fn settings(&self) -> Value {
        read_as_json(&self.text).unwrap_or_default()
    }

    /// The keys of one of its agents.
    pub(crate) fn settings_of(&self, agent: &str) -> Option<Map<String, Value>> {
        self.settings()["agent"][agent].as_object().cloned()
    }
}
