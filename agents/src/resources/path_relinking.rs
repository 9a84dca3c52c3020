//! `path-relinking`, the paper's future work. From one solution, put job after job where another has
//! it; take the best point of the path's middle half, and give it the insertion search.

use rand::seq::SliceRandom;

use super::insertion_search::InsertionSearch;
use super::{Resources, grasp};
use crate::agent::STEP_WORK;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Procedure, Scene};
use crate::kernels::parallel::{Machines, Plan};
use crate::{Agent, Context, JobId, Kind, Rng, Role, Step};

pub(super) fn kind() -> Kind<Resources> {
    let about = "Walks from one solution towards another, and searches from the best point between";
    Kind::new("path-relinking", Role::Combiner, about, |_, _| PathRelinking { unfinished: None })
}

struct PathRelinking {
    unfinished: Option<(Draft, InsertionSearch)>,
}

impl Agent<Resources> for PathRelinking {
    fn step(&mut self, cx: &mut Context<'_, Resources>) -> Step {
        let shop = cx.problem();
        let parents =
            if self.unfinished.is_none() { Some(cx.pick_two_or(randomised)?) } else { None };
        let scene = &mut Scene { progress: cx.progress(), rng: cx.rng() };
        if let Some([origin, guide]) = parents {
            let (mut draft, mut search) =
                (relink(shop, &origin, &guide, scene.rng), InsertionSearch::default());
            search.begin(shop, &mut draft, scene);
            self.unfinished = Some((draft, search));
        }
        let Some((draft, search)) = &mut self.unfinished else { return Ok(()) };
        let mut work = 0;
        while let Some(spent) = search.advance(shop, draft, scene) {
            work += spent;
            if work > STEP_WORK {
                cx.report(draft.objective(shop), || draft.to_plan(shop));
                return Ok(());
            }
        }
        cx.submit(draft.to_plan(shop));
        self.unfinished = None;
        Ok(())
    }
}

fn randomised(shop: &Resources, rng: &mut Rng) -> Plan {
    let mut draft = Draft::empty(shop);
    while grasp::append(shop, &mut draft, 0.2, rng).is_some() {}
    draft.to_plan(shop)
}

fn relink(shop: &Resources, origin: &Plan, guide: &Plan, rng: &mut Rng) -> Draft {
    let mut differing: Vec<JobId> =
        shop.jobs().filter(|&job| origin.agreement(guide, job) != [true; 2]).collect();
    differing.shuffle(rng);
    let (mut draft, mut best) =
        (Draft::of(shop, origin.sequences()), Draft::of(shop, origin.sequences()));
    let (first, last) = (differing.len() / 4, differing.len() * 3 / 4);
    for (step, &job) in differing.iter().enumerate().take(last + 1) {
        let (from, position) = draft.find(job);
        draft.remove(shop, from, position);
        let machine = guide.machine_of(job);
        // After the nearest of the guide's earlier jobs that is already on the machine.
        let earlier = guide.sequences()[machine.index()]
            .split(|&other| other == job)
            .next()
            .unwrap_or_default();
        let anchor = earlier
            .iter()
            .rev()
            .find_map(|other| draft.on(machine).iter().position(|held| held == other));
        draft.edit(shop, machine, |jobs| jobs.insert(anchor.map_or(0, |anchor| anchor + 1), job));
        if step == first || (step > first && draft.objective(shop) < best.objective(shop)) {
            best.copy_from(&draft);
        }
    }
    best
}
