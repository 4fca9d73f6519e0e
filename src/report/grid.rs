//! The matrix as a grid of characters that fits the screen.

use std::io::{self, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::escape::printable;
use super::model::{Mark, Table};
use super::styles::{BOLD, style_of};
use super::terminal::Screen;
use crate::workload::Entry;

/// Longer names make poor headings when they are written downward.
const LONGEST_DOWNWARD_NAME: usize = 6;
/// However long the names of the rows are, a band has room for this many columns.
const NARROWEST_BAND: usize = 10;

fn symbol(mark: Mark) -> char {
    match mark {
        Mark::Independent => '.',
        Mark::MayConflict => 'X',
        Mark::Confirmed => '!',
        Mark::Error => 'E',
    }
}

/// Columns are headed by their names, or by numbers where those do not fit. Headings run across, or
/// downward where there are too many, and what is still too wide goes on in another band.
pub(super) fn write(out: &mut impl Write, screen: Screen, table: &Table<'_>) -> io::Result<()> {
    let names = |entries: &[Entry]| {
        entries.iter().map(|entry| printable(&entry.name).into_owned()).collect_vec()
    };
    let (rows, names) = (names(table.workload.queries()), names(table.workload.updates()));
    let margin = rows.iter().map(|name| name.width()).max().unwrap_or(0);
    let room = screen.width.saturating_sub(margin + 1).max(2 * NARROWEST_BAND);
    let fit =
        |labels: &[String]| labels.iter().map(|label| label.width() + 2).sum::<usize>() <= room;
    let short = |name: &String| name.is_ascii() && name.len() <= LONGEST_DOWNWARD_NAME;

    let numbers = (1..=names.len()).map(|number| number.to_string()).collect_vec();
    let numbered = !fit(&names) && !names.iter().all(short);
    let labels = if numbered { &numbers } else { &names };
    let across = fit(labels);
    let columns =
        labels.iter().enumerate().map(|(update, label)| Column::new(update, label, across));
    let columns = columns.collect_vec();

    let grid = Grid { screen, table, rows: &rows, margin };
    for band in columns.chunks(if across { columns.len().max(1) } else { room / 2 }) {
        grid.band(out, band)?;
    }
    if numbered {
        let digits = numbers.last().map_or(0, String::len);
        for (number, name) in numbers.iter().zip(&names) {
            writeln!(out, "{number:>digits$}  {name}")?;
        }
        writeln!(out)?;
    }
    grid.legend(out)
}

struct Column<'a> {
    update: usize,
    /// Line by line.
    heading: Vec<&'a str>,
    /// With the gap before it.
    width: usize,
    /// Where in that width the symbol stands.
    indent: usize,
}

impl<'a> Column<'a> {
    /// A label that is not written `across` is ASCII.
    fn new(update: usize, label: &'a str, across: bool) -> Self {
        if across {
            let width = label.width().max(1);
            Self { update, heading: vec![label], width: width + 2, indent: 2 + (width - 1) / 2 }
        } else {
            Self { update, heading: label.split_inclusive(|_| true).collect(), width: 2, indent: 1 }
        }
    }
}

struct Grid<'a> {
    screen: Screen,
    table: &'a Table<'a>,
    rows: &'a [String],
    margin: usize,
}

impl Grid<'_> {
    fn band(&self, out: &mut impl Write, columns: &[Column<'_>]) -> io::Result<()> {
        let bold = self.screen.style(BOLD);
        let height = columns.iter().map(|column| column.heading.len()).max().unwrap_or(0);
        for from_bottom in (0..height).rev() {
            write!(out, "{}{bold}", " ".repeat(self.margin))?;
            let mut gap = 0;
            for column in columns {
                gap += column.width;
                if let Some(piece) = column.heading.iter().nth_back(from_bottom) {
                    write!(out, "{}{piece}", " ".repeat(gap - piece.width()))?;
                    gap = 0;
                }
            }
            writeln!(out, "{bold:#}")?;
        }
        for (query, name) in self.rows.iter().enumerate() {
            write!(out, "{bold}{name}{bold:#}")?;
            let mut gap = self.margin - name.width();
            for column in columns {
                let mark = self.table.finding(query, column.update).mark();
                let style = self.screen.style(style_of(mark));
                write!(out, "{}{style}{}{style:#}", " ".repeat(gap + column.indent), symbol(mark))?;
                gap = column.width - column.indent - 1;
            }
            writeln!(out)?;
        }
        writeln!(out)
    }

    fn legend(&self, out: &mut impl Write) -> io::Result<()> {
        let summary = self.table.summary();
        let meanings = [
            (Mark::Independent, "independent", true),
            (Mark::MayConflict, "may-conflict", true),
            (Mark::Confirmed, "may-conflict, confirmed", self.table.evidence.is_some()),
            (Mark::Error, "error", summary.error > 0),
        ];
        let shown = meanings.iter().filter(|&&(_, _, shown)| shown).map(|&(mark, meaning, _)| {
            let style = self.screen.style(style_of(mark));
            format!("{style}{}{style:#} {meaning}", symbol(mark))
        });
        writeln!(out, "{}", shown.format("   "))
    }
}
