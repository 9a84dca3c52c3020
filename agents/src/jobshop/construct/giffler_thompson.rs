//! Giffler and Thompson's (1960) constructors with priority windows: GTWA, GTWSA and GTWH
//! (sections 4.2.4.4 to 4.2.4.6).

use rand::RngExt;

use super::frontier::Ready;
use super::{Chooser, Frontier, ListScheduler};
use crate::jobshop::JobShop;
use crate::kernels::windows::{self, Rule, Windows};
use crate::{Kind, Param, Params, Rng, Role, Time};

pub fn active() -> Kind<JobShop> {
    kind("gt-active", "GTWA: builds an active schedule, with a random rule in each window", |_| {
        Class::Active
    })
}

pub fn nondelay() -> Kind<JobShop> {
    let about = "GTWSA: builds a non-delay schedule, with a random rule in each window";
    kind("gt-nondelay", about, |_| Class::Hybrid { max_delta: 0.0 })
}

pub fn hybrid() -> Kind<JobShop> {
    let about = "GTWH: builds a schedule between non-delay and active";
    kind("gt-hybrid", about, |params| Class::Hybrid { max_delta: params.real("delta") }).param(
        Param::real(
            "delta",
            0.1,
            0.0..=1.0,
            "each schedule draws its tolerated delay from 0 (non-delay) to this",
        ),
    )
}

fn kind(name: &'static str, about: &'static str, class: fn(&Params) -> Class) -> Kind<JobShop> {
    Kind::new(name, Role::Constructor, about, move |shop: &JobShop, params| {
        let windows =
            Windows::new(Rule::ALL.to_vec(), shop.operation_count(), params.whole("windows"));
        ListScheduler::new(GifflerThompson { class: class(params), windows, delta: 0.0 })
    })
    .param(windows::param())
}

#[derive(Clone, Copy)]
enum Class {
    Active,
    Hybrid { max_delta: f64 },
}

struct GifflerThompson {
    class: Class,
    windows: Windows<Rule>,
    /// The thesis gives δ an interval. One draw for each schedule reproduces its Table 4.2.
    delta: f64,
}

impl Chooser for GifflerThompson {
    fn begin(&mut self, _: &JobShop, rng: &mut Rng) {
        self.windows.redraw(rng);
        if let Class::Hybrid { max_delta } = self.class {
            self.delta = rng.random::<f64>() * max_delta;
        }
    }

    fn choose(&mut self, shop: &JobShop, frontier: &Frontier, rng: &mut Rng) -> usize {
        let first_end = || frontier.least(|ready| ready.end());
        let (anchor, slack) = match self.class {
            Class::Active => (first_end(), None),
            Class::Hybrid { .. } => (frontier.least(|ready| ready.start), Some(self.delta)),
        };
        let latest_start = anchor.start
            + match slack {
                // An anchor of time 0 does not start before its own end, but must be a candidate.
                None => (anchor.time - 1).max(0),
                Some(0.0) => 0,
                Some(delta) => (delta * (first_end().end() - anchor.start) as f64) as Time,
            };
        let in_conflict =
            |ready: &Ready| (ready.machine == anchor.machine) & (ready.start <= latest_start);
        let key = |op| {
            let op = shop.op(op);
            let operations_left = || shop.route(op.job).len() - op.position;
            self.windows.rule_at(frontier.placed()).key(op.time, op.work_left, operations_left)
        };
        frontier.choose(rng, in_conflict, key).expect("the anchor is a candidate")
    }
}
