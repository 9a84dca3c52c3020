//! The work that is done, as JSON Lines under a header, so that an interrupted command can go on.

use std::io;
use std::marker::PhantomData;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Log, Result, fault};
use crate::InputError;

/// A file with a line for each `Entry`.
pub(crate) struct Journal<Entry> {
    log: Log,
    /// A new journal's first line, until it is written with the first entry.
    header: String,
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
        let bytes = if log.is_stream() || !path.exists() {
            Vec::new()
        } else {
            std::fs::read(path)
                .map_err(|cause| fault(path, format!("cannot keep a journal in it: {cause}")))?
        };
        let header = serde_json::to_string(header).expect("a header has only text keys") + "\n";
        if bytes.len() < header.len() && header.as_bytes().starts_with(&bytes) {
            return Ok((Self { log, header, entries: PhantomData }, Vec::new()));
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
        Ok((Self { log, header: String::new(), entries: PhantomData }, entries))
    }

    pub fn append(&mut self, entry: &Entry) -> io::Result<()> {
        let lines = std::mem::take(&mut self.header) + &serde_json::to_string(entry)? + "\n";
        self.log.write(lines.as_bytes())
    }
}
