//! Complex types and their content models.

use std::rc::Rc;
use std::sync::Arc;

use super::definition::{Attributes, Definition, Type};
use super::reader::Reader;
use super::schema_element::{Item, Kind};
use crate::schema::limits::Recursive;
use crate::schema::{OpeningKind, ParticleId};
use crate::source::Result;

const PARTICLES: [&str; 4] = ["sequence", "choice", "all", "group"];
const OTHER_PARTS: [&str; 5] =
    ["attribute", "attributeGroup", "anyAttribute", "assert", "openContent"];

impl Reader {
    pub fn definition(&mut self, of: &Type) -> Result<Rc<Definition>> {
        let definition = match of {
            Type::Complex(item) => {
                return self.once(
                    item,
                    |this| &mut this.definitions,
                    |this| {
                        let (definition, openings) =
                            this.with_openings(|this| this.complex(item))?;
                        Ok(Rc::new(Definition { openings, ..definition }))
                    },
                );
            }
            Type::Any => Definition {
                elements: Some(self.untyped_content()?),
                mixed: true,
                attributes: Attributes::any(),
                ..Definition::default()
            },
            _ => Definition { value: Some(self.value(Some(of.clone()))?), ..Definition::default() },
        };
        Ok(Rc::new(definition))
    }

    fn complex(&mut self, item: &Item) -> Result<Definition> {
        let content = item.part(&["simpleContent", "complexContent"]);
        let body = match &content {
            None => item.clone(),
            Some(content) => item.derivation().ok_or_else(|| {
                content.error(format!("`{}` needs an `extension` or a `restriction`", content.name))
            })?,
        };
        let base = match content {
            None => Rc::default(),
            Some(_) => {
                let base = self.named_type(&body.reference(body.require("base")?)?, &body)?;
                if matches!(base, Type::Any) && body.name == "restriction" {
                    Rc::default()
                } else {
                    let inherited = self.definition(&base)?;
                    if let (Type::Any, Some(content)) = (base, inherited.elements) {
                        self.openings.add(OpeningKind::Untyped, &body.place, content);
                    } else if body.name == "extension" {
                        self.openings.add_all(&inherited.openings);
                    }
                    inherited
                }
            }
        };
        let mut definition = Definition {
            attributes: self.attributes(item, &body, &base.attributes)?,
            unknown_validity: body.child(&["assert"]).map(|_| "its type has assertions"),
            ..Definition::default()
        };
        definition.unknown_validity = definition.unknown_validity.or(base.unknown_validity);
        if content.as_ref().is_some_and(|content| content.name == "simpleContent") {
            let value = match (body.part(&["simpleType"]), &base.value) {
                (None, Some(inherited)) => Arc::clone(inherited),
                (inner, _) => self.value(inner.map(Type::Simple))?,
            };
            definition.value = Some(self.restricted(value, &body)?);
            if body.name == "extension" {
                // Some validators let this extend a mixed type, and keep its content.
                (definition.elements, definition.mixed) = (base.elements, base.mixed);
            }
        } else {
            let says_mixed = content.as_ref().filter(|content| content.get("mixed").is_some());
            definition.mixed = says_mixed.unwrap_or(item).flag("mixed");
            self.complex_content(&mut definition, &body, &base)?;
        }
        Ok(definition)
    }

    fn complex_content(
        &mut self,
        own: &mut Definition,
        body: &Item,
        base: &Definition,
    ) -> Result<()> {
        for part in body.parts().filter(|part| !OTHER_PARTS.contains(&part.name.as_str())) {
            if own.elements.is_some() || !PARTICLES.contains(&part.name.as_str()) {
                return Err(part.unexpected());
            }
            let (min, max) = part.occurs()?;
            let is_empty = part.children.is_empty()
                && part.name != "group"
                && (part.name != "choice" || min == 0);
            if !is_empty && max != Some(0) {
                own.elements = Some(self.particle(&part)?);
                let group = if part.name == "group" { self.group(&part)? } else { part };
                own.unordered = group.name == "all";
            }
        }
        if body.name == "extension" {
            let parts: Vec<_> = base.elements.into_iter().chain(own.elements).collect();
            own.unordered |= base.unordered;
            own.elements = match parts[..] {
                [] => None,
                _ if own.unordered => Some(self.builder.particles.interleave(parts)),
                _ => Some(self.builder.particles.sequence(parts)),
            };
            own.mixed |= base.mixed;
            own.open = base.open;
            own.value = base.value.clone();
        }
        self.open_content(own, body)
    }

    fn open_content(&mut self, own: &mut Definition, body: &Item) -> Result<()> {
        let has_content = own.elements.is_some() || own.mixed;
        let default = body.at(&body.document.root).part(&["defaultOpenContent"]);
        let default = default.filter(|default| has_content || default.flag("appliesToEmpty"));
        let open = body.part(&["openContent"]).or(default.filter(|_| own.value.is_none()));
        let Some(open) = open.filter(|open| open.get("mode") != Some("none")) else {
            return Ok(());
        };
        if open.get("mode") == Some("suffix") {
            own.unknown_validity = Some("its open content must come last");
        }
        let wildcards =
            open.parts().map(|wildcard| self.wildcard(&wildcard)).chain(own.open.map(Ok));
        let wildcards = wildcards.collect::<Result<_>>()?;
        own.open = Some(self.builder.particles.choice(wildcards));
        Ok(())
    }

    fn particle(&mut self, item: &Item) -> Result<ParticleId> {
        let (min, max) = item.occurs()?;
        if max == Some(0) {
            return Ok(ParticleId::EMPTY);
        }
        let term = self.nested(&item.place, |this| match item.name.as_str() {
            "element" => this.element(item),
            "any" => this.wildcard(item),
            "group" => {
                let group = this.group(item)?;
                this.shared(&group, |this| this.particle(&group))
            }
            compositor @ ("sequence" | "choice" | "all") => {
                let parts = item.parts().map(|part| this.particle(&part)).collect::<Result<_>>()?;
                let particles = &mut this.builder.particles;
                Ok(match compositor {
                    "sequence" => particles.sequence(parts),
                    "choice" => particles.choice(parts),
                    _ => particles.interleave(parts),
                })
            }
            _ => Err(item.unexpected()),
        })?;
        Ok(self.builder.particles.repeat(term, min, max))
    }

    /// The `sequence`, `choice` or `all` of the group that `item` refers to.
    fn group(&self, item: &Item) -> Result<Item> {
        let name = item.reference(item.require("ref")?)?;
        let group = self.components.find(Kind::Group, &name, item)?;
        let missing = || group.error("a group needs a `sequence`, `choice` or `all`");
        group.part(&["sequence", "choice", "all"]).ok_or_else(missing)
    }
}
