//! Every command in the docs' `sh` blocks, run by a shell in the order of its page.
//!
//! The commands are run as they stand. `ateam` is a script that only shortens their budgets.
//!
//! `.ci/promises` runs the released docs with these tests: `ATEAM_DOCS` names their folder, and
//! `ATEAM_PAGES` the pages whose commands are to run.

use std::process::Command;

use crate::support::*;

/// The pages whose commands need published instances, Python packages or a NATS server.
const WITH_TOOLS: [&str; 3] = ["docs/benchmarks.md", "docs/cluster.md", "records/README.md"];

const SHORTENER: &str = r#"#!/usr/bin/env bash
args=() command=$1 steps=1500
# A step of CP-SAT is a hundred times as long as others.
[[ $* != *cpsat* ]] || steps=20
while (($#)); do
    case $1 in
        --time | --time-per-size | --seeds | --steps | --budget | --runs) shift ;;
        *) args+=("${1/HOST:4222/127.0.0.1:$NATS_PORT}") ;;
    esac
    shift
done
case $command in
    study | bench) args+=(--steps 40 --seeds 2) ;;
    tune) args+=(--steps 20 --runs 60) ;;
    # A run in the background is stopped by a later command.
    solve | run) [[ -n ${IN_BACKGROUND-} ]] || args+=(--steps $steps) ;;
esac
exec "$ATEAM" "${args[@]}"
"#;

/// The folder of the pages, and of the instances and examples that they use.
fn docs() -> String {
    std::env::var("ATEAM_DOCS").unwrap_or(ROOT.to_owned())
}

fn is_chosen(page: &str) -> bool {
    std::env::var("ATEAM_PAGES")
        .map_or(true, |pages| pages.split_whitespace().any(|one| one == page))
}

/// The page that repeats the papers' tables. In the released docs, that is part of the page on studies.
fn papers_page() -> &'static str {
    let own = "docs/papers.md";
    if pages().iter().any(|page| page == own) { own } else { "docs/studies.md" }
}

fn pages() -> Vec<String> {
    let docs = docs();
    let paths = ["README.md", "docs/*.md", "*/README.md"].into_iter();
    let paths = paths.flat_map(|pattern| glob::glob(&format!("{docs}/{pattern}")).unwrap());
    paths.map(|path| path.unwrap().strip_prefix(&docs).unwrap().display().to_string()).collect()
}

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(format!("{}/{page}", docs())).unwrap();
    let starts =
        text.split(&format!("```{language}\n")).skip(1).map(String::from).collect::<Vec<_>>();
    starts.iter().map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

/// A line as the script has it.
fn runnable(line: &str) -> String {
    let command = line.split("  #").next().unwrap().trim_end();
    let awaited = |what: &str| format!("for _ in $(seq 600); do {what} && break; sleep 0.1; done");
    match command.split(' ').next().unwrap() {
        // Cargo is what runs this test, and has built the examples.
        "cargo" if command.starts_with("cargo bench") => String::new(),
        "cargo" => match (command.split_once(" -- "), command.split_once("--example ")) {
            (Some((_, args)), None) => format!("ateam {args}"),
            (_, Some((_, rest))) => {
                let built = "${ATEAM_DOCS:-$(dirname \"$ATEAM\")}";
                format!("ATEAM={built}/examples/{}", rest.replace(" -- ", " ateam "))
            }
            (None, None) => String::new(),
        },
        // `.ci/run` has installed the packages, and `python/tests` tries the ways to.
        "pip" => String::new(),
        "tail" => command.replace("tail -f", "cat"),
        "nats-server" => format!(
            "{command} -a 127.0.0.1 -p $NATS_PORT -sd store 2>nats.log >/dev/null &\n{}",
            awaited("grep -q 'Server is ready' nats.log")
        ),
        // `ateam tune` has replaced this script, so the released page runs the release's own copy.
        "python3" if command.contains("benches/race.py") => {
            shortened(command).replace("benches/", &format!("{}/benches/", docs()))
        }
        "python3" => shortened(command).replace("benches/", &format!("{ROOT}/benches/")),
        _ if command.ends_with('&') => {
            format!(
                "IN_BACKGROUND=1 {} >/dev/null 2>&1 &\n{}",
                command.trim_end_matches('&'),
                awaited("ateam ctl best >/dev/null 2>&1")
            )
        }
        _ => command.to_owned(),
    }
}

/// A script's command, with options that shorten its work. The last of a name counts.
fn shortened(command: &str) -> String {
    let script = command.split(' ').nth(1).unwrap();
    let options = match script {
        "benches/cpsat.py" => "--ateam-seconds 0.05 --cpsat-seconds 0.2 --workers 1",
        "benches/beside_pyjobshop.py" => "--seconds 0.5 --workers 1",
        // Its options come before its subcommand.
        "benches/cluster.py" => {
            let command = command
                .replace(".py", ".py --seconds 1 --ateam \"$ATEAM\"")
                .replace("ta2{1..9} ", "");
            return if command.contains("traffic") { command + " --nodes 2" } else { command };
        }
        "benches/papers.py" => "--time-scale 0.002 --most 1",
        "benches/adaptive.py" => "--seconds 0.05 --seeds 1",
        "benches/own_heuristics.py" => "--seconds 0.1 --seeds 1",
        "benches/race.py" => "--seconds 0.02 --rounds 10",
        "benches/simulation.py" => "--seconds 0.03 --seeds 1",
        "benches/large.py" => "--seconds 0.2 --seeds 1 --most 1",
        other => panic!("say how to shorten {other}"),
    };
    format!("{command} {options} --ateam \"$ATEAM\"")
}

/// Runs a page's commands, and gives what they printed to both streams.
fn run(page: &str) -> String {
    let folder = Folder::new();
    let link =
        |target: String, name: &str| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    ["instances", "records", "examples", "python"]
        .into_iter()
        .for_each(|name| link(format!("{}/{name}", docs()), name));
    // The files that the pages leave to the reader.
    folder.copy("instances/jobshop/ta21.txt", "shop.txt");
    folder.write("mine.toml", folder.ok("teams jobshop-thesis"));
    folder.write("orders.csv", &blocks("docs/tables.md", "text")[0]);
    link(format!("{ROOT}/../shared/benchmarks"), "benchmarks");
    for set in ["jobshop", "setups", "flexible"] {
        link(format!("{ROOT}/../shared/benchmarks/{set}"), set);
    }
    folder.write("ateam", SHORTENER);

    let text = blocks(page, "sh").concat().replace("\\\n", " ");
    let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).map(runnable).collect();
    let script = format!(
        "trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\nchmod +x ateam\n{}",
        lines.join("\n")
    );
    let path =
        format!("{}:{ROOT}/target/tools/python/bin:{}", folder.path("").display(), env!("PATH"));
    let mut shell = Command::new("bash");
    shell.args(["-exo", "pipefail", "-c", &script]).current_dir(folder.path("")).env("PATH", path);
    for name in
        ["RUST_LOG", "ATEAM_TOKEN", "ATEAM_RUNTIME_DIR", "XDG_RUNTIME_DIR", "XDG_STATE_HOME"]
    {
        shell.env_remove(name);
    }
    shell.env("HOME", folder.path("")).env("NATS_PORT", free_port().to_string());
    shell.env("ATEAM", env!("CARGO_BIN_EXE_ateam")).env("PYTHONDONTWRITEBYTECODE", "1");
    let output = shell.output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let last: Vec<_> = said.lines().rev().take(12).collect();
    assert!(
        output.status.success() && !said.contains("panicked"),
        "{page}, from the end: {last:#?}"
    );
    said
}

#[test]
#[ignore = "needs bash, curl, jq and the Python module"]
fn every_command_of_the_manual_works() {
    for page in pages().iter().filter(|page| {
        !WITH_TOOLS.contains(&page.as_str()) && *page != papers_page() && is_chosen(page)
    }) {
        let said = run(page);
        let shown: &[&str] = match page.as_str() {
            "docs/tracing.md" => &["memory{name=\"elite\"}: accepted solution=", "\"complete\","],
            "docs/extending.md" => &["without window", "median (for jobshop)"],
            "docs/external.md" => &["without mine", "external"],
            "docs/steering.md" => &["\"name\": \"search\""],
            _ => &[],
        };
        assert!(shown.iter().all(|part| said.contains(part)), "{page}: {shown:?}");
    }
}

#[test]
#[ignore = "needs the published instances, nats-server and the Python packages"]
fn every_command_on_published_instances_works() {
    WITH_TOOLS.into_iter().filter(|page| is_chosen(page)).for_each(|page| drop(run(page)));
    if !is_chosen(papers_page()) {
        return;
    }
    let said = run(papers_page());
    for table in [
        "Table 4.3",
        "Table 4.8",
        "Table 4.11",
        "Mutat, Table 3",
        "AIA",
        "GRASP, Table 2",
        "Cut separation",
    ] {
        assert!(
            said.lines().any(|line| line.starts_with("## ") && line.contains(table)),
            "{table}"
        );
    }
}

#[test]
fn every_whole_team_file_in_the_docs_is_valid() {
    let (folder, teams) =
        (Folder::new(), pages().into_iter().flat_map(|page| blocks(&page, "toml")));
    let teams: Vec<_> = teams.filter(|text| text.contains("problem = ")).collect();
    assert!(!teams.is_empty());
    for team in teams {
        folder.write("team.toml", team);
        folder.ok("graph team.toml");
    }
}

#[test]
fn every_json_instance_in_the_docs_is_solved() {
    let (folder, texts) =
        (Folder::new(), pages().into_iter().flat_map(|page| blocks(&page, "json")));
    let instances: Vec<_> = texts.filter(|text| text.contains("\"problem\"")).collect();
    assert!(!instances.is_empty());
    for instance in instances {
        folder.write("instance.json", instance);
        folder.ok("solve instance.json --steps 20");
    }
}
