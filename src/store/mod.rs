//! What a run keeps and reads back.

pub(crate) mod checkpoint;
mod claims;
mod destination;
mod file;
mod journal;
mod log;
mod rescue;
mod system;
pub(crate) mod trace;

use std::path::Path;

pub(crate) use claims::Claims;
pub(crate) use file::{Output, prepare_folder};
pub(crate) use journal::Journal;
pub(crate) use log::Log;
pub(crate) use rescue::rescue;

use crate::InputError;

/// Also for checkpoints.
pub(crate) const MAX_RESULT_BYTES: u64 = 1 << 30;

type Result<T> = std::result::Result<T, InputError>;

/// Whether a file of this name is read as a table, if it is in an instance's folder.
pub(crate) fn is_table(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["csv", "tsv", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// A fault of a file as a whole.
pub(crate) fn fault(path: &Path, message: impl Into<String>) -> InputError {
    InputError::new(&path.display().to_string(), None, message)
}
