//! `--trace-decisions`, checked by a replay that shares no code with the memories.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::*;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// Holds every snapshot and every rejection to the members that the decisions give, and returns
/// how many snapshots there were.
pub fn replay(lines: &[Value]) -> usize {
    let mut memories: BTreeMap<&str, BTreeMap<i64, f64>> = BTreeMap::new();
    let (mut known, mut capacities, mut snapshots) = (BTreeSet::new(), BTreeMap::new(), 0);
    assert!(lines.is_sorted_by_key(|line| number(&line["t"])));
    assert_eq!(lines[lines.len() - 1]["event"], "run_ended");
    for line in lines {
        let name = line["memory"].as_str().unwrap_or_default();
        let members = memories.entry(name).or_default();
        let [best, worst] = [f64::min, f64::max].map(|end| members.values().copied().reduce(end));
        match line["event"].as_str().unwrap() {
            "memory_set" => drop(capacities.insert(name, int(&line["capacity"]))),
            "new_best" => drop(known.insert(int(&line["solution"]))),
            "accepted" => {
                assert!(
                    list(&line["parents"]).iter().all(|parent| known.contains(&int(parent))),
                    "{line}"
                );
                assert_eq!(
                    members.insert(int(&line["solution"]), number(&line["objective"])),
                    None
                );
                assert!(members.len() as i64 <= capacities[name], "{line}");
                known.insert(int(&line["solution"]));
            }
            "destroyed" => {
                assert_eq!(members.remove(&int(&line["solution"])), line["objective"].as_f64())
            }
            "rejected" => {
                assert_eq!(
                    [line["best"].as_f64(), line["worst"].as_f64()],
                    [best, worst],
                    "{line}"
                );
                let objective = number(&line["objective"]);
                if line["reason"] == "a duplicate" {
                    assert_eq!(members[&int(&line["member"])], objective);
                } else if let Some(tolerance) = line["tolerance"].as_f64() {
                    assert!(objective >= best.unwrap() * (1.0 + tolerance) - 1e-6, "{line}");
                } else if let Some(distance) = line["distance"].as_f64() {
                    assert!(
                        distance < number(&line["least_distance"])
                            && members[&int(&line["member"])] <= objective
                    );
                }
            }
            "memory" => {
                assert_eq!(
                    [line["best"].as_f64(), line["worst"].as_f64()],
                    [best, worst],
                    "{line}"
                );
                assert_eq!(line["size"], members.len());
                snapshots += 1;
            }
            "memory_removed" => assert!(members.is_empty()),
            _ => {}
        }
    }
    snapshots
}

pub fn of<'a>(lines: &'a [Value], event: &'a str) -> impl Iterator<Item = &'a Value> {
    lines.iter().filter(move |line| line["event"] == event)
}

/// Holds the distances in the trace of one memory to each other, and returns how many decisions had
/// a parent among the members.
fn check_distances(lines: &[Value]) -> usize {
    let (mut members, mut leaving, mut compared) = (BTreeSet::new(), Vec::new(), 0);
    for line in lines.iter().filter(|line| line["event"] != "new_best") {
        let Some(solution) = line["solution"].as_i64() else { continue };
        if line["event"] == "destroyed" {
            leaving.push(solution);
            continue;
        }
        let (parents, distances) = (list(&line["parents"]), list(&line["parent_distances"]));
        assert_eq!(parents.len(), distances.len(), "{line}");
        assert_eq!(line["nearest"].is_null(), members.is_empty(), "{line}");
        if let Some(nearest) = line["nearest"].as_i64() {
            let least = number(&line["nearest_distance"]);
            assert!(members.contains(&nearest) && (0.0..=1.0).contains(&least), "{line}");
            assert_eq!(least == 0.0, line["reason"] == "a duplicate", "{line}");
            for (parent, distance) in parents.iter().map(int).zip(distances.iter().map(number)) {
                assert!(parent != nearest || distance == least, "{line}");
                assert!(!members.contains(&parent) || distance >= least, "{line}");
            }
            compared += usize::from(parents.iter().any(|parent| members.contains(&int(parent))));
        }
        leaving.drain(..).for_each(|gone| _ = members.remove(&gone));
        members.extend((line["event"] == "accepted").then_some(solution));
    }
    compared
}

const TRACED: &str = "--trace trace.jsonl --trace-decisions --snapshot-every 2ms";

#[test]
fn a_replay_gives_every_snapshot_under_every_policy_and_misses_no_offer() {
    let folder = Folder::new();
    for policy in ["d1", "d2", "d3", "d4", "diverse"] {
        let team = folder.ok("teams jobshop-thesis");
        folder.write(
            "team.toml",
            team.replace(r#"{ kind = "d4", tolerance = 0.1 }"#, &format!("'{policy}'")),
        );
        let result =
            folder.json(&format!("run team.toml ta01.txt --steps 4000 --threads 2 {TRACED}"));
        let lines = events(&folder);
        assert!(replay(&lines) > 1);
        let builders =
            list(&result["agents"]).iter().filter(|agent| agent["mean_objective"].is_number());
        let offers: i64 = builders.map(|agent| int(&agent["written"])).sum();
        let decided = of(&lines, "accepted").chain(of(&lines, "rejected"));
        let numbers: BTreeSet<i64> = decided.map(|line| int(&line["solution"])).collect();
        assert_eq!(numbers, (1..=offers).collect(), "{policy}");
        assert!(check_distances(&lines) > 100, "{policy}");
        assert!(of(&lines, "destroyed").all(|line| numbers.contains(&int(&line["replaced_by"]))));
        assert!(
            of(&lines, "accepted")
                .any(|line| line["via"].is_string() && list(&line["parents"]).len() == 2)
        );
    }
}

#[test]
fn a_replay_follows_a_checkpoint_a_smaller_capacity_and_a_removal_in_the_users_unit() {
    let folder = Folder::with_ta21();
    let mut table = "job,machine,time\n".to_owned();
    for (job, line) in folder.read("ta21.txt").lines().skip(1).enumerate() {
        for [machine, time] in line.split(' ').collect::<Vec<_>>().as_chunks().0 {
            table += &format!("j{job},m{machine},{time}.5\n");
        }
    }
    folder.write("shop.csv", table);
    folder.ok("solve shop.csv --steps 200 --checkpoint state");
    let run = folder.start(&format!("solve shop.csv --resume state --listen --json {TRACED}"));
    folder.ok("ctl add memory.spare holds=complete");
    folder.ok("ctl add copy kind=si reads=elite writes=spare");
    await_event(&folder, "accepted", "memory", "spare");
    folder.ok("ctl remove copy spare");
    folder.ok("ctl set elite capacity=1");
    folder.ok("ctl stop");
    let (result, lines) = (run.result(), events(&folder));
    replay(&lines);
    assert!(of(&lines, "accepted").any(|line| line["agent"] == "(checkpoint)"));
    assert!(
        of(&lines, "accepted")
            .all(|line| number(&line["objective"]) < 3.0 * number(&result["objective"]))
    );
    for reason in ["the memory was removed", "the capacity was lowered"] {
        assert!(
            of(&lines, "destroyed")
                .any(|line| line["reason"] == reason && line["replaced_by"].is_null())
        );
    }
}

#[test]
fn the_log_of_one_memory_has_its_decisions_with_the_traces_numbers() {
    let folder = Folder::new();
    let run = "run jobshop-thesis ta01.txt --steps 500 --deterministic --seed 1 -q";
    let mut command = folder.command(&format!("{run} {TRACED}"));
    let output = command.env("RUST_LOG", "[memory{name=complete}]=trace").output().unwrap();
    let (log, lines) = (String::from_utf8(output.stderr).unwrap(), events(&folder));
    assert!(!log.contains("name=\"partial\""));
    for event in ["accepted", "rejected", "destroyed"] {
        assert!(
            of(&lines, event).count() > 10
                && log.matches(event).count() == of(&lines, event).count()
        );
        for line in of(&lines, event) {
            let (solution, objective) = (&line["solution"], &line["objective"]);
            assert!(
                log.contains(&format!("{event} solution={solution} objective={objective} ")),
                "{line}"
            );
        }
    }
    let last = of(&lines, "rejected").last().unwrap();
    let [parents, nearest] = ["parent_distances", "nearest"].map(|key| last[key].to_string());
    let parents = parents.replace(',', ", ");
    assert!(log.contains(&format!("parent_distances={parents} nearest={nearest} ")), "{last}");
    let traced = folder.json(&format!("{run} {TRACED}"));
    assert_eq!(folder.json(&format!("{run} --trace trace.jsonl"))["schedule"], traced["schedule"]);
    assert_eq!(of(&events(&folder), "accepted").count(), 0);
    assert!(folder.fails(2, &format!("{run} --trace-decisions")).contains("add --trace FILE"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_trace_that_cannot_be_written_is_an_error_and_the_result_is_kept() {
    let folder = Folder::new();
    let run = "run jobshop-thesis ta01.txt --steps 500 --trace /dev/full --trace-decisions -o result.json";
    let output = folder.command(run).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stderr).unwrap().contains("is cut short in /dev/full"));
    folder.ok("check ta01.txt result.json");
}

/// The data of a kept page.
fn kept(page: &str) -> Value {
    let data = page.split("id=\"kept\">").nth(1).unwrap().split("</script>").next().unwrap();
    serde_json::from_str(data).unwrap()
}

const STUDY: &str = "study policies jobshop-thesis ta01.txt --steps 4000 --deterministic --seeds 1 --policies d1,d2,d3 --trace traces --trace-decisions";

#[test]
fn a_studys_traces_give_reports_that_tell_the_policies_apart() {
    let folder = Folder::new();
    folder.ok(STUDY);
    let [d1, d2, d3] = ["01-ta01-d1", "02-ta01-d2", "03-ta01-d3"].map(|name| {
        folder.write("trace.jsonl", folder.read(&format!("traces/{name}-seed1.jsonl")));
        replay(&events(&folder));
        let page = kept(&folder.ok(&format!("report traces/{name}-seed1.json trace.jsonl")));
        let ranks: Vec<f64> = list(&page["history"]["lives"]["memories"]["complete"]["ranks"])
            .iter()
            .map(number)
            .collect();
        ranks[5..].iter().sum::<f64>() / ranks.iter().sum::<f64>()
    });
    assert!(d1 == 1.0 && (d2 - 0.5).abs() < 0.06 && (d3 - 0.75).abs() < 0.06, "{d1} {d2} {d3}");
}

#[test]
fn decisions_of_format_1_open_whole() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/decisions-1.jsonl", "trace.jsonl");
    folder.copy("tests/fixtures/decisions-1.json", "result.json");
    let (lines, page) = (events(&folder), kept(&folder.ok("report result.json trace.jsonl")));
    replay(&lines);
    let memory = &page["history"]["lives"]["memories"]["complete"];
    assert_eq!(memory["accepted"], of(&lines, "accepted").count());
    assert_eq!(memory["rejected"], of(&lines, "rejected").count());
    assert_eq!(list(&memory["ended"]).len(), of(&lines, "destroyed").count());
    assert!(page["history"]["gated"]["large-start"].is_object());
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_draws_lives_improvements_shares_and_gates() {
    let folder = Folder::new();
    let team = folder.ok("teams jobshop-thesis").replace("[agent.si]", "[agent.'<img src=x>']");
    folder.write("team.toml", format!("shares = 'adaptive'\n{team}"));
    folder.ok("run team.toml ta01.txt --steps 5000 --deterministic --seed 1 --snapshot-every 5ms --trace-decisions -o report.html");
    let browser =
        Browser::open(&folder, &format!("file://{}", folder.path("report.html").display()));
    assert!(browser.count("#lives .life") > 5 && browser.count("#lives .rank") == 10);
    assert!(
        browser.text("#lives").contains("complete, d4: ")
            && browser.text("#improvements").contains("gt-hybrid")
    );
    assert!(browser.text("#lives-key").contains("<img src=x>") && browser.count("img") == 0);
    assert!(browser.count("#shares .share") > 5);
    assert!(
        browser.count("#distances circle") > 50 && browser.text("#distances").contains("ite at ")
    );
    assert_eq!(browser.text("#absent"), "large-startgatedonly from 2000 operations");
    assert_eq!(browser.complaints(), json!([]));
}
