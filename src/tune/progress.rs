//! How far a tuning has come.

use std::fmt;
use std::time::Duration;

/// How far a tuning has come. It prints as one line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TuningProgress {
    /// What it is doing.
    pub stage: TuningStage,
    /// The runs that are made, with those of its journal.
    pub runs: usize,
    /// Its wall time, with that of its journal.
    pub spent: Duration,
    /// The part of its budget that is spent, from 0 to 1.
    pub fraction: f64,
    /// The per cent by which the last race's winner beat the starting team in training. It won by
    /// those runs, so this flatters it.
    pub lead: Option<f64>,
}

/// What a tuning is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TuningStage {
    /// It tries the starting team.
    #[default]
    Starting,
    /// It races candidates.
    Racing {
        /// The race's number, from 1.
        race: usize,
        /// The candidates that entered it.
        entrants: usize,
        /// Those that are still in it.
        alive: usize,
    },
    /// It compares the winner with the starting team on what it held out.
    Validating,
}

impl fmt::Display for TuningProgress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spent = humantime::format_duration(Duration::from_secs(self.spent.as_secs()));
        write!(formatter, "{:.0}%, {spent}, {} runs: ", 100.0 * self.fraction, self.runs)?;
        match self.stage {
            TuningStage::Starting => write!(formatter, "trying the starting team"),
            TuningStage::Racing { race, entrants, alive } => {
                write!(formatter, "race {race}, {alive} of {entrants} candidates left")
            }
            TuningStage::Validating => write!(formatter, "validating the winner"),
        }?;
        self.lead.map_or(Ok(()), |lead| write!(formatter, "; gain in training {lead:.2}%"))
    }
}
