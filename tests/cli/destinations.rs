//! A path is not always a new plain file.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;

use crate::support::*;

const SOLVE: &str = "solve ta01.txt --steps 20";
const STUDY: &str =
    "study sweep jobshop-thesis ta01.txt --param gt-hybrid.delta --values 0.1 --steps 20 --seeds 1";
const BENCH: &str = "bench . --only ta01 --steps 20";
const NOBODY: u32 = 65534;

/// Every way to name a file to write, with an extension that it takes. `report` needs `result.json`.
fn writers() -> Vec<(String, &'static str)> {
    vec![
        (format!("{SOLVE} -o"), "json"),
        (format!("{SOLVE} --trace"), "jsonl"),
        (format!("{SOLVE} --checkpoint"), "ck"),
        (format!("{STUDY} -o"), "csv"),
        (format!("{BENCH} -o"), "csv"),
        (format!("{BENCH} --journal"), "jsonl"),
        ("report result.json -o".to_owned(), "html"),
        ("generate taillard --jobs 2 --machines 2 -o".to_owned(), "txt"),
    ]
}

fn with_result() -> Folder {
    let folder = Folder::new();
    folder.ok(&format!("{SOLVE} -o result.json"));
    folder
}

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
}

fn is_root(folder: &Folder) -> bool {
    folder.path("ta01.txt").metadata().unwrap().uid() == 0
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_owner() {
    let folder = with_result();
    for (index, (writer, extension)) in writers().into_iter().enumerate() {
        let name = format!("{index}.{extension}");
        folder.write(&name, "");
        set_mode(&folder, &name, 0o640);
        if is_root(&folder) {
            chown(folder.path(&name), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let old = folder.path(&name).metadata().unwrap();
        folder.ok(&format!("{writer} {name}"));
        let new = folder.path(&name).metadata().unwrap();
        assert!(new.len() > 0, "{writer}");
        assert_eq!((new.mode(), new.uid(), new.gid()), (old.mode(), old.uid(), old.gid()));
    }
    let private = folder.read("2.ck");
    folder.ok(&format!("{SOLVE} --checkpoint 2.ck"));
    assert_eq!(folder.read("2.ck.previous"), private);
    for name in ["2.ck", "2.ck.previous"] {
        assert_eq!(folder.path(name).metadata().unwrap().mode() & 0o777, 0o640, "{name}");
    }
}

#[test]
fn a_link_stays_a_link_even_if_it_leads_nowhere_yet() {
    let folder = with_result();
    fs::create_dir(folder.path("links")).unwrap();
    let template = ("template".to_owned(), "xlsx");
    for (index, (writer, extension)) in writers().into_iter().chain([template]).enumerate() {
        let link = format!("{index}.{extension}");
        symlink(format!("links/{index}"), folder.path(&link)).unwrap();
        symlink(format!("../real-{index}"), folder.path(&format!("links/{index}"))).unwrap();
        folder.ok(&format!("{writer} {link}"));
        assert!(folder.path(&link).is_symlink(), "{writer}");
        assert!(folder.path(&format!("real-{index}")).metadata().unwrap().len() > 0, "{writer}");
    }
}

#[test]
fn what_cannot_be_written_is_refused_before_the_work() {
    let folder = with_result();
    for (index, (writer, extension)) in writers().into_iter().enumerate() {
        let [locked, circle, astray] =
            ["locked", "circle", "astray"].map(|name| format!("{name}{index}.{extension}"));
        folder.write(&locked, "mine");
        set_mode(&folder, &locked, 0o444);
        symlink(&circle, folder.path(&circle)).unwrap();
        symlink("nowhere/file", folder.path(&astray)).unwrap();
        for (name, words) in [
            (locked, "read-only"),
            (circle, "cannot write it"),
            (astray, "its folder"),
            (format!("x.{extension}/"), "name of a folder"),
            (format!("x.{extension}/."), "name of a folder"),
            (format!("ta01.txt/x.{extension}"), "cannot write it"),
            (format!("{}.{extension}", "x".repeat(300)), "too long"),
        ] {
            folder.refuses(folder.command(&format!("{writer} {name}")), words);
        }
    }
}

#[test]
fn the_files_beside_those_that_are_named_are_tried_too() {
    let folder = Folder::new();
    folder.ok(&format!("{STUDY} --trace traces"));
    folder.ok(&format!("{BENCH} --results results"));
    let long = "x".repeat(250);
    for name in ["ck", "ck", &long] {
        folder.ok(&format!("{SOLVE} --checkpoint {name}"));
    }
    let mut traced = glob::glob(folder.path("traces/*.json").to_str().unwrap()).unwrap();
    let traced = traced.next().unwrap().unwrap();
    for name in [traced.to_str().unwrap(), "results/ta01-1.json", "ck.previous"] {
        set_mode(&folder, name, 0o444);
    }
    for (args, words) in [
        (format!("{STUDY} --trace traces"), "read-only"),
        (format!("{STUDY} --trace ta01.txt/traces"), "cannot write in this folder"),
        (format!("{BENCH} --results results --journal new.jsonl"), "read-only"),
        (format!("{BENCH} --results ta01.txt --journal new.jsonl"), "cannot write in this folder"),
        (format!("{SOLVE} --checkpoint ck"), "ck.previous: it is read-only"),
        (format!("{SOLVE} --checkpoint {long}"), "too long"),
        (format!("{SOLVE} --resume ck.previous"), "unless --checkpoint names another"),
    ] {
        folder.refuses(folder.command(&args), words);
    }
}

#[test]
fn a_run_that_its_team_refuses_leaves_the_old_trace() {
    let folder = Folder::new();
    folder.write("trace.jsonl", "old");
    let mut command = folder.command(&format!("{SOLVE} --trace trace.jsonl"));
    command.env("ATEAM_VECTOR", "fast");
    folder.refuses(command, "ATEAM_VECTOR");
}

#[test]
fn a_users_missing_rights_are_found_before_the_search() {
    let folder = Folder::new();
    for (name, mode) in [("closed", 0o555), ("sticky", 0o1777), ("open", 0o777)] {
        fs::create_dir(folder.path(name)).unwrap();
        folder.write(&format!("{name}/theirs.json"), "theirs");
        set_mode(&folder, name, mode);
    }
    set_mode(&folder, "sticky/theirs.json", 0o666);
    set_mode(&folder, "open/theirs.json", 0o644);
    set_mode(&folder, "ta01.txt", 0o644);
    set_mode(&folder, "", 0o755);
    // Root may do anything, and another user may not get at the binary where it is.
    stdout(folder.shell(r#"ln "$ATEAM" ateam || cp "$ATEAM" ateam"#).output().unwrap());
    let mut faults = vec![("closed/new.json", "cannot write in its folder")];
    // Only root can make a file that is another user's.
    if is_root(&folder) {
        faults.push(("sticky/theirs.json", "only its owner"));
        faults.push(("open/theirs.json", "cannot write it"));
    }
    for (name, words) in faults {
        let mut command = folder.program(folder.path("ateam"));
        command.args(SOLVE.split(' ')).args(["-o", name]);
        if is_root(&folder) {
            command.uid(NOBODY).gid(NOBODY);
        }
        folder.refuses(command, words);
    }
    set_mode(&folder, "closed", 0o755);
}

#[test]
fn a_redirected_stream_is_added_to() {
    let folder = Folder::new();
    for (args, written) in [
        (format!("{SOLVE} --trace /dev/stdout >> log"), "run_ended"),
        (format!("{SOLVE} --trace /dev/stderr 2>> log"), "run_ended"),
        (format!("{SOLVE} --trace /dev/fd/3 3>> log"), "run_ended"),
        (format!("{SOLVE} --checkpoint /dev/stdout >> log"), "sha256"),
        (format!("{BENCH} --journal /dev/stdout >> log"), "course"),
        ("generate taillard --jobs 2 --machines 2 -o /dev/stdout >> log".to_owned(), "2 2"),
    ] {
        folder.write("log", "earlier\n");
        stdout(folder.shell(&format!("\"$ATEAM\" {args}")).output().unwrap());
        let log = folder.read("log");
        assert!(log.starts_with("earlier\n") && log.contains(written), "{args}: {log}");
        assert!(!folder.path("log.previous").exists());
    }
    // The summary comes after the trace, and not over its start.
    stdout(
        folder.shell(&format!("\"$ATEAM\" {SOLVE} --trace /dev/stdout > log")).output().unwrap(),
    );
    assert!(folder.read("log").starts_with("{\"") && folder.read("log").contains("\nmakespan"));
    folder.refuses(folder.shell(&format!("\"$ATEAM\" {SOLVE} --trace log >> log")), "goes to this");
}

#[test]
fn a_checkpoint_from_standard_input_stays_whole() {
    let folder = Folder::new();
    folder.ok(&format!("{SOLVE} --checkpoint ck"));
    stdout(folder.shell(&format!("\"$ATEAM\" {SOLVE} --resume /dev/stdin < ck")).output().unwrap());
    assert_eq!(folder.read("ck").lines().count(), 2);
}
