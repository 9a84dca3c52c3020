//! What an agent's turns and its program's keeper know of each other.
//!
//! A program runs in its agent's turns and is held between them, so that it shares the threads like
//! any agent. While it starts, or uses no processor time, it is left loose and its agent sleeps.

use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::pipes::Pipes;
use super::process::{Signal, signal};

/// How long a program may take to start before it has to wait for turns.
const START: Duration = Duration::from_secs(2);

/// A program that uses no processor time for this much of its turns is left loose.
const IDLE: Duration = Duration::from_millis(40);

/// How long a program has to leave after the end of its input.
const GRACE: Duration = Duration::from_millis(200);

/// A silence is worth a word from this length on, if the program could run for a quarter of that.
const LONG_SILENCE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq)]
enum Leash {
    Loose,
    Turn,
    Held,
}

/// Why a program is asked to leave.
#[derive(Clone, PartialEq)]
pub(in crate::team) enum Parting {
    /// Its agent is no longer in the team.
    Removed,
    RunEnded,
    /// It has closed its output, as it does when it exits.
    Mute,
    Fault(String),
}

struct State {
    /// The processes and groups to signal.
    targets: Vec<u32>,
    leash: Leash,
    has_spoken: bool,
    /// When it was last heard or answered, and the longest that it took before to speak again.
    heard: Instant,
    longest_silence: Duration,
    /// Since then: how long it could run, and how long of that without using the processor.
    silent: Duration,
    idle: Duration,
    /// The processor time since its start, and the time that its agent has been charged.
    used: Duration,
    charged: Duration,
    last_error: String,
    /// With the time at which it is killed.
    parting: Option<(Parting, Instant)>,
    /// Once it is gone: whether it failed.
    has_failed: Option<bool>,
}

impl State {
    fn lead(&mut self, leash: Leash) {
        let leash = if self.parting.is_some() { Leash::Loose } else { leash };
        let was_held = std::mem::replace(&mut self.leash, leash) == Leash::Held;
        if was_held != (leash == Leash::Held) {
            let word = if was_held { Signal::Release } else { Signal::Hold };
            self.targets.iter().for_each(|&pid| signal(pid, word));
        }
    }
}

pub(in crate::team) struct Link {
    state: Mutex<State>,
    /// Wakes the keeper, when the program is left loose or asked to leave.
    changed: Condvar,
    /// `None` until the program has started.
    pub pipes: Mutex<Option<Pipes>>,
    /// Gets the agent a turn.
    rouse: Box<dyn Fn() + Send + Sync>,
}

impl Link {
    pub fn new(rouse: impl Fn() + Send + Sync + 'static) -> Self {
        let state = State {
            targets: Vec::new(),
            leash: Leash::Loose,
            has_spoken: false,
            heard: Instant::now(),
            longest_silence: Duration::ZERO,
            silent: Duration::ZERO,
            idle: IDLE,
            used: Duration::ZERO,
            charged: Duration::ZERO,
            last_error: String::new(),
            parting: None,
            has_failed: None,
        };
        Self {
            state: state.into(),
            changed: Condvar::new(),
            pipes: Mutex::default(),
            rouse: Box::new(rouse),
        }
    }

    /// Lets the program run for a turn. False if it is idle, and so not worth waiting for.
    pub fn begin_turn(&self) -> bool {
        let mut state = self.state.lock();
        let is_busy = state.idle < IDLE;
        state.lead(if is_busy { Leash::Turn } else { Leash::Loose });
        if !is_busy {
            self.changed.notify_one();
        }
        is_busy
    }

    pub fn hold(&self) {
        let mut state = self.state.lock();
        if state.leash == Leash::Turn {
            state.lead(Leash::Held);
        }
    }

    pub fn count_silence(&self, waited: Duration) {
        let state = &mut *self.state.lock();
        state.silent += waited;
        state.idle += waited;
    }

    /// Notes a request, which ends a silence.
    pub fn hear(&self) {
        let mut state = self.state.lock();
        if std::mem::replace(&mut state.has_spoken, true) {
            state.longest_silence = state.longest_silence.max(state.heard.elapsed());
        }
        (state.heard, state.silent, state.idle) = (Instant::now(), Duration::ZERO, Duration::ZERO);
    }

    pub fn answer(&self, line: String) {
        self.state.lock().heard = Instant::now();
        let is_taken = self.pipes.lock().as_mut().is_none_or(|pipes| pipes.answer(line));
        if !is_taken {
            self.fail("it floods the team with requests: read each answer first".to_owned());
        }
    }

    /// What to charge for a turn of this length: more, if the program has used more processor time than
    /// its turns have paid for, as it does on several threads.
    pub fn charge(&self, turn: Duration) -> Duration {
        let mut state = self.state.lock();
        let charge = turn.max(state.used.saturating_sub(state.charged));
        state.charged += charge;
        charge
    }

    pub fn is_loose(&self) -> bool {
        self.state.lock().leash == Leash::Loose
    }

    /// Holds a loose program that has something to say, and gets its agent a turn.
    pub fn announce(&self) {
        let mut state = self.state.lock();
        if state.leash == Leash::Loose && state.parting.is_none() {
            state.idle = Duration::ZERO;
            state.lead(Leash::Held);
            drop(state);
            (self.rouse)();
        }
    }

    pub fn note_error(&self, line: String) {
        self.state.lock().last_error = line;
    }

    pub fn last_error(&self) -> String {
        self.state.lock().last_error.clone()
    }

    /// Ends the program's input, and has it killed unless it leaves. The first reason stands, but a
    /// fault also overrules a closed output.
    pub fn part(&self, why: Parting) {
        let mut state = self.state.lock();
        let is_fault = matches!(why, Parting::Fault(_));
        if state.parting.as_ref().is_none_or(|old| is_fault && old.0 == Parting::Mute) {
            let grace = if is_fault { Duration::ZERO } else { GRACE };
            state.parting = Some((why, Instant::now() + grace));
            state.lead(Leash::Loose);
            self.changed.notify_one();
        }
    }

    pub fn fail(&self, why: String) {
        self.part(Parting::Fault(why));
    }

    pub fn parting(&self) -> Option<(Parting, Instant)> {
        self.state.lock().parting.clone()
    }

    /// New ones are held if the program is.
    pub fn set_targets(&self, targets: Vec<u32>) {
        let mut state = self.state.lock();
        let new =
            targets.iter().filter(|pid| state.leash == Leash::Held && !state.targets.contains(pid));
        new.for_each(|&pid| signal(pid, Signal::Hold));
        state.targets = targets;
    }

    pub fn kill(&self) {
        let targets = std::mem::take(&mut self.state.lock().targets);
        targets.into_iter().for_each(|pid| signal(pid, Signal::Kill));
    }

    pub fn has_spoken(&self) -> bool {
        self.state.lock().has_spoken
    }

    /// Sleeps this long, or until the program is left loose or asked to leave.
    pub fn sleep(&self, time: Duration) {
        self.changed.wait_for(&mut self.state.lock(), time);
    }

    /// Takes in the processor time that the program used in a `period`. With `shares`, one that works while
    /// it is loose has to wait for turns again. Returns how long it could run since it last spoke.
    pub fn observe(&self, cpu: Duration, period: Duration, shares: bool) -> Duration {
        let mut state = self.state.lock();
        let is_loose = state.leash == Leash::Loose && state.parting.is_none();
        if is_loose && shares {
            state.silent += period;
        }
        let silent = state.silent;
        if shares && !cpu.is_zero() && (state.has_spoken || silent >= START) {
            (state.used, state.idle) = (state.used + cpu, Duration::ZERO);
            drop(state);
            self.announce();
        }
        silent
    }

    /// How long it has been silent, if that is long and unlike it.
    pub fn long_silence(&self) -> Option<Duration> {
        let state = self.state.lock();
        let length = state.heard.elapsed();
        (length >= LONG_SILENCE.max(4 * state.longest_silence) && state.silent >= LONG_SILENCE / 4)
            .then_some(length)
    }

    pub fn finish(&self, has_failed: bool) {
        self.state.lock().has_failed = Some(has_failed);
        (self.rouse)();
    }

    /// Once the program is gone: whether it failed.
    pub fn has_failed(&self) -> Option<bool> {
        self.state.lock().has_failed
    }
}
