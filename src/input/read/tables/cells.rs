//! The names of machines and workers in a cell, and the cells that may name none.

use std::cmp::Reverse;

use crate::input::decode::spans::is_number;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::fields::Role;
use crate::input::find::tables::Entry;
use crate::input::find::tables::wide::stem;
use crate::input::names::Names;
use crate::input::vocabulary::{AND, NEEDED, NOT, VAGUE};
use crate::record::question::{Answer, Code};

/// What parts a choice for sure.
const CHOICE: [&str; 9] = [";", "|", "\n", " or ", " oder ", " ou ", "；", "、", "或"];

/// Whether a cell of workers says that none is needed.
pub(super) fn is_nobody(entry: Entry<'_>) -> bool {
    let is_needless = match &words(entry.text())[..] {
        [not, rest @ ..] => NOT.has(not) && rest.iter().all(|word| NEEDED.has(word)),
        [] => false,
    };
    entry.text().len() > 1 && (NOT.has(entry.text()) || is_needless)
}

fn as_name(entry: Entry<'_>) -> Answer {
    Answer::new("keep", entry.filter(), "takes it for a name")
}

/// A text that may stand for no machine, or for any, is asked about.
pub(super) fn names_machines(entry: Entry<'_>, text: &str) -> bool {
    // An automat is a lathe.
    let is_none = NOT.has(text) && !plain(text).starts_with("aut");
    let is_vague = text.len() > 1 && (is_none || VAGUE.has(text)) || plain(text).is_empty();
    if is_vague {
        let why = "may be no machine's name, and every operation needs a machine that does one thing at a time";
        entry.ask(Code::MissingRule, format!("`{text}` {why}"), &[as_name(entry)]);
    } else if text.contains(" + ") {
        let message = format!(
            "`{text}` asks for two machines at once, which is a rule that ateam lacks; if it is one name, give {}",
            as_name(entry)
        );
        entry.ask(Code::MissingRule, message, &[]);
    }
    !is_vague && !text.contains(" + ")
}

/// A text that may count workers, or say that there are none, is asked about. So is a word in lower case,
/// where others `have_capitals`.
pub(super) fn names_workers(entry: Entry<'_>, have_capitals: bool) -> bool {
    let (text, column, is_digit) = (entry.text(), entry.column, |c: char| c.is_ascii_digit());
    let (words, ignore) = (words(text), entry.table.ignore(column));
    let is_fraction = is_number(entry.cell) && text.starts_with('0') && text.contains(['.', ',']);
    let is_share = is_fraction
        || text.contains(['%', '½', '¼', '¾'])
        || is_in("half halb medio meio demi mezzo", &plain(text));
    let joins = |word: &str| !word.starts_with(char::is_uppercase) && AND.has(word);
    let are_all_needed = text.contains([',', ';'])
        && ["required", "needed"].iter().any(|it| plain(column.text).contains(it));
    let is_crew = text.contains(['+', '＋', '和', '与'])
        || are_all_needed
        || text.split(' ').count() > 2 && text.split(' ').any(joins);
    // Under `Worker no.` a number is a name.
    let is_numbered = words.len() == 1 && (column.is_given() || column.rank() % 100 != 0);
    let is_negative = words.iter().any(|word| word.len() > 1 && NOT.has(word));
    let is_lower = have_capitals && text.starts_with(char::is_lowercase);
    let (code, why, answers) = if is_crew || is_share {
        let why =
            "is a crew or a share of a worker, and an operation can only occupy one worker, wholly";
        (Code::MissingRule, why, vec![ignore])
    } else if text.starts_with(is_digit) && words[0].len() < 3 && !is_numbered {
        let numbers = column.read_as(Role::Worker, "takes the numbers for names");
        let why =
            "could name a worker, or say how many an operation needs, which a plan cannot express";
        (Code::Ambiguous, why, vec![ignore, if words.len() > 1 { as_name(entry) } else { numbers }])
    } else if (is_negative || is_lower) && !text.contains(is_digit)
        || VAGUE.has(text)
        || words.is_empty()
    {
        let nobody = entry.means("nobody", "takes it to mean that none is needed");
        (Code::UnknownWord, "may be no worker's name", vec![nobody, as_name(entry)])
    } else {
        return true;
    };
    entry.ask(code, format!("`{text}` {why}"), &answers);
    false
}

/// `Saw` beside `SAW` would give the plant a second saw. One of the entries has each name.
pub(super) fn ask_lookalikes(names: &Names, noun: &str, entries: &[Entry<'_>]) {
    for mut pair in names.lookalikes().into_iter().take(20) {
        // The rarer one is likelier to be the slip.
        pair.sort_by_key(|name| Reverse(entries.iter().filter(|it| it.text() == name).count()));
        let [first, second] = pair;
        let having = entries.iter().filter(|entry| entry.text().contains(&second));
        let Some(entry) = having.min_by_key(|entry| entry.text().len()) else { continue };
        if entry.table.inquiry.hints.keeps(&second) {
            continue;
        }
        let same = Answer::new("means", format!("{second}={first}"), "takes them for one");
        let answers = [same, Answer::new("keep", &second, "takes them for two")];
        // Only a whole cell can be given a meaning.
        let answers = if entry.text() == second { &answers[..] } else { &[] };
        let message = format!(
            "`{first}` and `{second}` could be one {noun} or two: write them alike, or rename one"
        );
        entry.table.inquiry.ask(entry.row.place(), Code::Ambiguous, &second, message, answers);
    }
}

/// The machines in a row of their own table. A comma there is part of a name, unless the heading or the
/// numbers show a list.
pub(super) fn members(entry: Entry<'_>) -> Vec<&str> {
    let (text, names) = (entry.text(), split(entry.text(), &|_| false));
    let is_sure =
        entry.column.word() == "machines" || CHOICE.iter().any(|sign| text.contains(sign));
    let is_list = is_sure || names.as_ref().is_ok_and(|names| is_series(names));
    is_list.then(|| entry.check(names)).flatten().unwrap_or(vec![text])
}

fn is_series(names: &[&str]) -> bool {
    stem(names[0]).is_some() && names.iter().all(|name| stem(name) == stem(names[0]))
}

/// The names in a cell. A sign that names can have too makes a list only if its parts are names
/// elsewhere, or differ only in their numbers.
pub(super) fn split<'a>(
    cell: &'a str,
    is_name: &dyn Fn(&str) -> bool,
) -> Result<Vec<&'a str>, String> {
    let by = |signs: &[&str]| -> Vec<&'a str> {
        let part =
            |all: Vec<&'a str>, sign: &&str| all.iter().flat_map(|it| it.split(sign)).collect();
        let trim =
            |it: &'a str| it.trim_matches(|c: char| c.is_whitespace() || "[]{}'\"".contains(c));
        signs
            .iter()
            .fold(vec![cell], part)
            .into_iter()
            .map(trim)
            .filter(|it| !it.is_empty())
            .collect()
    };
    let is_list =
        |all: &[&'a str]| all.len() > 1 && (is_series(all) || all.iter().any(|it| is_name(it)));
    let fault = |why: &str| Err(format!("`{cell}` {why}"));
    if is_list(&by(&["+", "&", " and ", " und "])) || by(&["->", "→", " > "]).len() > 1 {
        return fault(
            "asks for several at once or in turn, and an operation holds only one; if they are a choice, part them with `;`",
        );
    }
    let (sure, spaced) = (by(&CHOICE), by(&[" "]));
    let parts = by(&[&CHOICE[..], &[",", "，", "/"]].concat());
    match parts[..] {
        [] => fault("is no name: correct it"),
        [_] if spaced.len() > 1 && is_series(&spaced) => Ok(spaced),
        [one] if holds_several(one, is_name) => {
            fault("could be one name or several: part a choice with `;`, or rename it")
        }
        [one] => Ok(vec![if is_name(one) || cell.starts_with('[') { one } else { cell }]),
        // As in `Mill 1/2`.
        [first, ref rest @ ..]
            if stem(first) > Some("") && rest.iter().any(|it| stem(it) == Some("")) =>
        {
            fault("could be one name or several: write each name in full, with `;` between them")
        }
        [_, second, ..] => {
            // As in `Lathe, large` and `Cut/Deburr`.
            let goes_on =
                cell.starts_with(char::is_uppercase) && second.starts_with(char::is_lowercase);
            let is_phrase = (goes_on || cell.contains('/')) && !is_list(&parts);
            Ok(if !is_phrase {
                parts
            } else if sure.len() > 1 {
                sure
            } else {
                vec![cell]
            })
        }
    }
}

/// Whether it starts with one name and ends with another, or has two of a series, whatever is between them.
fn holds_several(cell: &str, is_name: &dyn Fn(&str) -> bool) -> bool {
    let words = words(cell);
    let is_number = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
    let numbered = words.array_windows().filter(|[word, next]| !is_number(word) && is_number(next));
    let stems: Vec<_> = numbered.map(|[word, _]| word).collect();
    let cell = cell.trim_end_matches(')');
    let gaps = || cell.match_indices(|c: char| !c.is_alphanumeric()).take(20);
    matches!(stems[..], [first, .., last] if last.ends_with(first))
        || gaps().any(|(at, _)| is_name(&cell[..at]))
            && gaps().any(|(at, gap)| is_name(&cell[at + gap.len()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_a_list_only_where_it_shows_it() {
        let count = |cell| split(cell, &|name| name == "Saw").map(|names| names.len()).ok();
        let two = "M1, M2|M1/M2|M1 M2|Saw/Laser|Mill or Lathe|[1, 2]|Mill, Lathe";
        let one = "Mill 1|Cut/Deburr|Lathe, large|R&D|Saw 2";
        let unclear = "M1+M2|Saw & Crane|Mill 1/2|Saw -> Mill|M1-M3|M1 (M2)|Mill 1 lub Mill 2";
        for (cells, names) in [(two, Some(2)), (one, Some(1)), (unclear, None)] {
            cells.split('|').for_each(|cell| assert_eq!(count(cell), names, "{cell}"));
        }
    }
}
