//! An instance that was read, with all that there is to say of its file.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use ateam_agents::{Objective, Row, Size};

use super::hints::Instant;
use super::narrow::Narrowed;
use super::problems::{AnyProblem, Known, erase};
use super::{Hints, Outcome, Plan, Result, decode, stages};
use crate::InputError;
use crate::record::Legend;
use crate::record::error::count;
use crate::store::checkpoint;

pub(crate) struct Instance {
    pub name: String,
    pub known: &'static Known,
    pub problem: Box<dyn AnyProblem>,
    pub legend: Arc<Legend>,
    pub layout: &'static str,
    /// What was read of each table.
    pub reading: Vec<String>,
    /// What was assumed or left out.
    notes: Vec<String>,
    /// Where the problem that was asked for and the file disagree.
    warnings: Vec<String>,
    fingerprint: OnceLock<String>,
}

/// An old plan, and the time until which it stays.
pub(crate) type Freeze<'a> = (&'a Plan, Instant);

impl Instance {
    /// Reads a file or a folder.
    pub fn read(path: &Path, hints: &Hints, freeze: Option<Freeze<'_>>) -> Result<Self> {
        let (origin, stem) = match path.to_str() {
            Some("-") => ("standard input".to_owned(), "stdin".to_owned()),
            _ => (
                path.display().to_string(),
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            ),
        };
        let (error, mut notes) = (|message| InputError::new(&origin, None, message), Vec::new());
        let files = decode::path(path, &origin, hints.encoding, &mut notes)?;
        let Outcome { narrowed, layout, name, reading } = stages(&origin, files, hints, freeze)?;
        let Narrowed { model, legend, notes: more, warnings } = narrowed;
        let problem = erase(model);
        let (known, size) = (Known::named(problem.name()).map_err(error)?, problem.size());
        for (given, found, what) in
            [(hints.machines, size.machines, "machines"), (hints.jobs, size.jobs, "jobs")]
        {
            if given.is_some_and(|given| given != found) {
                return Err(error(format!("the file has {found} {what}: leave out --{what}")));
            }
        }
        if name.is_none() && hints.pick.as_ref().is_some_and(|pick| pick != "1" && *pick != stem) {
            return Err(error("the file has one instance: leave out --pick".to_owned()));
        }
        let name = match name {
            Some(number) if number.parse::<usize>().is_ok() => format!("{stem}-{number}"),
            name => name.unwrap_or(stem),
        };
        notes.extend(more);
        let (legend, fingerprint) = (Arc::new(legend), OnceLock::new());
        Ok(Self { name, known, problem, legend, layout, reading, notes, warnings, fingerprint })
    }

    /// The warnings and the notes, as a result carries them.
    pub fn remarks(&self) -> Vec<String> {
        [&self.warnings[..], &self.notes].concat()
    }

    /// A schedule's objective, or in the user's words the rule that it breaks.
    pub fn check(&self, rows: &[Row]) -> std::result::Result<Objective, String> {
        let objective =
            self.problem.check(rows).map_err(|violation| self.legend.explain(&violation))?;
        self.legend.all_within_shifts(rows).map(|()| objective)
    }

    /// The same for the same numbers, whatever the file's name and layout. Checkpoints store it, so it must never change.
    pub fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| {
            let unit = self.legend.unit;
            checkpoint::digest(
                format!(
                    "{} {} {}\n{}",
                    self.known.name,
                    unit.time,
                    unit.objective,
                    self.problem.text()
                )
                .as_bytes(),
            )
        })
    }

    /// What was read and what was not, a line each, with whether that is a warning or a note.
    pub fn account(&self) -> impl Iterator<Item = (bool, String)> {
        let parts = [("read", &self.reading), ("warning", &self.warnings), ("note", &self.notes)];
        let lines = parts.into_iter().flat_map(|(label, lines)| {
            lines.iter().map(move |line| (label != "read", format!("{label}: {line}")))
        });
        [(false, self.describe())].into_iter().chain(lines)
    }

    fn describe(&self) -> String {
        let Size { jobs, machines, operations, .. } = self.problem.size();
        format!(
            "{}: {}, {}, {}, {}; read as {}{}",
            self.name,
            self.known.name,
            count(jobs, "job"),
            count(machines, "machine"),
            count(operations, "operation"),
            self.layout,
            self.legend
                .objective
                .as_ref()
                .map_or(String::new(), |sum| format!("; minimising {sum}"))
        )
    }
}
