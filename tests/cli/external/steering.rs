use super::*;

fn credit(folder: &Folder, key: &str) -> f64 {
    mine(&folder.json("ctl status"))[key].as_f64().unwrap()
}

#[test]
fn a_program_pauses_leaves_and_joins_like_any_agent() {
    let folder = with_program(&format!("trap 'echo left > left' EXIT; {ECHO}"), "");
    let run = listening(&folder, "--allow-commands");
    eventually("schedule from it", || credit(&folder, "written") > 0.0);

    folder.ok("ctl pause mine");
    eventually("hold", || state(&folder, "pid") == Some('T'));
    let (paused, pid) = (credit(&folder, "written"), folder.read("pid"));
    folder.ok("ctl resume mine");
    eventually("schedule after the pause", || credit(&folder, "written") > paused);
    assert_eq!(folder.read("pid"), pid);

    folder.ok("ctl remove mine");
    await_file(&folder, "left");
    eventually("end of the program", || !is_alive(&folder, "pid"));
    folder.ok("ctl add mine share=2");
    eventually("new program", || folder.read("pid") != pid && is_alive(&folder, "pid"));
    assert_eq!(credit(&folder, "share"), 2.0);

    folder.ok("ctl stop");
    assert!(mine(&run.result())["failure"].is_null() && !is_alive(&folder, "pid"));
}

#[test]
fn a_programs_processor_time_counts_with_that_of_its_children() {
    // It is a child, one in a session of its own, and one whose parent has gone.
    let busy = "sh -c 'echo $$ > child; while :; do :; done'";
    for script in [busy.to_owned(), format!("setsid {busy}"), format!("({busy} &); sleep 999")] {
        let folder = with_program(&format!("ask '{{\"ask\":\"pick\"}}'; {script}; :"), "");
        let run = listening(&folder, "--allow-commands --threads 1");
        eventually("processor time", || credit(&folder, "cpu_seconds") > 0.3);
        // A pause holds it in the middle of its work.
        folder.ok("ctl pause mine");
        eventually("hold", || state(&folder, "child") == Some('T'));
        folder.ok("ctl stop");
        run.result();
        eventually("end of the child", || !is_alive(&folder, "child"));
    }
}

#[test]
fn a_program_is_restored_only_while_the_saved_file_has_it() {
    let folder = with_program(ECHO, "");
    let _run = listening(&folder, "--allow-commands --watch");
    folder.ok("ctl remove mine");
    assert_eq!(mine(&folder.json("ctl restore mine"))["kind"], "external");

    folder.write("team.toml", folder.ok("teams jobshop-thesis"));
    eventually("removal", || {
        folder.json("ctl status")["removed_agents"].to_string().contains("mine")
    });
    assert!(folder.fails(2, "ctl restore mine").contains("not in the saved team file"));
}
