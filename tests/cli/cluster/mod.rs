//! Nodes, each test with its own `nats-server` on loopback.

mod access;
mod exchange;
mod server;

use serde_json::Value;
use server::Server;

use crate::support::*;

const BUILDER: &str = "problem = 'jobshop'\nmemory.elite.holds = 'complete'\nmemory.own = { holds = 'complete', private = true }\nagent.random = { kind = 'random', fills = ['elite', 'own'] }";

fn with_builder() -> Folder {
    let folder = Folder::new();
    folder.write("builder.toml", BUILDER);
    // A proof would end the run before the test does.
    let searcher =
        folder.ok("teams jobshop").replace("[agent.prover]", "[agent.prover]\npaused = true");
    folder.write("searcher.toml", searcher);
    folder
}

fn status(folder: &Folder) -> Value {
    folder.json("ctl status")
}

fn objective(folder: &Folder) -> i64 {
    int(&status(folder)["objective"])
}
