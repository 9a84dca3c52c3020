//! `diverse`: members keep a least distance from each other, which falls to zero as the budget runs
//! out. The team explores first and converges last, whatever its budget.
//!
//! This is a steady-state form of the replacement rule of Constantino and Segura (2022).

use ateam_agents::{Param, Rng};

use super::{Offer, Policy, PolicyKind, Verdict};

pub(super) fn kind() -> PolicyKind {
    let about = "Keeps solutions apart by a distance that shrinks as the budget runs out";
    PolicyKind::new("diverse", about, |params| Diverse {
        spread: params.real("spread"),
        sum: 0.0,
        offers: 0,
    })
    .param(Param::real(
        "spread",
        0.3,
        0.0..=1.0,
        "the first least distance, as a part of the mean distance between the first solutions",
    ))
}

struct Diverse {
    spread: f64,
    /// The first candidates' mean distances to the members. They give the instance's scale.
    sum: f64,
    offers: usize,
}

impl Diverse {
    /// The verdict on a candidate that has members too near it; `None` if it has none.
    fn judge_crowding(&mut self, offer: &Offer<'_>) -> Option<Verdict> {
        let ranks = 0..offer.members.len();
        if self.offers < offer.capacity && !ranks.is_empty() {
            self.sum +=
                ranks.clone().map(|rank| offer.distance(rank)).sum::<f64>() / ranks.len() as f64;
            self.offers += 1;
        }
        let least = self.spread * self.sum / self.offers.max(1) as f64 * (1.0 - offer.progress);
        let mut near =
            ranks.map(|rank| (rank, offer.distance(rank))).filter(|near| near.1 < least).peekable();
        let (rank, distance) = *near.peek()?;
        Some(if offer.members[rank] <= offer.candidate {
            Verdict::refuse("too near a member that is no worse")
                .by_member(rank)
                .by_distance(distance, least)
        } else {
            Verdict::accept(near.map(|near| near.0), "a better solution replaces those too near it")
        })
    }
}

impl Policy for Diverse {
    fn judge(&mut self, offer: &Offer<'_>, _: &mut Rng) -> Verdict {
        if !offer.beats_worst() {
            return Verdict::refuse("no better than the worst");
        }
        self.judge_crowding(offer).unwrap_or_else(|| {
            Verdict::accept(
                [offer.members.len() - 1],
                "a better solution, far from all, replaces the worst",
            )
        })
    }

    fn judge_with_room(&mut self, offer: &Offer<'_>, _: &mut Rng) -> Verdict {
        self.judge_crowding(offer)
            .unwrap_or_else(|| Verdict::accept([], "far from all, and there is room"))
    }
}
