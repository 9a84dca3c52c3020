//! The order that some rows from outside ask a partial solution to keep.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::ids::OpId;
use crate::{Row, Violation};

pub(crate) fn broken(rule: &'static str, row: &Row, fault: &str) -> Violation {
    Violation::new(rule, format!("job {} operation {} {fault}", row.job, row.operation))
}

/// The rows' indices in an order that keeps the instance's precedences, and on each machine and with
/// each worker the order of the starts. Their times need not fit together in any other way.
///
/// `ops` has each row's operation, of `count` in all, and `arcs` the precedences as (before, after).
pub(crate) fn in_turn(
    rows: &[Row],
    ops: &[OpId],
    count: usize,
    mut arcs: Vec<(OpId, OpId)>,
) -> Result<Vec<usize>, Violation> {
    let mut row_of = vec![None; count];
    for (index, op) in ops.iter().enumerate() {
        if row_of[op.index()].replace(index).is_some() {
            return Err(broken("duplicate", &rows[index], "appears twice"));
        }
    }
    // The precedences alone settle the order of operations of no length at one instant.
    let mut by_start = walk(rows, &row_of, &mut arcs);
    by_start.sort_by_key(|&index| (rows[index].start, rows[index].end));
    let (mut on_machine, mut with_worker) = (HashMap::new(), HashMap::new());
    for &index in &by_start {
        let (row, op) = (&rows[index], ops[index]);
        let before = on_machine.insert(row.machine, op).into_iter();
        let before = before.chain(row.worker.and_then(|worker| with_worker.insert(worker, op)));
        arcs.extend(before.map(|before| (before, op)));
    }
    let order = walk(rows, &row_of, &mut arcs);
    order.iter().for_each(|&index| row_of[ops[index].index()] = None);
    match by_start.into_iter().find(|&index| row_of[ops[index].index()].is_some()) {
        Some(stuck) => Err(broken(
            "precedence",
            &rows[stuck],
            "can never start, as the order of these rows and that of the jobs make a cycle",
        )),
        None => Ok(order),
    }
}

/// The rows that no cycle holds back, each as early as the arcs allow.
fn walk(rows: &[Row], row_of: &[Option<usize>], arcs: &mut [(OpId, OpId)]) -> Vec<usize> {
    arcs.sort_unstable();
    let mut unmet = vec![0u32; row_of.len()];
    arcs.iter().for_each(|(_, after)| unmet[after.index()] += 1);
    // An operation without a row passes at once.
    let entry = |op: usize| {
        Reverse((row_of[op].map(|index| (rows[index].start, rows[index].end, index)), op))
    };
    let mut ready: BinaryHeap<_> =
        (0..unmet.len()).filter(|&op| unmet[op] == 0).map(entry).collect();
    let mut order = Vec::with_capacity(rows.len());
    while let Some(Reverse((_, op))) = ready.pop() {
        order.extend(row_of[op]);
        let from = arcs.partition_point(|(before, _)| before.index() < op);
        for (_, after) in arcs[from..].iter().take_while(|(before, _)| before.index() == op) {
            unmet[after.index()] -= 1;
            ready.extend((unmet[after.index()] == 0).then(|| entry(after.index())));
        }
    }
    order
}
