//! A cell's value as its format shows it.

use calamine::{DataRef, ExcelDateTime};
use jiff::civil::DateTime;

use crate::input::decode::sheet::Kind;
use crate::record::clock;
use crate::record::decimal::Decimal;

/// No plan has a date before 1902, so a smaller serial is a length of time that lacks the format of one.
const FIRST_DATE: f64 = 1000.0;

/// What a cell's format shows that its value does not have.
#[derive(Clone, Default)]
pub(in crate::input::decode) struct Look {
    pub is_struck: bool,
    /// Whether a date is shown with its time, if the format is known.
    pub has_time: Option<bool>,
    /// Whether a number is shown a hundred times as large.
    pub is_percent: bool,
    /// Whether its format shows nothing at all.
    pub is_blank: bool,
    /// What stands before a number and after it, as in `0.0 "h"`.
    pub around: [String; 2],
}

impl Look {
    /// `code` is a number format. Its first section is the one for numbers above 0.
    pub fn of(code: &str, is_struck: bool) -> Self {
        let code = code.replace("General", "0").replace("GENERAL", "0");
        let (mut signs, mut around, mut tokens) =
            (code.chars(), <[String; 2]>::default(), String::new());
        let mut is_percent = false;
        while let Some(sign) = signs.next().filter(|&sign| sign != ';') {
            let side = &mut around[usize::from(tokens.contains('0'))];
            is_percent |= sign == '%';
            match sign {
                '"' => side.extend(signs.by_ref().take_while(|&sign| sign != '"')),
                '\\' => side.extend(signs.next()),
                '_' | '*' => _ = signs.next(),
                '[' => {
                    let inside: String = signs.by_ref().take_while(|&sign| sign != ']').collect();
                    // As in `[$h-409]`. Under a condition, the unit depends on the number.
                    side.extend(inside.strip_prefix('$').and_then(|rest| rest.split('-').next()));
                    let has_units = code.contains('"') && inside.starts_with(['<', '>', '=']);
                    side.extend(has_units.then_some("a conditional format of "));
                }
                '0' | '#' | '?' => tokens.push('0'),
                'a'..='z' | 'A'..='Z' => tokens.push(sign.to_ascii_lowercase()),
                '.' | ',' => {}
                _ => side.push(sign),
            }
        }
        let has_time = tokens.contains(['d', 'y', 'h']).then(|| tokens.contains('h'));
        Self { is_struck, has_time, is_percent, is_blank: code.starts_with(";;;"), around }
    }

    pub fn show(&self, value: &DataRef<'_>, is_1904: bool) -> (String, Kind) {
        match value {
            _ if self.is_blank => (String::new(), Kind::Text),
            DataRef::Empty => (String::new(), Kind::Text),
            DataRef::Int(number) if self.around == ["", ""] => (number.to_string(), Kind::Number),
            DataRef::Int(number) => self.number(*number as f64),
            DataRef::Float(number) => self.number(*number),
            DataRef::SharedString(text) => ((*text).to_owned(), Kind::Text),
            DataRef::String(text) | DataRef::DurationIso(text) => (text.clone(), Kind::Text),
            DataRef::DateTimeIso(text) => match text.trim_end_matches('Z').parse() {
                Ok(date) => self.date(date),
                Err(_) => (text.clone(), Kind::Span),
            },
            DataRef::Bool(flag) => (flag.to_string(), Kind::Text),
            DataRef::DateTime(time) => self.date_or_span(*time, is_1904),
            DataRef::Error(error) => (error.to_string(), Kind::Error),
        }
    }

    pub fn number(&self, number: f64) -> (String, Kind) {
        let text = |number: f64| {
            Decimal::from_float(number)
                .map_or_else(|| number.to_string(), |short| short.to_string())
        };
        let [before, after] = &self.around;
        match [before, after].map(|side| side.contains(char::is_alphabetic)) {
            _ if self.is_percent => (text(number * 100.0) + "%", Kind::Span),
            _ if after.trim() == "%" => (text(number) + "%", Kind::Span),
            [true, _] => (format!("{before}{}{after}", text(number)), Kind::Text),
            [_, true] if number != 0.0 => {
                (format!("{} {}", text(number), after.trim()), Kind::Span)
            }
            _ => (text(number), Kind::Number),
        }
    }

    fn date(&self, date: DateTime) -> (String, Kind) {
        match (self.has_time, date == date.start_of_day()) {
            (Some(true), true) => (date.date().to_string(), Kind::Midnight),
            (Some(false), _) | (None, true) => (date.date().to_string(), Kind::Date),
            _ => {
                let text = date.to_string().replace('T', " ");
                (text.strip_suffix(":00").unwrap_or(&text).to_owned(), Kind::Date)
            }
        }
    }

    fn date_or_span(&self, time: ExcelDateTime, is_1904: bool) -> (String, Kind) {
        let serial = time.as_f64();
        if (time.is_duration() || serial < FIRST_DATE) && serial >= 0.0 {
            return span(serial * 86_400.0);
        }
        let date = clock::from_serial(serial, is_1904).filter(|_| serial >= 0.0);
        date.map_or(("#NUM!".to_owned(), Kind::Error), |date| self.date(date))
    }
}

/// As `1:30`, or as `1:30:15` if it has seconds.
pub(in crate::input::decode) fn span(seconds: f64) -> (String, Kind) {
    let seconds = (seconds * 1000.0).round() / 1000.0;
    let clock = format!("{}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0);
    let rest = format!(":{:06.3}", seconds % 60.0);
    (clock + rest.trim_end_matches('0').trim_end_matches('.').trim_end_matches(":00"), Kind::Span)
}
