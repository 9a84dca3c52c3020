use ateam::agents::jobshop::JobShop;
use ateam::{Catalogue, InputError, Team, TeamFile};
use proptest::prelude::*;

const VALID: &str = r#"problem = "jobshop"
[stop]
time = "10s"
[memory.complete]
holds = "complete"
capacity = 50
policy = { kind = "d4", tolerance = 0.1 }
[memory.partial]
holds = "partial"
[agent.start]
kind = "random"
fills = "complete"
[agent.ite]
kind = "ite"
reads = "complete"
writes = "partial"
[agent.hybrid]
kind = "gt-hybrid"
reads = ["partial"]
writes = "complete"
delta = 0.1
share = 2
copies = 1
joins = "2s"
"#;

fn validate(text: &str) -> Result<Team<JobShop>, InputError> {
    Team::new(TeamFile::parse("team.toml", text)?, Catalogue::default())
}

#[test]
fn each_fault_gets_its_line_and_its_mend() {
    assert!(validate(VALID).is_ok());
    let faults = [
        ("[stop]", "[stpo]", 2, "did you mean `stop`?"),
        ("\"10s\"", "\"ten\"", 3, "like 500ms"),
        ("holds = \"complete\"", "holds = \"compelte\"", 5, "did you mean `complete`?"),
        ("capacity", "capactiy", 6, "did you mean `capacity`?"),
        ("= 50", "= 0", 6, "from 1 to"),
        ("= 50", "= 50 50", 6, "not valid TOML"),
        ("\"d4\"", "\"divers\"", 7, "did you mean `diverse`?"),
        ("tolerance", "tolerence", 7, "did you mean `tolerance`?"),
        ("holds = \"partial\"", "holds = \"partial\"\npolicy = \"d1\"", 10, "remove `policy`"),
        ("[agent.start]", "[agent.'a/b']", 10, "cannot be a name"),
        ("kind = \"random\"", "knid = \"random\"", 11, "did you mean `kind`?"),
        ("\"random\"", "\"tabo\"", 11, "did you mean `tabu`?"),
        ("fills = \"complete\"", "", 10, "add `writes`"),
        ("fills = \"complete\"", "fills = \"complete\"\nwrites = \"complete\"", 12, "remove one"),
        ("reads = \"complete\"", "reads = \"complet\"", 15, "did you mean `complete`?"),
        ("reads = \"complete\"", "", 13, "add `reads`"),
        ("writes = \"partial\"", "writes = \"complete\"", 16, "use `partial`"),
        ("[\"partial\"]", "[\"partial\", \"complete\"]", 19, "use `partial`"),
        ("delta = 0.1", "delta = 1.5", 21, "from 0 to 1"),
        ("delta = 0.1", "delta = nan", 21, "from 0 to 1"),
        ("delta = 0.1", "detla = 0.1", 21, "did you mean `delta`?"),
        ("share = 2", "paused = [0]", 22, "a list of copies"),
        ("share = 2", "share = 0", 22, "from 0.001"),
        ("copies = 1", "copies = \"all\"", 23, "\"threads\""),
        ("joins = \"2s\"", "joins = \"2s\"\nleaves = \"1s\"", 25, "later than `joins`"),
        ("\"jobshop\"", "\"toy\"", 1, "the problem is `jobshop`"),
    ];
    for (right, wrong, line, mend) in faults {
        let error = validate(&VALID.replacen(right, wrong, 1)).err().expect(wrong);
        let text = error.to_string();
        assert!(
            text.starts_with(&format!("team.toml, line {line}: ")) && text.contains(mend),
            "{wrong}: {text}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_valid_or_has_an_error_with_a_line(
        at in 0..VALID.len(), cut in 0..12usize, junk in "[\\[\\]{}=\"a-z0-9.\n é-]{0,6}",
    ) {
        let text = format!("{}{junk}{}", &VALID[..at], &VALID[(at + cut).min(VALID.len())..]);
        if let Err(error) = validate(&text) {
            prop_assert!(error.line.is_some(), "{error}");
        }
    }
}
