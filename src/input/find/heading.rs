//! What a heading says: its column's role, and the unit of its numbers.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::vocabulary::{
    HEADINGS, LABELS, LOT, MASS, OF_ANY, OF_NAMES, PER, PIECE, REMARKS, RULES,
};
use crate::input::Hints;
use crate::input::decode::spans::unit;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::hints::is_same;
use crate::input::role::Role;
use crate::record::clock::TimeUnit;

/// The ranks of a heading that the user has named, of a sure one and of a likely one.
pub(super) const GIVEN: usize = 0;
const SURE: usize = 100;
const LIKELY: usize = 200;

static KNOWN: LazyLock<HashMap<String, (Role, usize)>> = LazyLock::new(|| {
    let list = |words: &'static str, meaning| {
        words.split_whitespace().map(move |word| (plain(word), meaning))
    };
    let both = |&(role, sure, likely)| list(sure, (role, SURE)).chain(list(likely, (role, LIKELY)));
    HEADINGS.iter().flat_map(both).collect()
});

/// What one of a column's times is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::input) enum Per {
    #[default]
    Unsaid,
    /// A run time, which beside a quantity is by custom that of a piece.
    Run,
    Piece,
    Lot,
    /// Such as `per 100`.
    Unknown,
    /// Such as `pcs/h`, which is no time at all.
    Time,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::input) struct Scale {
    pub unit: Option<TimeUnit>,
    pub per: Per,
    /// Its other words, which may be a unit that is not known.
    pub remark: String,
}

impl Scale {
    /// From words such as those of `min/pc`. `None` for a rate, such as `pcs/h`.
    pub fn of(words: &[String]) -> Option<Self> {
        let (mut scale, mut words) = (Self::default(), words.iter());
        while let Some(word) = words.next() {
            if is_in(PER, word) {
                scale.per = match words.next() {
                    Some(next) if is_in(PIECE, next) => Per::Piece,
                    Some(next) if is_in(LOT, next) => Per::Lot,
                    Some(next) if unit(next).is_some() => return None,
                    _ => Per::Unknown,
                };
            } else if word == "each" {
                scale.per = Per::Piece;
            } else if let Some(unit) = unit(word).or((word == "m").then_some(TimeUnit::Minute)) {
                scale.unit = scale.unit.or(Some(unit));
            } else if word != "in" {
                scale.remark += word;
            }
        }
        Some(scale)
    }
}

#[derive(Clone, Default)]
pub(in crate::input) struct Heading {
    pub role: Option<Role>,
    /// How sure the role is: the lower, the surer.
    pub rank: usize,
    /// The word that gave the role.
    pub word: String,
    pub scale: Scale,
}

impl Heading {
    pub fn of(text: &str, hints: &Hints) -> Self {
        let mut heading = Self::by_its_words(text);
        if let Some((role, _)) = hints.columns.iter().find(|(_, given)| is_same(given, text)) {
            // As in `duration_ms`, a short last word may be a unit that is not known.
            if let ([_, .., last], None, None) =
                (&words(text)[..], heading.role, heading.scale.unit)
                && last.len() == 2
            {
                heading.scale.remark.clone_from(last);
            }
            if *role == Role::Duration && heading.scale.per == Per::Run {
                heading.scale.per = Per::Unsaid;
            }
            (heading.role, heading.rank) = (Some(*role), GIVEN);
        }
        if heading.role == Some(Role::PerPiece) {
            heading.role = Some(Role::Duration);
            let per = heading.scale.per;
            if per != Per::Time && (per != Per::Unknown || heading.rank == GIVEN) {
                heading.scale.per = Per::Piece;
            }
        }
        heading
    }

    /// Whether it is a role's word alone, without one such as `no` or `name`.
    pub fn is_bare(&self) -> bool {
        matches!(self.rank, SURE | LIKELY)
    }

    fn by_its_words(text: &str) -> Self {
        let (main, brackets) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let all = words(main);
        let mut length = all.iter().position(|word| is_in(PER, word)).unwrap_or(all.len());
        let is_of_scale = |word: &str| unit(word).is_some() || word == "in" || word == "each";
        length -= all[..length].iter().rev().take_while(|word| is_of_scale(word)).count();
        let (name, tail) = all.split_at(length);
        let Some(mut scale) = Scale::of(&[tail, &words(brackets)].concat()) else {
            return Self { scale: Scale { per: Per::Time, ..Scale::default() }, ..Self::default() };
        };

        let whole = KNOWN
            .get_key_value(&all.concat())
            .map(|(word, &(role, rank))| (role, rank, word.clone()));
        let is_only_unit = name.is_empty() && scale.unit.is_some() && plain(text).len() > 1;
        let found = whole
            .or_else(|| named(name, &mut scale))
            .or_else(|| is_only_unit.then(|| (Role::Duration, LIKELY, String::new())))
            .or_else(|| (text == "#").then(|| (Role::Id, LIKELY, String::new())));
        let Some((role, rank, word)) = found else { return Self { scale, ..Self::default() } };
        if role == Role::Weight && is_in(MASS, &scale.remark)
            || role == Role::Quantity && scale.per == Per::Unknown
        {
            return Self::default();
        }
        if scale.per == Per::Unsaid && name.iter().any(|word| word == "total") {
            scale.per = Per::Lot;
        } else if scale.per == Per::Unsaid && word.starts_with("run") {
            scale.per = Per::Run;
        }
        Self { role: Some(role), rank, word, scale }
    }
}

/// The role of these words, with or without one that adds nothing.
fn named(name: &[String], scale: &mut Scale) -> Option<(Role, usize, String)> {
    let find = |word: &str, penalty| {
        KNOWN.get(word).map(|&(role, rank)| (role, rank + penalty, word.to_owned()))
    };
    let joined: String =
        name.iter().filter(|word| !is_in(OF_ANY, word)).map(String::as_str).collect();
    let names_something = |found: &(Role, usize, String)| {
        found.0.is_label() || matches!(found.0, Role::Worker | Role::After | Role::From | Role::To)
    };
    let without = |(rank, filler): (usize, &str)| {
        let apart: String =
            name.iter().filter(|word| !is_in(OF_NAMES, word)).map(String::as_str).collect();
        let stem = joined.strip_suffix(filler).filter(|stem| stem.len() > 1 && filler.len() > 1);
        let stem = name.iter().any(|word| word == filler).then_some(&*apart).or(stem)?;
        // A German compound may join its parts with an s.
        find(stem, 1 + rank)
            .or_else(|| find(stem.strip_suffix('s')?, 1 + rank))
            .filter(names_something)
    };
    let with_unit = |ending: &str| {
        let found = find(joined.strip_suffix(ending)?, 0)?;
        scale.unit = scale.unit.or(unit(ending));
        Some(found)
    };
    let penalty = if joined == name.concat() { 0 } else { 50 };
    find(&joined, penalty)
        .or_else(|| OF_NAMES.split(' ').enumerate().find_map(without))
        .or_else(|| "min mins minutes hr hrs hours sec seconds days".split(' ').find_map(with_unit))
}

/// What a heading that has no role here says of its column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    Harmless,
    Rule,
    Unknown,
}

impl Sense {
    pub fn of(text: &str) -> Self {
        if mentions(text, REMARKS) {
            Self::Harmless
        } else if mentions(text, RULES) {
            Self::Rule
        } else if mentions(text, LABELS)
            || words(text).iter().any(|word| is_in("cor po ral werk kg mm cm eur usd", word))
        {
            Self::Harmless
        } else {
            Self::Unknown
        }
    }
}

/// Whether one of its words starts with one of these parts, or ends with a long one.
pub(super) fn mentions(text: &str, parts: &str) -> bool {
    let words = words(text);
    parts.split_whitespace().any(|part| {
        let is_ending = part.len() > 4 || part == "zeit";
        words.iter().any(|word| word.starts_with(part) || is_ending && word.ends_with(part))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_gives_its_role_and_its_unit() {
        let cases = [
            ("Run (min/pc)", Some(Role::Duration), Some(TimeUnit::Minute), Per::Piece),
            ("run_time_per_piece_s", Some(Role::Duration), Some(TimeUnit::Second), Per::Piece),
            ("Hours", Some(Role::Duration), Some(TimeUnit::Hour), Per::Unsaid),
            ("Total time in hours", Some(Role::Duration), Some(TimeUnit::Hour), Per::Lot),
            ("Time (min/100 pcs)", Some(Role::Duration), Some(TimeUnit::Minute), Per::Unknown),
            ("Rüstzeit [Std.]", Some(Role::Setup), Some(TimeUnit::Hour), Per::Unsaid),
            ("Auftragsnummer", Some(Role::Job), None, Per::Unsaid),
            ("sequence_num", Some(Role::Step), None, Per::Unsaid),
            ("pcs/h", None, None, Per::Time),
            ("Weight (kg)", None, None, Per::Unsaid),
            ("Setup no", None, None, Per::Unsaid),
            ("Number of machines", None, None, Per::Unsaid),
        ];
        for (text, role, unit, per) in cases {
            let heading = Heading::of(text, &Hints::default());
            assert_eq!(
                (heading.role, heading.scale.unit, heading.scale.per),
                (role, unit, per),
                "{text}"
            );
        }
    }
}
