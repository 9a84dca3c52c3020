//! Against published instances and figures, which are looked for in `../shared/benchmarks`.

use std::collections::HashMap;
use std::sync::Arc;

use ateam::agents::jobshop::JobShop;
use ateam::agents::setups::Setups;
use ateam::agents::unrelated::Unrelated;
use ateam::agents::{Params, Problem, Workbench};
use ateam::{Hints, Instance};

use crate::support::*;

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/../shared/benchmarks/{path}")).expect(path)
}

fn records(path: &str) -> Vec<HashMap<String, String>> {
    let text = read(path);
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let header: Vec<_> = lines.next().unwrap().collect();
    lines.map(|cells| header.iter().cloned().zip(cells).collect()).collect()
}

fn shop<P: Problem>(folder: &str, name: &str) -> Arc<P> {
    let path = format!("{ROOT}/../shared/benchmarks/{folder}/{name}.txt");
    let hints = Hints::parse(["--problem", P::NAME]).unwrap();
    Instance::read(path, &hints).unwrap().problem().unwrap()
}

#[test]
#[ignore = "needs the published instances"]
fn the_generator_gives_all_of_taillards_instances() {
    let seeds = records("jobshop/taillard-seeds.csv");
    assert_eq!(seeds.len(), 80);
    for row in seeds {
        let [jobs, machines, times, routes] = ["jobs", "machines", "time_seed", "machine_seed"]
            .map(|key| row[key].parse::<u32>().unwrap());
        let generated = JobShop::taillard(jobs as usize, machines as usize, times, routes).unwrap();
        assert!(generated == *shop("jobshop", &row["instance"]), "{}", row["instance"]);
    }
}

#[test]
#[ignore = "needs the published instances"]
fn no_job_shop_bound_passes_a_best_known_makespan() {
    for folder in ["jobshop", "jobshop-large"] {
        for row in records(&format!("{folder}/best.csv")) {
            let shop = shop::<JobShop>(folder, &row["instance"]);
            let kind = JobShop::kinds().into_iter().find(|kind| kind.info().name == "prover");
            let (mut agent, mut bench) =
                (kind.unwrap().build(&shop, &Params::default()), Workbench::new(&*shop, 1));
            // With a poor schedule as the best, nothing holds a false bound back.
            bench.bound = Some(shop.lower_bound());
            bench.offer(shop.quick_solution().into());
            (0..300).map_while(|_| bench.step(&mut *agent).ok()).for_each(drop);
            assert!(bench.bound.unwrap() <= row["best"].parse().unwrap(), "{}", row["instance"]);
        }
    }
}

#[test]
#[ignore = "needs the published instances"]
fn constructors_reproduce_their_mean_makespans() {
    let means = [
        ("gt-hybrid", "ft10", 1204.0),
        ("mtpr", "la02", 832.09),
        ("mtpr", "ft10", 1251.85),
        ("mtpr", "abz9", 908.19),
    ];
    for (name, instance, published) in means {
        let shop = shop::<JobShop>("jobshop", instance);
        let kind = JobShop::kinds().into_iter().find(|kind| kind.info().name == name).unwrap();
        let (mut agent, mut bench) =
            (kind.build(&shop, &Params::default()), Workbench::new(&*shop, 1));
        while bench.submitted.len() < 2000 {
            bench.step(&mut *agent).unwrap();
        }
        let mean =
            bench.submitted.iter().map(|schedule| schedule.makespan() as f64).sum::<f64>() / 2000.0;
        println!("{name} on {instance}: {mean:.0}");
        assert!((mean / published - 1.0).abs() < 0.01, "{name} on {instance}: {mean}");
    }
}

#[test]
#[ignore = "needs the published instances"]
fn no_parallel_machine_bound_passes_a_best_known_makespan() {
    for row in records("unrelated/best.csv") {
        let shop = shop::<Unrelated>("unrelated", &row["instance"]);
        assert!(shop.lower_bound() <= row["best"].parse().unwrap(), "{}", row["instance"]);
    }
    for row in records("setups/best.csv") {
        let shop = shop::<Setups>("setups", &row["instance"]);
        let kind = Setups::kinds().into_iter().find(|kind| kind.info().name == "path-bound");
        let (mut agent, mut bench) =
            (kind.unwrap().build(&shop, &Params::default()), Workbench::new(&*shop, 1));
        bench.bound = Some(shop.lower_bound());
        while bench.step(&mut *agent).is_ok() {}
        assert!(bench.bound.unwrap() <= row["best"].parse().unwrap(), "{}", row["instance"]);
    }
}

#[test]
#[ignore = "needs the published instances"]
fn every_shop_gets_a_schedule_and_no_bound_passes_its_best_known() {
    let folder = Folder::new();
    for set in [
        "flexible",
        "shop-setups",
        "shop-tardiness",
        "shop-assembly",
        "shop-workers",
        "shop-plants",
        "shop-blocking",
        "shop-nowait",
        "shop-earliness",
    ] {
        for row in records(&format!("{set}/best.csv")) {
            let name =
                format!("{}.{}", row["instance"], if set == "flexible" { "fjs" } else { "json" });
            folder.write(&name, read(&format!("{set}/{name}")));
            let result = folder.json(&format!("solve {name} --steps 300"));
            let bound = result["lower_bound"].as_f64().unwrap();
            assert!(bound <= row["best"].parse().unwrap(), "{name}");
            assert!(
                row.get("lower")
                    .is_none_or(|lower| int(&result["objective"]) >= lower.parse().unwrap()),
                "{name}"
            );
        }
    }
}

/// The relaxation is solved for one instance of each size, and is cut short on the others.
#[test]
#[ignore = "needs the published instances"]
fn no_tardiness_bound_passes_a_best_known_value() {
    let folder = Folder::new();
    for row in records("tardiness/best.csv") {
        let (name, machines) = (&row["instance"], &row["machines"]);
        folder.write("shop.txt", read(&format!("tardiness/{name}.txt")));
        let time = if name.ends_with("4m-31") { "10s" } else { "300ms" };
        let result = folder.json(&format!("bound shop.txt --machines {machines} --time {time}"));
        assert!(int(&result["lower_bound"]) <= row["best"].parse().unwrap(), "{name}");
    }
}

#[test]
#[ignore = "needs the published instances"]
fn the_default_tardiness_team_proves_the_published_optima_of_40_jobs() {
    let folder = Folder::new();
    for row in
        records("tardiness/best.csv").iter().filter(|row| row["instance"].starts_with("wt40"))
    {
        let (name, machines) = (&row["instance"], &row["machines"]);
        folder.write("shop.txt", read(&format!("tardiness/{name}.txt")));
        let result = folder.json(&format!("solve shop.txt --machines {machines} --time 1m"));
        let best: i64 = row["best"].parse().unwrap();
        assert_eq!([int(&result["lower_bound"]), int(&result["objective"])], [best; 2], "{name}");
    }
}

#[test]
#[ignore = "needs the published instances"]
fn every_kept_record_is_feasible_and_beats_the_best_known() {
    let folder = Folder::new();
    for (set, extension) in [
        ("setups", "txt"),
        ("unrelated", "txt"),
        ("flexible", "fjs"),
        ("shop-setups", "json"),
        ("shop-tardiness", "json"),
        ("shop-workers", "json"),
        ("shop-blocking", "json"),
    ] {
        let table = records(&format!("{set}/best.csv"));
        for entry in std::fs::read_dir(format!("{ROOT}/records/{set}")).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            folder.write(&format!("shop.{extension}"), read(&format!("{set}/{name}.{extension}")));
            folder.write("record.json", std::fs::read(&path).unwrap());
            let verdict = folder.ok(&format!("check shop.{extension} record.json"));
            let objective: i64 = verdict.split_whitespace().last().unwrap().parse().unwrap();
            let row = table.iter().find(|row| row["instance"] == name).unwrap();
            assert!(objective < row["best"].parse().unwrap(), "{name}");
        }
    }
}
