//! `except`, where its right side takes away all the nodes of some name.

use super::comparisons::path_parts;
use crate::core::{Expr, Kind, Name, Property, Reach, Test};
use crate::lower::Lowering;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, Axis, ExprKind, SetOperator};

/// The most paths on one side that are looked at.
const MOST_PATHS: usize = 16;

/// The paths whose nodes `expr` has between them, without a leading `./`.
fn paths(expr: &ast::Expr) -> Vec<&[ast::Expr]> {
    let all = match &expr.kind {
        ExprKind::Union(all) | ExprKind::Sequence(all) if all.len() <= MOST_PATHS => all,
        _ => std::slice::from_ref(expr),
    };
    let each = all.iter().map(|path| match path_parts(path) {
        [ast::Expr { kind: ExprKind::ContextItem, .. }, rest @ ..] => rest,
        parts => parts,
    });
    each.collect()
}

impl<'a> Lowering<'a, '_> {
    /// `value`, which `whole` gives, without the nodes that are sure to be taken away from `first`.
    pub(super) fn without_names(
        &mut self,
        whole: &ast::Expr,
        first: &ast::Expr,
        rest: &[(SetOperator, ast::Expr)],
        value: Expr,
    ) -> Option<Expr> {
        let kept = paths(first);
        let taken = rest.iter().filter(|(operator, _)| *operator == SetOperator::Except);
        let mut by_reach =
            [Reach::Up(0), Reach::Up(1), Reach::Ancestors].map(|reach| (reach, Vec::new()));
        for path in taken.flat_map(|(_, right)| paths(right)).take(MOST_PATHS) {
            let each: Vec<_> = kept.iter().map(|left| self.taken_from(left, path)).collect();
            if let Some(&Some((reach, test))) = each.first()
                && each.iter().all(|other| *other == each[0])
            {
                by_reach.iter_mut().filter(|it| it.0 == reach).for_each(|it| it.1.push(test));
            }
        }
        let sifted = by_reach.into_iter().filter(|it| !it.1.is_empty()).fold(
            value,
            |nodes, (reach, tests)| {
                let key = self.key_at(whole, value, reach, Property::Named(tests));
                self.sift(nodes, key.opposite())
            },
        );
        (!self.is_empty(value)).then_some(sifted)
    }

    /// A test such that each node of the path `left` that passes it is in the path `right`.
    fn taken_from(&mut self, left: &[ast::Expr], right: &[ast::Expr]) -> Option<(Reach, Test)> {
        let (last, start) = right.split_last()?;
        let (axis, test) = self.whole_test(last)?;
        if axis == Axis::Itself && self.are_same(left, start) {
            return Some((Reach::Up(0), test));
        }
        let (own_last, own_start) = left.split_last()?;
        let ExprKind::Step { axis: own_axis, .. } = own_last.kind else { return None };
        // The test of a child passes no attribute, and the other way round.
        let are_below =
            [axis, own_axis].iter().all(|it| matches!(it, Axis::Child | Axis::Attribute));
        if (axis == own_axis || are_below) && self.are_same(own_start, start) {
            return Some((Reach::Up(0), test));
        }

        // `//title except //sec/title`, and `//sec//title`.
        let [ast::Expr { kind: ExprKind::Root, .. }, descent] = own_start else { return None };
        let (reach, upper) = match start.get(2..)? {
            [upper] => (Reach::Up(1), upper),
            [upper, again] if self.is_same(again, descent) => (Reach::Ancestors, upper),
            _ => return None,
        };
        let (Axis::DescendantOrSelf, anything) = self.whole_test(descent)? else { return None };
        let (Axis::Child, upper) = self.whole_test(upper)? else { return None };
        let (kinds, name) = self.target.symbols.test_parts(anything);
        let is_any =
            name == Name::ANY && kinds.contains(Kind::Document) && kinds.contains(Kind::Element);
        let is_named = self.target.symbols.test_parts(upper).1 != Name::ANY;
        let fits = is_any && is_named && are_below && self.is_same(own_last, last);
        (fits && self.are_same(own_start, &start[..2])).then_some((reach, upper))
    }

    /// Whether two paths with one focus select the same nodes, as their texts show.
    fn are_same(&mut self, one: &[ast::Expr], another: &[ast::Expr]) -> bool {
        let mut pairs = one.iter().zip(another);
        shortcut("SAME-PATH", one.len() == another.len() && pairs.all(|(a, b)| self.is_same(a, b)))
    }

    fn is_same(&mut self, one: &ast::Expr, another: &ast::Expr) -> bool {
        match (&one.kind, &another.kind) {
            (ExprKind::Root, ExprKind::Root) => true,
            (ExprKind::Variable(one), ExprKind::Variable(another)) => one.key() == another.key(),
            _ => self.whole_test(one).is_some_and(|own| Some(own) == self.whole_test(another)),
        }
    }
}
