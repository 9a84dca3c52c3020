//! Nodes, each test with its own `nats-server` on loopback.

mod access;
mod best;
mod chaos;
mod exchange;
mod leaves;
mod permissions;
mod probe;
mod proxy;
mod refusals;
mod server;
mod storage;
mod timing;

use std::process::{Child, Command, Stdio};

use serde_json::Value;
use server::{SMALL_MESSAGES, Server, account};

use crate::support::*;

const BUILDER: &str = "problem = 'jobshop'\nmemory.elite.holds = 'complete'\nmemory.own = { holds = 'complete', private = true }\nagent.random = { kind = 'random', fills = ['elite', 'own'] }";

/// A node that is not waited for as it starts, and is killed when it is dropped.
struct Background(Child);

impl Background {
    fn new(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn with_builder() -> Folder {
    let folder = Folder::new();
    folder.write("builder.toml", BUILDER);
    // A proof would end the run before the test does.
    let searcher =
        folder.ok("teams jobshop").replace("[agent.prover]", "[agent.prover]\npaused = true");
    folder.write("searcher.toml", searcher);
    folder.ok("generate taillard --jobs 50 --machines 50 --seed 1 -o large.txt");
    folder
}

fn status(folder: &Folder) -> Value {
    folder.json("ctl status")
}

fn objective(folder: &Folder) -> i64 {
    int(&status(folder)["objective"])
}

/// The result and the standard error of a run that must succeed.
fn outcome(folder: &Folder, args: &str) -> (Value, String) {
    let output = folder.command(&format!("{args} --json")).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    (serde_json::from_str(&stdout(output)).unwrap(), said)
}

/// Stores a best of `large.txt` that no builder comes near, and returns its objective.
fn store_good_best(server: &Server, folder: &Folder) -> i64 {
    let args = format!("run searcher.toml large.txt --steps 30 {}", server.options("good"));
    let objective = int(&folder.json(&args)["objective"]);
    assert_eq!(server.probe().best()["objective"], objective);
    objective
}

/// Waits until a running node shows a fault with these words.
fn await_fault(folder: &Folder, part: &str) {
    eventually(part, || status(folder)["cluster"]["faults"].to_string().contains(part));
}
