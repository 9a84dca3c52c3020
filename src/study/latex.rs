//! A study's tables as LaTeX that needs no package.

use unicode_normalization::UnicodeNormalization;

use super::summary::Study;
use super::table::Table;
use crate::record::error::printable;

/// A `tabular` cannot cross a page, so a longer table is set as several.
const MAX_ROWS: usize = 36;

/// LaTeX makes `\@nodocument` do nothing once a document has begun.
const HEAD: &str = r"% A study by ateam, format 1. \input this file into a paper, or compile it by itself.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\ateamend{}
\else
  \documentclass{article}
  \usepackage[landscape,margin=15mm]{geometry}
  \def\ateamend{\end{document}}
  \begin{document}
\fi
";

impl Study {
    pub(super) fn latex(&self) -> String {
        let mut parts = vec![paragraph(&self.title())];
        for table in self.tables().iter().rev() {
            parts.extend((!table.heading.is_empty()).then(|| paragraph(&table.heading)));
            parts.extend(tabulars(table));
            parts.extend(table.notes.iter().map(|note| paragraph(note)));
        }
        parts.extend(self.notes.iter().map(|note| paragraph(note)));
        format!(
            "{HEAD}\n{{\\footnotesize\\renewcommand{{\\arraystretch}}{{1.2}}\n\n{}\n\n}}\n\\ateamend\n",
            parts.join("\n\n")
        )
    }
}

fn tabulars(table: &Table) -> Vec<String> {
    let columns = || table.columns.iter().enumerate().filter(|(_, column)| !column.is_detail);
    let line = |cells: &Vec<String>, is_title: bool| {
        let cells = columns().map(|(place, column)| match is_title || column.is_text {
            true => escape(&cells[place]),
            false => escape(&cells[place]).replace('-', "$-$"),
        });
        Vec::from_iter(cells).join(" & ") + " \\\\\n"
    };
    let (lines, sides) =
        (table.lines(), columns().map(|(_, of)| if of.is_text { 'l' } else { 'r' }));
    let (titles, sides) = (line(&lines[0], true), String::from_iter(sides));
    let tabular = |rows: &[Vec<String>]| {
        let rows: String = rows.iter().map(|cells| line(cells, false)).collect();
        format!(
            "\\medskip\\noindent\n\\begin{{tabular}}{{{sides}}}\n\\hline\n{titles}\\hline\n{rows}\\hline\n\\end{{tabular}}"
        )
    };
    lines[1..].chunks(MAX_ROWS).map(tabular).collect()
}

/// What stands between backticks is set as code.
fn paragraph(text: &str) -> String {
    let parts = text.split('`').enumerate().map(|(place, part)| match place % 2 {
        0 => escape(part),
        _ => format!("\\texttt{{{}}}", escape(part)),
    });
    format!("\\smallskip\\noindent {}", String::from_iter(parts))
}

/// Users' text stays text. A character that LaTeX's own fonts lack is given by its number.
fn escape(text: &str) -> String {
    let mut written = String::new();
    for c in printable(text).nfc() {
        written += &match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            // At the start of a line, these would be arguments of the `\\` before it.
            '[' | '*' => format!("{{{c}}}"),
            '-' if written.ends_with('-') => "{}-".to_owned(),
            '\\' | '^' | '~' | '"' | '`' => format!("\\texttt{{\\symbol{{{}}}}}", c as u32),
            '<' | '>' | '|' => format!("${c}$"),
            '±' => "$\\pm$".to_owned(),
            '–' => "\\textendash{}".to_owned(),
            'ß' => "\\ss{}".to_owned(),
            _ if c.is_ascii() => c.to_string(),
            _ => accented(c).unwrap_or_else(|| format!("\\texttt{{U+{:04X}}}", c as u32)),
        };
    }
    written
}

fn accented(c: char) -> Option<String> {
    let [letter, mark] = Vec::from_iter(c.nfd())[..] else { return None };
    let accent = match mark {
        '\u{300}' => '`',
        '\u{301}' => '\'',
        '\u{302}' => '^',
        '\u{303}' => '~',
        '\u{308}' => '"',
        '\u{30a}' => 'r',
        '\u{30c}' => 'v',
        '\u{327}' => 'c',
        _ => return None,
    };
    letter.is_ascii_alphabetic().then(|| format!("\\{accent}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(escape("[a_b] & 5% --x"), r"{[}a\_b] \& 5\% -{}-x");
        assert_eq!(escape(r"\input{x}"), r"\texttt{\symbol{92}}input\{x\}");
        assert_eq!(escape("Müller 車"), r#"M\"{u}ller \texttt{U+8ECA}"#);
    }
}
