//! `packing`: a search for a schedule that ends at the lower bound, for shops whose machines are nearly full.
//!
//! Each machine's work is packed into the time before the bound, so its order alone gives its starts. The
//! operations of a job may then overlap, and the search reorders each machine until none does. It mends all the
//! machines at once, where a search on the critical path sees one fault among a thousand.

mod packed;
mod stretch;

use packed::Packed;

use crate::agent::STEP_WORK;
use crate::jobshop::{JobShop, Schedule};
use crate::{Agent, COMPLETE, Context, Kind, Param, Role, Step};

/// The work of trying one operation's moves.
const VISIT_WORK: usize = 50;

/// A sweep gains if it takes the overlap below this part of that at the last gain.
const GAIN: f64 = 0.97;

/// In its first sweeps the overlap may rise, as the weights and margins build up. After as many without a gain,
/// the search leaves ever more of its time to other agents.
const SETTLING: usize = 40;

/// With more overlap for each operation than this part of a mean time, the packing makes a poor schedule.
const USABLE: f64 = 0.1;

/// What its claim is multiplied by after a search that did not give the team a new best.
const RETREAT: f64 = 0.1;

pub fn kind() -> Kind<JobShop> {
    let about =
        "Packs each machine into the lower bound, and reorders it until no job overlaps itself";
    Kind::new("packing", Role::Improver, about, |_, params| Packing {
        patience: params.whole("patience"),
        claim: 1.0,
        search: None,
    })
    .param(Param::whole(
        "patience",
        300,
        1..=u32::MAX,
        "sweeps without a gain that end a search, at the least",
    ))
}

struct Packing {
    patience: usize,
    claim: f64,
    search: Option<Search>,
}

struct Search {
    packed: Packed,
    best: Option<Schedule>,
    has_led: bool,
    sweeps: usize,
    /// The sweep and the overlap of the last gain, and the least overlap of all.
    gain: (usize, f64),
    least: f64,
}

impl Agent<JobShop> for Packing {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let Some(search) = &mut self.search else {
            let start = cx.reads(COMPLETE).then(|| cx.pick()).transpose()?;
            self.search = Some(Search {
                packed: Packed::new(shop, cx.bound(), start.as_deref(), cx.rng()),
                best: start.as_deref().cloned(),
                has_led: false,
                sweeps: 0,
                gain: (0, f64::INFINITY),
                least: f64::INFINITY,
            });
            return Ok(());
        };
        let mut visits = 0;
        while visits * VISIT_WORK < STEP_WORK {
            visits += search.packed.advance(cx.rng());
            let Some(overlap) = search.packed.swept() else { continue };
            cx.count(1);
            search.note(cx, overlap);
            cx.claim(
                self.claim * (SETTLING as f64 / (search.sweeps - search.gain.0) as f64).min(1.0),
            );
            // A search that has gained for long is given as long again.
            if overlap > 0.0 && search.sweeps < search.gain.0 + self.patience.max(search.gain.0) {
                continue;
            }
            self.claim = if search.has_led { 1.0 } else { self.claim * RETREAT };
            cx.claim(self.claim);
            cx.submit(search.best.take().unwrap_or_else(|| search.packed.schedule(shop)));
            self.search = None;
            break;
        }
        cx.spend(visits * VISIT_WORK / 3);
        Ok(())
    }
}

impl Search {
    fn note(&mut self, cx: &mut Context<'_, JobShop>, overlap: f64) {
        let shop = cx.problem();
        self.sweeps += 1;
        if overlap < GAIN * self.gain.1 {
            self.gain = (self.sweeps, overlap);
        } else if self.sweeps < SETTLING {
            self.gain.1 = overlap.max(self.gain.1);
        }
        let is_least = overlap < self.least;
        self.least = self.least.min(overlap);
        if !is_least || overlap > USABLE * shop.mean_time() * shop.operation_count() as f64 {
            return;
        }
        let schedule = self.packed.schedule(shop);
        if self.best.as_ref().is_none_or(|best| schedule.makespan() < best.makespan()) {
            // Other agents can go on from it at once.
            if cx.best().is_none_or(|best| schedule.makespan() < best) {
                self.has_led = true;
                cx.submit(schedule.clone());
            }
            self.best = Some(schedule);
        }
    }
}
