//! What a study's seconds are, where they are not those of the wall.

use serde::{Deserialize, Serialize};

use crate::Options;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Clock {
    /// On simulated processors, a step takes the processor time that it needed.
    Simulated,
    /// A step takes the work that was counted for it.
    Counted,
    /// A step takes a millisecond.
    Steps,
}

impl Clock {
    /// `None` for the wall's.
    pub(super) fn of(options: &Options) -> Option<Self> {
        match (options.deterministic, options.processors, options.stop.steps) {
            (false, processors, _) => processors.map(|_| Self::Simulated),
            (true, None, Some(_)) => Some(Self::Steps),
            (true, ..) => Some(Self::Counted),
        }
    }

    /// The title of an axis of time.
    pub(super) fn unit(clock: Option<Self>) -> &'static str {
        match clock {
            None => "seconds",
            Some(Self::Simulated) => "simulated seconds",
            Some(Self::Counted) => "seconds of counted work",
            Some(Self::Steps) => "thousands of steps",
        }
    }
}
