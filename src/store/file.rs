//! Files that are written whole or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::InputError;

/// A path that was found writable before the work began.
pub(crate) struct Output {
    pub path: PathBuf,
    /// The one of the allowed extensions that it has.
    pub extension: &'static str,
}

impl Output {
    /// Checks the extension, unless `extensions` is empty, and that the file can be written.
    pub fn prepare(path: &Path, extensions: &[&'static str]) -> Result<Self, InputError> {
        let error = |message| InputError::new(&path.display().to_string(), None, message);
        let found = path.extension().unwrap_or_default();
        let extension = match extensions
            .iter()
            .find(|extension| found.eq_ignore_ascii_case(extension))
        {
            Some(extension) => extension,
            None if extensions.is_empty() => "",
            None => {
                return Err(error(format!("the name must end in .{}", extensions.join(" or ."))));
            }
        };
        if path.is_dir() {
            return Err(error("this is a folder: name a file in it".to_owned()));
        }
        // Through a link, so that the link survives the rename.
        let output =
            Self { path: path.canonicalize().unwrap_or_else(|_| path.to_owned()), extension };
        if !output.is_device() {
            output
                .draft()
                .map_err(|cause| error(format!("cannot write in its folder: {}", cause.kind())))?;
        }
        Ok(output)
    }

    pub fn write(&self, content: impl AsRef<[u8]>) -> std::io::Result<()> {
        if self.is_device() {
            return std::fs::write(&self.path, content);
        }
        let mut draft = self.draft()?;
        draft.write_all(content.as_ref())?;
        draft.as_file().sync_all()?;
        draft.persist(&self.path)?;
        Ok(())
    }

    /// A device or a pipe is written to, never replaced.
    fn is_device(&self) -> bool {
        self.path.metadata().is_ok_and(|file| !file.is_file())
    }

    fn draft(&self) -> std::io::Result<NamedTempFile> {
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Made like any new file, so that it gets the usual permissions.
        tempfile::Builder::new()
            .prefix(".ateam-")
            .make_in(folder.unwrap_or(Path::new(".")), |path| std::fs::File::create_new(path))
    }
}
