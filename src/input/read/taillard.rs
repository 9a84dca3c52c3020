//! Taillard's layout: a header, a matrix of times and one of machines, with or without their titles.

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;

use crate::input::Result;
use crate::input::decode::lines::Lines;
use crate::input::description::Description;

pub(super) fn read(mut lines: Lines<'_>) -> Result<Description<'_>> {
    let header = lines.expect(String::new)?;
    let [jobs @ (1..), machines @ (1..), ..] = header.wholes()?[..] else {
        return Err(header.error("the header must start with the numbers of jobs and machines"));
    };
    let mut matrix = |title: &str| {
        if lines.peek().is_some_and(|line| line.is(title)) {
            lines.next();
        }
        let row = |job| {
            let short = || {
                format!(
                    "the {title} end after {job} of the {jobs} jobs: add the missing lines, or correct the header"
                )
            };
            match lines.expect(short)? {
                line if line.is_heading() => Err(line.error(short())),
                line if line.width() != machines => Err(line.error(format!(
                    "this row of the {title} has {} numbers: give {machines}",
                    line.width()
                ))),
                line => Ok(line),
            }
        };
        (0..jobs).map(row).collect::<Result<Vec<_>>>()
    };
    let (times, routes) = (matrix("times")?, matrix("machines")?);
    if lines.peek().is_some_and(|line| line.is_numeric())
        && !lines.clone().nth(1).is_some_and(|line| line.is("Times"))
    {
        lines.end("remove it, or correct the header")?;
    }
    let mut shop = Description::new(header.place, Some(JobShop::NAME));
    let is_from_1 = routes.iter().any(|line| line.words().any(|word| word.parse() == Ok(machines)));
    for (times, route) in times.iter().zip(routes) {
        let mut visits: Vec<_> = route.words().zip(times.words()).collect();
        // A short job is padded to the matrix's width.
        let is_padding = |visit: &mut (&str, &str)| {
            matches!(visit, ("-1" | "0", "-1") | ("-1", "0")) || is_from_1 && *visit == ("0", "0")
        };
        while visits.pop_if(is_padding).is_some() {}
        visits.iter().try_for_each(|visit| times.push(visit.1, &mut shop.times))?;
        let machines = visits.iter().map(|visit| route.whole(visit.0));
        shop.add_route(route.place, machines.collect::<Result<_>>()?);
    }
    shop.number_machines(Some(machines));
    Ok(shop)
}
