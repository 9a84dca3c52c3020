//! Nodes on a hub and on a leaf are one cluster, or are told why they are not.

use super::probe::{TEAM, TRANSIT};
use super::*;

const HUB: &str = "jetstream { domain: hub }\n";
const LEAF: &str = "jetstream { domain: plant }\n";

fn one_step(server: &Server, more: &str) -> String {
    format!("run builder.toml large.txt --steps 1 {} {more}", server.options("brief"))
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_on_a_leaf_is_told_the_domain_and_then_joins_the_hubs_cluster() {
    for leaf in [LEAF, "jetstream: disabled\n"] {
        let [hub, leaf] =
            Server::hub_and_leaf(&[HUB, SMALL_MESSAGES].concat(), &[leaf, SMALL_MESSAGES].concat());
        let folder = with_builder();
        let good = store_good_best(&hub, &folder);
        for wrong in ["", "--cluster-domain plant", "--cluster-domain hup"] {
            let said = folder.fails(2, &one_step(&leaf, wrong));
            assert!(said.contains("domain `hub`") && said.contains("--cluster-domain"), "{said}");
        }
        assert!(leaf.probe().state(TEAM).is_null());
        let (result, said) = outcome(&folder, &one_step(&leaf, "--cluster-domain hub"));
        assert!(int(&result["objective"]) == good && !said.contains("WARN"), "{said}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn nodes_that_name_one_domain_exchange_large_schedules() {
    let [hub, leaf] =
        Server::hub_and_leaf(&[HUB, SMALL_MESSAGES].concat(), &[LEAF, SMALL_MESSAGES].concat());
    let (far, _searching) = leaf.node("far", "run searcher.toml large.txt --cluster-domain hub");
    let (near, _building) = hub.node("near", "run builder.toml large.txt --cluster-domain hub");
    await_event(&near, "node_joined", "node", "far");
    await_event(&far, "node_joined", "node", "near");
    await_event(&near, "new_best", "agent", "far/");
    assert!(hub.probe().best()["object"].is_string() && leaf.probe().state(TEAM).is_null());
    assert!([far, near].iter().all(|node| !node.read("trace.jsonl").contains("cluster_fault")));
}

#[test]
#[ignore = "needs nats-server"]
fn servers_without_domains_are_told_to_set_one() {
    let ([hub, leaf], folder) = (Server::hub_and_leaf("", ""), with_builder());
    folder.ok(&one_step(&leaf, ""));
    eventually("link", || !hub.probe().request("$O.ateam-transit-shop.C.a", "").is_null());
    let said = folder.fails(2, &one_step(&hub, ""));
    assert!(said.contains("jetstream { domain: NAME }"), "{said}");
    let said = folder.fails(1, &one_step(&hub, "--cluster-domain hub").replace("/shop", "/new"));
    assert!(said.contains("$JS.hub.API") && said.contains("check that --cluster-domain"), "{said}");
}

#[test]
#[ignore = "needs nats-server"]
fn clusters_that_began_apart_are_told_until_one_is_deleted() {
    let port = free_port();
    let hub = Server::hub(HUB, port);
    // The leaf's way to the hub opens only when both sides have their buckets.
    let way = free_port();
    let leaf = Server::leaf(LEAF, way);
    let nodes = [&hub, &leaf].map(|server| server.node("a", "run builder.toml ta01.txt"));
    nodes.iter().for_each(|node| await_event(&node.0, "cluster_joined", "cluster", "shop"));
    let _way = proxy::Proxy::at(way, port, 0);
    let split = "separate clusters of this name, in the domain `hub` and in the domain `plant`";
    nodes.iter().for_each(|node| await_event(&node.0, "cluster_fault", "reason", split));
    let [(folder, _running), on_leaf] = nodes;
    drop(on_leaf);
    let late = format!("run builder.toml ta01.txt --time 500ms {}", leaf.options("late"));
    assert!(outcome(&folder, &late).1.contains(split));
    leaf.probe().request(&format!("$JS.API.STREAM.DELETE.{TRANSIT}"), "");
    eventually("recovery", || status(&folder)["cluster"]["faults"].is_null());
}

#[test]
fn a_bad_domain_or_inbox_prefix_is_refused() {
    let (folder, port) = (Folder::new(), free_port());
    for (option, values, mend) in [
        ("--cluster-domain", &["", "a.b", "*", ">", "a\tb"][..], "such as hub"),
        ("--inbox-prefix", &["", "a.", ".a", "a..b", "a.*", "a.>", "$JS"], "such as _INBOX_ann"),
    ] {
        for value in values {
            let mut command =
                folder.command(&format!("solve ta01.txt --cluster nats://127.0.0.1:{port}/shop"));
            command.args([option, value]);
            folder.refuses(command, mend);
        }
        assert!(folder.fails(2, &format!("solve ta01.txt {option} a")).contains("--cluster <"));
    }
}
