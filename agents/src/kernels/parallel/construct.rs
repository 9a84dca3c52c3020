//! The constructors that suit every parallel-machine problem.

use rand::RngExt;

use super::draft::Draft;
use super::procedure::{Alone, Piece, Scene, constructor};
use super::{Machines, Plan};
use crate::{JobId, Kind, MachineId, Rng};

pub(super) fn random<P: Machines>() -> Kind<P> {
    constructor("random", "Puts each job in a random place", Alone::Restarts, |_, _| {
        place_randomly as Piece<P>
    })
}

pub(super) fn greedy_insertion<P: Machines>() -> Kind<P> {
    let about = "Puts the jobs, in random order, each where it costs least";
    constructor("greedy-insertion", about, Alone::Restarts, |_, _| insert_greedily as Piece<P>)
}

/// Takes a random job from the free ones.
pub(crate) fn draw_free(draft: &mut Draft, rng: &mut Rng) -> Option<JobId> {
    let count = draft.free.len();
    (count > 0).then(|| draft.free.swap_remove(rng.random_range(0..count)))
}

pub(crate) fn place_randomly<P: Machines>(
    problem: &P,
    draft: &mut Draft,
    scene: &mut Scene<'_>,
) -> Option<usize> {
    let job = draw_free(draft, scene.rng)?;
    let machine = MachineId::new(scene.rng.random_range(0..problem.size().machines));
    if !P::ORDERED {
        draft.insert_best(problem, machine, job);
        return Some(1);
    }
    let position = scene.rng.random_range(0..=draft.on(machine).len());
    draft.edit(problem, machine, |jobs| jobs.insert(position, job));
    Some(draft.on(machine).len())
}

pub(crate) fn insert_greedily<P: Machines>(
    problem: &P,
    draft: &mut Draft,
    scene: &mut Scene<'_>,
) -> Option<usize> {
    let job = draw_free(draft, scene.rng)?;
    insert_cheapest(problem, draft, job);
    Some(problem.size().machines + if P::ORDERED { problem.size().jobs } else { 0 })
}

/// For a makespan, the machine's load counts too, but less than the job's own cost: a job that goes
/// to a slow machine because it is idle wastes time that later jobs need.
fn insert_cheapest<P: Machines>(problem: &P, draft: &mut Draft, job: JobId) {
    let places = problem
        .machines()
        .map(|machine| (machine, problem.best_insertion(machine, draft.on(machine), job)));
    let price = |&(machine, (_, rise)): &(MachineId, (usize, i64))| {
        (if P::MAKESPAN { 4 * rise + draft.cost(machine) } else { rise }, draft.on(machine).len())
    };
    if let Some((machine, place)) = places.min_by_key(price) {
        draft.insert(machine, job, place);
    }
}

/// Deals the jobs out in the instance's order, each to the machine that ends it first. It ignores
/// setups and due dates, and takes time linear in the instance.
pub(crate) fn quick_plan<P: Machines>(problem: &P) -> Plan {
    let mut machines = vec![(0, Vec::new()); problem.size().machines];
    for job in problem.jobs() {
        let end = |machine: MachineId| machines[machine.index()].0 + problem.time(machine, job);
        let machine =
            problem.machines().min_by_key(|&machine| end(machine)).unwrap_or(MachineId(0));
        machines[machine.index()].0 = end(machine);
        machines[machine.index()].1.push(job);
    }
    let sequences: Vec<_> = machines.into_iter().map(|(_, jobs)| jobs).collect();
    Draft::of(problem, &sequences).to_plan(problem)
}
