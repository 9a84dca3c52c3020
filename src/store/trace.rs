//! Events as JSON Lines.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use crate::InputError;

pub(crate) struct Trace(File);

impl Trace {
    pub fn create(path: &Path) -> Result<Self, InputError> {
        let error = |cause| {
            InputError::new(&path.display().to_string(), None, format!("cannot write it: {cause}"))
        };
        File::create(path).map(Self).map_err(error)
    }

    /// One write for each line and no buffer, so that a follower never waits or sees half a line.
    pub fn write(&mut self, event: &serde_json::Value) -> io::Result<()> {
        let mut line = serde_json::to_vec(event)?;
        line.push(b'\n');
        self.0.write_all(&line)
    }
}
