//! The deconstructors, which close the cycle that the problems' papers do not have.

use rand::RngExt;
use rand::seq::index;

use super::{Machines, Partial};
use crate::{Agent, Context, Kind, MachineId, Param, Role, Solution, Step};

pub(super) fn agreement<P: Machines>() -> Kind<P> {
    let about = match P::IDENTICAL {
        true => "Keeps the better of two plans' jobs that follow the same job in the other",
        false => "Keeps the better of two plans' jobs that are on the same machine in the other",
    };
    Kind::<P>::stateless("agreement", Role::Deconstructor, about, |cx| {
        let mut parents = cx.pick_two()?;
        parents.sort_by_key(|parent| parent.objective());
        let [base, other] = parents;
        cx.spend_passes(5);
        cx.send(Partial::of(&base, |job| base.agreement(&other, job)[usize::from(P::IDENTICAL)]));
        Ok(())
    })
}

pub(super) fn free_loaded<P: Machines>() -> Kind<P> {
    let about = "Frees the jobs of the most loaded machines, and of some others to make room";
    Kind::new("free-loaded", Role::Deconstructor, about, |_, params| FreeLoaded {
        loaded: params.whole("loaded"),
        others: params.whole("others"),
    })
    .param(Param::whole("loaded", 2, 1..=10_000, "the costliest machines that are freed"))
    .param(Param::whole("others", 1, 0..=10_000, "the random machines that are freed too"))
}

struct FreeLoaded {
    loaded: usize,
    others: usize,
}

impl<P: Machines> Agent<P> for FreeLoaded {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        let (problem, plan) = (cx.problem(), cx.pick()?);
        let cost = |machine: MachineId| problem.cost(machine, &plan.sequences()[machine.index()]);
        let mut machines: Vec<_> = problem
            .machines()
            .map(|machine| (-cost(machine), cx.rng().random::<u32>(), machine))
            .collect();
        machines.sort_unstable();
        let (loaded, rest) = machines.split_at(self.loaded.min(machines.len()));
        let others = index::sample(cx.rng(), rest.len(), self.others.min(rest.len()))
            .into_iter()
            .map(|index| &rest[index]);
        let mut freed = vec![false; machines.len()];
        loaded.iter().chain(others).for_each(|(.., machine)| freed[machine.index()] = true);
        cx.spend_passes(5);
        cx.send(Partial::of(&plan, |job| !freed[plan.machine_of(job).index()]));
        Ok(())
    }
}

pub(super) fn free_random<P: Machines>() -> Kind<P> {
    Kind::new("free-random", Role::Deconstructor, "Frees a random part of the jobs", |_, params| {
        FreeRandom { part: params.real("part") }
    })
    .param(Param::real("part", 0.2, 0.0..=1.0, "each job's probability of being freed"))
}

struct FreeRandom {
    part: f64,
}

impl<P: Machines> Agent<P> for FreeRandom {
    fn step(&mut self, cx: &mut Context<'_, P>) -> Step {
        let plan = cx.pick()?;
        let partial = Partial::of(&plan, |_| !cx.rng().random_bool(self.part));
        cx.spend_passes(5);
        cx.send(partial);
        Ok(())
    }
}
