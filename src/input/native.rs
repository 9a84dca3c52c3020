//! Instances in their native layouts. Fingerprints are taken from these texts, so they must not change.

use std::fmt::Write;

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::{Job, Tardiness};
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Problem, Time};

use crate::input::find::text::RANGES;
use crate::input::read::parallel::{SETUPS, WEIGHTS};

/// Writes a job shop.
pub fn jobshop(shop: &JobShop) -> String {
    let mut text = format!("{} {}\n", shop.job_count(), shop.machine_count());
    for job in shop.jobs() {
        let pairs: Vec<_> = shop
            .route(job)
            .iter()
            .map(|op| format!("{} {}", op.machine.index(), op.time))
            .collect();
        text += &pairs.join(" ");
        text.push('\n');
    }
    text
}

/// Writes a `tardiness` instance.
pub fn tardiness(shop: &Tardiness) -> String {
    let line = |of: fn(&Job) -> i64| {
        shop.all_jobs().iter().map(|job| of(job).to_string()).collect::<Vec<_>>().join(" ")
    };
    let size = shop.size();
    format!(
        "{} {}\n{}\n{}\n{}\n",
        size.jobs,
        size.machines,
        line(|job| job.time),
        line(|job| job.weight),
        line(|job| job.due)
    )
}

/// Writes an `unrelated` instance.
pub fn unrelated(shop: &Unrelated) -> String {
    write_times(shop, shop.times())
}

/// Writes a `setups` instance.
pub fn setups(shop: &Setups) -> String {
    write_times(shop, shop.times())
        + &write_section(SETUPS, shop.size().jobs, shop.setups().iter().copied())
}

/// Writes a `resources` instance.
pub fn resources(shop: &Resources) -> String {
    let mut text = write_times(shop, shop.times());
    for (index, name) in RANGES.as_flattened().iter().enumerate() {
        let values =
            shop.changeovers().iter().map(|of| [of.setup, of.resources].as_flattened()[index]);
        text += &write_section(name, shop.size().jobs, values);
    }
    text + &format!("{WEIGHTS} {} {}\n", shop.weights().resource, shop.weights().time)
}

fn write_times<'a>(shop: &impl Problem, times: impl Iterator<Item = &'a [Time]>) -> String {
    let mut text =
        format!("{} {machines} 1\n{machines}\n", shop.size().jobs, machines = shop.size().machines);
    for row in times {
        let pairs: Vec<_> =
            row.iter().enumerate().map(|(machine, time)| format!("{machine} {time}")).collect();
        text += &(pairs.join(" ") + "\n");
    }
    text
}

fn write_section(name: &str, jobs: usize, values: impl Iterator<Item = u32>) -> String {
    let mut text = format!("{name}\n");
    for (index, value) in values.enumerate() {
        if index % (jobs * jobs) == 0 {
            text += &format!("M{}\n", index / (jobs * jobs));
        }
        // Writing to a string cannot fail.
        let _ = write!(text, "{value}{}", if (index + 1) % jobs == 0 { '\n' } else { ' ' });
    }
    text
}
