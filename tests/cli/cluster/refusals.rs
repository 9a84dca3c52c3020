//! What the server refuses is told once, with its own reason and a mend that fits.

use std::sync::{Arc, Once};

use serde_json::json;

use super::probe::{SHELF, TEAM, TRANSIT};
use super::proxy::Proxy;
use super::*;

fn denial(kind: &str, subject: &str) -> String {
    account("", &format!("{kind} {{ deny: '{subject}' }}"))
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_that_cannot_join_gives_the_servers_reason() {
    let folder = Folder::new();
    for (settings, reason, mend) in [
        (account("max_streams: 3", ""), "maximum number of streams", "max_streams"),
        (account("max_file: 10", ""), "resource limits exceeded", "storage"),
        (account("max_bytes_required: true", ""), "max bytes", "buckets yourself"),
        ("max_subscriptions: 1".to_owned(), "maximum subscriptions", "raise that limit"),
        (denial("publish", "$JS.API.>"), "Permissions Violation for Publish", "permissions"),
        (denial("publish", "$KV.>"), "$KV.ateam-team-shop.instance", "permissions"),
        (denial("subscribe", "_INBOX.>"), "Subscription to \"_INBOX", "permissions"),
    ] {
        let server = Server::new(&settings);
        let said = folder.fails(1, &format!("solve ta01.txt --steps 1 {}", server.options("a")));
        assert!(said.contains(reason) && said.contains(mend) && !said.contains("-js"), "{said}");
    }
    let server =
        Server::new("accounts { A { users: [{ user: a, password: p }] } }\nno_auth_user: a");
    let said = folder.fails(1, &format!("solve ta01.txt --steps 1 {}", server.options("a")));
    assert!(said.contains("enable JetStream for the account"), "{said}");
}

/// A server refuses the loser of a close race only now and then, so a denial stands in for that.
#[test]
#[ignore = "needs nats-server"]
fn a_refused_bucket_is_no_fault_if_another_node_has_just_made_it() {
    let server = Server::new(&denial("publish", "$JS.API.STREAM.CREATE.>"));
    let winner = format!("--cluster nats://probe:p@127.0.0.1:{}/shop", server.port);
    let race = Arc::new(Once::new());
    let was_run = Arc::clone(&race);
    let proxy = Proxy::watching(0, server.port, 0, move |sent| {
        if String::from_utf8_lossy(sent).contains("STREAM.CREATE") {
            race.call_once(|| {
                drop(Folder::new().ok(&format!("solve ta01.txt --steps 1 {winner}")))
            });
        }
    });
    let loser = server::options("loser", &[proxy.port]);
    let (result, said) = outcome(&Folder::new(), &format!("solve ta01.txt --time 2s {loser}"));
    assert!(was_run.is_completed());
    assert_eq!(result["cluster"]["connected"], true, "{said}");
    assert!(!said.contains("cannot"), "{said}");
}

#[test]
#[ignore = "needs nats-server"]
fn each_denied_part_is_told_once_and_the_rest_goes_on() {
    let subjects = "['ateam.shop.solutions', '$KV.ateam-nodes-shop.>']";
    let permissions = format!("publish {{ deny: {subjects} }}, subscribe {{ deny: 'ateam.>' }}");
    let server = Server::new(&account("", &permissions));
    let (folder, running) = server.node("only", "run builder.toml ta01.txt");
    let tasks = ["send solutions", "receive solutions", "show this node"];
    tasks.iter().for_each(|task| await_fault(&folder, task));
    assert!(folder.ok("ctl status").contains("cannot send solutions (Permissions Violation"));
    // By then, each has failed again.
    eventually("time", || status(&folder)["seconds"].as_f64() > Some(4.0));
    let mut probe = server.probe();
    eventually("best", || probe.best()["objective"] == objective(&folder));
    folder.ok("ctl stop");
    let cluster = running.result()["cluster"].take();
    // All that was sent are the bests, which follow the instance in their stream.
    assert!(int(&cluster["sent"]) < int(&probe.state(TEAM)["last_seq"]), "{cluster}");
    assert_eq!((&cluster["connected"], list(&cluster["faults"]).len()), (&true.into(), 3));
    let told = events(&folder).into_iter().filter(|line| line["event"] == "cluster_fault");
    assert_eq!(told.count(), tasks.len());
}

#[test]
#[ignore = "needs nats-server"]
fn a_full_account_is_told_and_the_exchange_resumes_when_there_is_room() {
    let (server, folder) = (Server::new(&account("max_file: 50000", "")), with_builder());
    folder.ok(&format!("run builder.toml ta01.txt --steps 1 {}", server.options("first")));
    let mut probe = server.probe();
    probe.fill_account();
    let (folder, _running) = server.node("second", "run searcher.toml ta01.txt");
    await_fault(&folder, "cannot store this node's best");
    await_event(&folder, "cluster_fault", "reason", "resource limits exceeded for account");
    probe.request("$JS.API.STREAM.DELETE.other", "");
    eventually("best", || probe.best()["objective"].as_i64().is_some_and(|best| best < 1400));
    eventually("recovery", || status(&folder)["cluster"]["faults"].is_null());
}

#[test]
#[ignore = "needs nats-server"]
fn the_rules_of_an_operators_bucket_are_told() {
    let (team, bests, transit) = ("$KV.ateam-team", "$O.ateam-best", "$O.ateam-transit");
    for (name, prefix, rule, value, words) in [
        (TEAM, team, "max_msg_size", json!(200), "exceeds maximum allowed): raise that limit"),
        (SHELF, bests, "max_bytes", json!(5000), "maximum bytes exceeded): raise that limit"),
        (SHELF, bests, "deny_purge", json!(true), "purge not permitted): allow deleting"),
        (TRANSIT, transit, "deny_delete", json!(true), "delete not permitted): allow deleting"),
    ] {
        let (server, subjects) = (Server::new(SMALL_MESSAGES), [format!("{prefix}-shop.>")]);
        let config = json!({ "name": name, "subjects": subjects, "discard": "new", rule: value });
        server.probe().request(&format!("$JS.API.STREAM.CREATE.{name}"), config);
        let nodes = ["a", "b"].map(|name| server.node(name, "run searcher.toml large.txt"));
        eventually(words, || nodes.iter().any(|node| node.0.read("trace.jsonl").contains(words)));
    }
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_comes_back_with_a_password_is_told_of() {
    let mut server = Server::new("");
    let (folder, _running) = server.node("only", "run builder.toml ta01.txt");
    server.kill();
    server.configure("authorization { user: ann, password: other }");
    server.start("store");
    await_event(&folder, "cluster_lost", "reason", "authorization violation");
}
