//! A tuning's history as a file, from which it goes on.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::history::{Entry, History};
use crate::InputError;
use crate::record::error::printable;
use crate::store::Journal;

/// The version of journals and summaries.
pub(super) const FORMAT: u32 = 1;

/// What a tuning must have in common with the one that it continues. Its budget may differ.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Header {
    pub format: u32,
    /// Always `tune`, which tells it from other journals.
    pub command: String,
    /// The team file's text.
    pub team: String,
    /// The instances' fingerprints.
    pub training: Vec<String>,
    pub held_out: Vec<String>,
    /// The options of a run, as a command line has them.
    pub run: String,
    pub params: Vec<String>,
    pub fixed: Vec<String>,
    pub seed: u64,
}

impl Header {
    fn objection(&self, old: &Self) -> Option<String> {
        let differences = [
            (old.command != self.command, "this is not a journal of `ateam tune`".to_owned()),
            (old.format > FORMAT, "it is from a later ateam".to_owned()),
            (old.team != self.team, "this journal is of another team".to_owned()),
            (
                (&old.training, &old.held_out) != (&self.training, &self.held_out),
                "this journal is of other instances".to_owned(),
            ),
            (old.run != self.run, format!("this journal's runs had {}", old.run)),
            (
                (&old.params, &old.fixed) != (&self.params, &self.fixed),
                "this journal is of other --param or --fix".to_owned(),
            ),
            (old.seed != self.seed, format!("this journal is of --seed {}", old.seed)),
        ];
        differences.into_iter().find(|difference| difference.0).map(|difference| difference.1)
    }
}

pub(super) struct Keeper {
    path: PathBuf,
    /// `None` once a write has failed.
    journal: Option<Journal<Entry>>,
    /// The entries before the first race. A tuning that is refused until then leaves no file.
    waiting: Option<Vec<Entry>>,
}

impl Keeper {
    /// Gives the history that the file has, and touches nothing.
    pub fn open(path: &Path, header: &Header) -> Result<(Self, History), InputError> {
        let mut is_outdated = false;
        let objection = |old: Header| {
            let why = header.objection(&old);
            is_outdated = why.is_some() && old.command == header.command && old.format <= FORMAT;
            why
        };
        let (journal, entries) =
            Journal::open(path, "tune", header, objection).map_err(|mut error| {
                // Another command's work is not this one's to give up.
                error.message +=
                    if is_outdated { ", or remove this one to start afresh" } else { "" };
                error
            })?;
        let mut history = History::default();
        for (entry, line) in entries.into_iter().zip(2..) {
            if !history.admits(&entry) {
                let message =
                    "this line does not follow from those before it: remove it and all after it";
                return Err(InputError::new(&path.display().to_string(), Some(line), message));
            }
            history.add(entry);
        }
        let waiting = (history.races == 0).then(Vec::new);
        Ok((Self { path: path.to_owned(), journal: Some(journal), waiting }, history))
    }

    /// A full disk must not end the tuning, which still has all in memory.
    pub fn keep(&mut self, entry: &Entry) {
        if let Some(waiting) = self.waiting.as_mut().filter(|_| !matches!(entry, Entry::Race(_))) {
            return waiting.push(entry.clone());
        }
        let (Some(journal), waiting) = (&mut self.journal, self.waiting.take()) else { return };
        if let Err(cause) =
            waiting.iter().flatten().chain([entry]).try_for_each(|entry| journal.append(entry))
        {
            let path = printable(&self.path.display().to_string());
            tracing::warn!("cannot write {path}: {cause}; the tuning goes on without its journal");
            self.journal = None;
        }
    }
}
