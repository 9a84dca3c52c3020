//! The data of MiniZinc's job shop model.

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;

use crate::InputError;
use crate::input::Result;
use crate::input::description::Description;
use crate::input::find::text::MINIZINC;
use crate::input::place::Place;
use crate::record::decimal::{Decimal, Notation};

pub(super) fn read<'a>(origin: &'a str, text: &str) -> Result<Description<'a>> {
    let lines: Vec<&str> =
        text.lines().map(|line| line.split('%').next().unwrap_or_default()).collect();
    let text = lines.join("\n");
    let [jobs, machines, times] = MINIZINC.map(|name| assignment(origin, &text, name));
    let [(header, jobs), (place, machines), (times_place, times)] = [jobs?, machines?, times?];
    let whole = |&(place, number): &(Place<'_>, Decimal)| {
        let whole = number.exactly(0).and_then(|whole| usize::try_from(whole).ok());
        whole.ok_or_else(|| place.error(format!("`{number}` must be a whole number of 0 or more")))
    };
    let jobs = jobs.first().map(whole).transpose()?.unwrap_or(0);
    if machines.is_empty() || !machines.len().is_multiple_of(jobs) {
        return Err(place.error(format!(
            "{} machines do not make {jobs} equal jobs: correct them or `n_jobs`",
            machines.len()
        )));
    }
    if times.len() != machines.len() {
        return Err(times_place.error(format!(
            "there are {} durations: give {}, as many as machines",
            times.len(),
            machines.len()
        )));
    }
    let mut shop = Description::new(header, Some(JobShop::NAME));
    times.iter().try_for_each(|&(place, time)| place.blame(shop.times.push(time)))?;
    for row in machines.chunks(machines.len() / jobs) {
        shop.add_route(row[0].0, row.iter().map(whole).collect::<Result<_>>()?);
    }
    shop.number_machines(None);
    Ok(shop)
}

/// Where a name is assigned, and its numbers.
type Assignment<'a> = (Place<'a>, Vec<(Place<'a>, Decimal)>);

fn assignment<'a>(origin: &'a str, text: &str, name: &str) -> Result<Assignment<'a>> {
    let value = |(at, _): (usize, &str)| text[at + name.len()..].trim_start().strip_prefix('=');
    let rest = text.match_indices(name).find_map(value).ok_or_else(|| {
        InputError::new(origin, None, format!("`{name}` is not assigned: add it"))
    })?;
    let place_of = |rest: &str| Place {
        origin,
        line: 1 + text[..text.len() - rest.len()].matches('\n').count(),
    };
    let length = rest.find(';').unwrap_or(rest.len());
    let (start, end) = (
        rest[..length].rfind('[').map_or(0, |at| at + 1),
        rest[..length].rfind(']').unwrap_or(length),
    );
    let (mut place, mut numbers) = (place_of(&rest[start..]), Vec::new());
    for line in rest.get(start..end).unwrap_or_default().lines() {
        for word in line.split([',', '|', ' ', '\t']).filter(|word| !word.is_empty()) {
            numbers.push((place, place.blame(Decimal::parse(word, Notation::default()))?));
        }
        place.line += 1;
    }
    Ok((place_of(rest), numbers))
}
