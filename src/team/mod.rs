//! Running a team: agent tasks, sharing the processors, stopping, and changes to the graph.

mod adaptive;
mod allotment;
mod appraisal;
mod best;
mod budget;
mod changes;
mod dispatcher;
mod external;
mod inspect;
mod members;
mod memories;
mod model;
mod options;
mod port;
mod program;
mod removals;
mod restoring;
mod run;
mod shared;
mod supervisor;
mod task;
mod timing;
mod transfer;
mod typed;
mod warnings;
mod watch;
mod worth;

use std::sync::Arc;

use ateam_agents::Problem;
pub(crate) use model::Encoded;
pub use options::Options;
pub use run::{Handle, Run};
pub(crate) use transfer::{Snapshot, Traveller};
use typed::TypedModel;

use crate::config::{Graph, Vocabulary};
use crate::{Catalogue, InputError, Report, RunError, TeamFile};

/// What is done to a team before its first turn.
pub(crate) type Prepare<'a> = Box<dyn FnOnce(&Handle) -> Result<(), RunError> + 'a>;

/// What a run keeps of its [`Team`]. Live changes replace the file and the graph.
struct Blueprint {
    file: TeamFile,
    graph: Graph,
    vocabulary: Vocabulary,
}

/// A validated team, which can be started any number of times.
pub struct Team<P> {
    file: TeamFile,
    graph: Graph,
    catalogue: Catalogue<P>,
}

impl<P: Problem> Team<P> {
    /// Validates a file against the agents and policies that it may name.
    pub fn new(file: TeamFile, catalogue: Catalogue<P>) -> Result<Self, InputError> {
        Ok(Self { graph: file.validate(&catalogue.vocabulary())?, file, catalogue })
    }

    /// One of the teams that `ateam teams` lists.
    pub fn built_in(name: &str) -> Result<Self, InputError> {
        Self::new(TeamFile::built_in(name)?, Catalogue::default())
    }

    /// Starts the team on threads of its own, and returns at once.
    pub fn start(&self, problem: impl Into<Arc<P>>, options: Options) -> Result<Run, RunError> {
        self.start_with(problem, options, |_| Ok(()))
    }

    /// As [`start`](Self::start), but no agent has a turn until `prepare` returns. It can [`offer`](Handle::offer) schedules to start from.
    pub fn start_with(
        &self,
        problem: impl Into<Arc<P>>,
        options: Options,
        prepare: impl FnOnce(&Handle) -> Result<(), RunError>,
    ) -> Result<Run, RunError> {
        let team = Blueprint {
            file: self.file.clone(),
            graph: self.graph.clone(),
            vocabulary: self.catalogue.vocabulary(),
        };
        let model = TypedModel { problem: problem.into(), catalogue: self.catalogue.clone() };
        supervisor::start(team, Arc::new(model), options, Box::new(prepare))
    }

    /// Runs the team until it stops.
    pub fn solve(&self, problem: impl Into<Arc<P>>, options: Options) -> Result<Report, RunError> {
        self.start(problem, options)?.wait()
    }
}
