//! The two readings of a modified copy, between which `rules/1-returns/copies.rs` chooses.

use crate::core::{Axis, Expr, Key, Kind, Kinds, Name, Op, Role};
use crate::lower::Lowering;

impl Lowering<'_, '_> {
    /// A copy of `source`, as its `modify` clause sees it.
    pub(in crate::lower) fn copy_before(&mut self, source: Expr) -> Expr {
        match self.keeps_no_copies() {
            true => self.snapshot(source, Vec::new()),
            false => self.plain_copy(source).0,
        }
    }

    /// A copy of `source`, once the pending updates of `changes` have been applied to it.
    pub(in crate::lower) fn copy_after(&mut self, source: Expr, changes: Expr) -> Expr {
        let any_tree = self.snapshot(source, vec![(changes, Role::Used)]);
        if self.keeps_no_copies() {
            return any_tree;
        }
        let unknown = self.sift_by(any_tree, Key::ANY);
        let (copy, holders) = self.plain_copy(source);
        self.keys.facts.copies.extend(holders.into_iter().map(|holder| (unknown, holder, changes)));
        let copy = self.after(vec![(changes, Role::Used)], copy);
        let both = self.sequence([copy, unknown]);
        self.with_stand_in(both)
    }

    /// Any part of a copy may make its changes fail, which a `try` can see.
    fn keeps_no_copies(&self) -> bool {
        self.nest.catches_errors()
    }

    /// A copy of `source`, and the constructors that hold it.
    fn plain_copy(&mut self, source: Expr) -> (Expr, Vec<Expr>) {
        let kinds = self.shape(source).kinds.intersection(Kinds::NODE).without(Kind::Document);
        let (nodes, documents) =
            (self.only(source, kinds, Name::ANY), self.only(source, Kind::Document, Name::ANY));
        let (mut copies, mut holders) = (Vec::new(), Vec::new());
        if !self.is_empty(nodes) {
            let holder = self.holder(Kind::Element, nodes);
            copies.push(self.step(holder, Axis::Child, kinds, Name::ANY, false));
            holders.push(holder);
        }
        if !self.is_empty(documents) {
            let children = self.step(documents, Axis::Child, Kinds::CHILD, Name::ANY, true);
            let holder = self.holder(Kind::Document, children);
            copies.push(self.guarded(documents, holder));
            holders.push(holder);
        }
        (self.sequence(copies), holders)
    }

    fn holder(&mut self, kind: Kind, content: Expr) -> Expr {
        self.add(Op::Construct { kind, name: Name::ANY, content: vec![content] })
    }
}
