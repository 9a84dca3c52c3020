//! A running team, as its owner and others hold it.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use ateam_agents::{Row, Violation};

use super::transfer::Transfer;
use crate::{Change, InputError, Report, RunError, Status, StopReason, TeamFile};

/// What a [`Handle`] needs of a run, without the problem's type.
pub(super) trait Control: Send + Sync {
    fn halt(&self, reason: StopReason);
    fn report(&self) -> Result<Report, RunError>;
    fn elapsed(&self) -> Duration;
    fn status(&self) -> Status;
    fn team(&self) -> String;
    fn apply(&self, changes: &[Change], is_request: bool) -> Result<(), InputError>;
    fn reload(&self, saved: Result<TeamFile, InputError>) -> Result<(), InputError>;
}

/// A running team. Dropping it stops the team.
pub struct Run {
    handle: Handle,
    supervisor: Option<JoinHandle<Result<Report, RunError>>>,
}

impl Run {
    pub(super) fn new(handle: Handle, supervisor: JoinHandle<Result<Report, RunError>>) -> Self {
        Self { handle, supervisor: Some(supervisor) }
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
        // The supervisor ends the run's programs, which must not outlive it.
        self.supervisor.take().map(JoinHandle::join);
    }
}

/// Steers a running team.
#[derive(Clone)]
pub struct Handle {
    control: Arc<dyn Control>,
    pub(crate) transfer: Arc<dyn Transfer>,
}

impl Handle {
    pub(super) fn new(control: Arc<dyn Control>, transfer: Arc<dyn Transfer>) -> Self {
        Self { control, transfer }
    }

    /// Checks a schedule, and offers it to every complete memory. The result will be no worse.
    pub fn offer(&self, schedule: &[Row]) -> Result<(), Violation> {
        self.transfer.offer(schedule)
    }

    /// Ends the run, which then gives its best schedule.
    pub fn stop(&self) {
        self.control.halt(StopReason::Stopped);
    }

    pub(crate) fn interrupt(&self) {
        self.control.halt(StopReason::Interrupted);
    }

    /// Makes all of these changes, or none if the team would not be valid after them. When it
    /// returns, a removed agent starts no further step.
    pub fn apply(&self, changes: &[Change]) -> Result<(), InputError> {
        self.control.apply(changes, false)
    }

    /// As `apply`, for changes from another process, which may bring no command line.
    pub(crate) fn apply_request(&self, changes: &[Change]) -> Result<(), InputError> {
        self.control.apply(changes, true)
    }

    /// Applies what differs between this file and the one last loaded. Changes made through
    /// [`apply`](Self::apply) stay, unless the file changes the same keys.
    pub fn reload(&self, file: TeamFile) -> Result<(), InputError> {
        self.control.reload(Ok(file))
    }

    /// As `reload`, but a file that could not be read is recorded as a refused change.
    pub(crate) fn reload_from(&self, file: Result<TeamFile, InputError>) -> Result<(), InputError> {
        self.control.reload(file)
    }

    /// The time on the run's clock.
    pub(crate) fn elapsed(&self) -> Duration {
        self.control.elapsed()
    }

    /// The agents and the memories as they are now.
    pub fn status(&self) -> Status {
        self.control.status()
    }

    /// The team as it is now, as the text of a team file.
    pub fn team(&self) -> String {
        self.control.team()
    }

    /// The result so far, with its schedule checked.
    pub fn best(&self) -> Result<Report, RunError> {
        self.control.report()
    }
}
