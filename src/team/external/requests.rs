//! What a program's requests do to its memories.

use std::sync::Arc;

use ateam_agents::{COMPLETE, Objective, PARTIAL, Rng, Row};

use super::members;
use super::protocol::{self, Request};
use crate::memory::AnySolution;
use crate::team::dispatcher::{Lull, Outcome, Wait};
use crate::team::port::Port;

/// The answer, or why the request is refused, unless there is nothing to read yet.
pub(super) fn answer(
    request: &Request,
    port: &mut Port,
    rng: &mut Rng,
) -> Result<Result<String, String>, Lull> {
    let shared = Arc::clone(&port.shared);
    let (problem, legend) = (&shared.problem, &shared.legend);
    let schedule = |solution: &dyn AnySolution| {
        Ok(protocol::schedule(&problem.rows(solution), solution.objective(), legend))
    };
    let no_best = || Lull::Ends(Outcome::Sleeps(Wait::Best(shared.best.watch())));
    Ok(match request {
        Request::Pick if port.reads(COMPLETE) => schedule(&*port.pick(rng).ok_or(Lull::NoInput)?),
        // As any improver that reads nothing, it has to be able to work alone.
        Request::Pick => {
            let quick = || Some(problem.quick_solution());
            let is_feasible = |start: &Arc<dyn AnySolution>| start.objective() < Objective::MAX;
            schedule(&*port.best_solution().or_else(quick).filter(is_feasible).ok_or_else(no_best)?)
        }
        Request::Best => schedule(&*port.best_solution().ok_or_else(no_best)?),
        Request::Take if port.reads(PARTIAL) => {
            let rows = problem.partial_rows(&port.take(PARTIAL).ok_or(Lull::NoInput)?);
            let unable =
                || "unknown: the problem cannot show a partial solution as rows".to_owned();
            rows.map(|rows| protocol::partial(&rows, legend)).ok_or_else(unable)
        }
        Request::Take => Ok(protocol::partial(&[], legend)),
        Request::Members { waits } => members::list(port, *waits)?,
        Request::Member(action, named) => members::act(port, *action, named),
        Request::Submit(rows) => writable(rows, COMPLETE, port).and_then(|rows| submit(rows, port)),
        Request::Send(rows) => writable(rows, PARTIAL, port).and_then(|rows| {
            let partial = problem.adopt_partial(rows).map_err(|fault| legend.explain(&fault))?;
            port.send(PARTIAL, partial);
            Ok(protocol::sent())
        }),
    })
}

fn writable<'a>(
    rows: &'a Result<Vec<Row>, String>,
    holds: &str,
    port: &Port,
) -> Result<&'a [Row], String> {
    if !port.writes(holds) {
        return Err(format!("writes: the agent writes no {holds} memory: add one to its `writes`"));
    }
    rows.as_deref().map_err(String::clone)
}

fn submit(rows: &[Row], port: &mut Port) -> Result<String, String> {
    let (problem, legend) = (&port.shared.problem, Arc::clone(&port.shared.legend));
    problem.check(rows).map_err(|fault| legend.explain(&fault))?;
    legend.all_within_shifts(rows).map_err(|fault| format!("shifts: {fault}"))?;
    let solution =
        problem.adopt(rows).ok_or("unknown: the problem cannot make a solution of rows")?;
    let objective = solution.objective();
    Ok(protocol::verdict(port.write(solution, true), objective, &legend))
}
