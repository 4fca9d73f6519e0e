//! An application's pairs for spreadsheets, with the columns of a matrix.

use std::io::{self, Write};

use itertools::Itertools;

use super::words::{self, UNREADABLE};
use crate::app::Impact;
use crate::report::csv::{HEADER, cell};
use crate::report::places::Places;

pub(crate) fn write(out: &mut impl Write, impact: &Impact<'_>) -> io::Result<()> {
    writeln!(out, "{HEADER}")?;
    let mut places = Places::default();
    for (reader, writer) in words::pairs(impact) {
        let names = [reader, writer].map(|entry| impact.name(entry));
        let (mut sides, mut message) = (<[[String; 3]; 2]>::default(), String::new());
        match impact.outcome(reader, writer).map(|it| it.map(|it| words::decided(names, it))) {
            Some(Ok(finding)) => match finding.sides() {
                Some(both) => {
                    sides = both.map(|side| {
                        let place = places.of(side.location).to_string();
                        [side.chain.to_string(), side.name.to_owned(), place]
                    });
                }
                None => message = finding.reason().iter().join(""),
            },
            Some(Err(error)) => message = format!("{UNREADABLE}: {error}"),
            None => {}
        }
        let verdict = impact.verdict(reader, writer).to_string();
        let rest = [&verdict].into_iter().chain(sides.as_flattened()).chain([&message]);
        let cells = names.into_iter().chain(rest.map(String::as_str));
        writeln!(out, "{}", cells.map(cell).format(","))?;
    }
    Ok(())
}
