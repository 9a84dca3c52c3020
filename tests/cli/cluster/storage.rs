//! What a cluster stores, and is charged for, does not grow.

use super::probe::{Probe, SHELF, TEAM, TRANSIT};
use super::*;

/// Waits until the best's object is alone on its shelf, and the account pays for no more than it holds.
fn await_tidiness(probe: &mut Probe) {
    eventually("tidy shelf", || {
        let best = probe.best();
        let chunks = probe.description(&best).map(|description| int(&description["chunks"]));
        chunks == Some(int(&probe.state(SHELF)["messages"]) - 1)
    });
    eventually("credit", || matches!(probe.storage(), (stored, charged) if stored == charged));
}

#[test]
#[ignore = "needs nats-server"]
fn a_long_run_stays_under_a_limit_of_a_few_schedules() {
    // A schedule takes 12 kB.
    let server = Server::new(&(account("max_file: 160000", "") + SMALL_MESSAGES));
    let nodes = ["a", "b"].map(|name| server.node(name, "run searcher.toml large.txt"));
    let mut probe = server.probe();
    // A schedule is four messages, so three times the limit passes through.
    let mut count = |stream| int(&probe.state(stream)["last_seq"]);
    eventually("traffic", || count(TEAM) > 6 && count(SHELF) + count(TRANSIT) > 160);
    let (_late, _building) = server.node("late", "run builder.toml large.txt --cluster-rate 0");
    for (folder, running) in nodes {
        folder.ok("ctl stop");
        let result = running.result();
        assert!(!folder.read("trace.jsonl").contains("limits exceeded"), "{}", result["cluster"]);
        eventually("best", || int(&probe.best()["objective"]) <= int(&result["objective"]));
    }
    await_tidiness(&mut probe);
}

#[test]
#[ignore = "needs nats-server"]
fn what_killed_nodes_left_is_removed_though_it_fills_the_account() {
    let server = Server::new(&(account("max_file: 100000", "") + SMALL_MESSAGES));
    let (folder, mut probe) = (with_builder(), server.probe());
    folder.ok(&format!(
        "run builder.toml large.txt --steps 1 --cluster-rate 0 {}",
        server.options("a")
    ));
    let early = int(&probe.best()["objective"]);
    while probe.storage().1 < 94_000 {
        probe.store("$O.ateam-best-shop.C.orphan", " ".repeat(3000));
    }
    let (folder, running) = server.node("b", "run searcher.toml large.txt --cluster-rate 0");
    eventually("better best", || int(&probe.best()["objective"]) < early);
    let (_late, _building) = server.node("late", "run builder.toml large.txt --cluster-rate 0");
    folder.ok("ctl stop");
    running.result();
    await_tidiness(&mut probe);
}
