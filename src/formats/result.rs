//! Reads a stored result for `check`, which may come from another solver.

use std::path::Path;

use ateam_agents::{Objective, Row};
use serde::Deserialize;

use super::{MAX_BYTES, read_text};
use crate::InputError;
use crate::report::FORMAT;

/// The parts of a result that can be verified. Only the schedule must be there.
#[derive(Deserialize)]
pub(crate) struct Claim {
    pub problem: Option<String>,
    pub objective: Option<Objective>,
    pub schedule: Vec<Row>,
}

impl Claim {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<u32>,
        }

        let (origin, text) = (path.display().to_string(), read_text(path, MAX_BYTES)?);
        let malformed = |cause: serde_json::Error| {
            let message = format!("this is not a result as `--json` writes it: {cause}");
            InputError::new(&origin, Some(cause.line().max(1)), message)
        };
        let version: Version = serde_json::from_str(&text).map_err(malformed)?;
        if let Some(format) = version.format.filter(|&format| format > FORMAT) {
            let message = format!(
                "the result has format {format}, and this ateam reads up to {FORMAT}: upgrade it"
            );
            return Err(InputError::new(&origin, None, message));
        }
        serde_json::from_str(&text).map_err(malformed)
    }
}
