//! Syntax errors in words.

use std::sync::Arc;

use itertools::Itertools;
use lalrpop_util::ParseError;

use super::ast::MAX_DEPTH;
use crate::source::{Error, Location, Source, Span, nearest};

/// How many of the tokens that could have come a message lists.
const MAX_EXPECTED: usize = 6;
/// How many characters of the text a message quotes.
const MAX_QUOTED: usize = 40;

pub(super) fn syntax_error(source: &Arc<Source>, span: Span, message: impl Into<String>) -> Error {
    Error::new(message).at(Location::new(source, span)).with_code("XPST0003")
}

pub(super) fn too_deep(source: &Arc<Source>, span: Span) -> Error {
    Error::new(format!("nesting goes past the limit of {MAX_DEPTH} levels"))
        .at(Location::new(source, span))
        .with_code("XPDY0130")
}

/// Words what the parser refused. `unclosed` is the innermost bracket that was open by then.
pub(super) fn explain<Token>(
    source: &Arc<Source>,
    error: ParseError<usize, Token, Error>,
    unclosed: Option<Span>,
) -> Error {
    match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedEof { location, expected } => {
            let message = format!("expected {}, but the text ends", describe(&expected));
            let error = syntax_error(source, Span::new(location, location), message);
            let Some(opening) = unclosed.map(|span| Location::new(source, span)) else {
                return error;
            };
            let (text, line, column) = (quote(opening.text()), opening.line(), opening.column());
            error.with_help(format!("{text} at line {line}, column {column} is not closed"))
        }
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            unexpected(source, Span::new(start, end), &expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => {
            unexpected(source, Span::new(start, end), &[])
        }
        ParseError::InvalidToken { location } => {
            unexpected(source, Span::new(location, location), &[])
        }
    }
}

fn unexpected(source: &Arc<Source>, span: Span, expected: &[String]) -> Error {
    let found = &source.text()[span.range()];
    let message = format!("expected {}, but found {}", describe(expected), quote(found));
    let error = syntax_error(source, span, message);
    let keywords = expected.iter().filter_map(|terminal| spelling(terminal));
    match nearest(found, keywords.filter(|keyword| keyword.len() > 2 && *keyword != found)) {
        Some(keyword) if found.len() > 2 => error.with_help(format!("did you mean `{keyword}`?")),
        _ => error,
    }
}

pub(super) fn quote(text: &str) -> String {
    let shown: String = text.chars().take_while(|c| !c.is_control()).take(MAX_QUOTED).collect();
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// The text of a terminal that has only one.
fn spelling(terminal: &str) -> Option<&str> {
    terminal.strip_prefix('"')?.strip_suffix('"')
}

/// Names what the grammar's `terminals` have in common, or else the first few.
fn describe(terminals: &[String]) -> String {
    let terminals: Vec<_> = terminals.iter().filter(|it| !it.starts_with("Ext")).cloned().collect();
    let has = |wanted: &str| terminals.iter().any(|terminal| terminal == wanted);
    if has("StartTag") && has("Variable") {
        return "an expression".to_owned();
    }
    if has(r#""item (""#) {
        return "a type".to_owned();
    }
    if has("Wildcard") {
        return "a name or a node test".to_owned();
    }
    if has("EndTag") {
        return "content or an end tag".to_owned();
    }
    // The grammar declares first what can continue an expression, up to `and` and `or`.
    let operators = terminals.iter().position(|terminal| terminal == r#""or""#);
    let others = &terminals[operators.map_or(0, |last| last + 1)..];
    let mut names: Vec<_> = others.iter().map(|terminal| name(terminal)).unique().collect();
    if names.len() > MAX_EXPECTED {
        names.truncate(MAX_EXPECTED - 1);
        names.push("the like".to_owned());
    }
    if operators.is_some() {
        names.insert(0, "an operator".to_owned());
    }
    match names.split_last() {
        None => "the end of the text".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
    }
}

fn name(terminal: &str) -> String {
    let described = match terminal {
        "Name" => "a name",
        "Variable" => "a variable",
        "String" => "a string",
        "Integer" => "an integer",
        "Fraction" => "a number",
        "Occurrence" => "an occurrence indicator",
        "Annotation" | "AnnotationOpen" => "an annotation",
        "Pragma" => "a pragma",
        "AttributeOpen" => "an attribute",
        "Text" => "text",
        "ClosingQuote" => "a closing quote",
        _ => return format!("`{}`", spelling(terminal).unwrap_or(terminal).replace(" (", "(")),
    };
    described.to_owned()
}
