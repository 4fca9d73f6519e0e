//! The forms of the core language, each of which becomes a fact.

use super::symbols::{Axis, Key, Kind, Name, Position, SetOperator, Side, Test};

/// An expression of the core language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(pub(crate) u32);

// The two lowest bits are flags, so that rules can read them without a table.
impl Expr {
    pub(crate) fn side(self) -> Side {
        if self.0 & 1 == 0 { Side::Before } else { Side::After }
    }

    /// Whether the states that this step reaches remember the very state that they came from.
    pub(crate) fn unfolds(self) -> bool {
        self.0 & 2 != 0
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize >> 2
    }
}

/// A tree that exists outside the expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tree {
    /// A document that fits the schema.
    Document,
    /// A tree of any shape.
    Foreign,
    /// What `fn:put` writes and `fn:doc` reads.
    Files,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Empty,
    Root(Tree),
    /// An atomic value; `literal` is [`Name::ANY`] unless it is a string or integer literal.
    Atom {
        number: bool,
        literal: Name,
    },
    /// A new node of any name and content.
    Fresh(Kind),
    Sequence(Expr, Expr),
    /// `counted` is false where the test belongs to a recursive axis, for Table 3.
    Step {
        context: Expr,
        axis: Axis,
        test: Test,
        counted: bool,
    },
    Variable {
        source: Expr,
    },
    /// With a `predicate`, the loop is a filter.
    For {
        variable: Expr,
        body: Expr,
        predicate: Option<Expr>,
    },
    Alias(Expr),
    Guarded {
        condition: Expr,
        body: Expr,
    },
    Narrowed {
        wider: Expr,
        variable: Expr,
        condition: Expr,
    },
    Set {
        operator: SetOperator,
        left: Expr,
        right: Expr,
    },
    Topmost(Expr),
    SplitByParent {
        source: Expr,
        levels: u32,
    },
    SplitByAncestor {
        source: Expr,
        test: Test,
    },
    /// The items of `source` that may have `key`.
    Sift {
        source: Expr,
        key: Key,
    },
    Construct {
        kind: Kind,
        name: Name,
        content: Vec<Expr>,
    },
    Snapshot {
        source: Expr,
        tree: Expr,
    },
    /// Gets its operands later, and so may be part of a cycle. If `bounded`, a cycle through it
    /// takes no steps beyond those of its first operand.
    Receiver {
        operands: Vec<Expr>,
        bounded: bool,
    },
    /// Gets its body only if it is used as a value.
    Function {
        parameters: Vec<Expr>,
        body: Option<Expr>,
    },
    Call {
        callee: Expr,
        arguments: Vec<Expr>,
    },
    Container(Vec<(Name, Expr)>),
    Lookup {
        source: Expr,
        key: Name,
    },
    UnknownCall {
        name: Name,
        arguments: Vec<Expr>,
        anything: Expr,
    },
    Update {
        target: Expr,
        action: Action,
    },
    UnknownUpdate,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Delete,
    Insert(Position, Vec<Expr>),
    Replace(Expr),
    ReplaceValue { may_be_empty: bool },
    Rename { element: Name, other: Name, tag: Test },
    Put,
}

impl Op {
    pub(super) fn is_shared(&self) -> bool {
        !matches!(
            self,
            Self::Variable { .. }
                | Self::Construct { .. }
                | Self::Receiver { .. }
                | Self::Function { .. }
                | Self::Container(_)
                | Self::UnknownCall { .. }
                | Self::Update { .. }
                | Self::UnknownUpdate
        )
    }
}
