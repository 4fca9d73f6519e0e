//! What the grammar's actions call, to stay one line each.

#![expect(clippy::result_large_err, reason = "LALRPOP fixes the error type of actions")]

use std::sync::Arc;

use itertools::Itertools;
use lalrpop_util::ParseError;

use super::ast::*;
use super::chars::collapse_space;
use super::desugar::{At, Unlisted};
use super::errors::{syntax_error, too_deep};
use super::lexer::Token;
use crate::dialect::Dialect;
use crate::source::{Error, Source, Span};

pub(super) type Refusable<T> = Result<T, ParseError<usize, Token, Error>>;

/// Expressions are boxed while they are parsed, since each passes through every precedence level.
pub(super) type Node = Box<Expr>;

/// What makes an expression of its last operand.
pub(super) type Head = Box<dyn FnOnce(At, Node) -> ExprKind>;

/// An expression, and how often a postfix has wrapped it.
pub(super) type Wrapped = (Node, usize);

/// The names that a function cannot have without a prefix.
const RESERVED_FUNCTION_NAMES: [&str; 18] = [
    "array",
    "attribute",
    "comment",
    "document-node",
    "element",
    "empty-sequence",
    "function",
    "if",
    "item",
    "map",
    "namespace-node",
    "node",
    "processing-instruction",
    "schema-attribute",
    "schema-element",
    "switch",
    "text",
    "typeswitch",
];

/// The module that is being parsed, with its names not yet expanded.
pub(crate) struct Builder {
    pub(super) module: Module,
    pub(super) has_declarations: bool,
    /// Where the last `update { … }` ended.
    pub(super) update_end: usize,
    depth: usize,
}

impl Builder {
    pub(super) fn new(source: &Arc<Source>, dialect: Dialect, naming: Naming) -> Self {
        let (source, prolog) = (Arc::clone(source), Prolog { naming, ..Prolog::default() });
        let module =
            Module { source, dialect, base: Base::default(), namespace: None, prolog, body: None };
        Self { module, has_declarations: false, update_end: 0, depth: 0 }
    }

    pub(super) fn naming(&mut self) -> &mut Naming {
        &mut self.module.prolog.naming
    }

    pub(super) fn refuse<T>(
        &self,
        code: &'static str,
        span: Span,
        message: String,
    ) -> Refusable<T> {
        Err(syntax_error(&self.module.source, span, message).with_code(code).into())
    }

    /// One more than `depth`, if the limit allows it.
    pub(super) fn deeper(&self, depth: usize, offset: usize) -> Refusable<usize> {
        if depth < MAX_DEPTH {
            return Ok(depth + 1);
        }
        Err(too_deep(&self.module.source, Span::new(offset, offset + 1)).into())
    }

    pub(super) fn enter(&mut self, offset: usize) -> Refusable<()> {
        self.depth = self.deeper(self.depth, offset)?;
        Ok(())
    }

    pub(super) fn leave<T>(&mut self, nested: T) -> T {
        self.depth -= 1;
        nested
    }

    /// Puts an expression inside the one that `outer` makes of it.
    pub(super) fn wrap(
        &self,
        (start, end): (usize, usize),
        (inner, depth): Wrapped,
        outer: impl FnOnce(Node) -> ExprKind,
    ) -> Refusable<Wrapped> {
        let depth = self.deeper(depth, inner.span.range().end)?;
        Ok((node(start, outer(inner), end), depth))
    }

    pub(super) fn ncname(&self, name: Name) -> Refusable<Name> {
        if is_plain(&name) {
            return Ok(name);
        }
        self.refuse("XPST0003", name.span, format!("`{name}` cannot have a namespace here"))
    }

    pub(super) fn function_name(&self, name: Name) -> Refusable<Name> {
        if is_plain(&name) && RESERVED_FUNCTION_NAMES.contains(&name.local.as_str()) {
            let message = format!("a function cannot be called `{name}` without a prefix");
            return self.refuse("XPST0003", name.span, message);
        }
        Ok(name)
    }

    /// What `word` means, as one of a declaration's `choices`.
    pub(super) fn choose<T: Copy>(&self, word: &Name, choices: &[(&str, T)]) -> Refusable<T> {
        match choices.iter().find(|(choice, _)| is_plain(word) && *choice == word.local) {
            Some(&(_, meaning)) => Ok(meaning),
            None => {
                let choices = choices.iter().map(|(choice, _)| format!("`{choice}`")).join(" or ");
                self.refuse(
                    "XPST0003",
                    word.span,
                    format!("expected {choices}, but found `{word}`"),
                )
            }
        }
    }

    pub(super) fn format_property(&self, word: &Name) -> Refusable<()> {
        const PROPERTIES: &str = "decimal-separator grouping-separator infinity minus-sign NaN \
            percent per-mille zero-digit digit pattern-separator exponent-separator";
        if is_plain(word) && PROPERTIES.split(' ').contains(&word.local.as_str()) {
            return Ok(());
        }
        self.refuse("XPST0003", word.span, format!("a decimal format has no property `{word}`"))
    }

    /// Checks the indicator after the type in `element(name, type?)`.
    pub(super) fn nillable(&self, span: Span, indicator: Occurrence) -> Refusable<()> {
        if indicator == Occurrence::Optional {
            return Ok(());
        }
        self.refuse("XPST0003", span, "only `?` can follow the type of an element".to_owned())
    }

    /// Binds `prefix`, if there is one, and gives the namespace back.
    pub(super) fn bind(&mut self, prefix: Option<String>, uri: String) -> String {
        self.naming().namespaces.extend(prefix.map(|prefix| (prefix, uri.clone())));
        uri
    }

    pub(super) fn end_tag(&self, start: &Name, end: &Name) -> Refusable<()> {
        if (&start.prefix, &start.local) == (&end.prefix, &end.local) {
            return Ok(());
        }
        self.refuse("XQST0118", end.span, format!("expected `</{start}>`, but found `</{end}>`"))
    }

    pub(super) fn direct_element(
        &self,
        name: Name,
        written: Vec<DirectAttribute>,
        content: Vec<Content>,
    ) -> Refusable<Constructor> {
        let (mut namespaces, mut attributes) = (Vec::new(), Vec::new());
        for attribute in written {
            let prefix = match (attribute.name.prefix.as_str(), attribute.name.local.as_str()) {
                ("", "xmlns") => "",
                ("xmlns", prefix) => prefix,
                _ => {
                    attributes.push(attribute);
                    continue;
                }
            };
            let uri = match attribute.value.as_slice() {
                [] => String::new(),
                [Content::Text(uri)] => collapse_space(uri),
                _ => {
                    let message = "a namespace declaration cannot contain an expression".to_owned();
                    return self.refuse("XQST0022", attribute.span, message);
                }
            };
            namespaces.push((prefix.to_owned(), uri));
        }
        Ok(Constructor::DirectElement(DirectElement { name, namespaces, attributes, content }))
    }
}

fn is_plain(name: &Name) -> bool {
    name.prefix.is_empty() && !name.braced
}

pub(super) fn expr(start: usize, kind: ExprKind, end: usize) -> Expr {
    Expr { kind, span: Span::new(start, end) }
}

pub(super) fn node(start: usize, kind: ExprKind, end: usize) -> Node {
    Box::new(expr(start, kind, end))
}

pub(super) fn string(start: usize, value: String, end: usize) -> Expr {
    expr(start, ExprKind::Literal(Literal::String(value)), end)
}

pub(super) fn clause(start: usize, kind: ClauseKind, end: usize) -> Clause {
    Clause { kind, span: Span::new(start, end) }
}

pub(super) fn text(value: String) -> Option<Content> {
    (!value.is_empty()).then_some(Content::Text(value))
}

pub(super) fn append<T>(mut items: Vec<T>, more: impl IntoIterator<Item = T>) -> Vec<T> {
    items.extend(more);
    items
}

/// A step to any node on `axis`.
pub(super) fn any_node(axis: Axis) -> (Axis, NodeTest) {
    (axis, NodeTest::Kind(KindTest::Any))
}

/// The step that `//` stands for.
pub(super) fn descend(start: usize, end: usize) -> Expr {
    let (axis, test) = any_node(Axis::DescendantOrSelf);
    expr(start, ExprKind::Step { axis, test, predicates: Vec::new() }, end)
}

pub(super) fn default_axis(test: NodeTest) -> (Axis, NodeTest) {
    match test {
        NodeTest::Kind(KindTest::Attribute(_) | KindTest::SchemaAttribute(_)) => {
            (Axis::Attribute, test)
        }
        NodeTest::Name(NameTest::Name(ref name))
            if Unlisted::of(name) == Some(Unlisted::Attribute) =>
        {
            (Axis::Attribute, test)
        }
        _ => (Axis::Child, test),
    }
}

/// Adds a predicate, to those that `base` has if it is a filter itself.
pub(super) fn filter(start: usize, mut base: Node, predicate: Expr, end: usize) -> Node {
    if let ExprKind::Filter { predicates, .. } = &mut base.kind {
        predicates.push(predicate);
        base.span = Span::new(start, end);
        return base;
    }
    node(start, ExprKind::Filter { base, predicates: vec![predicate] }, end)
}

pub(super) fn at(start: usize, end: usize) -> At {
    At(Span::new(start, end))
}

pub(super) fn default_case(start: usize, variable: Option<Name>, body: Expr) -> TypeswitchCase {
    let span = Span::new(start, body.span.range().end);
    TypeswitchCase { variable, types: Vec::new(), body, span }
}

/// An engine's statement, as a call of `name` with one or two arguments.
pub(super) fn statement(name: &'static str, first: Option<Node>) -> Head {
    Box::new(move |at, last| {
        at.syntax_call(name, first.into_iter().chain([last]).map(|it| *it).collect())
    })
}

/// The clauses of a `group by`, from its variables and the `let` that each may stand for.
pub(super) fn group_by(start: usize, keys: Vec<(Name, Option<Clause>)>, end: usize) -> Vec<Clause> {
    let (names, lets): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
    lets.into_iter().flatten().chain([clause(start, ClauseKind::GroupBy(names), end)]).collect()
}

/// The annotation that the keyword `updating` stands for.
pub(super) fn updating(start: usize, end: usize) -> Annotation {
    let name = Name {
        uri: Arc::default(),
        local: "updating".to_owned(),
        prefix: String::new(),
        braced: false,
        span: Span::new(start, end),
    };
    Annotation { name, values: Vec::new() }
}
