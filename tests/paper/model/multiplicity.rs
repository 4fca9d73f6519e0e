//! Table 3: the multiplicity k of an expression.

use super::dtd::Label;
use super::grammar::{Axis, Expr, Test};

fn is_recursive(axis: Axis) -> bool {
    use Axis::*;
    matches!(axis, Descendant | DescendantOrSelf | Ancestor | AncestorOrSelf)
}

/// F(a, exp).
fn frequency(a: Label, exp: &Expr) -> usize {
    let parts = exp.parts().map(|part| frequency(a, part));
    match *exp {
        Expr::Empty | Expr::Text => 0,
        Expr::Step(_, axis, test) => {
            usize::from(!is_recursive(axis) && [Test::Tag(a), Test::Node].contains(&test))
        }
        Expr::Sequence(..) | Expr::If(..) => parts.fold(0, usize::max),
        Expr::For(..) | Expr::Let(..) | Expr::Delete(_) | Expr::Insert(..) | Expr::Replace(..) => {
            parts.sum()
        }
        Expr::Element(b, _) | Expr::Rename(_, b) => usize::from(b == a) + parts.sum::<usize>(),
        Expr::Path(ref q, axis, test) => frequency(a, &Expr::iteration(q, axis, test)),
    }
}

/// R(exp).
fn recursions(exp: &Expr) -> usize {
    let parts = exp.parts().map(recursions);
    match *exp {
        Expr::Empty | Expr::Text => 0,
        Expr::Step(_, axis, _) => usize::from(is_recursive(axis)),
        Expr::Sequence(..) | Expr::If(..) => parts.fold(0, usize::max),
        Expr::Path(ref q, axis, test) => recursions(&Expr::iteration(q, axis, test)),
        // The table has no case for a constructor, which can only pass on its content's.
        _ => parts.sum(),
    }
}

/// k_exp = max { F(a, exp) | a ∈ Σ } + R(exp).
pub fn multiplicity(sigma: impl IntoIterator<Item = Label>, exp: &Expr) -> usize {
    sigma.into_iter().map(|a| frequency(a, exp)).fold(0, usize::max) + recursions(exp)
}
