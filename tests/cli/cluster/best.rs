//! The stored best is replaced only if it was read, and found worse or false.

use serde_json::json;

use super::probe::{BEST, SHELF, TEAM};
use super::*;

fn build(server: &Server, folder: &Folder) -> (Value, String) {
    outcome(folder, &format!("run builder.toml large.txt --steps 1 {}", server.options("late")))
}

#[test]
#[ignore = "needs nats-server"]
fn a_large_best_is_read_without_a_consumer() {
    let denial = "publish { deny: '$JS.API.CONSUMER.>' }";
    let server = Server::new(&(account("max_consumers: 1", denial) + SMALL_MESSAGES));
    let folder = with_builder();
    let good = store_good_best(&server, &folder);
    for _ in 0..3 {
        assert_eq!(build(&server, &folder).0["objective"], good);
    }
    assert_eq!(server.probe().best()["objective"], good);
}

#[test]
#[ignore = "needs nats-server"]
fn a_best_that_cannot_be_read_is_kept() {
    let (mut server, folder) = (Server::new(&(account("", "") + SMALL_MESSAGES)), with_builder());
    let good = store_good_best(&server, &folder);
    let denial = format!("publish {{ deny: '$JS.API.STREAM.MSG.GET.{SHELF}' }}");
    server.kill();
    server.configure(&(account("", &denial) + SMALL_MESSAGES));
    server.start("store");
    let (result, said) = build(&server, &folder);
    assert!(int(&result["objective"]) > good);
    assert!(said.contains("cannot read the cluster's best (Permissions Violation"), "{said}");
    assert_eq!(server.probe().best()["objective"], good);
}

#[test]
#[ignore = "needs nats-server"]
fn a_best_of_a_newer_format_is_kept() {
    let (server, folder) = (Server::new(""), with_builder());
    build(&server, &folder);
    let newer = json!({ "format": 2, "plan": "x".repeat(100_000) });
    server.probe().store(BEST, &newer);
    let said = build(&server, &folder).1;
    assert!(said.contains("newer format") && said.contains("upgrade"), "{said}");
    assert!(server.probe().best() == newer);
}

/// A server whose copy of the object store lags gives the same answers.
#[test]
#[ignore = "needs nats-server"]
fn a_best_whose_object_is_missing_gives_way_only_to_one_as_good() {
    let (server, folder) = (Server::new(SMALL_MESSAGES), with_builder());
    let args = format!("run searcher.toml large.txt --steps 30 {}", server.options("good"));
    let good = folder.json(&format!("{args} -o good.json"))["objective"].take();
    let mut probe = server.probe();
    let hollow = probe.best();
    probe.request(&format!("$JS.API.STREAM.PURGE.{SHELF}"), "");
    let said = build(&server, &folder).1;
    assert!(said.contains("not in the object store"), "{said}");
    assert_eq!(probe.best(), hollow);

    let heir = server.options("heir");
    folder.ok(&format!("run builder.toml large.txt --steps 1 --start-from good.json {heir}"));
    assert_eq!(build(&server, &folder).0["objective"], good);
}

#[test]
#[ignore = "needs nats-server"]
fn a_best_that_goes_back_is_restored() {
    let server = Server::new("");
    let (folder, _running) = server.node("only", "run builder.toml ta01.txt");
    let mut probe = server.probe();
    eventually("best", || !probe.best().is_null());
    let early = probe.best();
    folder.ok("ctl add tabu");
    eventually("gain", || int(&probe.best()["objective"]) < 1400);
    folder.ok("ctl remove tabu");
    probe.store(BEST, early);
    eventually("repair", || probe.best()["objective"] == objective(&folder));
}

#[test]
#[ignore = "needs nats-server"]
fn the_best_of_an_instance_that_has_taken_the_name_is_kept() {
    let server = Server::new("");
    let (folder, _running) = server.node("first", "run builder.toml ta01.txt");
    let mut probe = server.probe();
    eventually("best", || !probe.best().is_null());
    let mut theirs = probe.best();
    theirs["fingerprint"] = "other".into();
    let claim = json!({ "format": 1, "instance": "theirs", "fingerprint": "other" });
    probe.store("$KV.ateam-team-shop.instance", claim);
    probe.store(BEST, &theirs);
    await_fault(&folder, "another instance, `theirs`");
    assert_eq!(probe.best(), theirs);
}

#[test]
#[ignore = "needs nats-server"]
fn a_full_account_keeps_its_best() {
    // With the second, a node learns that there is no room only as it replaces the best.
    for permissions in ["", "publish { deny: '$KV.ateam-nodes-shop.>' }"] {
        let server = Server::new(&account("max_file: 100000", permissions));
        let folder = with_builder();
        let early = build(&server, &folder).0["objective"].take();
        let mut probe = server.probe();
        probe.fill_account();
        // The long name makes the new best the larger message.
        let options = server.options(&"n".repeat(64));
        let said = outcome(&folder, &format!("run searcher.toml large.txt --steps 30 {options}")).1;
        assert!(said.contains("may lack this node's best") && said.contains("storage"), "{said}");
        assert_eq!(probe.best()["objective"], early);
    }
}

/// The fixture has the streams and the messages that version 0.1.0 left for `ta01`.
#[test]
#[ignore = "needs nats-server"]
fn what_the_first_release_stored_opens_whole_and_is_followed_in_its_layout() {
    let (server, folder) = (Server::new("max_payload: 1024"), with_builder());
    let fixture: Value =
        serde_json::from_str(include_str!("../../fixtures/cluster-1.json")).unwrap();
    let mut probe = server.probe();
    for config in list(&fixture["streams"]) {
        let subject = format!("$JS.API.STREAM.CREATE.{}", config["name"].as_str().unwrap());
        assert!(probe.request(&subject, config)["error"].is_null());
    }
    for message in list(&fixture["messages"]) {
        probe.store(message[0].as_str().unwrap(), message[1].as_str().unwrap());
    }
    let (revision, old) = probe.last(TEAM, BEST).unwrap();
    let old_description = probe.description(&old).unwrap();
    // With one seed in 25, the builder's own schedule would beat the stored one.
    let build = "run builder.toml ta01.txt --steps 1 --seed 1";
    assert!(int(&folder.json(build)["objective"]) > int(&old["objective"]));
    let late = folder.json(&format!("{build} {}", server.options("late")));
    assert_eq!(late["objective"], old["objective"]);
    assert_eq!(probe.last(TEAM, BEST).unwrap().0, revision);

    let target = int(&old["objective"]) - 1;
    folder.ok(&format!("solve ta01.txt --target {target} --time 1m {}", server.options("better")));
    let new = probe.best();
    let keys = |value: &Value| Vec::from_iter(value.as_object().unwrap().keys().cloned());
    assert!(int(&new["objective"]) <= target && new["format"] == 1 && keys(&new) == keys(&old));
    let description = probe.description(&new).unwrap();
    for key in ["name", "bucket", "nuid", "size", "chunks", "digest"] {
        assert_eq!(description[key].is_string(), old_description[key].is_string(), "{key}");
        assert!(!description[key].is_null(), "{key}");
    }
}
