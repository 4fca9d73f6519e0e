//! XQuery texts to syntax trees: the lexer feeds `grammar/xquery.lalrpop`, the resolver expands the
//! names in what that builds, and the [`Loader`] follows imports.

pub(crate) mod ast;
mod build;
mod chars;
mod errors;
mod expression;
mod lexer;
mod loader;
mod location_hint;
mod resolve;
#[cfg(test)]
mod tests;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, reason = "generated")]
    xquery
);

use std::sync::Arc;

pub(crate) use chars::is_ncname;
pub use expression::Expression;
pub(crate) use expression::parse_evaluated;
pub(crate) use loader::{Loader, Modules, Program};

use crate::dialect::Dialect;
use crate::source::{Result, Source};
use lexer::{Lexer, Token};

/// Whether `source` starts as a library module does, however it goes on.
pub(crate) fn is_library(source: &Arc<Source>) -> bool {
    // At most `xquery version`, a string, `encoding`, a string and `;` come first.
    let mut tokens = Lexer::new(source).map_while(Result::ok).take(6);
    tokens.any(|(_, token, _)| matches!(token, Token::Fixed("module namespace")))
}

/// The dialect that `source` asks for in its version declaration, if any.
pub(crate) fn declared_dialect(source: &Arc<Source>) -> Option<Dialect> {
    let mut tokens = Lexer::new(source).map_while(Result::ok).map(|(_, token, _)| token);
    let Token::Fixed("xquery version") = tokens.next()? else { return None };
    let Token::String(version) = tokens.next()? else { return None };
    ["1.0-ml", "0.9-ml"].contains(&version.as_str()).then_some(Dialect::Marklogic)
}

/// One module, and the variables that it leaves to other modules to declare.
fn parse(
    source: &Arc<Source>,
    dialect: Dialect,
    inherited: Option<&ast::Naming>,
) -> Result<(ast::Module, Vec<ast::Name>)> {
    let mut lexer = Lexer::new(source);
    let mut builder = build::Builder::new(source, dialect, inherited.cloned().unwrap_or_default());
    xquery::ModuleParser::new()
        .parse(&mut builder, &mut lexer)
        .map_err(|error| errors::explain(source, error, lexer.unclosed()))?;
    resolve::resolve(builder.module, inherited.is_some())
}

/// Runs one level of a recursion over a syntax tree, on a new stack if this one is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level)
}
