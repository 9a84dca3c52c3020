//! The one place where bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

/// Reads a file of at most `limit` bytes, or standard input for `-`. Lines end in `\n`.
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String, InputError> {
    let error = |message| InputError::new(&path.display().to_string(), None, message);
    let too_large = || error(format!("the file is larger than the limit of {} MiB", limit >> 20));
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().take(limit + 1).read_to_end(&mut bytes)
    } else if path.metadata().is_ok_and(|file| file.len() > limit) {
        return Err(too_large());
    } else {
        File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    };
    match read {
        Err(cause) => Err(error(format!("cannot read it: {cause}"))),
        Ok(size) if size as u64 > limit => Err(too_large()),
        Ok(_) => decode(&bytes)
            .ok_or_else(|| error("this is not a text file: save it as plain text".into())),
    }
}

fn decode(bytes: &[u8]) -> Option<String> {
    // Without a byte-order mark, which `decode` obeys, UTF-16 shows in its first character.
    let encoding: &Encoding = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    let text = text.trim_end_matches('\u{1a}');
    if text.contains('\0') {
        return None;
    }
    Some(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_way_of_saving_gives_the_same_text() {
        let text = "# café\n2 2\n";
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 7] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            b"# caf\xe9\n2 2\n".into(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).as_deref(), Some(text));
        }
        assert_eq!(decode(b"PK\x03\x04\0\0"), None);
    }
}
