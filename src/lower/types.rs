//! Node tests and sequence types: matching, casting and coercion.

use super::Lowering;
use super::core::Expr;
use super::frames::Frame;
use super::scope::Scope;
use super::symbols::{Axis, Kind, Kinds, Name, Pattern, Role};
use crate::syntax::ast::{
    self, ItemType, KindTest, NameTest, NodeTest, Occurrence, SequenceType, TypeOperator, ns,
};

/// Whether a value of this atomic type may be a number, and so a position.
pub(super) fn may_be_number(name: &ast::Name) -> bool {
    const NO_NUMBERS: &[&str] = &[
        "string",
        "boolean",
        "untypedAtomic",
        "anyURI",
        "QName",
        "token",
        "date",
        "dateTime",
        "time",
    ];
    !(*name.uri == *ns::XS && NO_NUMBERS.contains(&&*name.local))
}

fn needs_an_item(wanted: &SequenceType) -> bool {
    matches!(wanted, SequenceType::Of(_, Occurrence::One | Occurrence::OneOrMore))
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn name(&mut self, name: &ast::Name) -> Name {
        self.target.symbols.name(Pattern::exact(&name.uri, &name.local))
    }

    pub(super) fn node_test(&mut self, test: &NodeTest, principal: Kind) -> (Kinds, Name) {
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
    fn kind_test(&mut self, test: &KindTest) -> (Kinds, Name) {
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
    pub(super) fn with_root_test(&mut self, nodes: Expr, test: &KindTest) -> Expr {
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
    pub(super) fn matching(&mut self, value: Expr, wanted: &SequenceType) -> Expr {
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

    /// A condition that holds wherever `value instance of wanted` is true.
    fn instance_of(&mut self, value: Expr, wanted: &SequenceType) -> Expr {
        let matching = self.matching(value, wanted);
        let outcome = self.computed(false, vec![(value, Role::Used), (matching, Role::Used)]);
        if needs_an_item(wanted) { self.guarded(matching, outcome) } else { outcome }
    }

    /// Notes the error that is raised unless `value` is of the type `wanted`.
    pub(super) fn check_type(&mut self, value: Expr, wanted: &SequenceType) {
        if self.nest.catches_errors() {
            self.instance_of(value, wanted);
        }
    }

    pub(super) fn typed(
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
                value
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
        self.computed_from_all(number, vec![(value, Role::Value)])
    }

    /// `value` as an argument or result of the type `wanted`: the function conversion rules.
    pub(super) fn coerced(&mut self, value: Expr, wanted: Option<&'a SequenceType>) -> Expr {
        let Some(wanted) = wanted else { return value };
        self.check_type(value, wanted);
        let SequenceType::Of(item, _) = wanted else { return value };
        match &**item {
            _ if self.traits(value).updating => value,
            // A Boolean stays one, and goes on narrowing.
            ItemType::Atomic(_) if self.truths.contains_key(&value) => value,
            ItemType::Atomic(_) => self.atomized(value, wanted),
            ItemType::Function { signature: Some((parameters, result)), .. } => {
                self.coerced_function(value, parameters, result)
            }
            _ => value,
        }
    }

    pub(super) fn typeswitch(
        &mut self,
        operand: &'a ast::Expr,
        cases: &'a [ast::TypeswitchCase],
        scope: &Scope<'a>,
    ) -> Expr {
        let operand = self.value(operand, scope);
        let mut earlier = self.empty();
        let mut branches = Vec::new();
        for case in cases {
            let tests: Vec<Expr> =
                case.types.iter().map(|wanted| self.instance_of(operand, wanted)).collect();
            let holds = if tests.is_empty() { self.atom(false) } else { self.sequence(tests) };
            let depth = self.nest.depth();
            self.open(Frame::After(vec![(earlier, Role::Used)]));
            self.open(Frame::Guard(holds));
            let mut scope = scope.clone();
            if let Some(name) = &case.variable {
                let value = self.narrow(operand);
                let value = match &*case.types {
                    // A loop variable has been narrowed, and stays one.
                    [only] if value == operand => self.matching(value, only),
                    _ => value,
                };
                scope.bind(name, value);
            }
            let body = self.tail(&case.body, &scope);
            branches.push(self.close(depth, body));
            earlier = self.sequence([earlier, holds]);
        }
        self.sequence(branches)
    }
}
