//! State outside the stores: named cells such as the session, mutable maps, and assigned variables.
//!
//! Order is not followed. Each may hold whatever any part of the text puts there, and so depends on
//! all that decides which mutations are made.

use rustc_hash::FxHashMap;

use crate::core::{Action, Axis, Expr, Kind, Name, Op, Pattern, Role, glob};
use crate::lower::Lowering;
use crate::lower::graph::frames::Channel;
use crate::lower::graph::scope::{Key, Scope};
use crate::syntax::ast::{self, Argument, ExprKind};

#[derive(Default)]
pub(in crate::lower) struct Mutable<'a> {
    /// For each cell, what the text writes to it and what reading it gives.
    cells: FxHashMap<String, (Expr, Option<Expr>)>,
    /// The one map that stands for all mutable ones, and what gives it without showing its entries.
    heap: Option<(Expr, Expr)>,
    /// The values that are assigned to any variable of each name.
    assigned: FxHashMap<Key<'a>, Expr>,
}

/// The variable and the value, if this is a call of `assignment`.
pub(in crate::lower) fn assignment<'a>(
    function: Option<Key<'_>>,
    name: &ast::Name,
    arguments: &'a [Argument],
) -> Option<(&'a ast::Name, &'a ast::Expr)> {
    let [Argument::Expr(variable), Argument::Expr(value)] = arguments else { return None };
    let ExprKind::Variable(variable) = &variable.kind else { return None };
    (function == Some(name.key())).then_some((variable, value))
}

impl<'a> Lowering<'a, '_> {
    /// `value`, as the mutations of the text may leave it.
    fn mutated(&mut self, value: Expr) -> Expr {
        let mutations = self.all_effects(Channel::Mutations);
        self.after(vec![(mutations, Role::Used)], value)
    }

    fn assigned_to(&mut self, name: &'a ast::Name) -> Expr {
        let known = self.mutable.assigned.get(&name.key()).copied();
        let values = known.unwrap_or_else(|| self.receiver(false));
        *self.mutable.assigned.entry(name.key()).or_insert(values)
    }

    /// The value of the variable `name`, which is bound to `value`.
    pub(in crate::lower) fn with_assignments(&mut self, name: &'a ast::Name, value: Expr) -> Expr {
        if self.in_model || !self.declared.functions().is_assigned(name) {
            return value;
        }
        let assigned = self.assigned_to(name);
        let values = self.sequence([value, assigned]);
        self.mutated(values)
    }

    pub(in crate::lower) fn assign(
        &mut self,
        name: &'a ast::Name,
        value: &'a ast::Expr,
        scope: &Scope<'a>,
    ) -> Expr {
        if !self.declared.functions().is_assigned(name) {
            return self.unforeseen("assignment");
        }
        let (value, assigned) = (self.value(value, scope), self.assigned_to(name));
        self.receive(assigned, value);
        let mark = self.atom(false);
        self.emit(Channel::Mutations, mark);
        self.empty()
    }

    fn heap(&mut self) -> (Expr, Expr) {
        let heap = self.mutable.heap.unwrap_or_else(|| {
            let (map, hidden) = (self.add(Op::Container(Vec::new())), self.receiver(true));
            self.receive(hidden, map);
            (map, self.mutated(hidden))
        });
        *self.mutable.heap.insert(heap)
    }

    pub(in crate::lower) fn cell(&mut self, name: &str) -> Expr {
        self.stored(Pattern::cell(name))
    }

    fn written_to(&mut self, cell: &str) -> (Expr, Option<Expr>) {
        let known = self.mutable.cells.get(cell).copied();
        let known = known.unwrap_or_else(|| (self.receiver(false), None));
        *self.mutable.cells.entry(cell.to_owned()).or_insert(known)
    }

    fn read_cell(&mut self, name: &str) -> Expr {
        let (written, read) = self.written_to(name);
        read.unwrap_or_else(|| {
            let cell = self.cell(name);
            let kept = self.descendants_or_self(cell);
            let kept = self.any_value_of(vec![kept]);
            let values = self.sequence([kept, written]);
            let values = self.after(vec![(cell, Role::Subtree)], values);
            let values = self.mutated(values);
            self.mutable.cells.insert(name.to_owned(), (written, Some(values)));
            values
        })
    }

    /// What the cell `name` keeps for each of `addresses`: a child with the address as its name.
    fn parts_of_cell(&mut self, name: &str, addresses: Expr) -> Expr {
        let (cell, spelling) = (self.cell(name), self.spelling(addresses));
        let mut parts = Vec::new();
        for address in self.resolved(&spelling) {
            let name = match glob::is_constant(&address) && !spelling.may_be_empty {
                true => self.target.symbols.name(Pattern::exact("", address.trim_matches('/'))),
                false => Name::ANY,
            };
            parts.push(self.step(cell, Axis::Child, Kind::Element.into(), name, false));
        }
        let parts = self.sequence(parts);
        self.after(vec![(addresses, Role::Value)], parts)
    }

    pub(in crate::lower) fn state_primitive(
        &mut self,
        name: &str,
        arguments: &[Expr],
    ) -> Option<Expr> {
        match (name, arguments) {
            ("read", &[cell]) => {
                let name = self.string_literal(cell)?.to_owned();
                return Some(self.read_cell(&name));
            }
            ("part", &[cell, addresses]) => {
                let name = self.string_literal(cell)?.to_owned();
                return Some(self.parts_of_cell(&name, addresses));
            }
            ("heap", []) => return Some(self.heap().1),
            ("write", &[name, values]) => {
                let name = self.string_literal(name)?.to_owned();
                let (written, target) = (self.written_to(&name).0, self.cell(&name));
                self.receive(written, values);
                let write = Op::Update { target, action: Action::Put };
                let write = self.add_reading(write, vec![(values, Role::Subtree)]);
                self.effects.has_update = true;
                self.emit(Channel::Mutations, write);
            }
            ("put-entry", &[key, value]) => {
                let (map, _) = self.heap();
                let name = Some(self.key(key)).filter(|_| self.string_literal(key).is_some());
                if let Op::Container(entries) = &mut self.target.core.node_mut(map).op {
                    entries.push((name.unwrap_or(Name::ANY), value));
                }
                let mark = self.computed(false, vec![(key, Role::Value)]);
                self.emit(Channel::Mutations, mark);
            }
            ("decides", &[value]) => {
                self.emit(Channel::Mutations, value);
                self.emit(Channel::Outputs, value);
            }
            ("output", &[items]) => self.emit(Channel::Outputs, items),
            _ => return None,
        }
        Some(self.empty())
    }
}
