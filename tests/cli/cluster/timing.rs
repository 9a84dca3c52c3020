//! Joining and leaving keep to the run's time.

use std::net::TcpListener;
use std::time::Instant;

use super::proxy::Proxy;
use super::server::options;
use super::*;

/// Runs for 2 s through this port. The limit leaves room for a loaded machine.
fn run_briefly(folder: &Folder, port: u16) -> (Value, String) {
    let (args, started) = (options("brief", &[port]), Instant::now());
    let (result, said) = outcome(folder, &format!("run searcher.toml large.txt --time 2s {args}"));
    assert!(started.elapsed().as_secs() < 12, "{:?}: {said}", started.elapsed());
    assert!(int(&result["steps"]) > 1, "{said}");
    (result, said)
}

#[test]
#[ignore = "needs nats-server"]
fn a_distant_node_joins_a_busy_cluster_and_ends_on_time() {
    let server = Server::new(SMALL_MESSAGES);
    let (folder, _running) = server.node("busy", "run searcher.toml large.txt");
    let (distant, proxy) = (with_builder(), Proxy::new(server.port, 50));
    eventually("best", || !server.probe().best().is_null());
    eventually("exchange", || int(&run_briefly(&distant, proxy.port).0["cluster"]["received"]) > 0);
    assert_eq!(status(&folder)["cluster"]["connected"], true);
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_that_joins_late_searches_meanwhile_and_then_takes_part() {
    let (server, folder) = (Server::new(""), with_builder());
    let good = store_good_best(&server, &folder);
    let proxy = Proxy::new(server.port, 60_000);
    let args = options("late", &[proxy.port]);
    // The short time makes it impatient, and is lifted once it has begun.
    folder.write("team.toml", format!("stop.time = '4500ms'\n{BUILDER}"));
    let _running = folder.start(&format!("run team.toml large.txt --watch --listen {args}"));
    folder.write("team.toml", BUILDER);
    assert_eq!(status(&folder)["cluster"]["connected"], false);
    proxy.set_round_trip(0);
    eventually("exchange", || objective(&folder) == good);
}

#[test]
fn a_silent_server_costs_a_short_run_only_a_part_of_its_time() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let (result, said) = run_briefly(&with_builder(), silent.local_addr().unwrap().port());
    assert_eq!(result["cluster"]["connected"], false);
    assert!(said.contains("the search begins without it") && said.contains("may lack"), "{said}");
}
