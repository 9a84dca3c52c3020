//! Giffler and Thompson's (1960) constructors with priority windows, as the job shop has them.
//!
//! A ready operation stands on the option that would end it first. Where jobs are due, the windows also
//! draw rules that see due dates, and where there are setups, one that sees those.

use rand::RngExt;

use super::{Builder, Draft, Method};
use crate::kernels::windows::{self, Windows};
use crate::shop::Shop;
use crate::shop::features::Feature;
use crate::shop::placer::Fit;
use crate::shop::primitives::Mode;
use crate::{Kind, Param, Params, Rng, Role, Time};

pub fn active() -> Kind<Shop> {
    let about = "GTWA: builds an active schedule, with a random rule in each window";
    kind("gt-active", about, |_| None)
}

pub fn nondelay() -> Kind<Shop> {
    let about = "GTWSA: builds a non-delay schedule, with a random rule in each window";
    kind("gt-nondelay", about, |_| Some(0.0))
}

pub fn hybrid() -> Kind<Shop> {
    let about = "GTWH: builds a schedule between non-delay and active";
    let delta = "each schedule draws its tolerated delay from 0 (non-delay) to this";
    kind("gt-hybrid", about, |params| Some(params.real("delta"))).param(Param::real(
        "delta",
        0.1,
        0.0..=1.0,
        delta,
    ))
}

fn kind(name: &'static str, about: &'static str, delta: fn(&Params) -> Option<f64>) -> Kind<Shop> {
    Kind::new(name, Role::Constructor, about, move |shop: &Shop, params| {
        let mut rules = windows::Rule::ALL.map(Rule::Thesis).to_vec();
        if shop.ops.iter().any(|op| op.due.is_some()) {
            rules.extend([Rule::EarliestDue, Rule::HeaviestLate]);
        }
        rules.extend(shop.has(Feature::Setups).then_some(Rule::ShortestSetup));
        Builder::new(GifflerThompson {
            windows: Windows::new(rules, shop.ops.len(), params.whole("windows")),
            max_delta: delta(params),
            delta: None,
            fits: Vec::new(),
        })
    })
    .param(windows::param())
}

#[derive(Clone, Copy)]
enum Rule {
    Thesis(windows::Rule),
    EarliestDue,
    /// The greatest weight among the operations that are behind their due date.
    HeaviestLate,
    ShortestSetup,
}

impl Rule {
    /// The operation with the least key goes first.
    fn key(self, shop: &Shop, fit: &Fit) -> Time {
        let mode = mode(shop, fit);
        let op = shop.op(mode.op);
        let job = &shop.plant.jobs[op.job.index()];
        match self {
            Self::Thesis(rule) => {
                rule.key(mode.duration, op.work_left, || job.operations.len() - op.position)
            }
            Self::EarliestDue => op.due.unwrap_or(Time::MAX),
            Self::HeaviestLate => match op.due {
                Some(due) if due < fit.end => -job.weight,
                due => due.map_or(Time::MAX, |due| due - fit.end),
            },
            Self::ShortestSetup => fit.setup,
        }
    }
}

fn mode<'a>(shop: &'a Shop, fit: &Fit) -> &'a Mode {
    shop.mode(fit.position.assignment.mode)
}

struct GifflerThompson {
    windows: Windows<Rule>,
    /// `None` for active schedules.
    max_delta: Option<f64>,
    delta: Option<f64>,
    /// The ready operations, each on its quickest option.
    fits: Vec<Fit>,
}

impl Method for GifflerThompson {
    fn begin(&mut self, _: &Shop, rng: &mut Rng) {
        self.windows.redraw(rng);
        self.delta = self.max_delta.map(|most| rng.random::<f64>() * most);
    }

    fn advance(&mut self, shop: &Shop, draft: &mut Draft, rng: &mut Rng) -> bool {
        while let Some(op) = draft.ready.pop() {
            self.fits.push(draft.cheapest(shop, op, 0.0));
        }
        draft.timelines.work += 3 * self.fits.len();
        let least = |key: fn(&&Fit) -> Time| self.fits.iter().min_by_key(key).copied();
        let Some(first_end) = least(|fit| fit.end) else { return false };
        let anchor = self.delta.and(least(|fit| fit.start)).unwrap_or(first_end);
        let latest_start = match self.delta {
            // An anchor of time 0 does not start before its own end, but must be a candidate.
            None => anchor.start.max(anchor.end - 1),
            Some(delta) => anchor.start + (delta * (first_end.end - anchor.start) as f64) as Time,
        };
        let (machine, rule) = (mode(shop, &anchor).machine, self.windows.rule_at(draft.placed()));
        let in_conflict = (self.fits.iter().enumerate())
            .filter(|(_, fit)| fit.start <= latest_start && mode(shop, fit).machine == machine);
        let (index, _) = in_conflict
            .min_by_key(|(_, fit)| {
                let deadline = shop.op(mode(shop, fit).op).deadline.unwrap_or(Time::MAX);
                (deadline, rule.key(shop, fit), rng.random::<u32>())
            })
            .expect("the anchor is a candidate");

        let chosen = self.fits.swap_remove(index);
        draft.place(shop, chosen);
        for fit in &mut self.fits {
            if shop.share_a_resource(fit.position.assignment, chosen.position.assignment) {
                *fit = draft.cheapest(shop, mode(shop, fit).op, 0.0);
            }
        }
        true
    }
}
