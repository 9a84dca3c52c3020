//! The Python package is a workspace of its own, so cargo does not give it this one's profile.

use toml_edit::DocumentMut;

fn read(file: &str) -> DocumentMut {
    let path = format!("{}/{file}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap().parse().unwrap()
}

fn optimised_packages(manifest: &DocumentMut) -> Vec<&str> {
    let packages = manifest["profile"]["release"]["package"].as_table().unwrap();
    packages.iter().map(|(name, _)| name).filter(|name| *name != "*").collect()
}

#[test]
fn the_python_package_is_optimised_like_the_command() {
    let tables = |manifest: &DocumentMut| {
        let release = &manifest["profile"]["release"];
        (release.to_string(), release["package"].to_string())
    };
    let command = tables(&read("Cargo.toml"));
    assert!(command.1.contains("ateam-agents"));
    assert_eq!(command, tables(&read("python/Cargo.toml")));
}

/// An update can replace a package with another, which would then be left unoptimised.
#[test]
fn every_optimised_package_is_in_use() {
    let manifest = read("Cargo.toml");
    for lock in ["Cargo.lock", "python/Cargo.lock"] {
        let locked = read(lock);
        let locked = locked["package"].as_array_of_tables().unwrap();
        for name in optimised_packages(&manifest) {
            let found = locked.iter().any(|package| package["name"].as_str() == Some(name));
            assert!(found, "{lock} has no {name}: name what replaces it in the release profile");
        }
    }
}
