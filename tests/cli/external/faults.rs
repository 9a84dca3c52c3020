use super::*;

/// Runs the team until its program has failed, and gives the reason. The others must go on.
fn failure(script: &str, keys: &str) -> String {
    let folder = with_program(script, keys);
    let run = listening(&folder, "--allow-commands --threads 1");
    await_event(&folder, "agent_failed", "agent", "mine");
    assert!(!is_alive(&folder, "pid"), "{script}");
    let steps = || int(&folder.json("ctl status")["agents"][0]["steps"]);
    let before = steps();
    eventually("step of the others", || steps() > before);
    folder.ok("ctl stop");
    mine(&run.result())["failure"].as_str().unwrap().to_owned()
}

#[test]
fn a_program_that_misbehaves_costs_the_team_only_that_agent() {
    for (script, why) in [
        (
            "echo 'no such module' >&2; exit 3",
            "it crashed (exit status: 3) after saying: no such module",
        ),
        ("printf 'TypeError: x\\n  at f\\nNode.js v20\\n' >&2; exit 1", "saying: TypeError: x"),
        ("ask '{\"ask\":\"pick\"}'; kill -SEGV $$", "SIGSEGV"),
        ("echo hello; sleep 999", "it printed `hello`, which is no JSON object"),
        ("printf '\\377\\0\\n'; sleep 999", "which is no JSON object"),
        ("echo '{\"ask\": \"pik\"}'; sleep 999", "did you mean `pick`?"),
        ("echo done", "it printed `done`"),
        ("echo '{\"ask\": '; sleep 999", "which is no request"),
        ("echo '{\"ask\": \"pick\", \"send\": []}'; sleep 999", "give one of"),
        ("exec cat /dev/zero", "a line of more than 2 MiB"),
        ("exec yes '{\"ask\":\"pick\"}'", "it floods the team"),
        ("exec yes '{\"submit\":[]}'", "it floods the team"),
        ("exec >&-; sleep 999", "it closed its standard output"),
    ] {
        let failure = failure(script, "");
        assert!(failure.contains(why), "{script}: {failure}");
    }
}

#[test]
fn a_program_that_hangs_is_dropped_at_its_timeout() {
    for script in
        ["sleep 999", "ask '{\"ask\":\"pick\"}'; while :; do :; done", "exec yes ''", "yes >&2"]
    {
        let failure = failure(script, "timeout = '300ms'");
        assert!(
            failure.contains("no request within its `timeout` of 300ms"),
            "{script}: {failure}"
        );
    }
}

#[test]
fn the_time_limit_holds_against_a_program_that_will_not_leave() {
    let folder = with_program("trap '' TERM HUP INT; while :; do :; done", "timeout = '1h'");
    let result = folder.json("run team.toml ta01.txt --allow-commands --time 1500ms");
    assert_eq!(result["stop"], "time");
    assert!(mine(&result)["failure"].as_str().unwrap().contains("it hangs"));
    assert!(!is_alive(&folder, "pid"));
}

#[test]
fn a_false_schedule_is_refused_with_its_rule_and_enters_no_memory() {
    // Every operation starts at 0.
    let script = r#"ask '{"ask":"pick"}'
        false=$(printf '%s' "$rows" | sed 's/"start":[0-9]*,"end":[0-9]*/"start":0,"end":1/g')
        for _ in 1 2 3 4 5; do ask "{\"submit\":$false"; done
        echo "$answer" >&2; seq 5000 >&2"#;
    let folder = with_program(script, "");
    let command =
        "run team.toml ta01.txt --allow-commands --deterministic --steps 100 --seed 1 --json";
    let output = folder.command(command).output().unwrap();
    let log = String::from_utf8(output.stderr.clone()).unwrap();
    let result: Value = serde_json::from_str(&stdout(output)).unwrap();
    assert_eq!(int(&mine(&result)["written"]), 0);
    assert_eq!(log.matches("its rows are refused").count(), 3, "{log}");
    assert!(log.contains("{\"error\":\"duration: job 0 operation 0 runs from 0 to 1"), "{log}");
    assert!(log.contains("floods its standard error") && !log.contains("4000 agent"), "{log}");
}

#[test]
fn nothing_that_a_program_starts_outlives_the_run() {
    let script =
        "sleep 999 & echo $! > child; setsid sleep 999 & echo $! > apart; sleep 0.3; echo > ready";
    for (end, signal) in [("sleep 999", "-INT"), ("exit 1", "-TERM"), ("sleep 999", "-HUP")] {
        let folder = with_program(&format!("{script}; {end}"), "");
        let run = listening(&folder, "--allow-commands");
        await_file(&folder, "ready");
        // Under `nohup`, a hangup must not end the run.
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let ignored = status.lines().find(|line| line.starts_with("SigIgn:")).unwrap();
        let is_immune = ignored.ends_with(['1', '3', '5', '7', '9', 'b', 'd', 'f']);
        let signal = if signal == "-HUP" && is_immune { "-TERM" } else { signal };
        std::process::Command::new("kill").args([signal, &run.id().to_string()]).status().unwrap();
        assert_eq!(run.result()["stop"], "interrupted");
        for file in ["pid", "child", "apart"] {
            eventually(&format!("end of {file}"), || !is_alive(&folder, file));
        }
    }
}

#[test]
fn a_program_dies_with_a_team_that_is_killed() {
    let folder = with_program("trap '' TERM HUP; echo > ready; while :; do :; done", "");
    let run = listening(&folder, "--allow-commands");
    await_file(&folder, "ready");
    assert!(is_alive(&folder, "pid"));
    drop(run);
    eventually("end of the program", || !is_alive(&folder, "pid"));
}
