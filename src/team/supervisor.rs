//! Starts a run, and takes the changes to it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crossbeam_channel::Receiver;
use parking_lot::Mutex;
use tracing::level_filters::LevelFilter;

use super::members::Members;
use super::run::{Control, Handle, Run};
use super::shared::Shared;
use super::transfer::Transfers;
use super::typed::Factory;
use super::{Blueprint, Options, Prepare};
use crate::{Change, EventKind, InputError, Report, RunError, Status, StopReason, TeamFile};

pub(super) fn start(
    team: Blueprint,
    problem: Arc<dyn Factory>,
    options: Options,
    prepare: Prepare<'_>,
) -> Result<Run, RunError> {
    ateam_agents::check_vector_setting()
        .map_err(|fault| InputError::new("ATEAM_VECTOR", None, fault))?;
    let waits_when_idle = options.controllable || options.is_node;
    if team.graph.agents.is_empty() && !waits_when_idle {
        return Err(InputError::new(
            team.file.name(),
            None,
            "the team has no agents: add an [agent.NAME]",
        )
        .into());
    }
    if !options.allow_commands {
        team.file.forbid_programs(&team.graph)?;
    }
    let is_observed = options.events.is_some() || LevelFilter::current() >= LevelFilter::DEBUG;
    let snapshot_every =
        is_observed.then_some(options.snapshot_every.max(Duration::from_millis(1)));
    let is_node = options.is_node;
    let (ring, bell) = crossbeam_channel::bounded(1);
    let shared = Arc::new(Shared::new(&team, problem.clone(), options, ring));
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(if shared.timing.is_simulated() { 1 } else { shared.threads })
        .thread_name("ateam-agent")
        .global_queue_interval(1)
        .build()?;

    shared.announce_start();
    let mut members = Members::new(team, problem, Arc::clone(&shared), runtime.handle().clone());
    members.reconcile();
    let members = Mutex::new(members);
    let transfers = Transfers { shared: Arc::clone(&shared), travelled: Mutex::default() };
    let told = OnceLock::new();
    let supervisor =
        Arc::new(Supervisor { shared, members, bell, snapshot_every, waits_when_idle, told });
    let handle = Handle::new(supervisor.clone(), Arc::new(transfers));
    prepare(&handle)?;
    let shared = &supervisor.shared;
    // What is given before the first turn is a part of the run's input.
    shared.is_repeatable.store(shared.timing.is_deterministic() && !is_node, Relaxed);
    if !shared.timing.is_simulated() {
        shared.dispatcher.release(Duration::MAX);
    }

    let thread = std::thread::Builder::new().name("ateam-supervisor".into()).spawn(move || {
        supervisor.watch();
        let result = supervisor.conclude();
        // An agent stuck in a step is left behind.
        runtime.shutdown_background();
        result
    })?;
    Ok(Run::new(handle, thread))
}

/// It has a thread of its own, so that no agent can hold up the time limit.
pub(super) struct Supervisor {
    pub shared: Arc<Shared>,
    pub members: Mutex<Members>,
    pub bell: Receiver<()>,
    /// `None` if nobody would see them.
    pub snapshot_every: Option<Duration>,
    pub waits_when_idle: bool,
    /// When the run was first told to stop, by the wall.
    pub told: OnceLock<Duration>,
}

impl Supervisor {
    /// The one way in which a running team changes. `edit` alters nothing if it fails.
    fn change(
        &self,
        edit: impl FnOnce(&mut Members) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        let (shared, mut members) = (&self.shared, self.members.lock());
        if shared.stop_reason().is_some() {
            return Err(InputError::new(members.team.file.name(), None, "the run has ended"));
        }
        edit(&mut members).inspect_err(|error| {
            shared.emit(EventKind::ChangeRefused { reason: error.to_string() })
        })?;
        shared.is_repeatable.store(false, Relaxed);
        // The stop rules and the timetable may be new, so the supervisor must set its alarm again.
        shared.best.objective().inspect(|&best| shared.judge(best));
        if shared.timing.is_simulated() {
            shared.dispatcher.hold();
        }
        shared.ring();
        Ok(())
    }
}

impl Control for Supervisor {
    fn halt(&self, reason: StopReason) {
        self.told.get_or_init(|| self.shared.budget.clock.wall());
        self.shared.halt(reason, None);
    }

    fn report(&self) -> Result<Report, RunError> {
        self.shared.report()
    }

    fn elapsed(&self) -> Duration {
        self.shared.budget.elapsed()
    }

    fn status(&self) -> Status {
        self.members.lock().status()
    }

    fn team(&self) -> String {
        self.members.lock().team.file.text().to_owned()
    }

    fn apply(&self, changes: &[Change], is_request: bool) -> Result<(), InputError> {
        self.change(|members| {
            let refusal = |message| InputError::new(members.team.file.name(), None, message);
            if is_request && changes.iter().any(Change::has_command) {
                return Err(refusal("a request cannot bring a `command`: write the agent into the team file, and run that with --allow-commands".to_owned()));
            }
            let changes = &members.with_restorations(changes).map_err(refusal)?;
            members.check_additions(changes).map_err(refusal)?;
            let changes = members.in_file_terms(changes).map_err(refusal)?;
            let (file, graph) =
                members.team.file.changed(&changes, &members.team.vocabulary)?;
            members.check_effect(&changes, &graph).map_err(refusal)?;
            members.adopt(file, graph)
        })
    }

    fn reload(&self, saved: Result<TeamFile, InputError>) -> Result<(), InputError> {
        self.change(|members| {
            let (saved, team) = (saved?, &members.team);
            let (file, graph) = saved.merged(&members.saved, &team.file, &team.vocabulary)?;
            members.adopt(file, graph)?;
            members.saved = saved;
            Ok(())
        })
    }
}
