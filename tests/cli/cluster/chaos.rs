//! Three servers and four nodes, with kills, restarts and delay in an order that a seed chooses.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{scope, sleep};
use std::time::{Duration, Instant};

use ateam_agents::Rng;
use rand::{RngExt, SeedableRng};

use super::probe::{BEST, Probe, TEAM};
use super::proxy::Proxy;
use super::server::options;
use super::*;

const LENGTH: Duration = Duration::from_secs(24);

/// For leaving, and for a loaded machine. A node that waits on the cluster takes far longer.
const MARGIN: Duration = Duration::from_secs(12);

/// The revisions and objectives that the servers give, until `is_over`.
fn watch(ports: [u16; 3], is_over: &AtomicBool) -> Vec<(i64, i64)> {
    let mut seen = Vec::new();
    for port in ports.into_iter().cycle().take_while(|_| !is_over.load(Relaxed)) {
        let probe = Probe::connect(port).map(|probe| probe.within(Duration::from_millis(500)));
        let best = probe.and_then(|mut probe| probe.last(TEAM, BEST));
        seen.extend(best.map(|(revision, best)| (revision, int(&best["objective"]))));
        sleep(Duration::from_millis(30));
    }
    seen
}

/// `ATEAM_FAULT_SEED` chooses another order.
#[test]
#[ignore = "needs nats-server"]
fn the_stored_best_never_gets_worse_and_every_node_ends_on_time() {
    let seed = std::env::var("ATEAM_FAULT_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Rng::seed_from_u64(seed);
    let (mut servers, folder) = (Server::trio(SMALL_MESSAGES), with_builder());
    let ports = servers.each_ref().map(|server| server.port);
    let proxies = ports.map(|port| Proxy::new(port, 0));
    let ways = proxies.each_ref().map(|proxy| proxy.port);
    let ask = || {
        let args =
            format!("run builder.toml large.txt --steps 1 --json {}", options("ask", &ports));
        let result = folder.command(&args).output().unwrap().stdout;
        serde_json::from_slice::<Value>(&result).unwrap_or_default()["objective"].as_i64()
    };
    eventually("buckets", || ask().is_some());

    let (end, is_over) = (Instant::now() + LENGTH, AtomicBool::new(false));
    // A builder's own schedules are far worse than the best, which it must never replace.
    let start = |node: usize| {
        let team = ["searcher", "builder"][node % 2];
        let time = end.saturating_duration_since(Instant::now()).as_millis().max(1000);
        let options = options(&format!("n{node}"), &ways);
        let args = format!("run {team}.toml large.txt --time {time}ms --seed {node}");
        Background::new(&mut folder.command(&format!("{args} {options}")))
    };
    let mut seen = scope(|scope| {
        let watcher = scope.spawn(|| watch(ports, &is_over));
        let _ending = Ending(&is_over);
        let (mut nodes, mut down) = ([0, 1, 2, 3].map(start), None);
        for turn in (0..).take_while(|_| Instant::now() + LENGTH / 6 < end) {
            sleep(Duration::from_millis(rng.random_range(400..1000)));
            let (server, node) = (rng.random_range(0..3), rng.random_range(0..4));
            proxies[server].set_round_trip([0, 0, 50, 300][rng.random_range(0..4)]);
            // One is down at a time, so a majority holds the best. Elections take some seconds.
            match turn % 14 {
                4 => servers[*down.insert(server)].kill(),
                9 => down.take().into_iter().for_each(|server| servers[server].start("store")),
                _ => {}
            }
            let _ = nodes[node].0.kill();
            nodes[node] = start(node);
        }
        down.into_iter().for_each(|server| servers[server].start("store"));
        for node in &mut nodes {
            eventually("end", || node.0.try_wait().unwrap().is_some());
            assert!(Instant::now() < end + MARGIN, "seed {seed}: {:?} late", end.elapsed());
            assert!(node.0.wait().unwrap().success(), "seed {seed}");
        }
        is_over.store(true, Relaxed);
        watcher.join().unwrap()
    });

    // A server that lags may give an earlier revision later.
    seen.sort_by_key(|&(revision, _)| revision);
    seen.dedup();
    println!("seed {seed}: {seen:?}");
    assert!(seen.windows(2).all(|pair| pair[1].1 <= pair[0].1), "seed {seed}: {seen:?}");
    let (first, last) = (seen[0].1, seen[seen.len() - 1].1);
    assert!(last < first, "seed {seed}: {seen:?}");
    eventually("whole best", || ask().is_some_and(|best| best <= last));
}

/// Ends the watch, which would otherwise keep a failed test from ending.
struct Ending<'a>(&'a AtomicBool);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
