//! XQuery texts to syntax trees: the lexer feeds `grammar/xquery.lalrpop`, the resolver expands the
//! names in what that builds, and the [`Loader`] follows imports. What a dialect adds leaves this
//! folder in the W3C's terms, or as a call of a function in [`ast::ns::SYNTAX`].

pub(crate) mod ast;
mod build;
mod chars;
mod checks;
mod desugar;
mod errors;
mod expression;
mod header;
mod lexer;
mod modules;
mod parse;
mod resolve;
#[cfg(test)]
mod tests;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, reason = "generated")]
    xquery
);

pub(crate) use chars::is_ncname;
pub use expression::Expression;
pub(crate) use expression::{invoked, parse_evaluated};
pub(crate) use header::is_library;
pub(crate) use modules::{EXTENSIONS, Loader, Modules, Program, is_xquery};

/// Runs one level of a recursion over a syntax tree, on a new stack if this one is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level)
}
