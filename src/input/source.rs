//! A file being read: what the user says of it, and places in it.

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use super::Result;
use super::lines::Lines;
use super::shop::Terms;
use super::table::Role;
use crate::InputError;
use crate::record::decimal::{Mark, Notation};
use crate::record::error::suggest;

/// What an instance's file does not say.
#[derive(Clone, Default)]
pub(crate) struct Hints {
    pub problem: Option<&'static str>,
    pub machines: Option<usize>,
    pub jobs: Option<usize>,
    /// A name, or a number from 1.
    pub pick: Option<String>,
    pub mark: Option<Mark>,
    /// The headings of a table's columns.
    pub columns: Vec<(Role, String)>,
    /// In place of the file's own. It makes the instance a `shop`.
    pub objective: Option<Terms>,
}

impl Hints {
    /// The problem that a reader should aim at. Any that it finds can become a `shop` afterwards.
    pub fn special_problem(&self) -> Option<&'static str> {
        self.problem.filter(|&problem| problem != Shop::NAME)
    }

    pub fn wants_shop(&self) -> bool {
        self.problem == Some(Shop::NAME) || self.objective.is_some()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub origin: &'a str,
    pub text: &'a str,
    pub hints: &'a Hints,
}

impl<'a> Source<'a> {
    pub fn lines(self) -> Lines<'a> {
        Lines::new(
            self.origin,
            self.text,
            Notation { settled: self.hints.mark, ..Notation::default() },
        )
    }

    pub fn error(self, message: impl Into<String>) -> InputError {
        InputError::new(self.origin, None, message)
    }

    /// The index of the instance that the user means.
    pub fn pick(self, names: &[String]) -> Result<usize> {
        let count = names.len();
        let Some(wanted) = &self.hints.pick else {
            let shown = names[..count.min(5)].join(", ") + if count > 5 { ", …" } else { "" };
            let several = format!(
                "the file has {count} instances ({shown}): choose one with --pick NAME_OR_NUMBER"
            );
            return if count == 1 { Ok(0) } else { Err(self.error(several)) };
        };
        let by_number =
            || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count);
        names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).ok_or_else(|| {
            let has_names = wanted.parse::<i64>().is_err() && names.iter().any(|name| name.parse::<i64>().is_err());
            let nearest = if has_names { format!("; {}", suggest(wanted, names.iter().map(String::as_str))) } else { String::new() };
            self.error(format!("there is no instance `{wanted}`: give --pick a name, or a number from 1 to {count}{nearest}"))
        })
    }
}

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
