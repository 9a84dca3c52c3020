//! Each folder of `src` uses only those on the lines below its own, and no two use each other.

use std::collections::BTreeSet;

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

fn depth(folder: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.split(' ').any(|name| name == folder))
}

#[test]
fn dependencies_point_downwards() {
    let mut uses = BTreeSet::new();
    for folder in LAYERS.iter().flat_map(|layer| layer.split(' ')) {
        for file in
            glob::glob(&format!("{}/src/{folder}/**/*.rs", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let source = std::fs::read_to_string(file.unwrap()).unwrap();
            let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
            let paths = code.flat_map(|line| line.split("crate::").skip(1));
            let used = paths.filter_map(|path| path.split(|c: char| !c.is_alphabetic()).next());
            uses.extend(
                used.filter(|&used| used != folder && depth(used).is_some())
                    .map(|used| (folder, used.to_owned())),
            );
        }
    }
    assert!(uses.contains(&("cli", "input".to_owned())));
    for (folder, used) in &uses {
        assert!(depth(folder) <= depth(used), "{folder} uses {used}");
    }
    // Without a circle, some folder always uses none of those that are left.
    while !uses.is_empty() {
        let (users, before) = (BTreeSet::from_iter(uses.iter().map(|one| one.0)), uses.len());
        uses.retain(|(_, used)| users.contains(used.as_str()));
        assert!(uses.len() < before, "a circle: {uses:?}");
    }
}
