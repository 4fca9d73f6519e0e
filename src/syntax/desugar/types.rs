//! Types that the tree has no place for, and the expressions that use them.

use super::{At, take};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name, TypeswitchCase, ns};

/// What is known of such a type or node test. Between lexer and resolver, it travels as a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Unlisted {
    Atomic,
    Map,
    /// A kind of node, whatever its name and content.
    Node,
    Attribute,
    Other,
}

/// No text can write these names.
const NAMES: [(Unlisted, &str); 5] = [
    (Unlisted::Atomic, "#atomic"),
    (Unlisted::Map, "#map"),
    (Unlisted::Node, "#node"),
    (Unlisted::Attribute, "#attribute"),
    (Unlisted::Other, "#other"),
];

impl Unlisted {
    pub(in crate::syntax) fn name(self, span: Span) -> Name {
        At(span).syntax_name(NAMES[self as usize].1)
    }

    pub(in crate::syntax) fn of(name: &Name) -> Option<Self> {
        NAMES.iter().find(|(_, local)| *local == name.local).map(|&(unlisted, _)| unlisted)
    }
}

impl At {
    /// Makes `value` what an unknown type may make of it: itself, its atoms, or a map of atoms.
    pub(in crate::syntax) fn coerce(self, value: &mut Expr) {
        let atoms = |items| self.call(ns::FN, "data", vec![items]);
        let any_key = self.call(ns::SYNTAX, "input", Vec::new());
        let record =
            self.expr(ExprKind::Map(vec![(any_key, atoms(self.lookup(self.held(), None)))]));
        let converted = self.sequence(vec![self.held(), atoms(self.held()), record]);
        let either = self.choice(self.opaque_test(self.held()), self.held(), converted);
        *value = self.expr(self.holding(take(value), either));
    }

    /// A `typeswitch` that may take any of the `unsure` cases, and otherwise one of the `rest`.
    pub(in crate::syntax) fn typeswitch(
        self,
        operand: Expr,
        unsure: Vec<TypeswitchCase>,
        rest: Vec<TypeswitchCase>,
    ) -> ExprKind {
        let listed =
            self.expr(ExprKind::Typeswitch { operand: Box::new(self.held()), cases: rest });
        let mut branches: Vec<Expr> = Vec::new();
        for TypeswitchCase { variable, body, .. } in unsure {
            let body = match variable {
                Some(name) => self.expr(self.let_in(name, self.held(), body)),
                None => body,
            };
            branches.push(self.choice(
                self.opaque_test(self.held()),
                body,
                self.sequence(Vec::new()),
            ));
        }
        branches.push(self.choice(
            self.opaque_test(self.held()),
            listed,
            self.sequence(Vec::new()),
        ));
        self.holding(operand, self.sequence(branches))
    }
}
