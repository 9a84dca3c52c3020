//! The one place where bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use crate::InputError;

type Result<T> = std::result::Result<T, InputError>;

/// Reads a file of at most `limit` bytes, or standard input for `-`.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let error = |message| InputError::new(&path.display().to_string(), None, message);
    let too_large = || error(format!("the file is larger than the limit of {} MiB", limit >> 20));
    let size = path.metadata().map_or(0, |file| file.len());
    let mut bytes = Vec::with_capacity(size.min(limit) as usize);
    let read = if path == Path::new("-") {
        std::io::stdin().take(limit + 1).read_to_end(&mut bytes)
    } else if size > limit {
        return Err(too_large());
    } else {
        File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    };
    match read {
        Err(cause) => Err(error(format!("cannot read it: {cause}"))),
        Ok(size) if size as u64 > limit => Err(too_large()),
        Ok(_) => Ok(bytes),
    }
}

/// As [`read_bytes`], decoded.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    Ok(decode(&read_bytes(path, limit)?, None).0)
}

/// The text and its encoding. `code_page` is the user's, for a text that is not Unicode.
pub(crate) fn decode(
    bytes: &[u8],
    code_page: Option<&'static Encoding>,
) -> (String, &'static Encoding) {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let detected = detector.guess(None, Utf8Detection::Allow);
    let (text, encoding, _) =
        code_page.filter(|_| detected != UTF_8).unwrap_or(detected).decode(bytes);
    (text.into_owned(), encoding)
}

/// Puts a quote before a text that a spreadsheet would take for a formula.
pub(crate) fn guard(text: &str) -> String {
    let is_formula = text.trim_start().trim_start_matches('\'').starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}
