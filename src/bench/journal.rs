//! The runs that are done, as JSON Lines, so that an interrupted benchmark can go on.

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::FORMAT;
use crate::InputError;
use crate::store::Log;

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

pub(crate) struct Journal {
    log: Log,
    /// A new journal's, until it is written with the first run.
    header: Option<Header>,
}

impl Journal {
    /// Gives the runs that it has, and touches nothing.
    pub fn open(
        path: &Path,
        team: &str,
        budget: &str,
    ) -> Result<(Self, Vec<Measurement>), InputError> {
        let error =
            |line, message: String| InputError::new(&path.display().to_string(), line, message);
        let mut log = Log::prepare(path)?;
        let text = if log.is_stream() || !path.exists() {
            String::new()
        } else {
            std::fs::read_to_string(path)
                .map_err(|cause| error(None, format!("cannot keep a journal in it: {cause}")))?
        };
        let header = Header { format: FORMAT, team: team.to_owned(), budget: budget.to_owned() };
        if text.is_empty() {
            return Ok((Self { log, header: Some(header) }, Vec::new()));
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
        log.kept = whole.len() as u64;
        Ok((Self { log, header: None }, runs))
    }

    pub fn append(&mut self, run: &Measurement) -> io::Result<()> {
        if let Some(header) = self.header.take() {
            self.log.write((serde_json::to_string(&header)? + "\n").as_bytes())?;
        }
        self.log.write((serde_json::to_string(run)? + "\n").as_bytes())
    }
}
