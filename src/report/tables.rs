//! The rows of relations, as text, JSON and TSV.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::csv::starts_formula;
use super::escape::{is_control, printable};
use super::json::line;
use super::model::Run;
use super::terminal::Screen;
use super::text::{BOLD, counted, custom_rules};
use crate::workbench::Table;

/// Each table under its name and the number of its rows.
pub(crate) fn text(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    tables: &[Table],
) -> io::Result<()> {
    let bold = screen.style(BOLD);
    for (number, table) in tables.iter().enumerate() {
        let (gap, rows) = (if number == 0 { "" } else { "\n" }, table.rows.len());
        let name = printable(&table.relation);
        writeln!(out, "{gap}{bold}{name}{bold:#}: {}", counted(rows, "row", "rows"))?;
        columns(out, screen, table)?;
    }
    custom_rules(out, run)
}

/// The rows under a header, with their columns aligned.
pub(super) fn columns(out: &mut impl Write, screen: Screen, table: &Table) -> io::Result<()> {
    if table.rows.is_empty() || table.columns.is_empty() {
        return Ok(());
    }
    let rows = || [&table.columns].into_iter().chain(&table.rows);
    let width = |column: usize| rows().map(|row| printable(&row[column]).width()).max();
    let widths = (0..table.columns.len()).filter_map(width).collect_vec();
    for (number, row) in rows().enumerate() {
        let padded = row.iter().map(|cell| printable(cell)).zip(&widths);
        let pad = |(cell, width): (Cow<'_, str>, &usize)| {
            format!("{cell}{}", " ".repeat(width - cell.width()))
        };
        let line = padded.map(pad).join("  ");
        let style = screen.style(if number == 0 { BOLD } else { Default::default() });
        writeln!(out, "  {style}{}{style:#}", line.trim_end())?;
    }
    Ok(())
}

pub(crate) fn json(out: &mut impl Write, run: &Run, tables: &[Table]) -> io::Result<()> {
    line(out, &json!({ "relations": tables, "custom_rules": run.custom_rules }))
}

/// A header and the rows. Cells that differ are written differently, so files can be joined.
pub(crate) fn tsv(out: &mut impl Write, table: &Table) -> io::Result<()> {
    let mut rows = [&table.columns].into_iter().chain(&table.rows);
    rows.try_for_each(|row| writeln!(out, "{}", row.iter().map(|text| cell(text)).format("\t")))
}

/// Some spreadsheets also start a cell after a semicolon.
fn cell(text: &str) -> String {
    let mut cell = String::new();
    for piece in text.split_inclusive(';') {
        if starts_formula(piece) || piece.starts_with(['\'', '"']) {
            cell.push('\'');
        }
        for character in piece.chars() {
            match character == '\\' || is_control(character) {
                true => cell.extend(character.escape_default()),
                false => cell.push(character),
            }
        }
    }
    cell
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_stay_text_and_stay_apart() {
        let texts = ["@a", "'@a", "a\tb", "a\\tb", "\"a", "a;=b", "a;'=b", "\u{202E}", "lib.@a"];
        let written = r#"'@a ''@a a\tb a\\tb '"a a;'=b a;''=b \u{202e} lib.@a"#;
        assert_eq!(texts.map(cell).join(" "), written);
    }
}
