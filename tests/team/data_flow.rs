use ateam::agents::Rng;
use ateam::{Catalogue, EventKind, Offer, Policy, PolicyKind, StopReason, Team, Verdict};

use crate::toy::*;

const CYCLE: &str = "start = { kind = 'plateau', fills = 'c' }
hint = { kind = 'hint', reads = 'c', writes = 'p' }
follow = { kind = 'follow', reads = 'p', writes = 'c' }";

#[test]
fn a_queue_that_drops_its_oldest_never_holds_its_writer_back() {
    let text = "problem = 'toy'\nmemory.c.holds = 'complete'\nmemory.p = { holds = 'partial', capacity = 2, drop_oldest = true }\nagent.start = { kind = 'same', fills = 'c' }\nagent.hint = { kind = 'hint', reads = 'c', writes = 'p' }";
    let team = ateam::Team::new(
        ateam::TeamFile::parse("team", text).unwrap(),
        ateam::Catalogue::default(),
    )
    .unwrap();
    let report = team
        .solve(
            Toy,
            options(|options| (options.deterministic, options.stop.steps) = (true, Some(200))),
        )
        .unwrap();
    assert!(report.agents.iter().any(|agent| agent.name == "hint" && agent.written > 50));
}

#[test]
fn a_full_queue_holds_its_writer_back_and_loses_nothing() {
    let report = solve(CYCLE, steps(20_000));
    let (sent, used) = (agent(&report, "hint").written, agent(&report, "follow").written);
    assert!(used > 9000 && (used..=used + 4).contains(&sent), "{sent} sent, {used} used");
}

#[test]
fn credit_reaches_the_maker_of_the_partial_solution() {
    let report = solve(CYCLE, repeatable(2000));
    let (hint, follow) = (agent(&report, "hint"), agent(&report, "follow"));
    assert_eq!(follow.new_best as i64, FIRST - report.objective);
    assert_eq!((hint.new_best, hint.improved), (follow.new_best, follow.written));
    assert_eq!(agent(&report, "start").written, agent(&report, "start").accepted);

    let [.., before, cut, last] = &report.lineage[..] else { panic!("{:?}", report.lineage) };
    assert_eq!(
        [before.objective, cut.objective, last.objective],
        [Some(report.objective + 1), None, Some(report.objective)]
    );
    assert_eq!([&before.agent, &cut.agent, &last.agent], ["follow", "hint", "follow"]);
    assert_eq!(report.lineage.len() as u64 + report.lineage_omitted, 2 * follow.new_best + 1);
}

#[test]
fn an_agent_reads_and_writes_several_memories() {
    let team = "start = { kind = 'plateau', fills = 'c' }
        down = { kind = 'descend', reads = ['c', 'x'], writes = ['x', 'y'] }
        [memory.x]\nholds = 'complete'\ncapacity = 2\n[memory.y]\nholds = 'complete'";
    let (report, events) = solve_with_events(team, repeatable(500));
    assert!(report.objective < FIRST - 2, "only its own output takes it further than one");
    let last_best = |name: &str| {
        events.iter().rev().find_map(|event| match &event.kind {
            EventKind::Memory { memory, population, .. } if memory == name => Some(population.best),
            _ => None,
        })
    };
    assert_eq!(
        ["c", "x", "y"].map(last_best),
        [FIRST, report.objective, report.objective].map(Some)
    );
}

#[test]
fn readers_can_wait_until_a_memory_is_full() {
    let team = "start = { kind = 'plateau', fills = 'x' }\ndown = { kind = 'descend', reads = 'x', writes = 'x' }
        [memory.x]\nholds = 'complete'\ncapacity = 40\nwait_until_full = true";
    let report = solve(team, repeatable(100));
    assert_eq!((agent(&report, "start").steps, agent(&report, "down").steps), (40, 60));
}

#[test]
fn a_deterministic_run_draws_steps_by_share() {
    let team =
        "a = { kind = 'plateau', writes = 'c' }\nb = { kind = 'plateau', writes = 'c', share = 3 }";
    let steps = agent(&solve(team, repeatable(8000)), "b").steps;
    assert!((5800..6200).contains(&steps), "{steps}");
}

#[test]
fn copies_and_size_conditions_decide_who_is_in_the_team() {
    let team = "a = { kind = 'plateau', writes = 'c', copies = 'threads', if_below = { jobs = 2 } }
        b = { kind = 'plateau', writes = 'c', if_at_least = { jobs = 2 } }
        c = { kind = 'plateau', writes = 'c', copies = 2, if_at_least = { operations = 1 } }";
    let names: Vec<_> = solve(team, steps(10)).agents.into_iter().map(|agent| agent.name).collect();
    assert_eq!(names, ["a", "a#2", "c", "c#2"]);
}

#[test]
fn a_repeatable_timetable_counts_a_step_as_a_millisecond() {
    let team = "a = { kind = 'plateau', writes = 'c', leaves = '300ms' }
        b = { kind = 'plateau', writes = 'c', joins = '1h', leaves = '1h 200ms' }";
    let report = solve(team, repeatable(10_000));
    assert_eq!(
        (agent(&report, "a").steps, agent(&report, "b").steps, report.stop),
        (300, 200, StopReason::Idle)
    );
}

#[test]
fn a_team_waits_for_an_agent_that_is_due_to_join() {
    let (report, events) = solve_with_events(
        "late = { kind = 'perfect', writes = 'c', joins = '150ms' }",
        options(|_| {}),
    );
    let joined =
        events.iter().find(|event| matches!(event.kind, EventKind::AgentJoined { .. })).unwrap();
    assert!(report.optimal && joined.t >= 0.15);
}

#[test]
fn a_users_policy_is_named_like_any_other() {
    struct Closed;
    impl Policy for Closed {
        fn judge(&mut self, _: &Offer<'_>, _: &mut Rng) -> Verdict {
            Verdict::refuse("closed")
        }
    }
    let catalogue =
        Catalogue::default().with_policy(PolicyKind::new("closed", "Takes no more", |_| Closed));
    let file = file(
        "a = { kind = 'plateau', writes = 'x' }\n[memory.x]\nholds = 'complete'\ncapacity = 7\npolicy = 'closed'",
    );
    let report = Team::<Toy>::new(file, catalogue).unwrap().solve(Toy, repeatable(100)).unwrap();
    assert_eq!((agent(&report, "a").written, agent(&report, "a").accepted), (100, 7));
}
