//! The checker. It accepts any amount of resources in a setup's range, not only the two that the search uses.

use super::{Changeover, Resources};
use crate::kernels::parallel::check;
use crate::{JobId, Objective, Problem, Row, Violation};

pub(super) fn check(shop: &Resources, rows: &[Row]) -> Result<Objective, Violation> {
    let (jobs, mut used) = (shop.size().jobs, 0i128);
    for sequence in check::by_machine(shop.size(), rows, |machine, job| {
        shop.times.of(JobId::new(job))[machine]
    })? {
        let mut before: Option<&Row> = None;
        for row in sequence {
            let changeover = before.map(|before| {
                shop.changeovers()[(row.machine * jobs + before.job) * jobs + row.job]
            });
            let Changeover { setup, resources } =
                changeover.unwrap_or(Changeover::new([0, 0], [0, 0]));
            let ([short, long], [few, many]) = (setup.map(i128::from), resources.map(i128::from));
            let given = i128::from(row.resources.unwrap_or(0));
            if !(few..=many).contains(&given) {
                let detail = format!(
                    "the setup of job {} has {given} resources, and must have {few} to {many}",
                    row.job
                );
                return Err(Violation::new("resources", detail));
            }
            // Times are whole, so one between the ends is rounded up.
            let needed = if few == many {
                short
            } else {
                long - (long - short) * (given - few) / (many - few)
            };
            check::setup(before.replace(row), row, needed as i64)?;
            used += given;
        }
    }
    let completions: i128 = rows.iter().map(|row| i128::from(row.end)).sum();
    let objective =
        i128::from(shop.weights().resource) * used + i128::from(shop.weights().time) * completions;
    objective.try_into().map_err(|_| Violation::new("objective", "it is too large to state"))
}
