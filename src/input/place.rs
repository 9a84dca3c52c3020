//! Places in a file, for errors.

use super::Result;
use crate::InputError;
use crate::record::question::{Answer, Code, Question};

/// A line of a file, or a row of a sheet.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub origin: &'a str,
    /// 0 is the file as a whole.
    pub line: usize,
}

impl Place<'_> {
    pub fn error(self, message: impl Into<String>) -> InputError {
        InputError::new(self.origin, Some(self.line).filter(|&line| line > 0), message)
    }

    pub fn question(
        self,
        code: Code,
        about: &str,
        message: String,
        answers: &[Answer],
    ) -> Question {
        let InputError { origin, line, message, .. } = self.error(message);
        Question { code, origin, line, about: about.to_owned(), message, answers: answers.to_vec() }
    }

    /// A question that the reading cannot go past.
    pub fn ask(self, code: Code, about: &str, message: String, answers: &[Answer]) -> InputError {
        InputError::of(vec![self.question(code, about, message, answers)])
    }

    /// Puts a fault here.
    pub fn blame<T>(self, outcome: std::result::Result<T, String>) -> Result<T> {
        outcome.map_err(|message| self.error(message))
    }

    pub fn no_machines(self) -> InputError {
        let message = "the file does not give the number of machines: add --machines M".to_owned();
        self.ask(Code::Missing, "machines", message, &[one_machine()])
    }
}

pub(super) fn one_machine() -> Answer {
    Answer::new("machines", 1, "plans for one machine; give their number if there are more")
}
