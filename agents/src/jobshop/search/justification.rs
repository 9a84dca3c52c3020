//! `justification`: forward-backward scheduling, after Li and Willis (1992), in O(N log N) a pass.
//!
//! Each pass dispatches the shop from its other end, and favours the operations that had the longest
//! paths behind them in the pass before. So it learns which jobs the bottlenecks wait for.

use rand::RngExt;

use crate::agent::STEP_WORK;
use crate::jobshop::construct::dispatch::{self, Simulation};
use crate::jobshop::{JobShop, OpId, Schedule};
use crate::{Agent, Context, Kind, Param, Role, Step, Time};

pub fn kind() -> Kind<JobShop> {
    let about = "Dispatches backwards and forwards in turn, by the paths of the pass before";
    Kind::new("justification", Role::Improver, about, |_, params| Justification {
        patience: params.whole("patience"),
        noise: params.real("noise"),
        mirror: None,
        search: None,
    })
    .param(Param::whole("patience", 30, 1..=u32::MAX, "passes without a gain that end a search"))
    .param(Param::real(
        "noise",
        0.5,
        0.0..=1000.0,
        "the largest change of a priority, in mean times",
    ))
}

struct Justification {
    patience: usize,
    noise: f64,
    /// The shop with time reversed, in which operation i is N − 1 − i.
    mirror: Option<JobShop>,
    search: Option<Search>,
}

struct Search {
    best: Schedule,
    failures: usize,
    /// The last pass, which was in the other direction.
    guide: Schedule,
    is_backward: bool,
    pass: Simulation,
}

fn mirror_of(shop: &JobShop) -> JobShop {
    let reversed =
        |job| shop.route(job).iter().rev().map(|op| (op.machine.index(), op.time)).collect();
    let mut routes: Vec<_> = shop.jobs().map(reversed).collect();
    routes.reverse();
    JobShop::new(shop.machine_count(), &routes).expect("a shop's mirror is a shop")
}

impl Agent<JobShop> for Justification {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let mirror = &*self.mirror.get_or_insert_with(|| mirror_of(shop));
        let Some(search) = &mut self.search else {
            let best = Schedule::clone(&*cx.pick_or(dispatch::schedule)?);
            cx.spend_passes(5);
            let pass = Simulation::new(mirror, None);
            self.search =
                Some(Search { guide: best.clone(), best, failures: 0, is_backward: true, pass });
            return Ok(());
        };
        cx.spend(30 * shop.operation_count().min(STEP_WORK / 30));
        let (this, other) = if search.is_backward { (mirror, shop) } else { (shop, mirror) };
        let reflect = |op: OpId| OpId::new(shop.operation_count() - 1 - op.index());
        let (guide, noise) = (&search.guide, self.noise * shop.mean_time());
        let priority = |op| {
            guide.start(reflect(op)) + this.op(op).time + (noise * cx.rng().random::<f64>()) as Time
        };
        if !search.pass.advance(this, STEP_WORK / 30, priority) {
            return Ok(());
        }

        let order = std::mem::replace(&mut search.pass, Simulation::new(other, None)).order;
        search.guide = Schedule::new(this, order);
        search.failures += 1;
        if search.guide.makespan() < search.best.makespan() {
            search.best = match search.is_backward {
                true => Schedule::new(
                    shop,
                    search.guide.order().iter().rev().copied().map(reflect).collect(),
                ),
                false => search.guide.clone(),
            };
            search.failures = 0;
            cx.report(search.best.makespan(), || search.best.clone());
        }
        search.is_backward ^= true;
        cx.count(1);
        if let Some(search) = self.search.take_if(|search| search.failures >= self.patience) {
            cx.submit(search.best);
        }
        Ok(())
    }
}
