//! Follows a team file.
//!
//! It reads the file again and again. A team file is small, and unlike notifications this works for
//! every way of saving, through links, and on network drives.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::{Handle, InputError, TeamFile};

const PERIOD: Duration = Duration::from_millis(60);

pub(crate) struct Watcher {
    path: PathBuf,
    /// The content that was last acted on, and the content at the last look.
    settled: Option<Vec<u8>>,
    seen: Option<Vec<u8>>,
    next: Instant,
}

impl Watcher {
    /// Make it before the team is read, so that no save falls between the two.
    pub fn new(path: &Path) -> Self {
        let settled = std::fs::read(path).ok();
        Self { path: path.to_owned(), seen: settled.clone(), settled, next: Instant::now() }
    }

    /// Applies a new content once it has been seen twice, so that a save is never caught halfway.
    /// A missing file is taken for a save under way. `None` if there was nothing to apply.
    pub fn poll(&mut self, handle: &Handle) -> Option<Result<(), InputError>> {
        if Instant::now() < self.next {
            return None;
        }
        self.next = Instant::now() + PERIOD;
        let content = Some(std::fs::read(&self.path).ok()?);
        if std::mem::replace(&mut self.seen, content) != self.seen || self.seen == self.settled {
            return None;
        }
        self.settled.clone_from(&self.seen);
        Some(handle.reload_from(TeamFile::read(&self.path)))
    }
}
