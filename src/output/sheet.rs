//! CSV that is safe to open in a spreadsheet.

use crate::record::decimal::Decimal;
use crate::record::text::guard;

pub(crate) enum Cell {
    Text(String),
    Exact(Decimal),
    /// `None` is an empty cell.
    Number(Option<f64>),
}

/// `header` has its commas already.
pub(crate) fn csv(header: &str, rows: impl Iterator<Item = Vec<Cell>>) -> String {
    let field = |cell: Cell| match cell {
        Cell::Text(text) => guard(&text),
        Cell::Exact(number) => number.to_string(),
        Cell::Number(number) => {
            number.map_or(String::new(), |number| ((number * 1e6).round() / 1e6).to_string())
        }
    };
    let mut writer = csv::Writer::from_writer(format!("{header}\n").into_bytes());
    for row in rows {
        writer
            .write_record(row.into_iter().map(field))
            .expect("rows have one length, and memory takes any write");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
