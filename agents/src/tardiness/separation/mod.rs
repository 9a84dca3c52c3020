//! Separators: a fractional solution to the cuts that it breaks.

pub(super) mod genetic;
pub(super) mod greedy;
mod scorer;
mod waves;

use std::sync::Arc;

use rand::SeedableRng;
use scorer::{Family, Scorer};

use super::{Cut, Cuts, Fractional, Tardiness};
use crate::kernels::coroutine::Coroutine;
use crate::{Agent, Context, Idle, Kind, Message, Param, Params, Rng, Role, Step};

/// A search for sets, for one family of cuts. The scorer keeps every violated cut that it is asked about.
trait Method: Copy + Send + 'static {
    fn search(self, scorer: &mut Scorer, rng: &mut Rng) -> impl Future<Output = ()> + Send;
}

fn kind<M: Method>(
    name: &'static str,
    about: &'static str,
    method: fn(&Params) -> M,
) -> Kind<Tardiness> {
    Kind::new(name, Role::Separator, about, move |shop: &Tardiness, params| Separator {
        shop: Arc::new(shop.clone()),
        method: method(params),
        most: params.whole("cuts"),
        least_violation: params.real("violation"),
        running: None,
    })
    .only_reads(Fractional::HOLDS)
    .also_writes(Cuts::HOLDS)
    .param(Param::whole("cuts", 50, 1..=1000, "the most cuts for one fractional solution"))
    .param(Param::real(
        "violation",
        0.05,
        1e-4..=2.0,
        "a cut must be violated by more than this",
    ))
}

struct Separator<M> {
    shop: Arc<Tardiness>,
    method: M,
    most: usize,
    least_violation: f64,
    running: Option<Coroutine<Vec<(f64, Cut)>>>,
}

impl<M: Method> Agent<Tardiness> for Separator<M> {
    fn step(&mut self, cx: &mut Context<'_, Tardiness>) -> Step {
        let mut running = match self.running.take() {
            Some(running) => running,
            None => {
                let point = cx.take::<Fractional>()?.ok_or(Idle::Finished)?;
                let (shop, method, least_violation) =
                    (Arc::clone(&self.shop), self.method, self.least_violation);
                let mut rng = Rng::from_rng(cx.rng());
                Coroutine::new(async move {
                    let mut found = Vec::new();
                    for family in
                        [Family::Rounded, Family::Overload].into_iter().take(shop.machines)
                    {
                        let mut scorer =
                            Scorer::new(Arc::clone(&shop), &point, family, least_violation);
                        method.search(&mut scorer, &mut rng).await;
                        found.extend(scorer.violated);
                    }
                    found
                })
            }
        };
        let Some(mut found) = running.resume() else {
            self.running = Some(running);
            return Ok(());
        };
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        tracing::debug!(
            violated = found.len(),
            most = found.first().map(|best| best.0),
            "separated"
        );
        if !found.is_empty() {
            cx.send(Cuts(found.into_iter().take(self.most).map(|(_, cut)| cut).collect()));
        }
        Ok(())
    }
}
