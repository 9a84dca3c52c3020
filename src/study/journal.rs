//! The runs that are done, so that an interrupted study can go on.
//!
//! Each run is stored with all that it depends on. A study takes the runs that match its own, so it
//! can also grow by seeds, forms and instances.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::runner::{Outcome, Trial, unwritable};
use crate::record::error::too_new;
use crate::store::{self, checkpoint::digest};
use crate::{Event, InputError, Report};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    /// The command that it is of.
    journal: String,
}

/// What makes a run the same as another.
#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Key {
    /// That of ateam, whose agents change from one release to the next.
    version: String,
    instance: String,
    /// A digest of the instance's numbers.
    fingerprint: String,
    variant: String,
    /// A digest of the form's team file.
    team: String,
    budget: String,
    deterministic: bool,
    /// The memory whose course is among the events.
    follows: Option<String>,
    seed: u64,
}

impl Key {
    fn of(trial: &Trial<'_>) -> Self {
        let form = trial.form;
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            instance: trial.instance.to_owned(),
            fingerprint: form.instance.fingerprint().to_owned(),
            variant: form.variant.label.clone(),
            team: digest(form.variant.file.text().as_bytes()),
            budget: form.budget(),
            deterministic: form.options.deterministic,
            follows: form.variant.follows.clone(),
            seed: trial.seed,
        }
    }
}

/// A line of the file. Its numbers are the run's own whole ones.
#[derive(Serialize, Deserialize)]
struct Entry {
    run: Key,
    /// `Err` says why the run made no schedule.
    report: Result<Report, String>,
    events: Vec<Event>,
}

pub(super) struct Journal {
    path: PathBuf,
    file: store::Journal<Entry>,
    /// The runs of earlier commands that no trial has taken.
    earlier: HashMap<Key, (Result<Report, String>, Vec<Event>)>,
}

impl Journal {
    /// Touches nothing.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let header = Header { format: FORMAT, journal: "study".to_owned() };
        let (file, entries) = store::Journal::<Entry>::open(path, "study", &header, |old| {
            let is_foreign = old.journal != header.journal;
            let foreign = is_foreign.then(|| "this is not a journal of `ateam study`".to_owned());
            foreign.or(too_new(old.format, FORMAT).err())
        })?;
        let earlier = entries.into_iter().map(|entry| (entry.run, (entry.report, entry.events)));
        Ok(Self { path: path.to_owned(), file, earlier: earlier.collect() })
    }

    /// The trial's outcome, if an earlier command has made it.
    pub fn take<'a>(&mut self, trial: &'a Trial<'a>) -> Option<Outcome<'a>> {
        let (report, events) = self.earlier.remove(&Key::of(trial))?;
        Some(Outcome { trial, report, events })
    }

    /// How many of its runs no trial has taken.
    pub fn unused(&self) -> usize {
        self.earlier.len()
    }

    pub fn append(&mut self, outcome: &Outcome<'_>) -> Result<(), InputError> {
        let Outcome { trial, report, events } = outcome;
        let entry = Entry { run: Key::of(trial), report: report.clone(), events: events.clone() };
        self.file.append(&entry).map_err(|cause| unwritable(&self.path, &cause))
    }
}
