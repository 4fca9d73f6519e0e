//! The core language: a graph of expressions, in which equal ones are one.
//!
//! Sharing gives all expressions of a batch their common path prefixes once. Whatever binds or
//! builds something is never shared, so no expression can tell what else is in the batch.

use rustc_hash::FxHashMap;

use super::forms::{Action, Expr, Op, Tree};
use super::shape::{Shape, Spread};
use super::symbols::{Axis, Kind, Role, Side, Symbols};
pub(crate) type Reads = Vec<(Expr, Role)>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    /// What the result depends on, besides the operands of `op`.
    pub reads: Reads,
    pub shape: Shape,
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
            | Op::Sift { source: only, .. }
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

    pub(crate) fn node_mut(&mut self, expr: Expr) -> &mut Node {
        &mut self.nodes[expr.index() - self.first]
    }

    fn next(&self, side: Side, node: &Node) -> Expr {
        let flags = u32::from(side == Side::After) | u32::from(node.shape.unfolds) << 1;
        Expr((self.len() as u32) << 2 | flags)
    }

    pub(crate) fn add_unshared(&mut self, side: Side, node: Node) -> Expr {
        let expr = self.next(side, &node);
        self.nodes.push(node);
        expr
    }

    pub(crate) fn add(&mut self, side: Side, node: Node) -> Expr {
        let next = self.next(side, &node);
        let expr = match node.op.is_shared() {
            true => *self.shared.entry((side, node.op.clone(), node.reads.clone())).or_insert(next),
            false => next,
        };
        if expr == next {
            self.nodes.push(node);
        }
        expr
    }

    /// The shape of an expression of the form `op`.
    pub fn shape_of(&self, op: &Op, symbols: &Symbols, spread: Spread) -> Shape {
        let of = |expr: Expr| Shape { unfolds: false, ..self.node(expr).shape };
        match *op {
            Op::Empty => Shape::NOTHING,
            Op::Root(tree) => {
                Shape { has_one_chain: true, ..Shape::one(Kind::Document, tree != Tree::Document) }
            }
            Op::Atom { .. } => Shape::one(Kind::Atomic, false),
            Op::Fresh(kind) | Op::Construct { kind, .. } => Shape::one(kind, true),
            Op::Function { .. } | Op::Container(_) => Shape::one(Kind::Function, false),
            Op::Update { target, .. } => {
                Shape { updating: true, variables: of(target).variables, ..Shape::NOTHING }
            }
            Op::Sequence(left, right) => of(left).or(of(right)),
            Op::Step { context, axis, test, .. } => {
                let (kinds, name) = symbols.test_parts(test);
                let from_descent =
                    matches!(self.node(context).op, Op::Step { axis: Axis::DescendantOrSelf, .. });
                of(context).step(axis, kinds, name, from_descent, spread)
            }
            Op::For { variable: condition, body, .. } | Op::Guarded { condition, body } => Shape {
                variables: of(condition).variables | of(body).variables,
                hangs: None,
                ..of(body)
            },
            Op::Variable { source: same }
            | Op::Alias(same)
            | Op::Narrowed { wider: same, .. }
            | Op::Set { left: same, .. }
            | Op::Topmost(same)
            | Op::SplitByParent { source: same, .. }
            | Op::SplitByAncestor { source: same, .. }
            | Op::Sift { source: same, .. }
            | Op::Snapshot { tree: same, .. } => of(same),
            Op::UnknownUpdate => Shape::NOTHING,
            Op::Receiver { .. } | Op::Call { .. } | Op::Lookup { .. } | Op::UnknownCall { .. } => {
                Shape::UNKNOWN
            }
        }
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
