//! What a path leads to, which is not always a new plain file.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf, is_separator};

use super::system;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone)]
pub(super) enum Destination {
    /// A plain file, which need not be there yet. The path is the one behind all links.
    File(PathBuf),
    /// A device, a pipe or an open descriptor such as `/dev/stdout`. It is only ever added to.
    Stream(PathBuf),
}

impl Destination {
    pub fn of(given: &Path) -> Self {
        let mut path = given.to_owned();
        for _ in 0..MAX_LINKS {
            let Some(name) = path.file_name() else { break };
            // In full, as a program that hosts the run may change its working folder.
            let full = folder_of(&path).canonicalize().ok().filter(|full| full.exists());
            let folder = full.unwrap_or_else(|| folder_of(&path).to_owned());
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder == *"/dev/fd") {
                return Self::Stream(given.to_owned());
            }
            path = folder.join(name);
            let Ok(target) = path.read_link() else { break };
            path = folder.join(target);
        }
        if path.metadata().is_ok_and(|file| !file.is_file()) {
            Self::Stream(path)
        } else {
            Self::File(path)
        }
    }

    /// Refuses what cannot or must not be written, and touches nothing. The error has the mend.
    pub fn writable(given: &Path) -> Result<Self, String> {
        // `Path` itself overlooks both of these endings.
        let text = given.to_string_lossy();
        let last = text.rsplit(is_separator).next().unwrap_or_default();
        if given.is_dir() {
            return Err("this is a folder: name a file in it".to_owned());
        } else if ["", ".", ".."].contains(&last) {
            return Err("this is the name of a folder: end it with the name of a file".to_owned());
        }
        let unwritable = |cause: io::Error| match cause.kind() {
            ErrorKind::InvalidFilename => "the name is too long: shorten it".to_owned(),
            _ => format!("cannot write it: {cause}; name another file"),
        };
        let destination = Self::of(given);
        match (&destination, given.metadata()) {
            (Self::File(_), Err(cause)) if cause.kind() == ErrorKind::NotFound => {}
            (_, Err(cause)) => return Err(unwritable(cause)),
            (Self::Stream(_), Ok(file)) if own_stream(&file).is_some() => {}
            (Self::Stream(path), Ok(file)) => system::may_open(path, &file).map_err(unwritable)?,
            (Self::File(_), Ok(file)) if let Some((name, _)) = own_stream(&file) => {
                return Err(format!("{name} goes to this file too: name another for one of them"));
            }
            // Also for root, whom the system would let through.
            (Self::File(_), Ok(file)) if file.permissions().readonly() => {
                return Err("it is read-only: make it writable, or name another file".to_owned());
            }
            (Self::File(path), Ok(_)) => {
                File::options().write(true).open(path).map_err(unwritable)?;
            }
        }
        Ok(destination)
    }

    /// Opens it for adding to its end.
    pub fn append(&self) -> io::Result<File> {
        let (Self::File(path) | Self::Stream(path)) = self;
        let file = path.metadata().ok();
        match file.as_ref().and_then(own_stream) {
            // Opened again, it would have a position of its own, and what is printed would overwrite it.
            Some((_, stream)) => Ok(stream),
            None => File::options().append(true).create(file.is_none()).open(path),
        }
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Standard output or standard error, if it goes to this file.
fn own_stream(file: &Metadata) -> Option<(&'static str, File)> {
    let node = system::node(file)?;
    let is_it = |stream: &File| stream.metadata().is_ok_and(|own| system::node(&own) == Some(node));
    [
        ("standard output", system::duplicate(io::stdout())),
        ("standard error", system::duplicate(io::stderr())),
    ]
    .into_iter()
    .find_map(|(name, stream)| Some((name, stream.filter(is_it)?)))
}
