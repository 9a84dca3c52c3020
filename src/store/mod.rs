//! What a run keeps and reads back.

pub(crate) mod checkpoint;
mod file;
mod trace;

pub(crate) use file::Output;
pub(crate) use trace::Trace;

/// Also for checkpoints.
pub(crate) const MAX_RESULT_BYTES: u64 = 1 << 30;

type Result<T> = std::result::Result<T, crate::InputError>;
