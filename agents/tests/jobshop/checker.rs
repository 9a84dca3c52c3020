use ateam_agents::jobshop::JobShop;
use ateam_agents::{Problem, Row};

fn verdict(change: impl FnOnce(&mut Vec<Row>)) -> Result<i64, &'static str> {
    let shop = JobShop::new(2, &[vec![(0, 4), (1, 2)], vec![(1, 3), (0, 0)]]).unwrap();
    let mut rows = vec![
        Row::new(0, 0, 0, 0, 4),
        Row::new(0, 1, 1, 4, 6),
        Row::new(1, 0, 1, 0, 3),
        Row::new(1, 1, 0, 4, 4),
    ];
    change(&mut rows);
    shop.check(&rows).map_err(|violation| violation.rule)
}

#[test]
fn a_feasible_timetable_passes_in_any_row_order() {
    assert_eq!(verdict(|_| {}), Ok(6));
    assert_eq!(verdict(|rows| rows.reverse()), Ok(6));
}

#[test]
fn each_broken_rule_is_named() {
    assert_eq!(verdict(|rows| rows.truncate(3)), Err("missing"));
    assert_eq!(verdict(|rows| rows.push(rows[0].clone())), Err("duplicate"));
    assert_eq!(verdict(|rows| rows[0].job = 9), Err("unknown"));
    assert_eq!(verdict(|rows| rows[0].machine = 1), Err("machine"));
    assert_eq!(verdict(|rows| rows[1].end = 7), Err("duration"));
    assert_eq!(verdict(|rows| rows[1].start = i64::MAX), Err("duration"));
    assert_eq!(verdict(|rows| rows[0] = Row::new(0, 0, 0, -1, 3)), Err("start"));
    assert_eq!(verdict(|rows| rows[1] = Row::new(0, 1, 1, 3, 5)), Err("precedence"));
    let late = [Row::new(1, 0, 1, 2, 5), Row::new(1, 1, 0, 5, 5)];
    assert_eq!(verdict(|rows| rows[2..].clone_from_slice(&late)), Err("overlap"));
}

#[test]
fn an_operation_of_no_time_cannot_interrupt_another() {
    assert_eq!(verdict(|rows| rows[3] = Row::new(1, 1, 0, 3, 3)), Err("overlap"));
}

#[test]
fn the_rows_of_operations_of_no_time_must_keep_the_routes() {
    let shop = JobShop::new(2, &[vec![(0, 0), (1, 0), (1, 0)], vec![(1, 0), (0, 0)]]).unwrap();
    let [a0, a1, a2, b0, b1] = [(0, 0, 0), (0, 1, 1), (0, 2, 1), (1, 0, 1), (1, 1, 0)];
    let verdict = |order: [(usize, usize, usize); 5]| {
        let rows = order.map(|(job, position, machine)| Row::new(job, position, machine, 3, 3));
        shop.check(&rows).map_err(|violation| violation.rule)
    };
    assert_eq!(verdict([a1, a2, b0, a0, b1]), Ok(3));
    assert_eq!(verdict([a0, a2, a1, b0, b1]), Err("precedence"));
    // Each machine starts with an operation that waits for the other's last.
    assert_eq!(verdict([a1, a2, b0, b1, a0]), Err("precedence"));
}
