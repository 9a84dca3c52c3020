//! What a reader must know of a row's runs: who ran, and what kept them from using their budget.

use super::clock::Clock;
use super::runner::Outcome;
use crate::{Report, StopReason};

/// A run with less than this part of its threads' time is flagged.
const FULL_USE: f64 = 0.75;

/// Starting and stopping take a part of any real run that is shorter than this, in seconds.
const LONG_ENOUGH: f64 = 0.2;

/// The agents that made a step in some run, in the order of joining. Copies count as one.
pub(super) fn agents(runs: &[&Outcome<'_>]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    let reports = runs.iter().filter_map(|run| run.report.as_ref().ok());
    for agent in reports.flat_map(|report| &report.agents).filter(|agent| agent.steps > 0) {
        let name = agent.name.split('#').next().unwrap_or_default();
        if !names.iter().any(|known| known == name) {
            names.push(name.to_owned());
        }
    }
    names
}

/// A sentence for each kind of trouble, with the first run that had it as the example.
pub(super) fn flags(runs: &[&Outcome<'_>]) -> Vec<String> {
    let flag = |what: &str, detail: &dyn Fn(&Result<Report, String>) -> Option<String>| {
        let details: Vec<String> = runs.iter().filter_map(|run| detail(&run.report)).collect();
        Some(format!("{} of {} runs {what}: {}", details.len(), runs.len(), details.first()?))
    };
    let ended_idle = |report: &Report| {
        let detail = report.stop_detail.as_ref().filter(|_| report.stop == StopReason::Idle)?;
        Some(format!("no agent could work after {:.2} s, as {detail}", report.seconds))
    };
    let clock = Clock::of(&runs[0].trial.form.options);
    let left_threads_idle = |report: &Report| {
        let used = cpu_seconds(report) / (report.seconds * report.threads as f64);
        let (whose, why) = match clock {
            None => ("threads'", "were too few, or waited, or the machine was busy"),
            // Such a clock says nothing of processor time.
            Some(Clock::Steps) => return None,
            Some(_) => ("processors'", "were too few, or waited"),
        };
        let is_long_enough = report.simulated || report.seconds >= LONG_ENOUGH;
        (report.stop == StopReason::Time && is_long_enough && used < FULL_USE).then(|| {
            format!("the agents had {:.0}% of the {whose} time, as they {why}", 100.0 * used)
        })
    };
    let failed = |report: &Report| {
        report.agents.iter().find_map(|agent| {
            Some(format!("`{}` failed ({})", agent.name, agent.failure.as_ref()?))
        })
    };
    let options = &runs[0].trial.form.options;
    let unrepeatable = |report: &Report| {
        (options.deterministic && !report.deterministic).then_some(match options.stop.steps {
            Some(_) => "--time ended them before their --steps, so raise it or leave it out",
            None => "an external program counts no work, so give --steps",
        })
    };
    let flags = [
        flag("made no schedule", &|report| report.as_ref().err().cloned()),
        flag("could not use the budget", &|report| {
            report
                .as_ref()
                .ok()
                .and_then(|report| ended_idle(report).or_else(|| left_threads_idle(report)))
        }),
        flag("lost an agent", &|report| failed(report.as_ref().ok()?)),
        flag("will not repeat", &|report| unrepeatable(report.as_ref().ok()?).map(str::to_owned)),
    ];
    runs[0].trial.form.variant.faults.iter().cloned().chain(flags.into_iter().flatten()).collect()
}

pub(super) fn cpu_seconds(report: &Report) -> f64 {
    report.agents.iter().map(|agent| agent.cpu_seconds).sum()
}
