//! `refuter`: proves that a large shop has no schedule, by finding a few of its jobs that have none.
//!
//! The prover needs a model of the whole shop. But rules that clash are mostly those of one job, of linked jobs,
//! or of jobs whose limits lie close in time. So this looks at such groups, small ones first.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use super::clash::Clash;
use super::frame::Frame;
use super::model::Model;
use super::{MOST_PAIRS, STEP_WORK};
use crate::kernels::coroutine::Coroutine;
use crate::kernels::learning::Verdict;
use crate::shop::features::{Feature, Features};
use crate::shop::{Job, Link, Machine, Measure, Measures, Plant, Shop};
use crate::{Agent, Context, Idle, Kind, MAX_TOTAL, Role, Step};

/// The jobs of a group, before those that are linked to them. Groups of one size overlap by half.
const SIZES: [usize; 4] = [4, 12, 32, 80];

/// The steps of search that a group gets.
const STEPS_FOR_ONE: usize = 10;

/// With no others, every list of the operations gives a schedule.
const ALWAYS_FEASIBLE: Features = {
    use Feature::*;
    Features::of(&[Choices, Workers, Setups, ClosedTime, OwnCalendars, Unbroken])
        .and(&[EarliestStarts, EarliestEnds, Lags])
        .and(&[Makespan, OtherPeaks, DelayRates, LateFees, EarlyRates, SetupCosts])
};

pub(in crate::shop) fn kind() -> Kind<Shop> {
    let about = "Proves that a large shop has no schedule, by finding a few jobs that have none";
    Kind::new("refuter", Role::Bounder, about, |_, _| Refuter {
        groups: None,
        jobs: Vec::new(),
        stage: Stage::Idle,
    })
}

enum Stage {
    Idle,
    Building(Arc<Shop>, Coroutine<Model>),
    Searching(Arc<Shop>, Box<Model>, usize),
    Explaining(Box<Clash>),
}

struct Refuter {
    /// Those that are still to be looked at. They are listed at the first step, so that the team starts at once.
    groups: Option<VecDeque<Vec<usize>>>,
    /// The present group, in order.
    jobs: Vec<usize>,
    stage: Stage,
}

impl Agent<Shop> for Refuter {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let whole = cx.problem();
        if cx.best().is_some() || whole.is_within(ALWAYS_FEASIBLE) {
            return Err(Idle::Finished);
        }
        match &mut self.stage {
            Stage::Idle => {
                let group = self.groups.get_or_insert_with(|| groups(whole)).pop_front();
                self.jobs = with_linked(&whole.plant, &group.ok_or(Idle::Finished)?);
                let Ok(shop) = Shop::new(part(&whole.plant, &self.jobs)).map(Arc::new) else {
                    return Ok(());
                };
                let frame = Frame::whole(&shop);
                if frame.pair_count(&frame.users(&shop)) <= MOST_PAIRS {
                    let model = Model::build(Arc::clone(&shop), frame, MAX_TOTAL);
                    self.stage = Stage::Building(shop, Coroutine::new(model));
                }
            }
            Stage::Building(shop, building) => {
                if let Some(model) = building.resume() {
                    self.stage = Stage::Searching(Arc::clone(shop), model.into(), STEPS_FOR_ONE);
                }
            }
            Stage::Searching(shop, model, steps) => match model.solver.search(STEP_WORK) {
                Verdict::Open if *steps > 1 => *steps -= 1,
                Verdict::Refuted => {
                    self.stage = Stage::Explaining(Clash::new(Arc::clone(shop)).into())
                }
                _ => self.stage = Stage::Idle,
            },
            Stage::Explaining(clash) => return clash.step(cx, |job| self.jobs[job]),
        }
        Ok(())
    }
}

/// Runs of jobs in the order of their first limits.
fn groups(shop: &Shop) -> VecDeque<Vec<usize>> {
    let mut jobs = Vec::from_iter(shop.job_ids());
    jobs.sort_by_cached_key(|&job| shop.ops_of(job).flat_map(|op| shop.op(op).latest).min());
    let jobs = &jobs;
    let runs = |size: usize| {
        let run =
            move |first| Vec::from_iter(jobs[first..].iter().take(size).map(|job| job.index()));
        (0..jobs.len().saturating_sub(size / 2).max(1)).step_by(size / 2).map(run)
    };
    SIZES.into_iter().flat_map(runs).collect()
}

/// In order, with some of those that they follow or have a link with.
fn with_linked(plant: &Plant, group: &[usize]) -> Vec<usize> {
    let mut jobs = BTreeSet::from_iter(group.iter().copied());
    let most = 4 * group.len();
    loop {
        let links = plant
            .links
            .iter()
            .flat_map(|link| [[link.from.job, link.to.job], [link.to.job, link.from.job]]);
        let linked = links.filter(|[own, _]| jobs.contains(own)).map(|[_, other]| other);
        let before = jobs.iter().flat_map(|&job| plant.jobs[job].after.iter().copied());
        let new = Vec::from_iter(
            linked.chain(before).filter(|job| !jobs.contains(job)).take(most - jobs.len()),
        );
        if new.is_empty() {
            return jobs.into_iter().collect();
        }
        jobs.extend(new);
    }
}

/// A plant of these jobs alone, which has a schedule if the whole has one. It has no setups, since one can be
/// longer when the operation between two others is gone.
fn part(plant: &Plant, jobs: &[usize]) -> Plant {
    let renumber = |job: &usize| jobs.binary_search(job).ok();
    let job = |&job: &usize| Job {
        after: plant.jobs[job].after.iter().filter_map(renumber).collect(),
        ..plant.jobs[job].clone()
    };
    let link = |&(mut link): &Link| {
        (link.from.job, link.to.job) = (renumber(&link.from.job)?, renumber(&link.to.job)?);
        Some(link)
    };
    let machine =
        |machine: &Machine| Machine { closed: machine.closed.clone(), ..Machine::default() };
    Plant {
        machines: plant.machines.iter().map(machine).collect(),
        workers: plant.workers.clone(),
        jobs: jobs.iter().map(job).collect(),
        objective: Some(Measures::default().with(Measure::Makespan, 1)),
        links: plant.links.iter().filter_map(link).collect(),
        weight_places: plant.weight_places,
    }
}
