//! `ateam report`, and the data of a kept page.

use serde_json::Value;

use crate::page::with_odd_names;
use crate::support::*;

#[test]
fn a_report_needs_a_result_and_its_own_trace() {
    let folder = with_odd_names();
    folder.ok("solve shop.csv --steps 20 --seed 1 -o result.json --trace trace.jsonl");
    folder.write("trace.jsonl", folder.read("trace.jsonl") + "{\"t\": 1");
    let page = folder.ok("report result.json trace.jsonl");
    assert!(
        !page.contains("<img")
            && page.matches("</script>").count() == 2
            && page.contains(r#""reads":["elite"]"#)
    );

    folder.write("returns.jsonl", folder.read("trace.jsonl").replace('\n', "\r"));
    assert!(folder.ok("report result.json returns.jsonl").contains(r#""reads":["elite"]"#));
    folder.write("empty.jsonl", "\n");
    let log = folder.command("report result.json empty.jsonl").output().unwrap().stderr;
    assert!(String::from_utf8(log).unwrap().contains("the trace has no events"));

    folder.ok("solve shop.csv --steps 20 --seed 2 --trace other.jsonl");
    assert!(
        folder
            .fails(2, "report result.json other.jsonl")
            .contains("line 1: the trace is of another run")
    );
    assert!(folder.fails(2, "report trace.jsonl").contains("not a result"));
    folder.copy("tests/fixtures/result-1.json", "old.json");
    assert!(folder.ok("report old.json").contains("\"schedule\""));
}

/// The data of a kept page.
fn kept(page: &str) -> Value {
    let data = page.split_once("id=\"kept\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(data).unwrap()
}

#[test]
fn the_same_seed_and_names_do_not_make_one_run() {
    let folder = Folder::with_ta21();
    let team = folder.ok("teams jobshop-thesis");
    // A repeatable run has no `run_id`, like those of earlier releases.
    for way in ["--threads 1", "--deterministic"] {
        let run = |name: &str, team: &str, steps: u32| {
            folder.write("team.toml", team);
            folder.ok(&format!("run team.toml ta21.txt --seed 1 {way} --steps {steps} -o {name}.json --trace {name}.jsonl"));
        };
        run("short", &team, 300);
        run("long", &team, 3000);
        run("other", &team.replace("[agent.si]", "[agent.renamed]"), 300);
        for (result, trace) in [("short", "long"), ("long", "short"), ("short", "other")] {
            folder.ok(&format!("report {result}.json {result}.jsonl"));
            let error = folder.fails(2, &format!("report {result}.json {trace}.jsonl"));
            assert!(error.contains("the trace is of another run"), "{way}: {error}");
        }
    }
    let trace = folder.read("short.jsonl");
    for (text, fault) in [
        (&*trace.repeat(2), "a second run starts"),
        (trace.split_once('\n').unwrap().1, "does not begin"),
    ] {
        folder.write("odd.jsonl", text);
        assert!(folder.fails(2, "report short.json odd.jsonl").contains(fault), "{fault}");
    }
}

#[test]
fn a_trace_that_is_cut_off_is_shown_as_such() {
    let folder = Folder::with_ta21();
    for way in ["--threads 1", "--deterministic"] {
        folder.ok(&format!("solve ta21.txt {way} --steps 50 -o result.json --trace trace.jsonl"));
        assert!(kept(&folder.ok("report result.json trace.jsonl"))["history"]["cut_at"].is_null());
        let (trace, events) = (folder.read("trace.jsonl"), events(&folder));
        for end in [trace.len() / 2, trace.trim_end().rfind('\n').unwrap() + 1, trace.len() - 5] {
            folder.write("cut.jsonl", &trace[..end]);
            let output = folder.command("report result.json cut.jsonl").output().unwrap();
            assert!(String::from_utf8_lossy(&output.stderr).contains("the trace is cut off"));
            let last = &events[trace[..=end].matches('\n').count() - 1];
            assert_eq!(kept(&stdout(output))["history"]["cut_at"], last["t"]);
        }
    }
}

#[test]
fn the_report_of_a_result_so_far_ends_at_that_result() {
    let folder = Folder::with_ta21();
    let run =
        folder.start("run jobshop-thesis ta21.txt --threads 1 --listen --json --trace trace.jsonl");
    folder.write("early.json", folder.ok("ctl best --json"));
    folder.ok("ctl add tabu");
    folder.ok("ctl stop");
    run.result();
    let history = kept(&folder.ok("report early.json trace.jsonl"))["history"].take();
    assert!(history["agents"]["si"].is_object() && history["agents"]["tabu"].is_null());
    assert!(history["stop"].is_null() && history["cut_at"].is_null());
}

#[test]
fn a_report_has_each_agents_distances_as_the_trace_has_them() {
    let folder = Folder::new();
    folder.ok("run jobshop-thesis ta01.txt --steps 600 --deterministic --seed 1 --trace-decisions --trace trace.jsonl -o result.json");
    let (lines, page) = (events(&folder), kept(&folder.ok("report result.json trace.jsonl")));
    let (names, memory) =
        (&page["history"]["names"], &page["history"]["lives"]["memories"]["complete"]);
    let number = |value: &Value| value.as_f64().unwrap();
    for (group, field, name) in [("agents", "agent", "gt-hybrid"), ("helpers", "via", "ite")] {
        let index = list(names).iter().position(|known| known == name).unwrap();
        let periods = list(&memory[group][index.to_string()]["periods"]);
        let placed: Vec<_> = lines
            .iter()
            .filter(|line| line["event"] == "accepted" && line[field] == name)
            .collect();
        assert!(placed.len() > 5);
        for period in periods {
            let span = number(&period["from"])..=number(&period["to"]);
            let is_within =
                |line: &&&Value| span.contains(&number(&line["t"])) && line["t"] != period["from"];
            let own: Vec<_> = placed.iter().filter(is_within).collect();
            let nearest = own.iter().map(|line| number(&line["nearest_distance"]));
            let parent = own
                .iter()
                .map(|line| list(&line["parent_distances"]).iter().map(number).fold(1.0, f64::min));
            for (key, sum) in [("nearest", nearest.sum::<f64>()), ("parent", parent.sum())] {
                assert!(
                    (number(&period[key][0]) - sum / own.len() as f64).abs() < 1e-5,
                    "{name}: {period}"
                );
            }
        }
        assert_eq!(
            periods.iter().map(|period| int(&period["placed"])).sum::<i64>(),
            placed.len() as i64
        );
    }
}

#[test]
fn a_report_credits_a_destroyer_and_a_carrier() {
    let folder = Folder::new();
    for (team, memory, agent, event, field) in [
        ("destroyer", "complete", "destroyer", "destroyed", "agent"),
        ("islands", "east", "ferry", "accepted", "carrier"),
    ] {
        folder.copy(&format!("examples/{team}.toml"), "team.toml");
        folder.ok("run team.toml ta01.txt --steps 600 --deterministic --seed 1 --trace-decisions --trace trace.jsonl -o result.json");
        let history = kept(&folder.ok("report result.json trace.jsonl"))["history"].take();
        let index = list(&history["names"]).iter().position(|name| name == agent).unwrap();
        let own = &history["lives"]["memories"][memory]["agents"][index.to_string()];
        let placed: i64 = list(&own["periods"]).iter().map(|period| int(&period["placed"])).sum();
        let is_own = |line: &Value| {
            line["event"] == event && line["memory"] == memory && line[field] == agent
        };
        let count = events(&folder).into_iter().filter(is_own).count() as i64;
        assert!(count > 0 && placed + int(&own["destroyed"]) == count, "{team}: {count}, {own}");
    }
}
