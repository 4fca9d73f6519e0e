//! Types that demand an item.
//!
//! An engine may take a static type's word that there is an item, and never look (XQuery 3.1,
//! §2.3.4). So such a value also gets a stand-in: an empty array, which opens every gate, but has
//! no value, starts no path and adds nothing to a constructed node.

use crate::core::{Expr, Op};
use crate::lower::Lowering;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{Occurrence, SequenceType};

/// How far to look for an item that is there anyway.
const MOST_DEPTH: usize = 6;

pub(in crate::lower) fn needs_an_item(wanted: &SequenceType) -> bool {
    matches!(wanted, SequenceType::Of(_, Occurrence::One | Occurrence::OneOrMore))
}

impl Lowering<'_, '_> {
    /// `value`, which is declared to be of the type `wanted`.
    pub(in crate::lower) fn declared_as(&mut self, value: Expr, wanted: &SequenceType) -> Expr {
        if needs_an_item(wanted) { self.with_stand_in(value) } else { value }
    }

    pub(in crate::lower) fn with_stand_in(&mut self, value: Expr) -> Expr {
        if self.shape(value).updating || shortcut("HAS-ITEM", self.has_an_item(value, MOST_DEPTH)) {
            return value;
        }
        let stand_in = self.stand_in();
        self.add(Op::Sequence(value, stand_in))
    }

    pub(in crate::lower) fn stand_in(&mut self) -> Expr {
        self.add(Op::Container(Vec::new()))
    }

    /// `value` for a use that has to evaluate it.
    pub(in crate::lower) fn without_stand_in(&self, value: Expr) -> Expr {
        let is_plain = |expr| self.target.core.node(expr).reads.is_empty();
        let inner = match *self.op(value) {
            Op::Alias(inner) if is_plain(value) => inner,
            _ => value,
        };
        match *self.op(inner) {
            Op::Sequence(given, last) if *self.op(last) == Op::Container(Vec::new()) => given,
            _ => value,
        }
    }

    /// `part`, which has some of the items of `value`, with the stand-in that `value` may have.
    pub(in crate::lower) fn keeping_stand_in(&mut self, part: Expr, value: Expr) -> Expr {
        if self.without_stand_in(value) == value { part } else { self.with_stand_in(part) }
    }

    /// Whether the rules find an item in `value` wherever it is evaluated.
    fn has_an_item(&self, value: Expr, depth: usize) -> bool {
        let inner = |part| depth > 0 && self.has_an_item(part, depth - 1);
        match *self.op(value) {
            Op::Alias(same) => inner(same),
            Op::Sequence(left, right) => inner(right) || inner(left),
            Op::Root(_)
            | Op::Atom { .. }
            | Op::Construct { .. }
            | Op::Snapshot { .. }
            | Op::Function { .. }
            | Op::Container(_)
            | Op::UnknownCall { .. } => true,
            _ => self.is_loop_variable(value) || self.declared.holds_one_item(value),
        }
    }
}
