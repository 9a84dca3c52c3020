//! Partial solutions that come from outside as rows, in any order.

use ateam_agents::rand::seq::SliceRandom;
use ateam_agents::rand::{RngExt, SeedableRng};
use ateam_agents::{Message, Objective, Params, Problem, Rng, Role, Row, Solution, Workbench};

/// Whether `rows` has every row of `kept` on its machine and with its worker, and none before one that
/// `kept` starts earlier there.
fn keeps(rows: &[Row], kept: &[Row], is_ordered: bool) -> bool {
    let find = |old: &Row| {
        rows.iter().find(|row| (row.job, row.operation) == (old.job, old.operation)).unwrap()
    };
    let is_in_order = |a: &Row, b: &Row| {
        let shares = a.machine == b.machine || a.worker.is_some() && a.worker == b.worker;
        !(is_ordered && shares && a.start < b.start) || find(a).end <= find(b).start
    };
    kept.iter().all(|old| (find(old).machine, find(old).worker) == (old.machine, old.worker))
        && kept.iter().all(|a| kept.iter().all(|b| is_in_order(a, b)))
}

/// Sends some rows of a schedule with `shaken` of them at other times, and has every constructor finish
/// them. False if they were refused as a cycle.
pub fn finish_shaken_rows<P: Problem, M: Message>(problem: &P, seed: u64, shaken: f64) -> bool {
    let (mut rng, base) = (Rng::seed_from_u64(seed), problem.quick_solution());
    if base.objective() == Objective::MAX {
        return true;
    }
    let (mut rows, part) = (problem.rows(&base), [0.0, 0.5, 0.9, 1.0][seed as usize % 4]);
    let end = rows.iter().map(|row| row.end).max().unwrap();
    rows.retain(|_| rng.random_bool(part));
    rows.shuffle(&mut rng);
    for row in &mut rows {
        if rng.random_bool(shaken) {
            row.start = rng.random_range(0..=end);
        }
    }
    let partial = match problem.adopt_partial(&rows) {
        Ok(partial) => partial,
        Err(violation) => {
            assert!(shaken > 0.0 && violation.rule == "precedence", "{violation}");
            return false;
        }
    };
    // A fixed start overrules the order, and unrelated machines have none.
    let is_pinned = problem.classes().contains(&"pinned");
    let is_ordered = !is_pinned && P::NAME != "unrelated";
    let shown = problem.partial_rows(&partial).unwrap();
    assert!(shown.len() == rows.len() && keeps(&shown, &rows, is_ordered));

    let is_constructor =
        |name: &str, role| role == Role::Constructor && !["lp-guided", "insertion"].contains(&name);
    for kind in P::kinds().iter().filter(|kind| is_constructor(kind.info().name, kind.info().role))
    {
        let (mut agent, mut bench) =
            (kind.build(problem, &Params::default()), Workbench::new(problem, seed));
        bench.give::<M>(partial.clone().downcast().unwrap());
        while bench.submitted.is_empty() && bench.step(&mut *agent).is_ok() {}
        let (name, made) = (kind.info().name, bench.submitted.pop().unwrap());
        if made.objective() < Objective::MAX || !is_pinned {
            let made_rows = problem.rows(&made);
            assert_eq!(problem.check(&made_rows), Ok(made.objective()), "{name}");
            // GRASP ends with a search.
            assert!(
                keeps(&made_rows, &rows, is_ordered) || name.contains("grasp"),
                "{name} on {seed}"
            );
        }
    }
    true
}

/// The rules that rows break with a job, a machine and a copy too many.
pub fn refusals<P: Problem>(problem: &P) -> [&'static str; 3] {
    let row = problem.rows(&problem.quick_solution()).remove(0);
    let (mut unknown, mut misplaced) = (row.clone(), row.clone());
    (unknown.job, misplaced.machine) = (usize::MAX, usize::MAX);
    [vec![unknown], vec![misplaced], vec![row.clone(), row]]
        .map(|rows| problem.adopt_partial(&rows).unwrap_err().rule)
}
