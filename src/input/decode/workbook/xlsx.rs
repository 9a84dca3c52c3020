//! Excel's workbooks in XML.

use std::io::Cursor;

use calamine::{Dimensions, Reader, Style, Xlsx};
use memchr::memmem;

use super::package::{Node, Package, walk};
use super::{Book, Look, Marks, Outcome, Spot, damaged};

pub(super) fn read(bytes: &[u8], package: &Package, book: &mut Book<'_>) -> Outcome<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut related, mut paths) = (package.related("xl/workbook.xml")?, Vec::new());
    // A program that only writes formulas asks for them to be calculated, or says nothing of it.
    let mut is_calculated = false;
    walk(package.part("xl/workbook.xml"), |node| {
        match node {
            Node::Open("sheet", tag) => {
                paths.push(related.remove(&*tag.get("id")).unwrap_or_default())
            }
            Node::Open("calcPr", tag) => is_calculated = !tag.is_set("fullCalcOnLoad"),
            _ => {}
        }
        Ok(())
    })?;
    let mut struck = Vec::new();
    walk(package.part("xl/sharedstrings.xml"), |node| {
        struck.extend(matches!(node, Node::Open("si", _)).then_some(false));
        struck.last_mut().into_iter().for_each(|last| *last |= is_strike(&node));
        Ok(())
    })?;
    let (mut looks, plain) = (None, Look::default());
    for (position, mut sheet) in book.listed(workbook.sheets_metadata(), workbook.has_1904_epoch())
    {
        let path = paths.get(position).map_or("", |path| path);
        let mut marks = marks(package.part(path), &struck, is_calculated)?;
        package.tables(path)?.try_for_each(|table| totals(table, &mut marks))?;
        // Cell by cell: one stray cell in a far corner would make a whole range enormous.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let looks = looks.get_or_insert_with(|| Vec::from_iter(cells.styles().iter().map(look)));
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let look = looks.get(style).unwrap_or(&plain);
            marks.push(&mut sheet, cell.get_position(), cell.get_value(), look)?;
        }
        book.add(sheet, marks)?;
    }
    Ok(())
}

fn look(style: &Style) -> Look {
    let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
    Look::of(code, style.font.as_ref().is_some_and(|font| font.strikethrough))
}

fn is_strike(node: &Node<'_>) -> bool {
    matches!(node, Node::Open("strike", tag) if tag.get("val").is_empty() || tag.is_set("val"))
}

/// `struck` says of each shared text whether a part of it is.
fn marks(xml: &[u8], struck: &[bool], is_calculated: bool) -> Outcome<Marks> {
    let (mut marks, mut spot, mut next) = (Marks::default(), (0, 0), (0u32, 0));
    // Most sheets are spared this second pass.
    let signs = ["hidden", "strike", "mergeCell", "<f", ":f"];
    if !struck.contains(&true)
        && signs.iter().all(|sign| memmem::find(xml, sign.as_bytes()).is_none())
    {
        return Ok(marks);
    }
    let (mut kind, mut is_value) = (String::new(), false);
    walk(xml, |node| {
        match node {
            Node::Open("col", tag) if tag.is_set("hidden") => {
                let [first, last] =
                    ["min", "max"].map(|end| tag.number(end).unwrap_or(1).saturating_sub(1));
                marks.hidden_columns.push(first..=last);
            }
            Node::Open("row", tag) => {
                next = (tag.number("r").map_or(next.0, |line| line.saturating_sub(1)), 0);
                marks.hidden_rows.extend(tag.is_set("hidden").then_some(next.0..=next.0));
            }
            Node::Close("row") => next.0 = next.0.saturating_add(1),
            Node::Open("c", tag) => {
                spot = self::spot(&tag.get("r")).unwrap_or(next);
                (next.1, kind, is_value) = (spot.1.saturating_add(1), tag.get("t").into(), false);
            }
            Node::Open("f", _) => _ = marks.uncalculated.insert(spot),
            Node::Open("v", _) => is_value = true,
            Node::Text(index) if is_value && kind == "s" => {
                let is_struck = index.parse().is_ok_and(|at: usize| struck.get(at) == Some(&true));
                marks.struck.extend(is_struck.then_some(spot));
            }
            // Only a text can have been calculated and be empty.
            Node::Text(text) if is_value && is_calculated && !text.trim().is_empty() => {
                _ = marks.uncalculated.remove(&spot)
            }
            Node::Close("v") if kind == "str" && is_calculated => {
                _ = marks.uncalculated.remove(&spot)
            }
            _ if is_strike(&node) => _ = marks.struck.insert(spot),
            Node::Open("mergeCell", tag) => marks.merged.extend(range(&tag.get("ref"))),
            _ => {}
        }
        Ok(())
    })?;
    Ok(marks)
}

fn totals(table: &[u8], marks: &mut Marks) -> Outcome<()> {
    walk(table, |node| {
        if let Node::Open("table", tag) = node
            && tag.number("totalsRowCount") > Some(0)
            && let Some(Dimensions { start, end }) = range(&tag.get("ref"))
        {
            marks.totals.push(Dimensions::new((end.0, start.1), end));
        }
        Ok(())
    })
}

/// From a name such as `B7`.
fn spot(name: &str) -> Option<Spot> {
    let (letters, digits) = name.split_at(name.find(|sign: char| sign.is_ascii_digit())?);
    let add = |sum: u32, letter: char| {
        sum.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?)
    };
    Some((
        digits.parse::<u32>().ok()?.checked_sub(1)?,
        letters.chars().try_fold(0, add)?.checked_sub(1)?,
    ))
}

fn range(name: &str) -> Option<Dimensions> {
    let (first, last) = name.split_once(':')?;
    Some(Dimensions::new(spot(first)?, spot(last)?))
}
