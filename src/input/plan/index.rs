//! From the names in a plan to the instance's jobs, steps, machines and workers.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Entry, Reference};
use crate::input::Result;
use crate::input::place::Place;
use crate::record::Legend;
use crate::record::decimal::Decimal;
use crate::record::error::suggest;
use crate::record::label::{label, labels, read_back, spelt_out};
use crate::record::text::guard;

/// The kind of a plan's file, which decides how a name is written in it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Medium {
    #[default]
    Json,
    Csv,
    Workbook,
}

/// The instance's jobs, machines or workers by name.
pub(super) struct Index<'a> {
    noun: &'static str,
    /// Empty if they have none.
    names: &'a [String],
    by_text: HashMap<String, usize>,
}

impl<'a> Index<'a> {
    /// Those of the jobs, the machines and the workers.
    pub fn all(legend: &'a Legend, medium: Medium) -> [Self; 3] {
        [("job", &legend.jobs), ("machine", &legend.machines), ("worker", &legend.workers)]
            .map(|(noun, names)| Self::new(noun, names, medium))
    }

    pub fn new(noun: &'static str, names: &'a [String], medium: Medium) -> Self {
        let labels = labels(names);
        let written = |(name, label): (&String, &Cow<'_, str>)| match medium {
            Medium::Json => name.clone(),
            Medium::Csv => read_back(&guard(label)),
            Medium::Workbook => read_back(label),
        };
        let mut by_text: HashMap<_, _> = names.iter().zip(&labels).map(written).zip(0..).collect();
        // A spreadsheet may save a name with or without the quote that kept it text, and the names that
        // it once had to be told from may have gone.
        for (index, name) in names.iter().enumerate() {
            let label = label(name);
            let spelt = (read_back(&label) != *name).then(|| spelt_out(name));
            let forms = [name, &*label].map(|text| [read_back(text), read_back(&guard(text))]);
            for text in forms.into_iter().flatten().chain(spelt) {
                by_text.entry(text).or_insert(index);
            }
        }
        Self { noun, names, by_text }
    }

    fn position(&self, text: &str) -> Option<usize> {
        self.by_text.get(text).or_else(|| self.by_text.get(&read_back(text))).copied()
    }

    /// The instance's name that a plan's text stands for.
    pub fn own(&self, text: &str) -> Option<&'a str> {
        self.position(text).map(|index| &*self.names[index])
    }

    /// By its name, where both sides have one.
    pub fn by_name(&self, reference: &Reference) -> Option<usize> {
        match &reference.name {
            Some(name) if !self.names.is_empty() => self.position(name),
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
            let mend = if self.names.is_empty() {
                "give its number, from 0".to_owned()
            } else {
                suggest(name, labels(self.names).iter().map(|label| &**label))
            };
            place.error(format!("the instance has no {} `{name}`; {mend}", self.noun))
        })
    }

    /// By its position, where the plan gives that.
    pub fn find(&self, reference: &Reference, place: Place<'_>) -> Result<usize> {
        self.require(reference.index.or_else(|| self.by_name(reference)), reference, place)
    }
}

/// An entry's operation by its name, where both sides have one, since steps may have come and gone.
pub(super) fn step(entry: &Entry, job: usize, legend: &Legend) -> Option<usize> {
    let Reference { index, name } = &entry.operation;
    match (name, legend.operations.get(job).filter(|names| !names.is_empty())) {
        (Some(name), Some(names)) => {
            let written = read_back(&label(name));
            let is_named = |own: &String| {
                let own = label(own);
                read_back(&own) == written || read_back(&guard(&own)) == written
            };
            let is_it = |position: &usize| names.get(*position).is_some_and(is_named);
            index.filter(is_it).or_else(|| (0..names.len()).find(is_it))
        }
        _ => *index,
    }
}
