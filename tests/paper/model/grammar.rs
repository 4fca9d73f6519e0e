//! §2: the grammars of queries and updates. They are displayed as real XQuery.

use std::fmt;

use super::dtd::Label;

pub type Variable = char;

/// The one free variable (§3.4), which holds the document node.
pub const ROOT: Variable = '/';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Itself,
    Child,
    Descendant,
    DescendantOrSelf,
    Parent,
    Ancestor,
    AncestorOrSelf,
    PrecedingSibling,
    FollowingSibling,
}

/// The paper's φ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Tag(Label),
    Text,
    Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Before,
    After,
    Into,
    First,
    Last,
}

/// A query or an update: Table 3's `exp`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Empty,
    Sequence(Box<Expr>, Box<Expr>),
    For(Variable, Box<Expr>, Box<Expr>),
    Let(Variable, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),

    Element(Label, Box<Expr>),
    Text,
    Step(Variable, Axis, Test),
    /// `q/axis::φ`, which is short for a `for`: see [`Expr::iteration`].
    Path(Box<Expr>, Axis, Test),

    Delete(Box<Expr>),
    Rename(Box<Expr>, Label),
    Insert(Box<Expr>, Position, Box<Expr>),
    Replace(Box<Expr>, Box<Expr>),
}

/// The direct parts of an expression, by shared or by mutable reference.
macro_rules! parts {
    ($expr:expr) => {
        match $expr {
            Expr::Empty | Expr::Text | Expr::Step(..) => vec![],
            Expr::Element(_, q) | Expr::Path(q, ..) | Expr::Delete(q) | Expr::Rename(q, _) => {
                vec![q]
            }
            Expr::Sequence(first, second)
            | Expr::For(_, first, second)
            | Expr::Let(_, first, second)
            | Expr::Insert(first, _, second)
            | Expr::Replace(first, second) => vec![first, second],
            Expr::If(condition, then, otherwise) => vec![condition, then, otherwise],
        }
    };
}

impl Expr {
    /// `q/axis::φ`, "encoded in the standard way, by means of iteration".
    pub fn iteration(q: &Self, axis: Axis, test: Test) -> Self {
        Self::For('.', q.clone().into(), Self::Step('.', axis, test).into())
    }

    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        parts!(self).into_iter().map(Box::as_ref)
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        parts!(self).into_iter().map(Box::as_mut)
    }

    /// Whether `wanted` holds of this expression or of one inside it.
    pub fn has(&self, wanted: &impl Fn(&Self) -> bool) -> bool {
        wanted(self) || self.parts().any(|part| part.has(wanted))
    }

    pub fn has_step(&self, wanted: impl Fn(Axis, Test) -> bool) -> bool {
        self.has(&|expr| match *expr {
            Self::Step(_, axis, test) | Self::Path(_, axis, test) => wanted(axis, test),
            _ => false,
        })
    }

    pub fn is_update(&self) -> bool {
        use Expr::*;
        self.has(&|expr| matches!(expr, Delete(_) | Rename(..) | Insert(..) | Replace(..)))
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Itself => "self",
            Self::Child => "child",
            Self::Descendant => "descendant",
            Self::DescendantOrSelf => "descendant-or-self",
            Self::Parent => "parent",
            Self::Ancestor => "ancestor",
            Self::AncestorOrSelf => "ancestor-or-self",
            Self::PrecedingSibling => "preceding-sibling",
            Self::FollowingSibling => "following-sibling",
        })
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tag(tag) => write!(f, "{tag}"),
            Self::Text => f.write_str("text()"),
            Self::Node => f.write_str("node()"),
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Before => "before",
            Self::After => "after",
            Self::Into => "into",
            Self::First => "as first into",
            Self::Last => "as last into",
        })
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "()"),
            Self::Sequence(first, second) => write!(f, "({first}, {second})"),
            Self::For(x, source, body) => write!(f, "(for ${x} in {source} return {body})"),
            Self::Let(x, value, body) => write!(f, "(let ${x} := {value} return {body})"),
            Self::If(q, then, otherwise) => write!(f, "(if ({q}) then {then} else {otherwise})"),
            Self::Element(a, q) => write!(f, "<{a}>{{{q}}}</{a}>"),
            Self::Text => write!(f, "'s'"),
            Self::Step(ROOT, axis, test) => write!(f, "/{axis}::{test}"),
            Self::Step(x, axis, test) => write!(f, "${x}/{axis}::{test}"),
            Self::Path(q, axis, test) => write!(f, "{q}/{axis}::{test}"),
            Self::Delete(target) => write!(f, "delete nodes {target}"),
            Self::Rename(target, b) => write!(f, "rename node {target} as '{b}'"),
            Self::Insert(q, position, target) => write!(f, "insert nodes {q} {position} {target}"),
            Self::Replace(target, q) => write!(f, "replace node {target} with {q}"),
        }
    }
}
