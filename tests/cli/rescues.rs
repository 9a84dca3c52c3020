//! A result that cannot be written is kept somewhere else.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Stdio;

use crate::support::*;

#[test]
fn a_folder_that_goes_during_the_run_loses_no_result() {
    let folder = Folder::with_ta21();
    fs::create_dir(folder.path("out")).unwrap();
    let mut command =
        folder.command("solve ta21.txt --listen -o out/plan.csv --checkpoint out/ck -o plan.json");
    let mut run = command.stderr(fs::File::create(folder.path("said")).unwrap()).spawn().unwrap();
    eventually("schedule", || folder.read("said").contains("lower bound"));
    fs::rename(folder.path("out"), folder.path("gone")).unwrap();
    folder.ok("ctl stop");
    assert_eq!(run.wait().unwrap().code(), Some(1));

    let (kept, best) = (folder.kept(), folder.ok("check ta21.txt plan.json"));
    assert!(kept.iter().all(|name| folder.read("said").contains(name)), "{}", folder.read("said"));
    let [plan, checkpoint] =
        [".csv", ".ckpt"].map(|end| kept.iter().find(|name| name.ends_with(end)).unwrap());
    assert_eq!(folder.ok(&format!("check ta21.txt {plan}")), best);
    folder.ok(&format!("solve ta21.txt --steps 1 --resume {checkpoint}"));
}

#[test]
fn every_search_keeps_what_a_full_disk_refuses() {
    let study = "study synergy jobshop-thesis ta01.txt --only random --steps 20 --seeds 1";
    for (args, field) in [
        ("solve ta01.txt --steps 20", "schedule"),
        ("bench . --only ta01 --steps 20", "instances"),
        (study, "rows"),
    ] {
        for rest in ["-o full.json", "> /dev/full"] {
            let folder = Folder::new();
            symlink("/dev/full", folder.path("full.json")).unwrap();
            let output = folder.shell(&format!("\"$ATEAM\" {args} {rest}")).output().unwrap();
            let (said, kept) = (String::from_utf8_lossy(&output.stderr), folder.kept());
            assert!(output.status.code() == Some(1) && kept.len() == 1, "{args} {rest}: {said}");
            assert!(said.contains(&kept[0]) && folder.read(&kept[0]).contains(field), "{said}");
        }
    }
}

#[test]
fn without_a_working_folder_it_goes_to_the_temporary_one() {
    let folder = Folder::new();
    let line = r#"mkdir gone && cd gone && rmdir ../gone && "$ATEAM" solve "$TMPDIR/ta01.txt" --steps 20 > /dev/full"#;
    folder.shell(line).env("TMPDIR", folder.path("")).stderr(Stdio::null()).status().unwrap();
    folder.ok(&format!("check ta01.txt {}", folder.kept()[0]));
}

#[test]
fn with_no_room_anywhere_it_is_printed_and_the_old_file_stays() {
    let folder = Folder::new();
    folder.write("plan.json", "old");
    let mut command =
        folder.shell(r#"ulimit -f 1; "$ATEAM" solve ta01.txt --steps 20 -o plan.json"#);
    let output =
        command.envs(["HOME", "TMPDIR"].map(|name| (name, folder.path("")))).output().unwrap();
    assert_eq!((output.status.code(), folder.kept().len()), (Some(1), 0));
    assert_eq!(folder.read("plan.json"), "old");
    folder.write("printed.json", output.stdout);
    folder.ok("check ta01.txt printed.json");
}
