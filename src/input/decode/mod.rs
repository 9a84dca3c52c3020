//! The first stage: bytes to text, or to sheets of typed cells. It knows no layout.

pub(super) mod csv;
pub(super) mod dates;
pub(super) mod frames;
pub(super) mod json;
pub(super) mod lines;
pub(super) mod sheet;
pub(super) mod spans;
pub(super) mod words;
mod workbook;

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::Result;
use super::limits::{self, Room};
use crate::InputError;
use crate::record::error::some;
use crate::record::text::{self, read_bytes};
use crate::store::is_table;
use sheet::Sheet;

const MAX_FILES: usize = 100;

pub(super) enum Content {
    Text(String),
    Sheets(Vec<Sheet>),
}

pub(super) struct File {
    pub origin: String,
    /// In a folder, its name without the extension.
    pub name: String,
    pub content: Content,
}

/// Decodes a file, or the tables in a folder. `origin` is what errors call it.
pub(super) fn path(
    path: &Path,
    origin: &str,
    encoding: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<Vec<File>> {
    if !path.is_dir() {
        let content = read_bytes(path, limits::MAX_INSTANCE_BYTES)?;
        return Ok(vec![bytes(origin, &content, encoding, Room::Instance, notes)?]);
    }
    let error = |message| InputError::new(origin, None, message);
    let entries = path.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<_> = entries.map_err(|cause| error(format!("cannot read it: {cause}")))?;
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    // Such as an editor's lock files.
    entries.retain(|path| !name(path).starts_with(['.', '~']));
    entries.sort();
    let (tables, others): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|path| path.is_file() && is_table(path));
    let others: Vec<String> = others.iter().map(|path| name(path)).collect();
    if !(1..=MAX_FILES).contains(&tables.len()) {
        return Err(error(format!(
            "the folder has {} CSV files or workbooks: name a file, or a folder of 1 to {MAX_FILES} tables",
            tables.len()
        )));
    }
    let size: u64 = tables.iter().filter_map(|path| Some(path.metadata().ok()?.len())).sum();
    if size > limits::MAX_INSTANCE_BYTES {
        let most = limits::MAX_INSTANCE_BYTES >> 20;
        return Err(error(format!("its tables are larger than the limit of {most} MiB")));
    }
    notes.extend((!others.is_empty()).then(|| format!("ignored files: {}", some(&others, 8))));
    let file = |path: &std::path::PathBuf| {
        let content = read_bytes(path, limits::MAX_INSTANCE_BYTES)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(File {
            name,
            ..bytes(&path.display().to_string(), &content, encoding, Room::Instance, notes)?
        })
    };
    tables.iter().map(file).collect()
}

pub(super) fn bytes(
    origin: &str,
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
    room: Room,
    notes: &mut Vec<String>,
) -> Result<File> {
    let error = |message| InputError::new(origin, None, message);
    let file = |content| File { origin: origin.to_owned(), name: String::new(), content };
    if let Some(sheets) = workbook::read(origin, bytes, room) {
        return Ok(file(Content::Sheets(sheets.map_err(error)?)));
    }
    let (mut text, encoding) = text::decode(bytes, encoding);
    if encoding.output_encoding() != UTF_8 {
        let page = encoding.name();
        notes.push(format!("the text is read as {page}; if its names look wrong, give --encoding"));
    }
    // The readers count lines by `\n`.
    if text.contains('\r') {
        text = text.replace('\r', if text.contains('\n') { "" } else { "\n" });
    }
    Ok(file(Content::Text(text)))
}
