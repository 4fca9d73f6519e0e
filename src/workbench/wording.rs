//! What each kind of id is called, before ids that would be called alike are told apart.

use std::sync::Arc;

use itertools::Itertools;

use crate::core::{Axis, Expr, Kind, Kinds, Name, Op, Test, Tree};
use crate::domain::{Origin, State, Type, Universe};
use crate::source::Location;

/// The most characters of source text in a label.
const LONGEST_QUOTE: usize = 44;

/// The text of an expression, on one short line.
pub(super) fn quote(op: &Op, place: &Location) -> String {
    let text = match op {
        Op::Root(Tree::Document) => "/",
        Op::Root(Tree::Foreign) => "doc()",
        Op::Root(Tree::Files) => "files()",
        _ => place.text(),
    };
    let line: Vec<char> = text.split_whitespace().join(" ").chars().collect();
    if line.len() <= LONGEST_QUOTE {
        return line.into_iter().collect();
    }
    let (head, tail) = (&line[..LONGEST_QUOTE / 2], &line[line.len() + 1 - LONGEST_QUOTE / 2..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

/// Which of the core expressions that one text becomes this is.
pub(super) fn form(op: &Op) -> &'static str {
    match op {
        Op::Step { axis: Axis::Itself, .. } => "test",
        Op::Step { axis: Axis::Descendant | Axis::DescendantOrSelf, .. } => "below",
        Op::Step { axis: Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf, .. } => "up",
        Op::Step { .. } => "step",
        Op::Variable { .. } => "item",
        Op::For { .. } => "for",
        Op::Guarded { .. } => "if",
        Op::Narrowed { .. } => "narrowed",
        Op::Sift { .. } => "sift",
        Op::Alias(_) => "alias",
        Op::Atom { .. } => "value",
        Op::Sequence(..) => "sequence",
        Op::SplitByParent { .. } | Op::SplitByAncestor { .. } => "split",
        Op::Construct { .. } | Op::Fresh(_) => "new",
        Op::Call { .. } | Op::UnknownCall { .. } => "call",
        Op::Update { .. } | Op::UnknownUpdate => "update",
        _ => "part",
    }
}

/// A type, of whose name `name` is known.
pub(super) fn node(node: Type, name: Name, universe: &Universe) -> Arc<str> {
    let label = universe.label(node, name);
    match universe.made(node).map(|made| made.constructor) {
        Some(Some(_)) => format!("<{label}>").into(),
        Some(None) => format!("+{label}").into(),
        None if node == Type::ATOMIC => "atomic()".into(),
        None if node == Type::NUMBER => "number()".into(),
        None => label,
    }
}

/// What a state adds to the chains of its parents. The document adds nothing.
pub(super) fn step(
    state: State,
    universe: &Universe,
    expr: impl Fn(Expr) -> String,
) -> Option<Arc<str>> {
    let parts = universe.parts(state);
    let keys = universe
        .keys_on(state)
        .iter()
        .map(|&key| format!("[{}]", universe.keys.key_text(key, &universe.symbols)));
    let label: Arc<str> =
        format!("{}{}", node(parts.node, parts.name, universe), keys.format("")).into();
    Some(match parts.origin {
        _ if state == State::DOCUMENT => return None,
        Origin::Item(maker) if parts.node == Type::PENDING => {
            format!("pending({})", expr(maker)).into()
        }
        Origin::Item(maker) => format!("function({})", expr(maker)).into(),
        Origin::Gap(_, rank) => format!("gap({rank})").into(),
        Origin::Inserted(..) if !label.starts_with('+') => format!("+{label}").into(),
        _ => label,
    })
}

/// A node test, as near to XPath as its kinds allow.
pub(super) fn test(test: Test, universe: &Universe) -> String {
    let (kinds, name) = universe.symbols.test_parts(test);
    let pattern = universe.symbols.pattern(name);
    let named = if name == Name::ANY { String::new() } else { pattern.to_string() };
    let groups = [(Kinds::ITEM, "item"), (Kinds::NODE, "node"), (Kinds::CHILD, "child-node")];
    if let Some((_, group)) = groups.into_iter().find(|&(group, _)| group == kinds) {
        return format!("{group}({named})");
    }
    let each = Kind::ALL.iter().filter(|&&(_, kind)| kinds.contains(kind));
    each.map(|&(word, kind)| match kind {
        Kind::Element => pattern.to_string(),
        Kind::Attribute => format!("@{pattern}"),
        _ => format!("{}({named})", word.to_lowercase()),
    })
    .join("|")
}
