use ateam_agents::shop::{Schedule, Shop};
use ateam_agents::{Agent, Params, Problem, Role, Solution, Workbench};

pub fn kinds(role: Role) -> Vec<&'static str> {
    let infos = Shop::kinds().into_iter().map(|kind| kind.info().clone());
    infos.filter(|info| info.role == role).map(|info| info.name).collect()
}

/// An agent whose searches are short.
pub fn agent(shop: &Shop, name: &str) -> Box<dyn Agent<Shop>> {
    let patience = if name == "exact-window" { 3.0 } else { 100.0 };
    let params = Params::default().with("patience", patience).with("moves", 2000.0);
    Shop::kinds().iter().find(|kind| kind.info().name == name).unwrap().build(shop, &params)
}

/// The agent's next schedule, checked. `None` if that misses a fixed start, or does not come.
pub fn next(
    shop: &Shop,
    bench: &mut Workbench<Shop>,
    agent: &mut dyn Agent<Shop>,
) -> Option<Schedule> {
    for _ in 0..20_000 {
        bench.step(agent).unwrap();
        if let Some(schedule) = bench.submitted.pop() {
            let checked = shop.check(&shop.rows(&schedule));
            assert_eq!(checked.ok(), schedule.is_feasible().then(|| schedule.objective()));
            return schedule.is_feasible().then_some(schedule);
        }
    }
    None
}

pub fn build(shop: &Shop, name: &str, seed: u64) -> Option<Schedule> {
    next(shop, &mut Workbench::new(shop, seed), &mut *agent(shop, name))
}

/// Whether an improver takes the shop, as its docs say.
pub fn suits(name: &str, shop: &Shop) -> bool {
    let is = |class| shop.classes().contains(&class);
    match name {
        "tabu" => is("flexible"),
        "annealing" => !is("coupled"),
        "job-insertion" => is("blocking"),
        "no-wait" => is("no-wait-line"),
        "just-in-time" => is("just-in-time"),
        _ => true,
    }
}
