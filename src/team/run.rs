//! A running team, as its owner and others hold it.

use std::sync::Arc;
use std::thread::JoinHandle;

use crate::{Change, InputError, Report, RunError, Status, StopReason, TeamFile};

/// What a [`Handle`] needs of a run, without the problem's type.
pub(super) trait Control: Send + Sync {
    fn halt(&self, reason: StopReason);
    fn report(&self) -> Result<Report, RunError>;
    fn status(&self) -> Status;
    fn team(&self) -> String;
    fn apply(&self, changes: &[Change]) -> Result<(), InputError>;
    fn reload(&self, saved: Result<TeamFile, InputError>) -> Result<(), InputError>;
}

/// A running team. Dropping it stops the team.
pub struct Run {
    handle: Handle,
    supervisor: Option<JoinHandle<Result<Report, RunError>>>,
}

impl Run {
    pub(super) fn new(
        control: Arc<dyn Control>,
        supervisor: JoinHandle<Result<Report, RunError>>,
    ) -> Self {
        Self { handle: Handle(control), supervisor: Some(supervisor) }
    }

    /// A way to steer the team from any thread.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// Blocks until the team stops, and gives its checked result.
    pub fn wait(mut self) -> Result<Report, RunError> {
        let supervisor = self.supervisor.take().expect("only `wait` takes the thread");
        supervisor.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.handle.stop();
    }
}

/// Steers a running team.
#[derive(Clone)]
pub struct Handle(Arc<dyn Control>);

impl Handle {
    /// Ends the run, which then gives its best schedule.
    pub fn stop(&self) {
        self.0.halt(StopReason::Stopped);
    }

    pub(crate) fn interrupt(&self) {
        self.0.halt(StopReason::Interrupted);
    }

    /// Makes all of these changes, or none if the team would not be valid after them. When it
    /// returns, a removed agent starts no further step.
    pub fn apply(&self, changes: &[Change]) -> Result<(), InputError> {
        self.0.apply(changes)
    }

    /// Applies what differs between this file and the one last loaded. Changes made through
    /// [`apply`](Self::apply) stay, unless the file changes the same keys.
    pub fn reload(&self, file: TeamFile) -> Result<(), InputError> {
        self.0.reload(Ok(file))
    }

    /// As `reload`, but a file that could not be read is recorded as a refused change.
    pub(crate) fn reload_from(&self, file: Result<TeamFile, InputError>) -> Result<(), InputError> {
        self.0.reload(file)
    }

    /// The agents and the memories as they are now.
    pub fn status(&self) -> Status {
        self.0.status()
    }

    /// The team as it is now, as the text of a team file.
    pub fn team(&self) -> String {
        self.0.team()
    }

    /// The result so far, with its schedule checked.
    pub fn best(&self) -> Result<Report, RunError> {
        self.0.report()
    }
}
