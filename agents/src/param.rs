//! Numeric parameters of agents and policies.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::Serialize;

/// A parameter that a team file can set.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Param {
    /// Its key in a team file.
    pub name: &'static str,
    /// What it does, in a line.
    pub about: &'static str,
    /// Its value when left out. `None` is `"auto"`: derived from the instance.
    pub default: Option<f64>,
    /// The least value allowed.
    pub min: f64,
    /// The greatest value allowed.
    pub max: f64,
    /// Whether it must be a whole number.
    pub whole: bool,
}

impl Param {
    /// A real parameter.
    pub fn real(
        name: &'static str,
        default: f64,
        range: RangeInclusive<f64>,
        about: &'static str,
    ) -> Self {
        let (min, max) = range.into_inner();
        Self { name, about, default: Some(default), min, max, whole: false }
    }

    /// A whole-number parameter.
    pub fn whole(
        name: &'static str,
        default: u32,
        range: RangeInclusive<u32>,
        about: &'static str,
    ) -> Self {
        Self { default: Some(default.into()), ..Self::auto(name, range, about) }
    }

    /// A whole-number parameter that the agent derives from the instance when it is left out.
    pub fn auto(name: &'static str, range: RangeInclusive<u32>, about: &'static str) -> Self {
        let (min, max) = range.into_inner();
        Self { name, about, default: None, min: min.into(), max: max.into(), whole: true }
    }

    /// Whether the parameter may take this value.
    pub fn allows(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value) && (!self.whole || value.fract() == 0.0)
    }
}

/// Values of parameters, by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Params(BTreeMap<&'static str, f64>);

impl Params {
    /// Sets one value.
    #[must_use]
    pub fn with(mut self, name: &'static str, value: f64) -> Self {
        self.0.insert(name, value);
        self
    }

    /// Adds the default of every declared parameter that has no value.
    #[must_use]
    pub fn or_defaults(mut self, declared: &[Param]) -> Self {
        for param in declared {
            if let Some(default) = param.default {
                self.0.entry(param.name).or_insert(default);
            }
        }
        self
    }

    /// The value of a [`Param::real`].
    ///
    /// # Panics
    /// If no such parameter was declared.
    pub fn real(&self, name: &str) -> f64 {
        *self.0.get(name).unwrap_or_else(|| panic!("the parameter `{name}` is not declared"))
    }

    /// The value of a [`Param::whole`].
    ///
    /// # Panics
    /// If no such parameter was declared.
    pub fn whole(&self, name: &str) -> usize {
        self.real(name) as usize
    }

    /// The value of a [`Param::auto`], if it was set.
    pub fn auto(&self, name: &str) -> Option<usize> {
        self.0.get(name).map(|&value| value as usize)
    }
}
