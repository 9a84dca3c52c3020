//! Reads the events of a trace, which are JSON Lines.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use super::MAX_RESULT_BYTES;
use crate::InputError;
use crate::record::text::read_text;

/// No event comes near this, so a longer line is of some other file.
const MAX_LINE: u64 = 16 << 20;

/// Gives `take` each line with its line break. What `take` refuses becomes an error at that line.
pub(crate) fn read(
    path: &Path,
    mut take: impl FnMut(&str) -> Result<(), String>,
) -> Result<(), InputError> {
    let error =
        |number, message| InputError::new(&path.display().to_string(), Some(number), message);
    let (mut reader, mut line) = (open(path)?, Vec::new());
    for number in 1.. {
        line.clear();
        let read = reader.by_ref().take(MAX_LINE).read_until(b'\n', &mut line);
        match read.map_err(|cause| error(number, format!("cannot read it: {cause}")))? as u64 {
            0 => break,
            MAX_LINE => return Err(error(number, "the line is too long for an event".into())),
            _ => take(&String::from_utf8_lossy(&line)).map_err(|fault| error(number, fault))?,
        }
    }
    Ok(())
}

/// A trace with decisions can be larger than memory, so one that is as it was written is streamed.
/// Any other file is decoded like every text.
fn open(path: &Path) -> Result<Box<dyn BufRead>, InputError> {
    // The buffer is large enough to show how the first line ends.
    let buffered = |file| BufReader::with_capacity(1 << 20, file);
    if let Some(mut file) =
        path.is_file().then(|| File::open(path)).and_then(Result::ok).map(buffered)
        && file.fill_buf().is_ok_and(|start| start.starts_with(b"{\"") && !start.contains(&b'\r'))
    {
        return Ok(Box::new(file));
    }
    let text = read_text(path, MAX_RESULT_BYTES)?;
    Ok(Box::new(io::Cursor::new(text.replace("\r\n", "\n").replace('\r', "\n"))))
}
