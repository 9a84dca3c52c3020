//! `prover`: refutes one value after another, from the bound up to the team's best.

use std::sync::Arc;

use tracing::debug;

use super::clash::Clash;
use super::frame::Frame;
use super::ladder::{Ladder, Rung};
use super::model::Model;
use super::solution::Finding;
use super::{AsShop, MOST_PAIRS, STEP_WORK};
use crate::kernels::coroutine::Coroutine;
use crate::shop::{Schedule, Shop};
use crate::{
    Agent, COMPLETE, Context, Idle, Kind, MAX_TOTAL, Objective, Param, Problem, Role, Solution,
    Step,
};

/// Searches whose conflicts rest on more decisions than this seldom end within seconds.
const HOPEFUL_GLUE: f64 = 11.0;

/// A forecast can be too high by about this factor.
const OPTIMISM: f64 = 4.0;

/// A climb that is not half way to the best after this part of the budget will not get there.
const TRIAL: f64 = 0.02;

pub(crate) fn kind<P: AsShop>() -> Kind<P> {
    let about = "Raises the lower bound, up to a proof, by a search that learns from its conflicts";
    let rest = "the part of its share that it takes while a proof is out of reach";
    Kind::new("prover", Role::Bounder, about, |_, params| Prover {
        rest: params.real("rest"),
        shop: None,
        guide: None,
        ladder: Ladder::default(),
        stage: Stage::Idle,
        pace: Pace::default(),
    })
    .also_writes(COMPLETE)
    .param(Param::real("rest", 0.04, 0.0..=1.0, rest))
}

enum Stage {
    Idle,
    Building(Coroutine<Model>, Rung),
    Searching(Box<Model>, Rung),
    /// There is no schedule, and it looks for the rules to blame.
    Explaining(Box<Clash>),
}

struct Prover {
    rest: f64,
    /// Made at the first step, so that the team starts at once.
    shop: Option<Arc<Shop>>,
    /// The team's best, or a dispatched schedule while it has none.
    guide: Option<Schedule>,
    ladder: Ladder,
    stage: Stage,
    pace: Pace,
}

/// The work done with a whole share, and the part of the budget that it took.
#[derive(Default)]
struct Pace {
    work: f64,
    progress: f64,
    /// The progress at the last step, if the prover then claimed its whole share.
    since: Option<f64>,
}

impl Pace {
    fn record(&mut self, work: u64, progress: f64) {
        if let Some(since) = self.since {
            (self.work, self.progress) =
                (self.work + work as f64, self.progress + progress - since);
        }
    }

    /// The work that the rest of the budget allows.
    fn work_left(&self, progress: f64) -> f64 {
        if self.progress > 0.0 {
            self.work / self.progress * (1.0 - progress)
        } else {
            f64::INFINITY
        }
    }
}

impl<P: AsShop> Agent<P> for Prover {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        let Some(shop) = self.shop.clone() else {
            self.shop = cx.problem().as_shop().filter(|shop| {
                let frame = Frame::whole(shop);
                frame.pair_count(&frame.users(shop)) <= MOST_PAIRS
            });
            let Some(shop) = &self.shop else {
                debug!("the shop is too large for the prover, so the bound stays the first one");
                return Err(Idle::Finished);
            };
            self.ladder = Ladder::new(shop.has_only_makespan());
            return Ok(());
        };
        let (best, bound) = (self.read_best(&shop, cx), cx.bound().max(0));
        if bound >= best {
            return Err(Idle::Finished);
        }
        match &mut self.stage {
            Stage::Idle => {
                // Without a schedule there is nothing to climb to, and any schedule will do.
                let rung = match best {
                    Objective::MAX => Rung::new(MAX_TOTAL, f64::INFINITY),
                    _ => self.ladder.next(bound, best),
                };
                let model = Model::build(Arc::clone(&shop), Frame::whole(&shop), rung.limit);
                self.stage = Stage::Building(Coroutine::new(model), rung);
            }
            Stage::Building(building, rung) => {
                if let Some(mut model) = building.resume() {
                    self.guide.iter().for_each(|guide| model.follow(guide));
                    model.solver.aim_to_refute();
                    self.stage = Stage::Searching(model.into(), *rung);
                }
            }
            Stage::Explaining(clash) => return clash.step(cx, |job| job),
            // Another agent has got further.
            Stage::Searching(model, _) if model.limit < bound => self.stage = Stage::Idle,
            Stage::Searching(..) => return self.search(cx, bound, best),
        }
        Ok(())
    }
}

impl Prover {
    /// Takes the team's best as the guide if it is new, and returns its objective.
    fn read_best<P: AsShop>(&mut self, shop: &Shop, cx: &mut Context<'_, P>) -> Objective {
        let best = cx.best().unwrap_or(Objective::MAX);
        if self.guide.as_ref().is_none_or(|guide| best < guide.objective()) {
            let guide = match cx.best_solution() {
                Some(solution) => P::widen(shop, &solution),
                None => shop.quick_solution(),
            };
            if let Stage::Searching(model, _) = &mut self.stage {
                model.follow(&guide);
            }
            self.guide = Some(guide);
        }
        best
    }

    fn search<P: AsShop>(
        &mut self,
        cx: &mut Context<'_, P>,
        bound: Objective,
        best: Objective,
    ) -> Step {
        let Stage::Searching(model, rung) = &mut self.stage else { return Ok(()) };
        if best < Objective::MAX && rung.allowance.is_infinite() {
            self.stage = Stage::Idle;
            return Ok(());
        }
        model.tighten(best - 1);
        if model.solver.work as f64 > rung.allowance {
            rung.lower(model.solver.work as f64);
            model.tighten(bound.midpoint(model.limit));
        }
        let (work, conflicts) = (model.solver.work, model.solver.conflicts);
        let finding = model.search(STEP_WORK);
        cx.count(model.solver.conflicts - conflicts);
        self.pace.record(model.solver.work - work, cx.progress());

        let (spent, glue) = (model.solver.work as f64, model.solver.glue);
        let forecast = self.ladder.forecast(best - 1).map_or(0.0, |forecast| forecast / OPTIMISM);
        // What has taken long will take long, whatever the forecast.
        let needed = (forecast - spent).max(if forecast > 0.0 { spent / 2.0 } else { spent });
        // The first conflicts rest on more, as the search has not yet found what to decide.
        let hopeful = HOPEFUL_GLUE * (1.0 + 500.0 / (500.0 + model.solver.conflicts as f64));
        // Without a schedule there is no climb that could lag, and perhaps nothing for the others to find.
        let lags = best < Objective::MAX && model.limit < best / 2 && self.pace.progress > TRIAL;
        let has_chance = !lags && glue <= hopeful && needed <= self.pace.work_left(cx.progress());
        self.pace.since = has_chance.then(|| cx.progress());
        cx.claim(match has_chance {
            true => 1.0,
            // Not even the bound is likely to rise.
            false if glue > 2.0 * HOPEFUL_GLUE && model.limit == bound => self.rest / 4.0,
            false => self.rest,
        });

        match finding {
            Finding::Open => {}
            Finding::Schedule(schedule) => {
                model.tighten(schedule.objective() - 1);
                cx.submit(cx.problem().narrow(schedule));
            }
            Finding::Refuted if model.limit == MAX_TOTAL => {
                cx.claim(1.0);
                self.stage = Stage::Explaining(Clash::new(Arc::clone(&model.shop)).into());
            }
            Finding::Refuted => {
                debug!(limit = model.limit, conflicts = model.solver.conflicts, "refuted");
                cx.raise_bound(model.limit + 1);
                self.ladder.record(model.limit, rung.cost(spent));
                self.stage = Stage::Idle;
            }
            Finding::TooLoose if model.limit > bound => model.tighten(bound.midpoint(model.limit)),
            Finding::TooLoose => return Err(Idle::Finished),
        }
        Ok(())
    }
}
