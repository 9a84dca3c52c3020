//! `ateam tune`.

use serde_json::{Value, json};

use crate::support::*;

/// Repeatable, and as small as a tuning can be.
const SMALL: &str = "--steps 12 --deterministic --runs 60";

/// A random schedule is far worse than a dispatched one, so the best form of this team is known.
const TEAM: &str = "# A poor team.
problem = 'jobshop'
instance = 'a.txt' # The usual one.

[memory.pool]
holds = 'complete'
larger = [
    { operations = 20, capacity = 3 }, # For most shops.
    { operations = 5000, capacity = 1 },
]

[agent.random]
kind = 'random'
writes = 'pool'

[agent.good]
kind = 'dispatch'
writes = 'pool'
# It is off.
paused = true # Too good.

[agent.large]
kind = 'tabu'
writes = 'pool'
if_at_least = { operations = 5000 }
";

/// With `team.toml`, and the shops `a.txt` to `d.txt`.
fn with_shops() -> Folder {
    let folder = Folder::new();
    for (seed, name) in (1..).zip(["a", "b", "c", "d"]) {
        folder.ok(&format!("generate taillard --jobs 8 --machines 8 --seed {seed} -o {name}.txt"));
    }
    folder.write("team.toml", TEAM);
    folder
}

fn journal(folder: &Folder, name: &str) -> Vec<Value> {
    folder.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn keys(folder: &Folder, options: &str) -> Vec<String> {
    let list = folder.ok(&format!("tune team.toml --list {options}"));
    list.lines().skip(1).map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn the_gain_is_that_of_the_written_team_on_instances_and_seeds_that_no_race_saw() {
    let folder = with_shops();
    std::fs::create_dir(folder.path("out")).unwrap();
    let command = format!("tune team.toml a.txt b.txt c.txt d.txt --param good.paused {SMALL}");
    let tuned = folder.json(&format!("{command} -o out/tuned.toml"));
    assert_eq!((&tuned["training"], &tuned["held_out"]), (&json!(["a", "b", "c"]), &json!(["d"])));
    assert_eq!(tuned["changes"], json!([{ "key": "good.paused", "from": true, "to": false }]));
    assert!(tuned["verdict"] == "better" && int(&tuned["runs"]) <= 60, "{tuned}");

    let mean = |team: &str| {
        let run = |pair: i64| {
            let seed = 1 + (1 << 32) + pair;
            int(&folder.json(&format!("run {team} d.txt --steps 12 --deterministic --seed {seed}"))
                ["objective"])
        };
        (0..int(&tuned["pairs"])).map(run).sum::<i64>() as f64
    };
    let gain = 100.0 * (1.0 - mean("out/tuned.toml") / mean("team.toml"));
    assert!((tuned["gain"]["mean"].as_f64().unwrap() - gain).abs() < 1e-9, "{gain}: {tuned}");

    let expected = TEAM.replace("true # Too", "false # Too").replace("'a.txt'", "\"../a.txt\"");
    assert!(folder.read("out/tuned.toml").ends_with(&expected));
    assert_eq!(folder.json("run out/tuned.toml --steps 5")["instance"], "a");
}

#[test]
fn a_team_that_nothing_beats_is_written_as_it_is() {
    let folder = with_shops();
    let team = TEAM.replace("paused = true", "paused = false");
    folder.write("team.toml", &team);
    let tuned = folder.json(&format!("tune team.toml --param good.paused {SMALL} -o tuned.toml"));
    assert_eq!((&tuned["verdict"], &tuned["held_out"]), (&json!("unbeaten"), &json!([])));
    assert_eq!(folder.read("tuned.toml"), team);
}

#[test]
fn a_tuning_repeats_on_any_cores_and_after_a_torn_journal() {
    let folder = with_shops();
    let command = "tune team.toml a.txt b.txt --steps 12 --deterministic --runs 130";
    folder.ok(&format!("{command} --parallel 1 -o one.toml"));
    let (whole, runs) =
        (folder.read("one.journal.jsonl"), journal(&folder, "one.journal.jsonl").len());
    folder.write("two.journal.jsonl", &whole[..whole.len() / 2]);
    let output = folder.command(&format!("{command} --parallel 3 -o two.toml")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("going on after"));
    assert_eq!(folder.read("two.toml"), folder.read("one.toml"));
    assert_eq!(journal(&folder, "two.journal.jsonl").len(), runs);

    // A finished tuning makes no further run.
    folder.ok(&format!("{command} -o one.toml"));
    assert_eq!(
        (folder.read("one.journal.jsonl"), folder.read("one.toml")),
        (whole, folder.read("two.toml"))
    );
    for (from, to, fault) in [
        ("team.toml", "jobshop", "of another team"),
        ("b.txt", "c.txt", "of other instances"),
        ("--steps 12", "--steps 13", "runs had --steps 12"),
        ("a.txt", "--fix good a.txt", "other --param or --fix"),
    ] {
        folder
            .refuses(folder.command(&format!("{} -o one.toml", command.replace(from, to))), fault);
    }
}

#[test]
fn a_journal_of_format_1_opens_whole() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/tuning-journal-1.jsonl", "tuned.journal.jsonl");
    let lines = journal(&folder, "tuned.journal.jsonl");
    folder.write("team.toml", lines[0]["team"].as_str().unwrap());
    let mut tuned = folder.json(&format!("tune team.toml ta01.txt {SMALL} -o tuned.toml"));
    assert_eq!(journal(&folder, "tuned.journal.jsonl"), lines);
    let summary: Value = serde_json::from_str(include_str!("../fixtures/tuning-1.json")).unwrap();
    tuned["seconds"] = summary["seconds"].clone();
    assert_eq!(tuned, summary);
}

#[test]
fn a_winner_that_loses_on_what_was_held_out_is_not_written() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/tuning-journal-1.jsonl", "tuned.journal.jsonl");
    let mut lines = journal(&folder, "tuned.journal.jsonl");
    for run in lines.iter_mut().filter_map(|line| line.get_mut("run")) {
        if run["block"]["held_out"].is_number() && run["candidate"] != 0 {
            run["solved"]["objective"] = 9000.into();
        }
    }
    folder.write(
        "tuned.journal.jsonl",
        lines.iter().map(|line| format!("{line}\n")).collect::<String>(),
    );
    folder.write("team.toml", lines[0]["team"].as_str().unwrap());
    let said = folder.ok(&format!("tune team.toml ta01.txt {SMALL} -o tuned.toml"));
    assert!(said.contains("On new seeds") && said.contains("It is no better"), "{said}");
    assert_eq!(folder.read("tuned.toml"), folder.read("team.toml"));
}

#[test]
fn the_space_has_what_applies_to_the_instances_and_can_be_chosen() {
    let folder = with_shops();
    let all = keys(&folder, "").join(" ");
    assert_eq!(
        all,
        "shares pool.larger.1.capacity pool.wait_until_full pool.policy pool.policy.tolerance pool.policy.spread \
         random.paused random.share good.paused good.share good.noise good.slope"
    );
    assert!(keys(&folder, "--threads 2").contains(&"good.copies".to_owned()));
    assert_eq!(
        keys(&folder, "--param *.share --param good.paused"),
        ["random.share", "good.paused", "good.share"]
    );
    assert_eq!(
        keys(&folder, "--param pool --fix pool.larger --fix *full --param pool.policy=d1,d4"),
        ["pool.policy", "pool.policy.tolerance"]
    );
    assert_eq!(keys(&folder, "--param random.joins=0,5ms"), ["random.joins"]);
}

#[test]
fn a_folder_gives_its_instances() {
    let folder = with_shops();
    std::fs::create_dir(folder.path("shops")).unwrap();
    for (from, to) in [("a", "s10"), ("b", "s9"), ("b", "s99")] {
        folder.write(&format!("shops/{to}.txt"), folder.read(&format!("{from}.txt")));
    }
    let tuned =
        folder.json(&format!("tune team.toml shops --param good.paused {SMALL} -o tuned.toml"));
    assert_eq!((&tuned["training"], &tuned["held_out"]), (&json!(["s9"]), &json!(["s10"])));
}

#[test]
fn faults_are_refused_before_any_race() {
    let folder = with_shops();
    for (options, fault) in [
        ("--budget 5s", "give --budget "),
        ("--runs 59", "give --runs 60 or more"),
        ("--runs 60 --param good.nose", "did you mean `good.noise`?"),
        ("--runs 60 --param large", "none of the keys that apply"),
        ("--runs 60 --param pool.capacity=1..5", "`pool.larger.1.capacity`"),
        ("--runs 300001", "at most 300000"),
        ("--runs 60 --param random.share=2..1", "the lower first"),
        ("--runs 60 --param random.share=1..2000", "`share` must be a number from 0.001 to 1000"),
        ("--runs 60 --param pool.policy=d1,d9", "unknown policy `d9`"),
        ("--runs 60 --param good.noise", "no key with an effect"),
        ("--runs 60 --hold-out 1", "lower --hold-out"),
        ("--runs 60 --journal a.txt", "would destroy it"),
        ("--runs 60 --journal b.txt", "not a journal of `ateam tune`"),
    ] {
        folder.refuses(folder.command(&format!("tune team.toml {options} -o tuned.toml")), fault);
    }
    folder.refuses(folder.command("tune team.toml --runs 60 -o team.toml"), "would destroy it");

    // Only a run can tell how long its steps take.
    let error = folder
        .fails(2, "tune jobshop-thesis ta01.txt --steps 1000000000 --budget 500ms -o tuned.toml");
    assert!(
        error.contains("too small for a race") && !folder.path("tuned.journal.jsonl").exists(),
        "{error}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_candidate_whose_program_fails_loses_and_the_program_is_found_from_the_output() {
    let folder = with_shops();
    std::fs::create_dir(folder.path("out")).unwrap();
    folder.write("fail.sh", "exit 3\n");
    folder.write("team.toml", format!("{TEAM}[agent.mine]\nkind = 'external'\ncommand = ['sh', 'fail.sh']\nwrites = 'pool'\npaused = true\n"));
    let command = format!("tune team.toml --param *.paused {SMALL} -o out/tuned.toml");
    folder.refuses(folder.command(&command), "--allow-commands");
    let tuned = folder.json(&format!("{command} --allow-commands"));
    assert!(
        tuned["failures"].to_string().contains("`mine`")
            && !tuned["changes"].to_string().contains("mine"),
        "{tuned}"
    );
    assert!(folder.read("out/tuned.toml").contains("command = ['sh', \"../fail.sh\"]"));
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_best_team_so_far_and_the_journal_has_one_writer() {
    use rustix::process::{Pid, Signal, kill_process};

    let folder = with_shops();
    let command = "tune team.toml --param good.paused --steps 12 --deterministic --budget 1h -q --json -o tuned.toml";
    let child = folder.command(command).spawn().unwrap();
    let has_raced = |text: String| text.contains("standing");
    eventually("race", || {
        std::fs::read_to_string(folder.path("tuned.journal.jsonl")).is_ok_and(has_raced)
    });
    let second = folder.command(command).output().unwrap();
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    let tuned: Value = serde_json::from_str(&stdout(child.wait_with_output().unwrap())).unwrap();
    assert!(String::from_utf8_lossy(&second.stderr).contains("another command is writing"));
    assert_eq!((&tuned["interrupted"], &tuned["verdict"]), (&json!(true), &json!("unvalidated")));
    assert!(folder.read("tuned.toml").contains("paused = false"));
}

#[test]
fn only_a_tunings_own_journal_is_advised_to_be_removed() {
    let folder = with_shops();
    for (journal, mend) in [
        ("study", "`ateam tune`: name another file with --journal\n"),
        ("tuning", "another team: name another file with --journal, or remove this one"),
    ] {
        folder.copy(&format!("tests/fixtures/{journal}-journal-1.jsonl"), "tuned.journal.jsonl");
        folder.refuses(folder.command("tune team.toml --runs 60 -o tuned.toml"), mend);
    }
}
