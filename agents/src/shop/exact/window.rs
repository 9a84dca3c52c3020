//! `exact-window`: frees a stretch of a schedule, or a few of its machines, and solves that part exactly.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::frame::{Frame, Freedom};
use super::model::Model;
use super::solution::Finding;
use super::{AsShop, MOST_PAIRS, STEP_WORK};
use crate::kernels::coroutine::Coroutine;
use crate::shop::{Schedule, Shop};
use crate::{Agent, Context, Idle, Kind, Param, Rng, Role, Solution, Step};

/// The operations that the first part of each shape frees.
const FIRST_SIZE: f64 = 30.0;

/// What a shape's size is multiplied by after a part that was solved, and divided by after one that was not.
const GROWTH: f64 = 1.1;

pub(crate) fn kind<P: AsShop>() -> Kind<P> {
    let about = "Frees a stretch of a schedule or a few machines, and solves that part exactly";
    let effort = "the steps that one part may take; the parts grow until they need them";
    let patience = "parts without a gain that end a search";
    Kind::new("exact-window", Role::Improver, about, |_, params| Windows {
        effort: params.whole("effort") as u64,
        patience: params.whole("patience"),
        shop: None,
        sizes: [FIRST_SIZE; 2],
        search: None,
    })
    .param(Param::whole("effort", 20, 1..=1_000_000, effort))
    .param(Param::whole("patience", 10, 1..=u32::MAX, patience))
}

#[derive(Clone, Copy)]
enum Shape {
    Stretch,
    Machines,
}

enum Part {
    Building(Coroutine<Model>),
    Solving(Box<Model>),
}

struct Search {
    schedule: Schedule,
    /// The parts since the last gain.
    failures: usize,
    part: Option<(Shape, Part)>,
}

struct Windows {
    effort: u64,
    patience: usize,
    /// Made at the first step, so that the team starts at once.
    shop: Option<Arc<Shop>>,
    /// By shape, the operations to free.
    sizes: [f64; 2],
    search: Option<Search>,
}

impl<P: AsShop> Agent<P> for Windows {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        self.shop = self.shop.take().or_else(|| cx.problem().as_shop());
        let Some(shop) = &self.shop else {
            tracing::warn!("`exact-window` leaves, as the shop is too large for it");
            return Err(Idle::Finished);
        };
        let Some(search) = &mut self.search else {
            let start = cx.pick_or(|problem, _| problem.quick_solution())?;
            self.search =
                Some(Search { schedule: P::widen(shop, &start), failures: 0, part: None });
            return Ok(());
        };
        let (shape, is_solved) = match &mut search.part {
            None => {
                let shape = if cx.rng().random() { Shape::Stretch } else { Shape::Machines };
                let size = self.sizes[shape as usize] as usize;
                let frame = free(shop, &search.schedule, shape, size, cx.rng());
                if frame.pair_count(&frame.users(shop)) <= MOST_PAIRS {
                    let model =
                        Model::build(Arc::clone(shop), frame, search.schedule.objective() - 1);
                    search.part = Some((shape, Part::Building(Coroutine::new(model))));
                    return Ok(());
                }
                (shape, false)
            }
            Some((shape, Part::Building(building))) => {
                if let Some(mut model) = building.resume() {
                    model.follow(&search.schedule);
                    search.part = Some((*shape, Part::Solving(model.into())));
                }
                return Ok(());
            }
            Some((shape, Part::Solving(model))) => match model.search(STEP_WORK) {
                Finding::Schedule(schedule) => {
                    model.tighten(schedule.objective() - 1);
                    model.follow(&schedule);
                    let problem = cx.problem();
                    cx.report(schedule.objective(), || problem.narrow(schedule.clone()));
                    (search.schedule, search.failures) = (schedule, 0);
                    return Ok(());
                }
                Finding::Open if model.solver.work < self.effort * STEP_WORK => return Ok(()),
                finding => (*shape, matches!(finding, Finding::Refuted)),
            },
        };
        let size = &mut self.sizes[shape as usize];
        let is_optimal = is_solved && *size as usize >= shop.ops.len();
        *size = (if is_solved { *size * GROWTH } else { *size / GROWTH })
            .min(shop.ops.len() as f64)
            .max(2.0);
        (search.part, search.failures) = (None, search.failures + 1);
        cx.count(1);
        if let Some(search) =
            self.search.take_if(|search| is_optimal || search.failures >= self.patience)
        {
            cx.submit(cx.problem().narrow(search.schedule));
        }
        Ok(())
    }
}

/// Frees about `size` operations of a schedule.
fn free(shop: &Shop, base: &Schedule, shape: Shape, size: usize, rng: &mut Rng) -> Frame {
    let (count, size) = (shop.ops.len(), size.min(shop.ops.len()));
    // In a long schedule, machines are freed only for a stretch too.
    let width = match shape {
        Shape::Stretch => size,
        Shape::Machines => (4 * size).min(count),
    };
    // A stretch may be drawn past either end, so that the ends are freed as often as the middle.
    let first = rng.random_range(0..count).saturating_sub(width / 2).min(count - width);
    let machine = |op| shop.mode(base.assignment(op).mode).machine.index();
    let mut loads = vec![0; shop.plant.machines.len()];
    base.order()[first..first + width].iter().for_each(|&op| loads[machine(op)] += 1);
    let mut machines: Vec<usize> = (0..loads.len()).collect();
    machines.shuffle(rng);
    let (mut is_free, mut freed) = (vec![false; loads.len()], 0);
    for machine in machines {
        is_free[machine] = freed < size;
        freed += loads[machine];
    }
    Frame::of(base, |place, op| match place {
        _ if place < first => Freedom::Before,
        _ if place >= first + width => Freedom::After,
        _ if is_free[machine(op)] => Freedom::Free,
        _ => Freedom::Kept,
    })
}
