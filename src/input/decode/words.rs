//! Words as they are compared: without case, accents or signs.

use std::collections::HashSet;
use std::sync::OnceLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No heading is longer.
const LONGEST: usize = 100;

/// Its letters and digits alone, in lower case and without accents.
pub(in crate::input) fn plain(text: &str) -> String {
    if text.is_ascii() {
        let letters = text.bytes().take(LONGEST).filter(u8::is_ascii_alphanumeric);
        return letters.map(|letter| char::from(letter.to_ascii_lowercase())).collect();
    }
    let letters = text.chars().take(LONGEST).nfkd().filter(|&c| !is_combining_mark(c));
    letters.filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Its [`plain`] words. `DueDate2` has three, and a `/` is the word `per`.
pub(in crate::input) fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for next in text.chars().take(LONGEST) {
        if last.is_lowercase() && next.is_uppercase() || last.is_numeric() != next.is_numeric() {
            spaced.push(' ');
        }
        match next {
            '/' | '／' | '每' => spaced += " per ",
            next => spaced.push(next),
        }
        last = next;
    }
    let parts = spaced.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    parts.map(plain).filter(|word| !word.is_empty()).collect()
}

/// A list of words, written with spaces between them.
pub(in crate::input) struct Words(&'static str, OnceLock<(Vec<String>, HashSet<String>)>);

impl Words {
    pub const fn new(list: &'static str) -> Self {
        Self(list, OnceLock::new())
    }

    /// The [`plain`] words, in order and as a set. A sign stays as it is.
    fn forms(&self) -> &(Vec<String>, HashSet<String>) {
        self.1.get_or_init(|| {
            let form =
                |word: &str| Some(plain(word)).filter(|it| !it.is_empty()).unwrap_or(word.into());
            let list: Vec<_> = self.0.split_whitespace().map(form).collect();
            (list.clone(), list.into_iter().collect())
        })
    }

    pub fn list(&self) -> &[String] {
        &self.forms().0
    }

    /// Whether the text as a whole is one of them.
    pub fn has(&self, text: &str) -> bool {
        let is_plain = text.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
        self.forms().1.contains(text) || !is_plain && self.forms().1.contains(&plain(text))
    }

    /// Whether one of them is a word of the text, or is long enough to be known as a part of it.
    pub fn is_within(&self, text: &str) -> bool {
        let (whole, is_long) = (plain(text), |part: &&String| part.len() > 4 || !part.is_ascii());
        words(text)
            .iter()
            .any(|word| self.has(word) || word.get(..4).is_some_and(|it| self.has(it)))
            || self.list().iter().filter(is_long).any(|part| whole.contains(part))
    }
}

/// Whether a list of plain words, with spaces between them, has this one.
pub(in crate::input) fn is_in(list: &str, word: &str) -> bool {
    list.contains(word) && list.split_ascii_whitespace().any(|known| known == word)
}
