//! What a heading says: the roles that its column could have, and the unit of its numbers. A heading is
//! understood only if all of its words are.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::input::decode::spans::unit;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::fields::{Cells, FIELDS, Role};
use crate::input::vocabulary::*;
use crate::record::clock::TimeUnit;

/// The ranks of a heading that the user has named, of a sure one and of a likely one.
pub(super) const GIVEN: usize = 0;
const SURE: usize = 100;
pub(super) const LIKELY: usize = 200;

static KNOWN: LazyLock<HashMap<String, Vec<(Role, usize)>>> = LazyLock::new(|| {
    let mut known = HashMap::<_, Vec<_>>::new();
    for field in FIELDS {
        for (headings, rank) in field.headings.into_iter().zip([SURE, LIKELY]) {
            for heading in headings.split_whitespace() {
                known.entry(joined(&words(heading))).or_default().push((field.role, rank));
            }
        }
    }
    known
});

/// Without the words that add nothing, unless it has no others.
fn joined(name: &[String]) -> String {
    name.iter().filter(|word| name.len() == 1 || !OF_ANY.has(word)).map(String::as_str).collect()
}

/// What one of a column's times is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::input) enum Per {
    #[default]
    Unsaid,
    /// A run time, which beside a quantity is by custom that of a piece.
    Run,
    Pieces(u32),
    Job,
    /// The number is no time, but the pieces that are made in one.
    Rate,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::input) struct Scale {
    pub unit: Option<TimeUnit>,
    pub per: Per,
    /// What is counted, if it says: `kg`, or nothing for pieces.
    pub measure: Option<String>,
    /// Whether `12:30` is hours and minutes, or minutes and seconds: the unit of its first number.
    pub clock: Option<TimeUnit>,
    /// The words that are not understood.
    pub unknown: String,
}

impl Scale {
    /// From words such as those of `min/100 pcs`.
    pub fn of(words: &[String]) -> Self {
        let (mut scale, mut is_per, mut count) = (Self::default(), false, String::new());
        let units = words.iter().filter(|word| unit(word).is_some()).count();
        for (index, word) in words.iter().enumerate() {
            let time = unit(word).or((word == "m" && units == 0).then_some(TimeUnit::Minute));
            match time {
                // Beside another unit it is "standard", and no German hour.
                Some(_) if word == "std" && units > 1 => {}
                Some(time) if scale.unit.is_none() => {
                    // `per hour` is a rate, and `per piece (min)` is not.
                    let is_rate = is_per && PER.has(&words[index - 1]);
                    let is_odd =
                        !count.is_empty() && scale.measure.is_some() && scale.per == Per::Unsaid;
                    (scale.unit, scale.per) =
                        (Some(time), if is_rate || is_odd { Per::Rate } else { scale.per });
                }
                _ if PER.has(word) && !is_per && index + 1 < words.len() => is_per = true,
                _ if is_per && word.parse::<u32>().is_ok() => count += word,
                _ if is_per && HUNDRED.has(word) => count += "100",
                _ if is_per && THOUSAND.has(word) => count += "1000",
                _ if is_per && LOT.has(word) => scale.per = Per::Job,
                _ if PIECE.has(word) || MEASURES.has(word) => {
                    scale.measure = Some(if PIECE.has(word) { "" } else { word }.to_owned());
                    scale.per = if is_per || word == "each" { Per::Pieces(1) } else { scale.per };
                }
                _ if is_in("pph uph", word) => {
                    (scale.unit, scale.per) = (Some(TimeUnit::Hour), Per::Rate)
                }
                _ if is_in("in en em w в", word) || OF_ANY.has(word) => {}
                _ => scale.unknown += word,
            }
        }
        match (count.parse(), scale.per) {
            (Ok(count @ 1..), Per::Unsaid | Per::Pieces(_)) => scale.per = Per::Pieces(count),
            (_, Per::Unsaid) if is_per => scale.per = Per::Pieces(0),
            _ => scale.unknown += &count,
        }
        scale
    }

    /// Likewise, from a heading's last words and its brackets, which may show how the cells are written.
    fn of_heading(tail: &[String], brackets: &str) -> Self {
        let all = [tail, &words(brackets)].concat();
        let (pattern, has_point) = (all.concat(), brackets.contains(['.', ',']));
        let clock = match () {
            _ if is_in("mmss mss minsec minsek minseg mins минсек 分秒", &pattern)
                && all.len() == 2 =>
            {
                TimeUnit::Minute
            }
            _ if is_in("hhmm hmm hmin stdmin hhmmss hmmss ччмм 时分", &pattern) => {
                TimeUnit::Hour
            }
            _ if is_in(
                "yyyymmdd ddmmyyyy jjjjmmtt ttmmjjjj aaaammdd aaaammjj yyyymmddhhmm date datum",
                &pattern,
            ) =>
            {
                return Self::default();
            }
            _ => return Self::of(&all),
        };
        Self {
            clock: Some(clock),
            unknown: if has_point { pattern } else { String::new() },
            ..Self::default()
        }
    }

    /// Whether a column in this role can have it.
    fn suits(&self, role: Role) -> bool {
        let is_counted = self.measure.is_some() && self.per == Per::Unsaid;
        self.unknown.is_empty()
            && match (role, role.field().cells) {
                (Role::Rate, _) => {
                    self.unit.is_some() && matches!(self.per, Per::Rate | Per::Pieces(1..))
                }
                (Role::Duration | Role::PerPiece, _) => {
                    let is_vague = self.per == Per::Rate && self.measure.is_none();
                    !is_counted && !is_vague && self.per != Per::Pieces(0)
                }
                (Role::Quantity, _) => self.unit.is_none() && self.per == Per::Unsaid,
                (_, Cells::Length | Cells::Instant) => {
                    self.measure.is_none() && matches!(self.per, Per::Unsaid | Per::Job)
                }
                _ => *self == Self::default(),
            }
    }
}

/// A role that a heading suggests.
#[derive(Clone, Debug)]
pub(in crate::input) struct Claim {
    pub role: Role,
    /// How sure it is: the lower, the surer.
    pub rank: usize,
    /// The heading without its unit, as it is compared.
    pub word: String,
    pub scale: Scale,
}

/// The words before a heading's brackets, and what is in those. An export's prefix, as in
/// `Operations/Duration`, is left off if it is a table's title.
fn parts(heading: &str) -> (Vec<String>, &str) {
    let (main, brackets) = heading.split_once(['(', '[', '（']).unwrap_or((heading, ""));
    let is_title = |text: &str| {
        words(text)
            .iter()
            .all(|word| word == "work" || OF_WORK.is_within(word) || OF_ORDERS.is_within(word))
    };
    let is_field = |(prefix, rest): &(&str, &str)| {
        is_title(prefix) && !Scale::of(&words(rest)).suits(Role::Quantity)
    };
    (words(main.rsplit_once('/').filter(is_field).map_or(main, |parts| parts.1)), brackets)
}

/// Every role that a heading could have, in any table. The surest is the first.
pub(super) fn claims(heading: &str) -> Vec<Claim> {
    let (all, brackets) = parts(heading);
    let mut claims = Vec::new();
    // A longer text is a remark. Of two readings, `setup_s` in seconds comes before `setups`.
    for length in (0..=all.len()).take_while(|_| all.len() < 12) {
        let (name, scale) = (&all[..length], Scale::of_heading(&all[length..], brackets));
        let found = match name {
            _ if !scale.unknown.is_empty() => continue,
            [] if heading == "#" => vec![(Role::Id, LIKELY, String::new())],
            [] if scale.unit.is_some()
                && plain(heading).len() > 1
                && (scale.per != Per::Rate || scale.measure.is_some() || all.len() == 1) =>
            {
                let role = if scale.per == Per::Rate { Role::Rate } else { Role::Duration };
                vec![(role, LIKELY, String::new())]
            }
            _ => named(name),
        };
        for (role, rank, word) in found.into_iter().filter(|found| scale.suits(found.0)) {
            let per = if scale.per == Per::Unsaid && word.starts_with("run") {
                Per::Run
            } else {
                scale.per
            };
            claims.push(Claim { role, rank, word, scale: Scale { per, ..scale.clone() } });
        }
    }
    // A due week is that of the calendar, a rate in money is a price, and `≤` makes a least wait a longest.
    let is_week = words(heading).iter().any(|word| is_in("week wk woche semana semaine", word));
    claims.retain(|claim| match claim.role.field().cells {
        _ if heading.contains(['€', '$', '£', '¥', '<', '>', '≤', '≥']) => false,
        Cells::Instant if is_week => false,
        _ => !heading.contains('%') || claim.role == Role::Efficiency,
    });
    if claims.is_empty() && is_harmless(heading) {
        claims.push(Claim {
            role: Role::Remark,
            rank: SURE,
            word: String::new(),
            scale: Scale::default(),
        });
    }
    claims.sort_by_key(|claim| claim.rank);
    claims
}

/// The roles of these words, with or without one that adds nothing, such as `no` in `Order no`.
fn named(name: &[String]) -> Vec<(Role, usize, String)> {
    let find = |word: &str, penalty: usize| {
        let found = KNOWN.get(word).into_iter().flatten();
        Vec::from_iter(found.map(|&(role, rank)| (role, rank + penalty, word.to_owned())))
    };
    let whole = joined(name);
    let mut found = find(&whole, if whole == name.concat() { 0 } else { 50 });
    let rest = joined(&Vec::from_iter(name.iter().filter(|word| !OF_NAMES.has(word)).cloned()));
    for (filler, penalty) in
        OF_NAMES.list().iter().zip(1..).take_while(|_| !KNOWN.contains_key(&whole))
    {
        let stem = whole.strip_suffix(filler).filter(|stem| stem.len() > 1 && filler.len() > 1);
        let Some(stem) = name.contains(filler).then_some(&*rest).or(stem) else { continue };
        // A German compound may join its parts with an s.
        let both =
            [find(stem, penalty), find(stem.strip_suffix('s').unwrap_or("?"), penalty)].concat();
        let names = |role: Role| {
            role.field().cells == Cells::Name
                || matches!(role, Role::After | Role::From | Role::To | Role::Label)
        };
        found.extend(both.into_iter().filter(|one| names(one.0)));
    }
    // As in `Order status`.
    let is_status = |word: &String| KNOWN.get(word).is_some_and(|all| all[0].0 == Role::Status);
    if name.iter().any(is_status) && name.iter().all(|word| is_status(word) || is_thing(word)) {
        found.push((Role::Status, SURE, whole));
    }
    found
}

/// Whether a word names one of a plant's things, or adds nothing.
fn is_thing(word: &str) -> bool {
    let is_name =
        |all: &Vec<(Role, usize)>| all[0].0.field().cells == Cells::Name || all[0].0 == Role::Label;
    KNOWN.get(word).is_some_and(is_name)
        || [&OF_NAMES, &OF_ANY].iter().any(|list| list.has(word))
        || word == "work"
}

/// Whether it is a customer, a description, a remark or a price, and says nothing more than whose.
pub(super) fn is_harmless(heading: &str) -> bool {
    let (all, _) = parts(heading);
    let is_listed = |word: &str| HARMLESS.has(word) || REMARKS.has(word);
    // The last part of a compound says what it is, as in `Artikelbezeichnung`.
    let is_one = |word: &String| {
        let mut stems = OF_NAMES.list().iter().filter_map(|end| word.strip_suffix(end));
        let mut ends = HARMLESS.list().iter().chain(REMARKS.list()).filter(|end| end.len() > 4);
        is_listed(word) || stems.any(is_listed) || ends.any(|end| word.ends_with(end))
    };
    let is_idle = |word: &String| {
        is_thing(word)
            || OF_HARMLESS.has(word)
            || all.iter().any(|word| PER.has(word)) && (PER.has(word) || PIECE.has(word))
            || word.parse::<u8>().is_ok()
    };
    is_listed(&all.concat())
        || all.iter().any(is_one) && all.iter().all(|word| is_one(word) || is_idle(word))
}

/// The claim of a heading to which the user has given a role. Its words still give its unit.
pub(super) fn given(heading: &str, role: Role) -> Claim {
    let is_alike = |claim: &Claim| claim.role.field().cells == role.field().cells;
    let known = claims(heading).into_iter().find(is_alike).map(|claim| claim.scale);
    let has_scale =
        role != Role::Days && matches!(role.field().cells, Cells::Length | Cells::Instant);
    let scale = known.or((!has_scale).then(Scale::default)).unwrap_or_else(|| {
        let (mut all, brackets) = parts(heading);
        // A `/` parts an export's prefix from its heading, unless what follows it can be counted.
        if let Some(at) =
            all.iter().rposition(|word| word == "per").filter(|_| heading.contains('/'))
            && Scale::of(&all[at..]).per == Per::Pieces(0)
        {
            all.drain(..=at);
        }
        let is_of_scale = |word: &String| {
            PER.has(word) && word.len() > 2
                || unit(word).is_some()
                || PIECE.has(word) && word.len() > 2
                || is_in("ms mm", word)
        };
        Scale::of_heading(&all[all.iter().position(is_of_scale).unwrap_or(all.len())..], brackets)
    });
    let per = if scale.per == Per::Run { Per::Unsaid } else { scale.per };
    Claim { role, rank: GIVEN, word: String::new(), scale: Scale { per, ..scale } }
}

/// Whether one of a heading's words is that of a rule, so that it is no machine's name.
pub(super) fn speaks_of_a_rule(heading: &str) -> bool {
    let is_rule = |&(role, rank): &(Role, usize)| {
        role.field().cells != Cells::Name
            && role != Role::Duration
            && (rank == SURE || role == Role::Quantity)
    };
    parts(heading).0.iter().filter_map(|word| KNOWN.get(word)).flatten().any(is_rule)
}

/// Whether a heading that is not understood as a whole has a word of this role, or begins with one.
pub(super) fn mentions(heading: &str, role: Role) -> bool {
    let is_it = |word: &str| KNOWN.get(word).is_some_and(|all| all.iter().any(|it| it.0 == role));
    let begins = |word: &String| (8..word.len()).filter_map(|end| word.get(..end)).any(is_it);
    parts(heading).0.iter().any(|word| word.len() > 2 && is_it(word) || begins(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_understood_only_if_all_its_words_are() {
        let role = |heading| claims(heading).first().map(|claim| claim.role);
        for (heading, meant) in [
            ("Work Order No.", Role::Job),
            ("Works order", Role::Job),
            ("Auftragsnummer", Role::Job),
            ("DueDate", Role::Due),
            ("Operations/Duration", Role::Duration),
            ("Stk/h", Role::Rate),
            ("Artikelbezeichnung", Role::Remark),
        ] {
            assert_eq!(role(heading), Some(meant), "{heading}");
        }
        for heading in ["Max wait", "Customer priority", "Weight (kg)", "Rate (€/h)", "Due week"]
        {
            assert_eq!(role(heading), None, "{heading}");
        }
    }

    #[test]
    fn a_heading_gives_its_unit_and_what_that_is_for() {
        for (heading, unit, per) in [
            ("Run (min/100 pcs)", TimeUnit::Minute, Per::Pieces(100)),
            ("Zeit in Std pro Los", TimeUnit::Hour, Per::Job),
            ("setup_s", TimeUnit::Second, Per::Unsaid),
            ("Cadence (pièces/heure)", TimeUnit::Hour, Per::Rate),
        ] {
            let scale = claims(heading).remove(0).scale;
            assert_eq!((scale.unit, scale.per), (Some(unit), per), "{heading}");
        }
    }
}
