//! Making core expressions.

use std::sync::Arc;

use crate::core::{Axis, Expr, Kinds, Name, Node, Op, Reads, Role, Shape};
use crate::lower::Lowering;
use crate::lower::shortcuts::shortcut;
use crate::source::{Diagnostic, Error, Location, Span};

/// The most core expressions that one text may become.
const MOST_EXPRESSIONS: usize = 200_000;

impl Lowering<'_, '_> {
    pub(in crate::lower) fn op(&self, expr: Expr) -> &Op {
        &self.target.core.node(expr).op
    }

    pub(in crate::lower) fn shape(&self, expr: Expr) -> Shape {
        self.target.core.node(expr).shape
    }

    pub(in crate::lower) fn is_empty(&self, expr: Expr) -> bool {
        *self.op(expr) == Op::Empty
    }

    /// Whether `expr` is `()`, or an atomic value that depends on nothing.
    fn is_leaf(&self, expr: Expr) -> bool {
        let node = self.target.core.node(expr);
        matches!(node.op, Op::Atom { .. } | Op::Empty) && node.reads.is_empty()
    }

    pub(in crate::lower) fn location(&self) -> Location {
        Location::new(self.here.0, self.here.1)
    }

    /// Runs `work` with `span` as the place of what it makes.
    pub(in crate::lower) fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.here.1;
        if !self.in_model {
            self.here.1 = span;
        }
        let result = work(self);
        self.here.1 = before;
        result
    }

    pub(in crate::lower) fn fail(&mut self, error: Error) {
        let location = self.location();
        self.error.get_or_insert_with(|| error.at(location));
    }

    pub(in crate::lower) fn warn(&mut self, warning: Diagnostic) {
        let warning = warning.at(self.location());
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(in crate::lower) fn add(&mut self, op: Op) -> Expr {
        self.add_reading(op, Vec::new())
    }

    pub(in crate::lower) fn add_reading(&mut self, op: Op, mut reads: Reads) -> Expr {
        reads.retain(|&(operand, _)| !self.is_empty(operand));
        reads.sort_unstable();
        reads.dedup();
        if self.declared.made(self.target.core) == MOST_EXPRESSIONS {
            self.fail(Error::new(format!("the text has more than {MOST_EXPRESSIONS} operations")));
        }
        // An expression that only hands items on is shown where those items are made.
        let shown_as = match op {
            Op::For { body: inner, .. }
            | Op::Guarded { body: inner, .. }
            | Op::Alias(inner)
            | Op::Variable { source: inner }
            | Op::Narrowed { wider: inner, .. }
            | Op::SplitByParent { source: inner, .. }
            | Op::SplitByAncestor { source: inner, .. } => self.places.get(&inner).cloned(),
            _ => None,
        };
        let shape = self.target.core.shape_of(&op, self.target.symbols, self.target.spread);
        let expr = self.target.core.add(self.target.side, Node { op, reads, shape });
        let (source, span) = self.here;
        self.places.entry(expr).or_insert_with(|| shown_as.unwrap_or((Arc::clone(source), span)));
        expr
    }

    /// An expression that is not one with any other of its form.
    pub(in crate::lower) fn add_unshared(&mut self, op: Op) -> Expr {
        let twin = self.add(op);
        let node = self.target.core.node(twin).clone();
        let expr = self.target.core.add_unshared(self.target.side, node);
        self.stands_for(expr, twin);
        expr
    }

    /// Lets messages show `rebuilt` where `original` was written.
    pub(in crate::lower) fn stands_for(&mut self, rebuilt: Expr, original: Expr) {
        if rebuilt == original {
            return;
        }
        if let Some(place) = self.places.get(&original).cloned() {
            self.places.insert(rebuilt, place);
        }
        if let Some(places) = self.written_steps.get(&original).cloned() {
            self.written_steps.insert(rebuilt, places);
        }
    }

    pub(in crate::lower) fn empty(&mut self) -> Expr {
        self.add(Op::Empty)
    }

    /// A balanced tree of sequences, so that a long one nests little.
    pub(in crate::lower) fn sequence(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut parts: Vec<Expr> = parts.into_iter().collect();
        parts.retain(|&part| !(self.is_leaf(part) && shortcut("EMPTY-PART", self.is_empty(part))));
        while parts.len() > 1 {
            parts = parts
                .chunks(2)
                .map(|two| match *two {
                    [left, right] => self.add(Op::Sequence(left, right)),
                    _ => two[0],
                })
                .collect();
        }
        parts.pop().unwrap_or_else(|| self.empty())
    }

    /// An atomic value that depends on nothing.
    pub(in crate::lower) fn atom(&mut self, number: bool) -> Expr {
        self.add(Op::Atom { number, literal: Name::ANY })
    }

    /// An atomic value computed from `reads`. Computing it may raise an error.
    pub(in crate::lower) fn computed(&mut self, number: bool, reads: Reads) -> Expr {
        let value = self.add_reading(Op::Atom { number, literal: Name::ANY }, reads);
        self.may_fail(value);
        value
    }

    /// The same, where there is no value unless each operand has an item.
    pub(in crate::lower) fn computed_from_all(&mut self, number: bool, reads: Reads) -> Expr {
        const MOST_GUARDS: usize = 4;
        let operands = reads.iter().take(MOST_GUARDS).map(|&(operand, _)| operand);
        // The rules find an item in each atom, so its gate would never be shut.
        let operands: Vec<Expr> =
            operands.filter(|&operand| !matches!(self.op(operand), Op::Atom { .. })).collect();
        let value = self.computed(number, reads);
        operands.into_iter().rev().fold(value, |body, operand| self.guarded(operand, body))
    }

    /// `body`, where `condition` returns something.
    pub(in crate::lower) fn guarded(&mut self, condition: Expr, body: Expr) -> Expr {
        match self.op(condition) {
            _ if self.is_empty(body) => body,
            // A model chooses by what is nothing, and its addresses must show the choice.
            Op::Empty if self.in_model => condition,
            Op::Atom { .. } => self.after(vec![(condition, Role::Used)], body),
            _ => self.add(Op::Guarded { condition, body }),
        }
    }

    /// `body`, whose items also depend on `reads`. It is `body` itself only if there are none: what
    /// depends even on a constant may be missing, and so is no literal and no single node.
    pub(in crate::lower) fn after(&mut self, mut reads: Reads, body: Expr) -> Expr {
        reads.retain(|&(operand, _)| {
            !(self.is_leaf(operand) && shortcut("EMPTY-READ", self.is_empty(operand)))
        });
        if reads.is_empty() || self.is_empty(body) {
            return body;
        }
        self.add_reading(Op::Alias(body), reads)
    }

    /// A Boolean value that is true only where `condition` returns something.
    pub(in crate::lower) fn truth(&mut self, condition: Expr) -> Expr {
        self.truth_reading(condition, Reads::new())
    }

    /// The same, where it also depends on `reads` whether there is a value at all.
    pub(in crate::lower) fn truth_reading(&mut self, condition: Expr, reads: Reads) -> Expr {
        // The alias keeps this apart from `not(condition)`, which reads the same.
        let atom = Op::Atom { number: false, literal: Name::ANY };
        let reading = self.add_reading(atom, vec![(condition, Role::Used)]);
        let reading = self.after(reads, reading);
        let value = self.add(Op::Alias(reading));
        self.truths.insert(value, condition);
        value
    }

    /// An expression that returns something wherever the effective Boolean value of `value` is true.
    pub(in crate::lower) fn condition(&mut self, value: Expr) -> Expr {
        let condition = self.truths.get(&value).copied().unwrap_or(value);
        if self.nest.catches_errors() && !shortcut("NOTHING-SKIPPED", self.is_empty(condition)) {
            // The test may fail. It may also let an engine skip what would have failed.
            self.may_fail(condition);
            self.conditions.push(condition);
        }
        condition
    }

    /// Notes that an engine may put off computing a variable's `value`, and its errors, until here.
    pub(in crate::lower) fn may_fail_late(&mut self, value: Expr) {
        if self.nest.catches_errors() && !shortcut("BOUND-BY-LOOP", self.is_loop_variable(value)) {
            self.may_fail_here();
        }
    }

    /// Notes an error that depends only on whether this place is reached.
    pub(in crate::lower) fn may_fail_here(&mut self) {
        let failure = self.atom(false);
        self.may_fail(failure);
    }

    /// The items of `context` that are of these kinds and have this name.
    pub(in crate::lower) fn only(
        &mut self,
        context: Expr,
        kinds: impl Into<Kinds>,
        name: Name,
    ) -> Expr {
        self.step(context, Axis::Itself, kinds.into(), name, true)
    }

    pub(in crate::lower) fn step(
        &mut self,
        context: Expr,
        axis: Axis,
        kinds: Kinds,
        name: Name,
        counted: bool,
    ) -> Expr {
        let had = self.shape(context).kinds;
        if axis == Axis::Itself && name != Name::ANY && self.target.names_may_change {
            let nodes = self.step(context, axis, kinds, Name::ANY, counted);
            return self.after(vec![(nodes, Role::Name)], nodes);
        }
        let keeps_kinds = axis == Axis::Itself && had.intersection(kinds) == had;
        if keeps_kinds && shortcut("ALL-PASS", name == Name::ANY) {
            return context;
        }
        let possible = if axis == Axis::Itself { had.intersection(kinds) } else { kinds };
        if self.is_empty(context) || shortcut("NONE-PASS", possible == Kinds::NONE) {
            return self.empty();
        }
        let test = self.target.symbols.test(kinds, name);
        self.add(Op::Step { context, axis, test, counted })
    }

    /// An expression that gets its operands later.
    pub(in crate::lower) fn receiver(&mut self, bounded: bool) -> Expr {
        self.add(Op::Receiver { operands: Vec::new(), bounded })
    }

    /// `items`, which may also stand for nodes that the text has built.
    pub(in crate::lower) fn untraced(&mut self, items: Expr) -> Expr {
        self.add(Op::Receiver { operands: vec![items], bounded: true })
    }

    pub(in crate::lower) fn receive(&mut self, receiver: Expr, operand: Expr) {
        if let Op::Receiver { operands, .. } = &mut self.target.core.node_mut(receiver).op {
            operands.push(operand);
        }
    }
}
