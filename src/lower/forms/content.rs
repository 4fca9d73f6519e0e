//! What a constructor or an update copies, and how its items act on each other.

use crate::core::{Axis, Expr, Kind, Kinds, Name, Op, Reads, Role};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, ExprKind, ns};

/// The most parts of one constructor's content that keep their order. The rest become one.
pub(super) const MOST_PARTS: usize = 32;
/// How far to look for the names of the attributes that an expression returns.
const MOST_NAME_DEPTH: usize = 8;

impl<'a> Lowering<'a, '_> {
    /// The parts of what a constructor or an update copies.
    pub(in crate::lower) fn content(
        &mut self,
        expr: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Vec<Expr> {
        let parts = match &expr.kind {
            ExprKind::Sequence(parts) if parts.len() <= MOST_PARTS => parts,
            _ => std::slice::from_ref(expr),
        };
        let (mut copied, mut documents) = (Vec::new(), Reads::new());
        for part in parts {
            let value = self.value(part, scope);
            let (items, opened) = self.at(part.span, |this| this.copied_items(value));
            copied.push(items);
            documents.extend(opened.map(|opened| (opened, Role::Used)));
        }
        if shortcut("NO-PARTING", documents.is_empty()) {
            return copied;
        }
        // A document node keeps the space from between two atomic values, even if it is empty.
        copied.into_iter().map(|part| self.after_for(Kind::Atomic, &documents, part)).collect()
    }

    /// An array stands for its members, and a document node for its children. Such document
    /// nodes come second.
    pub(in crate::lower) fn copied_items(&mut self, value: Expr) -> (Expr, Option<Expr>) {
        let all = self.with_members(self.without_stand_in(value));
        self.may_fail_on(vec![(all, Role::Used)]);
        let items = self.only(all, Kinds::ITEM.without(Kind::Function), Name::ANY);
        let items = [items, self.maps_as_xml(all)];
        let items = self.sequence(items);
        if shortcut("NO-DOCUMENT", !self.shape(items).kinds.contains(Kind::Document)) {
            return (items, None);
        }
        let documents = self.only(items, Kind::Document, Name::ANY);
        let children = self.step(documents, Axis::Child, Kinds::CHILD, Name::ANY, true);
        let others = self.only(items, Kinds::ITEM.without(Kind::Document), Name::ANY);
        (self.sequence([others, children]), Some(documents))
    }

    /// The items of `value`, and the members of its maps and arrays to any depth.
    pub(in crate::lower) fn with_members(&mut self, value: Expr) -> Expr {
        if shortcut("NO-MEMBERS", !self.shape(value).kinds.contains(Kind::Function)) {
            return value;
        }
        let all = self.receiver(true);
        let members = self.add(Op::Lookup { source: all, key: Name::ANY });
        self.receive(all, value);
        self.receive(all, members);
        all
    }

    /// The parts of an element's content, with what decides their prefixes.
    pub(super) fn with_prefixes(&mut self, mut parts: Vec<Expr>) -> Vec<Expr> {
        // Of two attributes or namespace nodes that bind one prefix differently, one is renamed.
        let binders = Kinds::of(&[Kind::Attribute, Kind::Namespace]);
        let (mut rivals, mut places) = (Reads::new(), Vec::new());
        for (place, &part) in parts.iter().enumerate() {
            if !shortcut("NO-PREFIX", self.binds_no_prefix(part, MOST_NAME_DEPTH)) {
                let nodes = self.of_kinds(part, binders);
                rivals.extend([(nodes, Role::Used), (nodes, Role::Name)]);
                places.push(place);
            }
        }
        for place in places {
            parts[place] = self.after_for(Kind::Attribute, &rivals, parts[place]);
        }

        let modules = self.outside.modules_in_effect();
        let preserves = modules.flat_map(|it| &it.prolog.copy_namespaces).all(|it| it.preserve);
        if shortcut("PRESERVED", preserves) {
            return parts;
        }
        // Under `no-preserve`, a copy keeps only the prefixes that its names use.
        let stripped = |part| {
            let elements = self.of_kinds(part, Kind::Element.into());
            let elements = self.descendants_or_self(elements);
            let used =
                self.step(elements, Axis::Attribute, Kind::Attribute.into(), Name::ANY, true);
            self.after_for(Kind::Element, &vec![(used, Role::Used), (used, Role::Name)], part)
        };
        parts.into_iter().map(stripped).collect()
    }

    /// Whether the text shows that no attribute or namespace node among `items` can clash.
    fn binds_no_prefix(&self, items: Expr, depth: usize) -> bool {
        let kinds = self.shape(items).kinds;
        if !kinds.contains(Kind::Attribute) && !kinds.contains(Kind::Namespace) {
            return true;
        }
        let symbols = &self.target.symbols;
        let is_fixed =
            |name| matches!(symbols.pattern(name).namespace.as_deref(), Some("" | ns::XML));
        let inner = |part| depth > 0 && self.binds_no_prefix(part, depth - 1);
        match *self.op(items) {
            Op::Construct { kind: Kind::Attribute, name, .. } => is_fixed(name),
            Op::Step { axis: Axis::Attribute, test, .. } => is_fixed(symbols.test_parts(test).1),
            Op::Sequence(left, right) => inner(left) && inner(right),
            Op::Step { axis: Axis::Itself, context: same, .. }
            | Op::Alias(same)
            | Op::Variable { source: same }
            | Op::Narrowed { wider: same, .. }
            | Op::For { body: same, .. }
            | Op::Guarded { body: same, .. } => inner(same),
            _ => false,
        }
    }

    /// `items`, of which those of one kind also depend on `reads`.
    fn after_for(&mut self, kind: Kind, reads: &Reads, items: Expr) -> Expr {
        if !self.shape(items).kinds.contains(kind) {
            return items;
        }
        let chosen = self.of_kinds(items, kind.into());
        let chosen = self.after(reads.clone(), chosen);
        let others = self.of_kinds(items, Kinds::ITEM.without(kind));
        self.sequence([chosen, others])
    }

    /// Like `only`, by a step that Table 3 does not count.
    fn of_kinds(&mut self, items: Expr, kinds: Kinds) -> Expr {
        self.step(items, Axis::Itself, kinds, Name::ANY, false)
    }
}
