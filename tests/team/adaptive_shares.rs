//! `shares = "adaptive"`, in repeatable runs, where a share counts steps.

use std::sync::mpsc;

use ateam::{Catalogue, Event, EventKind, Options, Report, StopReason, Team, TeamFile};

use crate::toy::*;

fn adaptive(agents: &str) -> TeamFile {
    TeamFile::parse("toy.toml", &format!("shares = 'adaptive'\n{}", file(agents).text())).unwrap()
}

fn run(agents: &str, mut options: Options) -> (Report, Vec<Event>) {
    let (sender, events) = mpsc::channel();
    options.events = Some(sender);
    let team = Team::<Toy>::new(adaptive(agents), Catalogue::default()).unwrap();
    (team.solve(Toy, options).unwrap(), events.iter().collect())
}

const CROWD: &str = "first = { kind = 'plateau', fills = 'c' }
    useless = { kind = 'same', writes = 'c', share = 100 }
    useful = { kind = 'descend', reads = 'c', writes = 'c' }";

#[test]
fn time_goes_to_the_useful_agent_whatever_it_starts_with_and_none_starves() {
    let steps = |budget| {
        let report = run(CROWD, repeatable(budget)).0;
        ["useful", "useless"].map(|name| agent(&report, name).steps)
    };
    let [useful, useless] = steps(20_000);
    assert!(useful > 17_000 && useless > 40, "{useful} {useless}");
    assert_eq!(steps(20_000), [useful, useless], "it repeats");
    assert!(agent(&solve(CROWD, repeatable(20_000)), "useful").steps < 400);
}

#[test]
fn a_deconstructor_earns_by_what_is_built_from_its_work() {
    let agents = "first = { kind = 'plateau', fills = 'c' }
        useless = { kind = 'same', writes = 'c' }
        cut = { kind = 'hint', reads = 'c', writes = 'p' }
        build = { kind = 'follow', reads = 'p', writes = 'c' }";
    let report = run(agents, repeatable(20_000)).0;
    assert!(
        agent(&report, "cut").steps > 3 * agent(&report, "useless").steps,
        "{:?}",
        report.agents
    );
}

#[test]
fn a_repeatable_run_tells_the_same_shares_however_soon_it_ends() {
    let told = || -> Vec<f64> {
        let share = |event: Event| match event.kind {
            EventKind::ShareChanged { agent, share, adaptive: true, .. } if agent == "useful" => {
                Some(share)
            }
            _ => None,
        };
        run(CROWD, repeatable(1000)).1.into_iter().filter_map(share).collect()
    };
    let shares = told();
    assert!(shares.len() > 1 && shares.last() > shares.first(), "{shares:?}");
    assert_eq!(told(), shares);
}

#[test]
fn a_newcomer_takes_over_from_an_agent_that_no_longer_gains() {
    let agents = "old = { kind = 'countdown', writes = 'c' }
        new = { kind = 'countdown', writes = 'c', from = 900_000_000, joins = '5s' }";
    let report = run(agents, repeatable(20_000)).0;
    assert!(agent(&report, "new").steps > 11_000, "{:?}", report.agents);
}

#[test]
fn a_team_with_no_work_still_ends() {
    for options in [repeatable(1_000_000), steps(1_000_000)] {
        assert_eq!(
            run("first = { kind = 'plateau', fills = 'c' }", options).0.stop,
            StopReason::Idle
        );
    }
}

#[test]
fn an_agent_earns_a_copy_and_fixed_shares_come_back_with_a_saved_file() {
    let team = Team::<Toy>::new(adaptive(CROWD), Catalogue::default()).unwrap();
    let run = team.start(Toy, options(|options| options.controllable = true)).unwrap();
    let shares = || -> Vec<_> {
        run.handle()
            .status()
            .agents
            .into_iter()
            .map(|agent| (agent.credit.name, agent.share))
            .collect()
    };
    let started = std::time::Instant::now();
    while shares().iter().all(|(name, _)| name != "useful#2") {
        // The limit only keeps a failure from hanging.
        assert!(started.elapsed().as_secs() < 60, "{:?}", shares());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    run.handle().reload(file(CROWD)).unwrap();
    let fixed = [("first", 1.0), ("useful", 1.0), ("useless", 100.0)];
    assert_eq!(shares(), fixed.map(|(name, share)| (name.to_owned(), share)));
}

#[test]
fn another_word_is_refused_with_its_line() {
    let text = format!("\nshares = 'adaptiv'\n{}", file("").text());
    let error = Team::<Toy>::new(TeamFile::parse("toy.toml", &text).unwrap(), Catalogue::default())
        .err()
        .unwrap()
        .to_string();
    assert!(error.contains("line 2") && error.contains("did you mean `adaptive`?"), "{error}");
}
