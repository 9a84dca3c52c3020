//! Tables that a program holds, such as data frames, as the sheets of a workbook.

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType};
use serde::Deserialize;

use super::sheet::{Cell, Kind, Sheet, within_limits};
use super::xlsx::typed;
use crate::InputError;
use crate::input::Result;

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
    let mut size = [0, 0];
    let sheet = |(name, rows): (String, Rows)| {
        let mut sheet = Sheet::default();
        sheet.origin =
            if name.is_empty() { origin.to_owned() } else { format!("{origin}, `{name}`") };
        (sheet.name, sheet.is_workbook) = (name, true);
        let filled = fill(&mut sheet, rows).and_then(|()| {
            size = [0, 1].map(|part| size[part] + sheet.size()[part]);
            within_limits(size)
        });
        filled.map_err(|fault| InputError::new(&sheet.origin, None, fault))?;
        Ok(sheet)
    };
    tables.into_iter().map(sheet).collect()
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
    let data = match value {
        Value::Flag(flag) => DataRef::Bool(flag),
        Value::Whole(number) => DataRef::Int(number),
        Value::Number(number) => DataRef::Float(number),
        Value::Text(text) => DataRef::String(text),
        Value::Span { seconds } => {
            let days = seconds / 86_400.0;
            DataRef::DateTime(ExcelDateTime::new(days, ExcelDateTimeType::TimeDelta, false))
        }
        Value::Date { date } => {
            return match date.strip_suffix("T00:00:00") {
                Some(day) => (day.to_owned(), Kind::Midnight),
                None => (date.replace('T', " "), Kind::Date),
            };
        }
    };
    typed(data, false)
}
