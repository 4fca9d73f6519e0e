//! Rules as they are written.

use super::lexer::Comparison;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'text> {
    pub text: &'text str,
    pub span: Span,
}

/// All that the parser can be asked to read.
pub(crate) enum Text<'text> {
    File(Vec<Item<'text>>),
    Atom(Atom<'text>),
    Body(Vec<Goal<'text>>),
}

#[derive(Debug)]
pub(crate) enum Item<'text> {
    Relation(Relation<'text>),
    Rule(Rule<'text>),
}

#[derive(Debug)]
pub(crate) struct Relation<'text> {
    pub name: Name<'text>,
    pub columns: Vec<Name<'text>>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Rule<'text> {
    pub heads: Vec<Atom<'text>>,
    pub body: Vec<Goal<'text>>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Goal<'text> {
    Atom(Atom<'text>),
    Not(Atom<'text>),
    If(Expr<'text>),
    Let(Name<'text>, Expr<'text>),
    IfLet(Name<'text>, Atom<'text>),
    /// The result, the aggregator with its argument, and the rows.
    Aggregate(Name<'text>, Atom<'text>, Atom<'text>),
    For(Name<'text>, Vec<Expr<'text>>),
}

impl<'text> Goal<'text> {
    /// The atom over a relation, if the goal has one.
    pub fn atom(&self) -> Option<&Atom<'text>> {
        match self {
            Self::Atom(atom) | Self::Not(atom) | Self::Aggregate(_, _, atom) => Some(atom),
            Self::If(_) | Self::Let(..) | Self::IfLet(..) | Self::For(..) => None,
        }
    }
}

/// A relation, function or aggregator with its arguments.
#[derive(Debug)]
pub(crate) struct Atom<'text> {
    pub name: Name<'text>,
    pub arguments: Vec<Expr<'text>>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Expr<'text> {
    pub form: Form<'text>,
    pub span: Span,
}

impl<'text> Expr<'text> {
    /// Whether its type depends on where it stands.
    pub fn is_literal(&self) -> bool {
        matches!(self.form, Form::Integer(_) | Form::Text(_))
    }

    /// The name, if this is a variable and no more.
    pub fn variable(&self) -> Option<Name<'text>> {
        match self.form {
            Form::Variable(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Form<'text> {
    Wildcard,
    Variable(Name<'text>),
    Constant(Name<'text>, Name<'text>),
    Integer(u64),
    Bool(bool),
    Text(String),
    Call(Atom<'text>),
    Compare(Comparison, Box<[Expr<'text>; 2]>),
    Not(Box<Expr<'text>>),
    All(Vec<Expr<'text>>),
    Any(Vec<Expr<'text>>),
}
