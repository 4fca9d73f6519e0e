//! Tests of keys and negated tests, as sifts of the nodes that they test.
//!
//! In: an expression, and what the other forms have made of it. Out: the same value with a finer
//! condition, and the [`KeyFacts`] of the text. A sift only says what the text asks of a node.

mod comparisons;
mod constants;
mod copies;
mod except;
mod negation;
mod records;

use rustc_hash::FxHashMap;

use crate::core::{Expr, Key, KeyParts, Op, Property, Reach};
use crate::keys::Parameter;
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::sorting::Order;
use crate::syntax::ast::{self, ExprKind, ns};

/// The most tests by which one variable's bindings are told apart; each doubles them.
const MOST_TESTS: usize = 4;
/// The most states that all tests but the first may be expected to make of them.
const MOST_WAYS: usize = 2048;

/// What a text says about keys, besides its sifts.
#[derive(Debug, Default)]
pub(crate) struct KeyFacts {
    /// Constructors and replacements, with the values that they write.
    pub values: Vec<(Expr, Key)>,
    /// The updates that fail where an attribute is there already.
    pub strict: Vec<Expr>,
    /// The rows of `modified_copy`.
    pub copies: Vec<(Expr, Expr, Expr)>,
}

#[derive(Default)]
pub(super) struct Keys {
    facts: KeyFacts,
    /// For each test in the text and what it tests, an expression that stands for nothing else.
    sites: FxHashMap<(usize, Expr), Expr>,
    /// The keys that each loop variable is tested for.
    tested: FxHashMap<Expr, Vec<KeyParts>>,
    /// With whether each may be empty.
    parameters: FxHashMap<Expr, (Parameter, bool)>,
}

impl<'a> Lowering<'a, '_> {
    /// `value`, which `expr` has been lowered to, with what `expr` says about keys.
    pub(in crate::lower) fn with_keys(
        &mut self,
        expr: &'a ast::Expr,
        value: Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        let refined = match &expr.kind {
            _ if self.in_model || self.error.is_some() => None,
            ExprKind::Comparison { .. } => self.keyed_comparison(expr, value, scope),
            ExprKind::Call { .. } => self.negation(expr, value, scope),
            ExprKind::IntersectExcept { first, rest } => {
                self.without_names(expr, first, rest, value)
            }
            _ => {
                self.note_written(expr, value, scope);
                None
            }
        };
        refined.unwrap_or(value)
    }

    /// The key that the text `test` asks of the items of `subject`.
    fn key_at(
        &mut self,
        test: &ast::Expr,
        subject: Expr,
        reach: Reach,
        property: Property,
    ) -> KeyParts {
        let place =
            (std::ptr::from_ref(test).addr(), self.bare_variable(subject).unwrap_or(subject));
        let site = self.keys.sites.get(&place).copied().unwrap_or_else(|| self.receiver(true));
        self.keys.sites.insert(place, site);
        KeyParts { site: Some(site), holds: true, reach, property }
    }

    /// The loop variable of which `value` is a use.
    fn bare_variable(&self, value: Expr) -> Option<Expr> {
        match *self.op(value) {
            Op::Variable { .. } => Some(value),
            Op::Narrowed { variable, .. } => Some(variable),
            _ => None,
        }
    }

    /// The items of `source` that may have `key`, shown where `source` is.
    fn sift(&mut self, source: Expr, key: KeyParts) -> Expr {
        let key = self.target.keys.key(key);
        self.sift_by(source, key)
    }

    fn sift_by(&mut self, source: Expr, key: Key) -> Expr {
        let sifted = self.add(Op::Sift { source, key });
        if let Some(place) = self.places.get(&source).cloned() {
            self.places.insert(sifted, place);
        }
        sifted
    }

    /// The same, for a use of a loop variable, whose bindings are then told apart by `key`.
    fn sift_binding(&mut self, binding: Expr, key: KeyParts) -> Expr {
        if let Some(variable) = self.bare_variable(binding) {
            let (ways, affirmed) =
                (self.shape(variable).ways, KeyParts { holds: true, ..key.clone() });
            let tested = self.keys.tested.entry(variable).or_default();
            let has_room = tested.len() < MOST_TESTS && ways <= MOST_WAYS >> (tested.len() + 1);
            if (tested.is_empty() || has_room) && !tested.contains(&affirmed) {
                tested.push(affirmed);
            }
        }
        self.sift(binding, key)
    }

    /// Parts each variable's bindings into those that pass each of its tests and those that fail.
    pub(in crate::lower) fn split_by_keys(&mut self) -> KeyFacts {
        let mut variables: Vec<Expr> = self.keys.tested.keys().copied().collect();
        variables.order();
        for variable in variables {
            let Op::Variable { mut source } = *self.op(variable) else { continue };
            for key in self.keys.tested.remove(&variable).unwrap_or_default() {
                let halves = [key.opposite(), key].map(|key| self.sift(source, key));
                let place = self.places.get(&source).cloned();
                source = self.sequence(halves);
                self.places.extend(place.map(|place| (source, place)));
            }
            self.target.core.node_mut(variable).op = Op::Variable { source };
        }
        std::mem::take(&mut self.keys.facts)
    }

    /// The namespace, the name and the argument of `expr`, if it calls a function of the
    /// specification with at most one.
    fn standard_call(
        &self,
        expr: &'a ast::Expr,
    ) -> Option<((&'a str, &'a str), Option<&'a ast::Expr>)> {
        let ExprKind::Call { name, arguments } = &expr.kind else { return None };
        let is_standard = matches!(name.key().0, ns::FN | ns::XS)
            && self.declared.functions().get(name, arguments.len()).is_none();
        match &**arguments {
            [] if is_standard => Some((name.key(), None)),
            [only] if is_standard => Some((name.key(), Some(only.expr()?))),
            _ => None,
        }
    }
}
