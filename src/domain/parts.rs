//! Expressions that no text has: rules make them, as the parts of a construct that they add.

use crate::core::{Expr, Interner};

/// Marks a part. No batch has so many expressions of its own.
const PART: u32 = 1 << 31;

/// Each part, as the expression that it is made from and its number there.
#[derive(Clone, Default)]
pub(crate) struct ExprParts(Interner<(Expr, u32)>);

impl ExprParts {
    pub fn is_part(expr: Expr) -> bool {
        expr.0 & PART != 0
    }

    /// It is on the side of `whole`, and its states are merged.
    pub fn part(&mut self, whole: Expr, number: u32) -> Expr {
        Expr(PART | self.0.intern((whole, number)) << 2 | whole.0 & 1)
    }

    pub fn whole(&self, expr: Expr) -> Option<(Expr, u32)> {
        let index = Self::is_part(expr).then_some((expr.0 & !PART) >> 2)?;
        self.0.values().get(index as usize).copied()
    }

    /// The expression of the text that `expr` is, or is made from.
    pub fn written(&self, mut expr: Expr) -> Expr {
        while let Some((whole, _)) = self.whole(expr) {
            expr = whole;
        }
        expr
    }
}
