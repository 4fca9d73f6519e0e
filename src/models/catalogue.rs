//! The tables that count for a text: its user's, its engine's and the W3C's, in that order.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::entry::{Entry, Parameter};
use super::table::Table;
use crate::dialect::Dialect;
use crate::source::{Result, Source};
use crate::syntax::ast;

/// A table that says what some functions read, write and return.
///
/// ```
/// use xindep::{Analyzer, Expression, Functions, Schema, Verdict};
///
/// let table = Functions::parse("acme.txt", "Q{urn:acme}shout(value) atomic")?;
/// let analyzer = Analyzer::new(Schema::any()).with_functions(table);
/// let query = Expression::parse("Q{urn:acme}shout(/r/a)")?;
/// let update = Expression::parse("delete nodes /r/b")?;
/// assert_eq!(analyzer.check(&query, &update)?.verdict, Verdict::Independent);
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Functions(Arc<Table>);

impl Functions {
    /// Reads a file. An error names the first line that is wrong.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::checked(Source::read(path)?)
    }

    /// Reads a text that messages call `name`.
    pub fn parse(name: impl Into<String>, text: impl Into<String>) -> Result<Self> {
        Self::checked(Source::new(name, text))
    }

    fn checked(source: Arc<Source>) -> Result<Self> {
        let (table, errors) = Table::new(source);
        let first = errors.into_iter().next().or_else(|| table.faults().next());
        first.map_or_else(|| Ok(Self(Arc::new(table))), Err)
    }
}

fn builtin_texts(dialect: Dialect) -> impl Iterator<Item = (&'static str, &'static str)> {
    let w3c = ("builtins.txt", include_str!("builtins.txt"));
    dialect.meaning().tables.iter().copied().chain([w3c])
}

fn builtin_tables(dialect: Dialect) -> &'static [Table] {
    const COUNT: usize = Dialect::ALL.len();
    static TABLES: [OnceLock<Vec<Table>>; COUNT] = [const { OnceLock::new() }; COUNT];
    let read = |(name, text)| Table::new(Source::new(name, text)).0;
    TABLES[dialect as usize].get_or_init(|| builtin_texts(dialect).map(read).collect())
}

#[derive(Clone, Copy)]
pub(crate) struct Catalogue<'a> {
    own: &'a [Functions],
    builtin: &'a [Table],
}

impl<'a> Catalogue<'a> {
    pub fn new(dialect: Dialect, own: &'a [Functions]) -> Self {
        Self { own, builtin: builtin_tables(dialect) }
    }

    /// Only the user's tables.
    pub fn own(self) -> Self {
        Self { builtin: &[], ..self }
    }

    fn tables(self) -> impl Iterator<Item = &'a Table> {
        self.own.iter().map(|functions| &*functions.0).chain(self.builtin)
    }

    /// The lines that fit a call, each with its parameters.
    pub fn lines_for(
        self,
        name: &ast::Name,
        arity: usize,
    ) -> impl Iterator<Item = (&'a Entry, Vec<Parameter>)> {
        let lines = self.tables().flat_map(|table| table.lines_for(name));
        lines.filter_map(move |line| Some((line, line.parameters(arity)?)))
    }

    pub fn local_names(self, uri: &str) -> impl Iterator<Item = &'a str> {
        self.tables().flat_map(|table| table.local_names(uri))
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn every_built_in_line_can_be_read() {
        let mut faults = Vec::new();
        for (name, text) in Dialect::ALL.iter().flat_map(|&it| builtin_texts(it)).unique() {
            let (table, errors) = Table::new(Source::new(name, text));
            faults.extend(errors.into_iter().chain(table.faults()));
        }
        assert!(faults.is_empty(), "{}", faults.iter().join("\n"));
    }

    #[test]
    fn an_error_names_its_line_and_its_cause() {
        let cases = [
            ("a:f(value) atomic", "the prefix a is not bound"),
            ("fn:f(valu) atomic", "`valu` is no parameter"),
            ("fn:f(value) string", "`string` is no result"),
            ("fn:f(value) = x:undr($a)", "did you mean x:under?"),
            ("fn:f(value) = $b", "$b"),
            ("fn:f", "describes no function"),
            ("version 2", "version 2"),
        ];
        for (line, cause) in cases {
            let text = format!("# A comment.\r\nversion 1\r\n\r\n{line}\r\n");
            let error = Functions::parse("t.txt", text).unwrap_err().to_string();
            assert!(error.starts_with("t.txt:4:1") && error.contains(cause), "{error}");
        }
    }
}
