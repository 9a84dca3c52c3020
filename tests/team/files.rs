//! The library on the command's files, with a catalogue of the user's.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use ateam::agents::jobshop::JobShop;
use ateam::agents::shop::Shop;
use ateam::agents::{Kind, Problem, Role};
use ateam::{Catalogue, Experiment, Hints, Instance, Options, Progress, Solver, Team, TeamFile};

use crate::toy::{repeatable, steps};

fn read(path: &str, options: &[&str]) -> Instance {
    Instance::read(format!("instances/{path}"), &Hints::parse(options).unwrap()).unwrap()
}

/// With a kind of this name that submits the quick solution.
fn solver(name: &'static str) -> Solver {
    let quick = Kind::<JobShop>::stateless(name, Role::Constructor, "", |cx| {
        cx.submit(cx.problem().quick_solution());
        Ok(())
    });
    Solver::default().with(Catalogue::default().with_agent(quick))
}

fn team(agents: &str) -> TeamFile {
    let text = format!("problem = 'jobshop'\nmemory.c.holds = 'complete'\n[agent]\n{agents}");
    TeamFile::parse("team", &text).unwrap()
}

#[test]
fn a_table_is_read_solved_saved_and_continued() {
    let (instance, folder) = (read("jobshop/workshop.csv", &[]), tempfile::tempdir().unwrap());
    assert!(instance.problem::<JobShop>().is_some() && instance.problem::<Shop>().is_none());
    let own = team("a = { kind = 'quick', writes = 'c' }");
    let report = solver("quick").start(&own, &instance, steps(3)).unwrap().wait().unwrap();
    assert_eq!((report.instance.as_str(), report.agents[0].kind.as_str()), ("workshop", "quick"));
    assert!(Solver::default().start(&own, &instance, steps(3)).is_err());

    for name in ["plan.json", "plan.csv", "plan.xlsx"] {
        let path = folder.path().join(name);
        instance.save(&report, &path).unwrap();
        let rows = instance.read_schedule(&path, &Hints::default()).unwrap();
        let random = team("a = { kind = 'random', writes = 'c' }");
        let offer = |run: &ateam::Handle| Ok(run.offer(&rows)?);
        let run = Solver::default().start_with(&random, &instance, steps(1), offer).unwrap();
        assert!(run.wait().unwrap().objective <= report.objective, "{name}");
    }
    let other = read("jobshop/ta01.txt", &[]);
    assert!(
        other
            .save(&report, folder.path().join("x.csv"))
            .unwrap_err()
            .message
            .contains("no plan of")
    );
}

#[test]
fn a_result_is_not_saved_over_its_instance() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("orders.csv");
    std::fs::copy("instances/jobshop/workshop.csv", &path).unwrap();
    let instance = Instance::read(&path, &Hints::default()).unwrap();
    let random = team("a = { kind = 'random', writes = 'c' }");
    let report = Solver::default().start(&random, &instance, steps(1)).unwrap().wait().unwrap();
    assert!(instance.save(&report, &path).unwrap_err().message.contains("is an input"));
    assert!(Instance::read(&path, &Hints::default()).is_ok());
}

#[test]
fn hints_are_the_commands_options() {
    assert_eq!(read("jobshop/ta01.txt", &["--problem", "shop"]).problem_name(), "shop");
    let error = Hints::parse(["--pik", "1"]).err().unwrap().to_string();
    assert!(error.contains("'--pik'") && error.contains("'--pick'"), "{error}");
}

#[test]
fn a_checkpoint_of_the_command_is_restored() {
    let (instance, folder) = (read("jobshop/ta01.txt", &[]), tempfile::tempdir().unwrap());
    let path = folder.path().join("ck");
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_ateam"));
    command
        .args("solve instances/jobshop/ta01.txt --steps 50 --json --checkpoint".split(' '))
        .arg(&path);
    let saved: ateam::Report = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    let random = team("a = { kind = 'random', writes = 'c' }");
    let restore = |run: &ateam::Handle| Ok(instance.restore(&path, run)?);
    let run = Solver::default().start_with(&random, &instance, steps(1), restore).unwrap();
    assert!(run.wait().unwrap().objective <= saved.objective);
}

#[test]
fn a_study_has_the_users_agent() {
    let instances = [read("jobshop/ta01.txt", &[])];
    let team =
        team("own = { kind = 'quick', writes = 'c' }\nrandom = { kind = 'random', writes = 'c' }");
    let mut experiment = Experiment::synergy();
    experiment.seeds = 2;
    let study = solver("quick").study(&team, &instances, &experiment, repeatable(20)).unwrap();
    let study = serde_json::to_value(&study).unwrap();
    let alone = study["rows"].as_array().unwrap().iter().find(|row| row["variant"] == "own alone");
    let quick = instances[0].problem::<JobShop>().unwrap().quick_solution().makespan();
    assert_eq!(alone.unwrap()["objectives"], serde_json::json!([quick, quick]));
    assert!(solver("quick").study(&team, &[], &experiment, Options::default()).is_err());
}

#[test]
fn a_kind_of_the_users_may_be_called_external() {
    let (instance, team) =
        (read("jobshop/ta01.txt", &[]), team("a = { kind = 'external', writes = 'c' }"));
    assert_eq!(
        solver("external").start(&team, &instance, steps(3)).unwrap().wait().unwrap().agents[0]
            .kind,
        "external"
    );
}

#[test]
#[cfg(unix)]
fn a_typed_team_runs_a_program_only_if_its_options_allow_it() {
    let agent = r#"a = { kind = 'external', writes = 'c', command = ['sh', '-c', 'head -c 60 >&2; exit 1'] }"#;
    let (team, shop) = (
        Team::new(team(agent), Catalogue::default()).unwrap(),
        JobShop::taillard(3, 3, 1, 2).unwrap(),
    );
    let mut options = steps(3);
    assert!(
        team.solve(shop.clone(), options.clone())
            .unwrap_err()
            .to_string()
            .contains("--allow-commands")
    );
    options.allow_commands = true;
    let error = team.solve(shop, options).unwrap_err().to_string();
    assert!(
        error.contains(r#"{"protocol":1,"instance":{"format":1,"problem":"jobshop""#),
        "{error}"
    );
}

#[test]
fn a_program_follows_a_study_and_interrupts_it() {
    let instances = [read("jobshop/ta01.txt", &[])];
    let team = team("random = { kind = 'random', writes = 'c' }");
    let mut experiment = Experiment::teams(std::slice::from_ref(&team));
    experiment.parallel = Some(1);
    let interrupted = AtomicBool::new(false);
    let follow = |progress: Progress<'_>| {
        interrupted.store(matches!(progress, Progress::Ran { done: 3, runs: 10, .. }), Relaxed);
    };
    let study = Solver::default()
        .study_with(&team, &instances, &experiment, repeatable(5), &interrupted, follow)
        .unwrap();
    assert_eq!(study.runs_csv().lines().count(), 1 + 3);
    assert!(study.table().contains("stopped after 3 of its 10 runs"));
}
