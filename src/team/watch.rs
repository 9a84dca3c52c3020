//! The supervisor's thread: deadlines, the timetable and snapshots, and then the end of the run.
//!
//! With simulated processors it acts only while the simulation rests at its alarm. So nothing depends
//! on how quickly this thread wakes, and a deterministic run repeats.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::members::Members;
use super::supervisor::Supervisor;
use crate::memory::Parents;
use crate::memory::credit::Lineage;
use crate::record::STAND_IN;
use crate::{EventKind, Report, RunError, StopReason};

/// How long the end of a run waits for steps that are under way.
const GRACE: Duration = Duration::from_millis(30);

/// How long steps and finishers may go on once the run is told to stop.
const HURRY: Duration = Duration::from_millis(100);

impl Supervisor {
    /// Returns when the run must end.
    pub fn watch(&self) {
        let shared = &*self.shared;
        let (budget, is_simulated) = (&shared.budget, shared.timing.is_simulated());
        let mut next_snapshot = self.snapshot_every;
        loop {
            let mut members = self.members.lock();
            let is_stepping = is_simulated && !shared.dispatcher.is_at_rest();
            let (now, deadline) = (budget.elapsed(), budget.deadline());
            if let Some((_, reason)) = deadline.filter(|end| end.0 <= now && !is_stepping) {
                shared.halt(reason, None);
            }
            let wall_left = budget.wall_deadline().saturating_sub(budget.clock.wall());
            if wall_left.is_zero() && shared.stop_reason().is_none() {
                shared.is_repeatable.store(false, Relaxed);
                shared.halt(StopReason::Time, None);
            }
            if shared.stop_reason().is_some() {
                return;
            }
            if is_stepping {
                drop(members);
                let _ = self.bell.recv_timeout(wall_left);
                continue;
            }

            self.follow_timetable(&mut members, now);
            if next_snapshot.is_some_and(|time| time <= now) {
                members.emit_snapshots();
                next_snapshot = self.snapshot_every.map(|every| now.saturating_add(every));
            }
            let (is_idle, expects_newcomers) =
                (shared.dispatcher.is_idle(), members.expects_newcomers());
            if is_idle && !self.waits_when_idle && !expects_newcomers {
                return shared.halt(StopReason::Idle, Some(members.explain_idleness()));
            }
            let change = earliest([deadline.map(|end| end.0), members.next_on_timetable()]);
            let alarm = earliest([Some(change), members.next_review(), next_snapshot]);
            if !is_simulated {
                drop(members);
                let _ = self.bell.recv_timeout(alarm.saturating_sub(budget.elapsed()));
            } else if !is_idle {
                // Under the members' lock, so that no change comes between the alarm and its setting.
                shared.dispatcher.release(alarm);
            } else if expects_newcomers {
                shared.dispatcher.skip_to(change);
            } else {
                // A team that waits for its user makes no steps, so only the wall can move its clock.
                drop(members);
                let began = Instant::now();
                let _ = self.bell.recv_timeout(alarm.saturating_sub(now).min(wall_left));
                shared.dispatcher.skip_to(alarm.min(now + began.elapsed()));
            }
        }
    }

    /// Lets agents join and leave, and reviews the shares, if that is due.
    fn follow_timetable(&self, members: &mut Members, now: Duration) {
        let [has_entry, has_review] = [members.next_on_timetable(), members.next_review()]
            .map(|time| time.is_some_and(|time| time <= now));
        if has_entry || has_review {
            members.now = now;
        }
        if (has_review && members.review()) || has_entry {
            members.reconcile();
        }
        if let Some(every) = self.snapshot_every.filter(|_| has_review) {
            members.announce_shares(every);
        }
    }

    /// How long by the wall the end of the run may still wait for work that is due at `until`.
    fn patience(&self, until: Duration) -> Duration {
        let budget = &self.shared.budget;
        let told = self.told.get().map(|&told| told + HURRY);
        let own = match self.shared.timing.is_simulated() {
            true => budget.last_wall_moment().saturating_add(GRACE),
            false => until,
        };
        earliest([told, Some(own)]).saturating_sub(budget.clock.wall())
    }

    /// Lets the agents work until none does, or the run's clock reaches `until`.
    fn settle(&self, until: Duration) {
        let dispatcher = &self.shared.dispatcher;
        dispatcher.release(until);
        while !dispatcher.is_at_rest() && self.bell.recv_timeout(self.patience(until)).is_ok() {}
        dispatcher.hold();
    }

    /// Gives the finishers their turns, until they have left or their time is up.
    fn finish(&self) {
        let deadline = self.shared.budget.finishing_deadline();
        let has_time =
            self.shared.budget.elapsed() < deadline && !self.patience(deadline).is_zero();
        if self.shared.best.objective().is_some()
            && has_time
            && self.members.lock().admit_finishers()
        {
            self.settle(deadline);
        }
    }

    pub fn conclude(&self) -> Result<Report, RunError> {
        let shared = &self.shared;
        let stop = shared.stop_reason().unwrap_or(StopReason::Stopped);
        shared.dispatcher.retire_all();
        // A simulated step is counted as it begins, and all that were counted must have their effect.
        let awaits_all = stop == StopReason::Steps && shared.timing.is_simulated();
        self.settle(if awaits_all { Duration::MAX } else { shared.budget.elapsed() + GRACE });
        shared.keepers.end();

        let members = self.members.lock();
        let is_hopeless = matches!(stop, StopReason::Idle | StopReason::Infeasible);
        if shared.best.objective().is_none() && !is_hopeless {
            let solution = shared.problem.quick_solution();
            let lineage = Lineage::default()
                .then(shared.roster.enrol(STAND_IN, "").id, Some(solution.objective()));
            if solution.violation() > 0 {
                shared.best.offer_attempt(solution, lineage);
            } else if shared
                .offer_best(&shared.entry(solution, lineage, &Parents::default()), STAND_IN)
            {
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

fn earliest<const N: usize>(times: [Option<Duration>; N]) -> Duration {
    times.into_iter().flatten().min().unwrap_or(Duration::MAX)
}
