//! A study as a page: its tables, its notes and its plots.

use super::summary::Study;
use super::table::{Column, Table};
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

/// A detail in words, such as the list of agents, is too long for a column and goes under its row.
fn table(table: &Table) -> String {
    let (asides, columns): (Vec<_>, Vec<_>) =
        table.columns.iter().partition(|column| column.is_text && column.is_detail);
    let cell = |tag: &str, column: &Column, text: &str| {
        let class = if column.is_text { "words" } else { "number" };
        format!("<{tag} class=\"{class}\">{}</{tag}>", escape(text))
    };
    let titles: String = columns.iter().map(|column| cell("th", column, &column.title)).collect();
    let row = |row: usize| {
        let cells: String = columns.iter().map(|of| cell("td", of, &of.cells[row])).collect();
        let asides = asides.iter().filter(|aside| !aside.cells[row].is_empty()).map(|aside| {
            let (span, text) = (columns.len() - 1, escape(&aside.cells[row]));
            format!(
                "<tr><td></td><td class=\"aside\" colspan=\"{span}\">{}: {text}</td></tr>",
                aside.title
            )
        });
        format!("<tbody><tr>{cells}</tr>{}</tbody>\n", String::from_iter(asides))
    };
    let heading = escape(&table.heading);
    format!(
        "{}<table>\n<thead><tr>{titles}</tr></thead>\n{}</table>\n{}",
        if heading.is_empty() { heading } else { format!("<h2>{heading}</h2>\n") },
        String::from_iter((0..table.rows()).map(row)),
        paragraphs(&table.notes)
    )
}

fn paragraphs(notes: &[String]) -> String {
    notes.iter().map(|note| format!("<p class=\"muted\">{}</p>\n", escape(note))).collect()
}
