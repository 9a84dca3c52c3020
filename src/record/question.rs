//! What a reading cannot settle by itself, as data: the command prints it, and programs show it their way.

use std::fmt;

use serde::Serialize;

use super::error::{count, printable};

/// The kind of a [`Question`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// Something is wrong, and only a change of the file or of an option mends it.
    Fault,
    /// A column, or a key of a JSON file, is not understood.
    UnknownColumn,
    /// A table or a sheet is not understood.
    UnknownTable,
    /// A row is in no table, or may not belong in its table.
    UnknownRow,
    /// A word in a cell is not understood.
    UnknownWord,
    /// The file states a rule that a plan cannot keep.
    MissingRule,
    /// A column or a setting that is needed is not there.
    Missing,
    /// Something can be read in several ways.
    Ambiguous,
    /// A sheet, a row or a column is hidden.
    Hidden,
    /// Rows have a status that may take them out of the plan.
    Status,
}

/// One thing about a file that keeps it from being read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Question {
    /// Its kind.
    pub code: Code,
    /// The file, with the sheet if it has several.
    pub origin: String,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// The heading, title or word that it is about. It may be empty.
    pub about: String,
    /// The question in words.
    pub message: String,
    /// The options that would each settle it, the likeliest first. Without any, the file must change.
    pub answers: Vec<Answer>,
}

/// An option of the command that settles a [`Question`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The option's name, without its dashes.
    pub option: &'static str,
    /// Its value.
    pub value: String,
    /// What the reading then does.
    pub effect: String,
}

impl Answer {
    pub(crate) fn new(option: &'static str, value: impl fmt::Display, effect: &str) -> Self {
        // A comma would part a list, and names are also known with a space in its place.
        let is_gap = |c: char| c.is_control() || c == ',' && option != "means";
        Self { option, value: value.to_string().replace(is_gap, " "), effect: effect.to_owned() }
    }

    pub(crate) fn ignore(name: impl fmt::Display) -> Self {
        Self::new("ignore", name, "plans without it")
    }

    pub(crate) fn keep(name: impl fmt::Display) -> Self {
        Self::new("keep", name, "reads it as it stands")
    }
}

/// As it is typed in a shell.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { option, value, .. } = self;
        let gap = if value.starts_with('-') { '=' } else { ' ' };
        match value.chars().all(|c| c.is_alphanumeric() || "_-=:.".contains(c)) {
            true => write!(f, "--{option}{gap}{value}"),
            false => write!(f, "--{option}{gap}'{}'", value.replace('\'', r"'\''")),
        }
    }
}

/// So many faults of one column are shown in full.
const SHOWN: usize = 3;

/// With more answers than this, those that give a column a role share a line.
const LISTED: usize = 4;

impl Question {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", printable(&self.origin))?;
        self.line.map_or(Ok(()), |line| write!(f, ", line {line}"))?;
        write!(f, ": {}", printable(&self.message))?;
        let mut answers = self.answers.clone();
        let more = answers.split_off(if answers.len() > LISTED { 2 } else { answers.len() });
        let roles: Vec<_> = more.iter().filter_map(|answer| answer.value.split_once('=')).collect();
        if let Some((_, heading)) = roles.first() {
            let roles = Vec::from_iter(roles.iter().map(|role| role.0)).join(", ");
            let effect = format!("reads it as one of: {roles}");
            answers.push(Answer::new("columns", format!("ROLE={heading}"), &effect));
        }
        let width = answers.iter().map(|answer| answer.to_string().chars().count()).max();
        let width = width.unwrap_or(0).min(40);
        answers.iter().try_for_each(|answer| {
            write!(f, "\n    {:width$}  {}", answer.to_string(), printable(&answer.effect))
        })
    }
}

/// The first answer to each, as one line for a shell.
pub(super) fn options(questions: &[Question]) -> String {
    let firsts = questions.iter().filter_map(|question| question.answers.first());
    Vec::from_iter(firsts.map(Answer::to_string)).join(" ")
}

/// Writes each with its answers, and ends with the line of [`options`].
pub(super) fn write_all(questions: &[Question], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_fault = |question: &&Question| question.answers.is_empty();
    for (index, question) in questions.iter().enumerate() {
        let is_alike = |other: &&Question| {
            [other, &question].iter().all(|one| is_fault(one) && !one.about.is_empty())
                && (&other.origin, &other.about) == (&question.origin, &question.about)
        };
        match questions[..index].iter().filter(is_alike).count() {
            0..SHOWN => f.write_str(if index == 0 { "" } else { "\n" }).and(question.write(f))?,
            SHOWN => {
                let lines = questions[index..].iter().filter(is_alike).filter_map(|one| one.line);
                let lines = Vec::from_iter(lines.map(|line| line.to_string())).join(", ");
                let (origin, about) = (printable(&question.origin), printable(&question.about));
                write!(f, "\n{origin}: `{about}` has more faults, in the lines {lines}")?;
            }
            _ => {}
        }
    }
    let faults = questions.iter().filter(is_fault).count();
    let answers = match questions.len() - faults {
        0 => return Ok(()),
        1 => "If the first answer is right, add it".to_owned(),
        asked => {
            format!("If the first answer to each of the {asked} questions is right, add these")
        }
    };
    let mend = if faults > 0 {
        format!("Mend {} in the file. ", count(faults, "fault"))
    } else {
        String::new()
    };
    write!(
        f,
        "\n\n{mend}{answers} to the command, or to the table Settings:\n{}",
        options(questions)
    )
}
