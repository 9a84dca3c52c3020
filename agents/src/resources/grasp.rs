//! `grasp` and `reactive-grasp` (the paper's Figures 2 to 4), and `djasa`, which is their construction with α = 0.
//!
//! Figure 3 never advances its counter, and divides by a count that can be zero. Both are mended.

use rand::RngExt;

use super::Resources;
use super::insertion_search::InsertionSearch;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Piece, Procedure, Scene, constructor};
use crate::kernels::roulette::Roulette;
use crate::{Kind, Param, Rng};

pub(super) fn djasa() -> Kind<Resources> {
    let about = "Appends, again and again, the job that raises the objective least";
    constructor("djasa", about, Alone::Finishes, |_, _| append_best as Piece<_>)
}

pub(super) fn kind() -> Kind<Resources> {
    let about = "A randomised DJASA, then the insertion search";
    constructor("grasp", about, Alone::Restarts, |_, params| Grasp::new(params.real("alpha"), None))
        .param(Param::real(
            "alpha",
            0.2,
            0.0..=1.0,
            "the part of the cheapest jobs that the next is drawn from",
        ))
}

pub(super) fn reactive() -> Kind<Resources> {
    let about = "GRASP that draws α from 0.1 to 0.9, with probabilities that follow their results";
    constructor("reactive-grasp", about, Alone::Restarts, |_, params| {
        Grasp::new(
            0.0,
            Some(Roulette::new(
                "α from 0.1 to 0.9",
                9,
                params.real("theta"),
                params.whole("gamma") as u64,
            )),
        )
    })
    .param(Param::whole(
        "gamma",
        20,
        1..=1_000_000,
        "iterations between two updates of the probabilities",
    ))
    .param(Param::real(
        "theta",
        10.0,
        0.0..=1000.0,
        "how strongly better results are favoured",
    ))
}

fn append_best(shop: &Resources, draft: &mut Draft, scene: &mut Scene<'_>) -> Option<usize> {
    append(shop, draft, 0.0, scene.rng)
}

/// Ranks the free jobs by the least that appending them costs, and appends one of the best `alpha`.
pub(super) fn append(
    shop: &Resources,
    draft: &mut Draft,
    alpha: f64,
    rng: &mut Rng,
) -> Option<usize> {
    // What each machine's jobs cost more when they delay one more job.
    let delay = |machine| {
        let (jobs, mut previous) = (draft.on(machine), None);
        let steps = jobs
            .iter()
            .zip((2..jobs.len() + 2).rev())
            .map(|(&job, delayed)| shop.step(machine, previous.replace(job), job, delayed));
        steps.sum::<i64>() - draft.cost(machine)
    };
    let ends: Vec<_> = shop
        .machines()
        .map(|machine| (machine, draft.on(machine).last().copied(), delay(machine)))
        .collect();
    let cheapest = |(index, &job)| {
        ends.iter()
            .map(|&(machine, last, delay)| {
                (delay + shop.step(machine, last, job, 1), index, machine)
            })
            .min()
    };
    let mut candidates: Vec<_> = draft.free.iter().enumerate().filter_map(cheapest).collect();
    let allowed = ((alpha * candidates.len() as f64) as usize).max(1);
    let (rise, index, machine) = *Some(&mut candidates)
        .filter(|all| !all.is_empty())?
        .select_nth_unstable(rng.random_range(0..allowed))
        .1;
    let job = draft.free.swap_remove(index);
    draft.insert(machine, job, (draft.on(machine).len(), rise));
    Some(2 * (candidates.len() + 4) * ends.len())
}

struct Grasp {
    alpha: f64,
    /// For the reactive form, with the option that it drew last.
    roulette: Option<Roulette>,
    drawn: usize,
    search: Option<InsertionSearch>,
}

impl Grasp {
    fn new(alpha: f64, roulette: Option<Roulette>) -> Self {
        Self { alpha, roulette, drawn: 0, search: None }
    }
}

impl Procedure<Resources> for Grasp {
    fn begin(&mut self, _: &Resources, _: &mut Draft, scene: &mut Scene<'_>) {
        self.search = None;
        if let Some(roulette) = &self.roulette {
            self.drawn = roulette.spin(scene.rng);
            self.alpha = (self.drawn + 1) as f64 / 10.0;
        }
    }

    fn advance(
        &mut self,
        shop: &Resources,
        draft: &mut Draft,
        scene: &mut Scene<'_>,
    ) -> Option<usize> {
        let Some(search) = &mut self.search else {
            return append(shop, draft, self.alpha, scene.rng).or_else(|| {
                self.search.insert(InsertionSearch::default()).begin(shop, draft, scene);
                Some(0)
            });
        };
        let work = search.advance(shop, draft, scene);
        if let (None, Some(roulette)) = (work, &mut self.roulette) {
            roulette.record(self.drawn, draft.objective(shop));
        }
        work
    }
}
