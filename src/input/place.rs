//! Places in a file, for errors.

use super::Result;
use crate::InputError;

/// A line of a file, or a row of a sheet.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub origin: &'a str,
    pub line: usize,
}

impl Place<'_> {
    pub fn error(self, message: impl Into<String>) -> InputError {
        InputError::new(self.origin, Some(self.line), message)
    }

    /// Puts a fault here.
    pub fn blame<T>(self, outcome: std::result::Result<T, String>) -> Result<T> {
        outcome.map_err(|message| self.error(message))
    }

    pub fn no_machines(self) -> InputError {
        self.error("the file does not give the number of machines: add --machines M")
    }
}
