//! The types that `xsi:type` may put in the place of a declared one.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::definition::Type;
use super::reader::Reader;
use super::schema_element::{Item, Kind, built_in};
use super::shape::Step;
use crate::schema::Name;
use crate::schema::limits::Recursive;
use crate::source::Result;

/// Each line of built-in types is derived from left to right. The rest come from `anyAtomicType`.
const BUILT_IN_LINES: [&str; 14] = [
    "anySimpleType anyAtomicType",
    "anySimpleType NMTOKENS",
    "anySimpleType IDREFS",
    "anySimpleType ENTITIES",
    "string normalizedString token Name NCName ID",
    "token language",
    "token NMTOKEN",
    "NCName IDREF",
    "NCName ENTITY",
    "decimal integer long int short byte",
    "integer nonPositiveInteger negativeInteger",
    "integer nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte",
    "nonNegativeInteger positiveInteger",
    "dateTime dateTimeStamp",
];

impl Reader {
    pub fn index_derivations(&mut self) -> Result<()> {
        let lines = BUILT_IN_LINES.iter().flat_map(|line| line.split(' ').tuple_windows());
        let durations = ["dayTimeDuration", "yearMonthDuration"].map(|it| ("duration", it));
        let mut edges = lines.chain(durations).collect_vec();
        for name in crate::schema::value_type::built_in_names().filter(|&it| it != "anySimpleType")
        {
            if edges.iter().all(|edge| edge.1 != name) {
                edges.push(("anyAtomicType", name));
            }
        }
        for (base, derived) in edges {
            self.derivations.add(built_in(base), built_in(derived), false);
        }
        for (name, item) in self.components.of_kind(Kind::Type) {
            let (base, is_extension) = named_base(item)?;
            self.derivations.add(base, name.clone(), is_extension);
        }
        Ok(())
    }

    /// The complex types that may stand for `declared` on `element`. The simple ones add nothing.
    pub fn substitutes(&mut self, declared: &Type, element: &Item) -> Result<Vec<(Name, Item)>> {
        let blocks = |method| {
            element.blocks(method) || matches!(declared, Type::Complex(it) if it.blocks(method))
        };
        let (no_extension, no_restriction) = (blocks("extension"), blocks("restriction"));
        let mut pending = self.names_within(declared)?;
        let mut seen: FxHashSet<_> = pending.iter().cloned().collect();
        let mut substitutes = Vec::new();
        while let Some(base) = pending.pop() {
            for Step { derived, is_extension } in
                self.derivations.0.get(&base).into_iter().flatten()
            {
                let item = self.components.get(Kind::Type, derived);
                let complex = item.filter(|item| item.name == "complexType");
                // Validators differ on whether `block` counts the steps between simple types.
                let blocked = if *is_extension { no_extension } else { no_restriction };
                if !(blocked && complex.is_some()) && seen.insert(derived.clone()) {
                    pending.push(derived.clone());
                    let concrete = complex.filter(|item| !item.flag("abstract"));
                    substitutes.extend(concrete.map(|item| (derived.clone(), item.clone())));
                }
            }
        }
        self.budget().spend(seen.len())?;
        Ok(substitutes)
    }

    /// The name of a type and, since they may stand for it too, those of a union's members.
    fn names_within(&self, declared: &Type) -> Result<Vec<Name>> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(declared.clone(), true)];
        while let Some((next, counts)) = pending.pop() {
            match next {
                Type::BuiltIn(name) if counts => names.push(name),
                Type::Simple(item) | Type::Complex(item) if seen.insert((item.id(), counts)) => {
                    names.extend(item.get("name").filter(|_| counts).and(item.global_name().ok()));
                    if let Some(union) = item.part(&["union"]) {
                        pending.extend(self.members(&union)?.into_iter().map(|it| (it, true)));
                    } else if let Some(restriction) = item.part(&["restriction"]) {
                        pending.extend(self.type_in(&restriction, "base")?.map(|it| (it, false)));
                    }
                }
                _ => {}
            }
        }
        Ok(names)
    }
}

/// The nearest other named type that `definition` is derived from, and whether by extension.
fn named_base(definition: &Item) -> Result<(Name, bool)> {
    let mut item = definition.clone();
    loop {
        let Some(step) = item.derivation().or_else(|| item.part(&["restriction"])) else {
            let top = if item.name == "simpleType" { "anySimpleType" } else { "anyType" };
            return Ok((built_in(top), false));
        };
        item = match (step.get("base"), step.part(&["simpleType"])) {
            (None, Some(inner)) => inner,
            _ => match (step.reference(step.require("base")?)?, step.redefined.as_deref()) {
                (base, Some((_, name, old))) if base == *name => old.clone(),
                (base, _) => return Ok((base, step.name == "extension")),
            },
        };
    }
}
