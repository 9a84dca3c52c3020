//! The table of best-known values.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::InputError;
use crate::record::decimal::Mark;
use crate::record::error::{some, suggest};
use crate::record::text::read_text;
use crate::store::MAX_RESULT_BYTES;

/// What a table says of one instance.
#[derive(Clone)]
pub(crate) struct Record {
    /// `None` for an empty cell.
    pub best: Option<f64>,
    pub group: Option<String>,
    /// For files that do not give it.
    pub machines: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Records(pub BTreeMap<String, Record>);

impl Records {
    /// The row that names this file, with its ending or without.
    pub fn of_file(&self, path: &Path) -> Option<(&String, &Record)> {
        let mut names = [path.file_name(), path.file_stem()].into_iter().flatten();
        names.find_map(|name| self.0.get_key_value(&*name.to_string_lossy()))
    }

    /// The rows of these files, under the names beside them.
    pub fn renamed(&self, files: &[(String, PathBuf)]) -> Self {
        let row =
            |(name, path): &(String, PathBuf)| Some((name.clone(), self.of_file(path)?.1.clone()));
        Self(files.iter().filter_map(row).collect())
    }

    /// What the user is told of the instances whose values are below a proven bound, if there are any.
    pub fn note_on_bounds<'a>(instances: impl Iterator<Item = &'a str>) -> Option<String> {
        let names = some(BTreeSet::from_iter(instances), 6);
        (!names.is_empty()).then(|| {
            format!("The best-known value of {names} is below the lower bound that the runs proved, so its gaps are wrong: correct the table.")
        })
    }

    /// For a table whose values are of another objective. Its rows still name the files.
    pub fn forget_values(&mut self) {
        self.0.values_mut().for_each(|record| record.best = None);
    }

    /// What the user is told of such a table.
    pub fn note_on_objective(table: &Path) -> String {
        let table = table.display();
        format!(
            "The values in {table} are not used, as --objective sets another objective. If they are of that one, name the table with --best."
        )
    }

    /// Reads a CSV file with the columns `instance` and `column`, and perhaps `group` and `machines`.
    pub fn read(path: &Path, column: &str) -> Result<Self, InputError> {
        let (origin, text) = (path.display().to_string(), read_text(path, MAX_RESULT_BYTES)?);
        let error = |line, message| InputError::new(&origin, Some(line), message);
        let rows = |separator| {
            csv::ReaderBuilder::new()
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .trim(csv::Trim::All)
                .from_reader(text.as_bytes())
                .into_records()
                .map_while(Result::ok)
        };
        let width = |&separator: &u8| rows(separator).next().map(|header| header.len());
        let separator = [b'\t', b';', b','].into_iter().max_by_key(width).unwrap_or(b',');
        let mut rows = rows(separator);
        let header = rows.next().unwrap_or_default();
        let find = |name: &str| header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let require = |name: &str| {
            find(name).ok_or_else(|| {
                error(1, format!("there is no column `{name}`; {}", suggest(name, &header)))
            })
        };
        let (instance, best) = (require("instance")?, require(column)?);
        let (group, machines) = (find("group"), find("machines"));

        let mut records = BTreeMap::new();
        for row in rows {
            let line = row.position().map_or(1, |position| position.line() as usize);
            if row.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
                let message = "this row has more cells than the header: write a number like 1050 or 2.5, or name the column";
                return Err(error(line, message.to_owned()));
            }
            let cell = |column: Option<usize>| row.get(column?).filter(|cell| !cell.is_empty());
            let number = |cell: &str| {
                number(cell, separator).ok_or_else(|| {
                    error(
                        line,
                        format!("`{cell}` is not a plain number: write it like 1050 or 2.5, or leave the cell empty"),
                    )
                })
            };
            let Some(name) = cell(Some(instance)) else { continue };
            let record = Record {
                best: cell(Some(best)).map(number).transpose()?,
                group: cell(group).map(str::to_owned),
                machines: cell(machines).map(number).transpose()?.map(|count| count as usize),
            };
            if records.insert(name.to_owned(), record).is_some() {
                return Err(error(line, format!("`{name}` has a second row: remove one")));
            }
        }
        Ok(Self(records))
    }
}

/// With either decimal mark. `1,050` could also be thousands, so it needs the mark that goes with the separator.
fn number(cell: &str, separator: u8) -> Option<f64> {
    let unusual = if separator == b';' { '.' } else { ',' };
    let is_doubtful = cell.contains(unusual) && Mark::of(cell).is_none();
    cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !is_doubtful)
}
