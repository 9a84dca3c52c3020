//! The permissions that the manual lists allow all of a node's work, and nothing of other users.

use serde_json::json;

use super::probe::{Probe, SHELF, TEAM, TRANSIT};
use super::*;

/// Those of the first release's manual.
const RELEASED: &str = r#"
  publish: [
    "ateam.shop.solutions", "$JS.API.STREAM.>", "$KV.ateam-team-shop.>", "$KV.ateam-nodes-shop.>",
    "$O.ateam-best-shop.>", "$O.ateam-transit-shop.>"
  ]
  subscribe: ["ateam.shop.solutions", "_INBOX.>"]
"#;

fn manuals() -> String {
    let manual = include_str!("../../../docs/cluster.md");
    let permissions = manual.split("permissions {").nth(1).unwrap().split("\n}").next().unwrap();
    permissions.replace("monday", "shop") + "\n"
}

fn server_with(permissions: &str) -> Server {
    Server::new(&(account("", permissions) + SMALL_MESSAGES))
}

/// Two nodes exchange large schedules, clear away the old ones and leave, and nothing is refused.
fn work(server: &Server, keeper: &Server, more: &str) {
    let command = format!("run searcher.toml large.txt {more}");
    let (nodes, mut probe) = (["a", "b"].map(|name| server.node(name, &command)), keeper.probe());
    eventually("exchange", || int(&status(&nodes[0].0)["cluster"]["received"]) > 10);
    await_event(&nodes[0].0, "node_joined", "node", "b");
    eventually("purge", || int(&probe.state(SHELF)["first_seq"]) > 1);
    eventually("deletion", || probe.state(TRANSIT)["num_deleted"].as_i64() > Some(0));
    for (folder, running) in nodes {
        folder.ok("ctl stop");
        running.result();
        assert!(!folder.read("trace.jsonl").contains("cluster_fault"), "{:?}", events(&folder));
    }
    assert_eq!(probe.state("KV_ateam-nodes-shop")["messages"], 0);
    assert!(!server.log().contains("Violation"), "{}", server.log());
}

#[test]
#[ignore = "needs nats-server"]
fn the_manuals_permissions_are_enough_and_so_are_the_released_ones() {
    for permissions in [&manuals(), RELEASED] {
        let server = server_with(permissions);
        work(&server, &server, "");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn the_manuals_permissions_do_not_reach_another_stream_or_inbox() {
    let server = server_with(&manuals());
    Folder::new().ok(&format!("solve ta01.txt --steps 1 {}", server.options("first")));
    let mut owner = server.probe();
    owner
        .request("$JS.API.STREAM.CREATE.orders", json!({ "name": "orders", "allow_direct": true }));
    owner.store("orders", "17");

    let mut node = Probe::as_node(server.port, "_INBOX.ateam-shop.probe");
    assert_eq!(node.state(TEAM)["messages"], 2);
    for (call, body) in [
        ("STREAM.DELETE.orders", ""),
        ("STREAM.PURGE.orders", ""),
        ("STREAM.MSG.DELETE.orders", r#"{"seq":1}"#),
        ("STREAM.MSG.GET.orders", r#"{"seq":1}"#),
        ("DIRECT.GET.orders", r#"{"seq":1}"#),
        ("CONSUMER.CREATE.orders", ""),
        ("STREAM.SNAPSHOT.orders", ""),
        ("STREAM.INFO.orders", ""),
        ("STREAM.LIST", ""),
        ("STREAM.UPDATE.KV_ateam-team-shop", ""),
        ("STREAM.DELETE.KV_ateam-team-shop", ""),
    ] {
        let line = format!("PUB $JS.API.{call} {}\r\n{body}", body.len());
        assert!(node.is_denied(&line), "{call}");
    }
    for subject in ["orders", "_INBOX.>", "_INBOX.other.*", "_INBOX.ateam-other.>", ">"] {
        assert!(node.is_denied(&format!("SUB {subject} 2")), "{subject}");
    }
    assert!(!node.is_denied("SUB _INBOX.ateam-shop.more 2"));
    // The right to make a bucket is none to change it, or to make a stream of another name.
    for name in [TEAM, "copy"] {
        let copy = json!({ "name": name, "sources": [{ "name": "orders" }] });
        let answer = node.request(&format!("$JS.API.STREAM.CREATE.{TEAM}"), copy);
        assert!(answer["error"].is_object(), "{answer}");
    }
    assert_eq!(owner.last("orders", "orders"), Some((1, 17.into())));
}

#[test]
#[ignore = "needs nats-server"]
fn nodes_need_no_right_to_make_buckets_that_exist() {
    let manuals = manuals();
    let lines: Vec<_> = manuals.lines().filter(|line| !line.contains("CREATE")).collect();
    let (server, folder) = (server_with(&(lines.join("\n") + "\n")), with_builder());
    let operator = format!("--cluster nats://probe:p@127.0.0.1:{}/shop", server.port);
    folder.ok(&format!("run builder.toml large.txt --steps 1 {operator}"));
    work(&server, &server, "");
}

#[test]
#[ignore = "needs nats-server"]
fn the_manuals_permissions_serve_a_leaf_with_the_domain_in_them() {
    let hub = account("", &manuals()) + SMALL_MESSAGES + "jetstream { domain: hub }\n";
    let routed = manuals().replace("$JS.API.", "$JS.hub.API.").replace("$KV.", "$JS.hub.API.$KV.");
    let leaf = account("", &routed) + SMALL_MESSAGES + "jetstream { domain: plant }\n";
    let [hub, leaf] = Server::hub_and_leaf(&hub, &leaf);
    work(&leaf, &hub, "--cluster-domain hub");
    let near = format!("solve large.txt --steps 1 --cluster-domain hub {}", hub.options("near"));
    with_builder().ok(&near);
    assert!(!hub.log().contains("Violation"), "{}", hub.log());
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_is_told_to_name_the_inbox_that_its_user_may_use() {
    let server = server_with(&manuals().replace("_INBOX.ateam-shop", "replies.ann"));
    let (folder, node) =
        (Folder::new(), format!("solve ta01.txt --steps 1 {}", server.options("a")));
    for wrong in ["", "--inbox-prefix replies.bob"] {
        let said = folder.fails(1, &format!("{node} {wrong}"));
        assert!(said.contains("Subscription to") && said.contains("--inbox-prefix"), "{said}");
    }
    let (result, said) = outcome(&folder, &format!("{node} --inbox-prefix replies.ann"));
    assert_eq!(server.probe().best()["objective"], result["objective"]);
    assert!(!said.contains("WARN"), "{said}");
}
