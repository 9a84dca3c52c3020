//! Runs the prover alone.

use std::sync::Arc;

use ateam_agents::{Idle, Objective, Params, Problem, Solution, Workbench};

/// The best schedule's objective when the prover has finished, which its bound must meet. `None` if it
/// found that there is no schedule. Every schedule is checked, and no bound may pass `witness`.
pub fn prove<P: Problem>(
    problem: &P,
    start: Option<P::Solution>,
    witness: Option<Objective>,
) -> Option<Objective> {
    let kind = P::kinds().into_iter().find(|kind| kind.info().name == "prover").unwrap();
    let (mut prover, mut bench) =
        (kind.build(problem, &Params::default()), Workbench::new(problem, 1));
    let mut best = start.as_ref().map(Solution::objective);
    start.into_iter().for_each(|start| bench.offer(Arc::new(start)));
    for _ in 0..200_000 {
        let step = bench.step(&mut *prover);
        assert!(witness.is_none() || bench.bound <= witness, "{:?} > {witness:?}", bench.bound);
        if let Some(found) = bench.submitted.pop() {
            assert_eq!(problem.check(&problem.rows(&found)), Ok(found.objective()));
            assert!(best.is_none_or(|best| found.objective() < best));
            best = Some(found.objective());
            bench.offer(Arc::new(found));
        }
        if step == Err(Idle::Finished) {
            assert_eq!(bench.bound.or(best.map(|_| 0)), best);
            assert_eq!(bench.is_infeasible, best.is_none());
            return best;
        }
    }
    panic!("the prover has not finished, between {:?} and {best:?}", bench.bound);
}
