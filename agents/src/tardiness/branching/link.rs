//! What passes between the agent and its search.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::kernels::parallel::Plan;
use crate::tardiness::{Flow, Fractional, Tardiness, dispatch};
use crate::{JobId, Objective, Problem, Solution};

#[derive(Default)]
pub(super) struct Mailbox {
    /// The objective of the best schedule that the team or the search has.
    pub best: Objective,
    pub bound: Objective,
    /// The bound before the first split.
    pub root_bound: Option<Objective>,
    /// The parts that were split in this step.
    pub splits: u64,
    pub plan: Option<Plan>,
    pub point: Option<Fractional>,
    pub is_resting: bool,
}

/// A job of no length runs at time 0 and costs nothing, so the search is not told of it. The link
/// turns the search's indices back into the instance's.
#[derive(Clone)]
pub(super) struct Link {
    shop: Arc<Tardiness>,
    /// The instance's job for each of the search's.
    jobs: Arc<[JobId]>,
    /// Only one side runs at a time, so the lock is never contended.
    mailbox: Arc<Mutex<Mailbox>>,
}

impl Link {
    /// The link, and the instance to search: every job has some length, and no machine is spare.
    pub fn new(shop: &Tardiness) -> (Self, Tardiness) {
        let start = shop.quick_solution();
        let jobs: Arc<[JobId]> =
            (0..shop.jobs.len()).map(JobId::new).filter(|&job| shop.job(job).time > 0).collect();
        let searched = Tardiness {
            jobs: jobs.iter().map(|&job| *shop.job(job)).collect(),
            machines: shop.machines.min(jobs.len()),
        };
        let mailbox = Mailbox { best: start.objective(), plan: Some(start), ..Mailbox::default() };
        (Self { shop: Arc::new(shop.clone()), jobs, mailbox: Arc::new(mailbox.into()) }, searched)
    }

    pub fn open(&self) -> MutexGuard<'_, Mailbox> {
        self.mailbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn best(&self) -> Objective {
        self.open().best
    }

    pub fn prove(&self, bound: Objective) {
        let mut mailbox = self.open();
        mailbox.bound = mailbox.bound.max(bound);
    }

    /// Schedules the jobs in the order in which they start if they have these ends.
    pub fn offer(&self, ends: &[f64]) {
        let plan = dispatch::in_order(&self.shop, |job| {
            let end = self.jobs.binary_search(&job).map_or(f64::MIN, |index| ends[index]);
            end - self.shop.job(job).time as f64
        });
        let mut mailbox = self.open();
        if plan.objective() < mailbox.best {
            (mailbox.best, mailbox.plan) = (plan.objective(), Some(plan));
        }
    }

    pub fn send(&self, mut flows: Vec<Flow>) {
        for job in flows.iter_mut().flat_map(|flow| [&mut flow.from, &mut flow.to]).flatten() {
            *job = self.jobs[job.index()];
        }
        self.open().point = Some(Fractional::new(flows));
    }
}
