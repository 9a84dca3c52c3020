//! Simulated processors, with agents whose steps have a known length.

use std::time::Duration;

use ateam::{Change, Event, EventKind, Options, StopReason};

use crate::toy::*;

fn counted(processors: usize, millis: u64) -> Options {
    options(|options| {
        (options.processors, options.deterministic) = (Some(processors), true);
        options.stop.time = Some(Duration::from_millis(millis));
    })
}

/// Each new best's time in milliseconds, and how far it is below the first start.
fn gains(events: &[Event]) -> Vec<(f64, i64)> {
    let gain = |event: &Event| match event.kind {
        EventKind::NewBest { objective, .. } => Some((event.t * 1e3, FIRST - objective)),
        _ => None,
    };
    events.iter().filter_map(gain).collect()
}

#[test]
fn every_processor_works_for_the_whole_time() {
    for processors in [1, 3, 64] {
        let agents = "a = { kind = 'plod', writes = 'c', millis = 2, copies = 'threads' }";
        let report = solve(agents, counted(processors, 100));
        assert_eq!((report.threads, report.agents.len()), (processors, processors));
        assert!(report.agents.iter().all(|agent| (agent.steps, agent.cpu_seconds) == (50, 0.1)));
        assert_eq!((report.seconds, report.stop, report.simulated), (0.1, StopReason::Time, true));
    }
}

#[test]
fn an_agent_cannot_read_what_a_step_under_way_will_write() {
    // Eight agents that improve one solution at the same time all make the same of it.
    let agents = "first = { kind = 'plod', fills = 'one', gain = 0, millis = 10 }
        a = { kind = 'plod', reads = 'one', writes = 'one', millis = 10, copies = 8 }
        [memory.one]\nholds = 'complete'\ncapacity = 1\npolicy = 'd1'";
    let (report, events) = solve_with_events(agents, counted(8, 40));
    assert_eq!(gains(&events), [(10.0, 0), (20.0, 1), (30.0, 2), (40.0, 3)]);
    assert_eq!(report.steps, 1 + 8 * 3);
}

#[test]
fn a_long_step_appears_at_its_end_and_not_at_all_if_the_run_ends_first() {
    let agents = "slow = { kind = 'plod', writes = 'c', millis = 250, gain = 9 }
        quick = { kind = 'plod', writes = 'c', millis = 4 }";
    let (_, events) = solve_with_events(agents, counted(2, 500));
    assert_eq!(gains(&events), [(4.0, 1), (250.0, 9)]);
    assert_eq!(solve(agents, counted(2, 200)).objective, FIRST - 1);
}

#[test]
fn shares_divide_the_time_of_too_few_processors() {
    let agents = "a = { kind = 'plod', writes = 'c', millis = 1, copies = 4 }
        b = { kind = 'plod', writes = 'c', millis = 5, copies = 4, share = 3 }";
    let report = solve(agents, counted(2, 2000));
    for (name, seconds) in [("a", 0.25), ("a#4", 0.25), ("b", 0.75), ("b#4", 0.75)] {
        assert!((agent(&report, name).cpu_seconds - seconds).abs() < 0.011, "{:?}", report.agents);
    }
}

#[test]
fn the_timetable_and_a_stall_follow_the_simulated_clock() {
    let agents = "a = { kind = 'plod', writes = 'c', millis = 1000, leaves = '10s' }
        b = { kind = 'plod', writes = 'c', millis = 1000, gain = 2, joins = '1h' }";
    let (report, events) = solve_with_events(agents, counted(4, 3_700_000));
    assert_eq!(gains(&events), [(1000.0, 1), (3_601_000.0, 2)]);
    assert_eq!((agent(&report, "a").steps, agent(&report, "b").steps), (10, 100));

    let mut stalls = counted(4, 3_700_000);
    stalls.stop.stall = Some(Duration::from_secs(5));
    let report = solve(agents, stalls);
    assert_eq!(
        (report.stop, report.seconds_to_best, report.seconds),
        (StopReason::Stall, 1.0, 6.0)
    );
}

#[test]
fn a_limit_on_steps_is_exact_and_every_step_has_its_effect() {
    let mut options = counted(16, 60_000);
    options.stop.steps = Some(100);
    let report = solve("a = { kind = 'plod', writes = 'c', millis = 500, copies = 16 }", options);
    let written: u64 = report.agents.iter().map(|agent| agent.written).sum();
    assert_eq!((report.steps, written, report.seconds), (100, 100, 3.5));
}

#[test]
fn with_steps_and_no_processors_a_step_is_a_millisecond() {
    let agents = "a = { kind = 'plod', writes = 'c', millis = 70 }
        b = { kind = 'perfect', writes = 'c', joins = '0.25s', share = 1000 }";
    let (report, events) = solve_with_events(agents, repeatable(1000));
    assert_eq!(gains(&events), [(1.0, 1), (251.0, FIRST)]);
    assert_eq!((report.steps, report.seconds), (251, 0.251));
}

#[test]
fn measured_steps_fill_the_processors_too() {
    let agents =
        "a = { kind = 'plateau', writes = 'c', copies = 5 }\nb = { kind = 'crash', writes = 'c' }";
    let mut options = counted(3, 20);
    options.deterministic = false;
    let report = solve(agents, options);
    let worked: f64 = report.agents.iter().map(|agent| agent.cpu_seconds).sum();
    assert!(worked >= 3.0 * 0.02 && report.seconds >= 0.02, "{worked}");
    assert!(!report.deterministic && agent(&report, "b").failure.is_some());
}

#[test]
fn a_change_by_hand_ends_the_claim_to_be_deterministic_and_a_refused_one_does_not() {
    let mut options = counted(2, 3_600_000);
    options.controllable = true;
    let run = team("a = { kind = 'countdown', writes = 'c' }").start(Toy, options).unwrap();
    let handle = run.handle();
    while handle.best().is_err() {}
    assert!(handle.apply(&[Change::remove_agent("nobody")]).is_err());
    assert!(handle.best().unwrap().deterministic);
    handle.apply(&[Change::add_agent("b").with("kind", "perfect").with("writes", "c")]).unwrap();
    let report = run.wait().unwrap();
    assert_eq!((report.stop, report.deterministic), (StopReason::Optimal, false));
}

#[test]
fn a_team_that_waits_for_its_user_still_ends_at_its_time() {
    let mut options = counted(2, 50);
    options.controllable = true;
    let report = solve("a = { kind = 'countdown', fills = 'c' }", options);
    assert_eq!((report.stop, report.seconds, report.deterministic), (StopReason::Time, 0.05, true));
}

#[test]
fn a_step_that_never_returns_does_not_hold_up_a_stop() {
    let agents = "a = { kind = 'countdown', writes = 'c' }
        b = { kind = 'hang', writes = 'c', joins = '0.01s' }";
    let run = team(agents).start(Toy, counted(2, 1000)).unwrap();
    while run.handle().status().seconds < 0.01 {}
    run.handle().stop();
    assert_eq!(run.wait().unwrap().stop, StopReason::Stopped);
}

#[test]
fn a_run_of_steps_that_the_wall_cuts_short_is_not_called_deterministic() {
    let mut options = repeatable(u64::MAX);
    options.stop.time = Some(Duration::from_millis(20));
    let report = solve("a = { kind = 'countdown', writes = 'c' }", options);
    assert_eq!((report.stop, report.deterministic), (StopReason::Time, false));
}
