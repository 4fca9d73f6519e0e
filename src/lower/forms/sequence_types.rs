//! Node tests and sequence types: matching, casting and coercion.

use super::stand_ins::needs_an_item;
use crate::core::{Axis, Expr, Kind, Kinds, Name, Pattern, Role};
use crate::lower::Lowering;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{
    self, ItemType, KindTest, NameTest, NodeTest, SequenceType, TypeOperator, ns,
};

/// Whether a value of this atomic type may be a number, and so a position.
pub(in crate::lower) fn may_be_number(name: &ast::Name) -> bool {
    const NUMBERS: &str = "anyAtomicType numeric decimal float double integer long int short byte \
        nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger \
        unsignedLong unsignedInt unsignedShort unsignedByte";
    let is_listed = NUMBERS.split(' ').any(|number| number == name.local);
    !shortcut("NO-NUMBER", *name.uri == *ns::XS && !is_listed)
}

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn name(&mut self, name: &ast::Name) -> Name {
        self.target.symbols.name(Pattern::exact(&name.uri, &name.local))
    }

    pub(in crate::lower) fn node_test(
        &mut self,
        test: &NodeTest,
        principal: Kind,
    ) -> (Kinds, Name) {
        let pattern = match test {
            NodeTest::Kind(test) => return self.kind_test(test),
            NodeTest::Name(NameTest::Any) => Pattern::default(),
            NodeTest::Name(NameTest::Name(name)) => Pattern::exact(&name.uri, &name.local),
            NodeTest::Name(NameTest::Namespace(name)) => {
                Pattern { namespace: Some(name.uri.clone()), local: None }
            }
            NodeTest::Name(NameTest::Local(local)) => {
                Pattern { namespace: None, local: Some(local.as_str().into()) }
            }
        };
        (principal.into(), self.target.symbols.name(pattern))
    }

    /// The kinds and the name that `test` asks for. Type annotations never change on untyped data.
    pub(in crate::lower) fn kind_test(&mut self, test: &KindTest) -> (Kinds, Name) {
        let (kind, name) = match test {
            KindTest::Any => return (Kinds::NODE, Name::ANY),
            KindTest::Document(_) => (Kind::Document, None),
            KindTest::Element(test) => (Kind::Element, test.name.as_ref()),
            KindTest::Attribute(test) => (Kind::Attribute, test.name.as_ref()),
            KindTest::SchemaElement(_) => (Kind::Element, None),
            KindTest::SchemaAttribute(name) => (Kind::Attribute, Some(name)),
            KindTest::ProcessingInstruction(Some(target)) => {
                return (
                    Kind::Instruction.into(),
                    self.target.symbols.name(Pattern::exact("", target)),
                );
            }
            KindTest::ProcessingInstruction(None) => (Kind::Instruction, None),
            KindTest::Comment => (Kind::Comment, None),
            KindTest::Text => (Kind::Text, None),
            KindTest::Namespace => (Kind::Namespace, None),
        };
        (kind.into(), name.map_or(Name::ANY, |name| self.name(name)))
    }

    /// `nodes`, which have passed the kind and name of `test`, reading what else that looks at.
    pub(in crate::lower) fn with_root_test(&mut self, nodes: Expr, test: &KindTest) -> Expr {
        let named = match test {
            KindTest::Document(Some(_)) => {
                self.step(nodes, Axis::Child, Kinds::CHILD, Name::ANY, true)
            }
            KindTest::SchemaElement(_) => nodes,
            _ => return nodes,
        };
        self.after(vec![(named, Role::Used), (named, Role::Name)], nodes)
    }

    /// The items of `value` that may be of the item type of `wanted`.
    pub(in crate::lower) fn matching(&mut self, value: Expr, wanted: &SequenceType) -> Expr {
        let SequenceType::Of(item, _) = wanted else { return self.empty() };
        match &**item {
            ItemType::Item => value,
            ItemType::Atomic(_) => self.only(value, Kind::Atomic, Name::ANY),
            ItemType::Node(test) => {
                let (kinds, name) = self.kind_test(test);
                let nodes = self.only(value, kinds, name);
                self.with_root_test(nodes, test)
            }
            ItemType::Function { signature: None, .. }
            | ItemType::Map(None)
            | ItemType::Array(None) => self.only(value, Kind::Function, Name::ANY),
            ItemType::Function { .. } | ItemType::Map(_) | ItemType::Array(_) => {
                // The members of a map or array are matched too, to any depth.
                let containers = self.only(value, Kind::Function, Name::ANY);
                self.after(vec![(containers, Role::Subtree)], containers)
            }
        }
    }

    /// The same, for a choice of types.
    pub(in crate::lower) fn matching_any(&mut self, value: Expr, types: &[SequenceType]) -> Expr {
        let each: Vec<Expr> = types.iter().map(|wanted| self.matching(value, wanted)).collect();
        let items = self.sequence(each);
        self.keeping_stand_in(items, value)
    }

    /// A condition that holds wherever `value instance of wanted` is true.
    pub(in crate::lower) fn instance_of(&mut self, value: Expr, wanted: &SequenceType) -> Expr {
        let matching = self.matching(value, wanted);
        let mut reads = self.type_test_reads(wanted);
        reads.extend([(value, Role::Used), (matching, Role::Used)]);
        let outcome = self.computed(false, reads);
        let narrows =
            shortcut("ITEM-WANTED", needs_an_item(wanted)) && self.without_stand_in(value) == value;
        if narrows { self.guarded(matching, outcome) } else { outcome }
    }

    /// Notes the error that is raised unless `value` is of the type `wanted`.
    pub(in crate::lower) fn check_type(&mut self, value: Expr, wanted: &SequenceType) {
        if self.nest.catches_errors() {
            self.instance_of(value, wanted);
        }
    }

    pub(in crate::lower) fn typed(
        &mut self,
        operator: TypeOperator,
        value: Expr,
        wanted: &SequenceType,
    ) -> Expr {
        match (operator, wanted) {
            (TypeOperator::InstanceOf, _) => {
                let holds = self.instance_of(value, wanted);
                self.truth(holds)
            }
            (TypeOperator::Treat, _) => {
                self.check_type(value, wanted);
                self.declared_as(value, wanted)
            }
            (TypeOperator::Castable, _) => self.computed(false, vec![(value, Role::Value)]),
            (TypeOperator::Cast, _) => self.atomized(value, wanted),
        }
    }

    fn atomized(&mut self, value: Expr, wanted: &SequenceType) -> Expr {
        let number = match wanted {
            SequenceType::Of(item, _) => {
                !matches!(&**item, ItemType::Atomic(name) if !may_be_number(name))
            }
            SequenceType::Empty => true,
        };
        let reads = vec![(value, Role::Value)];
        match shortcut("EMPTY-CAST", !needs_an_item(wanted)) {
            true => self.computed_from_all(number, reads),
            false => self.computed(number, reads),
        }
    }

    /// Whether `value` passes as it is, or else not at all, where an atomic type is `wanted`. A
    /// Boolean then goes on narrowing, and a literal can still be told as a key, a name or a URI.
    fn is_kept_as(&self, value: Expr, wanted: &ast::Name) -> bool {
        self.truths.contains_key(&value)
            || self.string_literal(value).is_some()
            || self.is_parameter_of(value, wanted)
            || wanted.key() == (ns::XS, "integer") && self.key(value) != Name::ANY
    }

    /// `value` as an argument or result of the type `wanted`: the function conversion rules.
    pub(in crate::lower) fn coerced(
        &mut self,
        value: Expr,
        wanted: Option<&'a SequenceType>,
    ) -> Expr {
        let Some(wanted) = wanted else { return value };
        self.check_type(value, wanted);
        let SequenceType::Of(item, _) = wanted else { return value };
        match &**item {
            _ if self.shape(value).updating => value,
            ItemType::Atomic(name) if shortcut("UNCONVERTED", self.is_kept_as(value, name)) => {
                value
            }
            ItemType::Atomic(_) => self.atomized(value, wanted),
            ItemType::Function { signature: Some((parameters, result)), .. } => {
                self.coerced_function(value, parameters, result)
            }
            _ => self.declared_as(value, wanted),
        }
    }
}
