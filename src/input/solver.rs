//! The agents and policies for instances whose problem only their file tells.

use std::any::Any;
use std::sync::Arc;

use ateam_agents::Problem;

use super::Instance;
use super::problems::{Known, PROBLEMS};
use crate::config::Vocabulary;
use crate::team::Prepare;
use crate::{Catalogue, Handle, Options, Run, RunError, TeamFile};

/// A [`Catalogue`] for each problem that files can hold. It runs teams and studies on any
/// [`Instance`], and its [`main`](Self::main) is the `ateam` command.
///
/// ```no_run
/// use ateam::agents::jobshop::JobShop;
/// use ateam::{Catalogue, Solver};
///
/// fn main() -> std::process::ExitCode {
///     let catalogue = Catalogue::<JobShop>::default(); // .with_agent(…).with_policy(…)
///     Solver::default().with(catalogue).main()
/// }
/// ```
#[derive(Clone, Default)]
pub struct Solver {
    /// By the problem's name. Any other problem has its built-in catalogue.
    catalogues: Vec<(&'static str, Arc<dyn Any + Send + Sync>)>,
}

impl Solver {
    /// Takes this catalogue for its problem. A problem of your own has no files, so run it with a
    /// [`Team`](crate::Team) instead.
    #[must_use]
    pub fn with<P: Problem>(mut self, catalogue: Catalogue<P>) -> Self {
        self.catalogues.retain(|(problem, _)| *problem != P::NAME);
        self.catalogues.push((P::NAME, Arc::new(catalogue)));
        self
    }

    /// Starts a team on threads of its own, and returns at once.
    pub fn start(
        &self,
        team: &TeamFile,
        instance: &Instance,
        options: Options,
    ) -> Result<Run, RunError> {
        self.start_with(team, instance, options, |_| Ok(()))
    }

    /// As [`start`](Self::start), but no agent has a turn until `prepare` returns. It can
    /// [`offer`](Handle::offer) a schedule, or [`restore`](Instance::restore) a checkpoint.
    pub fn start_with(
        &self,
        team: &TeamFile,
        instance: &Instance,
        mut options: Options,
        prepare: impl FnOnce(&Handle) -> Result<(), RunError>,
    ) -> Result<Run, RunError> {
        if options.instance.is_empty() {
            options.instance.clone_from(&instance.name);
        }
        (options.legend, options.notes) = (Arc::clone(&instance.legend), instance.remarks());
        let prepare: Prepare<'_> = Box::new(prepare);
        instance.problem.start(self, team, options, prepare)
    }

    pub(crate) fn vocabulary(&self, known: &Known) -> Vocabulary {
        (known.vocabulary)(self)
    }

    /// The problem of a catalogue that no file can be an instance of.
    pub(crate) fn unreadable_problem(&self) -> Option<&'static str> {
        self.catalogues.iter().map(|entry| entry.0).find(|name| Known::named(name).is_err())
    }

    /// With errors that know the other problems' agents.
    pub(super) fn catalogue<P: Problem>(&self) -> Catalogue<P> {
        let own = self.catalogues.iter().find_map(|entry| entry.1.downcast_ref::<Catalogue<P>>());
        own.cloned().unwrap_or_default().with_owners(|kind| {
            let has_it = |known: &&Known| {
                Self::default().vocabulary(known).kinds.iter().any(|info| info.name == kind)
            };
            PROBLEMS.iter().find(has_it).map(|known| known.name)
        })
    }
}
