//! OpenDocument spreadsheets. Each cell has both its value and the text that it shows.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use calamine::{DataRef, Dimensions};
use jiff::SignedDuration;

use super::package::{Node, Package, Tag, walk};
use super::{Book, Look, Marks, Outcome, look};
use crate::input::decode::sheet::Sheet;

pub(super) fn read(package: &Package, book: &mut Book<'_>) -> Outcome<()> {
    let mut reader = Reader::default();
    let mut parts = ["styles.xml", "content.xml"].into_iter();
    parts.try_for_each(|path| walk(package.part(path), |node| reader.visit(node, book)))
}

/// A cell, which may stand for several in a row.
#[derive(Default)]
struct Run {
    columns: [u32; 2],
    value: DataRef<'static>,
    shown: String,
    is_struck: bool,
    is_formula: bool,
    is_percent: bool,
}

#[derive(Default)]
struct Reader {
    /// The style that is being defined, and those that strike text through or hide a sheet.
    style: String,
    struck: HashSet<String>,
    hiding: HashSet<String>,
    sheet: Sheet,
    marks: Marks,
    /// The columns whose own style strikes their cells through.
    struck_columns: Vec<RangeInclusive<u32>>,
    /// Where the next row and the next column start.
    next: [u32; 2],
    first_row: u32,
    runs: Vec<Run>,
    /// How many comments or drawings the present node is in.
    asides: usize,
    is_in_text: bool,
}

impl Reader {
    /// The rows or the columns that a tag stands for.
    fn advance(&mut self, axis: usize, tag: Tag<'_>) -> RangeInclusive<u32> {
        let count = tag.number(["number-rows-repeated", "number-columns-repeated"][axis]);
        let first = self.next[axis];
        self.next[axis] = first.saturating_add(count.unwrap_or(1).max(1));
        first..=self.next[axis] - 1
    }

    fn visit(&mut self, node: Node<'_>, book: &mut Book<'_>) -> Outcome<()> {
        let is_hidden = |tag: Tag<'_>| matches!(&*tag.get("visibility"), "collapse" | "filter");
        let is_aside =
            |name| matches!(name, "annotation" | "frame" | "custom-shape" | "tracked-changes");
        match node {
            Node::Open(name, _) if is_aside(name) => self.asides += 1,
            Node::Close(name) if is_aside(name) => self.asides -= 1,
            _ if self.asides > 0 => {}
            Node::Open("style", tag) => {
                self.style = tag.get("name").into_owned();
                let is_heir = self.struck.contains(&*tag.get("parent-style-name"));
                self.struck.extend(is_heir.then(|| self.style.clone()));
            }
            Node::Close("style") => self.style.clear(),
            Node::Open("text-properties", tag) if !self.style.is_empty() => {
                match ["text-line-through-style", "text-line-through-type"].map(|key| tag.get(key))
                {
                    lines if lines.contains(&"none".into()) => _ = self.struck.remove(&self.style),
                    lines if lines != ["", ""] => _ = self.struck.insert(self.style.clone()),
                    _ => {}
                }
            }
            Node::Open("table-properties", tag) if tag.get("display") == "false" => {
                self.hiding.insert(self.style.clone());
            }
            Node::Open("table", tag) => {
                let is_hidden = self.hiding.contains(&*tag.get("style-name"));
                self.sheet = book.sheet(&tag.get("name"), is_hidden, false);
                (self.next, self.struck_columns) = Default::default();
            }
            Node::Close("table") => {
                book.add(std::mem::take(&mut self.sheet), std::mem::take(&mut self.marks))?;
            }
            Node::Open("table-column", tag) => {
                let columns = self.advance(1, tag);
                let is_struck = self.struck.contains(&*tag.get("default-cell-style-name"));
                self.struck_columns.extend(is_struck.then(|| columns.clone()));
                self.marks.hidden_columns.extend(is_hidden(tag).then_some(columns));
            }
            Node::Open("table-row", tag) => {
                let rows = self.advance(0, tag);
                (self.first_row, self.next[1]) = (*rows.start(), 0);
                self.marks.hidden_rows.extend(is_hidden(tag).then_some(rows));
            }
            Node::Close("table-row") => self.end_row()?,
            Node::Open("table-cell" | "covered-table-cell", tag) => self.start_cell(tag),
            node => self.add_text(node),
        }
        Ok(())
    }

    fn start_cell(&mut self, tag: Tag<'_>) {
        let (first, last) = self.advance(1, tag).into_inner();
        if let Some(rows @ 2..) = tag.number("number-rows-spanned") {
            let end = (self.first_row.saturating_add(rows - 1), first);
            self.marks.merged.push(Dimensions::new((self.first_row, first), end));
        }
        let time = tag.get("time-value").parse::<SignedDuration>();
        let value = match (tag.get("value").parse(), tag.get("date-value"), time) {
            (Ok(number), ..) => DataRef::Float(number),
            (_, date, _) if !date.is_empty() => DataRef::DateTimeIso(date.into_owned()),
            (.., Ok(time)) => DataRef::DateTimeIso(look::span(time.as_secs_f64()).0),
            _ if !tag.get("boolean-value").is_empty() => DataRef::Bool(tag.is_set("boolean-value")),
            _ if tag.get("string-value").trim().is_empty() => DataRef::Empty,
            _ => DataRef::String(tag.get("string-value").into_owned()),
        };
        let is_struck = match &*tag.get("style-name") {
            "" => self.struck_columns.iter().take(100).any(|columns| columns.contains(&first)),
            style => self.struck.contains(style),
        };
        let is_formula = !tag.get("formula").is_empty();
        self.runs.push(Run {
            columns: [first, last],
            value,
            is_struck,
            is_formula,
            is_percent: tag.get("value-type") == "percentage",
            ..Run::default()
        });
    }

    fn add_text(&mut self, node: Node<'_>) {
        let Some(run) = self.runs.last_mut() else { return };
        match node {
            Node::Open("p", _) => (self.is_in_text, run.is_formula) = (true, false),
            Node::Close("p") => {
                self.is_in_text = false;
                run.shown.push('\n');
            }
            Node::Open("span", tag) => {
                run.is_struck |= self.struck.contains(&*tag.get("style-name"))
            }
            Node::Open("line-break", _) => run.shown.push('\n'),
            Node::Open("s" | "tab", tag) => {
                run.shown += &" ".repeat(tag.number("c").unwrap_or(1).min(99) as usize)
            }
            Node::Text(text) if self.is_in_text => run.shown += text,
            _ => {}
        }
    }

    fn end_row(&mut self) -> Outcome<()> {
        let mut cells = Vec::new();
        for Run { columns, mut value, shown, is_struck, is_formula, is_percent } in
            self.runs.drain(..)
        {
            // A program that writes only values gives them no paragraph at all.
            let is_blank = shown == "\n" && value != DataRef::Empty;
            let (shown, is_digit) = (shown.trim(), |sign: char| sign.is_ascii_digit());
            let parts = [shown.split(is_digit).next(), shown.rsplit(is_digit).next()];
            let around = parts.map(|part| part.unwrap_or_default().to_owned());
            // A date alone has three numbers at most.
            let numbers = shown.split(|sign| !is_digit(sign)).filter(|it| !it.is_empty()).count();
            let has_time =
                (numbers > 0).then(|| numbers > 3 || shown.contains(':') || shown.ends_with("AM"));
            let around = has_time.and(Some(around)).unwrap_or_default();
            let look = Look { is_struck, has_time, is_percent, around, is_blank };
            if value == DataRef::Empty && !shown.is_empty() {
                value = DataRef::String(shown.to_owned());
            }
            if is_formula && value == DataRef::Empty {
                self.marks.uncalculated.insert((self.first_row, columns[0]));
                value = DataRef::Int(0);
            }
            cells.extend((value != DataRef::Empty).then_some((columns, value, look)));
        }
        for row in (self.first_row..self.next[0]).take_while(|_| !cells.is_empty()) {
            for ([first, last], value, look) in &cells {
                (*first..=*last).try_for_each(|column| {
                    self.marks.push(&mut self.sheet, (row, column), value, look)
                })?;
            }
        }
        Ok(())
    }
}
