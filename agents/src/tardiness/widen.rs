//! The problem as a plant, so that it can take further rules or another objective.

use super::Tardiness;
use crate::Problem;
use crate::shop::{Job, Measure, Measures, Plant};

impl From<&Tardiness> for Plant {
    fn from(shop: &Tardiness) -> Self {
        let machines = shop.size().machines;
        let jobs = shop.all_jobs().iter().enumerate().map(|(index, job)| Job {
            due: Some(job.due),
            weight: job.weight,
            ..Job::on_any(index, &vec![job.time; machines])
        });
        let objective = Some(Measures::default().with(Measure::Tardiness, 1));
        Plant { objective, ..Plant::of(machines, jobs) }
    }
}
