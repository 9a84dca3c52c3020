//! No output destroys an input or another output, whatever names the file goes by.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::*;

const STUDY: &str =
    "study sweep team.toml --param gt-hybrid.delta --values 0.1 --steps 20 --seeds 1";

/// With an input of every kind.
fn with_inputs() -> Folder {
    let folder = Folder::new();
    folder.write(
        "team.toml",
        format!("instance = 'ta01.txt'\n{}", folder.ok("teams jobshop-thesis")),
    );
    folder.ok("solve ta01.txt --steps 20 --checkpoint ck");
    folder.ok("solve ta01.txt --steps 20 --checkpoint ck -o p.json --trace t.jsonl");
    fs::create_dir(folder.path("tables")).unwrap();
    folder.copy("instances/jobshop/workshop.csv", "tables/orders.csv");
    folder.write("best.csv", "instance,best\nta01,1231\n");
    folder
}

#[test]
fn no_output_replaces_an_input_under_any_name() {
    let folder = with_inputs();
    let solve = |rest: &str| format!("solve ta01.txt --steps 20 {rest}");
    let cases = [
        ("ta01.txt", solve("--trace"), "jsonl"),
        ("ta01.txt", solve("--checkpoint"), "ck"),
        ("ta01.txt", solve("-o"), "csv"),
        ("ta01.txt", "run team.toml --steps 20 --trace".to_owned(), "jsonl"),
        ("ta01.txt", "solve - --steps 20 < ta01.txt --trace".to_owned(), "jsonl"),
        ("ta01.txt", "solve /dev/stdin --steps 20 < ta01.txt -o".to_owned(), "json"),
        ("team.toml", "run team.toml --steps 20 --checkpoint".to_owned(), "ck"),
        ("tables/orders.csv", "solve tables --steps 20 --trace".to_owned(), "jsonl"),
        ("p.json", solve("--start-from p.json --trace"), "jsonl"),
        ("p.json", solve("--start-from p.json --checkpoint"), "ck"),
        ("p.json", solve("--start-from p.json -o"), "svg"),
        ("ck", solve("--resume ck --trace"), "jsonl"),
        ("ck", solve("--resume ck --checkpoint next -o"), "json"),
        ("ta01.txt", format!("{STUDY} -o"), "csv"),
        ("team.toml", format!("{STUDY} -o"), "json"),
        ("ta01.txt", "bench . --steps 20 --journal".to_owned(), "jsonl"),
        ("best.csv", "bench . --steps 20 -o".to_owned(), "csv"),
        ("team.toml", "bench . --steps 20 --team team.toml -o".to_owned(), "json"),
        ("p.json", "report p.json -o".to_owned(), "html"),
        ("t.jsonl", "report p.json t.jsonl -o".to_owned(), "html"),
    ];
    for (index, (input, args, extension)) in cases.into_iter().enumerate() {
        let [hard, soft] = ["hard", "soft"].map(|kind| format!("{kind}{index}.{extension}"));
        fs::hard_link(folder.path(input), folder.path(&hard)).unwrap();
        symlink(input, folder.path(&soft)).unwrap();
        for name in [hard, soft] {
            // A link to a table is also refused for where it leads.
            let words = if input.starts_with("tables") { "table" } else { "is an input" };
            folder.refuses(folder.shell(&format!("\"$ATEAM\" {args} {name}")), words);
        }
    }
    for rest in ["--start-from p.json --trace p.json", "--resume ck.previous --checkpoint ck"] {
        folder.refuses(folder.command(&solve(rest)), "is an input");
    }
    folder.refuses(folder.command("solve tables -o tables/../tables/plan.csv"), "outside their");
}

#[test]
fn the_files_of_a_folder_of_results_replace_no_input() {
    let folder = with_inputs();
    folder.ok(&format!("{STUDY} --trace kept"));
    let trace = glob::glob(folder.path("kept/*.jsonl").to_str().unwrap()).unwrap().next();
    for path in [trace.unwrap().unwrap(), folder.path("kept/ta01-1.json")] {
        let _ = fs::remove_file(&path);
        symlink("../ta01.txt", path).unwrap();
    }
    folder.refuses(folder.command(&format!("{STUDY} --trace kept")), "is an input");
    folder.refuses(folder.command("bench . --steps 20 --results kept"), "is an input");
}

#[test]
fn nothing_is_printed_into_an_input() {
    let folder = with_inputs();
    for args in [
        "solve ta01.txt --steps 20 >> ta01.txt",
        "solve ta01.txt --steps 20 --start-from p.json --json >> p.json",
        "solve ta01.txt --steps 20 --resume ck --checkpoint /dev/fd/3 3>> ck",
        "bound ta01.txt >> ta01.txt",
        "inspect tables >> tables/orders.csv",
        "check ta01.txt p.json >> p.json",
        "graph team.toml >> team.toml",
        "report p.json >> p.json",
        "bench . --steps 20 >> best.csv",
        &format!("{STUDY} >> team.toml"),
    ] {
        folder.refuses(folder.shell(&format!("\"$ATEAM\" {args}")), "is an input");
    }
}

#[test]
fn two_outputs_do_not_share_a_file() {
    let folder = with_inputs();
    symlink("new.json", folder.path("link")).unwrap();
    for args in [
        "solve ta01.txt --steps 20 -o new.json --trace link",
        "solve ta01.txt --steps 20 --trace new --checkpoint tables/../new",
        "solve ta01.txt --steps 20 --checkpoint ck --trace ck.previous",
        "bench . --steps 20 --journal new.json -o new.json",
        "bench . --steps 20 --journal new --results new",
    ] {
        folder.refuses(folder.command(args), "already");
    }
}

#[test]
fn a_plan_and_a_checkpoint_are_renewed_in_place() {
    let folder = with_inputs();
    let [plan, checkpoint, previous] =
        ["p.json", "ck", "ck.previous"].map(|name| folder.read(name));
    folder.ok("solve ta01.txt --steps 40 --start-from p.json -o ./p.json --resume ck");
    assert!(folder.read("p.json") != plan && folder.read("ck") != checkpoint);
    folder.ok("solve ta01.txt --steps 20 --resume ck --checkpoint tables/../ck");
    assert_eq!(folder.read("ck.previous"), previous);
    folder
        .ok("solve tables --steps 20 -o tables/plan.json --trace /dev/null --checkpoint /dev/null");
    folder.ok("solve tables --steps 20 -o tables/plan.json");
}
