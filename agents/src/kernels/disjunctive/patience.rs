//! How long a tabu search goes on without a gain.

use crate::{Param, Params};

pub struct Patience {
    given: Option<usize>,
    effort: f64,
    taper: f64,
    /// The run's progress and the agent's iterations when the present search began.
    stint: (f64, u64),
    /// The iterations that a whole budget allows, at the pace of the last search.
    measured: Option<f64>,
}

impl Patience {
    pub fn params() -> [Param; 3] {
        let patience = "iterations without a gain that end a search; auto grows with the budget";
        let effort = "the auto patience, over the root of the iterations that the budget allows";
        let taper =
            "how many times longer the auto patience is at the budget's start than at its end";
        [
            Param::auto("patience", 1..=u32::MAX, patience),
            Param::real("effort", 2.5, 0.01..=1000.0, effort),
            Param::real("taper", 1.0, 0.001..=1000.0, taper),
        ]
    }

    pub fn new(params: &Params) -> Self {
        let (given, effort) = (params.auto("patience"), params.real("effort"));
        Self { given, effort, taper: params.real("taper"), stint: (0.0, 0), measured: None }
    }

    pub fn start(&mut self, progress: f64, iterations: u64) {
        self.stint = (progress, iterations);
    }

    /// A longer budget is shared evenly between longer searches and more of them.
    pub fn now(&mut self, progress: f64, iterations: u64) -> usize {
        let (spent, done) = (progress - self.stint.0, iterations - self.stint.1);
        if spent > 0.0 && done > 0 {
            self.measured = Some(done as f64 / spent);
        }
        let effort = self.effort * self.taper.powf(0.5 - progress);
        let auto = self.measured.map_or(1000.0, |allowed| effort * allowed.sqrt());
        self.given.unwrap_or(auto.clamp(100.0, 1e6) as usize)
    }
}
