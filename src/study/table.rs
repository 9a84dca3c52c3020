//! A study's tables, as the terminal, the page and LaTeX all show them.

use super::comparison::Comparison;
use super::course::Success;
use super::pool::Pooled;
use super::row::{CONTROL, Row};
use super::speedup::Speedup;
use super::stats::Estimate;
use super::summary::Study;
use crate::record::error::count;

/// The cell of a figure that too few runs reached the target for.
const UNKNOWN: &str = "–";

pub(super) struct Table {
    /// Empty for the table by instance, which the study's title heads.
    pub heading: String,
    pub columns: Vec<Column>,
    /// What is compared, and the flags of the rows.
    pub notes: Vec<String>,
}

pub(super) struct Column {
    pub title: String,
    /// Whether it holds words, and not numbers.
    pub is_text: bool,
    /// Whether a paper has no room for it.
    pub is_detail: bool,
    pub cells: Vec<String>,
}

/// Makes a table's columns. One without any cell is left out.
struct Columns<'a, R>(&'a [R], Vec<Column>);

impl<R> Columns<'_, R> {
    fn number(&mut self, title: &str, cell: impl Fn(&R) -> Option<String>) -> &mut Column {
        let cells = self.0.iter().map(|row| cell(row).unwrap_or_default()).collect();
        self.1.push_mut(Column { title: title.to_owned(), is_text: false, is_detail: false, cells })
    }

    fn text(&mut self, title: &str, cell: impl Fn(&R) -> Option<String>) -> &mut Column {
        let column = self.number(title, cell);
        column.is_text = true;
        column
    }

    fn comparison(&mut self, decimals: usize, of: fn(&R) -> Option<&Comparison>) {
        self.number("difference", |row| {
            let Estimate { mean, ci95 } = of(row)?.difference;
            let margin = ci95.map_or(String::new(), |ci95| format!(" ± {ci95:.decimals$}"));
            Some(format!("{mean:+.decimals$}{margin}"))
        });
        self.number("p (Holm)", |row| of(row)?.p_holm.map(p_value));
    }

    fn success(&mut self, of: fn(&R) -> Option<Success>) {
        self.number("success", |row| Some(format!("{:.0}%", 100.0 * of(row)?.success_rate)));
        self.number("median s", |row| {
            of(row)?.median_seconds.map(three_digits).or(Some(UNKNOWN.to_owned()))
        });
    }

    fn speedup(&mut self, of: fn(&R) -> Option<Speedup>) {
        let shown = |value| fixed(value, 2).or(Some(UNKNOWN.to_owned()));
        self.number("speed-up", |row| shown(of(row)?.factor));
        self.number("efficiency", |row| shown(of(row)?.efficiency));
    }

    fn into_table(mut self, heading: String, notes: impl Iterator<Item = String>) -> Table {
        self.1.retain(|column| column.cells.iter().any(|cell| !cell.is_empty()));
        Table { heading, columns: self.1, notes: notes.collect() }
    }
}

impl Table {
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// The titles, and then each row.
    pub fn lines(&self) -> Vec<Vec<String>> {
        let line = |row: usize| self.columns.iter().map(|of| of.cells[row].clone()).collect();
        let titles = self.columns.iter().map(|column| column.title.clone()).collect();
        [titles].into_iter().chain((0..self.rows()).map(line)).collect()
    }
}

impl Study {
    /// The table by instance, and the pooled one if there is one.
    pub(super) fn tables(&self) -> Vec<Table> {
        let pooled = (!self.pooled.is_empty()).then(|| self.pooled_table());
        [self.instance_table()].into_iter().chain(pooled).collect()
    }

    fn instance_table(&self) -> Table {
        let mut table = Columns::<Row>(&self.rows, Vec::new());
        table.text("instance", |row| Some(row.instance.clone()));
        table.text("variant", |row| Some(flagged(&row.variant, &row.flags)));
        table.number("runs", |row| Some(part_of(row.found().count(), row.seeds.len())));
        table.number(&format!("mean {}", self.objective_name), |row| {
            mean(row.objective, 1).or(Some("no schedule".to_owned()))
        });
        table.number("± 95%", |row| fixed(row.objective?.ci95, 1));
        table.number("best", |row| Some(row.range().0?.to_string()));
        table.number("worst", |row| Some(row.range().1?.to_string())).is_detail = true;
        table.number("gap %", |row| mean(row.gap, 2));
        table.number(CONTROL, |row| mean(row.control, 1));
        table.comparison(1, |row| row.comparison.as_ref());
        table.text("verdict", |row| row.comparison.as_ref().map(Comparison::in_words));
        table.number("target", |row| fixed(Some(row.target.as_ref()?.objective), 1)).is_detail =
            true;
        table.success(|row| Some(row.target.as_ref()?.success));
        table.speedup(|row| row.speedup);
        table.number("mean written", |row| mean(row.written, 1)).is_detail = true;
        table.number("cpu s", |row| mean(row.cpu_seconds, 3)).is_detail = true;
        table.number("memory's worst", |row| fixed(Some(row.curve.last()?.worst.mean), 1));
        table.number("diversity", |row| fixed(Some(row.curve.last()?.diversity.mean), 3));
        table.text("what ran", |row| Some(row.agents.as_ref()?.join(", "))).is_detail = true;

        let key = self.other_form().map(|other| {
            format!("A difference is from {other}, seed by seed. An undecided one gives the seeds that would probably decide it.")
        });
        let target = self.target.as_ref().map(|target| {
            format!("Success is to reach {target}. The median time to it is over all runs, and is {UNKNOWN} unless more than half succeed.")
        });
        let speedup = self.rows.iter().any(|row| row.speedup.is_some()).then(|| {
            "The speed-up is the first row's median time over this row's. At an efficiency of 1, it grows as the processors do.".to_owned()
        });
        let flags = self.rows.iter().flat_map(|row| {
            row.flags.iter().map(move |flag| format!("! {}, {}: {flag}", row.instance, row.variant))
        });
        table.into_table(String::new(), key.into_iter().chain(target).chain(speedup).chain(flags))
    }

    fn pooled_table(&self) -> Table {
        let instances = self.by_instance().count();
        let mut table = Columns::<Pooled>(&self.pooled, Vec::new());
        table.text("variant", |row| Some(flagged(&row.variant, &row.flags)));
        table.number("instances", |row| Some(part_of(row.instances, instances)));
        table.number("mean gap %", |row| mean(row.gap, 2));
        table.number("± 95%", |row| fixed(row.gap?.ci95, 2));
        table.number("± by seed", |row| fixed(row.gap_ci95_over_seeds, 2));
        table.comparison(2, |row| row.comparison.as_ref());
        table.text("verdict", Pooled::verdict_in_words);
        table.number("mean rank", |row| fixed(row.mean_rank, 2));
        table.success(|row| row.target);
        table.speedup(|row| row.speedup);

        let key = self.other_form().map(|other| {
            format!("A difference is from {other}, in points of gap, instance by instance. These verdicts have Holm's correction.")
        });
        let timed = self.by_instance().filter(|rows| rows[0].speedup.is_some()).count();
        let speedup = (timed > 0).then(|| {
            let timed = count(timed, "instance");
            format!("The speed-up is the median over the {timed} on which the first row has a median time. One where this row has none counts as its worst.")
        });
        let ranks = self.friedman.as_ref().map(|test| {
            let finding = test.finding();
            let (instances, p) = (count(test.instances, "instance"), p_value(test.p));
            format!(
                "Friedman's test over {instances}: statistic {:.2}, p {p}. {finding}",
                test.statistic
            )
        });
        let flags = self
            .pooled
            .iter()
            .flat_map(|row| row.flags.iter().map(move |flag| format!("! {}: {flag}", row.variant)));
        let heading = format!("Pooled over {}", count(instances, "instance"));
        table.into_table(heading, key.into_iter().chain(ranks).chain(speedup).chain(flags))
    }

    /// What the rows are compared with, in words.
    fn other_form(&self) -> Option<String> {
        let mut others = self.rows.iter().filter_map(|row| Some(&row.comparison.as_ref()?.against));
        let first = others.next()?;
        Some(if self.rows.iter().any(|row| row.control.is_some()) {
            format!("the {CONTROL}, where the team would stand had the row's agents not joined")
        } else if others.all(|other| other == first) {
            format!("`{first}`")
        } else {
            "the row above".to_owned()
        })
    }
}

pub(super) fn flagged(label: &str, flags: &[String]) -> String {
    format!("{label}{}", if flags.is_empty() { "" } else { " !" })
}

fn part_of(part: usize, whole: usize) -> String {
    if part == whole { part.to_string() } else { format!("{part} of {whole}") }
}

fn fixed(value: Option<f64>, decimals: usize) -> Option<String> {
    Some(format!("{:.decimals$}", value?))
}

/// With three significant digits, or all those of the whole part.
fn three_digits(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()) as usize } else { 0 };
    format!("{value:.decimals$}")
}

fn mean(estimate: Option<Estimate>, decimals: usize) -> Option<String> {
    fixed(Some(estimate?.mean), decimals)
}

fn p_value(p: f64) -> String {
    if p < 0.001 { "< 0.001".to_owned() } else { format!("{p:.3}") }
}
