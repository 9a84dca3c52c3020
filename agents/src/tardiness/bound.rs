//! A bound that needs no linear program, and so no limit on the horizon.

use super::{Job, Tardiness};
use crate::Objective;

/// How many sets of jobs are tried.
const SETS: usize = 16;

/// For the jobs that are due first, tardiness is at least lateness, whose weighted sum the bound of
/// Eastman, Even and Isaacs (1964) limits. Each other job costs at least what it would if it ran first.
pub(super) fn cheap(shop: &Tardiness) -> Objective {
    let mut by_due: Vec<Job> = shop.jobs.iter().copied().filter(|job| job.time > 0).collect();
    by_due.sort_by_key(|job| job.due);
    let machines = shop.machines as i128;
    let wide = |job: &Job| [job.time, job.weight, job.due].map(i128::from);
    let with_first = |count: usize| {
        let (early, late) = by_due.split_at(count);
        let mut early: Vec<[i128; 3]> = early.iter().map(wide).collect();
        early.sort_by(|[time_a, weight_a, _], [time_b, weight_b, _]| {
            (time_a * weight_b).cmp(&(time_b * weight_a))
        });
        // In units of 1 / 2m, to stay in integers.
        let (mut end, mut lateness) = (0, 0);
        for [time, weight, due] in early {
            end += time;
            lateness += weight * (2 * end + (machines - 1) * time - 2 * machines * due);
        }
        (lateness.max(0) as u128).div_ceil(2 * machines as u128) as Objective
            + late.iter().map(|job| job.cost(job.time)).sum::<Objective>()
    };
    (0..=SETS).map(|part| with_first(by_due.len() * part / SETS)).max().unwrap_or(0)
}
