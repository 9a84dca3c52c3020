//! What a user may have added to a plan, or changed where it is not read. None of it may be lost.

use std::collections::{HashMap, HashSet};

use super::Plan;
use crate::InputError;
use crate::input::decode::sheet::{Row, Sheet, letters};
use crate::input::decode::words::{is_in, plain};
use crate::input::place::Place;
use crate::input::vocabulary::REMARKS;
use crate::input::{Hints, Result};
use crate::record::Legend;
use crate::record::error::some;
use crate::record::question::{Answer, Code, Question};

/// The headings of what ateam derives from the columns that it reads.
const DERIVED: &str = "jobname machinename workername operationname";

/// How the headings of a workbook's other sheets begin.
const SUMMARIES: &str = "Job|Start|End|Due|Late by|Late even alone|Machine|Worker|Operations|Work|Changeovers|Blocked|Open|Load|Bottleneck";

/// `--ignore NAME` may be meant for the plant, so one of the plan's own columns needs `Plan!` before it.
pub(super) fn ignores_own(hints: &Hints, name: &str) -> bool {
    hints.ignores(&format!("Plan!{name}"))
}

pub(super) fn is_left_out(hints: &Hints, name: &str) -> bool {
    REMARKS.has(name) || hints.ignores(name) || ignores_own(hints, name)
}

fn option(name: &str) -> Answer {
    Answer::ignore(format!("Plan!{name}"))
}

impl Plan {
    /// Notes a filled column, or a key, that is not read.
    pub(super) fn add_unread(&mut self, name: &str, place: Place<'_>, hints: &Hints) {
        if !is_left_out(hints, name) && !is_in(DERIVED, &plain(name)) {
            let message = format!(
                "ateam does not read `{name}` in a plan, and it could be a rule or tell what has happened: put that into the plant"
            );
            self.unread.push(place.question(Code::UnknownColumn, name, message, &[option(name)]));
        }
    }

    /// Refuses an unread column, unless it came along from the plant.
    pub(super) fn refuse_unread<'p>(&'p self, legend: &Legend) -> Result<()> {
        let is_carried = |name: &String| {
            let mut extras = legend.extras.iter().filter(|extra| !extra.cells.is_empty());
            self.may_carry && extras.any(|extra| extra.heading == *name)
        };
        let is_read =
            |name: &String| !legend.duties.is_empty() && self.worker_column.as_ref() == Some(name);
        let mut seen = HashSet::new();
        let is_lost = |one: &&'p Question| {
            !is_carried(&one.about) && !is_read(&one.about) && seen.insert(&one.about)
        };
        let lost: Vec<_> = self.unread.iter().filter(is_lost).cloned().collect();
        if lost.is_empty() { Ok(()) } else { Err(InputError::of(lost)) }
    }

    /// Compares the sheet Plan, which has this `header` and these `rows`, with the copies in the other sheets.
    pub(super) fn read_copies(
        &mut self,
        header: Row<'_>,
        rows: &[Row<'_>],
        sheets: &[Sheet],
        hints: &Hints,
    ) {
        let (own, place) = (Columns::of(header), ["Job", "Step", "Machine", "Worker", "Start"]);
        let mut twins: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, &row) in rows.iter().enumerate() {
            twins.entry(place.map(|name| own.cell(row, name))).or_default().push(index);
        }
        let dues: HashMap<_, _> =
            rows.iter().map(|&row| (own.cell(row, "Job"), own.cell(row, "Due"))).collect();
        let others = sheets.iter().filter(|sheet| !std::ptr::eq(*sheet, header.sheet));
        let (about, others): (Vec<_>, Vec<_>) = others.partition(|sheet| sheet.name == "About");
        let notes =
            Vec::from_iter(about.iter().flat_map(|sheet| sheet.rows()).map(|row| row.cell(1).text));
        for sheet in
            others.into_iter().filter(|sheet| !is_left_out(hints, &sheet.name) || is_ours(sheet))
        {
            let Some(top) = sheet.rows().next().filter(|_| !ignores_own(hints, &sheet.name)) else {
                continue;
            };
            if !is_ours(sheet) {
                self.add_unread(&sheet.name, top.place(), hints);
                continue;
            }
            let (columns, mut seen) = (Columns::of(top), Vec::new());
            let is_list = columns.0.contains_key("Job") && columns.0.contains_key("Machine");
            for row in sheet.rows().skip(1) {
                for (index, _) in row.cells() {
                    let name = top.cell(index).text;
                    if !seen.contains(&index) {
                        seen.push(index);
                        let is_known = own.0.contains_key(stem(name))
                            || SUMMARIES.split('|').any(|known| known == stem(name));
                        let name = if name.is_empty() {
                            &format!("column {}", letters(index))
                        } else {
                            name
                        };
                        if !is_known {
                            self.add_unread(name, row.place(), hints);
                        } else if is_list && notes.iter().any(|note| was_left_out(note, name)) {
                            self.unread.retain(|unread| unread.about != name);
                        }
                    }
                }
                let found =
                    twins.get(&place.map(|name| columns.cell(row, name))).filter(|_| is_list);
                let differs = |name| {
                    found.filter(|all| {
                        all.iter()
                            .all(|&twin| own.cell(rows[twin], name) != columns.cell(row, name))
                    })
                };
                if let Some(all) = differs("Changeover") {
                    self.entries[all[0]].signs.setup = true;
                }
                let due =
                    dues.get(columns.cell(row, "Job")).filter(|_| columns.0.contains_key("Due"));
                let edited = [
                    ("End", differs("End").is_some()),
                    ("Due", due.is_some_and(|&due| due != columns.cell(row, "Due"))),
                ];
                for (name, _) in edited
                    .into_iter()
                    .filter(|&(name, is_edited)| is_edited && !ignores_own(hints, name))
                {
                    self.doubt.get_or_insert_with(|| row.place().error(format!(
                        "`{}` has another {name} here than in the sheet Plan, so one was edited, but it follows from the plant: change it there and undo the edit, or let the plant count with {}",
                        columns.cell(row, "Job"), option(name)
                    )));
                }
                self.is_out_of_step |= is_list && found.is_none();
            }
        }
    }
}

fn is_ours(sheet: &Sheet) -> bool {
    sheet.rows().next().is_some_and(|top| ["Job", "Machine", "Worker"].contains(&top.first().text))
}

/// Whether a plan's note may be about this column. Older plans carried along even the columns that were ignored.
fn was_left_out(note: &str, name: &str) -> bool {
    note.starts_with("ignored columns")
        && (note.contains(&some([name], 1)) || note.ends_with(" more"))
}

/// A heading without its unit.
pub(super) fn stem(heading: &str) -> &str {
    let is_unit = |(_, unit): &(&str, &str)| is_in("s) min) h) d) weeks)", unit);
    heading.rsplit_once(" (").filter(is_unit).map_or(heading, |(stem, _)| stem)
}

/// The first column of each heading.
struct Columns<'a>(HashMap<&'a str, usize>);

impl<'a> Columns<'a> {
    fn of(header: Row<'a>) -> Self {
        let mut columns = HashMap::new();
        header
            .cells()
            .for_each(|(index, cell)| _ = columns.entry(stem(cell.text)).or_insert(index));
        Self(columns)
    }

    fn cell<'r>(&self, row: Row<'r>, name: &str) -> &'r str {
        self.0.get(name).map_or("", |&index| row.cell(index).text)
    }
}
