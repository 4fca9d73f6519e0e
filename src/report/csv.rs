//! The matrix for spreadsheets: a record for each pair, as in RFC 4180.

use std::io::{self, Write};

use itertools::Itertools;

use super::escape::printable_lines;
use super::model::{Finding, Side, Table};
use super::places::Places;

pub(super) const HEADER: &str = "query,update,verdict,query_chain,role,query_place,update_chain,effect,\
    update_place,message";

pub(crate) fn matrix(out: &mut impl Write, table: &Table<'_>) -> io::Result<()> {
    let confirming = table.evidence.is_some();
    writeln!(out, "{HEADER}{}", if confirming { ",witness" } else { "" })?;
    let mut places = Places::default();
    for finding in table.findings() {
        let mut describe = |side: Side<'_>, place| {
            [side.chain.to_string(), side.name.to_owned(), places.of(place).to_string()]
        };
        let sides = finding.sides().map(|sides| sides.map(|side| describe(side, side.location)));
        let (sides, message) = (sides.unwrap_or_default(), message(&finding));
        let witness = confirming.then(|| finding.witness().map_or("", |found| &found.document));
        let cells = (finding.names.into_iter().chain([finding.mark().verdict()]))
            .chain(sides.as_flattened().iter().map(String::as_str))
            .chain([&*message])
            .chain(witness);
        writeln!(out, "{}", cells.map(cell).format(","))?;
    }
    Ok(())
}

/// What the other cells do not say.
fn message(finding: &Finding<'_>) -> String {
    let error = finding.outcome.err().map(ToString::to_string);
    let reason = finding.reason().filter(|_| finding.sides().is_none()).map(ToString::to_string);
    let unconfirmed = finding.unconfirmed().map(|why| format!("not confirmed: {why}"));
    let wildcard = finding.wildcard().map(ToString::to_string);
    [error, reason, wildcard, unconfirmed].into_iter().flatten().join("; ")
}

/// Puts an apostrophe before what a spreadsheet would take for a formula. Some split cells at
/// semicolons, tabs and line ends, whatever the quotes, so a cell may also start after those.
pub(super) fn cell(text: &str) -> String {
    const SEPARATORS: [char; 3] = [';', '\t', '\n'];
    let mut safe = String::new();
    for piece in printable_lines(text).split_inclusive(SEPARATORS) {
        if starts_formula(piece) || safe.is_empty() && piece.starts_with(['\t', '\n']) {
            safe.push('\'');
        }
        safe += piece;
    }
    if safe.contains([',', '"']) || safe.contains(SEPARATORS) {
        return format!("\"{}\"", safe.replace('"', "\"\""));
    }
    safe
}

pub(super) fn starts_formula(text: &str) -> bool {
    let start = text.trim_start_matches(|found: char| found.is_whitespace() || found == '"');
    start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn no_cell_starts_a_formula() {
        for (text, expected) in [
            ("=1+1", "'=1+1"),
            ("+a", "'+a"),
            ("-a", "'-a"),
            ("@a", "'@a"),
            (" =a", "' =a"),
            ("＝a", "'＝a"),
            ("\t=a", "\"'\t'=a\""),
            ("\r=a", "␍=a"),
            ("a;=b", "\"a;'=b\""),
            ("a\n=b", "\"a\n'=b\""),
        ] {
            assert_eq!(cell(text), expected);
        }
    }

    #[test]
    fn other_text_is_only_quoted() {
        assert_eq!(cell("lib.book:@year"), "lib.book:@year");
        assert_eq!(cell("a,\"b\""), "\"a,\"\"b\"\"\"");
        assert_eq!(cell(""), "");
    }
}
