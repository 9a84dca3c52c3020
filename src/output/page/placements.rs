//! What one agent does to one memory: how many solutions it places, and how near they are to what was there.

use serde::{Serialize, Serializer};

/// Periods grow with the time, so that a run's first moments and its last hour both stay in view.
const PERIODS_PER_DOUBLING: f64 = 4.0;

/// The end of the first period, in seconds.
const FIRST_END: f64 = 1e-3;

/// How far an accepted solution is from its kin. Traces of earlier releases have neither.
#[derive(Clone, Copy, Default)]
pub(super) struct Distances {
    /// To the nearer of its parents.
    pub parent: Option<f64>,
    /// To the nearest member before it came.
    pub nearest: Option<f64>,
}

#[derive(Default, Serialize)]
pub(super) struct Placements {
    pub rejected: u64,
    /// The members that it has destroyed itself, and not by displacing them.
    pub destroyed: u64,
    /// Only those in which it placed a solution.
    periods: Vec<Period>,
}

#[derive(Default, Serialize)]
struct Period {
    from: f64,
    to: f64,
    placed: u64,
    parent: Mean,
    nearest: Mean,
}

#[derive(Default)]
struct Mean {
    sum: f64,
    count: u64,
}

impl Placements {
    /// The times must not decrease.
    pub fn place(&mut self, t: f64, distances: Distances) {
        if self.periods.last().is_none_or(|last| t > last.to) {
            let end = |number: f64| FIRST_END * (number / PERIODS_PER_DOUBLING).exp2();
            let number = ((t / FIRST_END).log2() * PERIODS_PER_DOUBLING).ceil().max(0.0);
            let from = if number == 0.0 { 0.0 } else { end(number - 1.0) };
            self.periods.push(Period { from, to: end(number), ..Period::default() });
        }
        if let Some(period) = self.periods.last_mut() {
            period.placed += 1;
            period.parent.add(distances.parent);
            period.nearest.add(distances.nearest);
        }
    }
}

impl Mean {
    fn add(&mut self, value: Option<f64>) {
        self.sum += value.unwrap_or_default();
        self.count += u64::from(value.is_some());
    }
}

/// As the mean and the count, so that the page can pool periods.
impl Serialize for Mean {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        ((1e6 * self.sum / self.count.max(1) as f64).round() / 1e6, self.count).serialize(to)
    }
}
