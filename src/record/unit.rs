//! The decimals of the user's numbers. A run knows only whole ones.

use ateam_agents::shop::{Measure, Quantity};
use ateam_agents::{Objective, Time};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::decimal::Decimal;

/// The JSON fields that hold an objective, and those that hold a mean of them.
const OBJECTIVES: [&str; 5] = ["objective", "lower_bound", "upper_bound", "best", "worst"];
const MEANS: [&str; 2] = ["mean", "mean_objective"];

/// The decimals of the user's times and objectives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Unit {
    pub time: u8,
    pub objective: u8,
    /// Of a shop's weights, which its measures need.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub weight: u8,
}

fn is_zero(places: &u8) -> bool {
    *places == 0
}

impl Unit {
    pub fn is_whole(self) -> bool {
        self == Self::default()
    }

    pub fn time(self, time: Time) -> Decimal {
        Decimal::new(time, self.time)
    }

    pub fn objective(self, objective: Objective) -> Decimal {
        Decimal::new(objective, self.objective)
    }

    /// The decimals of a rule's number.
    pub fn places(self, quantity: Quantity) -> u8 {
        match quantity {
            Quantity::Instant | Quantity::Date | Quantity::Length => self.time,
            Quantity::Weight => self.weight,
            Quantity::Count | Quantity::Flag => 0,
        }
    }

    pub fn measure_places(self, measure: Measure) -> u8 {
        u8::from(measure.is_timed()) * self.time + u8::from(measure.is_weighted()) * self.weight
    }

    pub fn measure(self, name: &str, value: i64) -> Decimal {
        Decimal::new(value, self.places_of(name))
    }

    fn places_of(self, measure: &str) -> u8 {
        Measure::named(measure).map_or(0, |measure| self.measure_places(measure))
    }

    pub fn mean(self, mean: f64) -> f64 {
        mean / 10f64.powi(self.objective.into())
    }

    /// The greatest objective that is at most this one of the user's.
    pub fn target(self, target: Decimal) -> Objective {
        target.floor(self.objective).clamp(Objective::MIN.into(), Objective::MAX.into())
            as Objective
    }

    /// A result, a status or an event as JSON in the user's unit, which it names unless that is whole.
    pub fn present(self, value: &impl Serialize) -> Value {
        let mut value = serde_json::to_value(value).expect("results have only text keys");
        if !self.is_whole() {
            convert(&mut value, &|number, is_mean| match is_mean {
                true => self.mean(number).into(),
                false => serde_json::json!(self.objective(number as Objective)),
            });
            for (name, measure) in measures(&mut value) {
                *measure =
                    serde_json::json!(measure.as_i64().map(|whole| self.measure(name, whole)));
            }
            value["decimals"] = serde_json::json!(self);
        }
        value
    }

    /// The inverse of [`present`](Self::present), which leaves a schedule empty.
    pub fn recover(mut value: Value) -> (Self, Value) {
        let unit: Self = serde_json::from_value(value["decimals"].clone()).unwrap_or_default();
        let unit = Self {
            time: unit.time.min(9),
            objective: unit.objective.min(18),
            weight: unit.weight.min(9),
        };
        value.get_mut("schedule").into_iter().for_each(|rows| *rows = Value::Array(Vec::new()));
        convert(&mut value, &|number, is_mean| match number * 10f64.powi(unit.objective.into()) {
            mean if is_mean => mean.into(),
            objective => (objective.round() as Objective).into(),
        });
        for (name, measure) in measures(&mut value) {
            let scale = 10f64.powi(unit.places_of(name).into());
            *measure = measure.as_f64().map(|number| (number * scale).round() as i64).into();
        }
        (unit, value)
    }
}

fn measures(result: &mut Value) -> impl Iterator<Item = (&String, &mut Value)> {
    result.get_mut("measures").and_then(Value::as_object_mut).into_iter().flatten()
}

fn convert(value: &mut Value, change: &dyn Fn(f64, bool) -> Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| convert(item, change)),
        Value::Object(fields) => {
            for (key, field) in fields {
                let is_mean = MEANS.contains(&key.as_str());
                match field.as_f64() {
                    Some(number) if is_mean || OBJECTIVES.contains(&key.as_str()) => {
                        *field = change(number, is_mean)
                    }
                    _ => convert(field, change),
                }
            }
        }
        _ => {}
    }
}
