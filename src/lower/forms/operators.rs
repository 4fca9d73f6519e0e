//! Comparisons, arithmetic, and the operators on sets of nodes.

use crate::core::{Expr, Kind, Kinds, Name, Op, Role, SetOperator, Shape};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, Comparison};

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn comparison(
        &mut self,
        whole: &'a ast::Expr,
        operator: Comparison,
        sides: [&'a ast::Expr; 2],
        scope: &Scope<'a>,
    ) -> Expr {
        let by_value = matches!(operator, Comparison::General(_) | Comparison::Value(_));
        let reads = sides.map(|side| match self.value(side, scope) {
            value if by_value => (self.without_stand_in(value), Role::Value),
            nodes => (nodes, Role::Used),
        });
        let holds = self.computed_from_all(false, reads.into());
        let Some(comparison) = self.name_comparison(whole) else { return self.truth(holds) };

        let passed = self.named_items(&comparison, scope);
        let holds = self.guarded(passed, holds);
        let is_general = matches!(operator, Comparison::General(_));
        if shortcut("TRUE-OR-FALSE", is_general || comparison.has_one_item) {
            return self.truth(holds);
        }
        // `$nodes/name() eq "a"` is false for a node of another name, but empty for no node.
        let subject = self.subject(&comparison, scope);
        self.truth_reading(holds, vec![(subject, Role::Used)])
    }

    pub(in crate::lower) fn arithmetic(
        &mut self,
        operands: impl IntoIterator<Item = &'a ast::Expr>,
        scope: &Scope<'a>,
    ) -> Expr {
        let reads = self.operands(operands, Role::Value, scope);
        self.computed_from_all(true, reads)
    }

    pub(in crate::lower) fn union(&mut self, parts: &'a [ast::Expr], scope: &Scope<'a>) -> Expr {
        let parts: Vec<Expr> = parts.iter().map(|part| self.nodes(part, scope)).collect();
        self.sequence(parts)
    }

    pub(in crate::lower) fn intersect_except(
        &mut self,
        first: &'a ast::Expr,
        rest: &'a [(ast::SetOperator, ast::Expr)],
        scope: &Scope<'a>,
    ) -> Expr {
        let first = self.nodes(first, scope);
        rest.iter().fold(first, |left, (operator, right)| {
            let operator = match operator {
                ast::SetOperator::Intersect => SetOperator::Intersect,
                ast::SetOperator::Except => SetOperator::Except,
            };
            let right = self.nodes(right, scope);
            self.set_operation(operator, left, right)
        })
    }

    /// (SET) finds a node on both sides by its type. Unknown code can hand back a constructed
    /// node, which the rules then know under another type.
    fn set_operation(&mut self, operator: SetOperator, left: Expr, right: Expr) -> Expr {
        // An engine may skip one side, with its errors, where the other is empty.
        self.may_fail(left);
        self.may_fail(right);
        let may_hide = |one: Shape, other: Shape| one.may_be_unknown() && other.may_leave_document;
        let (one, other) = (self.shape(left), self.shape(right));
        if shortcut("SAME-TYPE", !may_hide(one, other) && !may_hide(other, one)) {
            return self.add(Op::Set { operator, left, right });
        }
        match operator {
            SetOperator::Intersect => self.guarded(right, left),
            SetOperator::Except => self.after(vec![(right, Role::Used)], left),
        }
    }

    /// An operand that must hold nothing but nodes.
    fn nodes(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Expr {
        let value = self.value(expr, scope);
        self.may_fail_unless_nodes(value);
        value
    }

    pub(in crate::lower) fn may_fail_unless_nodes(&mut self, value: Expr) {
        if !shortcut("NO-TRY", !self.nest.catches_errors()) {
            let strays = self.only(value, Kinds::of(&[Kind::Atomic, Kind::Function]), Name::ANY);
            self.may_fail(strays);
        }
    }
}
