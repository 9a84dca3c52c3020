//! An instance that was read, with all that there is to say of its file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ateam_agents::shop::Shop;
use ateam_agents::{Objective, Problem, Row, Size};

use super::decode::{Content, File};
use super::hints::FreezeTime;
use super::narrow::Narrowed;
use super::problems::{AnyProblem, Known, erase};
use super::{Hints, Outcome, Plan, Result, decode, open, stages};
use crate::record::Legend;
use crate::record::error::count;
use crate::store::{Claims, checkpoint};
use crate::{Handle, InputError};

/// An instance of any problem, read from any file that the command reads. A [`Solver`](crate::Solver) runs it.
///
/// A run counts in whole numbers. If the file has decimals, the times and objectives of its
/// [`Report`](crate::Report) are scaled by a power of ten, and [`save`](Self::save) scales them back.
///
/// ```
/// use ateam::{Hints, Instance, Options, Solver, TeamFile};
///
/// let hints = Hints::parse(["--objective", "flow_time=1"])?;
/// let instance = Instance::read("instances/jobshop/workshop.csv", &hints)?;
/// let mut options = Options::default();
/// options.stop.steps = Some(200);
///
/// let team = TeamFile::built_in(instance.problem_name())?;
/// let report = Solver::default().start(&team, &instance, options)?.wait()?;
/// assert_eq!(report.problem, "shop");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Instance {
    pub(crate) name: String,
    /// The file or folder that it was read from, which no result may replace.
    path: Option<PathBuf>,
    pub(crate) known: &'static Known,
    pub(crate) problem: Box<dyn AnyProblem>,
    pub(crate) legend: Arc<Legend>,
    pub(crate) layout: &'static str,
    /// What was read of each table.
    pub(crate) reading: Vec<String>,
    /// What was assumed or left out.
    notes: Vec<String>,
    /// Where the problem that was asked for and the file disagree.
    warnings: Vec<String>,
    fingerprint: OnceLock<String>,
}

/// Where an instance comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// A file, a folder, or `-` for standard input.
    Path(&'a Path),
    /// A program's instance in the JSON layout.
    Json(&'a str),
    /// A program's tables, as `decode::frames` takes them.
    Frames(&'a str),
}

impl<'a> Source<'a> {
    pub fn path(self) -> Option<&'a Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    /// What errors call it, and the instance's name.
    fn names(self) -> (String, String) {
        let (origin, name) = match self {
            Self::Path(path) if path != Path::new("-") => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                return (path.display().to_string(), stem.into_owned());
            }
            Self::Path(_) => ("standard input", "stdin"),
            Self::Json(_) => ("the instance", "instance"),
            Self::Frames(_) => ("the tables", "tables"),
        };
        (origin.to_owned(), name.to_owned())
    }

    /// These hints and those of its settings, which hold for its plans too. Standard input can be read only once.
    pub fn with_settings(self, hints: Hints) -> Hints {
        let files = |hints: &Hints, notes: &mut _| self.decode("", hints, notes);
        let opened = (self.path() != Some(Path::new("-"))).then(|| open(&files, &hints));
        opened.and_then(Result::ok).map_or(hints, |(_, inquiry)| inquiry.hints)
    }

    fn decode(self, origin: &str, hints: &Hints, notes: &mut Vec<String>) -> Result<Vec<File>> {
        let content = match self {
            Self::Path(path) => return decode::path(path, origin, hints.encoding, notes),
            Self::Json(text) => Content::Text(text.to_owned()),
            Self::Frames(json) => Content::Sheets(decode::frames::read(origin, json)?),
        };
        Ok(vec![File { origin: origin.to_owned(), name: String::new(), content }])
    }
}

/// An old plan, and the time until which it stays.
pub(crate) type Freeze<'a> = (&'a Plan, FreezeTime);

/// A plan that is checked or continued, and the time until which it is frozen, if it is.
pub(crate) type Earlier<'a> = (&'a Plan, Option<FreezeTime>);

impl Instance {
    /// Reads a file, or a folder of tables. See its [`remarks`](Self::remarks) for what was left out.
    pub fn read(path: impl AsRef<Path>, hints: &Hints) -> Result<Self> {
        Self::from_source(Source::Path(path.as_ref()), hints, None)
    }

    /// The name of the problem that it is, which is also that of the problem's best team.
    pub fn problem_name(&self) -> &'static str {
        self.known.name
    }

    /// The instance itself, if it is of this problem.
    pub fn problem<P: Problem>(&self) -> Option<Arc<P>> {
        self.problem.typed().downcast().ok()
    }

    /// Reads a stored schedule of it, as JSON, CSV or xlsx, and checks it.
    pub fn read_schedule(&self, path: impl AsRef<Path>, hints: &Hints) -> Result<Vec<Row>> {
        let plan = Plan::read(path.as_ref(), hints)?;
        let rows = self.rows_of(&plan)?;
        self.check(&rows).map_err(|fault| plan.error(plan.infeasible(fault, &self.legend)))?;
        Ok(rows)
    }

    /// Puts what a checkpoint has saved into a run of this instance.
    pub fn restore(&self, checkpoint: impl AsRef<Path>, run: &Handle) -> Result<()> {
        let path = checkpoint.as_ref();
        checkpoint::restore(path, &checkpoint::read(path, self.fingerprint())?, run)
    }

    pub(crate) fn from_source(
        source: Source<'_>,
        hints: &Hints,
        earlier: Option<Earlier<'_>>,
    ) -> Result<Self> {
        let (origin, stem) = source.names();
        let error = |message| InputError::new(&origin, None, message);
        let files = |hints: &Hints, notes: &mut _| source.decode(&origin, hints, notes);
        let Outcome { narrowed, layout, name, reading, hints } =
            stages(&origin, &files, hints, earlier)?;
        let Narrowed { model, legend, notes, warnings } = narrowed;
        let problem = erase(model);
        let (known, size) = (Known::named(problem.name()).map_err(error)?, problem.size());
        for (given, found, what) in
            [(hints.machines, size.machines, "machines"), (hints.jobs, size.jobs, "jobs")]
        {
            if given.is_some_and(|given| given != found) {
                return Err(error(format!("the file has {found} {what}: leave out --{what}")));
            }
        }
        if name.is_none() && hints.pick.as_ref().is_some_and(|pick| pick != "1" && *pick != stem) {
            return Err(error("the file has one instance: leave out --pick".to_owned()));
        }
        let name = match name {
            Some(number) if number.parse::<usize>().is_ok() => format!("{stem}-{number}"),
            name => name.unwrap_or(stem),
        };
        let (legend, fingerprint) = (Arc::new(legend), OnceLock::new());
        // In full, as the program may change its working folder.
        let path =
            source.path().map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        Ok(Self {
            name,
            path,
            known,
            problem,
            legend,
            layout,
            reading,
            notes,
            warnings,
            fingerprint,
        })
    }

    /// What was assumed or left out when it was read. A result carries these as its `notes`.
    pub fn remarks(&self) -> Vec<String> {
        [&self.warnings[..], &self.notes].concat()
    }

    /// Whether it has lost a rule of its file, so as to be of the problem that was asked for.
    pub(crate) fn is_simplified(&self) -> bool {
        !self.warnings.is_empty()
    }

    /// Adds the files that it was read from.
    pub(crate) fn claim(&self, claims: &mut Claims) {
        self.path.iter().for_each(|path| claims.read(path, "the instance"));
    }

    /// A stored schedule, unless it is for another problem. Any other problem's may serve a shop, and the reverse.
    pub(crate) fn rows_of(&self, plan: &Plan) -> Result<Vec<Row>> {
        let name = self.known.name;
        let is_other =
            |problem: &&String| *problem != name && ![problem, name].contains(&Shop::NAME);
        if let Some(problem) = plan.problem.as_ref().filter(is_other) {
            return Err(
                plan.error(format!("the result is for `{problem}`, but the instance is `{name}`"))
            );
        }
        plan.rows(&self.legend)
    }

    /// A schedule's objective, or in the user's words the rule that it breaks.
    pub(crate) fn check(&self, rows: &[Row]) -> std::result::Result<Objective, String> {
        let objective =
            self.problem.check(rows).map_err(|violation| self.legend.explain(&violation))?;
        self.legend.all_within_shifts(rows).map(|()| objective)
    }

    /// The same for the same numbers, whatever the file's name and layout. Checkpoints store it, so it must never change.
    pub(crate) fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| {
            let unit = self.legend.unit;
            checkpoint::digest(
                format!(
                    "{} {} {}\n{}",
                    self.known.name,
                    unit.time,
                    unit.objective,
                    self.problem.text()
                )
                .as_bytes(),
            )
        })
    }

    /// What was read and what was not, a line each, with whether that is a warning or a note.
    pub(crate) fn account(&self) -> impl Iterator<Item = (bool, String)> {
        let parts = [("read", &self.reading), ("warning", &self.warnings), ("note", &self.notes)];
        let lines = parts.into_iter().flat_map(|(label, lines)| {
            lines.iter().map(move |line| (label != "read", format!("{label}: {line}")))
        });
        [(false, self.describe())].into_iter().chain(lines)
    }

    fn describe(&self) -> String {
        let Size { jobs, machines, operations, .. } = self.problem.size();
        format!(
            "{}: {}, {}, {}, {}; read as {}{}",
            self.name,
            self.known.name,
            count(jobs, "job"),
            count(machines, "machine"),
            count(operations, "operation"),
            self.layout,
            self.legend
                .objective
                .as_ref()
                .map_or(String::new(), |sum| format!("; minimising {sum}"))
        )
    }
}
