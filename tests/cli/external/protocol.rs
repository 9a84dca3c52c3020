use serde_json::json;

use super::*;

/// Makes each request once, and keeps what it is told.
const TOUR: &str = r#"
printf '%s\n' "$greeting" > told
tell() { ask "$1"; printf '%s\n' "$answer" >> told; }
tell '{"ask":"best"}'
tell '{"ask":"pick"}'; picked=$rows
tell "{\"submit\":$picked"
tell "{\"send\":$picked"
tell '{"ask":"take"}'
tell '{"submit":[]}'
tell '{"send":[{"job":9999,"machine":0,"start":0,"end":1}]}'
tell '{"submit":[{"job":0}]}'
"#;

fn tour(folder: &Folder, problem: &str, instance: &str) -> (Vec<Value>, Value) {
    folder.write("mine.sh", format!("{PRELUDE}{TOUR}"));
    let team = format!(
        "problem = '{problem}'\nmemory.c = {{ holds = 'complete', capacity = 1 }}\nmemory.p.holds = 'partial'
        agent.first = {{ kind = 'random', fills = 'c' }}
        {MINE}reads = ['c', 'p']\nwrites = ['c', 'p']\nparams = {{ width = 4, deep.list = [0.5, 'x', true] }}"
    );
    folder.write("team.toml", team);
    let result =
        folder.json(&format!("run team.toml {instance} --allow-commands --seed 3 --stall 1m"));
    (folder.read("told").lines().map(|line| serde_json::from_str(line).unwrap()).collect(), result)
}

#[test]
fn a_program_gets_every_answer_for_every_problem() {
    let folder = Folder::new();
    let decimals = json!({ "problem": "tardiness", "machines": ["A\"\n", "B"], "jobs": (0..9).map(|job| {
        json!({ "name": format!("J{job}"), "duration": 1.25 + f64::from(job), "weight": 0.5 * f64::from(9 - job), "due": 0.1 })
    }).collect::<Vec<_>>() });
    folder.write("decimals.json", decimals.to_string());
    let matrix = |entry: f64| json!(vec![[[entry; 6]; 6]; 2]);
    let ranges = json!({
        "problem": "resources", "jobs": (1..7).map(|job| json!({ "duration": [0.5 + f64::from(job), 9] })).collect::<Vec<_>>(),
        "setup_min": matrix(0.5), "setup_max": matrix(7.5), "resources_min": matrix(1.0), "resources_max": matrix(3.0),
        "weights": { "resource": 3, "time": 2 },
    });
    folder.write("ranges.json", ranges.to_string());
    let bundled = [
        "jobshop/ta01.txt",
        "jobshop/workshop.csv",
        "unrelated/tp2-100x10.txt",
        "setups/30x4.txt",
        "resources/15x3.txt",
        "tardiness/40x2.txt",
        "shop/pumps.json",
    ];
    let bundled = bundled.map(|path| (path.split_once('/').unwrap(), path));
    bundled.iter().for_each(|((_, name), path)| folder.copy(&format!("instances/{path}"), name));
    let own = [("tardiness", "decimals.json"), ("resources", "ranges.json")];

    for (problem, instance) in bundled.map(|one| one.0).into_iter().chain(own) {
        let (told, result) = tour(&folder, problem, instance);
        let [greeting, best, pick, submit, send, take, empty, unknown, malformed] = &told[..]
        else {
            panic!("{instance}: {told:?}")
        };
        assert_eq!(greeting["protocol"], 1);
        assert_eq!(greeting["params"], json!({ "width": 4, "deep": { "list": [0.5, "x", true] } }));
        assert!(greeting["seed"].is_u64() && greeting["reads"] == json!(["complete", "partial"]));

        // The instance that it was told, and the file, agree on what it picked.
        folder.write("told.json", greeting["instance"].to_string());
        folder.write("picked.json", pick.to_string());
        for file in ["told.json", instance] {
            assert!(folder.ok(&format!("check {file} picked.json")).starts_with("feasible"));
        }
        let shop = |file| folder.json(&format!("inspect {file}"))["shop"].take();
        // The job shop's layout has no place for the names of a table's steps.
        assert!(shop("told.json") == shop(instance) || instance == "workshop.csv", "{instance}");

        assert_eq!(
            (&best["schedule"], &best["objective"]),
            (&result["schedule"], &result["objective"])
        );
        assert_eq!(*submit, json!({ "accepted": false, "objective": pick["objective"] }));
        assert_eq!(send["accepted"], true);
        let (kept, picked) = (list(&take["partial"]), list(&pick["schedule"]));
        assert!(
            kept.len() == picked.len() && kept.iter().all(|row| picked.contains(row)),
            "{instance}"
        );
        for (answer, rule) in [(empty, "missing"), (unknown, "unknown"), (malformed, "format")] {
            assert!(answer["error"].as_str().unwrap().starts_with(rule), "{answer}");
        }
        assert_eq!((&result["stop"], int(&mine(&result)["written"])), (&json!("idle"), 2));
        assert!(mine(&result)["failure"].is_null());
    }
}

#[test]
fn a_program_is_credited_for_a_better_schedule_and_may_add_floats() {
    // The second job should go first. Its rows come late, and with the noise of floats.
    let script = r#"ask '{"ask":"pick"}'
        ask '{"submit":[{"job":1,"machine":0,"start":0,"end":0.1},{"job":0,"machine":0,"start":0.1,"end":0.30000000000000004},
        {"job":1,"operation":1,"machine":1,"start":5,"end":5.4},{"job":0,"operation":1,"machine":1,"start":6,"end":6.1}]}'"#;
    let folder = with_program(&script.replace(",\n", ","), "");
    folder.write(
        "team.toml",
        format!(
            "problem = 'jobshop'\nmemory.c.holds = 'complete'\n{MINE}reads = 'c'\nwrites = 'c'"
        ),
    );
    folder.write("two.txt", "2 2\n0 0.2 1 0.1\n0 0.1 1 0.4\n");
    let rows = [(0, 0, 0.0, 0.2), (0, 1, 0.2, 0.3), (1, 0, 0.2, 0.3), (1, 1, 0.3, 0.7)];
    let rows = rows.map(|(job, op, start, end)| json!({ "job": job, "operation": op, "machine": op, "start": start, "end": end }));
    folder.write("start.json", json!({ "schedule": rows }).to_string());

    let result =
        folder.json("run team.toml two.txt --allow-commands --start-from start.json --stall 1m");
    assert_eq!((&result["objective"], &result["stop"]), (&json!(0.6), &json!("optimal")));
    assert_eq!(["accepted", "improved", "new_best"].map(|key| int(&mine(&result)[key])), [1; 3]);
    let lineage: Vec<_> = list(&result["lineage"]).iter().map(|link| &link["agent"]).collect();
    assert_eq!(lineage, ["(given)", "mine"]);
}

#[test]
fn a_deterministic_run_with_a_program_repeats() {
    let script = format!(
        "echo \"${{greeting##*seed}}\" >> seeds\n{}",
        ECHO.replace("ask \"{", "sleep 0.0$(($$ % 3)); ask \"{")
    );
    let folder = with_program(&script, "copies = 2");
    let run = || {
        let result = folder
            .json("run team.toml ta01.txt --allow-commands --deterministic --steps 60 --seed 5");
        assert!(int(&mine(&result)["written"]) > 3);
        let credit =
            |agent: &Value| ["steps", "accepted", "mean_objective"].map(|key| agent[key].clone());
        (result["schedule"].clone(), list(&result["agents"]).iter().map(credit).collect::<Vec<_>>())
    };
    assert_eq!(run(), run());
    let seeds = folder.read("seeds");
    let seeds: Vec<_> = seeds.lines().collect();
    assert!(seeds[0] != seeds[1] && seeds[..2] == seeds[2..], "{seeds:?}");
}

#[test]
fn a_study_runs_a_program_alone_and_sweeps_its_params() {
    let folder = with_program(
        &format!("echo \"${{greeting##*params}}\" >> params\n{ECHO}"),
        "params.width = 1",
    );
    let flags = "team.toml ta01.txt --allow-commands --deterministic --steps 20 --seeds 1";
    let study = folder.json(&format!("study synergy {flags}"));
    let alone = list(&study["rows"]).iter().find(|row| row["variant"] == "mine alone").unwrap();
    assert!(alone["objectives"][0].is_i64() && faults(alone).is_empty(), "{alone}");
    folder.ok(&format!("study sweep {flags} --param mine.params.width --values 7,8"));
    assert!(["\"width\":7", "\"width\":8"].iter().all(|part| folder.read("params").contains(part)));
}

#[test]
fn on_simulated_processors_what_a_program_submits_appears_after_its_work() {
    let script = r#"ask '{"ask":"pick"}'; sleep 0.2; ask "{\"submit\":$rows"; sleep 60"#;
    let folder = with_program(script, "");
    let paused = folder.read("team.toml").replace("'dispatch', writes", "'dispatch', fills");
    folder.write("team.toml", paused);
    let result = folder.json(
        "run team.toml ta01.txt --allow-commands --processors 2 --deterministic --time 1s --trace trace.jsonl --trace-decisions",
    );
    let submitted = events(&folder)
        .into_iter()
        .find(|line| line["agent"] == "mine" && line["memory"] == "complete");
    assert!(submitted.unwrap()["t"].as_f64().unwrap() >= 0.2);
    // Its time is measured, and its last silence outlasts the run.
    assert_eq!((&result["stop"], &result["deterministic"]), (&"time".into(), &false.into()));
}

#[test]
fn on_simulated_processors_a_program_has_only_the_time_of_its_steps() {
    let slow_start = "i=0; while [ $i -lt 30000 ]; do i=$((i + 1)); done";
    let folder = with_program(&format!("{slow_start}; {ECHO}"), "");
    let result = folder
        .json("run team.toml ta01.txt --allow-commands --processors 2 --deterministic --steps 300");
    let (steps, seconds) = (int(&mine(&result)["steps"]), &mine(&result)["cpu_seconds"]);
    assert!(steps > 0 && *seconds == steps as f64 / 1e3, "{steps} steps in {seconds} s");
}

#[test]
fn a_deterministic_study_marks_the_runs_that_will_not_repeat() {
    let folder = with_program(ECHO, "");
    let study =
        "study sweep team.toml ta01.txt --param mine.share --values 1 --seeds 1 --allow-commands";
    let is_marked = |budget: &str| {
        folder.ok(&format!("{study} {budget}")).contains("1 of 1 runs will not repeat: an external")
    };
    assert!(is_marked("--deterministic --time 50ms"));
    assert!(!is_marked("--deterministic --steps 6") && !is_marked("--steps 6"));
}
