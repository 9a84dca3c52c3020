use crate::support::*;

#[test]
fn taillards_seeds_give_the_projects_ta01() {
    let folder = Folder::new();
    let generated = folder.ok(
        "generate taillard --jobs 15 --machines 15 --time-seed 840612802 --machine-seed 398197754",
    );
    assert!(generated.starts_with("15 15\n6 94 12 66 4 10 "));
    assert_eq!(generated, folder.read("ta01.txt"));
}

#[test]
fn agents_lists_roles_parameters_and_defaults() {
    let listing = Folder::new().ok("agents");
    for part in [
        "gt-hybrid (constructor: partial or nothing -> complete)",
        "delta = 0.1: ",
        "tolerance = 0.1: ",
    ] {
        assert!(listing.contains(part), "{part}");
    }
}

#[test]
fn the_docs_name_every_agent_and_parameter() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/agents.md")).unwrap();
    for kind in list(&Folder::new().json("agents")) {
        let params = list(&kind["params"]).iter().map(|param| &param["name"]);
        for name in params.chain([&kind["kind"]]).map(|name| name.as_str().unwrap()) {
            assert!(page.contains(&format!("`{name}`")), "{name}");
        }
    }
}

#[test]
fn every_listed_team_is_valid_and_can_be_drawn() {
    let folder = Folder::new();
    for line in folder.ok("teams").lines() {
        let name = line.split(' ').next().unwrap();
        assert!(folder.ok(&format!("graph {name}")).starts_with("flowchart LR\n"));
        assert!(folder.ok(&format!("graph {name} --format dot")).contains(" -> m0"));
    }
}

#[test]
fn names_stay_text_in_a_graph() {
    let folder = Folder::new();
    folder.write("odd.toml", "problem = 'jobshop'\nmemory.end.holds = 'complete'\nagent.'<b>\"]' = { kind = 'random', fills = 'end' }");
    assert!(
        folder
            .ok("graph odd.toml")
            .contains("a0([\"#60;b#62;#34;#93;<br>random\"])\n    a0 -. fills .-> m0")
    );
    assert!(folder.ok("graph odd.toml --format dot").contains(r#"label="<b>\"]\nrandom""#));
}

#[test]
fn a_result_of_format_1_opens_whole() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/result-1.json", "result.json");
    folder.copy("instances/jobshop/small.txt", "small.txt");
    assert!(folder.ok("check small.txt result.json").starts_with("feasible"));

    let stored: serde_json::Value = serde_json::from_str(&folder.read("result.json")).unwrap();
    let read =
        serde_json::to_value(serde_json::from_value::<ateam::Report>(stored.clone()).unwrap())
            .unwrap();
    for (key, value) in stored.as_object().unwrap() {
        assert_eq!(&read[key], value, "{key}");
    }
}
