//! An expression in the forms that BaseX is given.

use std::hash::BuildHasher;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use serde::Serialize;

use super::openings::openings;
use super::screen;
use crate::generator::{Runnable, Variable};
use crate::sorting::Ordered;
use crate::syntax::ast::Module;

const DOCUMENT: &str = "$Q{urn:xindep}document";

/// A query or an update that is ready to run. All its texts reach BaseX as data, and are compiled
/// without any permission.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Script {
    /// A main module, whose context item is the document.
    pub(super) text: String,
    /// A main module that gives the same as a function of the document, and so is compiled once.
    function: Option<String>,
    pub variables: Vec<Variable>,
    /// The file names and texts of the modules that it imports.
    #[serde(skip)]
    pub(super) libraries: Vec<(String, String)>,
    /// What in it may reach for a file, a host or a process, as a clause such as "calls `doc`".
    #[serde(skip)]
    pub hazard: Option<String>,
    /// What it needs of its own engine and cannot have here, as such a clause.
    #[serde(skip)]
    pub lack: Option<String>,
    /// The addresses, in a dialect that tells them apart, for which it is given the document.
    #[serde(skip)]
    pub addresses: Vec<String>,
}

type Edit = (Range<usize>, String);

impl Script {
    /// A main module as it stands. It is compiled anew for each document, which is slow.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self { text: text.into(), hazard: Some("was not parsed".into()), ..Self::idle() }
    }

    /// An update that does nothing.
    pub(super) fn idle() -> Self {
        let (variables, libraries, addresses) = Default::default();
        Self {
            text: "()".into(),
            function: None,
            variables,
            libraries,
            addresses,
            hazard: None,
            lack: None,
        }
    }

    pub fn query(expression: &Runnable<'_>) -> Self {
        Self::new(expression, "")
    }

    pub fn update(expression: &Runnable<'_>) -> Self {
        Self::new(expression, "%updating")
    }

    /// Without its fast form.
    pub fn as_written(&self) -> Self {
        Self { function: None, ..self.clone() }
    }

    fn new(expression: &Runnable<'_>, annotation: &str) -> Self {
        let main = expression.main;
        let (text, body) = (main.source.text(), body_start(main));
        let imports = import_edits(main, expression);
        let openings = openings(expression);
        let replaced = openings.iter().map(|opening| opening.call.clone()).collect_vec();
        let reads = replaced.iter().map(|call| (call.clone(), format!("({DOCUMENT})")));

        // Global variables are evaluated once, so they cannot follow the function's argument.
        let has_globals = expression.modules().any(|module| {
            !module.prolog.variables.is_empty() || module.prolog.context_item.is_some()
        });
        let function = (!has_globals && replaced.is_empty()).then(|| {
            let head = format!(" {annotation} function({DOCUMENT}) {{ {DOCUMENT} ! (");
            edited(text, imports.iter().cloned().chain([(body..body, head)])) + "\n) }"
        });
        let declaration = format!(" declare variable {DOCUMENT} := .; ");
        let declaration = (!replaced.is_empty()).then_some((body..body, declaration));

        let library = |(number, module): (usize, &&Module)| {
            let text = edited(module.source.text(), import_edits(module, expression));
            (file_name(expression, number), text)
        };
        let variables = expression.modules().flat_map(|module| &module.prolog.variables);
        Self {
            text: edited(text, imports.into_iter().chain(declaration).chain(reads)),
            function,
            hazard: screen::hazard(expression, &replaced),
            lack: screen::lack(expression, &replaced),
            addresses: openings.iter().filter_map(|opening| opening.address.clone()).collect(),
            variables: variables.filter_map(Variable::for_external).collect(),
            libraries: expression.libraries.iter().enumerate().map(library).collect(),
        }
    }
}

/// Where the prolog ends. The body's span will not do, as it leaves out parentheses.
fn body_start(module: &Module) -> usize {
    let prolog = &module.prolog;
    let declarations = prolog.variables.iter().map(|variable| variable.span);
    let declarations = declarations
        .chain(prolog.functions.iter().map(|function| function.span))
        .chain(prolog.context_item.iter().map(|item| item.span));
    // Past the last declaration that holds an expression, only literals and comments can hide a `;`.
    let mut start = declarations.map(|span| span.range().end).max().unwrap_or(0);
    let end = module.body.as_ref().map_or(0, |body| body.span.range().start);
    let text = module.source.text().as_bytes();
    let (mut at, mut comments, mut closer) = (start, 0, None);
    while at < end.min(text.len()) {
        match (closer, &text[at..]) {
            (Some(closing), [byte, ..]) if *byte == closing => closer = None,
            (Some(_), _) => {}
            (None, [b'(', b':', ..]) => (comments, at) = (comments + 1, at + 1),
            (None, [b':', b')', ..]) if comments > 0 => (comments, at) = (comments - 1, at + 1),
            _ if comments > 0 => {}
            (None, [quote @ (b'"' | b'\''), ..]) => closer = Some(*quote),
            (None, [b'Q', b'{', ..]) => closer = Some(b'}'),
            (None, [b';', ..]) => start = at + 1,
            _ => {}
        }
        at += 1;
    }
    start
}

/// Points each import at our copies of the modules of its namespace.
fn import_edits(module: &Module, expression: &Runnable<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for import in &module.prolog.module_imports {
        let Some(span) = import.locations.iter().map(|&(_, span)| span).reduce(|a, b| a.to(b))
        else {
            continue;
        };
        let libraries = expression.libraries.iter();
        let copies = libraries
            .positions(|library| library.namespace.as_ref() == Some(&import.namespace))
            .map(|number| format!("'{}'", file_name(expression, number)))
            .join(", ");
        edits.push((span.range(), if copies.is_empty() { "'none.xqm'".into() } else { copies }));
    }
    edits
}

/// The name depends on all the libraries, since a copy names those that it imports.
fn file_name(expression: &Runnable<'_>, number: usize) -> String {
    let texts = expression.libraries.iter().map(|library| library.source.text()).collect_vec();
    format!("{:016x}-{number}.xqm", FxBuildHasher.hash_one(texts))
}

/// An edit that lies within an earlier one is dropped.
fn edited(text: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (range, replacement) in edits.into_iter().ordered_by_key(|(range, _)| range.start) {
        if let Some(kept) = text.get(done..range.start) {
            result.extend([kept, &replacement]);
            done = range.end;
        }
    }
    result + text.get(done..).unwrap_or_default()
}
