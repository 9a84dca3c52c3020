//! Files that are written whole or not at all.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::destination::{Destination, folder_of};
use super::{Result, fault, system};

/// A path that was found writable before the work began.
pub(crate) struct Output {
    /// As the user gave it.
    pub path: PathBuf,
    /// The one of the allowed extensions that it has.
    pub extension: &'static str,
    destination: Destination,
}

impl Output {
    /// Checks the extension, unless `extensions` is empty, and that the file can be written.
    pub fn prepare(path: &Path, extensions: &[&'static str]) -> Result<Self> {
        let error = |message| fault(path, message);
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
        let destination = Destination::writable(path).map_err(error)?;
        if let Destination::File(file) = &destination {
            try_folder(folder_of(file)).map_err(error)?;
            if let (Ok(old), Ok(folder)) = (file.metadata(), folder_of(file).metadata())
                && !system::may_replace(&old, &folder)
            {
                let message = "it is another user's, and in this folder only its owner may replace it: name another file";
                return Err(error(message.to_owned()));
            }
        }
        Ok(Self { path: path.to_owned(), extension, destination })
    }

    /// The plain file behind any links. `None` for a device or a pipe, where a write may have to wait.
    pub fn file(&self) -> Option<&Path> {
        if let Destination::File(file) = &self.destination { Some(file) } else { None }
    }

    pub fn write(&self, content: impl AsRef<[u8]>) -> io::Result<()> {
        match &self.destination {
            Destination::File(file) => replace(file, file, content.as_ref()),
            stream => stream.append()?.write_all(content.as_ref()),
        }
    }

    /// Makes it a copy of `original`, which no more people can read than could read that.
    pub fn copy(&self, original: &Path) -> io::Result<()> {
        match &self.destination {
            Destination::File(file) => replace(file, original, File::open(original)?),
            stream => io::copy(&mut File::open(original)?, &mut stream.append()?).map(drop),
        }
    }
}

/// Finds out whether a folder can be written in, or else be made, and touches nothing.
pub(crate) fn prepare_folder(folder: &Path) -> Result<()> {
    let is_missing = |path: &&Path| {
        path.symlink_metadata().is_err_and(|cause| cause.kind() == ErrorKind::NotFound)
    };
    let nearest = folder.ancestors().find(|path| !is_missing(path)).unwrap_or(Path::new("."));
    draft(nearest, true).map(drop).map_err(|cause| {
        fault(folder, format!("cannot write in this folder: {}; name another", cause.kind()))
    })
}

pub(super) fn try_folder(folder: &Path) -> std::result::Result<(), String> {
    draft(folder, true).map(drop).map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => "cannot write in its folder, which is not there: make it".to_owned(),
        kind => format!("cannot write in its folder: {kind}; name a file in another"),
    })
}

/// The new file has the permissions of `model`, if that is there.
fn replace(file: &Path, model: &Path, mut content: impl io::Read) -> io::Result<()> {
    // It may have changed since it was prepared.
    if file.metadata().is_ok_and(|old| !old.is_file() || old.permissions().readonly()) {
        return Err(io::Error::other("it is no longer a writable file"));
    }
    let old = model.metadata().ok();
    let mut draft = draft(folder_of(file), old.is_some())?;
    io::copy(&mut content, draft.as_file_mut())?;
    old.inspect(|old| system::inherit(draft.as_file(), model, old));
    draft.as_file().sync_all()?;
    match draft.persist(file) {
        // A file that is mounted by itself, as in a container, can only be written in place.
        Err(failed) if failed.error.kind() == ErrorKind::ResourceBusy => {
            io::copy(&mut failed.file.reopen()?, &mut File::create(file)?).map(drop)
        }
        persisted => Ok(persisted.map(drop)?),
    }
}

fn draft(folder: &Path, is_private: bool) -> io::Result<NamedTempFile> {
    let mut options = File::options();
    options.write(true).create_new(true);
    if is_private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    tempfile::Builder::new().prefix(".ateam-").make_in(folder, |path| options.open(path))
}
