//! The attributes of a complex type.

use rustc_hash::FxHashSet;

use super::definition::Attributes;
use super::reader::Reader;
use super::schema_element::{Item, Kind};
use crate::schema::limits::Recursive;
use crate::schema::{Attribute, Name, NameClass, Namespaces, Presence, XSI_NAMESPACE};
use crate::source::Result;

impl Reader {
    /// The attributes of the type `definition`, whose own declarations stand in `body`.
    pub fn attributes(
        &mut self,
        definition: &Item,
        body: &Item,
        base: &Attributes,
    ) -> Result<Attributes> {
        self.budget().spend(base.len())?;
        let mut attributes = Attributes { named: base.named.clone(), wildcard: None };
        let mut groups = vec![body.clone()];
        let schema = definition.at(&definition.document.root);
        if !matches!(definition.get("defaultAttributesApply"), Some("false" | "0")) {
            for name in schema.references("defaultAttributes")? {
                groups.insert(0, self.components.find(Kind::AttributeGroup, &name, &schema)?);
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(group) = groups.pop() {
            if !seen.insert(group.id()) {
                continue;
            }
            self.budget().spend(group.children.len())?;
            for item in group.parts() {
                match item.name.as_str() {
                    "attribute" => {
                        let (name, attribute) = self.attribute(&item)?;
                        if item.get("use") != Some("prohibited") {
                            attributes.named.insert(name, attribute);
                        } else if attribute.fixed {
                            // In XML Schema 1.0, some validators let it have its fixed value.
                            let rare = Attribute { presence: Presence::Conditional, ..attribute };
                            if group.name == "restriction" || !attributes.named.contains_key(&name)
                            {
                                attributes.named.insert(name, rare);
                            }
                        } else if group.name == "restriction" {
                            // Anywhere else, a prohibition has no effect.
                            attributes.named.remove(&name);
                        }
                    }
                    "attributeGroup" => {
                        let name = item.reference(item.require("ref")?)?;
                        groups.push(self.components.find(Kind::AttributeGroup, &name, &item)?);
                    }
                    "anyAttribute" => {
                        let all = (Namespaces::any(), Presence::Optional);
                        let (namespaces, presence) = attributes.wildcard.unwrap_or(all);
                        let presence =
                            item.wildcard_doubt().map_or(presence, |_| Presence::Conditional);
                        let namespaces = namespaces.intersection(&item.namespaces());
                        attributes.wildcard = Some((namespaces, presence));
                    }
                    _ => {}
                }
            }
        }
        if let Some(inherited) = base.wildcard.as_ref().filter(|_| body.name == "extension") {
            attributes.widen(inherited);
        }
        Ok(attributes)
    }

    fn attribute(&mut self, item: &Item) -> Result<(Name, Attribute)> {
        let (name, declaration) = match item.get("ref") {
            None => (item.local_name("attributeFormDefault")?, item.clone()),
            Some(written) => {
                let name = item.reference(written)?;
                let is_built_in = *name.namespace == *XSI_NAMESPACE;
                let found = self.components.find(Kind::Attribute, &name, item);
                (name, if is_built_in { item.clone() } else { found? })
            }
        };
        let required = item.get("use") == Some("required");
        let fixed = item.raw("fixed").or_else(|| declaration.raw("fixed"));
        let default = fixed.or_else(|| item.raw("default")).or_else(|| declaration.raw("default"));
        let attribute = Attribute {
            name: NameClass::Exact(name.clone()),
            presence: if required { Presence::Required } else { Presence::Optional },
            default: default.map(Into::into),
            fixed: fixed.is_some(),
            value: self.value(self.type_in(&declaration, "type")?)?,
        };
        Ok((name, attribute))
    }
}
