//! The ways to write `--freeze-until`.

use crate::support::*;

/// An old plan, and a plant with a new job, which starts at the freeze time as its machine is free.
fn with_a_new_job() -> Folder {
    let job = |name: &str, machine: &str| {
        format!(r#"{{"name":"{name}","operations":[{{"machine":"{machine}","duration":1}}]}}"#)
    };
    let plant = |jobs| format!(r#"{{"problem":"shop","machines":["Saw","Mill"],"jobs":[{jobs}]}}"#);
    let folder = Folder::new();
    folder.write("old.json", plant(job("A", "Saw")));
    folder.write("new.json", plant(job("A", "Saw") + "," + &job("B", "Mill")));
    folder.ok("solve old.json --steps 50 -o plan.json");
    folder
}

const AGAIN: &str = "solve new.json --steps 50 --start-from plan.json";

#[test]
fn the_freeze_time_is_counted_in_the_instances_unit_and_never_rounded_down() {
    let folder = with_a_new_job();
    for (unit, until, start) in [
        ("s", "8h", 28_800.0),
        ("min", "28800s", 480.0),
        ("h", "1h30m", 1.5),
        ("h", "2d", 48.0),
        ("d", "8h", 0.3334),
        ("h --plan-start 2027-01-04T00:00", "2027-01-04T08:20", 9.0),
    ] {
        let result = folder.json(&format!("{AGAIN} --time-unit {unit} --freeze-until {until}"));
        assert_eq!(result["schedule"][1]["start"].as_f64(), Some(start), "{until} in {unit}");
    }
}

#[test]
fn a_length_that_has_no_sure_meaning_is_refused() {
    let folder = with_a_new_job();
    for (options, mend) in [
        ("--freeze-until 8h", "add --time-unit"),
        ("--time-unit h --freeze-until 14:00:00", "a length such as 8h"),
        ("--time-unit h --freeze-until 1month", "a length such as 8h"),
        ("--time-unit h --freeze-until=-1s", "before the plan's start"),
    ] {
        let error = folder.fails(2, &format!("{AGAIN} {options}"));
        assert!(error.contains(mend), "{options}: {error}");
    }
}
