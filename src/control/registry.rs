//! How `ctl` finds a run and its token: a file for each run, in a folder that only the user can read.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Card {
    pub format: u32,
    pub address: SocketAddr,
    pub token: String,
    pub pid: u32,
    pub instance: String,
}

/// A published card. Its file is locked for as long as the run lives, which tells it from the card
/// of a killed run, whose port may now be someone else's.
pub(super) struct Published {
    path: PathBuf,
    _lock: File,
}

impl Drop for Published {
    fn drop(&mut self) {
        // The next `ctl` clears away a card that stays.
        let _ = fs::remove_file(&self.path);
    }
}

fn folder() -> io::Result<PathBuf> {
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    variable("ATEAM_RUNTIME_DIR")
        .or_else(|| Some(variable("XDG_RUNTIME_DIR")?.join("ateam")))
        .or_else(|| Some(std::env::home_dir()?.join(".local/state/ateam")))
        .ok_or_else(|| io::Error::other("there is no home folder"))
}

pub(super) fn publish(card: &Card) -> io::Result<Published> {
    let folder = folder()?;
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(&folder)?;

    // A temporary file is private from its creation.
    let mut draft = tempfile::NamedTempFile::new_in(&folder)?;
    draft.write_all(&serde_json::to_vec(card)?)?;
    draft.as_file().lock_shared()?;
    let path = folder.join(format!("run-{}-{}.json", card.pid, card.address.port()));
    Ok(Published { _lock: draft.persist(&path)?, path })
}

/// The cards of this user's live runs.
pub(super) fn live_runs() -> Vec<Card> {
    let is_card = |name: &str| name.starts_with("run-") && name.ends_with(".json");
    let read = |entry: fs::DirEntry| {
        entry.file_name().to_str().filter(|name| is_card(name))?;
        let file = File::open(entry.path()).ok()?;
        let card: Card = serde_json::from_reader(io::BufReader::new(&file)).ok()?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Some(card),
            Err(TryLockError::Error(_)) => None,
            Ok(()) => fs::remove_file(entry.path()).ok().and(None),
        }
    };
    let mut cards: Vec<Card> =
        folder().and_then(fs::read_dir).into_iter().flatten().flatten().filter_map(read).collect();
    cards.sort_by_key(|card| card.pid);
    cards
}
