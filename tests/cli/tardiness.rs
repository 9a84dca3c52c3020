//! Weighted tardiness through the command.

use crate::support::*;

/// A relaxation that gets the optimum early drops so many arcs that it may need no cuts.
const IN_ONE_ORDER: &str = "--deterministic --seed 3 --steps 1000000";

fn with_example() -> Folder {
    let folder = Folder::new();
    folder.copy("instances/tardiness/example.txt", "example.txt");
    folder
}

#[test]
fn the_example_is_proven_optimal_and_only_with_cuts() {
    let folder = with_example();
    let result = folder.json("solve example.txt --time 1m -o result.json");
    assert_eq!((int(&result["objective"]), &result["stop"]), (68, &"optimal".into()));
    assert_eq!(folder.ok("check example.txt result.json"), "feasible, weighted tardiness 68\n");
    assert_eq!(folder.json("bound example.txt --time 1m")["lower_bound"], 68);
    let relaxed = folder.json(&format!("bound example.txt {IN_ONE_ORDER} --no-cuts"));
    assert_eq!(relaxed["lower_bound"], 67);
}

#[test]
fn the_default_team_proves_by_branching_and_repeats_its_run() {
    let folder = Folder::new();
    folder.ok("generate tardiness --jobs 30 --machines 3 --tightness 0.6 --seed 4 -o shop.txt");
    let [first, second] =
        [(); 2].map(|()| folder.json("solve shop.txt --steps 50000 --deterministic --seed 1"));
    assert_eq!((&first["stop"], &first["steps"]), (&"optimal".into(), &second["steps"]));
    let relaxed = folder.json(&format!("bound shop.txt {IN_ONE_ORDER} --no-cuts"));
    assert!(int(&relaxed["lower_bound"]) < int(&first["lower_bound"]));
}

#[test]
fn a_separator_that_joins_a_running_team_raises_its_bound() {
    let folder = with_example();
    let team = folder.ok("teams tardiness-cuts");
    folder.write(
        "team.toml",
        team.replace("reads = \"points\"", "reads = \"points\"\npaused = true"),
    );
    let run = folder.start(&format!(
        "run team.toml example.txt {IN_ONE_ORDER} --listen --json --trace trace.jsonl"
    ));
    folder.ok("ctl remove genetic-separation");
    eventually("relaxation", || folder.json("ctl status")["lower_bound"] == 67);
    // The run may end before it answers.
    folder.command("ctl add greedy-separation").output().unwrap();
    assert_eq!(run.result()["stop"], "optimal");
    let bounds: Vec<_> =
        events(&folder).into_iter().filter(|line| line["event"] == "new_bound").collect();
    assert!(bounds.iter().map(|line| int(&line["lower_bound"])).is_sorted_by(|a, b| a < b));
    assert_eq!(bounds[bounds.len() - 1]["lower_bound"], 68);
}

#[test]
fn odd_shapes_and_an_objective_of_0_are_proven() {
    let folder = Folder::new();
    for team in ["tardiness", "tardiness-cuts"] {
        for shape in ["--jobs 3 --machines 7", "--jobs 7 --machines 1", "--jobs 1 --machines 1"] {
            folder.ok(&format!("generate tardiness {shape} --tightness 0.9 -o shop.txt"));
            let result =
                folder.json(&format!("run {team} shop.txt --steps 5000 --deterministic --seed 1"));
            assert_eq!(result["stop"], "optimal", "{team} {shape}");
        }
    }
    folder.write("easy.txt", "4 2\n1 2 3 4\n1 1 1 1\n50 50 50 50\n");
    let result = folder.json("solve easy.txt --deterministic");
    assert!(result["optimal"] == true && result["objective"] == 0 && int(&result["steps"]) < 10);
}

#[test]
fn a_horizon_that_is_too_long_is_told_and_still_scheduled() {
    let folder = Folder::new();
    folder.write(
        "long.txt",
        "5 2\n7000001 9000000 8000003 6000000 5000007\n3 1 2 5 4\n1 9000000 5 8000000 7000000\n",
    );
    let output =
        folder.command("solve long.txt --steps 200 --deterministic --json").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("the relaxation is too large"));
    let result: serde_json::Value = serde_json::from_str(&stdout(output)).unwrap();
    assert!((1..=int(&result["objective"])).contains(&int(&result["lower_bound"])));
}

#[test]
fn a_file_without_its_machines_names_the_option() {
    let folder = Folder::new();
    folder.write("shop.txt", "3\n4 5 6\n1 2 3\n0 0 0\n");
    assert!(
        folder
            .fails(2, "solve shop.txt")
            .contains("line 1: the file does not give the number of machines: add --machines")
    );
    assert_eq!(folder.json("solve shop.txt --machines 3")["objective"], 4 + 10 + 18);
    folder.write("shop.txt", "5 2\n4 5 6 1 1\n1 2 3 1\n0 0 0 0 0\n");
    assert!(
        folder.fails(2, "solve shop.txt").contains("line 3: the line of weights has 4 numbers")
    );
}
