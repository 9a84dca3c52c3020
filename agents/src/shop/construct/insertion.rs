//! `insertion`: takes the jobs by their urgency, and puts each whole into the first gaps with room for it.

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::shop::placer::Placer;
use crate::shop::{Schedule, Shop, order};
use crate::{Agent, Context, JobId, Kind, Param, Rng, Role, Step};

const DEFAULT_NOISE: f64 = 0.5;

/// The most other jobs that look for their gaps together with one that they are linked to.
const TOGETHER: usize = 4;

pub fn kind() -> Kind<Shop> {
    let about = "Puts one whole job after another into the first gaps with room for it";
    let noise = "how far a job's turn can be drawn from its urgency, as a part of its work";
    Kind::new("insertion", Role::Constructor, about, |_, params| Insertion {
        noise: params.real("noise"),
        unfinished: None,
    })
    .reads_nothing()
    .param(Param::real("noise", DEFAULT_NOISE, 0.0..=1000.0, noise))
}

/// A fair schedule that differs each time, for searches that have no memory to start from.
pub fn schedule(shop: &Shop, rng: &mut Rng) -> Schedule {
    let mut building = Building::new(shop, DEFAULT_NOISE, rng);
    while building.advance(shop) {}
    building.finish(shop)
}

struct Building {
    placer: Placer,
    /// The last comes first.
    jobs: Vec<JobId>,
    partners: Vec<Vec<JobId>>,
}

impl Building {
    /// Jobs that have a limit to keep come first, and then those that are due.
    fn new(shop: &Shop, noise: f64, rng: &mut Rng) -> Self {
        let urgency = |job: JobId| {
            let ops = || shop.ops_of(job).map(|op| shop.op(op));
            let work = ops().map(|op| op.work_left).max().unwrap_or(0);
            let limit = ops().filter_map(|op| op.deadline.or(op.fixed())).min();
            let due = ops().filter_map(|op| op.due).min();
            let time = limit.or(due).unwrap_or(shop.op(shop.turns_of(job)[0]).earliest[0] - work);
            (
                limit.is_none(),
                due.is_none(),
                time + (noise * work as f64 * rng.random_range(-1.0..=1.0)) as i64,
            )
        };
        let (partners, mut urgencies) =
            (partners(shop), Vec::from_iter(shop.job_ids().map(urgency)));
        // Linked jobs need room at the same time, so they come early too, and so does all that they follow.
        for (urgency, _) in urgencies.iter_mut().zip(&partners).filter(|(_, all)| !all.is_empty()) {
            urgency.0 = false;
        }
        for &op in shop.in_turn.iter().rev() {
            let own = urgencies[shop.op(op).job.index()];
            for before in shop.op(op).before.iter().map(|&before| shop.op(before).job.index()) {
                urgencies[before] = urgencies[before].min(own);
            }
        }
        let order = order::by_key(shop, |op| urgencies[shop.op(op).job.index()]);
        let mut is_listed = vec![false; urgencies.len()];
        let jobs = order.into_iter().rev().map(|op| shop.op(op).job);
        let jobs =
            jobs.filter(|job| !std::mem::replace(&mut is_listed[job.index()], true)).collect();
        let mut placer = Placer::new(shop);
        placer.place_fixed(shop);
        Self { placer, jobs, partners }
    }

    /// False once every job has had its turn.
    fn advance(&mut self, shop: &Shop) -> bool {
        let Some(job) = self.jobs.pop() else { return false };
        let after =
            |other: &JobId| shop.plant.jobs[other.index()].after.iter().map(|&it| JobId::new(it));
        let linked =
            self.partners[job.index()].iter().flat_map(|other| after(other).chain([*other]));
        let mut together = vec![job];
        for other in linked.take(TOGETHER) {
            together.extend((!together.contains(&other)).then_some(other));
        }
        if !self.placer.fill_jobs(shop, &together) && together.len() > 1 {
            self.placer.fill_jobs(shop, &[job]);
        }
        true
    }

    fn finish(mut self, shop: &Shop) -> Schedule {
        self.placer.postpone(shop);
        self.placer.schedule(shop)
    }
}

/// By job, the others that it has a link with.
fn partners(shop: &Shop) -> Vec<Vec<JobId>> {
    let mut partners = vec![Vec::new(); shop.plant.jobs.len()];
    let links = shop.op_ids().flat_map(|op| shop.links_from.of(op));
    for link in links.filter(|link| !shop.is_followed(link)) {
        let [one, other] = [link.from.op, link.to.op].map(|op| shop.op(op).job);
        if one != other {
            partners[one.index()].push(other);
            partners[other.index()].push(one);
        }
    }
    for all in &mut partners {
        all.sort_unstable();
        all.dedup();
    }
    partners
}

struct Insertion {
    noise: f64,
    unfinished: Option<Building>,
}

impl Agent<Shop> for Insertion {
    fn step(&mut self, cx: &mut Context<'_, Shop>) -> Step {
        let shop = cx.problem();
        let mut building =
            self.unfinished.take().unwrap_or_else(|| Building::new(shop, self.noise, cx.rng()));
        while building.placer.timelines.work < STEP_WORK && building.advance(shop) {}
        cx.spend(std::mem::take(&mut building.placer.timelines.work));
        match building.jobs.is_empty() {
            true => cx.submit(building.finish(shop)),
            false => self.unfinished = Some(building),
        }
        Ok(())
    }
}
