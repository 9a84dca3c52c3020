//! The one place where bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::code_page;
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
    decode(read_bytes(path, limit)?, None)
        .map(|decoded| decoded.text)
        .map_err(|message| InputError::new(&path.display().to_string(), None, message))
}

pub(crate) struct Decoded {
    /// Its lines end in `\n`.
    pub text: String,
    /// The legacy code page that it was taken to be in, and whether that can be relied on.
    pub guess: Option<(&'static Encoding, bool)>,
}

/// Plain UTF-8 is not copied. A byte-order mark counts for more than `given`.
pub(crate) fn decode(
    bytes: Vec<u8>,
    given: Option<&'static Encoding>,
) -> std::result::Result<Decoded, String> {
    let mut guess = None;
    // Without a byte-order mark, which `decode` obeys, UTF-16 shows in its first character.
    let mut text = match bytes[..] {
        [0x1f, 0x8b, ..] => return Err("the file is compressed with gzip: unpack it".to_owned()),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(
                "this is an old or encrypted Office file: save it as xlsx or CSV".to_owned()
            );
        }
        [0, 1..=255, ..] => UTF_16BE.decode(&bytes).0.into_owned(),
        [1..=254, 0, ..] => UTF_16LE.decode(&bytes).0.into_owned(),
        _ => match (String::from_utf8(bytes), given) {
            (Ok(text), _) => text,
            (Err(other), Some(given)) => strictly(other.as_bytes(), given)?,
            (Err(other), None) if Encoding::for_bom(other.as_bytes()).is_some() => {
                UTF_16LE.decode(other.as_bytes()).0.into_owned()
            }
            (Err(other), None) => {
                refuse_mixture(other.as_bytes(), other.utf8_error().valid_up_to())?;
                let (page, _) = *guess.insert(code_page::guess(other.as_bytes()));
                page.decode(other.as_bytes()).0.into_owned()
            }
        },
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\0') {
        return Err("this is not a text file: save it as plain text".to_owned());
    }
    if !text.contains('\r') {
        return Ok(Decoded { text, guess });
    }
    let (has_newlines, mut bytes) = (text.contains('\n'), text.into_bytes());
    bytes.retain_mut(|byte| {
        let is_return = *byte == b'\r';
        *byte = if is_return { b'\n' } else { *byte };
        !(is_return && has_newlines)
    });
    Ok(Decoded { text: String::from_utf8(bytes).expect("only ASCII has changed"), guess })
}

fn strictly(bytes: &[u8], encoding: &'static Encoding) -> std::result::Result<String, String> {
    match encoding.decode(bytes) {
        (text, _, false) => Ok(text.into_owned()),
        _ => Err(format!("the file is not in {}: correct --encoding", encoding.name())),
    }
}

/// Where most of a text's accents are UTF-8 and some are not, one name could be read in two ways.
fn refuse_mixture(bytes: &[u8], valid: usize) -> std::result::Result<(), String> {
    let vote = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize
            - chunk.invalid().len() as isize
    };
    if bytes.utf8_chunks().map(vote).sum::<isize>() > 0 {
        let line = bytes[..valid].split(|&byte| byte == b'\n').count();
        return Err(format!(
            "the file is UTF-8, but line {line} has a byte that is not: retype that character, or give its --encoding"
        ));
    }
    Ok(())
}

/// Puts a quote before a text that a spreadsheet would take for a formula.
pub(crate) fn guard(text: &str) -> String {
    let is_formula = text.trim_start().trim_start_matches('\'').starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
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
        let decode = |bytes| decode(bytes, None).map(|decoded| decoded.text);
        for bytes in saved {
            assert_eq!(decode(bytes).as_deref(), Ok(text));
        }
        assert!(decode(["é é\n".as_bytes(), b"\xe9"].concat()).unwrap_err().contains("line 2"));
        assert!(decode(b"PK\x03\x04\0\0".into()).is_err());
    }
}
