//! What a run keeps and reads back.

pub(crate) mod checkpoint;
mod destination;
mod file;
mod log;
mod system;
pub(crate) mod trace;

use std::path::Path;

pub(crate) use file::{Output, prepare_folder};
pub(crate) use log::Log;

use crate::InputError;

/// Also for checkpoints.
pub(crate) const MAX_RESULT_BYTES: u64 = 1 << 30;

type Result<T> = std::result::Result<T, InputError>;

/// A fault of a file as a whole.
pub(crate) fn fault(path: &Path, message: impl Into<String>) -> InputError {
    InputError::new(&path.display().to_string(), None, message)
}
