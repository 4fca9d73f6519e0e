//! The calls in a main module that open the document which the schema describes.

use std::ops::Range;

use crate::dialect::Dialect;
use crate::generator::{Runnable, for_each_expr};
use crate::syntax::ast::{Argument, Expr, ExprKind, Literal, ns};

pub(super) const DB_MODULE: &str = "http://basex.org/modules/db";

pub(super) struct Opening {
    pub call: Range<usize>,
    /// `None` where any two addresses may lead to one document.
    pub address: Option<String>,
}

pub(super) fn openings(expression: &Runnable<'_>) -> Vec<Opening> {
    let has_stores = expression.main.dialect != Dialect::W3c;
    let is_declared = |address: &str| {
        expression.documents.iter().any(|declared| {
            declared == "*" || declared == address || has_stores && is_within(address, declared)
        })
    };
    let mut openings = Vec::new();
    for_each_expr(expression.main, &mut |expr| {
        let ExprKind::Call { name, arguments } = &expr.kind else { return };
        match (name.key(), arguments.len()) {
            ((ns::FN, "doc" | "collection"), 0 | 1) => {}
            ((DB_MODULE, "get" | "open"), 1 | 2) if has_stores => {}
            _ => return,
        }
        let segments: Option<Vec<_>> = arguments.iter().map(literal).collect();
        let address = segments.filter(|segments| !segments.is_empty()).map(|it| it.join("/"));
        let gives_document = match &address {
            Some(address) => is_declared(address),
            None => {
                !has_stores && is_declared("*") && arguments.iter().all(|it| it.expr().is_some())
            }
        };
        if gives_document {
            let address = address.filter(|_| has_stores);
            openings.push(Opening { call: expr.span.range(), address });
        }
    });
    openings
}

/// Whether an address is this folder, or below it.
pub(crate) fn is_within(address: &str, folder: &str) -> bool {
    let rest = address.strip_prefix(folder.trim_end_matches('/'));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/') && !rest.contains(".."))
}

fn literal(argument: &Argument) -> Option<&str> {
    match argument {
        Argument::Expr(Expr { kind: ExprKind::Literal(Literal::String(text)), .. }) => Some(text),
        _ => None,
    }
}
