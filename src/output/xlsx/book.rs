//! A workbook of plain tables: a header that stays in view, typed cells, and columns wide enough.

use std::collections::HashSet;

use jiff::civil::DateTime;
use rust_xlsxwriter::{Color, Format, FormatAlign, Workbook, XlsxError};

use crate::record::text::guard;
use crate::record::{Value, clock};

/// A spreadsheet's own limits.
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;

const WIDEST: usize = 60;

#[derive(Clone, Default, PartialEq)]
pub(super) enum Cell {
    #[default]
    Empty,
    /// Never a formula, whatever it starts with.
    Text(String),
    Number(f64),
    /// From 0 to 1, shown as a percentage.
    Share(f64),
    Date(DateTime),
    /// A date that is shown without its time.
    Day(DateTime),
    /// A time of day, in days.
    Hour(f64),
}

impl From<&Value> for Cell {
    fn from(value: &Value) -> Self {
        match value {
            Value::Text(text) => Self::Text(text.clone()),
            Value::Number(number) => Self::Number(*number),
            Value::Date(date) if *date == date.start_of_day() => Self::Day(*date),
            Value::Date(date) => Self::Date(*date),
        }
    }
}

#[derive(Default)]
pub(super) struct Book {
    workbook: Workbook,
    /// The sheets' names, in lower case.
    names: HashSet<String>,
}

impl Book {
    /// Each row comes with whether it is marked in red.
    pub fn add(
        &mut self,
        name: &str,
        headings: &[String],
        rows: impl Iterator<Item = (Vec<Cell>, bool)>,
    ) -> Result<(), XlsxError> {
        let name = self.free_name(name);
        let sheet = self.workbook.add_worksheet().set_name(name)?;
        let bold = Format::new().set_bold().set_background_color(Color::RGB(0xdd_e5f0));
        let mut widths: Vec<usize> =
            headings.iter().map(|heading| heading.chars().count() + 3).collect();
        let looks =
            [Format::new(), Format::new().set_font_color(Color::RGB(0xa5_0f15))].map(|plain| {
                let timed = |format: &str| {
                    plain.clone().set_num_format(format).set_align(FormatAlign::Left)
                };
                let [date, day, hour] =
                    ["ddd yyyy-mm-dd hh:mm", "ddd yyyy-mm-dd", "hh:mm"].map(timed);
                [
                    plain.clone().set_quote_prefix(),
                    right(&plain).set_num_format("0%"),
                    right(&plain),
                    date,
                    day,
                    hour,
                    plain,
                ]
            });
        let (mut last, mut is_numeric) = (0, vec![false; headings.len()]);
        for (line, (cells, is_marked)) in (1..).zip(rows) {
            let [quoted, share, amount, date, day, hour, plain] = &looks[usize::from(is_marked)];
            for ((column, cell), width) in (0..).zip(cells).zip(&mut widths) {
                is_numeric[usize::from(column)] |= matches!(cell, Cell::Number(_) | Cell::Share(_));
                let (number, look, length) = match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) => {
                        // So that it stays a text when the cell is edited.
                        let look = if guard(&text) == text { plain } else { quoted };
                        sheet.write_string_with_format(line, column, shortened(&text), look)?;
                        *width = text.chars().count().max(*width);
                        continue;
                    }
                    Cell::Number(number) => (number, amount, 7),
                    Cell::Share(number) => (number, share, 5),
                    Cell::Date(time) => (clock::serial(time), date, 20),
                    Cell::Day(time) => (clock::serial(time), day, 15),
                    Cell::Hour(number) => (number, hour, 6),
                };
                sheet.write_number_with_format(line, column, number, look)?;
                *width = length.max(*width);
            }
            last = line;
        }
        for ((column, width), (heading, is_numeric)) in
            (0..).zip(&widths).zip(headings.iter().zip(is_numeric))
        {
            let look = if is_numeric { right(&bold) } else { bold.clone() };
            sheet.write_string_with_format(0, column, shortened(heading), &look)?;
            sheet.set_column_width(column, (*width.min(&WIDEST) + 2) as f64)?;
        }
        sheet
            .set_freeze_panes(1, 0)?
            .set_repeat_rows(0, 0)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0)
            .set_header("&L&A&RPage &P");
        sheet.autofilter(0, 0, last, widths.len().saturating_sub(1) as u16).map(drop)
    }

    /// A name that a sheet may have, and that no other has.
    fn free_name(&mut self, wanted: &str) -> String {
        let allowed = wanted.replace(|c: char| "[]:*?/\\'".contains(c) || c.is_control(), " ");
        let mut length = 0;
        let fits = |c: &char| {
            length += c.len_utf16();
            length <= LONGEST_NAME - 6
        };
        let stem: String = allowed.trim().chars().take_while(fits).collect();
        let numbered = (2..).map(|number| format!("{stem} ({number})"));
        let mut names = [stem.clone()]
            .into_iter()
            .filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("history"))
            .chain(numbered);
        names.find(|name| self.names.insert(name.to_lowercase())).unwrap_or_default()
    }

    pub fn bytes(mut self) -> Result<Vec<u8>, XlsxError> {
        self.workbook.save_to_buffer()
    }
}

/// Clear of the next column's text, and of its own filter's button.
fn right(look: &Format) -> Format {
    look.clone().set_align(FormatAlign::Right).set_indent(2)
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}
