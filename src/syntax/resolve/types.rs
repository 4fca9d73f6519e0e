//! The names in types and node tests.

use super::{Resolver, Unprefixed};
use crate::dialect::Feature;
use crate::source::{Result, Span};
use crate::syntax::ast::{
    Axis, Expr, ItemType, KindTest, Name, NamedTest, NodeTest, Occurrence, SequenceType, ns,
};
use crate::syntax::desugar::{At, Unlisted};

/// How a type in the tree stands to the one that was written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    /// It matches more, but reads and converts as that one does.
    Wider,
    /// It is `item()`, and that one may read anything in a value, and atomize it.
    Unknown,
}

impl Resolver {
    /// Types have no spans, so one that is too deep is reported at its `owner`.
    pub(super) fn types<'a>(
        &mut self,
        types: impl IntoIterator<Item = &'a mut SequenceType>,
        owner: Span,
    ) -> Result<Fit> {
        let mut worst = Fit::Exact;
        for each in types {
            let SequenceType::Of(item, occurrence) = each else { continue };
            if self.syntax.has(Feature::RepeatedFunctionTypes)
                && matches!(**item, ItemType::Function { signature: Some(_), .. })
            {
                // The lexer has passed over any indicator.
                *occurrence = Occurrence::ZeroOrMore;
                worst = worst.max(Fit::Wider);
            }
            self.nested(owner, |this| {
                let fit = this.item_type(item, owner)?;
                if fit == Fit::Unknown {
                    **item = ItemType::Item;
                }
                worst = worst.max(fit);
                Ok(())
            })?;
        }
        Ok(worst)
    }

    /// Resolves a value, and the type that it is declared to have.
    pub(super) fn declared(
        &mut self,
        declared: Option<&mut SequenceType>,
        value: Option<&mut Expr>,
        owner: Span,
    ) -> Result<()> {
        let fit = self.types(declared, owner)?;
        let Some(value) = value else { return Ok(()) };
        self.expr(value)?;
        if fit == Fit::Unknown {
            At(value.span).coerce(value);
        }
        Ok(())
    }

    /// The target of a cast, or the keys of a map: atomic, whatever it is called.
    pub(super) fn atomic_type(&self, name: &mut Name) -> Result<Fit> {
        if Unlisted::of(name).is_none() {
            return self.name(name, Unprefixed::Element).map(|()| Fit::Exact);
        }
        *name = At(name.span).name(ns::XS, "anyAtomicType");
        Ok(Fit::Wider)
    }

    fn item_type(&mut self, item: &mut ItemType, owner: Span) -> Result<Fit> {
        match item {
            ItemType::Item | ItemType::Map(None) => Ok(Fit::Exact),
            ItemType::Atomic(name) => {
                self.name(name, Unprefixed::Element)?;
                *item = match Unlisted::of(name) {
                    Some(Unlisted::Atomic) => return self.atomic_type(name),
                    Some(Unlisted::Map) => ItemType::Map(None),
                    Some(Unlisted::Node) => ItemType::Node(KindTest::Any),
                    Some(Unlisted::Attribute | Unlisted::Other) => return Ok(Fit::Unknown),
                    None if self.syntax.item_types.contains(name.key()) => ItemType::Item,
                    // `declare type` can give a name to any type.
                    None if self.syntax.has(Feature::Version4) && *name.uri != *ns::XS => {
                        return Ok(Fit::Unknown);
                    }
                    None => return Ok(Fit::Exact),
                };
                Ok(Fit::Wider)
            }
            ItemType::Node(test) => self.kind_test(test).map(|()| Fit::Exact),
            ItemType::Function { annotations, signature } => {
                self.annotations(annotations)?;
                let Some((parameters, result)) = signature else { return Ok(Fit::Exact) };
                self.types(parameters.iter_mut().chain([result]), owner)
            }
            ItemType::Map(Some((key, value))) => {
                Ok(self.atomic_type(key)?.max(self.types([value], owner)?))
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
