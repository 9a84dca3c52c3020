//! A run's state in a file: a line that says what it is, and a line of JSON that the first vouches for.

use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{MAX_RESULT_BYTES, Result};
use crate::record::error::too_new;
use crate::record::text::read_bytes;
use crate::team::Snapshot;
use crate::{Handle, InputError};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    instance: String,
    fingerprint: String,
    /// Of the second line.
    sha256: String,
}

/// SHA-256, in hexadecimal.
pub(crate) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) fn write(snapshot: &Snapshot, instance: &str, fingerprint: &str) -> String {
    let body = serde_json::to_string(snapshot).expect("a snapshot has only text keys");
    let header = Header {
        format: FORMAT,
        instance: instance.to_owned(),
        fingerprint: fingerprint.to_owned(),
        sha256: digest(body.as_bytes()),
    };
    format!("{}\n{body}\n", serde_json::json!(header))
}

/// Refuses one that is damaged, or of an instance with another fingerprint.
pub(crate) fn read(path: &Path, fingerprint: &str) -> Result<Snapshot> {
    parse(&path.display().to_string(), &read_bytes(path, MAX_RESULT_BYTES)?, fingerprint)
}

/// Puts a snapshot that was read from `path` into a run.
pub(crate) fn restore(path: &Path, snapshot: &Snapshot, run: &Handle) -> Result<()> {
    run.transfer.restore(snapshot).map_err(|violation| {
        let message = format!("the checkpoint is damaged: {violation}");
        InputError::new(&path.display().to_string(), None, message)
    })
}

pub(crate) fn parse(origin: &str, bytes: &[u8], fingerprint: &str) -> Result<Snapshot> {
    let error = |line, message: String| InputError::new(origin, Some(line), message);
    let damaged = |line| {
        error(line, "this is not a checkpoint, or it is damaged: use a copy, or start afresh without --resume".to_owned())
    };
    let (first, body) =
        bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(bytes.len()));
    let header: serde_json::Value = serde_json::from_slice(first).map_err(|_| damaged(1))?;
    let format = header["format"].as_u64().ok_or_else(|| damaged(1))?;
    too_new(format.try_into().unwrap_or(u32::MAX), FORMAT).map_err(|message| error(1, message))?;
    let header: Header = serde_json::from_value(header).map_err(|_| damaged(1))?;
    if digest(body.trim_ascii()) != header.sha256 {
        return Err(damaged(2));
    }
    if header.fingerprint != fingerprint {
        return Err(error(
            1,
            format!(
                "the checkpoint is of another instance, `{}` as it was then: give that one, or start afresh without --resume",
                header.instance
            ),
        ));
    }
    serde_json::from_slice(body).map_err(|_| damaged(2))
}
