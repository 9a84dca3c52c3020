//! The course of a past run, from a trace that is shown to be that run's.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::history::History;
use super::line::Line;
use crate::record::FORMAT;
use crate::record::error::too_new;
use crate::store::trace;
use crate::{AgentReport, InputError};

/// A trace's times are rounded down to this, in seconds.
const TICK: f64 = 1e-6;

/// What the page cannot do without. Its numbers are in the user's unit.
#[derive(Deserialize)]
pub(crate) struct StoredResult {
    pub format: u32,
    pub problem: String,
    pub instance: String,
    team: String,
    seed: u64,
    run_id: Option<String>,
    threads: usize,
    stop: String,
    seconds: f64,
    seconds_to_best: f64,
    objective: f64,
    lower_bound: f64,
    agents: Vec<AgentReport>,
    #[expect(dead_code, reason = "it is only checked")]
    schedule: Vec<Bar>,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "the fields are only checked")]
struct Bar {
    job: usize,
    machine: usize,
    start: f64,
    end: f64,
}

/// The event `run_started`.
#[derive(Deserialize)]
struct Start {
    problem: String,
    instance: String,
    team: String,
    seed: u64,
    run_id: Option<String>,
    threads: usize,
    lower_bound: f64,
}

#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// What the lines so far have shown.
#[derive(Default)]
struct Seen {
    /// The time of the latest line.
    time: Option<f64>,
    best: Option<f64>,
    has_found_result: bool,
    is_whole: bool,
}

fn malformed(cause: serde_json::Error) -> String {
    format!("this is not an event as --trace writes it: {cause}")
}

fn of_another_run(sign: &str) -> String {
    format!("the trace is of another run than the result, as {sign}: give the two of one run")
}

impl StoredResult {
    /// The course in the run's trace. A trace that is cut off gives what it has, and says where it ends.
    pub fn replay(&self, path: &Path) -> Result<History, InputError> {
        let (mut history, mut seen) = (History::default(), Seen::default());
        trace::read(path, |text| {
            let may_be_cut = seen.time.is_some() && !text.ends_with('\n');
            if text.trim().is_empty()
                || may_be_cut && serde_json::from_str::<IgnoredAny>(text).is_err()
            {
                return Ok(());
            }
            if !text.trim_start().starts_with('{') {
                return Err("this is not an event as --trace writes it".to_owned());
            }
            let line: Line<'_> = serde_json::from_str(text).map_err(malformed)?;
            match (seen.time, line.event == "run_started") {
                (None, true) => self.check_start(text)?,
                (None, false) => return Err("the trace does not begin with `run_started`, so its run is unknown: give the whole trace".to_owned()),
                (Some(_), true) => return Err("a second run starts here: give a trace of one run".to_owned()),
                (Some(_), false) => {}
            }
            seen.time = Some(line.t);
            if let Some(sign) =
                self.contradiction(&line, &mut seen).filter(|_| self.run_id.is_none())
            {
                return Err(of_another_run(sign));
            }
            let is_later = self.is_interim() && line.t > self.seconds;
            seen.is_whole |= is_later || line.event == "run_ended";
            if is_later { Ok(()) } else { history.add(&line, text).map_err(malformed) }
        })?;
        history.cut_at = seen.time.filter(|_| !seen.is_whole);
        match (seen.time, history.cut_at) {
            (None, _) => {
                tracing::warn!(?path, "the trace has no events, so the page shows only the result")
            }
            (_, Some(end)) => tracing::warn!(
                ?path,
                "the trace is cut off after {end:.3} s of the run's {:.3} s, and so are the plots",
                self.seconds
            ),
            (Some(_), None) => {}
        }
        Ok(history)
    }

    /// Whether it was taken from a run that went on, as `ctl best` does.
    fn is_interim(&self) -> bool {
        self.stop == "running"
    }

    fn check_start(&self, text: &str) -> Result<(), String> {
        too_new(serde_json::from_str::<Version>(text).map_err(malformed)?.format, FORMAT)?;
        let start: Start = serde_json::from_str(text).map_err(malformed)?;
        let fields = [
            ("problem", start.problem == self.problem),
            ("instance", start.instance == self.instance),
            ("team", start.team == self.team),
            ("seed", start.seed == self.seed),
            ("threads", start.threads == self.threads),
            ("lower_bound", start.lower_bound <= self.lower_bound),
            ("run_id", start.run_id == self.run_id),
        ];
        match fields.into_iter().find(|(_, agrees)| !agrees) {
            Some((field, _)) => Err(of_another_run(&format!("its `{field}` differs"))),
            None => Ok(()),
        }
    }

    /// How a line shows that it is not of this run. This is for results without a `run_id`.
    ///
    /// A result and its trace share a clock, and the result is taken between the last snapshot and `run_ended`.
    /// A step that ends late may still find a better schedule in that time.
    fn contradiction(&self, line: &Line<'_>, seen: &mut Seen) -> Option<&'static str> {
        if line.t > self.seconds_to_best + TICK && !seen.has_found_result {
            return Some("it has not found the result's schedule by this time");
        }
        let is_past = line.t > self.seconds + TICK;
        match &*line.event {
            "new_best" => {
                seen.best = line.objective;
                seen.has_found_result |= line.objective == Some(self.objective);
                None
            }
            _ if self.is_interim() && is_past => None,
            "agent_joined" if self.agents.iter().all(|agent| agent.name != line.agent) => {
                Some("the result lacks this agent")
            }
            _ if self.is_interim() => None,
            "memory" | "queue" if is_past => Some("it goes on after the result's end"),
            "memory" | "queue" if seen.best.is_some_and(|best| best < self.objective) => {
                Some("it has found a better schedule")
            }
            "run_ended" => {
                let is_same = seen.has_found_result && line.stop.as_ref() == Some(&self.stop);
                (!is_same || line.t + TICK < self.seconds)
                    .then_some("it ends in another way, or earlier")
            }
            _ => None,
        }
    }
}
