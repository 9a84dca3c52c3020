use std::time::Duration;

use ateam::{RunError, StopReason};

use crate::toy::*;

const PLATEAU: &str = "a = { kind = 'plateau', writes = 'c' }";
const DESCENT: &str =
    "a = { kind = 'plateau', fills = 'c' }\nb = { kind = 'descend', reads = 'c', writes = 'c' }";

#[test]
fn the_time_limit_ends_a_run() {
    let report =
        solve(PLATEAU, options(|options| options.stop.time = Some(Duration::from_millis(100))));
    assert_eq!(report.stop, StopReason::Time);
    assert!(report.seconds >= 0.1);
}

#[test]
fn the_step_limit_is_exact_in_a_deterministic_run() {
    let report = solve(DESCENT, repeatable(1234));
    assert_eq!((report.stop, report.steps), (StopReason::Steps, 1234));
    assert_eq!(report.agents.iter().map(|agent| agent.steps).sum::<u64>(), 1234);
}

#[test]
fn a_target_or_the_bound_ends_a_run() {
    let report = solve(DESCENT, options(|options| options.stop.target = Some(FIRST - 50)));
    assert!(report.stop == StopReason::Target && report.objective <= FIRST - 50 && !report.optimal);
    let report = solve("a = { kind = 'perfect', writes = 'c' }", options(|_| {}));
    assert!(report.stop == StopReason::Optimal && report.optimal);
}

#[test]
fn writes_that_do_not_improve_the_best_do_not_reset_the_stall() {
    let team =
        "a = { kind = 'plateau', writes = 'any' }\n[memory.any]\nholds = 'complete'\npolicy = 'd2'";
    let report = solve(
        team,
        options(|options| {
            options.stop.stall = Some(Duration::from_millis(300));
            options.stop.time = Some(Duration::from_secs(30));
        }),
    );
    assert_eq!(report.stop, StopReason::Stall);
    assert!(agent(&report, "a").accepted > 100 && agent(&report, "a").new_best == 1);
    assert!(report.seconds - report.seconds_to_best >= 0.3);
}

#[test]
fn a_new_best_resets_the_stall() {
    let rules = |options: &mut ateam::Options| {
        options.stop.stall = Some(Duration::from_millis(800));
        options.stop.time = Some(Duration::from_millis(1000));
    };
    assert_eq!(solve(DESCENT, options(rules)).stop, StopReason::Time);
}

#[test]
fn a_flag_replaces_the_files_rule_and_leaves_its_others() {
    let team = format!("{DESCENT}\n[stop]\nsteps = 10\ntarget = {}", FIRST - 100);
    assert_eq!(solve(&team, options(|_| {})).stop, StopReason::Steps);
    assert_eq!(solve(&team, steps(1_000_000)).stop, StopReason::Target);
}

#[test]
fn a_team_with_nothing_left_to_do_ends_and_says_why() {
    let team =
        "a = { kind = 'plateau', fills = 'c' }\nb = { kind = 'hint', reads = 'c', writes = 'p' }";
    let report = solve(team, options(|_| {}));
    assert_eq!(report.stop, StopReason::Idle);
    assert_eq!(
        report.stop_detail.unwrap(),
        "`a` waits for room in `c` (5 of 5); `b` waits for room in `p` (3 of 3)"
    );
}

#[test]
fn a_filler_that_only_repeats_itself_gives_up() {
    let report = solve("a = { kind = 'same', fills = 'c' }", options(|_| {}));
    assert_eq!(report.stop_detail.as_deref(), Some("`a` has finished"));
    assert_eq!(agent(&report, "a").accepted, 1);
}

#[test]
fn a_team_that_cannot_begin_is_an_error_that_names_the_empty_memory() {
    let error = team("b = { kind = 'descend', reads = 'c', writes = 'c' }")
        .solve(Toy, options(|_| {}))
        .unwrap_err();
    assert!(matches!(error, RunError::NoSchedule(_)));
    assert!(error.to_string().contains("`b` waits for input in `c` (0 of 5)"), "{error}");
}

#[test]
fn a_handle_stops_the_run() {
    let run = team(PLATEAU).start(Toy, steps(u64::MAX)).unwrap();
    while run.handle().best().is_err() {
        std::thread::yield_now();
    }
    run.handle().stop();
    let report = run.wait().unwrap();
    assert_eq!((report.stop, report.objective), (StopReason::Stopped, FIRST));
}
