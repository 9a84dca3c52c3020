//! The problem as a plant, so that it can take further rules or another objective.

use super::Unrelated;
use crate::Problem;
use crate::shop::{Job, Plant};

impl From<&Unrelated> for Plant {
    fn from(shop: &Unrelated) -> Self {
        Plant::of(
            shop.size().machines,
            shop.times().enumerate().map(|(family, times)| Job::on_any(family, times)),
        )
    }
}
