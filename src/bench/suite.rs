//! Which files of a folder are measured.

use std::path::{Path, PathBuf};

use super::Records;
use crate::InputError;
use crate::store::fault;

/// The instances' names and files, in natural order. With a table, only those that it lists; with
/// patterns, only those that match one.
pub(crate) fn instances(
    folder: &Path,
    records: Option<&Records>,
    patterns: &[glob::Pattern],
) -> Result<Vec<(String, PathBuf)>, InputError> {
    let error = |message: String| fault(folder, message);
    let named = |path: PathBuf| Some((path.file_stem()?.to_string_lossy().into_owned(), path));
    let is_wanted = |(name, path): &(String, PathBuf)| {
        records.is_none_or(|records| records.of_file(path).is_some())
            && (patterns.is_empty() || patterns.iter().any(|pattern| pattern.matches(name)))
    };
    let files: Vec<_> = files(folder)?.into_iter().filter_map(named).filter(is_wanted).collect();
    if let Some([(name, _), _]) = files.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(error(format!("two files are named `{name}`: move one away")));
    }
    if files.is_empty() {
        return Err(error(
            "no file here is an instance that the table lists and --only matches".to_owned(),
        ));
    }
    Ok(files)
}

/// A folder's files that may be data, in the natural order of their names without endings.
pub(crate) fn files(folder: &Path) -> Result<Vec<PathBuf>, InputError> {
    let entries = folder
        .read_dir()
        .map_err(|cause| fault(folder, format!("cannot read the folder: {cause}")))?;
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let is_data = |path: &PathBuf| path.is_file() && may_be_data(path);
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_data).collect();
    files.sort_by_cached_key(|path| (natural_key(&stem(path)), path.clone()));
    Ok(files)
}

/// Whether a file of this name is not prose, a journal or hidden.
pub(crate) fn may_be_data(path: &Path) -> bool {
    let is_hidden = path.file_name().unwrap_or_default().to_string_lossy().starts_with('.');
    !is_hidden && !path.extension().is_some_and(|end| end == "md" || end == "jsonl")
}

/// Numbers are padded, so that `ta9` comes before `ta10`.
fn natural_key(name: &str) -> Vec<String> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = |run: &[u8]| {
        let text = String::from_utf8_lossy(run);
        if run[0].is_ascii_digit() { format!("{text:0>20}") } else { text.into_owned() }
    };
    runs.map(padded).chain([name.to_owned()]).collect()
}
