//! An expression in the forms that BaseX is given.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use serde::Serialize;

use crate::generator::{Expression, for_each_expr};
use crate::syntax::ast::{
    Argument, Expr, ExprKind, ItemType, Literal, Module, SequenceType, VariableDecl, ns,
};
use crate::witness::Question;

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
}

/// The value that an external variable without a default is given.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Variable {
    /// Empty if it has none.
    pub namespace: String,
    /// The local name.
    pub name: String,
    /// The text of an atomic value. A function's parameter may also get `the document` or
    /// `the root element`.
    pub value: &'static str,
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self { namespace, name, value } if namespace.is_empty() => {
                write!(f, "${name} = {value}")
            }
            Self { namespace, name, value } => write!(f, "$Q{{{namespace}}}{name} = {value}"),
        }
    }
}

type Edit = (Range<usize>, String);

impl Script {
    /// A main module as it stands. It is compiled anew for each document, which is slow.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self { text: text.into(), function: None, variables: Vec::new(), libraries: Vec::new() }
    }

    pub fn query(expression: &Expression<'_>) -> Self {
        Self::new(expression, "")
    }

    pub fn update(expression: &Expression<'_>) -> Self {
        Self::new(expression, "%updating")
    }

    /// Without its fast form.
    pub fn as_written(&self) -> Self {
        Self { function: None, ..self.clone() }
    }

    /// The first of a pair.
    pub fn row(question: Question, expression: &Expression<'_>) -> Self {
        match question {
            Question::Changes => Self::query(expression),
            Question::Commutes => Self::update(expression),
        }
    }

    fn new(expression: &Expression<'_>, annotation: &str) -> Self {
        let main = expression.main;
        let (text, body) = (main.source.text(), body_start(main));
        let imports = import_edits(main, expression);
        let reads = document_edits(expression);

        // Global variables are evaluated once, so they cannot follow the function's argument.
        let has_globals = expression.modules().any(|module| {
            !module.prolog.variables.is_empty() || module.prolog.context_item.is_some()
        });
        let function = (!has_globals && reads.is_empty()).then(|| {
            let head = format!(" {annotation} function({DOCUMENT}) {{ {DOCUMENT} ! (");
            edited(text, imports.iter().cloned().chain([(body..body, head)])) + "\n) }"
        });
        let declaration = format!(" declare variable {DOCUMENT} := .; ");
        let declaration = (!reads.is_empty()).then_some((body..body, declaration));

        let library = |(number, module): (usize, &&Module)| {
            let text = edited(module.source.text(), import_edits(module, expression));
            (file_name(expression, number), text)
        };
        let variables = expression.modules().flat_map(|module| &module.prolog.variables);
        Self {
            text: edited(text, imports.into_iter().chain(declaration).chain(reads)),
            function,
            variables: variables.filter_map(Variable::for_external).collect(),
            libraries: expression.libraries.iter().enumerate().map(library).collect(),
        }
    }
}

impl Variable {
    pub(crate) fn for_external(declared: &VariableDecl) -> Option<Self> {
        if !declared.external || declared.value.is_some() {
            return None;
        }
        let value = match &declared.declared {
            None => "1",
            Some(SequenceType::Empty) => return None,
            Some(SequenceType::Of(item, _)) => match &**item {
                ItemType::Item => "1",
                ItemType::Atomic(name) => crate::generator::example(&name.local),
                _ => return None,
            },
        };
        let name = &declared.name;
        Some(Self { namespace: name.uri.to_string(), name: name.local.clone(), value })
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
fn import_edits(module: &Module, expression: &Expression<'_>) -> Vec<Edit> {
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
fn file_name(expression: &Expression<'_>, number: usize) -> String {
    let texts = expression.libraries.iter().map(|library| library.source.text()).collect_vec();
    format!("{:016x}-{number}.xqm", FxBuildHasher.hash_one(texts))
}

/// Turns the main module's calls of `doc` and `collection` that stand for the document into it.
fn document_edits(expression: &Expression<'_>) -> Vec<Edit> {
    let is_declared = |uri: &str| expression.documents.iter().any(|declared| declared == uri);
    let mut edits = Vec::new();
    for_each_expr(expression.main, &mut |expr| {
        let ExprKind::Call { name, arguments } = &expr.kind else { return };
        let gives_document = match &arguments[..] {
            [Argument::Expr(Expr { kind: ExprKind::Literal(Literal::String(uri)), .. })] => {
                is_declared(uri) || is_declared("*")
            }
            [] | [Argument::Expr(_)] => is_declared("*"),
            _ => false,
        };
        if gives_document && matches!(name.key(), (ns::FN, "doc" | "collection")) {
            edits.push((expr.span.range(), format!("({DOCUMENT})")));
        }
    });
    edits
}

/// An edit that lies within an earlier one is dropped.
fn edited(text: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (range, replacement) in edits.into_iter().sorted_by_key(|(range, _)| range.start) {
        if let Some(kept) = text.get(done..range.start) {
            result.extend([kept, &replacement]);
            done = range.end;
        }
    }
    result + text.get(done..).unwrap_or_default()
}
