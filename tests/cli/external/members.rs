use serde_json::json;

use super::*;

/// Looks at three members, and destroys what it can. `tell` keeps each answer.
const TOUR: &str = r#"
tell() { ask "$1"; printf '%s\n' "$answer" >> told; }
tell '{"ask":"destroy","solution":1}'
tell '{"ask":"members"}'
best=${answer#*\"solution\":}; best=${best%%,*}
worst=${answer##*\"solution\":}; worst=${worst%%,*}
for number in 1 2 3; do tell "{\"ask\":\"schedule\",\"solution\":$number}"; done
tell "{\"ask\":\"destroy\",\"solution\":$best}"
tell "{\"ask\":\"destroy\",\"solution\":$worst,\"memory\":\"other\"}"
tell "{\"ask\":\"destroy\",\"solution\":$worst,\"memory\":\"c\"}"
tell "{\"ask\":\"destroy\",\"solution\":$worst}"
tell "{\"ask\":\"distances\",\"solution\":$worst}"
while :; do tell '{"ask":"members","wait":true}'; done
"#;

const TEAM: &str = "problem = 'jobshop'
memory.c = { holds = 'complete', capacity = 3, policy = 'keep', wait_until_full = true }
agent.first = { kind = 'random', fills = 'c' }
";

/// Spearman's footrule between two schedules of ta01, as a part of its greatest value.
fn distance(a: &Value, b: &Value) -> f64 {
    let places = |schedule: &Value| -> Vec<usize> {
        let mut rows = list(&schedule["schedule"]).to_vec();
        rows.sort_by_key(|row| (int(&row["job"]), int(&row["operation"])));
        let place = |row: &Value| {
            let on_machine = rows.iter().filter(|other| other["machine"] == row["machine"]);
            on_machine.filter(|other| int(&other["start"]) < int(&row["start"])).count()
        };
        rows.iter().map(place).collect()
    };
    let gaps = places(a).into_iter().zip(places(b)).map(|(a, b)| a.abs_diff(b));
    gaps.sum::<usize>() as f64 / (15 * (15 * 15 / 2)) as f64
}

#[test]
fn a_program_lists_measures_and_destroys_members_and_then_waits_for_a_change() {
    for way in ["--threads 2", "--deterministic --processors 2"] {
        let folder = Folder::new();
        folder.write("mine.sh", format!("{PRELUDE}{TOUR}"));
        folder.write("team.toml", format!("{TEAM}{MINE}reads = 'c'"));
        let flags = "--allow-commands --steps 9999 --trace trace.jsonl --trace-decisions";
        let result = folder.json(&format!("run team.toml ta01.txt {way} {flags}"));
        assert!(result["stop"] == "idle" && mine(&result)["failure"].is_null(), "{result}");
        let told: Vec<Value> =
            folder.read("told").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let [early, listed, _, _, _, best, elsewhere, worst, again, distances, .., last] =
            &told[..]
        else {
            panic!("{told:?}")
        };
        for refusal in [early, elsewhere] {
            assert!(refusal["error"].as_str().unwrap().contains("ask for `members`"), "{refusal}");
        }
        let memory = &listed["memories"][0];
        let members = list(&memory["members"]);
        assert!(memory["name"] == "c" && memory["capacity"] == 3 && members.len() == 3);
        assert!(members.is_sorted_by_key(|member| int(&member["objective"])));
        let schedule = |member: &Value| &told[1 + int(&member["solution"]) as usize];
        for (member, found) in members.iter().zip(list(&distances["distances"])) {
            assert!(
                member["agent"] == "first" && member["objective"] == schedule(member)["objective"]
            );
            assert_eq!(*found, distance(schedule(member), schedule(&members[2])));
        }
        assert_eq!([best, worst, again].map(|one| one["destroyed"] == true), [false, true, false]);

        let lines = events(&folder);
        let destroyed = lines.iter().filter(|line| line["event"] == "destroyed");
        let destroyed: Vec<_> =
            destroyed.map(|line| json!([line["agent"], line["solution"]])).collect();
        assert_eq!(destroyed, [json!(["mine", members[2]["solution"]])]);
        // The filler took the free place, and nothing has changed since.
        assert!(told.len() <= 12 && last.to_string().contains("\"solution\":4,"), "{last}");
    }
}
