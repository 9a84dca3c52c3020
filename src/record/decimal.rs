//! Exact decimal numbers. The search works in whole numbers, so a file's times are multiplied by a
//! power of ten on the way in, and divided on the way out.

use std::fmt;

use ateam_agents::MAX_TOTAL;
use serde::{Serialize, Serializer};

const MAX_PLACES: u8 = 9;

/// `units` / 10^`places`, with no trailing zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Decimal {
    units: i64,
    places: u8,
}

/// What stands between the whole part and the fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Mark {
    #[default]
    Point,
    Comma,
}

impl Mark {
    /// The mark that a number shows beyond doubt. `1,234` shows none.
    pub fn of(word: &str) -> Option<Self> {
        let at = word.rfind(['.', ','])?;
        let (whole, fraction) = (word[..at].trim_start_matches(['-', '+']), &word[at + 1..]);
        let last = if word[at..].starts_with('.') { Self::Point } else { Self::Comma };
        if whole.contains(last.signs().0) {
            return Some(if last == Self::Point { Self::Comma } else { Self::Point });
        }
        let could_group = (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && fraction.bytes().all(|byte| byte.is_ascii_digit());
        (!could_group).then_some(last)
    }

    /// The mark, and the sign that then groups thousands.
    fn signs(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }
}

/// How a file's `1,234` and `1.234` are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Notation {
    /// By the user, or by the file's other numbers.
    pub settled: Option<Mark>,
    /// The mark that needs no asking in this kind of file.
    pub usual: Mark,
}

impl Decimal {
    pub const ZERO: Self = Self { units: 0, places: 0 };
    pub const ONE: Self = Self { units: 1, places: 0 };

    pub fn new(mut units: i64, mut places: u8) -> Self {
        while places > 0 && units % 10 == 0 {
            (units, places) = (units / 10, places - 1);
        }
        Self { units, places }
    }

    /// The error says what is wrong with the word, and the mend.
    #[inline]
    pub fn parse(word: &str, notation: Notation) -> Result<Self, String> {
        match word.parse() {
            Ok(units) => Ok(Self { units, places: 0 }),
            Err(_) => Self::parse_fraction(word, notation).map_err(|fault| {
                format!("`{}` {fault}", word.chars().take(30).collect::<String>())
            }),
        }
    }

    fn parse_fraction(word: &str, notation: Notation) -> Result<Self, &'static str> {
        const NO_NUMBER: &str = "is not a number: write it like 12 or 2.5";
        const TOO_LARGE: &str = "is too large and would overflow: use a larger unit";
        let settled = Mark::of(word).or(notation.settled);
        let (mark, group) = settled.unwrap_or(notation.usual).signs();
        let (digits, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let exponent: i16 = exponent.parse().map_err(|_| NO_NUMBER)?;
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        let unsigned = whole.strip_prefix(['-', '+']).unwrap_or(whole);
        let groups: Vec<&str> = unsigned.split([group, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
        let all = groups.concat() + fraction;
        if all.is_empty()
            || !all.bytes().all(|byte| byte.is_ascii_digit())
            || groups[1..].iter().any(|group| group.len() != 3)
        {
            return Err(NO_NUMBER);
        }
        if settled.is_none() && word.contains(group) {
            return Err(
                "could have decimals or thousands: say which with --decimal-mark point or comma",
            );
        }

        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self::new(0, 0));
        }
        let places =
            fraction.len() as i64 - (all.len() - significant.len()) as i64 - i64::from(exponent);
        if places > MAX_PLACES.into() {
            return Err("has more than 9 decimals: round it, or use a smaller unit");
        }
        let factor = 10i64.checked_pow((-places).clamp(0, 99) as u32);
        let units = significant
            .parse::<i64>()
            .ok()
            .zip(factor)
            .and_then(|(units, factor)| units.checked_mul(factor));
        let sign = if whole.starts_with('-') { -1 } else { 1 };
        Ok(Self::new(sign * units.ok_or(TOO_LARGE)?, places.max(0) as u8))
    }

    /// A float without its noise, so that 8.3 − 8.2 is 0.1. `None` unless it is a short decimal.
    pub fn from_float(number: f64) -> Option<Self> {
        let near = |places: u8, tolerance: f64| {
            let scale = 10f64.powi(places.into());
            let units = (number * scale).round();
            (units.abs() < 9e15 && (units / scale - number).abs() <= tolerance)
                .then(|| Self::new(units as i64, places))
        };
        let typed = (0..=MAX_PLACES).find_map(|places| near(places, 0.0));
        // A difference of two dates, in seconds, is off by up to a millionth.
        let tolerance = |places: u8| 2e-6 / 10f64.powi(places.into());
        typed
            .filter(|typed| typed.places < 7 || typed.units.abs() < 1_000_000_000_000)
            .or_else(|| (0..=6).find_map(|places| near(places, tolerance(places))))
            .or(typed)
    }

    /// From billionths, if it fits.
    pub fn from_rank(mut rank: i128) -> Option<Self> {
        let mut places = MAX_PLACES;
        if rank % 1_000_000_000 == 0 {
            (rank, places) = (rank / 1_000_000_000, 0);
        }
        while places > 0 && rank % 10 == 0 {
            (rank, places) = (rank / 10, places - 1);
        }
        Some(Self { units: rank.try_into().ok()?, places })
    }

    #[inline]
    pub fn not_negative(self) -> Result<Self, String> {
        match self.units {
            0.. => Ok(self),
            _ => Err(format!("{self} is negative: it must be 0 or more")),
        }
    }

    pub fn places(self) -> u8 {
        self.places
    }

    /// In units of 10^−`places`, rounded down.
    pub fn floor(self, places: u8) -> i128 {
        (i128::from(self.units) * 10i128.pow(places.into()))
            .div_euclid(10i128.pow(self.places.into()))
    }

    /// In units of 10^−`places`, if that is exact and fits.
    pub fn exactly(self, places: u8) -> Option<i64> {
        self.floor(places).try_into().ok().filter(|_| self.places <= places)
    }

    pub fn to_f64(self) -> f64 {
        self.units as f64 / 10f64.powi(self.places.into())
    }

    /// A key that sorts by value.
    pub fn rank(self) -> i128 {
        self.floor(MAX_PLACES)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places == 0 {
            return write!(f, "{}", self.units);
        }
        let (size, one) = (self.units.unsigned_abs(), 10u64.pow(self.places.into()));
        let sign = if self.units < 0 { "-" } else { "" };
        write!(f, "{sign}{}.{:0width$}", size / one, size % one, width = self.places.into())
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.places {
            0 => serializer.serialize_i64(self.units),
            _ => serializer.serialize_f64(self.to_f64()),
        }
    }
}

/// Numbers of 0 or more, all in the unit of the finest so far.
#[derive(Clone, Default)]
pub(crate) struct Scaled {
    pub values: Vec<i64>,
    pub places: u8,
}

impl Scaled {
    #[inline]
    pub fn push(&mut self, number: Decimal) -> Result<(), String> {
        self.refine(number.not_negative()?.places)?;
        let value = if number.places == self.places {
            Some(number.units)
        } else {
            number.exactly(self.places)
        };
        self.values
            .push(value.filter(|&value| value <= MAX_TOTAL).ok_or_else(|| self.overflow(number))?);
        Ok(())
    }

    pub fn get(&self, index: usize) -> Decimal {
        Decimal::new(self.values[index], self.places)
    }

    /// Changes to a unit that is at least this fine.
    pub fn refine(&mut self, places: u8) -> Result<(), String> {
        let Some(more @ 1..) = places.checked_sub(self.places) else { return Ok(()) };
        let (factor, largest) =
            (10i64.pow(more.into()), self.values.iter().copied().max().unwrap_or(0));
        let shown = Decimal::new(largest, std::mem::replace(&mut self.places, places));
        if largest > MAX_TOTAL / factor {
            return Err(self.overflow(shown));
        }
        self.values.iter_mut().for_each(|value| *value *= factor);
        Ok(())
    }

    fn overflow(&self, number: Decimal) -> String {
        match self.places {
            0 => format!("{number} is too large and would overflow: use a larger unit"),
            places => {
                format!("{number} would overflow beside a number of {places} decimals: use fewer")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(word: &str, settled: Option<Mark>) -> Result<String, String> {
        Decimal::parse(word, Notation { settled, usual: Mark::Point })
            .map(|number| number.to_string())
    }

    #[test]
    fn numbers_are_read_as_people_write_them() {
        let cases = "2.50=2.5|2,5=2.5|.5=0.5|3.=3|-0.05=-0.05|1.234=1.234|0,125=0.125|1,234.5=1234.5|1.234,5=1234.5|1.234.567=1234567|1 234=1234|1.5E+02=150|25e-3=0.025|0.0=0";
        for (word, value) in cases.split('|').filter_map(|case| case.split_once('=')) {
            assert_eq!(read(word, None).as_deref(), Ok(value), "{word}");
        }
        assert_eq!(read("1,234", Some(Mark::Point)).unwrap(), "1234");
        assert_eq!(read("1,234", Some(Mark::Comma)).unwrap(), "1.234");
        let faults = [
            ("1,234", "--decimal-mark"),
            ("1e400", "overflow"),
            ("0.1234567891", "decimals"),
            ("1:30", "not a number"),
            ("1,2,3", "not a number"),
            ("NaN", "not a number"),
            ("-", "not a number"),
        ];
        for (word, fault) in faults {
            assert!(read(word, None).unwrap_err().contains(fault), "{word}");
        }
    }

    #[test]
    fn a_float_loses_its_noise_and_nothing_else() {
        let hours = (46_000.0 + 9.5 / 24.0) - (46_000.0 + 8.0 / 24.0);
        let cases =
            [(8.3 - 8.2, "0.1"), (hours * 86_400.0, "5400"), (1.000_000_001, "1.000000001")];
        for (number, text) in cases {
            assert_eq!(Decimal::from_float(number).unwrap().to_string(), text);
        }
        assert_eq!(Decimal::from_float(1.0 / 3.0), None);
    }

    proptest::proptest! {
        #[test]
        fn scaling_and_printing_lose_nothing(numbers in proptest::collection::vec((0..1_000_000i64, 0..=9u8), 1..8)) {
            let words: Vec<_> = numbers.iter().map(|&(units, places)| Decimal::new(units, places).to_string()).collect();
            let mut scaled = Scaled::default();
            for word in &words {
                scaled.push(Decimal::parse(word, Notation::default()).unwrap()).unwrap();
            }
            for (word, &value) in words.iter().zip(&scaled.values) {
                assert_eq!(&Decimal::new(value, scaled.places).to_string(), word);
                assert_eq!(Decimal::new(value, scaled.places).to_f64(), word.parse::<f64>().unwrap());
            }
        }
    }
}
