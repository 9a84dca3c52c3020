//! The runs that are done, as JSON Lines, so that an interrupted benchmark can go on.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::FORMAT;
use crate::InputError;

/// One run. Objectives are in the instance's own unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measurement {
    pub instance: String,
    pub seed: u64,
    pub jobs: usize,
    pub machines: usize,
    pub objective: f64,
    pub lower_bound: f64,
    /// How long it ran, and how long it could have.
    pub seconds: f64,
    pub budget: f64,
    /// Each new best, as (seconds, objective).
    pub course: Vec<(f64, f64)>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Header {
    format: u32,
    /// What every run must have in common with the others.
    team: String,
    budget: String,
}

pub(crate) struct Journal(File);

impl Journal {
    /// Opens or starts a journal, and gives the runs that it has.
    pub fn open(
        path: &Path,
        team: &str,
        budget: &str,
    ) -> Result<(Self, Vec<Measurement>), InputError> {
        let error =
            |line, message: String| InputError::new(&path.display().to_string(), line, message);
        let failed =
            |cause: io::Error| error(None, format!("cannot keep a journal in it: {cause}"));
        let mut file =
            File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        let mut text = String::new();
        file.read_to_string(&mut text).map_err(failed)?;
        let header = Header { format: FORMAT, team: team.to_owned(), budget: budget.to_owned() };
        let mut journal = Self(file);
        if text.is_empty() {
            journal.append(&header).map_err(failed)?;
            return Ok((journal, Vec::new()));
        }

        // A last line without its end is a write that was cut off.
        let whole = &text[..text.rfind('\n').map_or(0, |end| end + 1)];
        let mut lines = whole.lines().zip(1..);
        let fault =
            match lines.next().and_then(|(line, _)| serde_json::from_str::<Header>(line).ok()) {
                None => Some("this is not a journal of `ateam bench`".to_owned()),
                Some(old) if old.format > FORMAT => Some("it is from a later ateam".to_owned()),
                Some(old) if old.team != team => Some("its runs are of another team".to_owned()),
                Some(old) if old.budget != budget => Some(format!("its runs had {}", old.budget)),
                Some(_) => None,
            };
        if let Some(fault) = fault {
            return Err(error(Some(1), format!("{fault}: name another file")));
        }
        let run = |(line, number)| {
            serde_json::from_str(line)
                .map_err(|_| error(Some(number), "this line is damaged: remove it".to_owned()))
        };
        let runs = lines.map(run).collect::<Result<_, _>>()?;
        journal.0.set_len(whole.len() as u64).map_err(failed)?;
        Ok((journal, runs))
    }

    pub fn append(&mut self, line: &impl Serialize) -> io::Result<()> {
        self.0.write_all((serde_json::to_string(line)? + "\n").as_bytes())
    }
}
