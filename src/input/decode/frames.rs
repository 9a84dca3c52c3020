//! Tables that a program holds, such as data frames, as the sheets of a workbook.

use serde::Deserialize;

use super::sheet::{Cell, Kind, Sheet};
use super::workbook::look::{Look, span};
use crate::InputError;
use crate::input::Result;
use crate::input::limits::Room;

#[derive(Deserialize)]
#[serde(untagged)]
enum Value {
    Flag(bool),
    Whole(i64),
    Number(f64),
    Text(String),
    /// In ISO 8601.
    Date {
        date: String,
    },
    Span {
        seconds: f64,
    },
}

type Rows = Vec<Vec<Option<Value>>>;

/// `json` is a list of tables, each a name and its rows, of which the first has the headings.
pub(in crate::input) fn read(origin: &str, json: &str) -> Result<Vec<Sheet>> {
    let tables: Vec<(String, Rows)> = serde_json::from_str(json)
        .map_err(|cause| InputError::new(origin, None, format!("these are no tables: {cause}")))?;
    let mut sheets = Vec::new();
    for (name, rows) in tables {
        let origin =
            if name.is_empty() { origin.to_owned() } else { format!("{origin}, `{name}`") };
        let sheet = sheets.push_mut(Sheet::new(origin.clone(), Room::Instance));
        (sheet.name, sheet.is_workbook) = (name, true);
        let filled = fill(sheet, rows).and_then(|()| Room::Instance.holds(&sheets));
        filled.map_err(|fault| InputError::new(&origin, None, fault))?;
    }
    Ok(sheets)
}

fn fill(sheet: &mut Sheet, rows: Rows) -> std::result::Result<(), String> {
    for (row, line) in rows.into_iter().zip(1..) {
        for (value, column) in row.into_iter().zip(0..).filter_map(|(one, at)| Some((one?, at))) {
            let (text, kind) = cell(value);
            sheet.push(line, column, Cell { text: &text, kind })?;
        }
    }
    Ok(())
}

fn cell(value: Value) -> (String, Kind) {
    match value {
        Value::Flag(flag) => (flag.to_string(), Kind::Text),
        Value::Whole(number) => (number.to_string(), Kind::Number),
        Value::Number(number) => Look::default().number(number),
        Value::Text(text) => (text, Kind::Text),
        Value::Span { seconds } => span(seconds),
        Value::Date { date } => match date.strip_suffix("T00:00:00") {
            Some(day) => (day.to_owned(), Kind::Midnight),
            None => (date.replace('T', " "), Kind::Date),
        },
    }
}
