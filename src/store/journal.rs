//! The work that is done, as JSON Lines under a header, so that an interrupted command can go on.

use std::fs::{File, TryLockError};
use std::io;
use std::marker::PhantomData;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Log, Result, fault};
use crate::InputError;

const IN_USE: &str = "another command is writing this journal: wait for it, or name another file";

/// A file with a line for each `Entry`. It has one writer, as two would mix their lines.
pub(crate) struct Journal<Entry> {
    log: Log,
    /// A new journal's first line, until it is written with the first entry.
    header: String,
    /// Held from when the file exists.
    lock: Option<File>,
    entries: PhantomData<fn(Entry)>,
}

impl<Entry: Serialize + DeserializeOwned> Journal<Entry> {
    /// Gives the entries that it has, and touches nothing. A new journal gets `header`. An old one is
    /// refused if its header is of another type than that of `command`, or if `objection` has one to it.
    pub fn open<Header: Serialize + DeserializeOwned>(
        path: &Path,
        command: &str,
        header: &Header,
        objection: impl FnOnce(Header) -> Option<String>,
    ) -> Result<(Self, Vec<Entry>)> {
        let error = |line, message| InputError::new(&path.display().to_string(), line, message);
        let mut log = Log::prepare(path)?;
        let lock = can_lock(&log).then(|| File::open(path).ok()).flatten();
        if lock.as_ref().is_some_and(is_taken) {
            return Err(fault(path, IN_USE));
        }
        let bytes = if log.is_stream() || !path.exists() {
            Vec::new()
        } else {
            std::fs::read(path)
                .map_err(|cause| fault(path, format!("cannot keep a journal in it: {cause}")))?
        };
        let header = serde_json::to_string(header).expect("a header has only text keys") + "\n";
        if bytes.len() < header.len() && header.as_bytes().starts_with(&bytes) {
            return Ok((Self { log, header, lock, entries: PhantomData }, Vec::new()));
        }

        // A last line without its end is a write that was cut off.
        let whole = &bytes[..memchr::memrchr(b'\n', &bytes).map_or(0, |end| end + 1)];
        let mut lines = whole.split_inclusive(|&byte| byte == b'\n').zip(1..);
        let refusal = match lines.next().and_then(|(line, _)| serde_json::from_slice(line).ok()) {
            None => Some(format!("this is not a journal of `ateam {command}`")),
            Some(old) => objection(old),
        };
        if let Some(refusal) = refusal {
            return Err(error(Some(1), format!("{refusal}: name another file with --journal")));
        }
        let entry = |(line, number)| {
            serde_json::from_slice(line)
                .map_err(|_| error(Some(number), "this line is damaged: remove it".to_owned()))
        };
        let entries = lines.map(entry).collect::<Result<_>>()?;
        log.kept = whole.len() as u64;
        Ok((Self { log, header: String::new(), lock, entries: PhantomData }, entries))
    }

    pub fn append(&mut self, entry: &Entry) -> io::Result<()> {
        if self.lock.is_none() && can_lock(&self.log) {
            // The file was not there at the start, so another command may have begun it since.
            let file = File::options().append(true).create(true).open(&self.log.path)?;
            if is_taken(&file) || file.metadata()?.len() > 0 {
                return Err(io::Error::other(IN_USE));
            }
            self.lock = Some(file);
        }
        let lines = std::mem::take(&mut self.header) + &serde_json::to_string(entry)? + "\n";
        self.log.write(lines.as_bytes())
    }
}

/// On Windows, a lock would also keep out this command's own writes.
fn can_lock(log: &Log) -> bool {
    cfg!(unix) && !log.is_stream()
}

/// Locks the file, unless another has. A file system without locks keeps nobody out.
fn is_taken(file: &File) -> bool {
    matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_journal_has_one_writer_even_if_two_start_before_it_exists() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("runs.jsonl");
        let open = || Journal::<u8>::open(&path, "test", &0, |_| None).map(|opened| opened.0);
        let (mut first, mut second) = (open().unwrap(), open().unwrap());
        first.append(&1).unwrap();
        assert_eq!(open().err().unwrap().message, IN_USE);
        assert!(second.append(&2).is_err());
        drop(first);
        assert!(second.append(&2).is_err());
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "0\n1\n");
    }
}
