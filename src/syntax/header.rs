//! What the first tokens of a text say, however it goes on.

use std::sync::Arc;

use super::chars::collapse_space;
use super::lexer::{Lexer, Token};
use crate::dialect::Dialect;
use crate::source::{Result, Source};

fn tokens(source: &Arc<Source>, dialect: Dialect) -> impl Iterator<Item = Token> {
    Lexer::new(source, dialect.syntax()).map_while(Result::ok).map(|(_, token, _)| token)
}

/// The dialect that the version declaration asks for, if it is one engine's own.
pub(super) fn declared_dialect(source: &Arc<Source>) -> Option<Dialect> {
    let mut tokens = tokens(source, Dialect::default());
    let Token::Fixed("xquery version") = tokens.next()? else { return None };
    let Token::String(version) = tokens.next()? else { return None };
    Dialect::ALL.iter().copied().find(|it| it.syntax().versions.contains(&version.as_str()))
}

/// The tokens after `module namespace`.
fn after_module(source: &Arc<Source>) -> Option<impl Iterator<Item = Token>> {
    let mut tokens = tokens(source, declared_dialect(source).unwrap_or_default());
    // At most `xquery version`, a string, `encoding`, a string and `;` come first.
    let is_library =
        tokens.by_ref().take(6).any(|it| matches!(it, Token::Fixed("module namespace")));
    is_library.then_some(tokens)
}

/// Whether `source` starts as a library module does.
pub(crate) fn is_library(source: &Arc<Source>) -> bool {
    after_module(source).is_some()
}

pub(super) fn library_namespace(source: &Arc<Source>) -> Option<String> {
    let Token::String(uri) = after_module(source)?.nth(2)? else { return None };
    Some(collapse_space(&uri))
}
