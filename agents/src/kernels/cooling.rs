//! A cooling schedule that fits itself to the run's budget.

use rand::RngExt;

use crate::{Param, Params, Rng};

/// The temperature is recomputed after this many moves.
const STAGE: u64 = 64;

/// Geometric cooling over a part of the budget, or over a number of moves if those end sooner.
pub(crate) struct Cooling {
    first: f64,
    last: f64,
    span: f64,
    most_moves: u64,
    /// The run's progress when this cooling started.
    started: f64,
    moves: u64,
    done: f64,
    temperature: f64,
}

impl Cooling {
    pub fn params([first, last]: [f64; 2]) -> [Param; 4] {
        [
            Param::real(
                "temperature",
                first,
                1e-6..=100.0,
                "the first temperature, relative to the instance's scale",
            ),
            Param::real("last_temperature", last, 1e-6..=100.0, "the last temperature, likewise"),
            Param::real(
                "span",
                0.2,
                1e-6..=1.0,
                "the part of the run's budget that one search takes",
            ),
            Param::auto(
                "moves",
                1..=u32::MAX,
                "the most moves in one search; auto grows with the instance",
            ),
        ]
    }

    pub fn new(params: &Params, auto_moves: u64) -> Self {
        Self {
            first: params.real("temperature"),
            last: params.real("last_temperature"),
            span: params.real("span"),
            most_moves: params.auto("moves").map_or(auto_moves, |moves| moves as u64),
            started: 0.0,
            moves: 0,
            done: 0.0,
            temperature: 0.0,
        }
    }

    pub fn start(&mut self, progress: f64) {
        (self.started, self.moves) = (progress, 0);
    }

    /// The part of the cooling that is over, from 0 to 1.
    pub fn done(&self) -> f64 {
        self.done
    }

    /// The temperature of the next move, or `None` at the end. `scale` gives its unit.
    #[inline]
    pub fn next(&mut self, progress: f64, scale: impl FnOnce() -> f64) -> Option<f64> {
        if self.moves.is_multiple_of(STAGE) {
            // A search that starts late is shorter, so that it is cold by the end of the run.
            let span = self.span.min(1.0 - self.started).max(0.1 * self.span);
            let done =
                ((progress - self.started) / span).max(self.moves as f64 / self.most_moves as f64);
            if done >= 1.0 {
                return None;
            }
            self.done = done;
            self.temperature = scale() * self.first * (self.last / self.first).powf(done);
        }
        self.moves += 1;
        Some(self.temperature)
    }

    /// Metropolis's rule. The hopeless cases, which are most, draw no number.
    #[inline]
    pub fn accepts(rise: f64, temperature: f64, rng: &mut Rng) -> bool {
        rise <= 0.0
            || (rise < 12.0 * temperature && rng.random::<f64>() < (-rise / temperature).exp())
    }
}
