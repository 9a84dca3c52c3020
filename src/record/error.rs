//! What can go wrong, in the user's input and in a run.

use std::fmt;

use ateam_agents::Violation;

use super::question::{self, Code, Question};

/// A fault in a file or a setting: where it is, what it is, and how to mend it. If a reading has
/// several [`questions`](Self::questions), the fields are those of the first.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file, or whatever else held the input.
    pub origin: String,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// The fault and its mend.
    pub message: String,
    /// Empty for a plain fault.
    questions: Vec<Question>,
}

impl InputError {
    pub(crate) fn new(origin: &str, line: Option<usize>, message: impl Into<String>) -> Self {
        Self { origin: origin.to_owned(), line, message: message.into(), questions: Vec::new() }
    }

    /// All that keeps the file from being read. There is at least one.
    pub fn questions(&self) -> Vec<Question> {
        let Self { origin, line, message, mut questions } = self.clone();
        let (code, about, answers) = (Code::Fault, String::new(), Vec::new());
        let fault = Question { code, origin, line, about, message, answers };
        questions.extend(questions.is_empty().then_some(fault));
        questions
    }

    /// The options that give each question its first answer, as they are typed in a shell.
    pub fn options(&self) -> String {
        question::options(&self.questions)
    }

    pub(crate) fn of(questions: Vec<Question>) -> Self {
        let first =
            questions.first().map(|first| Self::new(&first.origin, first.line, &first.message));
        Self { questions, ..first.unwrap_or_else(|| Self::new("", None, "")) }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        question::write_all(&self.questions(), f)
    }
}

/// Why a run gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The team cannot start as it is described.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The system refused the threads.
    #[error("cannot start the team's threads: {0}")]
    Threads(#[from] std::io::Error),
    /// No agent has made a schedule.
    #[error("there is no schedule: {0}")]
    NoSchedule(String),
    /// The best schedule failed the checker: an agent or the problem has a bug.
    #[error("the best schedule fails the checker ({0})")]
    Invalid(#[from] Violation),
}

/// Users' text with its control characters spelt out, so that it cannot forge a line or steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let spell =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(spell).collect()
}

/// Refuses a stored format that only a later version can read.
pub(crate) fn too_new(format: u32, latest: u32) -> Result<(), String> {
    if format > latest {
        return Err(format!(
            "it has format {format}, and this ateam reads up to {latest}: upgrade it"
        ));
    }
    Ok(())
}

/// The mend for a word that is not among the valid ones.
pub(crate) fn suggest<'a>(word: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |other: &str| {
        let other = other.to_lowercase();
        strsim::normalized_damerau_levenshtein(&word, &other) + strsim::jaro_winkler(&word, &other)
    };
    match valid.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        None => "there is none to choose from".to_owned(),
        Some(nearest) if likeness(nearest) > 1.3 || valid.len() == 1 => {
            format!("did you mean `{nearest}`?")
        }
        Some(nearest) => {
            format!("the nearest is `{nearest}`, of: {}", valid[..valid.len().min(40)].join(", "))
        }
    }
}

/// `1 job`, `2 jobs`.
pub(crate) fn count(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// The first few of these names, each in backticks.
pub(crate) fn some<T: AsRef<str>>(names: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut names = names.into_iter();
    let quote = |name: T| format!("`{}`", name.as_ref().chars().take(60).collect::<String>());
    let shown = names.by_ref().take(most).map(quote).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
