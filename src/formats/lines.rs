//! Lines of whole numbers, as the native layouts have them.

use std::num::IntErrorKind;

use crate::InputError;

/// The lines of a text that hold something, without their `#` comments.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    origin: &'a str,
    rest: std::str::Lines<'a>,
    /// The number of the last line read, blank or not.
    number: usize,
    /// The number of the last line that held something.
    last_content: usize,
}

impl<'a> Lines<'a> {
    pub fn new(origin: &'a str, text: &'a str) -> Self {
        Self { origin, rest: text.lines(), number: 0, last_content: 1 }
    }

    /// The next line. At the end of the text, an error that says what is `missing`.
    pub fn expect(&mut self, missing: impl FnOnce() -> String) -> Result<Line<'a>, InputError> {
        self.next().ok_or_else(|| InputError::new(self.origin, Some(self.last_content), missing()))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        loop {
            let line = self.rest.next()?;
            self.number += 1;
            let text = line.split('#').next().unwrap_or_default().trim();
            if !text.is_empty() {
                self.last_content = self.number;
                return Some(Line { origin: self.origin, number: self.number, text });
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    origin: &'a str,
    number: usize,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::new(self.origin, Some(self.number), message)
    }

    /// Whether it starts with a word, and so names a section.
    pub fn is_heading(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }

    /// Whether it is this word, in any letter case.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    /// The rest of the line, if it starts with this word.
    pub fn after(self, word: &str) -> Option<Self> {
        let (start, rest) = self.text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(Self { text: rest.trim(), ..self })
    }

    pub fn numbers(&self) -> Result<Vec<i64>, InputError> {
        let number = |word: &str| {
            word.parse::<i64>().map_err(|cause| {
                let shown: String = word.chars().take(30).collect();
                self.error(match cause.kind() {
                    IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => {
                        format!("`{shown}` is too large and would overflow: use a larger unit")
                    }
                    _ if word.replace(',', ".").parse::<f64>().is_ok() => {
                        format!("`{shown}` is not a whole number: use a unit that makes every time whole")
                    }
                    _ => format!("`{shown}` is not a number: separate numbers with spaces, and start a comment with #"),
                })
            })
        };
        self.text.split_whitespace().map(number).collect()
    }
}
