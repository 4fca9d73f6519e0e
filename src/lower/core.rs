//! The core language: a graph of expressions, in which equal ones are one.
//!
//! Sharing gives all expressions of a batch their common path prefixes once. Whatever binds or
//! builds something is never shared, so no expression can tell what else is in the batch.

use rustc_hash::FxHashMap;

use super::symbols::{Axis, Kind, Name, Position, Role, SetOperator, Side, Test};
use super::traits::Traits;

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

    fn index(self) -> usize {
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

pub(crate) type Reads = Vec<(Expr, Role)>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    /// What the result depends on, besides the operands of `op`.
    pub reads: Reads,
    pub traits: Traits,
}

impl Op {
    fn is_shared(&self) -> bool {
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

impl Node {
    /// Every expression that this one refers to.
    pub fn operands(&self) -> Vec<Expr> {
        let mut operands = match &self.op {
            Op::Empty | Op::Root(_) | Op::Atom { .. } | Op::Fresh(_) | Op::UnknownUpdate => vec![],
            Op::Step { context: only, .. }
            | Op::Variable { source: only }
            | Op::Alias(only)
            | Op::Topmost(only)
            | Op::SplitByParent { source: only, .. }
            | Op::SplitByAncestor { source: only, .. }
            | Op::Lookup { source: only, .. } => vec![*only],
            Op::Sequence(left, right)
            | Op::Guarded { condition: left, body: right }
            | Op::Set { left, right, .. }
            | Op::Snapshot { source: left, tree: right }
            | Op::Narrowed { wider: left, condition: right, .. }
            | Op::Update { target: left, action: Action::Replace(right) } => vec![*left, *right],
            Op::For { variable, body, predicate } => {
                [*variable, *body].into_iter().chain(*predicate).collect()
            }
            Op::Construct { content: all, .. } | Op::Receiver { operands: all, .. } => all.clone(),
            Op::Function { parameters, body } => parameters.iter().chain(body).copied().collect(),
            Op::Call { callee: one, arguments: more }
            | Op::UnknownCall { anything: one, arguments: more, .. }
            | Op::Update { target: one, action: Action::Insert(_, more) } => {
                more.iter().chain([one]).copied().collect()
            }
            Op::Update { target, .. } => vec![*target],
            Op::Container(entries) => entries.iter().map(|&(_, value)| value).collect(),
        };
        operands.extend(self.reads.iter().map(|&(operand, _)| operand));
        operands
    }
}

/// The expressions of a batch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Core {
    /// The index of the first of `nodes`.
    first: usize,
    nodes: Vec<Node>,
    shared: FxHashMap<(Side, Op, Reads), Expr>,
}

impl Core {
    pub fn len(&self) -> usize {
        self.first + self.nodes.len()
    }

    /// An empty core whose expressions will differ from all in this one.
    pub fn sequel(&self) -> Self {
        Self { first: self.len(), ..Self::default() }
    }

    pub fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.index() - self.first]
    }

    pub(super) fn node_mut(&mut self, expr: Expr) -> &mut Node {
        &mut self.nodes[expr.index() - self.first]
    }

    pub(super) fn add(&mut self, side: Side, node: Node) -> Expr {
        let flags = u32::from(side == Side::After) | u32::from(node.traits.unfolds) << 1;
        let next = Expr((self.len() as u32) << 2 | flags);
        let expr = match node.op.is_shared() {
            true => *self.shared.entry((side, node.op.clone(), node.reads.clone())).or_insert(next),
            false => next,
        };
        if expr == next {
            self.nodes.push(node);
        }
        expr
    }

    /// `roots` and all that they refer to, in the order of their making.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Expr>) -> Vec<Expr> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<Expr> = roots.into_iter().collect();
        while let Some(expr) = pending.pop() {
            if seen.insert(expr) {
                pending.extend(self.node(expr).operands());
            }
        }
        let mut reached: Vec<Expr> = seen.into_iter().collect();
        reached.sort_unstable();
        reached
    }
}
