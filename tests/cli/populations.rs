//! Destroyers and migrators, seen through the traces and the results of the real binary.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::decisions::{of, replay};
use crate::support::*;

const TRACED: &str = "--trace trace.jsonl --trace-decisions --snapshot-every 5ms";

/// A real, a repeatable and a simulated run.
const WAYS: [&str; 3] = ["--threads 2", "--deterministic", "--deterministic --processors 4"];

fn agent<'a>(result: &'a Value, name: &str) -> &'a Value {
    list(&result["agents"]).iter().find(|agent| agent["name"] == name).unwrap()
}

/// Only the filler makes schedules, so the team goes on only if it wakes when there is room.
fn with_destroyer(problem: &str) -> String {
    format!(
        "problem = '{problem}'\nmemory.c = {{ holds = 'complete', capacity = 8, policy = 'keep' }}
        agent.start = {{ kind = 'random', fills = 'c' }}
        agent.g = {{ kind = 'destroyer', reads = 'c', rule = 2 }}"
    )
}

#[test]
fn a_destroyer_makes_room_for_a_filler_and_spares_the_best() {
    let folder = Folder::new();
    folder.write("team.toml", with_destroyer("jobshop"));
    for way in WAYS {
        let result = folder.json(&format!("run team.toml ta01.txt --steps 300 {way} {TRACED}"));
        let lines = events(&folder);
        replay(&lines);
        let destroyed: Vec<_> = of(&lines, "destroyed").collect();
        assert!(result["stop"] == "steps" && destroyed.len() > 50, "{way}");
        for line in &destroyed {
            assert!(line["agent"] == "g" && line["replaced_by"].is_null() && line["rank"] != 0);
        }
        assert!(int(&agent(&result, "g")["iterations"]).abs_diff(destroyed.len() as i64) <= 2);
    }
    folder.write("team.toml", with_destroyer("jobshop").replace("agent.g", "# "));
    let result = folder.json("run team.toml ta01.txt --steps 300");
    assert!(result["stop"] == "idle" && agent(&result, "start")["written"] == 8);
}

#[test]
fn adaptive_shares_leave_a_destroyer_its_share() {
    let folder = Folder::new();
    let team = with_destroyer("jobshop").replace("rule = 2", "share = 100");
    let rival = "agent.hybrid = { kind = 'gt-hybrid', writes = 'c' }";
    folder.write("team.toml", format!("shares = 'adaptive'\n{team}\n{rival}"));
    folder.ok(&format!("run team.toml ta01.txt --steps 400 --deterministic --seed 1 {TRACED}"));
    let lines = events(&folder);
    let adapted: BTreeSet<_> =
        of(&lines, "share_changed").map(|line| line["agent"].as_str()).collect();
    assert_eq!(adapted, [Some("hybrid"), Some("start")].into());
    assert!(of(&lines, "rejected").count() < of(&lines, "accepted").count() / 20);
}

#[test]
fn every_problem_has_a_destroyer_and_a_migrator() {
    let folder = Folder::new();
    for instance in [
        "unrelated/tp2-100x10.txt",
        "setups/30x4.txt",
        "resources/15x3.txt",
        "tardiness/40x2.txt",
        "shop/pumps.json",
    ] {
        let (problem, name) = instance.split_once('/').unwrap();
        folder.copy(&format!("instances/{instance}"), name);
        let ferry = "memory.d.holds = 'complete'
            agent.m = { kind = 'migrator', reads = 'c', writes = 'd' }";
        folder.write("team.toml", format!("{}\n{ferry}", with_destroyer(problem)));
        let result =
            folder.json(&format!("run team.toml {name} --steps 60 --deterministic --seed 1"));
        assert!(int(&agent(&result, "g")["iterations"]) > 0, "{problem}");
        assert!(int(&agent(&result, "m")["accepted"]) > 0, "{problem}");
    }
}

/// Nothing but the migrator gives `west` a schedule.
fn islands(ferry: &str) -> String {
    format!(
        "problem = 'jobshop'
        memory.east = {{ holds = 'complete', capacity = 5, policy = 'd2' }}
        memory.west = {{ holds = 'complete', capacity = 5, policy = 'd2' }}
        agent.maker = {{ kind = 'random', writes = 'east' }}
        agent.ferry = {{ kind = 'migrator', reads = 'east', writes = 'west', {ferry} }}\n"
    )
}

fn carried(lines: &[Value]) -> impl Iterator<Item = &Value> {
    lines.iter().filter(|line| line["carrier"].is_string())
}

#[test]
fn a_migrator_carries_a_memorys_best_once_and_its_maker_keeps_the_credit() {
    let folder = Folder::new();
    let search = "agent.search = { kind = 'tabu', reads = 'west', writes = 'west', share = 0.1 }";
    folder.write("team.toml", islands("interval = 0") + search);
    let run = format!("run team.toml ta01.txt --steps 300 --deterministic --seed 1 {TRACED}");
    let (result, lines) = (folder.json(&run), events(&folder));
    replay(&lines);
    let (mut made, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for line in of(&lines, "accepted").filter(|line| line["agent"] == "maker") {
        let (solution, objective) = (int(&line["solution"]), int(&line["objective"]));
        if line["memory"] == "east" {
            made.insert(solution, objective);
        } else {
            assert!(line["carrier"] == "ferry" && seen.insert(solution), "{line}");
            assert_eq!(Some(&made[&solution]), made.values().min(), "{line}");
        }
    }
    let ferry = agent(&result, "ferry");
    assert!(seen.len() > 1 && ferry["written"] == seen.len() && ferry["new_best"] == 0);
    let lineage: Vec<_> = list(&result["lineage"]).iter().map(|link| &link["agent"]).collect();
    assert!(lineage[0] == "maker" && lineage[1..].iter().all(|agent| *agent == "search"));
    assert!(lineage.len() > 1);
}

#[test]
fn trips_are_paced_by_offers_or_by_progress_and_repeat() {
    let folder = Folder::new();
    // The second team's memory is soon full, and refuses all that it is offered.
    let refusing = islands("interval = 0, offers = 100, among = 5").replacen("'d2'", "'keep'", 1);
    for (team, trips) in [(islands("interval = 0.22, among = 5"), 4), (refusing, 3)] {
        folder.write("team.toml", &team);
        for way in &WAYS[1..] {
            let [first, second] = [(); 2].map(|()| {
                folder.ok(&format!("run team.toml ta01.txt --steps 380 --seed 1 {way} {TRACED}"));
                carried(&events(&folder)).map(|line| int(&line["solution"])).collect::<Vec<_>>()
            });
            assert!(first == second && first.len() == trips, "{team} {way}: {first:?}");
        }
    }
}

#[test]
fn migrators_and_destroyers_do_not_keep_each_other_busy() {
    let folder = Folder::new();
    let both = "reads = ['east', 'west'], writes = ['east', 'west']";
    let team = islands("interval = 0, count = 5, copies = 3")
        .replace("reads = 'east', writes = 'west'", both)
        .replace("'random', writes", "'random', fills");
    folder.write("team.toml", team + "agent.g = { kind = 'destroyer', reads = 'west', rule = 2 }");
    for way in WAYS {
        let result = folder.json(&format!("run team.toml ta01.txt --steps 5000 {way} {TRACED}"));
        assert!(result["stop"] == "idle" && carried(&events(&folder)).count() > 0, "{way}");
    }
}

#[test]
fn the_tools_know_what_the_two_kinds_are_for() {
    let folder = Folder::new();
    let listing = folder.ok("agents --problem shop");
    assert!(listing.contains("destroyer (destroyer: complete -> nothing)"));
    folder.write("team.toml", with_destroyer("jobshop"));
    assert!(folder.ok("graph team.toml").contains("a1 -. destroys .-x m0"));
    let forms = |study: &str| -> Vec<String> {
        let study = folder.json(&format!("study {study} ta01.txt --steps 30 --seeds 1"));
        list(&study["rows"]).iter().map(|row| row["variant"].as_str().unwrap().into()).collect()
    };
    assert_eq!(
        forms("synergy team.toml"),
        ["whole team", "start alone", "without start", "without g"]
    );
    assert_eq!(forms("scale team.toml"), ["start", "+ g"]);
    assert!(forms("policies team.toml").contains(&"keep".to_owned()));
    assert!(!forms("policies jobshop-thesis").contains(&"keep".to_owned()));

    folder.write("team.toml", with_destroyer("jobshop").replace("rule = 2", "writes = 'c'"));
    assert!(
        folder.fails(2, "graph team.toml").contains("`destroyer` writes nothing: remove `writes`")
    );
    folder.write("team.toml", islands("count = 1").replace("writes = 'west'", "writes = 'east'"));
    let output =
        folder.command("run team.toml ta01.txt --steps 50 --deterministic").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("give it another in `writes`"));
}
