//! Where a result goes when its own file cannot be written.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;

/// Writes a new, private file in the working folder, or else the temporary one, or else the home
/// folder. `None` if none of them takes it.
pub(crate) fn rescue(extension: &str, content: &[u8]) -> Option<PathBuf> {
    let suffix = format!(".{extension}");
    let keep_in = |folder: PathBuf| -> io::Result<PathBuf> {
        let mut file =
            tempfile::Builder::new().prefix("ateam-kept-").suffix(&suffix).tempfile_in(folder)?;
        file.write_all(content)?;
        file.as_file().sync_all()?;
        Ok(file.keep()?.1)
    };
    let folders = [env::current_dir().ok(), Some(env::temp_dir()), env::home_dir()];
    folders.into_iter().flatten().find_map(|folder| keep_in(folder).ok())
}
