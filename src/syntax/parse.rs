//! One text to its modules, or to an error that names the dialects which would not give it.

use std::sync::Arc;

use itertools::Itertools;

use super::ast::{Module, Name, Naming};
use super::build::Builder;
use super::lexer::Lexer;
use super::{errors, header, resolve, xquery};
use crate::dialect::Dialect;
use crate::source::{Error, Result, Source};

/// A module, and the variables that it leaves to other modules to declare.
pub(super) type Statement = (Module, Vec<Name>);

/// One module, or several where a dialect has `;` between them. A text that another module
/// evaluates in its own scope starts with what it has `inherited`.
pub(super) fn parse(
    source: &Arc<Source>,
    dialect: Dialect,
    inherited: Option<&Naming>,
) -> Result<Vec<Statement>> {
    statements(source, dialect, inherited).map_err(|(progress, error)| {
        let is_open = inherited.is_none() && header::declared_dialect(source).is_none();
        let is_syntax = matches!(error.code, Some("XPST0003" | "XPST0081" | "XPST0008"));
        // A forgotten `;` is a slip far more often than it is the syntax of 2003.
        let is_slip = error.message.starts_with("expected `;`");
        if is_open && is_syntax && !is_slip {
            with_other_dialects(error, progress, source, dialect)
        } else {
            error
        }
    })
}

/// Whether the grammar had accepted the text before an error, and where that is.
type Progress = (bool, usize);

fn statements(
    source: &Arc<Source>,
    dialect: Dialect,
    inherited: Option<&Naming>,
) -> Result<Vec<Statement>, (Progress, Error)> {
    let stopped = |is_parsed, error: Error| {
        let offset = error.location.as_ref().map_or(0, |place| place.span().range().start);
        ((is_parsed, offset), error)
    };
    let mut lexer = Lexer::new(source, dialect.syntax());
    let mut modules = Vec::new();
    while modules.is_empty() || lexer.next_statement() {
        let mut builder = Builder::new(source, dialect, inherited.cloned().unwrap_or_default());
        xquery::ModuleParser::new()
            .parse(&mut builder, &mut lexer)
            .map_err(|error| stopped(false, errors::explain(source, error, lexer.unclosed())))?;
        modules.push(builder.module);
    }
    let resolved = modules.into_iter().map(|module| resolve::resolve(module, inherited.is_some()));
    resolved.collect::<Result<_>>().map_err(|error| stopped(true, error))
}

/// Names the dialects that accept the text or, if none does, that get past this line.
fn with_other_dialects(
    error: Error,
    (is_parsed, offset): Progress,
    source: &Arc<Source>,
    dialect: Dialect,
) -> Error {
    let rest = source.text().get(offset..).unwrap_or_default();
    let line_end = (is_parsed, offset + rest.find('\n').unwrap_or(rest.len()));
    let (mut accepting, mut further) = (Vec::new(), Vec::new());
    for &other in Dialect::ALL.iter().filter(|&&it| it != dialect && !it.syntax().is_standard()) {
        match statements(source, other, None) {
            Ok(_) => accepting.push(other),
            Err((progress, _)) if progress > line_end => further.push(other),
            Err(_) => {}
        }
    }
    let others = if accepting.is_empty() { further } else { accepting };
    if others.is_empty() {
        return error;
    }
    let options = others.iter().map(|other| format!("`--dialect {other}`")).join(" or ");
    let help = match &error.help {
        Some(help) => format!("{options} reads this; otherwise, {help}"),
        None => format!("{options} reads this"),
    };
    error.with_help(help)
}
