//! Lines of numbers, as the plain-text layouts have them.

use crate::InputError;
use crate::input::Result;
use crate::input::place::Place;
use crate::record::decimal::{Decimal, Notation, Scaled};

/// The lines of a text that hold something, without their `#` comments.
#[derive(Clone)]
pub(in crate::input) struct Lines<'a> {
    rest: std::str::Lines<'a>,
    /// The number of the last line read, blank or not.
    number: usize,
    /// The last line that held something.
    last: Line<'a>,
}

impl<'a> Lines<'a> {
    pub fn new(origin: &'a str, text: &'a str, notation: Notation) -> Self {
        Self {
            rest: text.lines(),
            number: 0,
            last: Line { place: Place { origin, line: 1 }, text: "", notation },
        }
    }

    /// The next line. At the end of the text, an error that says what is `missing`.
    pub fn expect(&mut self, missing: impl FnOnce() -> String) -> Result<Line<'a>> {
        self.next().ok_or_else(|| self.last.error(missing()))
    }

    pub fn origin(&self) -> &'a str {
        self.last.place.origin
    }

    pub fn peek(&self) -> Option<Line<'a>> {
        self.clone().next()
    }

    /// Moves to the next line that starts with a number. True if there was anything before it.
    pub fn skip_prose(&mut self) -> bool {
        let before = self.number;
        while self.peek().is_some_and(|line| !line.is_numeric()) {
            self.next();
        }
        self.number > before
    }

    /// Refuses anything more.
    pub fn end(&mut self, mend: &str) -> Result<()> {
        self.next().map_or(Ok(()), |extra| {
            Err(extra.error(format!("the instance should end before this line: {mend}")))
        })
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
                (self.last.place.line, self.last.text) = (self.number, text);
                return Some(self.last);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::input) struct Line<'a> {
    pub place: Place<'a>,
    pub text: &'a str,
    notation: Notation,
}

impl<'a> Line<'a> {
    pub fn error(&self, message: impl Into<String>) -> InputError {
        self.place.error(message)
    }

    pub fn words(self) -> std::str::SplitWhitespace<'a> {
        self.text.split_whitespace()
    }

    pub fn width(&self) -> usize {
        self.words().count()
    }

    /// Whether it starts with a word, and so names a section.
    pub fn is_heading(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }

    /// Whether its first words are numbers.
    pub fn is_numeric(&self) -> bool {
        self.words().take(3).all(|word| word.parse::<f64>().is_ok())
    }

    /// Whether it is this word, in any letter case.
    pub fn is(&self, word: &str) -> bool {
        self.text.trim_end_matches(':').eq_ignore_ascii_case(word)
    }

    /// The rest of the line, if it starts with this word.
    pub fn after(self, word: &str) -> Option<Self> {
        let (start, rest) = self.text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(Self { text: rest.trim(), ..self })
    }

    /// One of its words, as a count or an index.
    #[inline]
    pub fn whole(&self, word: &str) -> Result<usize> {
        if let Ok(number) = word.parse() {
            return Ok(number);
        }
        let number = self.place.blame(Decimal::parse(word, self.notation))?;
        let whole = number.exactly(0).and_then(|whole| whole.try_into().ok());
        whole.ok_or_else(|| self.error(format!("`{number}` must be a whole number of 0 or more")))
    }

    pub fn wholes(&self) -> Result<Vec<usize>> {
        self.words().map(|word| self.whole(word)).collect()
    }

    /// Adds one of its words to `numbers`.
    #[inline]
    pub fn push(&self, word: &str, numbers: &mut Scaled) -> Result<()> {
        self.place
            .blame(Decimal::parse(word, self.notation).and_then(|number| numbers.push(number)))
    }

    /// Adds all its words, which must be `count` of `what`.
    pub fn push_all(&self, count: usize, what: &str, numbers: &mut Scaled) -> Result<()> {
        let before = numbers.values.len();
        self.words().try_for_each(|word| self.push(word, numbers))?;
        match numbers.values.len() - before {
            found if found == count => Ok(()),
            found => Err(self.error(format!("{what} has {found} numbers: give {count}"))),
        }
    }
}
