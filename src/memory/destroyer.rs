//! `destroyer` (Cavalcante, 1995, Figure 4.1 and section 4.2.3): an agent that removes solutions.
//!
//! It applies one of the thesis's policies after the fact. A part of the memory holds the established
//! members, and the rest is room for newcomers. Each newcomer is put before the policy as if it were
//! offered to the established members, and either it or the member that it displaces is destroyed.

use std::collections::BTreeSet;

use ateam_agents::{
    Agent, Context, Idle, Kind, Member, MemoryView, Objective, Param, Params, Problem, Rng, Role,
    Step,
};

use super::{Offer, Policy, d1, d2, d3, d4};

/// The most newcomers of one memory that are judged in a step.
const BATCH: usize = 256;

pub(super) fn kind<P: Problem>() -> Kind<P> {
    let about = "Keeps room in the memories that it reads, by a policy of Cavalcante's thesis";
    Kind::new("destroyer", Role::Destroyer, about, |_, params| Destroyer::new(params))
        .param(Param::whole("rule", 4, 1..=4, "its policy, from 1 for d1 to 4 for d4"))
        .param(d4::tolerance())
        .param(Param::real("room", 0.3, 0.0..=1.0, "the part of the capacity that it keeps free"))
}

struct Destroyer {
    policy: Box<dyn Policy>,
    room: f64,
    /// The numbers of each memory's established members.
    established: Vec<BTreeSet<u64>>,
}

impl<P: Problem> Agent<P> for Destroyer {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        let (memories, progress, mut has_worked) = (cx.memories()?, cx.progress(), false);
        self.established.resize(memories.len(), BTreeSet::new());
        for (index, memory) in memories.iter().enumerate() {
            let doomed = self.choose(index, memory, progress, cx.rng());
            // Each member is listed, and each destruction looks through them all.
            cx.spend(memory.members.len() * (1 + doomed.len()));
            for (member, reason) in doomed {
                has_worked |= cx.destroy(member, reason);
            }
        }
        if has_worked { Ok(()) } else { Err(Idle::NoInput) }
    }
}

impl Destroyer {
    fn new(params: &Params) -> Self {
        let kind = [d1::kind, d2::kind, d3::kind, d4::kind][params.whole("rule") - 1]();
        Self { policy: kind.build(params), room: params.real("room"), established: Vec::new() }
    }

    /// The members that must go, each with the policy's reason.
    fn choose(
        &mut self,
        index: usize,
        memory: &MemoryView,
        progress: f64,
        rng: &mut Rng,
    ) -> Vec<(Member, &'static str)> {
        let free = ((self.room * memory.capacity as f64).round() as usize).max(1);
        let capacity = memory.capacity.saturating_sub(free).max(1);
        let is_established = |member: &Member| self.established[index].contains(&member.number);
        let (mut kept, mut newcomers): (Vec<_>, Vec<_>) =
            memory.members.iter().copied().partition(is_established);
        // The memory's capacity may have been lowered.
        newcomers.extend(kept.drain(capacity.min(kept.len())..));
        newcomers.sort_by_key(|member| member.number);
        kept.extend(newcomers.drain(..newcomers.len().min(capacity - kept.len())));
        kept.sort_by_key(|member| member.objective);

        let mut objectives: Vec<Objective> = kept.iter().map(|member| member.objective).collect();
        let judge = |newcomer: Member| {
            let candidate = newcomer.objective;
            let distance = &|_| unreachable!("the thesis's policies look only at objectives");
            let offer = Offer { candidate, members: &objectives, capacity, progress, distance };
            let verdict = self.policy.judge(&offer, rng);
            let rank = match verdict.destroy.as_deref() {
                Some([0]) if candidate >= objectives[0] => {
                    return (newcomer, "it would displace the best");
                }
                Some(&[rank]) => rank,
                _ => return (newcomer, verdict.reason),
            };
            objectives.remove(rank);
            let displaced = kept.remove(rank);
            let rank = objectives.partition_point(|&member| member <= candidate);
            objectives.insert(rank, candidate);
            kept.insert(rank, newcomer);
            (displaced, verdict.reason)
        };
        let doomed = newcomers.into_iter().take(BATCH).map(judge).collect();
        self.established[index] = kept.iter().map(|member| member.number).collect();
        doomed
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::memory::tests::{Point, members, memory, offer};

    #[test]
    fn it_leaves_the_members_that_the_policy_itself_would_however_seldom_it_comes() {
        for (rule, batch) in (1..=4).flat_map(|rule| [(rule, 1), (rule, 3)]) {
            let params = Params::default().with("rule", rule.into()).with("room", 0.3);
            let mut destroyer = Destroyer::new(&params.with("tolerance", 0.1));
            destroyer.established.push(BTreeSet::new());
            // With the same seed, both make the same draws.
            let (smaller, mut rng) = (memory(&format!("d{rule}"), 7, 5), Rng::seed_from_u64(5));
            let (mut objectives, mut held) = (Rng::seed_from_u64(1), Vec::new());
            for number in 1..=300 {
                let objective = objectives.random_range(1000..1400) - number as Objective;
                offer(&smaller, Point(objective, number as f64), 0.0);
                held.insert(
                    held.partition_point(|&(_, one)| one <= objective),
                    (number, objective),
                );
                if number % batch == 0 {
                    let view = MemoryView::new(0, 10, held.iter().copied(), false);
                    let doomed = destroyer.choose(0, &view, 0.0, &mut rng);
                    held.retain(|one| doomed.iter().all(|(member, _)| member.number != one.0));
                    let left: Vec<_> = held.iter().map(|one| one.1).collect();
                    assert_eq!(left, members(&smaller), "d{rule} after {number}");
                }
            }
        }
    }
}
