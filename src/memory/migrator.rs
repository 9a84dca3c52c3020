//! `migrator`: an agent that carries good solutions from one island's memory to others.
//!
//! Only what agents make counts towards a trip, and never what is carried. So migrators cannot keep
//! each other busy, and they sleep when the rest of the team does.

use std::collections::BTreeSet;

use ateam_agents::{
    Agent, Context, Idle, Kind, Member, MemoryView, Param, Problem, Rng, Role, Step,
};
use rand::seq::IndexedRandom;

pub(super) fn kind<P: Problem>() -> Kind<P> {
    let about = "Carries copies of good members from the memories that it reads to others";
    let interval = "the least part of the run's budget between two trips from a memory";
    let offers = "the fewest new solutions that a memory is offered between two trips";
    Kind::new("migrator", Role::Migrator, about, |_, params| Migrator {
        interval: params.real("interval"),
        offers: params.whole("offers"),
        count: params.whole("count"),
        among: params.whole("among"),
        sources: Vec::new(),
    })
    .param(Param::real("interval", 0.1, 0.0..=1.0, interval))
    .param(Param::whole("offers", 1, 1..=1_000_000_000, offers))
    .param(Param::whole("count", 1, 1..=1000, "the most members that it carries on a trip"))
    .param(Param::whole(
        "among",
        1,
        1..=1_000_000,
        "it draws them from this many of the best",
    ))
}

struct Migrator {
    interval: f64,
    offers: usize,
    count: usize,
    among: usize,
    /// One for each memory that it reads.
    sources: Vec<Source>,
}

#[derive(Clone, Default)]
struct Source {
    /// The run's progress at the last trip.
    last_trip: f64,
    /// The numbers of its present members that have been carried.
    carried: BTreeSet<u64>,
}

impl<P: Problem> Agent<P> for Migrator {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        if self.sources.is_empty() {
            let memories = cx.memories()?;
            if !memories.iter().any(|memory| memory.has_outlet) {
                tracing::warn!(
                    "it only writes the memory that it reads: give it another in `writes`"
                );
                return Err(Idle::Finished);
            }
            self.sources.resize(memories.len(), Source::default());
        }
        loop {
            let (index, progress) = (cx.await_offers(self.offers)?, cx.progress());
            // A longer time limit puts the progress back.
            if (progress - self.sources[index].last_trip).abs() < self.interval {
                continue;
            }
            self.sources[index].last_trip = progress;
            let memory = &cx.memories()?[index];
            let migrants = self.choose(index, memory, cx.rng());
            cx.spend(memory.members.len() * (1 + migrants.len()));
            if !migrants.is_empty() {
                migrants.into_iter().for_each(|member| cx.carry(member));
                return Ok(());
            }
        }
    }
}

impl Migrator {
    /// Draws from those of the best members that it has not carried yet.
    fn choose(&mut self, index: usize, memory: &MemoryView, rng: &mut Rng) -> Vec<Member> {
        let carried = &mut self.sources[index].carried;
        let numbers = memory.members.iter().map(|member| member.number);
        *carried = numbers.filter(|number| carried.contains(number)).collect();
        let best = memory.members.iter().take(self.among.max(self.count));
        let new: Vec<_> = best.filter(|member| !carried.contains(&member.number)).collect();
        let migrants: Vec<Member> = new.sample(rng, self.count).map(|member| **member).collect();
        carried.extend(migrants.iter().map(|member| member.number));
        migrants
    }
}
