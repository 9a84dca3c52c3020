//! The last stage: the most specialised problem that expresses all of a description, and `shop` otherwise.

mod families;
mod fit;
pub(super) mod shop;
mod special;

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::shop::{Plant, Shop};
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::description::Description;
use super::objective::Terms;
use super::{Freeze, Result};
use crate::record::Legend;
use fit::Rule;
pub(super) use fit::SPECIAL;

/// An instance of any problem.
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub(super) enum Model {
    JobShop(JobShop),
    Unrelated(Unrelated),
    Setups(Setups),
    Resources(Resources),
    Tardiness(Tardiness),
    Shop(Shop),
}

/// What the user asks the instance to be.
#[derive(Default)]
pub(super) struct Wish<'a> {
    pub problem: Option<&'static str>,
    /// It counts as asked for, where only a table's further columns keep the instance from being that.
    pub team: Option<&'static str>,
    /// In place of the file's own.
    pub objective: Option<Terms>,
    /// Whether it must end as a shop, whatever it is read as.
    pub as_shop: bool,
    /// The old plan, if it is planned again.
    pub freeze: Option<Freeze<'a>>,
}

pub(super) struct Narrowed {
    pub model: Model,
    pub legend: Legend,
    pub notes: Vec<String>,
    /// Where the problem that was asked for and the file disagree.
    pub warnings: Vec<String>,
}

/// `layout` is the file's, in words.
pub(super) fn narrow(
    mut plant: Description<'_>,
    wish: &Wish<'_>,
    layout: &str,
) -> Result<Narrowed> {
    let is_vouched = |name: &str| wish.freeze.is_some_and(|(plan, _)| plan.mentions(name));
    let unknown = plant.spare.unknown.iter().filter(|one| !is_vouched(&one.0));
    let faults: Vec<_> = unknown.take(100).flat_map(|(_, refusal)| refusal.questions()).collect();
    if !faults.is_empty() {
        return Err(crate::InputError::of(faults));
    }
    let mut warnings = Vec::new();
    let problem = choose(&mut plant, wish, layout, &mut warnings)?;
    let origin = plant.header.origin;
    plant.legend.setup_families = families::of(&plant, wish.freeze.is_some());
    let mut narrowed = match problem {
        Shop::NAME => shop::build(plant, wish.objective.as_ref())?,
        problem => special::build(plant, problem)?,
    };
    if wish.as_shop && problem != Shop::NAME {
        narrowed = shop::widen(narrowed, wish.objective.as_ref(), origin)?;
    }
    Ok(Narrowed { warnings, ..narrowed })
}

/// Takes out of the description what the problem that was asked for cannot express, with a warning.
fn choose(
    plant: &mut Description<'_>,
    wish: &Wish<'_>,
    layout: &str,
    warnings: &mut Vec<String>,
) -> Result<&'static str> {
    let mut rules = Rule::all_in(plant);
    // Weights change no makespan.
    if !rules.contains(&Rule::Dues)
        && wish.objective.is_none()
        && rules.contains(&Rule::Weights)
        && plant.objective.is_none()
    {
        rules.retain(|&rule| rule != Rule::Weights);
        plant.notes.push("the weights change nothing, as no job is due: give due dates, or --objective flow_time".to_owned());
    }
    let beyond = |problem| -> Vec<Rule> {
        rules.iter().copied().filter(|rule| !rule.is_part_of(problem)).collect()
    };
    let expresses =
        |&problem: &&'static str| fit::has_shape(plant, problem) && beyond(problem).is_empty();
    let natural =
        plant.stated.or_else(|| SPECIAL.into_iter().find(expresses)).unwrap_or(Shop::NAME);
    let is_asked =
        |&problem: &&str| problem != Shop::NAME && problem != natural && wish.objective.is_none();
    let suits = |team: &&str| {
        [Shop::NAME, Tardiness::NAME].contains(&natural)
            && plant.stated.is_none()
            && fit::has_shape(plant, team)
    };
    let Some(asked) = wish.problem.or(wish.team.filter(suits)).filter(is_asked) else {
        return Ok(natural);
    };

    if plant.stated.is_none() && fit::has_shape(plant, asked) {
        let lost = beyond(asked);
        if !lost.is_empty() {
            let names: Vec<_> = lost.iter().map(|rule| rule.name()).collect();
            warnings.push(format!(
                "`{asked}` cannot express the file's {}, so the plan ignores that; to keep it, solve it as `{natural}`",
                names.join(", ")
            ));
        }
        lost.into_iter().for_each(|rule| rule.remove(plant));
        return Ok(asked);
    }
    // To ignore where a job can run would give no plan at all.
    match fit::obstacle(plant, asked).filter(|_| plant.stated.is_none()) {
        Some(obstacle) => {
            warnings.push(format!(
                "`{asked}` cannot express {obstacle}, so this is solved as `{natural}`"
            ));
            Ok(natural)
        }
        None => {
            Err(plant
                .error(format!("the file holds `{natural}`, in {layout}: leave out --problem")))
        }
    }
}

impl Model {
    /// `None` for `resources`, whose setups a shop cannot express.
    pub fn plant(&self) -> Option<Plant> {
        Some(match self {
            Self::JobShop(shop) => shop.into(),
            Self::Unrelated(shop) => shop.into(),
            Self::Setups(shop) => shop.into(),
            Self::Tardiness(shop) => shop.into(),
            Self::Shop(shop) => shop.plant().clone(),
            Self::Resources(_) => return None,
        })
    }
}
