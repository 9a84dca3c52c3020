//! Words as they are compared: without case, accents or signs.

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
            '/' => spaced += " per ",
            next => spaced.push(next),
        }
        last = next;
    }
    let parts = spaced.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    parts.map(plain).filter(|word| !word.is_empty()).collect()
}

/// Whether a list of plain words, with spaces between them, has this one.
pub(in crate::input) fn is_in(list: &str, word: &str) -> bool {
    list.contains(word) && list.split_ascii_whitespace().any(|known| known == word)
}
