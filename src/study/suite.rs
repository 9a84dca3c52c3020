//! The instances that a study's files and folders stand for, and their best-known values.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::case::{distinct, listed};
use crate::bench::{self, Records};
use crate::record::error::count;
use crate::store::{Claims, is_table};
use crate::{Hints, InputError, Instance};

/// The table of best-known values that a folder can have.
const TABLE: &str = "best.csv";

/// Files that no instance is, and that a study may itself leave in the folder.
const OTHER_FILES: [&str; 4] = ["toml", "svg", "html", "tex"];

/// The instances of some files and folders, as `ateam study` reads them.
///
/// ```
/// use ateam::{Experiment, Hints, Suite};
///
/// let suite = Suite::read(&["instances/setups"], &Hints::default())?;
/// let mut experiment = Experiment::synergy();
/// experiment.best_known = suite.best_known;
/// assert!(!suite.instances.is_empty());
/// # Ok::<(), ateam::InputError>(())
/// ```
#[non_exhaustive]
pub struct Suite {
    /// Each has a name of its own.
    pub instances: Vec<Instance>,
    /// By the instance's name, from each folder's `best.csv`.
    pub best_known: BTreeMap<String, f64>,
    /// The files and tables that were left out.
    pub notes: Vec<String>,
    /// The tables that were read.
    tables: Vec<PathBuf>,
    /// Whether their values are of another objective, and so were not used.
    is_of_other_objective: bool,
    /// Those whose files are the instances, each with the table that chose among them.
    folders: Vec<(PathBuf, Option<Records>)>,
}

/// Where best-known values are looked up.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a> {
    /// A table for all instances, in place of each folder's own.
    pub table: Option<&'a Path>,
    pub column: &'a str,
}

impl Lookup<'_> {
    /// A table that the user did not name has the values of the instances' own objective.
    fn is_of_other_objective(self, hints: &[Hints]) -> bool {
        self.table.is_none() && hints[0].objective.is_some()
    }
}

/// One instance, as it was read with each of the hints.
struct Entry {
    path: PathBuf,
    readings: Vec<Instance>,
    best: Option<f64>,
}

struct Reader<'a> {
    /// One for each problem that the study's teams solve.
    hints: &'a [Hints],
    lookup: Lookup<'a>,
    notes: Vec<String>,
    tables: Vec<PathBuf>,
    folders: Vec<(PathBuf, Option<Records>)>,
}

impl Suite {
    /// A folder stands for the instances that its `best.csv` lists. Without that table it stands for all
    /// its files, unless they are the tables of one instance.
    pub fn read(paths: &[impl AsRef<Path>], hints: &Hints) -> Result<Self, InputError> {
        Self::read_with(paths, std::slice::from_ref(hints), Lookup { table: None, column: "best" })
    }

    /// Reads each instance once with each of the `hints`.
    pub(crate) fn read_with(
        paths: &[impl AsRef<Path>],
        hints: &[Hints],
        lookup: Lookup<'_>,
    ) -> Result<Self, InputError> {
        let mut reader =
            Reader { hints, lookup, notes: Vec::new(), tables: Vec::new(), folders: Vec::new() };
        let mut entries = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            entries.extend(if path.is_dir() {
                reader.folder(path)?
            } else {
                vec![reader.file(path)?]
            });
        }
        // An instance that is named twice would count twice in every test.
        let mut seen = HashSet::new();
        entries
            .retain(|entry| seen.insert(entry.path.canonicalize().unwrap_or(entry.path.clone())));

        let name = |entry: &Entry| {
            let name = &entry.readings[0].name;
            let bearers = entries.iter().filter(|other| other.readings[0].name == *name).count();
            if bearers > 1 { entry.path.display().to_string() } else { name.clone() }
        };
        let (names, Reader { notes, tables, folders, .. }) =
            (distinct(entries.iter().map(name)), reader);
        let is_of_other_objective = lookup.is_of_other_objective(hints);
        let mut suite = Self {
            instances: Vec::new(),
            best_known: BTreeMap::new(),
            notes,
            tables,
            is_of_other_objective,
            folders,
        };
        for (mut entry, name) in entries.into_iter().zip(names) {
            entry.readings.iter_mut().for_each(|instance| instance.name.clone_from(&name));
            suite.instances.extend(entry.readings);
            suite.best_known.extend(entry.best.map(|best| (name, best)));
        }
        Ok(suite)
    }

    /// Why a study has no gaps from the tables, if their values were not used.
    pub(crate) fn note_on_objective(&self) -> Option<String> {
        let table = self.tables.first().filter(|_| self.is_of_other_objective)?;
        Some(Records::note_on_objective(table))
    }

    /// Adds the files that it was read from.
    pub(crate) fn claim(&self, claims: &mut Claims) {
        self.instances.iter().for_each(|instance| instance.claim(claims));
        self.tables.iter().for_each(|table| claims.read(table, "the table of best-known values"));
        for (folder, records) in self.folders.clone() {
            claims.read_suite(&folder, move |path| match &records {
                Some(records) => is_candidate(path) && records.of_file(path).is_some(),
                None => is_candidate(path) || path.ends_with(TABLE),
            });
        }
    }
}

impl Reader<'_> {
    fn records(&mut self, table: &Path) -> Result<Records, InputError> {
        let mut records = Records::read(table, self.lookup.column)?;
        if self.lookup.is_of_other_objective(self.hints) {
            records.forget_values();
        }
        self.tables.push(table.to_owned());
        Ok(records)
    }

    fn entry(&self, path: &Path, records: &Records) -> Result<Entry, InputError> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        // The file's row is not that of one among several instances in it.
        let of_file =
            records.of_file(path).map(|row| row.1).filter(|_| self.hints[0].pick.is_none());
        let read = |hints: &Hints| {
            let machines = hints.machines.or(of_file.and_then(|record| record.machines));
            Instance::read(path, &Hints { machines, ..hints.clone() })
        };
        let mut readings = self.hints.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let record = of_file.or(records.0.get(&readings[0].name));
        if of_file.is_some() {
            readings[0].name = stem.into_owned();
        }
        Ok(Entry { path: path.to_owned(), readings, best: record.and_then(|record| record.best) })
    }

    /// A table beside it was not asked for, so one that does not serve is passed over.
    fn file(&mut self, path: &Path) -> Result<Entry, InputError> {
        let beside = path.with_file_name(TABLE);
        let records = match self.lookup.table {
            Some(table) => self.records(table)?,
            None if !beside.is_file() => Records::default(),
            None => self.records(&beside).unwrap_or_else(|fault| {
                let note = format!("There are no gaps from {fault}");
                self.notes.extend((!self.notes.contains(&note)).then_some(note));
                Records::default()
            }),
        };
        self.entry(path, &records)
    }

    fn folder(&mut self, folder: &Path) -> Result<Vec<Entry>, InputError> {
        let own = Some(folder.join(TABLE)).filter(|table| table.is_file());
        let table = self.lookup.table.or(own.as_deref());
        let records = table.map(|table| self.records(table)).transpose()?;
        let files: Vec<_> =
            bench::files(folder)?.into_iter().filter(|path| is_candidate(path)).collect();
        let (Some(table), Some(records)) = (table, records) else {
            return self.untabled(folder, &files);
        };
        let stem =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let (wanted, others): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|path| records.of_file(path).is_some());
        if wanted.is_empty() {
            let message = format!(
                "{} lists none of its files: add their names to the column `instance`",
                table.display()
            );
            return Err(InputError::new(&folder.display().to_string(), None, message));
        }
        let is_alike =
            |path: &&PathBuf| wanted.iter().any(|one| one.extension() == path.extension());
        let unlisted: Vec<_> = others.iter().filter(is_alike).map(|path| stem(path)).collect();
        self.notes.extend((!unlisted.is_empty()).then(|| {
            format!(
                "Left out, as {} has no row for them: {}. A row with an empty value brings one in.",
                table.display(),
                listed(&unlisted)
            )
        }));
        // A table that the user names may serve other folders too.
        if self.lookup.table.is_none() {
            let found: HashSet<_> =
                wanted.iter().filter_map(|path| Some(records.of_file(path)?.0)).collect();
            let absent: Vec<_> = records.0.keys().filter(|name| !found.contains(name)).collect();
            self.notes.extend((!absent.is_empty()).then(|| {
                let rows = count(absent.len(), "row");
                format!("There is no file for {rows} of {}: {}.", table.display(), listed(&absent))
            }));
        }
        self.folders.push((folder.to_owned(), Some(records.clone())));
        wanted.iter().map(|path| self.entry(path, &records)).collect()
    }

    /// A folder without best-known values.
    fn untabled(&mut self, folder: &Path, files: &[PathBuf]) -> Result<Vec<Entry>, InputError> {
        let read = |path: &Path| self.entry(path, &Records::default());
        let whole = match read(folder) {
            Ok(entry) => return Ok(vec![entry]),
            Err(fault) if files.is_empty() => return Err(fault),
            Err(fault) => fault,
        };
        let is_sheet = |path: &PathBuf| is_table(path) && path.extension() != Some("txt".as_ref());
        let entries: Result<_, _> = files.iter().map(|path| read(path)).collect();
        self.folders.push((folder.to_owned(), None));
        // A folder of sheets is more likely one instance, whose fault is then the one to mend.
        entries.map_err(|fault| if files.iter().all(is_sheet) { whole } else { fault })
    }
}

/// Whether a file of this name can be one of a folder's instances.
fn is_candidate(path: &Path) -> bool {
    let is_other = OTHER_FILES.iter().any(|end| path.extension() == Some(end.as_ref()));
    bench::may_be_data(path) && !is_other && !path.ends_with(TABLE)
}
