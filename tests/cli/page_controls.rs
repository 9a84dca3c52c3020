//! The live page's controls, and what it does when the run or the connection ends.

use std::io::copy;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::spawn;

use serde_json::{Value, json};

use crate::browser::{Browser, ENTER};
use crate::support::*;

const RUN: &str = "run jobshop-thesis ta21.txt --threads 1 --listen --json -o result.json";

fn labelled(label: &str) -> String {
    format!("[aria-label='{label}']")
}

fn row(name: &str) -> String {
    format!("tr[data-name='{name}']")
}

fn team(folder: &Folder) -> Value {
    toml::from_str(&folder.ok("ctl team")).unwrap()
}

/// Presses a button, and waits for the file that the browser saves.
fn download(browser: &Browser, folder: &Folder, button: &str, name: &str) -> String {
    browser.press(button, ENTER);
    eventually(name, || folder.path(name).metadata().is_ok_and(|file| file.len() > 0));
    folder.read(name)
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_sets_what_ctl_sets_and_saves_after_the_run_is_gone() {
    let folder = Folder::with_ta21();
    let run = folder.start(RUN);
    let browser = Browser::open(&folder, run.url());
    browser.await_text("#agents", "mtpr");
    browser.press("#memory-name", &format!("elite{ENTER}"));
    browser.await_text("#add-memory .message", "No agent writes to the memory `elite`.");

    browser.press(&labelled("Edit gt-hybrid"), ENTER);
    browser.press(".editor [name=writes][value=elite]", " ");
    for (key, text) in
        [("share", "3"), ("copies", "2"), ("if_below", "{ jobs = 99 }"), ("delta", "7")]
    {
        browser.replace(&format!(".editor [name={key}]"), text);
    }
    // The form must not undo this, though it was opened before.
    folder.ok("ctl set gt-hybrid windows=4");
    browser.press(".editor [type=submit]", ENTER);
    browser.await_text(".editor .message", "Nothing was changed: `delta` must be");
    browser.replace(".editor [name=delta]", &format!("0.5{ENTER}"));
    browser.await_text(&row("gt-hybrid"), "Set ");
    assert_eq!(
        team(&folder)["agent"]["gt-hybrid"],
        json!({ "kind": "gt-hybrid", "reads": "partial", "writes": ["complete", "elite"], "share": 3,
            "copies": 2, "if_below": { "jobs": 99 }, "delta": 0.5, "windows": 4 })
    );
    assert_eq!(browser.text("#warnings"), "");

    browser.press(&labelled("Copies of gt-hybrid"), ENTER);
    browser.press(&labelled("Pause gt-hybrid#1"), ENTER);
    browser.await_text(&row("gt-hybrid"), "1 paused");
    assert_eq!(team(&folder)["agent"]["gt-hybrid"]["paused"], json!([1]));

    browser.press(&labelled("Edit elite"), ENTER);
    browser.press(".editor [name=policy]", "div");
    browser.replace(".editor [name='policy.spread']", "0.2");
    browser.replace(".editor [name=capacity]", &format!("7{ENTER}"));
    browser.await_text("#progress", "elite changed to diverse, spread 0.2");
    browser.await_text("#courses", "elite changed to diverse, spread 0.2");
    let hides_a_diamond = browser.run(
        "const signs = [...document.querySelectorAll('#progress .sign')];
        const rows = (sign) => signs.filter((one) => one.firstChild.data === sign).map((one) => one.getAttribute('y'));
        return rows('▲').map((row) => rows('◆').includes(row))",
    );
    assert!(list(&hides_a_diamond).iter().all(|hides| hides == false));
    assert!(!list(&hides_a_diamond).is_empty());
    assert_eq!(
        team(&folder)["memory"]["elite"],
        json!({ "holds": "complete", "capacity": 7, "policy": { "kind": "diverse", "spread": 0.2 } })
    );

    let last_team = folder.ok("ctl team");
    browser.press("#stop", ENTER);
    browser.press("#stop-confirm", ENTER);
    assert_eq!(run.result()["stop"], "stopped");
    browser.await_text("#state", "ended: stopped");
    assert_eq!(download(&browser, &folder, "#download", "team.toml"), last_team);
    let best = download(&browser, &folder, "#download-best", "best.json");
    assert_eq!(best, folder.read("result.json"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_removal_is_warned_of_and_undone_and_the_agent_keeps_its_credit_and_colour() {
    let folder = Folder::with_ta21();
    let run = folder.start(&format!("{RUN} --trace-decisions"));
    eventually("work", || {
        let status = folder.json("ctl status");
        list(&status["agents"]).iter().all(|agent| int(&agent["accepted"]) > 0)
    });
    folder.ok("ctl remove ite dte img smg");
    let (browser, before) = (Browser::open(&folder, run.url()), team(&folder));
    browser.await_text(&row("ite"), "removed");
    let colours = || {
        browser.run(
            "const named = (all, name) => [...document.querySelectorAll(all)].filter((one) => one.textContent === name);
            const patches = named('.swatch', 'si').map((one) => getComputedStyle(one.firstChild).backgroundColor);
            const lines = named('.life', 'si').map((one) => getComputedStyle(one).stroke);
            const boxes = named('#graph .name', 'si').map((one) => getComputedStyle(one.previousSibling).fill);
            return [...new Set([...patches, ...lines, ...boxes])]",
        )
    };
    let colour = colours();
    assert_eq!(list(&colour).len(), 1, "{colour}");

    browser.press(&labelled("Remove si"), ENTER);
    browser.await_text(&format!("{} .message", row("si")), "The team runs out of work");
    browser.await_text("#warnings", "No agent writes to the memory `partial`.");
    let status = folder.json("ctl status");
    let credit = list(&status["former"]).iter().find(|agent| agent["name"] == "si").unwrap();
    let accepted = format!("{} td:nth-child(6)", row("si"));
    eventually("its credit", || browser.text(&accepted).parse() == Ok(int(&credit["accepted"])));

    browser.press(&labelled("Undo the removal of si"), ENTER);
    browser.await_text(&row("si"), "Restored");
    assert_eq!((team(&folder), colours()), (before, colour));
    assert!(!browser.text("main").contains("out of work"));
    assert_eq!(browser.complaints(), json!([]));
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_shows_the_clock_of_simulated_processors() {
    let folder = Folder::with_ta21();
    let run = folder.start("solve ta21.txt --processors 16 --listen --json");
    let browser = Browser::open(&folder, run.url());
    browser.await_text("#subtitle", "16 simulated processors");
    folder.ok("ctl stop");
    let seconds = run.result()["seconds"].as_f64().unwrap();
    browser.await_text("#state", "ended");
    let shown = browser.text("#figures");
    let time = shown.split_once("simulated time").unwrap().1.trim_end_matches(" s");
    assert!((time.parse::<f64>().unwrap() - seconds).abs() < 1e-3, "{shown}");
}

/// A way to a run on loopback, which can be cut.
struct Tunnel {
    url: String,
    /// `None` while it is cut.
    streams: Arc<Mutex<Option<Vec<TcpStream>>>>,
}

impl Tunnel {
    fn to(run: &Running) -> Self {
        let server = run.url().split('/').nth(2).unwrap().to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = run.url().replace(&server, &listener.local_addr().unwrap().to_string());
        let streams = Arc::new(Mutex::new(Some(Vec::new())));
        let shared = Arc::clone(&streams);
        spawn(move || {
            for near in listener.incoming().map_while(Result::ok) {
                let mut streams = shared.lock().unwrap();
                let Some(streams) = streams.as_mut() else { continue };
                let Ok(far) = TcpStream::connect(&server) else { continue };
                for ends in [[&near, &far], [&far, &near]] {
                    let [mut from, mut to] = ends.map(|end| end.try_clone().unwrap());
                    spawn(move || (copy(&mut from, &mut to), to.shutdown(Shutdown::Both)));
                }
                streams.push(near);
            }
        });
        Self { url, streams }
    }

    fn cut(&self) {
        for stream in self.streams.lock().unwrap().take().unwrap() {
            let _ = stream.shutdown(Shutdown::Both);
        }
    }

    fn mend(&self) {
        *self.streams.lock().unwrap() = Some(Vec::new());
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_outlasts_a_drop_and_learns_of_an_end_that_fell_into_one() {
    let folder = Folder::with_ta21();
    let run = folder.start(RUN);
    let tunnel = Tunnel::to(&run);
    let browser = Browser::open(&folder, &tunnel.url);
    browser.await_text("#agents", "mtpr");
    tunnel.cut();
    browser.press(&labelled("Pause si"), ENTER);
    browser.await_text(&row("si"), "may or may not have been done");
    browser.await_text("#notice", "may have ended, or may still go on");
    tunnel.mend();
    browser.await_text("#state", "running");

    tunnel.cut();
    folder.ok("ctl add tabu");
    folder.ok("ctl stop");
    eventually("result", || folder.path("result.json").exists());
    browser.await_text("#state", "disconnected");
    tunnel.mend();
    let result = run.result();
    browser.await_text("#state", "ended: stopped");
    assert_eq!(browser.text("dd"), result["objective"].to_string());
    let best = download(&browser, &folder, "#download-best", "best.json");
    assert_eq!(best, folder.read("result.json"));
    assert!(download(&browser, &folder, "#download", "team.toml").contains("[agent.tabu]"));
}
