//! Starts a run, and keeps its clock: deadlines, the timetable and snapshots.
//!
//! It has a thread of its own, so that no agent can hold up the time limit.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use parking_lot::Mutex;
use tracing::level_filters::LevelFilter;

use super::members::Members;
use super::run::{Control, Handle, Run};
use super::shared::Shared;
use super::transfer::Transfers;
use super::typed::Model;
use super::{Blueprint, Options, Prepare};
use crate::memory::Parents;
use crate::memory::credit::Lineage;
use crate::record::STAND_IN;
use crate::{Change, EventKind, InputError, Report, RunError, Status, StopReason, TeamFile};

/// How long the end of a run waits for steps that are under way.
const GRACE: Duration = Duration::from_millis(30);

/// How long the finishers may go on once the run is told to stop.
const HURRY: Duration = Duration::from_millis(100);

pub(super) fn start(
    team: Blueprint,
    problem: Arc<dyn Model>,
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
    let (ring, bell) = crossbeam_channel::bounded(1);
    let shared = Arc::new(Shared::new(&team, problem, options, ring));
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(shared.threads)
        .thread_name("ateam-agent")
        .global_queue_interval(1)
        .build()?;

    shared.announce_start();
    let mut members = Members::new(team, Arc::clone(&shared), runtime.handle().clone());
    members.reconcile();
    let members = Arc::new(Mutex::new(members));
    let transfers = Transfers {
        shared: Arc::clone(&shared),
        members: Arc::clone(&members),
        travelled: Mutex::default(),
    };
    let told = OnceLock::new();
    let supervisor =
        Arc::new(Supervisor { shared, members, bell, snapshot_every, waits_when_idle, told });
    let handle = Handle::new(supervisor.clone(), Arc::new(transfers));
    prepare(&handle)?;
    supervisor.open_turns(&supervisor.members.lock());

    let thread = std::thread::Builder::new().name("ateam-supervisor".into()).spawn(move || {
        supervisor.watch();
        let result = supervisor.conclude();
        // An agent stuck in a step is left behind.
        runtime.shutdown_background();
        result
    })?;
    Ok(Run::new(handle, thread))
}

struct Supervisor {
    shared: Arc<Shared>,
    members: Arc<Mutex<Members>>,
    bell: Receiver<()>,
    /// `None` if nobody would see them.
    snapshot_every: Option<Duration>,
    waits_when_idle: bool,
    /// When the run was first told to stop.
    told: OnceLock<Duration>,
}

impl Supervisor {
    /// Returns when the run must end.
    fn watch(&self) {
        let budget = &self.shared.budget;
        let mut next_snapshot = self.snapshot_every;
        loop {
            let mut members = self.members.lock();
            let now = budget.elapsed();
            let deadline = budget.deadline();
            if let Some((_, reason)) = deadline.filter(|deadline| deadline.0 <= now) {
                self.shared.halt(reason, None);
            }
            if self.shared.stop_reason().is_some() {
                return;
            }
            let next_change = self.follow_timetable(&mut members, now);
            if next_snapshot.is_some_and(|time| time <= now) {
                members.emit_snapshots();
                next_snapshot = self.snapshot_every.map(|every| now.saturating_add(every));
            }
            drop(members);
            let alarm = [deadline.map(|deadline| deadline.0), next_change, next_snapshot]
                .into_iter()
                .flatten()
                .min();
            let _ = self
                .bell
                .recv_timeout(alarm.unwrap_or(Duration::MAX).saturating_sub(budget.elapsed()));
        }
    }

    /// Lets agents join and leave, and ends a team that can do no more. Returns when to look again.
    fn follow_timetable(&self, members: &mut Members, now: Duration) -> Option<Duration> {
        let (dispatcher, is_repeatable) =
            (&self.shared.dispatcher, self.shared.budget.is_repeatable());
        loop {
            // In a repeatable run, the turns stop where the next entry is due.
            let is_still = dispatcher.is_still();
            if self.shared.stop_reason().is_some() {
                return Some(Duration::ZERO);
            }
            // A repeatable run that is still with turns to spare has no work, and nothing to review.
            let review = members
                .next_review()
                .filter(|_| !(is_repeatable && is_still && dispatcher.has_ration()));
            let entry = members.next_on_timetable();
            match entry.into_iter().chain(review).min() {
                Some(time) if (is_repeatable && is_still) || (!is_repeatable && time <= now) => {
                    members.now = if is_repeatable { time } else { now };
                    let is_due =
                        |time: Option<Duration>| time.is_some_and(|time| time <= members.now);
                    let (has_entry, has_review) = (is_due(entry), is_due(review));
                    if (has_review && members.review()) || has_entry {
                        dispatcher.ration(0);
                        members.reconcile();
                    }
                    if let Some(every) = self.snapshot_every.filter(|_| has_review) {
                        members.announce_shares(every);
                    }
                    self.open_turns(members);
                }
                next => {
                    if is_still
                        && dispatcher.is_idle()
                        && !self.waits_when_idle
                        && !members.expects_newcomers()
                    {
                        self.shared.halt(StopReason::Idle, Some(members.explain_idleness()));
                    }
                    return next.filter(|_| !is_repeatable);
                }
            }
        }
    }

    /// A repeatable run cannot follow a clock, so its timetable counts a turn as a millisecond.
    fn open_turns(&self, members: &Members) {
        let next = members
            .next_on_timetable()
            .into_iter()
            .chain(members.next_review())
            .min()
            .filter(|_| self.shared.budget.is_repeatable());
        self.shared
            .dispatcher
            .ration(next.map_or(u64::MAX, |time| (time - members.now).as_millis() as u64));
    }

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
        // The stop rules and the timetable may be new.
        shared.best.objective().inspect(|&best| shared.judge(best));
        self.open_turns(&members);
        shared.ring();
        Ok(())
    }

    /// Gives the finishers their turns, until they have left or their time is up.
    fn finish(&self) {
        let Shared { budget, dispatcher, best, .. } = &*self.shared;
        let deadline = budget.finishing_deadline();
        let time_left = || {
            let deadline = self.told.get().map_or(deadline, |&told| deadline.min(told + HURRY));
            deadline.checked_sub(budget.elapsed())
        };
        if best.objective().is_none()
            || time_left().is_none()
            || !self.members.lock().admit_finishers()
        {
            return;
        }
        dispatcher.ration(u64::MAX);
        while let Some(left) = time_left().filter(|_| !dispatcher.is_still()) {
            let _ = self.bell.recv_timeout(left);
        }
        dispatcher.ration(0);
    }

    fn conclude(&self) -> Result<Report, RunError> {
        let shared = &self.shared;
        shared.dispatcher.ration(0);
        let limit = Instant::now() + GRACE;
        while !shared.dispatcher.is_still() && self.bell.recv_deadline(limit).is_ok() {}
        shared.keepers.end();

        let stop = shared.stop_reason().unwrap_or(StopReason::Stopped);
        let members = self.members.lock();
        let is_hopeless = matches!(stop, StopReason::Idle | StopReason::Infeasible);
        if shared.best.objective().is_none() && !is_hopeless {
            let solution = shared.problem.quick_solution();
            let lineage = Lineage::default()
                .then(shared.roster.enrol(STAND_IN, "").id, Some(solution.objective()));
            if shared.offer_best(&shared.entry(solution, lineage, &Parents::default()), STAND_IN) {
                tracing::warn!(
                    "no agent finished a schedule before the stop, so a quick one stands in"
                );
            }
        }
        drop(members);
        self.finish();
        let members = self.members.lock();
        if self.snapshot_every.is_some() {
            members.emit_snapshots();
        }
        let result = shared.report();
        shared.emit(EventKind::RunEnded { stop, objective: shared.best.objective() });
        result
    }
}

impl Control for Supervisor {
    fn halt(&self, reason: StopReason) {
        self.told.get_or_init(|| self.shared.budget.elapsed());
        self.shared.halt(reason, None);
        self.shared.ring();
    }

    fn report(&self) -> Result<Report, RunError> {
        self.shared.report()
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
