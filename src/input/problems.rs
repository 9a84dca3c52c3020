//! The problems that the command knows, with their types erased.

use std::any::Any;
use std::sync::Arc;

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::shop::{Plant, Shop};
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Objective, Problem, Row, Size, Violation};

use super::narrow::Model;
use super::native;
use crate::config::{Profile, Vocabulary};
use crate::record::error::suggest;
use crate::record::json_layout;
use crate::team::Prepare;
use crate::{InputError, Options, Run, RunError, Solver, Team, TeamFile};

/// A new problem is a line here, and one in `erase`.
pub(crate) const PROBLEMS: &[Known] = &[
    Known::of::<JobShop>("makespan"),
    Known::of::<Unrelated>("makespan"),
    Known::of::<Setups>("makespan"),
    Known::of::<Resources>("cost"),
    Known { bounding_team: Some("tardiness-cuts"), ..Known::of::<Tardiness>("weighted tardiness") },
    Known::of::<Shop>("objective"),
];

pub(super) fn erase(model: Model) -> Box<dyn AnyProblem> {
    match model {
        Model::JobShop(shop) => Typed::boxed(shop, native::jobshop, |shop| Some(shop.into())),
        Model::Unrelated(shop) => Typed::boxed(shop, native::unrelated, |shop| Some(shop.into())),
        Model::Setups(shop) => Typed::boxed(shop, native::setups, |shop| Some(shop.into())),
        Model::Resources(shop) => Typed::boxed(shop, native::resources, |_| None),
        Model::Tardiness(shop) => Typed::boxed(shop, native::tardiness, |shop| Some(shop.into())),
        Model::Shop(shop) => Typed::boxed(
            shop,
            |shop| json_layout::shop::write(shop.plant()),
            |shop| Some(shop.plant().clone()),
        ),
    }
}

pub(crate) struct Known {
    pub name: &'static str,
    /// What its objective is called.
    pub objective: &'static str,
    /// The built-in team that `ateam bound` runs, if agents can raise the bound.
    pub bounding_team: Option<&'static str>,
    pub(super) vocabulary: fn(&Solver) -> Vocabulary,
}

impl Known {
    const fn of<P: Problem>(objective: &'static str) -> Self {
        Self {
            name: P::NAME,
            objective,
            bounding_team: None,
            vocabulary: |solver| solver.catalogue::<P>().vocabulary(),
        }
    }

    /// What the problem of this name calls its objective.
    pub fn objective_of(name: &str) -> &'static str {
        Self::named(name).map_or("objective", |known| known.objective)
    }

    /// The problem of this name, or a message that gives the nearest.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        PROBLEMS.iter().find(|known| known.name == name).ok_or_else(|| {
            format!(
                "unknown problem `{name}`; {}",
                suggest(name, PROBLEMS.iter().map(|known| known.name))
            )
        })
    }

    pub fn of_team(file: &TeamFile) -> Result<&'static Self, InputError> {
        Self::named(file.problem()).map_err(|message| file.problem_error(message))
    }
}

pub(crate) trait AnyProblem: Send + Sync {
    fn name(&self) -> &'static str;
    fn typed(&self) -> Arc<dyn Any + Send + Sync>;
    fn size(&self) -> Size;
    fn profile(&self) -> Profile;
    fn lower_bound(&self) -> Objective;
    fn check(&self, rows: &[Row]) -> Result<Objective, Violation>;
    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)>;
    /// The instance in its native layout.
    fn text(&self) -> String;
    /// The instance as a plant, if a shop can express it.
    fn plant(&self) -> Option<Plant>;
    fn start(
        &self,
        solver: &Solver,
        file: &TeamFile,
        options: Options,
        prepare: Prepare<'_>,
    ) -> Result<Run, RunError>;
}

struct Typed<P> {
    problem: Arc<P>,
    write: fn(&P) -> String,
    widen: fn(&P) -> Option<Plant>,
}

impl<P: Problem> Typed<P> {
    fn boxed(
        problem: P,
        write: fn(&P) -> String,
        widen: fn(&P) -> Option<Plant>,
    ) -> Box<dyn AnyProblem> {
        Box::new(Self { problem: Arc::new(problem), write, widen })
    }
}

impl<P: Problem> AnyProblem for Typed<P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn typed(&self) -> Arc<dyn Any + Send + Sync> {
        self.problem.clone()
    }

    fn size(&self) -> Size {
        self.problem.size()
    }

    fn profile(&self) -> Profile {
        Profile::of(&*self.problem)
    }

    fn lower_bound(&self) -> Objective {
        self.problem.lower_bound()
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        self.problem.check(rows)
    }

    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)> {
        self.problem.measures(rows)
    }

    fn text(&self) -> String {
        (self.write)(&self.problem)
    }

    fn plant(&self) -> Option<Plant> {
        (self.widen)(&self.problem)
    }

    fn start(
        &self,
        solver: &Solver,
        file: &TeamFile,
        options: Options,
        prepare: Prepare<'_>,
    ) -> Result<Run, RunError> {
        Team::new(file.clone(), solver.catalogue::<P>())?.start_with(
            Arc::clone(&self.problem),
            options,
            prepare,
        )
    }
}
