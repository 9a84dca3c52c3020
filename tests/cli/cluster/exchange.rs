//! What travels between nodes.

use serde_json::{Value, json};

use super::*;

#[test]
#[ignore = "needs nats-server"]
fn a_builder_keeps_up_with_a_searcher_whose_death_loses_nothing() {
    let server = Server::new("");
    let (builder, building) = server.node("builder", "run builder.toml ta01.txt");
    let (searcher, searching) = server.node("searcher", "run searcher.toml ta01.txt");
    eventually("exchange", || {
        objective(&builder) < 1270 && objective(&builder) == objective(&searcher)
    });
    await_event(&builder, "node_joined", "node", "searcher");
    await_event(&builder, "new_best", "agent", "searcher/");
    assert!(builder.ok("ctl status").contains("node builder of shop, with searcher"));
    let memories = status(&builder)["memories"].take();
    assert!(
        int(&memories[0]["best"]) < 1300 && int(&memories[1]["best"]) > 1500,
        "the second is private: {memories}"
    );

    let published = objective(&builder);
    drop(searching);
    await_event(&builder, "node_left", "node", "searcher");
    drop(building);
    let late =
        builder.json(&format!("run builder.toml ta01.txt --steps 1 {}", server.options("late")));
    assert!(
        int(&late["objective"]) <= published
            && late["lineage"][0]["agent"].as_str().unwrap().starts_with("searcher/")
    );
}

#[test]
#[ignore = "needs nats-server"]
fn a_shops_schedule_reaches_a_later_node() {
    let (server, folder) = (Server::new(""), Folder::new());
    folder.ok("generate shop --jobs 100 --machines 12 -o shop.json");
    // This team has no finisher, whose equally good schedule would stay on its own node.
    let first =
        folder.json(&format!("run shop-thesis shop.json --time 1s {}", server.options("first")));
    let late =
        folder.json(&format!("run shop-thesis shop.json --steps 1 {}", server.options("late")));
    assert_eq!(late["schedule"], first["schedule"]);
}

#[test]
#[ignore = "needs nats-server"]
fn a_dead_server_stops_no_search_and_exchange_resumes_with_an_empty_one() {
    let mut server = Server::new("");
    let (first, _running) = server.node("first", "run builder.toml ta01.txt");
    let (second, running) = server.node("second", "run builder.toml ta01.txt");
    server.kill();
    await_event(&first, "cluster_lost", "reason", "");
    first.ok("ctl add tabu");
    eventually("search", || objective(&first) < 1300);
    assert!(objective(&second) > 1500);

    server.start("empty");
    eventually("exchange", || objective(&second) < 1300);
    server.kill();
    second.ok("ctl stop");
    assert!(int(&running.result()["objective"]) < 1300);
}

#[test]
#[ignore = "needs nats-server"]
fn a_proven_optimum_stops_every_node() {
    let (server, folder) = (Server::new(""), Folder::new());
    folder.copy("instances/tardiness/example.txt", "shop.txt");
    folder.write("team.toml", "problem = 'tardiness'\nmemory.c.holds = 'complete'\nagent.a = { kind = 'edd', writes = 'c' }");
    let waiting = folder
        .start(&format!("run team.toml shop.txt --time 2m --json {}", server.options("waiting")));
    assert_eq!(
        folder.json(&format!("solve shop.txt --time 2m {}", server.options("prover")))["stop"],
        "optimal"
    );
    let result = waiting.result();
    assert_eq!((&result["stop"], int(&result["objective"])), (&"optimal".into(), 68));
    assert!(
        folder
            .fails(2, &format!("solve ta01.txt {}", server.options("other")))
            .contains("another instance, `shop`")
    );
}

#[test]
#[ignore = "needs nats-server"]
fn bad_messages_are_counted_and_dropped() {
    let server = Server::new("");
    let (folder, _running) = server.node("only", "run builder.toml ta01.txt --checkpoint state");
    let header: Value = serde_json::from_str(folder.read("state").lines().next().unwrap()).unwrap();
    let message = |key: &str, value: Value| {
        let in_turn: Vec<_> = (0..225).collect();
        let mut message = json!({ "format": 1, "fingerprint": header["fingerprint"], "agent": "a/b", "objective": 1200, "lower_bound": 0, "solution": [in_turn] });
        message[key] = value;
        message.to_string()
    };
    let bad = [
        "garbage".to_owned(),
        " ".repeat(500_000),
        message("format", 2.into()),
        message("fingerprint", "other".into()),
        message("solution", json!([(0..225).rev().collect::<Vec<_>>()])),
        message("solution", json!([[u64::MAX]])),
        message("objective", 1.into()),
    ];
    let mut probe = server.probe();
    bad.iter().for_each(|message| probe.publish("ateam.shop.solutions", message));
    probe.store(probe::BEST, &bad[6]);
    eventually("drops", || status(&folder)["cluster"]["dropped"] == 8);
    assert!(objective(&folder) > 1500);
    // The false best is replaced.
    eventually("repair", || {
        let late =
            folder.json(&format!("run builder.toml ta01.txt --steps 1 {}", server.options("late")));
        late["cluster"]["dropped"] == 0 && int(&late["cluster"]["received"]) > 0
    });
}

#[test]
#[ignore = "needs nats-server"]
fn a_schedule_larger_than_a_message_travels() {
    let (server, folder) = (Server::new(SMALL_MESSAGES), with_builder());
    let builder = folder.start(&format!(
        "run builder.toml large.txt --listen --json {}",
        server.options("builder")
    ));
    let best = folder.json(&format!("solve large.txt --time 2s {}", server.options("searcher")))["objective"].take();
    eventually("exchange", || status(&folder)["objective"] == best);
    folder.ok("ctl stop");
    assert_eq!(builder.result()["cluster"]["dropped"], 0);
}
