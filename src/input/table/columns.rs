//! Finds a table's header, and what each column means.

use super::grid::{Grid, Record};
use super::names::Names;
use crate::input::source::Place;
use crate::input::{Hints, Result};
use crate::record::decimal::{Decimal, Mark, Notation, Scaled};
use crate::record::error::suggest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Job,
    Machine,
    Duration,
    Order,
    Weight,
    Due,
    From,
    To,
    Setup,
    SetupMin,
    SetupMax,
    ResourcesMin,
    ResourcesMax,
    Resources,
    Start,
    End,
}

/// Each role's headings without case, spaces or signs: the sure ones, then those that count only
/// without a sure one. The first is the role's name.
const HEADINGS: [(Role, &str, &str); 16] = [
    (Role::Job, "job jobs", "workorder productionorder part product item lot batch auftrag tarefa"),
    (
        Role::Machine,
        "machine machines",
        "resource workcenter workcentre station workstation equipment maschine maquina máquina",
    ),
    (
        Role::Duration,
        "duration processingtime processtime proctime ptime runtime operationtime",
        "time dur length minutes hours seconds processing p dauer tempo duração",
    ),
    (
        Role::Order,
        "order sequence seq step position pos operationorder operationsequence opseq reihenfolge ordem",
        "operation op task",
    ),
    (Role::Weight, "weight", "w penalty"),
    (Role::Due, "due duedate duetime", "deadline d"),
    (Role::From, "from fromjob previous previousjob", ""),
    (Role::To, "to tojob next nextjob", ""),
    (Role::Setup, "setup setuptime changeover", ""),
    (Role::SetupMin, "setupmin minsetup", ""),
    (Role::SetupMax, "setupmax maxsetup", ""),
    (Role::ResourcesMin, "resourcesmin minresources", ""),
    (Role::ResourcesMax, "resourcesmax maxresources", ""),
    (Role::Resources, "resources", ""),
    (Role::Start, "start starttime", ""),
    (Role::End, "end endtime", "finish"),
];

/// Endings that add nothing to a heading's meaning.
const ENDINGS: &str =
    "id name no nr number index min mins minutes h hr hrs hours s sec seconds days";

impl Role {
    pub fn name(self) -> &'static str {
        HEADINGS[self as usize].1.split(' ').next().unwrap_or_default()
    }
}

/// Reads `ROLE=HEADING`.
pub(crate) fn parse_column(text: &str) -> std::result::Result<(Role, String), String> {
    let (name, heading) =
        text.split_once('=').ok_or("write it as ROLE=HEADING, such as job=Order")?;
    let roles = HEADINGS.map(|entry| entry.0);
    let role = roles.into_iter().find(|role| role.name() == plain(name));
    Ok((
        role.ok_or_else(|| {
            format!("unknown role `{name}`; {}", suggest(name, roles.map(Role::name)))
        })?,
        heading.to_owned(),
    ))
}

fn plain(heading: &str) -> String {
    heading.chars().take(100).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A heading's role, and how sure that is: the lower, the surer.
fn meaning(heading: &str, hints: &Hints) -> Option<(Role, usize)> {
    if let Some((role, _)) = hints
        .columns
        .iter()
        .find(|(_, given)| plain(given) == plain(heading) && !heading.is_empty())
    {
        return Some((*role, 0));
    }
    let word = plain(heading.split(['(', '[']).next()?);
    let find = |word: &str| {
        let is_in = |list: &str| !word.is_empty() && list.split(' ').any(|known| known == word);
        HEADINGS.iter().find_map(|&(role, sure, likely)| {
            is_in(sure).then_some((role, 100)).or(is_in(likely).then_some((role, 200)))
        })
    };
    let stem = |(rank, ending): (usize, &str)| {
        find(word.strip_suffix(ending)?).map(|(role, tier)| (role, tier + 1 + rank.min(6)))
    };
    find(&word).or_else(|| ENDINGS.split(' ').enumerate().find_map(stem))
}

/// A heading of an order, which is a customer's and so a job, unless the table has jobs.
fn could_be_job(heading: &str) -> bool {
    plain(heading).starts_with("order") || plain(heading).starts_with("task")
}

/// How many roles a row names, if it could be a header.
pub(super) fn header_score(record: &Record, hints: &Hints) -> Option<usize> {
    let mut roles = 0u32;
    for cell in record.cells.iter().take(1000) {
        // Numbers are the quickest sign of a row of data.
        roles |= cell
            .contains(char::is_alphabetic)
            .then(|| meaning(cell, hints))
            .flatten()
            .map_or(0, |(role, _)| 1 << role as u32);
    }
    let count = roles.count_ones() as usize;
    (count >= 2 || roles == 1 << Role::Job as u32 && record.width() > 1).then_some(count)
}

/// A header, and the rows under it.
pub(in crate::input) struct Table<'a> {
    grid: &'a Grid,
    heading: &'a Record,
    columns: [Option<usize>; HEADINGS.len()],
    pub rows: Vec<&'a Record>,
    notation: Notation,
}

impl<'a> Table<'a> {
    /// The table under the best header near the top, and a table of setups before or after it.
    pub fn all_in(grid: &'a Grid, hints: &Hints) -> Result<Vec<Self>> {
        let names = |record: &Record, role| {
            record
                .cells
                .iter()
                .any(|cell| meaning(cell, hints).is_some_and(|found| found.0 == role))
        };
        let has_number =
            |record: &Record| record.cells.iter().any(|cell| cell.trim().parse::<f64>().is_ok());
        let of_setups = |record: &Record| {
            !has_number(record) && names(record, Role::To) && names(record, Role::From)
        };
        let mut tables = Vec::new();
        for part in grid.records.chunk_by(|_, next| !of_setups(next)) {
            let scored = part
                .iter()
                .enumerate()
                .take(100)
                .filter_map(|(index, record)| Some((header_score(record, hints)?, index)));
            if let Some((_, index)) =
                scored.max_by_key(|&(score, index)| (score, usize::MAX - index))
            {
                tables.push(Self::new(grid, &part[index..], hints)?);
            }
        }
        Ok(tables)
    }

    fn new(grid: &'a Grid, records: &'a [Record], hints: &Hints) -> Result<Self> {
        let heading = &records[0];
        let mut meanings: Vec<_> = heading.cells.iter().map(|cell| meaning(cell, hints)).collect();
        if !meanings.iter().flatten().any(|found| found.0 == Role::Job) {
            let order = (0..meanings.len()).find(|&column| {
                could_be_job(heading.cell(column))
                    && meanings[column].is_some_and(|found| found.1 > 0)
            });
            order.inspect(|&column| meanings[column] = Some((Role::Job, 200)));
        }
        let mut columns = [None; HEADINGS.len()];
        for (role, ..) in HEADINGS {
            let of_role = |(column, found): (usize, &Option<(Role, usize)>)| {
                found.filter(|found| found.0 == role).map(|found| (found.1, column))
            };
            let mut candidates: Vec<_> = meanings.iter().enumerate().filter_map(of_role).collect();
            candidates.sort_unstable();
            // `Job ID` wins over `Job name`, but `Minutes` and `Hours` are equals.
            if let [(rank, first), (other, second), ..] = candidates[..]
                && rank == other
                && matches!(
                    role,
                    Role::Job | Role::Machine | Role::Duration | Role::Order | Role::Due
                )
            {
                let (name, first, second) =
                    (role.name(), heading.cell(first), heading.cell(second));
                return Err(grid.place(heading).error(format!("both `{first}` and `{second}` could be the {name}: choose with --columns {name}=HEADING, or rename one")));
            }
            columns[role as usize] = candidates.first().map(|found| found.1);
        }
        // Exports that were joined repeat their header.
        let rows: Vec<_> = records[1..].iter().filter(|row| row.cells != heading.cells).collect();
        let numeric = |row: &&'a Record| {
            row.cells
                .iter()
                .enumerate()
                .filter(|(column, _)| {
                    meanings.get(*column).is_some_and(|found| {
                        found.is_some_and(|found| {
                            !matches!(
                                found.0,
                                Role::Job | Role::Machine | Role::Order | Role::From | Role::To
                            )
                        })
                    })
                })
                .find_map(|(_, cell)| Mark::of(cell.trim()))
        };
        let notation = Notation {
            settled: hints.mark.or_else(|| rows.iter().find_map(numeric)),
            usual: grid.usual_mark,
        };
        if let Some(row) =
            rows.iter().find(|row| row.width() > heading.cells.len() && grid.sheet.is_empty())
        {
            return Err(grid.place(row).error("this row has more cells than the header: put quotes around a name or a number that holds the separator"));
        }
        let is_sum = |row: &&&Record| {
            ["total", "totals", "grandtotal", "sum"].contains(&plain(row.cell(0)).as_str())
        };
        if let Some(row) = rows.last().filter(is_sum) {
            return Err(grid
                .place(row)
                .error("this looks like a row of totals: remove it, or rename the job"));
        }
        Ok(Self { grid, heading, columns, rows, notation })
    }

    pub fn header(&self) -> Place<'a> {
        self.grid.place(self.heading)
    }

    pub fn place(&self, row: &Record) -> Place<'a> {
        self.grid.place(row)
    }

    pub fn sheet(&self) -> &str {
        &self.grid.sheet
    }

    pub fn is_of_setups(&self) -> bool {
        self.has(Role::From) && self.has(Role::To)
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns[role as usize]
    }

    pub fn require(&self, role: Role) -> Result<usize> {
        let name = role.name();
        self.column(role).ok_or_else(|| {
            self.header().error(format!(
                "no column is the {name}: head one `{name}`, or give --columns {name}=HEADING"
            ))
        })
    }

    pub fn heading(&self, column: usize) -> &'a str {
        self.heading.cell(column)
    }

    /// The columns that have a heading and are not among these.
    pub fn others(&self, used: &[Role]) -> Vec<usize> {
        let is_other = |column: &usize| {
            !self.heading(*column).is_empty()
                && used.iter().all(|&role| self.column(role) != Some(*column))
        };
        (0..self.heading.width()).filter(is_other).collect()
    }

    pub fn note_ignored(&self, used: &[Role]) -> Option<String> {
        let headings: Vec<_> = self
            .others(used)
            .into_iter()
            .map(|column| format!("`{}`", self.heading(column)))
            .collect();
        (!headings.is_empty()).then(|| format!("ignored columns: {}", headings.join(", ")))
    }

    /// A cell that must not be empty.
    pub fn text(&self, row: &'a Record, column: usize) -> Result<&'a str> {
        match row.cell(column) {
            "" => Err(self.place(row).error(format!(
                "`{}` is empty in this row: fill it in, or remove the row",
                self.heading(column)
            ))),
            text => Ok(text),
        }
    }

    pub fn number(&self, row: &'a Record, column: usize) -> Result<Decimal> {
        let fault =
            |fault| self.place(row).error(format!("under `{}`, {fault}", self.heading(column)));
        Decimal::parse(self.text(row, column)?, self.notation).map_err(fault)
    }

    pub fn push(&self, row: &'a Record, column: usize, numbers: &mut Scaled) -> Result<()> {
        self.place(row).blame(numbers.push(self.number(row, column)?))
    }

    /// The names in a column, and each row's index among them.
    pub fn names(&self, role: Role, notes: &mut Vec<String>) -> Result<(Names, Vec<usize>)> {
        let column = self.require(role)?;
        let cells =
            self.rows.iter().map(|row| self.text(row, column)).collect::<Result<Vec<_>>>()?;
        let mut names = Names::of(cells.iter().copied());
        notes.extend(
            names
                .lookalikes()
                .map(|[a, b]| format!("`{a}` and `{b}` are taken as two {}s", role.name())),
        );
        let indices = cells.iter().map(|cell| names.enter(cell)).collect();
        Ok((names, indices))
    }
}
