//! A study as a table and as a file.

use std::io;
use std::path::Path;

use super::summary::Study;
use crate::InputError;
use crate::output::text;
use crate::record::error::printable;
use crate::store::Output;

impl Study {
    pub(crate) const EXTENSIONS: [&'static str; 5] = ["csv", "json", "tex", "svg", "html"];

    /// Writes it as .csv, .json, .tex, .svg or .html.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), InputError> {
        let path = path.as_ref();
        let output = Output::prepare(path, &Self::EXTENSIONS)?;
        self.content(output.extension).and_then(|content| output.write(content)).map_err(|cause| {
            InputError::new(&path.display().to_string(), None, format!("cannot write it: {cause}"))
        })
    }

    /// The text of a file with this extension, and JSON for one that `save` does not know.
    pub fn content(&self, extension: &str) -> io::Result<String> {
        let undrawn = |cause| io::Error::other(format!("cannot draw the plot: {cause}"));
        Ok(match extension {
            "csv" => self.csv(),
            "tex" => self.latex(),
            "svg" => self.svg().map_err(undrawn)?,
            "html" => self.html(&self.figures().map_err(undrawn)?.concat()),
            _ => serde_json::to_string_pretty(self)? + "\n",
        })
    }

    pub(crate) fn title(&self) -> String {
        let of = if self.study == "teams" { "" } else { " of" };
        printable(&format!("{}{of} {}: {}", self.study, self.team, self.budget))
    }

    /// The tables that the command prints.
    pub fn table(&self) -> String {
        let lines = |notes: &[String]| notes.iter().map(|note| printable(note) + "\n").collect();
        let mut parts: Vec<String> = vec![self.title() + "\n"];
        for table in self.tables() {
            parts.extend((!table.heading.is_empty()).then(|| format!("{}\n", table.heading)));
            parts.push(text::aligned(&table.lines(), |column| table.columns[column].is_text));
            parts.push(lines(&table.notes));
        }
        parts.push(lines(&self.notes));
        parts.retain(|part| !part.is_empty());
        parts.join("\n")
    }
}
