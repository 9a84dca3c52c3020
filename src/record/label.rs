//! Names as they stand in a plan's cells. A cell loses the blanks around its text and the way its accents
//! are stored, and cannot hold every character, so two names could come back as one.

use std::borrow::Cow;
use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

/// In bytes. A spreadsheet's cell holds a little more.
const LONGEST: usize = 32_000;

/// The characters of a name that are spelt out, at up to ten bytes each.
const SPELT: usize = 1000;

/// The name on one line, and short enough for a cell.
pub(crate) fn label(name: &str) -> Cow<'_, str> {
    let name = &name[..name.floor_char_boundary(LONGEST)];
    match name.contains(char::is_control) {
        true => name.replace(char::is_control, " ").into(),
        false => name.into(),
    }
}

/// What is read from a cell that was given this text.
pub(crate) fn read_back(text: &str) -> String {
    text.trim().nfc().collect()
}

/// The name in quotes, with all that a cell would lose in plain sight.
pub(crate) fn spelt_out(name: &str) -> String {
    format!("\"{}\"", name.chars().take(SPELT).flat_map(char::escape_default).collect::<String>())
}

/// A [`label`] for each name. One that would be read back as nothing, or as another, is [`spelt_out`].
pub(crate) fn labels(names: &[String]) -> Vec<Cow<'_, str>> {
    let mut taken = HashSet::from([String::new()]);
    // The names that lose nothing come first, so that theirs never depend on the others.
    let is_kept: Vec<bool> = names
        .iter()
        .map(|name| read_back(&label(name)) == *name && taken.insert(name.clone()))
        .collect();
    let mut free = |name, index: usize| {
        let spelt = spelt_out(name);
        let numbered = (index..).map(|number| format!("{spelt} ({number})").into());
        let mut choices = [label(name), spelt.clone().into()].into_iter().chain(numbered);
        choices.find(|choice| taken.insert(read_back(choice))).unwrap_or_default()
    };
    let each = names.iter().enumerate();
    each.map(|(index, name)| if is_kept[index] { name.into() } else { free(name, index) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_that_would_be_lost_is_spelt_out() {
        let names = ["A ", "A", " B", "", "\"\"", "C\nD", "e\u{301}", "é"].map(String::from);
        let expected = ["\"A \"", "A", " B", "\"\" (3)", "\"\"", "C D", "\"e\\u{301}\"", "é"];
        assert_eq!(labels(&names), expected);
    }
}
