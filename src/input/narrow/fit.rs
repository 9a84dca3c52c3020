//! What each special problem can express.

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use crate::input::description::{Changeovers, Description, Job, On, Rules};
use crate::input::limits;
use crate::record::decimal::Decimal;

/// In the order in which they are tried.
pub(in crate::input) const SPECIAL: [&str; 5] =
    [JobShop::NAME, Unrelated::NAME, Setups::NAME, Resources::NAME, Tardiness::NAME];

/// The rules that a special problem may have, or may be asked to do without.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    Dues,
    Weights,
    Releases,
    Predecessors,
    Lags,
    Starts,
    Closed,
    Workers,
    Changeovers,
    Resources,
}

impl Rule {
    pub fn all_in(plant: &Description<'_>) -> Vec<Self> {
        let job = |has: fn(&Job<'_>) -> bool| plant.jobs.iter().any(has);
        let operation = |has: fn(&Rules) -> bool| plant.rules.iter().any(has);
        let has_changeovers =
            !matches!(&plant.changeovers, Changeovers::Listed(all) if all.is_empty());
        let has_ranges = matches!(plant.changeovers, Changeovers::Ranges { .. });
        let found = [
            (Self::Dues, job(|job| job.due.is_some())),
            (Self::Weights, job(|job| job.weight != Decimal::ONE)),
            (
                Self::Releases,
                job(|job| job.release != Decimal::ZERO)
                    || operation(|one| one.release != Decimal::ZERO),
            ),
            (
                Self::Predecessors,
                job(|job| !job.after.is_empty()) || operation(|one| one.after.is_some()),
            ),
            (Self::Lags, operation(|one| one.lag != Decimal::ZERO)),
            (Self::Starts, operation(|one| one.start.is_some())),
            (
                Self::Closed,
                plant.horizon.is_some() || plant.closed.iter().any(|periods| !periods.is_empty()),
            ),
            (Self::Workers, plant.workers > 0),
            (Self::Changeovers, has_changeovers && !has_ranges),
            (Self::Resources, has_ranges),
        ];
        found.into_iter().filter_map(|(rule, is_there)| is_there.then_some(rule)).collect()
    }

    pub fn is_part_of(self, problem: &str) -> bool {
        matches!(
            (self, problem),
            (Self::Dues | Self::Weights, Tardiness::NAME)
                | (Self::Changeovers, Setups::NAME)
                | (Self::Resources, Resources::NAME)
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Dues => "due dates",
            Self::Weights => "weights",
            Self::Releases => "release dates",
            Self::Predecessors => "predecessors",
            Self::Lags => "waits",
            Self::Starts => "fixed starts",
            Self::Closed => "shifts and downtime",
            Self::Workers => "workers",
            Self::Changeovers => "changeovers",
            Self::Resources => "setups with resources",
        }
    }

    pub fn remove(self, plant: &mut Description<'_>) {
        let (jobs, operations) = (plant.jobs.iter_mut(), plant.rules.iter_mut());
        match self {
            Self::Dues => jobs.for_each(|job| job.due = None),
            Self::Weights => jobs.for_each(|job| job.weight = Decimal::ONE),
            Self::Releases => {
                jobs.for_each(|job| job.release = Decimal::ZERO);
                operations.for_each(|one| one.release = Decimal::ZERO);
            }
            Self::Predecessors => {
                jobs.for_each(|job| job.after.clear());
                operations.for_each(|one| one.after = None);
            }
            Self::Lags => operations.for_each(|one| one.lag = Decimal::ZERO),
            Self::Starts => operations.for_each(|one| one.start = None),
            Self::Closed => (plant.closed, plant.horizon) = (Vec::new(), None),
            Self::Workers => (plant.workers, plant.legend.workers) = (0, Vec::new()),
            Self::Changeovers | Self::Resources => {
                (plant.changeovers, plant.spare) =
                    (Changeovers::Listed(Default::default()), Default::default())
            }
        }
    }
}

/// Whether a description has more than the rules that are named above. These patterns list every field, and
/// compare what is left of an operation with nothing, so a new rule counts without being entered here.
fn has_others(plant: &Description<'_>) -> bool {
    let Description {
        links,
        jobs,
        rules,
        header: _,
        stated: _,
        machines: _,
        workers: _,
        operations: _,
        times: _,
        closed: _,
        horizon: _,
        changeovers: _,
        spare: _,
        objective: _,
        legend: _,
        notes: _,
    } = plant;
    let of_job =
        |Job { keys, place: _, operations: _, release: _, due: _, weight: _, after: _ }: &Job<
            '_,
        >| !keys.is_empty();
    let of_operation = |rules: &Rules| {
        // A family matters only with changeovers, and a pause only with closed time.
        let Rules { family, after, lag, release, is_unbroken, start, .. } = rules.clone();
        *rules != Rules { family, after, lag, release, is_unbroken, start, ..Rules::default() }
    };
    !links.is_empty() || jobs.iter().any(of_job) || rules.iter().any(of_operation)
}

/// The one machine of an operation, if its options differ at most in their workers.
pub(super) fn only_machine(on: &On) -> Option<usize> {
    match on {
        On::Machine(machine) => Some(*machine),
        On::Listed(options) => options
            .first()
            .map(|first| first.0)
            .filter(|&first| options.iter().all(|one| one.0 == first)),
        On::Any | On::Each => None,
    }
}

/// An operation's least time on each machine, if it can run on all.
pub(super) fn on_every_machine(on: &On, times: &[i64], machines: usize) -> Option<Vec<i64>> {
    match on {
        On::Machine(_) => (machines == 1).then(|| times.to_vec()),
        On::Any => Some(vec![times[0]; machines]),
        On::Each => Some(times.to_vec()),
        On::Listed(options) if options.len() < machines => None,
        On::Listed(options) => {
            let mut least = vec![None; machines];
            for (&(machine, _), &time) in options.iter().zip(times) {
                let slot = least.get_mut(machine)?;
                *slot = Some(time.min(slot.unwrap_or(time)));
            }
            least.into_iter().collect()
        }
    }
}

fn is_single(plant: &Description<'_>) -> bool {
    plant.jobs.iter().all(|job| job.operations == 1)
}

fn is_parallel(plant: &Description<'_>) -> bool {
    let is_open = |(on, times)| {
        matches!(on, &On::Any | &On::Each) || on_every_machine(on, times, plant.machines).is_some()
    };
    is_single(plant) && plant.timed().all(is_open)
}

/// Whether the problem has such jobs, once the rules that can be left out are.
pub(super) fn has_shape(plant: &Description<'_>, problem: &str) -> bool {
    let jobs = plant.jobs.len();
    match problem {
        _ if has_others(plant) => false,
        JobShop::NAME => plant.operations.iter().all(|on| only_machine(on).is_some()),
        Unrelated::NAME => is_parallel(plant),
        Setups::NAME => {
            is_parallel(plant) && limits::entries(&[plant.machines, jobs, jobs]).is_ok()
        }
        Resources::NAME => {
            is_parallel(plant) && matches!(plant.changeovers, Changeovers::Ranges { .. })
        }
        _ => {
            is_parallel(plant)
                && plant.timed().all(|(_, times)| times.iter().all(|&time| time == times[0]))
                && plant.jobs.iter().all(|job| job.due.is_some_and(|due| due.rank() >= 0))
        }
    }
}

/// Why jobs that are of the problem's kind do not have its shape. `None` if they are of another kind.
pub(super) fn obstacle(plant: &Description<'_>, problem: &str) -> Option<&'static str> {
    match problem {
        _ if has_others(plant) => Some("the file's further rules"),
        JobShop::NAME if plant.operations.iter().any(|on| matches!(on, On::Any)) => None,
        JobShop::NAME => Some("a choice of machines"),
        _ if !is_single(plant) => None,
        _ if !is_parallel(plant) => Some("a job that cannot run on every machine"),
        Setups::NAME => Some("changeovers between so many jobs"),
        Tardiness::NAME if plant.jobs.iter().any(|job| job.due.is_some()) => {
            Some("machines that differ, or a job that is overdue or never due")
        }
        _ => None,
    }
}
