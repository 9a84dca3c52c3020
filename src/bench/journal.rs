//! The runs that are done, as JSON Lines, so that an interrupted benchmark can go on.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::FORMAT;
use crate::InputError;
use crate::store::Journal;

/// One run. Objectives are in the instance's own unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measurement {
    pub instance: String,
    pub seed: u64,
    pub jobs: usize,
    pub machines: usize,
    pub objective: f64,
    pub lower_bound: f64,
    /// How long it ran, and how long it could have.
    pub seconds: f64,
    pub budget: f64,
    /// Each new best, as (seconds, objective).
    pub course: Vec<(f64, f64)>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    /// What every run must have in common with the others.
    team: String,
    budget: String,
}

/// A journal of this team and budget, and the runs that it has.
pub(crate) fn open_journal(
    path: &Path,
    team: &str,
    budget: &str,
) -> Result<(Journal<Measurement>, Vec<Measurement>), InputError> {
    let header = Header { format: FORMAT, team: team.to_owned(), budget: budget.to_owned() };
    Journal::open(path, "bench", &header, |old| match old {
        old if old.format > FORMAT => Some("it is from a later ateam".to_owned()),
        old if old.team != team => Some("its runs are of another team".to_owned()),
        old => (old.budget != budget).then(|| format!("its runs had {}", old.budget)),
    })
}
