//! `--listen`, `ctl`, `--watch`, `--trace` and the log.

use serde_json::Value;

use crate::support::*;

pub const RUN: &str = "run jobshop-thesis ta01.txt --time 2m --threads 1 --json --listen";

pub fn names(status: &Value) -> Vec<&str> {
    list(&status["agents"]).iter().map(|agent| agent["name"].as_str().unwrap()).collect()
}

#[test]
fn ctl_finds_the_only_run_and_steers_it() {
    let folder = Folder::new();
    assert!(folder.fails(1, "ctl status").contains("--listen"));
    let run = folder.start(&format!("{RUN} --trace trace.jsonl"));

    assert!(
        names(&folder.json("ctl add search kind=tabu share=5 patience=200")).contains(&"search")
    );
    await_event(&folder, "new_best", "agent", "search");
    folder.ok("ctl pause search si");
    folder.ok("ctl resume si");
    folder.ok("ctl add memory.elite holds=complete capacity=3");
    folder.ok("ctl set complete policy=d1 capacity=7");
    folder.ok("ctl set mtpr writes=complete,elite");
    folder.ok("ctl remove ite");
    let table = folder.ok("ctl status").split_whitespace().collect::<Vec<_>>().join(" ");
    for part in ["search tabu paused", "complete complete d1 7/7", "partial > complete,elite"] {
        assert!(table.contains(part) && !table.contains(" ite "), "{part}: {table}");
    }
    assert!(folder.fails(2, "ctl set search tenur=3").contains("did you mean `tenure`?"));
    assert!(folder.fails(2, "ctl pause complete").contains("only agents"));

    folder.write("now.toml", folder.ok("ctl team"));
    assert!(folder.ok("graph now.toml").contains("elite"));
    folder.write("best.json", folder.ok("ctl best --json"));
    folder.ok("check ta01.txt best.json");
    folder.ok("ctl stop");
    assert_eq!(run.result()["stop"], "stopped");
    assert_eq!(std::fs::read_dir(folder.path("runs")).unwrap().count(), 0);
}

/// The warnings of a command that must succeed.
fn warnings(folder: &Folder, args: &str) -> String {
    let output = folder.command(args).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    stdout(output);
    said
}

#[test]
fn ctl_warns_of_a_memory_without_a_writer_and_of_a_team_without_work() {
    let folder = Folder::new();
    let _run = folder.start(RUN);
    assert_eq!(warnings(&folder, "ctl remove ite dte img"), "");
    let unwritten = "warning: no agent writes to the memory `partial`\n";
    assert_eq!(warnings(&folder, "ctl pause smg"), unwritten);
    let idle = "warning: the team runs out of work, as no agent can go on\n";
    assert_eq!(warnings(&folder, "ctl pause si"), format!("{unwritten}{idle}"));
    eventually("idle team", || {
        list(&folder.json("ctl status")["agents"]).iter().all(|agent| agent["state"] != "working")
    });
    assert_eq!(warnings(&folder, "ctl resume smg"), "");

    let said = warnings(&folder, "ctl remove gt-active gt-nondelay gt-hybrid perturb mtpr");
    assert!(
        said.contains("`complete` once it is full") && said.contains("reads the queue `partial`")
    );
    assert!(said.ends_with(idle), "{said}");
    assert_eq!(warnings(&folder, "ctl add mtpr joins=1m"), "");
}

#[test]
fn a_destroyer_keeps_a_filler_at_work_and_is_no_work_by_itself() {
    let folder = Folder::new();
    folder.copy("examples/destroyer.toml", "team.toml");
    let _run = folder.start("run team.toml ta01.txt --threads 1 --listen");
    assert_eq!(warnings(&folder, "ctl remove ite gt-hybrid partial"), "");
    assert!(warnings(&folder, "ctl pause start").contains("runs out of work"));
    assert!(warnings(&folder, "ctl remove destroyer").contains("no agent destroys members"));
}

#[test]
fn a_removed_agent_is_restored_with_its_settings_and_its_memory() {
    let folder = Folder::new();
    let _run = folder.start(RUN);
    let team = || toml::from_str::<Value>(&folder.ok("ctl team")).unwrap();
    assert!(folder.fails(2, "ctl restore si").contains("`si` is not a removed agent"));
    folder.ok("ctl add memory.elite holds=complete capacity=3 policy=diverse policy.spread=0.2");
    folder.ok("ctl add search kind=tabu reads=complete writes=elite share=2 copies=2 tenure=5");
    let before = team();
    folder.ok("ctl remove search elite");
    let status = folder.json("ctl status");
    assert_eq!(status["removed_memories"][0], "elite");
    assert_eq!(status["former"][1]["name"], "search#2");

    let status = folder.json("ctl restore search");
    assert!(names(&status).contains(&"search#2") && status["removed_agents"].is_null());
    assert_eq!(team(), before);
    folder.ok("ctl remove search elite");
    folder.ok("ctl restore search elite");
    assert_eq!(team(), before);
}

#[test]
fn ctl_asks_which_of_two_runs_and_forgets_a_killed_one() {
    let folder = Folder::new();
    let (first, _second) = (folder.start(RUN), folder.start(RUN));
    assert!(folder.fails(2, "ctl status").contains("choose with --address"));
    folder.ok(&format!("ctl status --address {}", card(&folder).0));
    drop(first);
    folder.ok("ctl stop");
}

/// A run's address and token.
pub fn card(folder: &Folder) -> (String, String) {
    let entry = std::fs::read_dir(folder.path("runs")).unwrap().next().unwrap().unwrap();
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::PermissionsExt::mode(&entry.metadata().unwrap().permissions()) & 0o077,
        0
    );
    let card: Value = serde_json::from_slice(&std::fs::read(entry.path()).unwrap()).unwrap();
    (card["address"].as_str().unwrap().to_owned(), card["token"].as_str().unwrap().to_owned())
}

#[test]
fn watch_follows_saves_in_place_and_by_renaming_and_survives_a_bad_one() {
    let folder = Folder::new();
    let team = folder.ok("teams jobshop-thesis");
    let with = |name: &str, kind: &str| {
        format!("{team}\n[agent.{name}]\nkind = '{kind}'\nwrites = 'complete'\n")
    };
    folder.write("team.toml", &team);
    let run = folder.start("run team.toml ta01.txt --threads 1 --watch --trace trace.jsonl --json");

    folder.write("team.toml", with("first", "dispatch"));
    await_event(&folder, "agent_joined", "agent", "first");
    folder.write("team.toml", with("first", "dispach"));
    await_event(
        &folder,
        "change_refused",
        "reason",
        &format!("team.toml, line {}", team.lines().count() + 3),
    );
    folder.write("draft", with("second", "dispatch") + "[stop]\nstall = '1s'");
    std::fs::rename(folder.path("draft"), folder.path("team.toml")).unwrap();

    assert_eq!(run.result()["stop"], "stall");
    let left: Vec<_> =
        events(&folder).into_iter().filter(|line| line["event"] == "agent_left").collect();
    assert_eq!((left.len(), &left[0]["agent"]), (1, &"first".into()));
    assert!(folder.fails(2, "solve ta01.txt --watch").contains("needs a team file"));
}

#[test]
fn a_trace_tells_the_run_in_order() {
    let folder = Folder::new();
    let result = folder
        .json("run jobshop-thesis ta01.txt --steps 3000 --trace trace.jsonl --snapshot-every 5ms");
    let lines = events(&folder);
    let of = |event: &'static str| lines.iter().filter(move |line| line["event"] == event);
    assert!(lines.is_sorted_by_key(|line| line["t"].as_f64().unwrap()));
    assert_eq!(
        (&lines[0]["format"], &lines[lines.len() - 1]["event"]),
        (&1.into(), &"run_ended".into())
    );
    assert_eq!(of("agent_joined").count(), list(&result["agents"]).len());
    assert!(of("new_best").map(|line| int(&line["objective"])).is_sorted_by(|a, b| a > b));
    assert_eq!(of("new_best").next_back().unwrap()["objective"], result["objective"]);
    assert!(of("memory").count() > 1);
    for line in of("memory") {
        let [best, mean, worst, diversity] =
            ["best", "mean", "worst", "diversity"].map(|key| line[key].as_f64().unwrap());
        assert!(
            best <= mean
                && mean <= worst
                && (0.0..=1.0).contains(&diversity)
                && int(&line["size"]) <= 60
        );
    }
    assert!(folder.fails(2, "solve ta01.txt --trace ta01.txt").contains("is an input"));
}

#[test]
fn a_trace_of_format_1_opens_whole() {
    for line in include_str!("../fixtures/trace-1.jsonl").lines() {
        let event: ateam::Event = serde_json::from_str(line).unwrap();
        assert_eq!(
            serde_json::to_value(event).unwrap(),
            serde_json::from_str::<Value>(line).unwrap()
        );
    }
}

#[test]
fn each_log_level_adds_to_the_one_before() {
    let folder = Folder::new();
    let log = |flags: &str, filter: &str| {
        let mut command = folder.command(&format!(
            "run jobshop-thesis ta01.txt --steps 600 --deterministic -q {flags}"
        ));
        String::from_utf8(command.env("RUST_LOG", filter).output().unwrap().stderr).unwrap()
    };
    let parts = [
        "agent{name=\"random\" kind=\"random\"}: new best",
        "memory{name=\"complete\"}: snapshot",
        "destroyed",
    ];
    let levels = [
        ("", "", 0),
        ("-v", "", 1),
        ("-vv", "", 2),
        ("-vvv", "", 3),
        ("", "debug", 2),
        ("", "ateam=trace", 3),
    ];
    for (flags, filter, shown) in levels {
        let log = log(flags, filter);
        assert_eq!(
            parts.map(|part| log.contains(part)),
            [1, 2, 3].map(|level| level <= shown),
            "{flags}{filter}"
        );
    }
    assert!(
        log("-vvv", "").lines().any(|line| line.contains("rejected") && line.contains("reason="))
    );
}
