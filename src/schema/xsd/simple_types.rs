//! References to types, and the values of simple ones.

use std::sync::Arc;

use super::definition::Type;
use super::reader::Reader;
use super::schema_element::{Item, Kind, NAMESPACE, built_in};
use crate::schema::limits::Recursive;
use crate::schema::{Name, ValueType, Variety};
use crate::source::Result;

impl Reader {
    pub fn named_type(&self, name: &Name, from: &Item) -> Result<Type> {
        if *name == built_in("anyType") {
            Ok(Type::Any)
        } else if *name.namespace == *NAMESPACE
            && (&*name.local == "error" || ValueType::built_in(&name.local).is_some())
        {
            Ok(Type::BuiltIn(name.clone()))
        } else {
            self.components.find(Kind::Type, name, from).map(Type::defined_by)
        }
    }

    /// The type that `item` names in `attribute`, or else defines inside itself.
    pub fn type_in(&self, item: &Item, attribute: &str) -> Result<Option<Type>> {
        match item.get(attribute) {
            Some(written) => self.named_type(&item.reference(written)?, item).map(Some),
            None => Ok(item.part(&["simpleType", "complexType"]).map(Type::defined_by)),
        }
    }

    /// The values of a type that has to be simple.
    pub fn value(&mut self, simple: Option<Type>) -> Result<Arc<ValueType>> {
        let item = match simple {
            None | Some(Type::Any) => return Ok(ValueType::string()),
            Some(Type::BuiltIn(name)) => return Ok(Arc::new(ValueType::named(&name.local))),
            Some(Type::Complex(item)) => {
                return Err(item.error("this type is used as a simple one"));
            }
            Some(Type::Simple(item)) => item,
        };
        self.once(
            &item,
            |this| &mut this.values,
            |this| {
                let Some(variety) = item.part(&["restriction", "list", "union"]) else {
                    return Err(
                        item.error("a simple type needs a `restriction`, `list` or `union`")
                    );
                };
                match variety.name.as_str() {
                    "restriction" => {
                        let base = this.value(this.type_in(&variety, "base")?)?;
                        this.restricted(base, &variety)
                    }
                    "list" => {
                        Ok(ValueType::list(this.value(this.type_in(&variety, "itemType")?)?).into())
                    }
                    _ => {
                        let members = this.members(&variety)?.into_iter();
                        let members = members.map(|member| this.value(Some(member)));
                        Ok(ValueType::union(members.collect::<Result<_>>()?))
                    }
                }
            },
        )
    }

    pub fn members(&self, union: &Item) -> Result<Vec<Type>> {
        let named = union.references("memberTypes")?;
        let named = named.iter().map(|name| self.named_type(name, union));
        named.chain(union.parts().map(|member| Ok(Type::defined_by(member)))).collect()
    }

    /// Applies the facets of a `restriction`.
    pub fn restricted(
        &mut self,
        base: Arc<ValueType>,
        restriction: &Item,
    ) -> Result<Arc<ValueType>> {
        self.budget().spend(base.facets.enumeration.len())?;
        let mut value = Arc::unwrap_or_clone(base);
        if restriction.child(&["enumeration"]).is_some() {
            value.facets.enumeration.clear();
        }
        for facet in &restriction.children {
            match facet.raw("value") {
                Some(limit) => value.facets.set(&facet.name, limit),
                None => value.facets.has_pattern |= facet.name == "assertion",
            }
        }
        if value.variety == Variety::BuiltIn("QName") && !value.facets.enumeration.is_empty() {
            // The listed names depend on the schema's own prefixes.
            value = ValueType::new(Variety::Unknown);
        }
        Ok(Arc::new(value))
    }
}
