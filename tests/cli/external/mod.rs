//! The `external` agent. Its programs are shell scripts, so that these tests need no Python.

mod faults;
mod members;
mod permission;
mod protocol;
mod steering;

use serde_json::Value;

use crate::support::*;

/// Each script starts with this. `ask` leaves the answer in `$answer`, and its rows with their
/// closing brace in `$rows`.
const PRELUDE: &str = r#"
echo $$ > pid
read -r greeting
ask() { printf '%s\n' "$1"; read -r answer || exit 0; rows="[${answer#*[}"; }
"#;

/// Submits what it picks, for as long as it may.
const ECHO: &str = r#"while :; do ask '{"ask":"pick"}'; ask "{\"submit\":$rows"; done"#;

const MINE: &str = "[agent.mine]\nkind = 'external'\ncommand = ['sh', 'mine.sh']\n";

/// A job shop team that would never end by itself.
const OTHERS: &str = "problem = 'jobshop'
memory.complete = { holds = 'complete', capacity = 5 }
agent.dispatch = { kind = 'dispatch', writes = 'complete' }
";

/// With `team.toml`, in which `mine` runs this script and has these further keys.
fn with_program(script: &str, keys: &str) -> Folder {
    let folder = Folder::new();
    folder.write("mine.sh", format!("{PRELUDE}{script}\n"));
    folder.write(
        "team.toml",
        format!("{OTHERS}{MINE}reads = 'complete'\nwrites = 'complete'\n{keys}\n"),
    );
    folder
}

fn mine(result: &Value) -> &Value {
    list(&result["agents"]).iter().find(|agent| agent["name"] == "mine").unwrap()
}

/// Whether the process whose number is in this file is there, and no zombie.
fn is_alive(folder: &Folder, file: &str) -> bool {
    state(folder, file).is_some_and(|state| state != 'Z')
}

fn state(folder: &Folder, file: &str) -> Option<char> {
    let pid = std::fs::read_to_string(folder.path(file)).ok()?;
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", pid.trim().parse::<u32>().ok()?));
    stat.ok()?.rsplit_once(") ")?.1.chars().next()
}

fn await_file(folder: &Folder, name: &str) {
    eventually(name, || folder.path(name).metadata().is_ok_and(|file| file.len() > 0));
}

/// A run that listens, has a trace, and goes on until it is stopped.
fn listening(folder: &Folder, flags: &str) -> Running {
    folder.start(&format!("run team.toml ta01.txt --listen --trace trace.jsonl --json {flags}"))
}
