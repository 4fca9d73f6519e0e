//! The names in types and node tests.

use super::{Resolver, Unprefixed};
use crate::source::{Result, Span};
use crate::syntax::ast::{Axis, ItemType, KindTest, NamedTest, NodeTest, SequenceType};

impl Resolver {
    /// Types have no spans, so one that is too deep is reported at its `owner`.
    pub(super) fn types<'a>(
        &mut self,
        types: impl IntoIterator<Item = &'a mut SequenceType>,
        owner: Span,
    ) -> Result<()> {
        types.into_iter().try_for_each(|each| match each {
            SequenceType::Empty => Ok(()),
            SequenceType::Of(item, _) => self.nested(owner, |this| this.item_type(item, owner)),
        })
    }

    fn item_type(&mut self, item: &mut ItemType, owner: Span) -> Result<()> {
        match item {
            ItemType::Item | ItemType::Map(None) => Ok(()),
            ItemType::Atomic(name) => self.name(name, Unprefixed::Element),
            ItemType::Node(test) => self.kind_test(test),
            ItemType::Function { annotations, signature } => {
                self.annotations(annotations)?;
                let Some((parameters, result)) = signature else { return Ok(()) };
                self.types(parameters.iter_mut().chain([result]), owner)
            }
            ItemType::Map(Some((key, value))) => {
                self.name(key, Unprefixed::Element)?;
                self.types([value], owner)
            }
            ItemType::Array(member) => self.types(member, owner),
        }
    }

    pub(super) fn node_test(&self, axis: Axis, test: &mut NodeTest) -> Result<()> {
        match (test, axis) {
            (NodeTest::Name(test), Axis::Attribute) => self.name_test(test, Unprefixed::Nothing),
            (NodeTest::Name(test), _) => self.name_test(test, Unprefixed::Element),
            (NodeTest::Kind(test), _) => self.kind_test(test),
        }
    }

    fn kind_test(&self, test: &mut KindTest) -> Result<()> {
        match test {
            KindTest::Document(Some(root)) => self.kind_test(root),
            KindTest::Element(test) => self.named_test(test, Unprefixed::Element),
            KindTest::Attribute(test) => self.named_test(test, Unprefixed::Nothing),
            KindTest::SchemaElement(name) => self.name(name, Unprefixed::Element),
            KindTest::SchemaAttribute(name) => self.name(name, Unprefixed::Nothing),
            KindTest::Any
            | KindTest::Document(None)
            | KindTest::ProcessingInstruction(_)
            | KindTest::Comment
            | KindTest::Text
            | KindTest::Namespace => Ok(()),
        }
    }

    fn named_test(&self, test: &mut NamedTest, unprefixed: Unprefixed) -> Result<()> {
        test.name.iter_mut().try_for_each(|name| self.name(name, unprefixed))?;
        test.type_name.iter_mut().try_for_each(|name| self.name(name, Unprefixed::Element))
    }
}
