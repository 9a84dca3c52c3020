use crate::support::*;

#[test]
fn a_bad_instance_gets_its_file_its_line_and_exit_2() {
    let folder = Folder::new();
    let ta01 = folder.read("ta01.txt");
    let without_last_pair = ta01.trim_end().rsplitn(3, ' ').last().unwrap();
    let faults = [
        ("", 1, "empty"),
        ("0 3\n", 1, "header"),
        ("3 2\n0 1 1 2\n0 3 1 4\n", 3, "ends after 2 of its 3 jobs"),
        ("2000000000 2\n0 1 1 2\n", 2, "ends after 1"),
        ("1 2000000000\n0 1\n", 1, "too many"),
        ("2 2\n0 1 1 2\n0 3 1", 3, "truncated"),
        (without_last_pair, 16, "truncated"),
        ("# two jobs\n\n2 2\n0 1 1 2\n0 -3 1 4\n", 5, "negative"),
        ("2 2\n0 1 2 2\n0 3 1 4\n", 2, "from 0 to 1"),
        ("2 2\n0 1 1.5 2\n0 3 1 4\n", 2, "whole number"),
        ("2 2\n0 1 1 2,500\n0 3 1 4\n", 2, "--decimal-mark"),
        ("2 2 1.5\n1 2 1 3 2 4\n1 1 1\n", 3, "truncated"),
        ("2 2\n0 1 1 x\n0 3 1 4\n", 2, "`x` is not a number"),
        ("2 2\n0 1 1 2\n0 99999999999999999999 1 4\n", 3, "overflow"),
        ("2 1\n0 9223372036854775807\n0 9223372036854775807\n", 2, "overflow"),
        ("2 1\n0 5000000000000000\n0 5000000000000000\n", 3, "overflow"),
        ("1 2\n0 1 1 2\n0 3 1 4\n", 3, "more lines"),
    ];
    for (text, line, fault) in faults {
        folder.refuses_instance(text, line, fault);
    }
}

#[test]
fn bad_usage_is_refused_before_the_search() {
    let folder = Folder::new();
    folder.write("empty.toml", "problem = 'jobshop'");
    folder.write("other.toml", "\nproblem = 'jobshopp'");
    folder.write("future.json", r#"{ "format": 99 }"#);
    let faults = [
        ("solve missing.txt", "missing.txt: cannot read it"),
        ("solve ta01.txt --time soon", "not a duration"),
        ("solve ta01.txt --threads 0", "--threads"),
        ("solve ta01.txt --time 1h -o nowhere/a.json", "cannot write"),
        ("solve ta01.txt --time 1h -o a.pdf", "must end in .json"),
        ("run jobshop-theses ta01.txt", "did you mean `jobshop-thesis`?"),
        ("run jobshop", "names no instance"),
        ("run empty.toml ta01.txt", "no agents"),
        (
            "run other.toml ta01.txt",
            "other.toml, line 2: unknown problem `jobshopp`; did you mean `jobshop`?",
        ),
        ("check ta01.txt ta01.txt", "ta01.txt, line 1: this is not a result"),
        ("check ta01.txt future.json", "upgrade"),
        ("generate planted --machines 0 --operations 3", "one machine"),
        ("generate planted --machines 5 --operations 3", "do not fit"),
        ("generate planted --machines 2 --operations 30 --makespan 10", "do not fit"),
        ("generate planted --machines 2 --operations 30 --wait 2", "from 0 to 1"),
        ("generate taillard --jobs 0 --machines 3", "at least one job"),
        ("generate taillard --jobs 2000000000 --machines 3", "too many"),
    ];
    for (args, fault) in faults {
        let error = folder.fails(2, args);
        assert!(error.contains(fault), "{args}: {error}");
    }
}

#[test]
fn control_characters_in_a_file_do_not_reach_the_terminal() {
    let folder = Folder::new();
    folder.write("bad.txt", "1 1\n0 \u{1b}[2J\n");
    assert!(folder.fails(2, "solve bad.txt").contains(r"`\u{1b}[2J`"));
}
