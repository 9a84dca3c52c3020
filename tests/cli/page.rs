//! The page, live and kept.

use serde_json::json;

use crate::browser::{Browser, ENTER};
use crate::support::*;

const UP: &str = "\u{e013}";
const DOWN: &str = "\u{e015}";
const RIGHT: &str = "\u{e014}";
const IMAGE: &str = "<img src=x onerror=alert(1)>";

/// A table whose first job and machine have names that look like markup, and that is not solved at once.
pub fn with_odd_names() -> Folder {
    let folder = Folder::with_ta21();
    let mut table = "job,machine,time\n".to_owned();
    for (job, line) in folder.read("ta21.txt").lines().skip(1).enumerate() {
        for [machine, time] in line.split(' ').collect::<Vec<_>>().as_chunks().0 {
            table += &format!("{IMAGE}{job},</script>{machine},{time}\n");
        }
    }
    folder.write("shop.csv", table);
    folder
}

fn file_url(folder: &Folder, name: &str) -> String {
    format!("file://{}", folder.path(name).display())
}

#[test]
#[ignore = "needs Chromium"]
fn a_live_run_is_watched_and_steered_and_its_report_opens() {
    let folder = with_odd_names();
    let run = folder
        .start("solve shop.csv --threads 1 --listen --json --trace trace.jsonl -o report.html");
    let browser = Browser::open(&folder, run.url());
    browser.await_text("#graph", "relink");
    browser.press("#kind", "annealing");
    browser.press("#name", &format!("{IMAGE}{ENTER}"));
    browser.await_text("#graph", &format!("{IMAGE}: annealing"));
    await_event(&folder, "agent_joined", "agent", IMAGE);
    browser.await_text("#progress", &format!("{IMAGE} joined"));

    browser.press("[aria-label^='Pause <img']", ENTER);
    await_event(&folder, "agent_paused", "agent", IMAGE);
    browser.press("[aria-label='Policy of elite']", "d1");
    browser.await_text("#memories", "Set the policy d1");
    browser.press("#download", ENTER);
    eventually("download", || {
        folder.path("team.toml").exists() && folder.read("team.toml").contains("annealing")
    });
    browser.press("[aria-label^='Remove <img']", ENTER);
    await_event(&folder, "agent_left", "agent", IMAGE);
    eventually("removal", || !browser.text("#graph").contains(IMAGE));
    assert_eq!(browser.complaints(), json!([]));

    folder.ok("ctl stop");
    let objective = run.result()["objective"].to_string();
    eventually("the end", || browser.text("#state") != "running");
    browser.complaints();

    browser.visit(&file_url(&folder, "report.html"));
    assert_eq!(
        (browser.text("dd"), browser.text("#state").as_str()),
        (objective, "ended: stopped")
    );
    browser.press("#gantt", &format!("+{RIGHT}"));
    assert!(
        browser.text("#detail").contains(IMAGE)
            && browser.text("#detail").contains("on </script>0 ")
    );
    assert!(
        browser.text("#progress").contains(&format!("{IMAGE} left")) && browser.count("img") == 0
    );
    assert_eq!(browser.complaints(), json!([]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_policy_that_is_chosen_again_has_its_parameters_again() {
    let folder = Folder::with_ta21();
    let run = folder.start("run jobshop-thesis ta21.txt --threads 1 --listen");
    folder.ok("ctl set complete policy.tolerance=0.37");
    let (browser, list) = (Browser::open(&folder, run.url()), "[aria-label='Policy of complete']");
    browser.await_text("#memories", "tolerance 0.37");
    browser.press(list, UP);
    browser.await_text("#graph", "· d3");
    assert!(!browser.text("#memories").contains("tolerance"));
    // The run remembers the parameters, so a page that is opened later knows them too.
    browser.visit(run.url());
    browser.await_text("#graph", "· d3");
    browser.press(list, &[UP, DOWN, DOWN].concat());
    browser.await_text("#graph", "· d4");
    assert!(folder.ok("ctl team").contains("tolerance = 0.37"));
    assert_eq!(browser.complaints(), json!([]));
}

#[test]
#[ignore = "needs Chromium"]
fn the_second_click_of_a_double_click_changes_nothing() {
    let folder = Folder::with_ta21();
    let run = folder.start("run jobshop-thesis ta21.txt --threads 1 --listen");
    let browser = Browser::open(&folder, run.url());
    browser.await_text("#agents", "dte");
    let before = list(&folder.json("ctl status")["agents"]).len();
    browser.click("[aria-label='Remove ite']", 1);
    eventually("removal", || browser.count("[aria-label='Remove ite']") == 0);
    for button in ["[aria-label='Remove dte']", "[aria-label='Pause dte']", "#add button"] {
        browser.click(button, 2);
    }
    // Changes are sent in order, so any of those would have come before this one.
    browser.press("[aria-label='Pause mtpr']", ENTER);
    browser.await_text("#agents", "paused");
    let status = folder.json("ctl status");
    let paused = list(&status["agents"]).iter().filter(|agent| agent["state"] == "paused");
    assert_eq!(Vec::from_iter(paused.map(|agent| &agent["name"])), ["mtpr"]);
    assert!(list(&status["agents"]).iter().any(|agent| agent["name"] == "dte"));
    assert_eq!(list(&status["agents"]).len(), before - 1);
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_tells_of_a_lost_run_and_shows_every_problem() {
    let folder = Folder::with_ta21();
    let run = folder.start("solve ta21.txt --threads 1 --listen");
    let browser = Browser::open(&folder, run.url());
    browser.await_text("#state", "running");
    drop(run);
    browser.await_text("#notice", "connection to the run is lost");
    browser.visit("about:blank");
    browser.complaints();

    for problem in ["unrelated", "setups", "resources", "tardiness"] {
        folder.ok(&format!("generate {problem} --jobs 30 --machines 4 -o shop.txt"));
        folder.ok("solve shop.txt --steps 100 -o result.json --trace trace.jsonl");
        folder.ok(&format!("report result.json trace.jsonl -o {problem}.html"));
        browser.visit(&file_url(&folder, &format!("{problem}.html")));
        assert!(
            browser.text("#gantt-key").starts_with("30 operations")
                && browser.count("#graph .edge") > 2,
            "{problem}"
        );
    }
    folder.copy("instances/shop/pumps.json", "pumps.json");
    folder.ok("solve pumps.json --steps 150 --deterministic --seed 1 -o pumps.html");
    browser.visit(&file_url(&folder, "pumps.html"));
    assert!(browser.text("#gantt-key").ends_with("grey is closed · ▲ due · 1 late, underlined"));
    assert!(browser.text("#measures").contains("late_jobs 4"));
    folder.ok("template plant.xlsx");
    folder.ok("solve plant.xlsx --steps 150 --deterministic --seed 1 -o plant.html");
    browser.visit(&file_url(&folder, "plant.html"));
    assert!(browser.text("#notes").contains("SO-203 by 60 min, even alone"));
    assert!(browser.text("#notes").contains("`Customer`"));
    browser.press("#gantt", "\u{e014}");
    browser.await_text("#detail", "2027-01-0");
    folder.ok("report result.json -o bare.html");
    browser.visit(&file_url(&folder, "bare.html"));
    assert!(browser.text("#progress").contains("without a trace"));
    let trace = folder.read("trace.jsonl");
    folder.write("cut.jsonl", &trace[..trace.len() / 2]);
    folder.ok("report result.json cut.jsonl -o cut.html");
    browser.visit(&file_url(&folder, "cut.html"));
    assert!(browser.text("#notice").starts_with("The trace is cut off after"));
    folder.ok("study synergy jobshop ta01.txt --steps 5 --seeds 2 -o study.html");
    browser.visit(&file_url(&folder, "study.html"));
    assert!(browser.text("table").contains("whole team") && browser.count("svg") == 1);
    assert_eq!(browser.complaints(), json!([]));
}
