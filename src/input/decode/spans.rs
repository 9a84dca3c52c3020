//! Numbers and lengths of time in a cell: `2,5`, `1:30`, `1.5 h`, `1h 30m`.

use super::sheet::Cell;
use super::words::plain;
use crate::input::vocabulary::{NO, UNITS, YES};
use crate::record::clock::TimeUnit;
use crate::record::decimal::{Decimal, Mark, Notation};

/// The unit that a plain word names.
pub(in crate::input) fn unit(word: &str) -> Option<TimeUnit> {
    UNITS.iter().find(|(_, words)| words.has(word)).map(|found| found.0)
}

/// A number of more than nine decimals loses its noise, or is rounded to six: then the flag is set.
pub(in crate::input) fn number(
    cell: Cell<'_>,
    notation: Notation,
) -> Result<(Decimal, bool), String> {
    let notation = cell.notation(notation);
    Decimal::parse(cell.sound()?.text, notation).map(|number| (number, false)).or_else(|fault| {
        let long = cell.text.replace(',', ".").parse::<f64>().ok();
        let long =
            long.filter(|long| long.abs() < 1e9 && !needs_mark(cell, notation)).ok_or(fault)?;
        let rounded = (Decimal::new((long * 1e6).round() as i64, 6), true);
        Ok(Decimal::from_float(long).map_or(rounded, |short| (short, false)))
    })
}

/// Whether it is a number such as `1,234`, which could have decimals or thousands.
pub(in crate::input) fn needs_mark(cell: Cell<'_>, notation: Notation) -> bool {
    Decimal::parse(cell.text, cell.notation(notation)).is_err()
        && is_number(cell)
        && Decimal::parse(cell.text, Notation { settled: Some(Mark::Comma), ..notation }).is_ok()
}

pub(in crate::input) fn is_number(cell: Cell<'_>) -> bool {
    let notation = Notation { settled: Some(Mark::Point), usual: Mark::Point };
    cell.text.starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c))
        && (cell.text.parse::<f64>().is_ok() || Decimal::parse(cell.text, notation).is_ok())
}

/// A length of time that names its own unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) struct Span {
    pub nanoseconds: i128,
    /// The smallest that it names.
    pub unit: TimeUnit,
}

/// `None` for a bare number, and for any other text.
pub(in crate::input) fn span(text: &str, notation: Notation) -> Option<Span> {
    if text.contains(':') {
        return hours_and_minutes(text.trim_end_matches(['h', ' ']), notation);
    }
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (mut rest, mut sum) = (text.strip_prefix("PT").unwrap_or(text), None::<Span>);
    while !rest.is_empty() {
        let (digits, after) = rest.split_at(rest.find(|c| !is_numeric(c)).unwrap_or(rest.len()));
        let word;
        (word, rest) =
            after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let unit = match (word.trim(), sum) {
            // As in `1h30`.
            ("", Some(Span { unit: TimeUnit::Hour, .. })) if digits.len() == 2 => TimeUnit::Minute,
            ("", _) => return None,
            ("m" | "M", _) => TimeUnit::Minute,
            (word, _) if word.contains(['-', '/']) => return None,
            (word, _) => unit(&plain(word))?,
        };
        if sum.is_some_and(|sum| sum.unit <= unit) {
            return None;
        }
        let part = Decimal::parse(digits, notation).ok()?.rank() * i128::from(unit.seconds());
        sum = Some(Span { nanoseconds: part + sum.map_or(0, |sum| sum.nanoseconds), unit });
    }
    sum
}

fn hours_and_minutes(text: &str, notation: Notation) -> Option<Span> {
    let mut parts = text.split(':');
    let hours: u32 = parts.next()?.parse().ok()?;
    let minutes: u32 = parts.next().filter(|part| part.len() == 2)?.parse().ok()?;
    let seconds =
        parts.next().map_or(Ok(Decimal::ZERO), |part| Decimal::parse(part, notation)).ok()?;
    let is_sound = minutes < 60 && (0..60).contains(&seconds.floor(0)) && parts.next().is_none();
    is_sound.then(|| Span {
        nanoseconds: (i128::from(hours) * 60 + i128::from(minutes)) * 60_000_000_000
            + seconds.rank(),
        unit: if seconds == Decimal::ZERO { TimeUnit::Minute } else { TimeUnit::Second },
    })
}

/// Yes or no, in the usual ways.
pub(in crate::input) fn flag(text: &str) -> Option<bool> {
    (YES.has(text) || NO.has(text)).then(|| YES.has(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_of_time_are_read_as_people_write_them() {
        let seconds =
            |text| span(text, Notation::default()).map(|span| span.nanoseconds / 1_000_000_000);
        for text in [
            "1:30", "01:30:00", "1.5 h", "1,5 Std.", "90min", "1h 30m", "1h30", "PT1H30M", "5400 s",
        ] {
            assert_eq!(seconds(text), Some(5400), "{text}");
        }
        for text in ["90", "1:75", "1:3", "1 kg", "30 min 1 h", "1-2 h", "-1 h", "h", "2 h/3"] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
