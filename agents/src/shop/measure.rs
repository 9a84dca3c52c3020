//! What an objective is made of.

use std::ops::{Index, IndexMut};

/// Something to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The last end.
    Makespan,
    /// The sum of weight × time late.
    Tardiness,
    /// The longest time late, unweighted.
    MaxTardiness,
    /// The sum of the late jobs' weights.
    LateJobs,
    /// The sum of weight × (end − release).
    FlowTime,
    /// The sum of all setups.
    SetupTime,
    /// The sum of early weight × time before the due date.
    Earliness,
}

impl Measure {
    /// Every measure.
    pub const ALL: &[Self] = &[
        Self::Makespan,
        Self::Tardiness,
        Self::MaxTardiness,
        Self::LateJobs,
        Self::FlowTime,
        Self::SetupTime,
        Self::Earliness,
    ];

    /// Its key in files and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Makespan => "makespan",
            Self::Tardiness => "tardiness",
            Self::MaxTardiness => "max_tardiness",
            Self::LateJobs => "late_jobs",
            Self::FlowTime => "flow_time",
            Self::SetupTime => "setup_time",
            Self::Earliness => "earliness",
        }
    }

    /// The measure with this key.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|measure| measure.name() == name)
    }

    /// Whether the unit of time is a factor of its unit.
    pub fn is_timed(self) -> bool {
        self != Self::LateJobs
    }

    /// Whether the unit of the jobs' weights is.
    pub fn is_weighted(self) -> bool {
        matches!(self, Self::Tardiness | Self::LateJobs | Self::FlowTime | Self::Earliness)
    }
}

/// A number for each measure: a schedule's values, or an objective's factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures([i64; Measure::ALL.len()]);

impl Measures {
    /// Sets one number.
    #[must_use]
    pub fn with(mut self, measure: Measure, value: i64) -> Self {
        self[measure] = value;
        self
    }

    /// Each measure with its number.
    pub fn iter(self) -> impl Iterator<Item = (Measure, i64)> {
        Measure::ALL.iter().copied().zip(self.0)
    }
}

impl Index<Measure> for Measures {
    type Output = i64;

    fn index(&self, measure: Measure) -> &i64 {
        &self.0[measure as usize]
    }
}

impl IndexMut<Measure> for Measures {
    fn index_mut(&mut self, measure: Measure) -> &mut i64 {
        &mut self.0[measure as usize]
    }
}
