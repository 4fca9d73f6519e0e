//! The core language: a graph of expressions, in which equal ones are one.
//!
//! Sharing gives all expressions of a batch their common path prefixes once. Whatever binds or
//! builds something is never shared, so no expression can tell what else is in the batch.

use fixedbitset::FixedBitSet;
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

static GONE: Node = Node { op: Op::Empty, reads: Vec::new(), shape: Shape::NOTHING };

impl Node {
    /// Every expression that this one refers to, with those that it reads last.
    pub fn operands(&self) -> Vec<Expr> {
        let mut operands = Vec::new();
        self.push_operands(&mut operands);
        operands
    }

    fn push_operands(&self, to: &mut Vec<Expr>) {
        match &self.op {
            Op::Empty | Op::Root(_) | Op::Atom { .. } | Op::Fresh(_) | Op::UnknownUpdate => {}
            Op::Step { context: only, .. }
            | Op::Variable { source: only }
            | Op::Alias(only)
            | Op::Topmost(only)
            | Op::SplitByParent { source: only, .. }
            | Op::SplitByAncestor { source: only, .. }
            | Op::Sift { source: only, .. }
            | Op::Lookup { source: only, .. } => to.push(*only),
            Op::Sequence(left, right)
            | Op::Guarded { condition: left, body: right }
            | Op::Set { left, right, .. }
            | Op::Snapshot { source: left, tree: right }
            | Op::Narrowed { wider: left, condition: right, .. }
            | Op::Update { target: left, action: Action::Replace(right) } => {
                to.extend([*left, *right])
            }
            Op::For { variable, body, predicate } => {
                to.extend([*variable, *body].into_iter().chain(*predicate));
            }
            Op::Construct { content: all, .. } | Op::Receiver { operands: all, .. } => {
                to.extend(all)
            }
            Op::Function { parameters, body } => to.extend(parameters.iter().chain(body)),
            Op::Call { callee: one, arguments: more }
            | Op::UnknownCall { anything: one, arguments: more, .. }
            | Op::Update { target: one, action: Action::Insert(_, more) } => {
                to.extend(more.iter().chain([one]));
            }
            Op::Update { target, .. } => to.push(*target),
            Op::Container(entries) => to.extend(entries.iter().map(|&(_, value)| value)),
        }
        to.extend(self.reads.iter().map(|&(operand, _)| operand));
    }
}

/// The expressions of a batch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Core {
    /// The index of the first of `nodes`.
    first: usize,
    /// What no text came to refer to is gone.
    nodes: Vec<Option<Box<Node>>>,
    shared: FxHashMap<(Side, Op, Reads), Expr>,
    /// The same for the text that is being lowered.
    recent: FxHashMap<(Side, Op, Reads), Expr>,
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
        self.nodes[expr.index() - self.first].as_deref().unwrap_or(&GONE)
    }

    pub(crate) fn node_mut(&mut self, expr: Expr) -> &mut Node {
        self.nodes[expr.index() - self.first].get_or_insert_with(|| Box::new(GONE.clone()))
    }

    /// Ends the text that started at the length `start`. Of its expressions, only `kept` stay.
    pub fn keep(&mut self, start: usize, kept: &[Expr]) {
        let mut is_kept = vec![false; self.len() - start];
        kept.iter()
            .filter_map(|expr| expr.index().checked_sub(start))
            .for_each(|at| is_kept[at] = true);
        let recent = std::mem::take(&mut self.recent);
        self.shared.extend(recent.into_iter().filter(|(_, expr)| is_kept[expr.index() - start]));
        let nodes = self.nodes[start - self.first..].iter_mut().zip(is_kept);
        nodes.filter(|(_, is_kept)| !is_kept).for_each(|(node, _)| *node = None);
        if kept.is_empty() {
            self.nodes.truncate(start - self.first);
        }
    }

    fn next(&self, side: Side, node: &Node) -> Expr {
        let flags = u32::from(side == Side::After) | u32::from(node.shape.unfolds) << 1;
        Expr((self.len() as u32) << 2 | flags)
    }

    pub(crate) fn add_unshared(&mut self, side: Side, node: Node) -> Expr {
        let expr = self.next(side, &node);
        self.nodes.push(Some(Box::new(node)));
        expr
    }

    pub(crate) fn add(&mut self, side: Side, node: Node) -> Expr {
        let next = self.next(side, &node);
        let expr = match node.op.is_shared() {
            true => {
                let key = (side, node.op.clone(), node.reads.clone());
                self.shared
                    .get(&key)
                    .copied()
                    .unwrap_or_else(|| *self.recent.entry(key).or_insert(next))
            }
            false => next,
        };
        if expr == next {
            self.nodes.push(Some(Box::new(node)));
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
        // Most belong to the last text, so the marks count back from the end, and grow as needed.
        let (mut seen, mut reached) = (FixedBitSet::new(), Vec::new());
        let mut pending: Vec<Expr> = roots.into_iter().collect();
        while let Some(expr) = pending.pop() {
            let age = self.len() - 1 - expr.index();
            if !seen.contains(age) {
                seen.grow_and_insert(age);
                reached.push(expr);
                self.node(expr).push_operands(&mut pending);
            }
        }
        reached.sort_unstable();
        reached
    }
}
