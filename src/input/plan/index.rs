//! From the names in a plan to the instance's jobs, steps, machines and workers.

use std::collections::HashMap;

use super::{Entry, Reference};
use crate::input::Result;
use crate::input::place::Place;
use crate::record::Legend;
use crate::record::decimal::Decimal;
use crate::record::error::suggest;
use crate::record::text::guard;

/// The instance's jobs, machines or workers by name. Empty if they have none.
pub(super) struct Index<'a>(&'a str, HashMap<String, usize>);

impl<'a> Index<'a> {
    fn new(noun: &'a str, names: &[String]) -> Self {
        // A spreadsheet may save a name with or without the quote that kept it text.
        let names: Vec<String> = names
            .iter()
            .map(|name| unicode_normalization::UnicodeNormalization::nfc(name.as_str()).collect())
            .collect();
        let guarded = names.iter().map(|name| guard(name).trim().to_owned()).zip(0..);
        Self(
            noun,
            names.iter().map(|name| name.trim().to_owned()).zip(0..).chain(guarded).collect(),
        )
    }

    /// By its name, where both sides have one.
    pub fn by_name(&self, reference: &Reference) -> Option<usize> {
        match &reference.name {
            Some(name) if !self.1.is_empty() => self.1.get(name.trim()).copied(),
            name => reference.index.or_else(|| {
                Decimal::parse(name.as_ref()?, Default::default()).ok()?.exactly(0)?.try_into().ok()
            }),
        }
    }

    pub fn require(
        &self,
        found: Option<usize>,
        reference: &Reference,
        place: Place<'_>,
    ) -> Result<usize> {
        found.ok_or_else(|| {
            let name = reference.name.as_deref().unwrap_or_default();
            let mend = if self.1.is_empty() {
                "give its number, from 0".to_owned()
            } else {
                suggest(name, self.1.keys().map(String::as_str))
            };
            place.error(format!("the instance has no {} `{name}`; {mend}", self.0))
        })
    }

    /// By its position, where the plan gives that.
    pub fn find(&self, reference: &Reference, place: Place<'_>) -> Result<usize> {
        self.require(reference.index.or_else(|| self.by_name(reference)), reference, place)
    }
}

pub(super) fn indices(legend: &Legend) -> [Index<'static>; 3] {
    [("job", &legend.jobs), ("machine", &legend.machines), ("worker", &legend.workers)]
        .map(|(noun, names)| Index::new(noun, names))
}

/// An entry's operation by its name, where both sides have one, since steps may have come and gone.
pub(super) fn step(entry: &Entry, job: usize, legend: &Legend) -> Option<usize> {
    let Reference { index, name } = &entry.operation;
    match (name, legend.operations.get(job).filter(|names| !names.is_empty())) {
        (Some(name), Some(names)) => {
            let is_it = |position: &usize| {
                names.get(*position).is_some_and(|own| own == name || guard(own) == *name)
            };
            index.filter(is_it).or_else(|| (0..names.len()).find(is_it))
        }
        _ => *index,
    }
}
