//! The `shop` problem through the command.

use serde_json::{Value, json};

use crate::support::*;

const QUICK: &str = "--steps 150 --deterministic --seed 1";

fn with_pumps() -> Folder {
    let folder = Folder::new();
    folder.copy("instances/shop/pumps.json", "pumps.json");
    folder
}

/// A shop with a mill, a fitter, and these jobs.
fn shop(jobs: Value) -> Value {
    json!({ "problem": "shop", "machines": ["Mill"], "workers": ["Fitter"], "jobs": jobs })
}

#[test]
fn a_plan_is_written_checked_drawn_and_continued() {
    let folder = with_pumps();
    let result =
        folder.json(&format!("solve pumps.json {QUICK} -o plan.json -o plan.csv -o plan.svg"));
    let measure = |name: &str| int(&result["measures"][name]);
    assert_eq!(result["measures"].as_object().unwrap().len(), 7);
    assert_eq!(
        result["objective"],
        100 * measure("tardiness") + measure("makespan") + 2 * measure("setup_time")
    );
    let rows = list(&result["schedule"]);
    assert!(rows[0].get("worker").is_none() && rows[0]["start"] == 0);
    let repair = rows.iter().find(|row| row["job_name"] == "Repair").unwrap();
    assert_eq!((&repair["worker"], &repair["worker_name"]), (&json!(0), &json!("Early fitter")));
    assert_eq!(result["closed"][0][0], json!([960, 1440]));

    for plan in ["plan.json", "plan.csv"] {
        let verdict = folder.ok(&format!("check pumps.json {plan}"));
        assert_eq!(verdict, format!("feasible, objective {}\n", result["objective"]));
        let again = folder.json(&format!("solve pumps.json --start-from {plan} --steps 1"));
        assert!(int(&again["objective"]) <= int(&result["objective"]));
    }
    let chart = folder.read("plan.svg");
    for part in [
        "class=\"setup\"",
        "closed: 960 to 1440",
        "Repair is due at 1800: late by",
        "late: 1 of 10",
    ] {
        assert!(chart.contains(part), "{part}");
    }

    folder.write(
        "bad.csv",
        folder.read("plan.csv").replace("Repair,0,Bench 2,Early", "Repair,0,Bench 2,Late"),
    );
    let fault = "job 9 (`Repair`) operation 0 has no option on machine 7 (`Bench 2`) with worker 1 (`Late fitter`)";
    assert!(folder.fails(1, "check pumps.json bad.csv").contains(fault));
    folder
        .write("bad.json", folder.read("plan.json").replace("\"late_jobs\": ", "\"late_jobs\": 9"));
    assert!(folder.fails(1, "check pumps.json bad.json").contains("`late_jobs` is given as"));
}

#[test]
fn the_flag_replaces_the_objective_and_makes_any_instance_a_shop() {
    let folder = with_pumps();
    let result = folder
        .json(&format!("solve pumps.json {QUICK} --objective flow_time,setup_time=5 -o plan.json"));
    let measures = &result["measures"];
    assert_eq!(result["objective"], int(&measures["flow_time"]) + 5 * int(&measures["setup_time"]));
    assert!(folder.fails(1, "check pumps.json plan.json").contains("--objective"));
    assert!(folder.fails(2, "solve pumps.json --objective tardines=1").contains("`tardiness`?"));
    assert!(folder.fails(2, "solve pumps.json --objective makespan,makespan=2").contains("twice"));

    for command in [
        "solve ta01.txt --problem shop",
        "solve ta01.txt --objective makespan",
        "run shop ta01.txt",
    ] {
        let result = folder.json(&format!("{command} {QUICK} -o plan.json"));
        assert!(result["problem"] == "shop" && int(&result["objective"]) < 1300, "{command}");
        assert!(folder.ok("check ta01.txt plan.json").starts_with("feasible, makespan"));
    }
    folder.ok("generate resources --jobs 4 --machines 2 -o other.txt");
    assert!(folder.fails(2, "solve other.txt --problem shop").contains("cannot express"));
}

#[test]
fn decimals_in_times_weights_and_factors_are_exact() {
    let folder = Folder::new();
    let operations = json!([{ "machine": "Mill", "duration": 1.25 }]);
    let mut shop = shop(
        json!([{ "due": -0.5, "weight": 0.3, "operations": operations }, { "release": 2, "operations": operations }]),
    );
    shop["objective"] = json!({ "tardiness": 2, "late_jobs": 10, "makespan": 0.1 });
    folder.write("shop.json", shop.to_string());
    let result = folder.json("solve shop.json -o plan.json");
    let measures = json!({ "makespan": 3.25, "tardiness": 0.525, "max_tardiness": 1.75, "late_jobs": 0.3, "flow_time": 1.625, "setup_time": 0, "earliness": 0 });
    assert_eq!((&result["objective"], &result["measures"]), (&json!(4.375), &measures));
    assert_eq!(folder.ok("check shop.json plan.json"), "feasible, objective 4.375\n");
}

#[test]
fn the_flexible_layout_is_known_by_its_content_or_its_name() {
    let folder = Folder::new();
    let solve = |name: &str, text: &str, options: &str| {
        folder.write(name, text);
        let result = folder.json(&format!("solve {name} {QUICK} {options}"));
        (result["problem"].as_str().unwrap().to_owned(), int(&result["objective"]))
    };
    for header in ["2 2 1.5", "2 2"] {
        let text = format!("{header}\n1 2 1 3 2 4\n2 1 1 5 1 2 2\n");
        assert_eq!(solve("shop.txt", &text, ""), ("shop".to_owned(), 7));
    }
    let both = "1 2\n1 1 1 5\n";
    assert_eq!(solve("shop.txt", both, ""), ("jobshop".to_owned(), 6));
    assert_eq!(solve("shop.txt", both, "--problem shop"), ("shop".to_owned(), 5));
    assert_eq!(solve("shop.fjs", both, ""), ("shop".to_owned(), 5));

    let faults = [
        ("2 2\n1 1 1 5\n", "line 2: the file ends after 1 of its 2 jobs"),
        ("1 2\n2 1 1 5 1 2\n", "line 2: the line ends before"),
        ("1 2\n1 1 1 5 7\n", "line 2: numbers follow"),
        ("2 2\n1 1 1 5\n1 1 3 5\n", "line 3: there is no machine 3"),
    ];
    for (text, fault) in faults {
        folder.write("bad.fjs", text);
        assert!(folder.fails(2, "solve bad.fjs").contains(fault), "{fault}");
    }
}

#[test]
fn impossible_input_gets_its_line_and_names_the_job_or_the_rule() {
    let folder = with_pumps();
    let pumps = folder.read("pumps.json");
    let faults = [
        (
            r#""name": "Rotor A","#,
            r#""name": "Rotor A", "after": ["Pump A"],"#,
            "cycle: job 1 (`Rotor A`) comes after job 2 (`Pump A`)",
        ),
        (
            r#""Saw", "duration": 80"#,
            r#""Saw", "duration": 80, "start": 59"#,
            "job 3 (`Shaft B`) operation 0 has a fixed start at 59",
        ),
        (r#""Saw", "duration": 80"#, r#""Sow", "duration": 80"#, "unknown machine `Sow`"),
        (r#""worker": "Late fitter""#, r#""worker": "Late fiter""#, "unknown worker `Late fiter`"),
        (r#""Shaft B", "Rotor B""#, r#""Shaft B", "Rotor C""#, "unknown job `Rotor C`"),
        (r#""release": 240"#, r#""relase": 240"#, "unknown key `relase`; did you mean `release`?"),
        (r#""release": 240"#, r#""release": 240, "release": 9"#, "`release` comes twice"),
        (r#""release": 240"#, r#""release": -1"#, "-1 is negative"),
        (r#""makespan": 1"#, r#""span": 1"#, "unknown measure `span`"),
        (r#""pausable": false"#, r#""pausable": "no""#, "must be true or false"),
        ("[1440, 1680]", "[1680, 1440]", "with the earlier time first"),
        (r#""name": "bodies","#, r#""duration": 3,"#, "`options` or one option of its own"),
        (r#"{ "to": "bronze""#, r#"{ "from": "steel", "to": "bronze""#, "this setup twice"),
    ];
    for (old, new, fault) in faults {
        folder.write("bad.json", pumps.replacen(old, new, 1));
        let error = folder.fails(2, "solve bad.json");
        let line: usize = error.split([' ', ':']).nth(4).unwrap().parse().expect(&error);
        let changed = 1 + pumps[..pumps.find(old).unwrap()].matches('\n').count();
        assert!(error.contains(fault) && changed.abs_diff(line) <= 1, "{error}");
    }
    folder.write("bad.json", pumps.replace("\"weight\": 4", "\"weight\": 1e12"));
    assert!(folder.fails(2, "solve bad.json").contains("could overflow, through `tardiness`"));
}

#[test]
fn what_has_no_effect_is_noted() {
    let folder = with_pumps();
    let pumps = folder.read("pumps.json").replace("\"to\": \"white\"", "\"to\": \"whyte\"");
    let pumps = pumps.replacen("\"family\": \"steel\"", "\"family\": \"stele\"", 1);
    folder.write("odd.json", pumps.replace("\"duration\": 420", "\"duration\": 420, \"lag\": 5"));
    let said = folder.command("solve odd.json --steps 1").output().unwrap().stderr;
    let said = String::from_utf8(said).unwrap();
    for note in
        ["no operation has: `whyte`", "no setup names them: `stele`\n", "a `lag` does nothing"]
    {
        assert!(said.contains(note), "{said}");
    }
}

#[test]
fn a_shop_without_a_schedule_says_so() {
    let folder = Folder::new();
    let job = json!({ "operations": [{ "machine": 0, "duration": 3 }, { "machine": 0, "duration": 0, "start": 5 }] });
    folder.write("shop.json", shop(json!([job, job])).to_string());
    for (team, why) in [("shop", "no schedule exists"), ("shop-thesis", "none that keeps every")] {
        let error = folder.fails(1, &format!("run {team} shop.json --steps 500 -o plan.json"));
        assert!(error.contains(why), "{error}");
        assert!(!folder.path("plan.json").exists());
    }
}

#[test]
fn each_kind_and_size_of_shop_has_its_agents_and_repeats() {
    let folder = Folder::new();
    let cases = [
        ("55", "", "polish"),
        ("100", "", "annealing"),
        ("100", "--without dates,shifts,setups,workers", "start-tabu"),
    ];
    for (jobs, without, searcher) in cases {
        folder.ok(&format!("generate shop --jobs {jobs} --machines 9 {without} -o shop.json"));
        let run = || folder.json("solve shop.json --steps 400 --deterministic --seed 2");
        let (result, again) = (run(), run());
        assert_eq!(result["schedule"], again["schedule"]);
        let agent = list(&result["agents"]).iter().find(|agent| agent["name"] == searcher);
        assert!(int(&agent.unwrap()["iterations"]) > 0, "{searcher}");
    }
    folder.write("team.toml", "problem = 'shop'\nmemory.c.holds = 'complete'\nagent.a = { kind = 'tabu', writes = 'c', if_is = 'flexibel' }");
    assert!(folder.fails(2, "graph team.toml").contains("line 3: unknown class `flexibel`"));
}

#[test]
fn it_can_be_studied_benchmarked_and_steered() {
    let folder = with_pumps();
    folder.write("everyone.toml", team_of_everyone(&folder, "shop"));
    for team in ["everyone.toml", "shop-thesis"] {
        let result = folder.json(&format!("run {team} pumps.json {QUICK}"));
        assert!(list(&result["agents"]).iter().all(|agent| agent.get("failure").is_none()));
    }
    assert!(
        folder.ok("study synergy shop pumps.json --steps 20 --seeds 2").contains("polish alone")
    );
    folder.write("best.csv", "instance,best\npumps,1\n");
    assert!(folder.ok("bench . --steps 5").contains("pumps"));

    // A proof would end the run before it is steered.
    let team = folder.ok("teams shop").replace("[agent.prover]", "[agent.prover]\npaused = true");
    folder.write("team.toml", team);
    let _run = folder.start("run team.toml pumps.json --time 2m --threads 1 --listen");
    folder.ok("ctl add gt-hybrid");
    eventually("a construction", || {
        let is_busy = |agent: &Value| agent["name"] == "gt-hybrid" && int(&agent["written"]) > 0;
        list(&folder.json("ctl status")["agents"]).iter().any(is_busy)
    });
    assert!(folder.ok("ctl best").contains("max_tardiness"));
}

#[test]
fn a_stored_result_and_checkpoint_open_whole() {
    let folder = Folder::new();
    for name in ["shop-1.json", "shop-result-1.json", "shop-checkpoint-1"] {
        folder.copy(&format!("tests/fixtures/{name}"), name);
    }
    let stored: Value = serde_json::from_str(&folder.read("shop-result-1.json")).unwrap();
    let verdict = folder.ok("check shop-1.json shop-result-1.json");
    assert_eq!(verdict, format!("feasible, objective {}\n", stored["objective"]));
    assert!(folder.ok("report shop-result-1.json").contains("\"closed\""));
    let resumed = folder.json("run shop-thesis shop-1.json --resume shop-checkpoint-1 --steps 1");
    assert_eq!(resumed["schedule"], stored["schedule"]);
}
