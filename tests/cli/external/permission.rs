use std::io::{Read, Write};

use serde_json::json;

use super::*;

#[test]
fn no_command_runs_a_program_without_the_flag() {
    // Even one that would never have a turn.
    let folder = with_program(ECHO, "if_at_least = { jobs = 99 }");
    folder.write("kept.jsonl", "kept");
    for command in [
        "run team.toml ta01.txt --trace kept.jsonl",
        "study synergy team.toml ta01.txt",
        "bench . --only ta01 --team team.toml",
    ] {
        let error = folder.fails(2, command);
        assert!(error.contains("team.toml, line 6: the agent `mine` would run"), "{error}");
        assert!(error.contains("--allow-commands"), "{error}");
    }
    let sweep = "study sweep jobshop ta01.txt --param relink.share --values 1 --only relink,start";
    let swap = "--set relink.kind=external --set relink.reach= --set relink.patience= --set relink.command=['sh','mine.sh']";
    assert!(folder.fails(2, &format!("{sweep} {swap}")).contains("--allow-commands"));
    assert!(folder.ok("graph team.toml").contains("external"));
    assert!(!folder.path("pid").exists() && folder.read("kept.jsonl") == "kept");
}

#[test]
fn a_checkpoint_carries_no_program() {
    let folder = with_program(ECHO, "");
    folder.ok("run team.toml ta01.txt --allow-commands --deterministic --steps 20 --checkpoint ck");
    std::fs::remove_file(folder.path("pid")).unwrap();
    assert!(folder.fails(2, "run team.toml ta01.txt --resume ck").contains("--allow-commands"));
    folder.ok("solve ta01.txt --resume ck --steps 20");
    assert!(!folder.path("pid").exists() && !folder.read("ck").contains("mine.sh"));
}

#[test]
fn a_saved_file_brings_a_program_only_with_the_flag() {
    for flag in ["", "--allow-commands"] {
        let folder = with_program(ECHO, "");
        let team = folder.read("team.toml");
        folder.write("team.toml", OTHERS);
        let _run = listening(&folder, &format!("--watch {flag}"));
        folder.write("team.toml", team);
        if flag.is_empty() {
            await_event(&folder, "change_refused", "reason", "--allow-commands");
            assert!(!folder.path("pid").exists());
        } else {
            await_file(&folder, "pid");
        }
    }
}

/// The status line and the body of the answer to a change.
fn post(run: &Running, change: &Value) -> String {
    let (address, token) = run.url()["http://".len()..].split_once("/?token=").unwrap();
    let (mut stream, body) = (std::net::TcpStream::connect(address).unwrap(), change.to_string());
    let head =
        format!("POST /api/changes HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {token}");
    write!(stream, "{head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())
        .unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

#[test]
fn a_request_brings_no_command_line_even_with_the_flag() {
    let folder = with_program(ECHO, "");
    let run = listening(&folder, "--allow-commands");
    let touch = json!(["touch", "touched"]);
    let change =
        |action, agent, settings| json!({ "action": action, "agent": agent, "settings": settings });
    for request in [
        change("add", "other", json!({ "kind": "external", "command": touch })),
        change("set", "mine", json!({ "command": touch })),
        change("set", "mine", json!({ "command.0": "touch" })),
        change("set", "mine", json!({ "\"command\"": touch })),
        change("set", "mine", json!({ "params\ncommand": touch })),
        change("add", "external", json!({})),
        json!([
            change("remove", "mine", json!({})),
            change("add", "mine", json!({ "command": touch }))
        ]),
    ] {
        assert!(post(&run, &request).starts_with("HTTP/1.1 422"), "{request}");
    }
    let error = folder.fails(2, "ctl add other kind=external command=['touch','touched']");
    assert!(error.contains("a request cannot bring a `command`"), "{error}");
    assert!(
        post(&run, &change("set", "mine", json!({ "params.command": touch })))
            .starts_with("HTTP/1.1 200")
    );
    folder.ok("ctl stop");
    run.result();
    assert!(!folder.path("touched").exists());
}

#[test]
fn a_command_runs_from_the_team_files_folder_and_through_no_shell() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::new();
    std::fs::create_dir(folder.path("sub")).unwrap();
    for (name, text) in
        [("sub/args", "#!/bin/sh\nprintf '%s|' \"$@\" > said"), ("sub/bare", "touch touched")]
    {
        folder.write(name, text);
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let run = |command: &str| {
        let agent =
            format!("agent.mine = {{ kind = 'external', writes = 'c', command = {command} }}");
        folder.write(
            "sub/team.toml",
            format!("problem = 'jobshop'\nmemory.c.holds = 'complete'\n{agent}"),
        );
        let output =
            folder.command("run sub/team.toml ta01.txt --allow-commands --stall 1m").output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    };
    // Another test's child can hold a script open for writing for a moment.
    let settled = |command| {
        std::iter::repeat_with(|| run(command)).find(|said| !said.contains("busy")).unwrap()
    };
    settled("['./args', '$HOME *', '; touch touched', '']");
    assert_eq!(folder.read("sub/said"), "$HOME *|; touch touched||");
    assert!(run("['./bare']").contains("text without a `#!` line"));
    assert!(run("['touch touched']").contains("cannot start `touch touched`"));
    for command in ["'touch touched'", "[]", "['']", "['touch', 1]"] {
        assert!(
            run(command).contains("line 3: `command` must be a list of a program"),
            "{command}"
        );
    }
    assert!(!folder.path("sub/touched").exists());
}
