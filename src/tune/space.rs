//! The parameter space: the keys of a team file that a tuning may change, and the values of each.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::Value;

/// The values in which a candidate differs from the starting team, by the names of their dimensions.
pub(super) type Settings = BTreeMap<String, Value>;

#[derive(Clone, Debug, Default)]
pub(super) struct Space {
    /// Those of one owner are neighbours, and a condition names an earlier one.
    pub dimensions: Vec<Dimension>,
    /// The agents that make the first population, which earn little credit but are needed.
    pub fillers: Vec<String>,
}

/// The table of a team file that a key stands in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Team,
    Memory(String),
    Agent(String),
}

#[derive(Clone, Debug)]
pub(super) struct Dimension {
    /// Such as `tabu.tenure`.
    pub name: String,
    pub owner: Owner,
    pub key: String,
    pub domain: Domain,
    /// The starting team's value, which need not be in the domain.
    pub start: Value,
    pub condition: Option<Condition>,
}

/// The values of another key with which a dimension has an effect.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub name: String,
    pub start: Value,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Domain {
    Choice(Vec<Value>),
    Range(Range),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
    pub whole: bool,
}

impl Space {
    /// The dimensions of each owner.
    pub fn groups(&self) -> impl Iterator<Item = &[Dimension]> {
        self.dimensions.chunk_by(|a, b| a.owner == b.owner)
    }

    /// Drops the values that have no effect, so that equal teams have equal settings.
    pub fn normalise(&self, mut settings: Settings) -> Settings {
        for dimension in &self.dimensions {
            if !dimension.is_active(&settings) || *dimension.value(&settings) == dimension.start {
                settings.remove(&dimension.name);
            }
        }
        settings
    }
}

impl Dimension {
    pub fn value<'a>(&'a self, settings: &'a Settings) -> &'a Value {
        settings.get(&self.name).unwrap_or(&self.start)
    }

    pub fn is_active(&self, settings: &Settings) -> bool {
        self.condition.as_ref().is_none_or(|condition| {
            condition.values.contains(settings.get(&condition.name).unwrap_or(&condition.start))
        })
    }

    /// Whether all its values come to the same in a run on one thread.
    pub fn is_only_about_threads(&self) -> bool {
        let is_single = |value: &Value| *value == 1 || value == "threads";
        let Domain::Choice(values) = &self.domain else { return false };
        self.key == "copies" && is_single(&self.start) && values.iter().all(is_single)
    }

    pub fn allows(&self, value: &Value) -> bool {
        *value == self.start
            || match &self.domain {
                Domain::Choice(values) => values.contains(value),
                Domain::Range(range) => {
                    value.as_f64().is_some_and(|value| (range.low..=range.high).contains(&value))
                }
            }
    }
}

impl Range {
    /// What is added before taking logarithms, so that zero has one. `None` for a linear scale.
    fn offset(self) -> Option<f64> {
        match self.low {
            low if low > 0.0 && self.high >= 10.0 * low => Some(0.0),
            0.0 if self.high > 1.0 && !self.whole => Some(self.high / 1000.0),
            0.0 if self.high > 10.0 => Some((self.high / 1000.0).max(1.0)),
            _ => None,
        }
    }

    /// The ends of its scale. A whole number at either end has as much room as any other.
    fn ends(self) -> [f64; 2] {
        let margin = if self.whole { 0.499 } else { 0.0 };
        [self.low - margin, self.high + margin].map(|end| self.scaled(end))
    }

    fn scaled(self, value: f64) -> f64 {
        self.offset().map_or(value, |offset| (value + offset).ln())
    }

    /// Where a value is on its scale, from 0 to 1.
    pub fn position(self, value: f64) -> f64 {
        let [low, high] = self.ends();
        (self.scaled(value.clamp(self.low, self.high)) - low) / (high - low)
    }

    /// The value at a position, with no more digits than tell it from its neighbours.
    pub fn at(self, position: f64) -> Value {
        let [low, high] = self.ends();
        let exact = |position: f64| {
            let scaled = low + position * (high - low);
            self.offset().map_or(scaled, |offset| scaled.exp() - offset)
        };
        let place = (exact(position + 0.02) - exact(position)).log10().floor() as i32;
        let place = if self.whole { place.max(0) } else { place };
        let digits = (exact(position) / 10f64.powi(place)).round();
        // Parsing gives the number that is written shortest, where a product would not.
        let rounded: f64 = format!("{digits}e{place}").parse().unwrap_or(self.low);
        number(rounded.clamp(self.low, self.high))
    }
}

/// A number in the one form that settings have it in, since JSON tells 1 from 1.0.
pub(super) fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

/// A value as the command line has it, without quotes.
pub(super) fn shown(value: &Value) -> String {
    match value {
        Value::Null => "unset".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Choice(values) => {
                formatter.write_str(&values.iter().map(shown).collect::<Vec<_>>().join(","))
            }
            Self::Range(range) => {
                let point = |end: f64| if range.whole || end.fract() != 0.0 { "" } else { ".0" };
                let Range { low, high, .. } = *range;
                write!(formatter, "{low}{}..{high}{}", point(low), point(high))?;
                formatter.write_str(if range.offset().is_some() { " (log)" } else { "" })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_a_wide_range_is_its_geometric_mean() {
        let real = |low, high| Range { low, high, whole: false };
        assert_eq!(real(0.01, 100.0).at(0.5), 1);
        assert_eq!(real(0.0, 1.0).at(0.333), 0.33);
        assert_eq!(real(0.99, 0.999).at(0.5), 0.9945);
        assert!((real(0.01, 100.0).position(10.0) - 0.75).abs() < 1e-12);
    }

    #[test]
    fn every_whole_number_of_a_range_can_be_drawn_and_no_other() {
        for (low, high) in [(7, 8), (0, 30), (1, 12), (-3, 3)] {
            let range = Range { low: low.into(), high: high.into(), whole: true };
            let mut drawn: Vec<_> = (0..=1000).map(|at| range.at(f64::from(at) / 1e3)).collect();
            drawn.dedup();
            assert_eq!(drawn, Vec::from_iter((low..=high).map(Value::from)));
        }
    }
}
