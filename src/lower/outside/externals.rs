//! The values that a caller supplies: external variables, and the parameters of an entry point.

use crate::core::{Expr, Kind, Kinds, Name, Op};
use crate::lower::Lowering;
use crate::lower::forms::sequence_types::may_be_number;
use crate::source::Diagnostic;
use crate::syntax::ast::{self, ItemType, SequenceType};

pub(super) fn item_type(declared: Option<&SequenceType>) -> Option<&ItemType> {
    match declared? {
        SequenceType::Of(item, _) => Some(item),
        SequenceType::Empty => None,
    }
}

impl Lowering<'_, '_> {
    /// Any atomic value, any of `nodes`, or a map or array of such.
    pub(in crate::lower) fn any_value_of(&mut self, nodes: Vec<Expr>) -> Expr {
        let members = self.receiver(true);
        let others = [self.atom(true), self.add(Op::Container(vec![(Name::ANY, members)]))];
        let values = self.sequence(nodes.into_iter().chain(others));
        self.receive(members, values);
        values
    }

    /// Any value that is no stored node.
    pub(in crate::lower) fn input(&mut self) -> Expr {
        let input = self.outside.input.unwrap_or_else(|| {
            let trees = self.fresh(Kinds::NODE.without(Kind::Namespace));
            self.any_value_of(vec![trees])
        });
        *self.outside.input.insert(input)
    }

    /// The same, or any node of `documents`.
    pub(in crate::lower) fn input_or_nodes_of(&mut self, documents: Expr) -> Expr {
        let nodes = vec![self.nodes_of(documents), self.fresh(Kinds::NODE)];
        self.any_value_of(nodes)
    }

    pub(in crate::lower) fn external(
        &mut self,
        name: &ast::Name,
        declared: Option<&SequenceType>,
        may_be_stored: bool,
    ) -> Expr {
        if let Some(bindings) = self.outside.bindings {
            let given = [self.with_members(bindings), self.atom(true)];
            return self.sequence(given);
        }
        if let Some(value) = declared.and_then(|declared| self.without_nodes(declared)) {
            let (value, unknown) = (self.parameter(name, declared, value), self.atom(true));
            return self.converted(value, unknown, declared);
        }
        let (item, outside) = (item_type(declared), self.target.outside);
        let is_open = matches!(item, None | Some(ItemType::Item));
        let value = if may_be_stored {
            let documents = self.all_documents();
            self.input_or_nodes_of(documents)
        } else if outside.atomic_externals && is_open {
            self.any_value_of(Vec::new())
        } else if outside.request_inputs {
            self.input()
        } else {
            let message = format!("the external variable ${name} may hold any node");
            self.warn(Diagnostic::new(message).with_help(match item {
                _ if is_open => {
                    "give it an atomic type, such as xs:string, or pass --externals atomic"
                }
                Some(ItemType::Node(_)) => {
                    "pass an atomic value instead, and find the node with a path"
                }
                _ => "give it a type that holds none, such as map(xs:string, xs:string)",
            }));
            self.anything()
        };
        declared.map_or(value, |declared| self.matching(value, declared))
    }

    /// Any value of the type `declared`, if that has only atomic values, in maps and arrays or not.
    fn without_nodes(&mut self, mut declared: &SequenceType) -> Option<Expr> {
        let mut depth = 0;
        let innermost = loop {
            match item_type(Some(declared)) {
                None => break self.empty(),
                Some(ItemType::Atomic(name)) => break self.atom(may_be_number(name)),
                Some(ItemType::Map(Some((_, members))) | ItemType::Array(Some(members))) => {
                    (declared, depth) = (members, depth + 1);
                }
                Some(_) => return None,
            }
        };
        let wrap = |members, _| self.add(Op::Container(vec![(Name::ANY, members)]));
        Some((0..depth).fold(innermost, wrap))
    }
}
