//! Finds what in an expression may reach for a file, a host or a process, and what cannot run here.
//!
//! BaseX's permissions leave some ways open: external entities, locations of modules, stop word
//! lists, and on BaseX 11 `doc`. Java's security manager closes those. Where there is none, this
//! screen does, and so it passes only what it knows.

use std::ops::Range;

use super::openings::DB_MODULE;
use crate::dialect::Dialect;
use crate::generator::{Runnable, for_each_expr};
use crate::syntax::ast::{ExprKind, Module, Name, ns};

const BASEX_MODULES: &str = "http://basex.org/modules/";
/// BaseX takes a name in these for its own or for Java's, whatever the text declares.
const RESERVED: [&str; 5] =
    [BASEX_MODULES, "http://www.w3.org/", "http://expath.org/", "http://exquery.org/", "java:"];

/// Why the expression is not known to be harmless, as a clause. The calls at `replaced` in its
/// main module do not reach BaseX.
pub(super) fn hazard(expression: &Runnable<'_>, replaced: &[Range<usize>]) -> Option<String> {
    let mut calls = outside_calls(expression, replaced).into_iter();
    let unknown = calls.find(|&(name, arity)| !is_harmless(name, arity));
    unknown.map(|(name, _)| format!("calls `{name}`")).or_else(|| {
        let mut modules = expression.modules();
        modules.find_map(|it| in_prolog(expression, it).or_else(|| in_text(it.source.text())))
    })
}

/// What the expression needs that BaseX with one document and no database does not have.
pub(super) fn lack(expression: &Runnable<'_>, replaced: &[Range<usize>]) -> Option<String> {
    let dialect = expression.modules().map(|module| module.dialect).max().unwrap_or_default();
    let is_foreign = !matches!(dialect, Dialect::W3c | Dialect::Basex);
    outside_calls(expression, replaced).into_iter().find_map(|(name, _)| match &*name.uri {
        ns::FN | ns::XS | ns::MATH | ns::MAP | ns::ARRAY => None,
        ns::SYNTAX if is_foreign => {
            Some(format!("has syntax that BaseX cannot run: it is of the dialect {dialect}"))
        }
        _ if is_foreign => {
            Some(format!("calls `{name}`, which BaseX cannot run: it is of the dialect {dialect}"))
        }
        DB_MODULE if dialect == Dialect::Basex && !name.local.starts_with("node-") => {
            Some(format!("calls `{name}` on a database, and a witness is only a document"))
        }
        _ => None,
    })
}

/// The names and arities of the functions that it calls or refers to, and does not define.
fn outside_calls<'a>(
    expression: &Runnable<'a>,
    replaced: &[Range<usize>],
) -> Vec<(&'a Name, usize)> {
    let mut calls = Vec::new();
    for module in expression.modules() {
        let replaced = if std::ptr::eq(module, expression.main) { replaced } else { &[] };
        for_each_expr(module, &mut |expr| {
            let (name, arity) = match &expr.kind {
                ExprKind::Call { name, arguments } => (name, arguments.len()),
                ExprKind::FunctionRef { name, arity } => (name, *arity),
                _ => return,
            };
            let is_defined = (&*name.uri == ns::LOCAL || !is_reserved(&name.uri))
                && expression.function(name, arity).is_some_and(|it| it.function.body.is_some());
            if !is_defined && !replaced.contains(&expr.span.range()) {
                calls.push((name, arity));
            }
        });
    }
    calls
}

fn in_prolog(expression: &Runnable<'_>, module: &Module) -> Option<String> {
    let prolog = &module.prolog;
    if let Some(import) = prolog.schema_imports.first() {
        return Some(format!("imports the schema `{}`", import.namespace));
    }
    // Only an import with a location is pointed at our copy, and a base URI would lead elsewhere.
    let stray = prolog.module_imports.iter().find(|import| {
        let mut namespaces = expression.libraries.iter().flat_map(|library| &library.namespace);
        import.locations.is_empty()
            || prolog.base_uri.is_some()
            || is_reserved(&import.namespace)
            || !namespaces.any(|namespace| *namespace == import.namespace)
    });
    stray.map(|import| format!("has BaseX look for the module `{}`", import.namespace))
}

/// Options that name a file, and that the syntax tree does not keep in full. No escape can hide a
/// keyword or the local part of a name.
fn in_text(text: &str) -> Option<String> {
    let has_full_text_options = text.contains("using");
    let option = if text.contains("parameter-document") {
        "a parameter document"
    } else if has_full_text_options && text.contains("thesaurus") {
        "a thesaurus"
    } else if has_full_text_options && text.contains("stop") && text.contains("words") {
        "a list of stop words"
    } else {
        return None;
    };
    Some(format!("may name {option}"))
}

fn is_reserved(namespace: &str) -> bool {
    RESERVED.iter().any(|start| namespace.starts_with(start))
}

fn is_harmless(name: &Name, arity: usize) -> bool {
    let module = match &*name.uri {
        ns::XS | ns::MATH | ns::MAP | ns::ARRAY | ns::SYNTAX => return true,
        // Its options can name a document.
        ns::FN if name.local == "serialize" => return arity == 1,
        ns::FN => Some("fn"),
        other => other.strip_prefix(BASEX_MODULES),
    };
    let mut lines = include_str!("harmless.txt").lines().filter_map(|line| line.split_once(": "));
    lines.any(|(prefix, names)| {
        Some(prefix) == module && names.split(' ').any(|local| local == name.local)
    })
}
