//! Files that grow while the work goes on: traces and journals.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::destination::{Destination, folder_of};
use super::file::try_folder;
use super::{Result, fault};

/// The file is not touched before the first write, so a run that is refused leaves it as it was.
pub(crate) struct Log {
    /// As the user gave it.
    pub path: PathBuf,
    destination: Destination,
    /// How many of the old file's bytes stay.
    pub kept: u64,
    file: Option<File>,
}

impl Log {
    /// Checks that the file can be written.
    pub fn prepare(path: &Path) -> Result<Self> {
        let destination = Destination::writable(path).map_err(|message| fault(path, message))?;
        if let Destination::File(file) = &destination
            && !file.exists()
        {
            try_folder(folder_of(file)).map_err(|message| fault(path, message))?;
        }
        Ok(Self { path: path.to_owned(), destination, kept: 0, file: None })
    }

    /// Whether it is a device or a pipe, where a write may have to wait.
    pub fn is_stream(&self) -> bool {
        matches!(self.destination, Destination::Stream(_))
    }

    /// Writes whole lines at once and with no buffer, so that a follower never waits.
    pub fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        if let Some(file) = &mut self.file {
            return file.write_all(lines);
        }
        // Windows does not let a file that is open for appending be cut.
        if let Destination::File(path) = &self.destination
            && path.exists()
        {
            File::options().write(true).open(path)?.set_len(self.kept)?;
        }
        self.file.insert(self.destination.append()?).write_all(lines)
    }
}
