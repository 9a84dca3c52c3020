//! What the reviews of adaptive shares keep from one to the next.

use std::collections::BTreeMap;
use std::time::Duration;

use super::worth::{Standing, Tally};
use crate::memory::credit::Account;

/// What the reviews remember of the team.
#[derive(Default)]
pub(super) struct Reviews {
    /// By the name in the team file.
    pub standings: BTreeMap<String, Standing>,
    /// The copies of each agent that has earned more than its file gives it.
    pub copies: BTreeMap<String, usize>,
    /// The team's seconds of work, and the time on the timetable, at the last review.
    pub worked: f64,
    pub last: Duration,
    pub next_announcement: Duration,
}

/// The share of one copy of an agent.
pub(super) struct Allotment {
    /// The share in force, and the last adaptive one that was announced.
    pub share: f64,
    pub announced: Option<f64>,
    /// Its totals at the last review, and when it was last seen to have worked.
    pub reviewed: Tally,
    pub sleeps: u64,
    pub worked_at: Duration,
}

impl Allotment {
    pub fn new(share: f64, account: &Account, now: Duration) -> Self {
        let (reviewed, sleeps) = (tally(account), account.sleeps.get());
        Self { share, announced: None, reviewed, sleeps, worked_at: now }
    }
}

pub(super) fn tally(account: &Account) -> Tally {
    let seconds = account.turn_nanos.get() as f64 / 1e9;
    let (solutions, messages) = (account.offered() as f64, account.messages.get() as f64);
    Tally { merit: *account.merit.lock(), seconds, solutions, messages }
}
