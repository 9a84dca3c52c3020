use ateam_agents::resources::{Changeover, Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Problem, Row};

fn verdict(problem: &impl Problem, rows: &[(usize, usize, i64, i64)]) -> Result<i64, &'static str> {
    let rows: Vec<_> = rows
        .iter()
        .map(|&(job, machine, start, end)| Row::new(job, 0, machine, start, end))
        .collect();
    problem.check(&rows).map_err(|violation| violation.rule)
}

#[test]
fn each_broken_rule_of_parallel_machines_is_named() {
    let shop = Unrelated::new(&[vec![3, 5], vec![4, 1]]).unwrap();
    assert_eq!(verdict(&shop, &[(1, 0, 3, 7), (0, 0, 0, 3)]), Ok(7));
    assert_eq!(verdict(&shop, &[(0, 0, 0, 3)]), Err("missing"));
    assert_eq!(verdict(&shop, &[(0, 0, 0, 3), (0, 1, 0, 5)]), Err("duplicate"));
    assert_eq!(verdict(&shop, &[(2, 0, 0, 3)]), Err("unknown"));
    assert_eq!(verdict(&shop, &[(0, 2, 0, 3)]), Err("machine"));
    assert_eq!(verdict(&shop, &[(0, 0, -1, 2)]), Err("start"));
    assert_eq!(verdict(&shop, &[(0, 1, 0, 3)]), Err("duration"));
    assert_eq!(verdict(&shop, &[(0, 0, 0, 3), (1, 0, 2, 6)]), Err("overlap"));
}

#[test]
fn setups_need_their_time_also_before_the_first_job() {
    let shop = Setups::new(&[vec![3], vec![4]], vec![1, 2, 9, 0]).unwrap();
    assert_eq!(verdict(&shop, &[(0, 0, 1, 4), (1, 0, 6, 10)]), Ok(10));
    assert_eq!(verdict(&shop, &[(0, 0, 0, 3), (1, 0, 6, 10)]), Err("setup"));
    assert_eq!(verdict(&shop, &[(1, 0, 0, 4), (0, 0, 6, 9)]), Err("setup"));
}

#[test]
fn a_setup_is_as_long_as_its_resources_make_it() {
    let changeovers = vec![Changeover::new([10, 30], [1, 3]); 4];
    let shop = Resources::new(&[vec![5], vec![7]], changeovers, Weights::default()).unwrap();
    let with = |resources, gap: i64| {
        let mut second = Row::new(1, 0, 0, 5 + gap, 12 + gap);
        second.resources = Some(resources);
        shop.check(&[Row::new(0, 0, 0, 0, 5), second]).map_err(|violation| violation.rule)
    };
    assert_eq!(
        [with(1, 30), with(2, 20), with(3, 10)],
        [Ok(50 + 5 + 42), Ok(100 + 5 + 32), Ok(150 + 5 + 22)]
    );
    assert_eq!(
        [with(2, 19), with(0, 99), with(4, 99)],
        [Err("setup"), Err("resources"), Err("resources")]
    );
    assert_eq!(shop.lower_bound(), 97);
}
