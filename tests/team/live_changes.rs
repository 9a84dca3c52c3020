use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use ateam::agents::Rng;
use ateam::agents::rand::{RngExt, SeedableRng};
use ateam::{
    AgentState, AgentStatus, Change, Event, EventKind, Handle, MemoryStatus, Run, Status,
    StopReason,
};

use crate::toy::*;

const BASE: &str =
    "start = { kind = 'plateau', fills = 'c' }\nbusy = { kind = 'plateau', writes = 'c' }";

fn start(agents: &str) -> (Run, Handle, Receiver<Event>) {
    let (sender, events) = mpsc::channel();
    let run = team(agents)
        .start(
            Toy,
            options(|options| (options.controllable, options.events) = (true, Some(sender))),
        )
        .unwrap();
    let handle = run.handle();
    (run, handle, events)
}

fn until(handle: &Handle, holds: impl Fn(&Status) -> bool) -> Status {
    let started = Instant::now();
    loop {
        let status = handle.status();
        if holds(&status) {
            return status;
        }
        assert!(started.elapsed() < Duration::from_secs(60), "{status:#?}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn member<'a>(status: &'a Status, name: &str) -> &'a AgentStatus {
    status.agents.iter().find(|agent| agent.credit.name == name).expect(name)
}

fn memory<'a>(status: &'a Status, name: &str) -> &'a MemoryStatus {
    status.memories.iter().find(|memory| memory.name == name).expect(name)
}

/// The events so far that change the team, as `event name`.
fn story(events: &Receiver<Event>) -> Vec<String> {
    let is_routine = |event: &Event| {
        matches!(
            event.kind,
            EventKind::NewBest { .. } | EventKind::Memory { .. } | EventKind::Queue { .. }
        )
    };
    let told = |event: Event| {
        let json = serde_json::to_value(&event).unwrap();
        let name = json["agent"].as_str().or(json["memory"].as_str()).unwrap_or_default();
        format!("{} {name}", json["event"].as_str().unwrap())
    };
    events.try_iter().filter(|event| !is_routine(event)).map(told).collect()
}

#[test]
fn an_added_agent_works_and_keeps_its_credit_after_its_removal() {
    let (run, handle, events) = start(BASE);
    story(&events);
    handle.apply(&[Change::add_agent("descend")]).unwrap();
    let status = until(&handle, |status| status.objective.is_some_and(|best| best < FIRST - 10));
    assert_eq!(
        (&member(&status, "descend").reads[..], &member(&status, "descend").writes[..]),
        (&["c".into()][..], &["c".into()][..])
    );

    handle.apply(&[Change::remove_agent("descend")]).unwrap();
    until(&handle, |status| status.tasks == 2);
    assert_eq!(story(&events), ["agent_joined descend", "agent_left descend"]);
    handle.stop();
    assert!(agent(&run.wait().unwrap(), "descend").new_best > 10);
    assert_eq!(handle.apply(&[Change::pause("busy")]).unwrap_err().message, "the run has ended");
}

#[test]
fn a_paused_agent_takes_no_steps_and_keeps_its_state() {
    let (_run, handle, events) =
        start(&format!("{BASE}\ncount = {{ kind = 'countdown', writes = 'c' }}"));
    until(&handle, |status| member(status, "count").credit.steps > 0);
    story(&events);
    handle.apply(&[Change::pause("count"), Change::set_agent("count").with("share", 2)]).unwrap();
    // The step that was under way may still end.
    let paused = member(&handle.status(), "count").credit.steps;
    let busy = member(&handle.status(), "busy").credit.steps;
    let status = until(&handle, |status| member(status, "busy").credit.steps > busy + 20_000);
    assert_eq!(member(&status, "count").state, AgentState::Paused);
    assert!(member(&status, "count").credit.steps <= paused + 1);

    handle.apply(&[Change::resume("count")]).unwrap();
    let status = until(&handle, |status| member(status, "count").credit.steps > 2 * paused + 10);
    let steps = member(&status, "count").credit.steps as i64;
    assert!(handle.status().objective.unwrap() <= FIRST - steps, "it counted on from where it was");
    assert_eq!(
        story(&events),
        ["agent_paused count", "share_changed count", "agent_resumed count"]
    );
}

#[test]
fn a_new_parameter_restarts_only_its_agent() {
    let (_run, handle, events) =
        start(&format!("{BASE}\ncount = {{ kind = 'countdown', writes = 'c' }}"));
    story(&events);
    handle.apply(&[Change::set_agent("count").with("from", 500_000_000)]).unwrap();
    until(&handle, |status| status.objective.is_some_and(|best| best < 500_000_000));
    assert_eq!(story(&events), ["agent_left count", "agent_joined count"]);
}

#[test]
fn a_memory_keeps_its_solutions_through_a_change() {
    let (_run, handle, _) = start("start = { kind = 'plateau', fills = 'c' }");
    until(&handle, |status| memory(status, "c").size == 5);
    handle
        .apply(&[Change::set_memory("c")
            .with("capacity", 8)
            .with("policy", "d4")
            .with("policy.tolerance", 0.5)])
        .unwrap();
    let status = until(&handle, |status| member(status, "start").credit.accepted == 8);
    assert_eq!(
        (memory(&status, "c").size, memory(&status, "c").policy.as_deref()),
        (8, Some("d4"))
    );
    assert!(handle.team().contains("tolerance = 0.5"));

    let copy = Change::add_agent("descend").with("reads", "c").with("writes", "x");
    handle.apply(&[copy, Change::add_memory("x").with("holds", "complete")]).unwrap();
    until(&handle, |status| memory(status, "x").size == 1);
}

#[test]
fn an_invalid_change_is_refused_with_its_reason_and_alters_nothing() {
    let (_run, handle, events) = start(BASE);
    story(&events);
    let before = handle.team();
    let refused = [
        (Change::add_agent("busy"), "exists already"),
        (Change::add_agent("decsend"), "did you mean `descend`?"),
        (Change::remove_agent("bsuy"), "did you mean `busy`?"),
        (Change::set_agent("busy").with("share", -1), "`share` must be"),
        (Change::set_agent("busy").with("writes", "p"), "use `c`"),
        (Change::set_memory("p").with("holds", "complete"), "holds partial for good"),
        (Change::set_memory("c").with("policy.tolerance", 1), "unknown key `tolerance`"),
        (Change::remove_memory("c"), "in use by `start`, `busy`"),
    ];
    for (change, reason) in refused {
        let error = handle.apply(&[Change::pause("start"), change]).unwrap_err();
        assert!(error.message.contains(reason), "{error}");
        assert_eq!(
            (handle.team(), story(&events)),
            (before.clone(), vec!["change_refused ".to_owned()])
        );
    }
}

#[test]
fn a_team_without_agents_waits_for_one() {
    let (run, handle, _) = start(BASE);
    until(&handle, |status| status.objective.is_some());
    handle.apply(&[Change::remove_agent("start"), Change::remove_agent("busy")]).unwrap();
    until(&handle, |status| status.tasks == 0);
    std::thread::sleep(Duration::from_millis(100));
    assert_eq!(handle.best().unwrap().stop, StopReason::Running);
    handle.apply(&[Change::add_agent("perfect")]).unwrap();
    assert!(run.wait().unwrap().optimal);
}

#[test]
fn a_reloaded_file_applies_its_difference_and_keeps_other_changes() {
    let (run, handle, events) = start(BASE);
    handle
        .apply(&[
            Change::add_agent("descend"),
            Change::set_agent("busy").with("share", 3).with("copies", 2),
        ])
        .unwrap();
    story(&events);
    handle.reload(file("busy = { kind = 'plateau', writes = 'c', share = 5 }")).unwrap();
    assert_eq!(story(&events), ["agent_left start", "share_changed busy", "share_changed busy#2"]);
    let status = handle.status();
    assert_eq!((status.agents.len(), member(&status, "busy#2").share), (3, 5.0));

    let error = handle.reload(file("busy = { kind = 'plateau', writes = 'd' }")).unwrap_err();
    assert_eq!(error.line, Some(6));
    handle.reload(file("[stop]\ntime = '1ms'")).unwrap();
    assert_eq!(run.wait().unwrap().stop, StopReason::Time);
}

#[test]
fn a_thousand_random_changes_leak_no_task_and_never_worsen_the_best() {
    let (run, handle, _) = start(BASE);
    let mut rng = Rng::seed_from_u64(1);
    let (mut best, mut applied) = (i64::MAX, 0);
    while applied < 1000 {
        let name = format!("a{}", rng.random_range(0..8));
        let kind =
            ["plateau", "descend", "hint", "follow", "same", "countdown"][rng.random_range(0..6)];
        let change = match rng.random_range(0..9) {
            0..3 => Change::add_agent(&name).with("kind", kind),
            3 => Change::remove_agent(&name),
            4 => Change::pause(&name),
            5 => Change::resume(&name),
            6 => Change::set_agent(&name)
                .with("share", rng.random_range(0.1..5.0))
                .with("copies", rng.random_range(1..4)),
            7 => Change::set_memory("c")
                .with("policy", ["d1", "d2", "d3", "d4", "diverse"][rng.random_range(0..5)]),
            _ => Change::set_memory(if rng.random() { "c" } else { "p" })
                .with("capacity", rng.random_range(1..20)),
        };
        applied += usize::from(handle.apply(&[change]).is_ok());
        let now = handle.status().objective.unwrap_or(i64::MAX);
        assert!(now <= best);
        best = now;
    }
    until(&handle, |status| status.tasks == status.agents.len());
    handle.stop();
    let report = run.wait().unwrap();
    assert!(report.objective <= best && report.agents.len() <= 2 + 8 * 3);
}
