//! Tests of the front end as a whole, from a text to its tree or its error.

mod dialects;
mod errors;
mod fuzz;
mod imports;
mod limits;
mod modules;
mod names;
mod shapes;
mod survey;

use itertools::Itertools;

use super::ast::{
    Constructor, Content, Expr, ExprKind, Literal, Name, NameTest, NodeName, NodeTest, ns,
};
use super::{Loader, Program};
use crate::dialect::Dialect;
use crate::source::{Result, Source};

fn load(text: &str) -> Result<Program> {
    load_in(Dialect::W3c, text)
}

fn load_in(dialect: Dialect, text: &str) -> Result<Program> {
    Loader::new(dialect).load(&Source::new("query", text))
}

/// Checks that each text's body has the given [`outline`].
fn assert_outlines(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let program = load(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(outline(program.root.body.as_ref().unwrap()), *expected, "{text}");
    }
}

/// A tree as `label(children)`.
fn outline(expr: &Expr) -> String {
    let mut children = Vec::new();
    expr.for_each_child(|child| children.push(outline(child)));
    let label = label(&expr.kind);
    if children.is_empty() { label } else { format!("{label}({})", children.join(" ")) }
}

fn label(kind: &ExprKind) -> String {
    match kind {
        ExprKind::Literal(Literal::String(value)) => format!("{value:?}"),
        ExprKind::Literal(Literal::Integer(digits)) => digits.clone(),
        ExprKind::Variable(name) => format!("${}", expanded(name)),
        ExprKind::Call { name, .. } => name.local.clone(),
        ExprKind::Step { axis, test: NodeTest::Name(test), .. } => match test {
            NameTest::Any => format!("{axis:?}::*"),
            NameTest::Local(local) => format!("{axis:?}::*:{local}"),
            NameTest::Name(name) | NameTest::Namespace(name) => {
                format!("{axis:?}::{}", expanded(name))
            }
        },
        ExprKind::Step { axis, test: NodeTest::Kind(test), .. } => {
            format!("{axis:?}::{}", variant(test))
        }
        ExprKind::Typed { operator, .. } => variant(operator),
        ExprKind::Rename { name, .. } => match &**name {
            NodeName::Constant(name) => {
                format!("Rename[{} @{}]", expanded(name), expanded(&name.on_attribute()))
            }
            NodeName::Computed(..) => "Rename".to_owned(),
        },
        ExprKind::Constructor(constructor) => constructor_label(constructor),
        _ => variant(kind),
    }
}

fn constructor_label(constructor: &Constructor) -> String {
    let texts = |parts: &[Content]| {
        let text = |part: &Content| match part {
            Content::Text(text) => format!("{text:?}"),
            Content::Expr(_) => String::new(),
        };
        parts.iter().map(text).join("")
    };
    match constructor {
        Constructor::DirectElement(element) => {
            let attributes = element.attributes.iter();
            let attributes = attributes
                .map(|each| format!(" {}={}", expanded(&each.name), texts(&each.value)))
                .join("");
            format!("<{}{attributes}>{}", expanded(&element.name), texts(&element.content))
        }
        Constructor::Element { name: NodeName::Constant(name), .. }
        | Constructor::Attribute { name: NodeName::Constant(name), .. } => {
            format!("{}[{}]", variant(constructor), expanded(name))
        }
        _ => variant(constructor),
    }
}

fn variant(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn expanded(name: &Name) -> String {
    match name.key() {
        ("", local) => local.to_owned(),
        (ns::SYNTAX, local) => format!("s:{local}"),
        (uri, local) => format!("{{{uri}}}{local}"),
    }
}
