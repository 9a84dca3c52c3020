//! The folders of both crates depend on each other in one direction only.

use std::collections::BTreeSet;

/// Each folder of `src` uses only those on its own line or below.
const LAYERS: [&str; 8] = [
    "cli",
    "tune",
    "study bench control cluster",
    "output",
    "input",
    "store replan",
    "team memory config",
    "record",
];

const PROBLEMS: [&str; 6] = ["jobshop", "shop", "unrelated", "setups", "tardiness", "resources"];

type Uses = BTreeSet<(String, String)>;

/// Which of a folder's modules use which. `path` leads to the folder from the root of its crate.
fn uses(folder: &str, path: &str) -> Uses {
    let root = format!("{}/{folder}/", env!("CARGO_MANIFEST_DIR"));
    let files = glob::glob(&format!("{root}**/*.rs")).unwrap().map(Result::unwrap);
    let (mut uses, mut modules) = (Uses::new(), BTreeSet::new());
    for file in files.filter(|file| !file.ends_with("tests.rs")) {
        let name = file.strip_prefix(&root).unwrap().with_extension("");
        let parts: Vec<_> = name.iter().map(|part| part.to_str().unwrap()).collect();
        let source = std::fs::read_to_string(&file).unwrap();
        let code = || source.lines().filter(|line| !line.trim_start().starts_with("//"));
        let is_child = matches!(parts[..], [_] | [_, "mod"]);
        for prefix in [path].into_iter().chain(is_child.then_some("super::")) {
            let paths = code().flat_map(|line| line.split(prefix).skip(1));
            let used = paths.filter_map(|path| path.split(|c: char| !c.is_alphabetic()).next());
            uses.extend(used.map(|used| (parts[0].to_owned(), used.to_owned())));
        }
        modules.insert(parts[0].to_owned());
    }
    uses.retain(|(user, used)| user != used && modules.contains(used));
    assert!(!uses.is_empty(), "{folder}");
    uses
}

/// Without a circle, some module always uses none of those that are left.
fn assert_no_circle(mut uses: Uses) {
    while !uses.is_empty() {
        let (users, before) =
            (BTreeSet::from_iter(uses.iter().map(|one| one.0.clone())), uses.len());
        uses.retain(|(_, used)| users.contains(used));
        assert!(uses.len() < before, "a circle: {uses:?}");
    }
}

#[test]
fn the_commands_folders_point_downwards() {
    let depth =
        |folder: &str| LAYERS.iter().position(|layer| layer.split(' ').any(|it| it == folder));
    let uses = uses("src", "crate::");
    for (folder, used) in &uses {
        assert!(depth(folder) <= depth(used), "{folder} uses {used}");
    }
    assert_no_circle(uses);
}

#[test]
fn the_runtime_has_no_circle() {
    assert_no_circle(uses("src/team", "crate::team::"));
}

#[test]
fn no_kernel_names_a_problem_and_no_two_problems_use_each_other() {
    let mut uses = uses("agents/src", "crate::");
    uses.retain(|(_, used)| PROBLEMS.contains(&used.as_str()));
    assert!(uses.iter().all(|(user, _)| PROBLEMS.contains(&user.as_str())), "{uses:?}");
    assert_no_circle(uses);
}
