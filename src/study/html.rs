//! A study as a page: its tables, its notes and its plots.

use super::summary::Study;
use super::table::Table;
use crate::output::gantt::escape;
use crate::output::page;

const STYLE: &str = include_str!("study.css");

impl Study {
    /// The plots are trusted SVG.
    pub(super) fn html(&self, plots: &str) -> String {
        let title = self.title();
        // The pooled table answers the study's question, so it comes first.
        let mut sections: Vec<String> = self.tables().iter().rev().map(table).collect();
        sections[0] += &paragraphs(&self.notes);
        let tables: String =
            sections.iter().map(|inner| format!("<section>{inner}</section>\n")).collect();
        let body = format!(
            "<style>\n{STYLE}</style>\n<header><h1>{}</h1></header>\n\
             <main class=\"study\">{tables}<section class=\"figure\">{plots}</section></main>\n",
            escape(&title)
        );
        page::document(&title, &body, "")
    }
}

fn table(table: &Table) -> String {
    let line = |cells: &Vec<String>, tag: &str| {
        let cells = table.columns.iter().zip(cells).map(|(column, cell)| {
            let class = match (column.is_text, column.is_detail) {
                (false, _) => "number",
                (true, false) => "words",
                (true, true) => "words detail",
            };
            format!("<{tag} class=\"{class}\">{}</{tag}>", escape(cell))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let (lines, heading) = (table.lines(), escape(&table.heading));
    format!(
        "{}<table>\n<thead>{}</thead>\n<tbody>\n{}</tbody></table>\n{}",
        if heading.is_empty() { heading } else { format!("<h2>{heading}</h2>\n") },
        line(&lines[0], "th"),
        lines[1..].iter().map(|cells| line(cells, "td")).collect::<String>(),
        paragraphs(&table.notes)
    )
}

fn paragraphs(notes: &[String]) -> String {
    notes.iter().map(|note| format!("<p class=\"muted\">{}</p>\n", escape(note))).collect()
}
