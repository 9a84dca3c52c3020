use std::time::Duration;

use ateam::{EventKind, RunError, StopReason};

use crate::toy::*;

#[test]
fn an_agent_that_panics_is_reported_and_the_team_goes_on() {
    let team = "bad = { kind = 'crash', writes = 'c' }\ngood = { kind = 'plateau', writes = 'c' }";
    let (report, events) = solve_with_events(team, repeatable(500));
    assert_eq!(agent(&report, "bad").failure.as_deref(), Some("on purpose"));
    assert_eq!((report.stop, agent(&report, "good").steps), (StopReason::Steps, 500));
    let failures = events.iter().filter(
        |event| matches!(&event.kind, EventKind::AgentFailed { agent, .. } if agent == "bad"),
    );
    assert_eq!(failures.count(), 1);
}

#[test]
fn a_team_whose_last_agent_panics_says_so() {
    let error =
        team("bad = { kind = 'crash', writes = 'c' }").solve(Toy, options(|_| {})).unwrap_err();
    assert!(error.to_string().contains("`bad` has failed (on purpose)"), "{error}");
}

#[test]
fn an_agent_that_never_returns_does_not_hold_up_the_result() {
    let rules = options(|options| options.stop.time = Some(Duration::from_millis(50)));
    let report = solve("stuck = { kind = 'hang', writes = 'c' }", rules);
    assert_eq!((report.stop, report.objective), (StopReason::Time, 2 * FIRST));
    assert_eq!(report.lineage[0].agent, "(stand-in)");
}

#[test]
fn a_schedule_that_fails_the_checker_is_never_returned() {
    let error = team("a = { kind = 'cheat', writes = 'c' }").solve(Toy, steps(10)).unwrap_err();
    assert!(matches!(error, RunError::Invalid(violation) if violation.rule == "start"));
}
