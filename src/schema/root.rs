//! Narrows a schema to the documents with one root.

use itertools::Itertools;

use super::builder::Builder;
use super::model::ElementType;
use super::name::{Name, NameClass};
use super::type_id::TypeId;
use crate::sorting::Ordered;
use crate::source::{Diagnostic, Error, Result};

const CANDIDATES_SHOWN: usize = 12;

/// Keeps the roots called `root`: a local name, `Q{uri}name`, or a name as a DTD spells it.
pub(super) fn choose(builder: &mut Builder, root: &str) -> Result<()> {
    let root = root.trim();
    let expanded = root.strip_prefix("Q{").and_then(|rest| rest.rsplit_once('}'));
    let (namespace, local) = expanded.map_or((None, root), |(uri, local)| (Some(uri), local));
    let is_name = !local.is_empty()
        && !local
            .contains(|it: char| it.is_ascii() && !it.is_alphanumeric() && !"-._".contains(it));
    let matches = |id: &TypeId| match &builder.types[id.index()].name {
        NameClass::Spelt(spelt) if **spelt == *root => true,
        name => is_name && name.may_match(namespace, Some(local)),
    };
    let allowed = builder.roots.iter().copied().filter(matches).collect_vec();
    let is_named = |id: &TypeId| builder.types[id.index()].name.local().is_some();
    let inner = (0..builder.types.len()).map(TypeId::new).filter(is_named).filter(matches);
    let (chosen, doubt) = match allowed[..] {
        [] => (inner.collect(), Some("the schema does not allow it as the root")),
        _ => (allowed, None),
    };
    if chosen.is_empty() {
        return Err(unknown(builder, root, local));
    }
    if doubt.is_some() {
        let message = format!("the schema allows `{root}` only inside other elements");
        let help = "the verdicts hold for documents that are one such element";
        builder.warn(Diagnostic::new(message).with_help(help));
    }
    let name = match namespace {
        Some(namespace) => NameClass::Exact(Name::new(namespace, local)),
        None => NameClass::Spelt(local.into()),
    };
    builder.roots = chosen.into_iter().map(|id| as_root(builder, id, &name, doubt)).collect();
    Ok(())
}

/// The type itself, or a copy where the root differs from the other elements of that type.
fn as_root(
    builder: &mut Builder,
    id: TypeId,
    name: &NameClass,
    doubt: Option<&'static str>,
) -> TypeId {
    let original = builder.element(id).clone();
    let unknown_validity = doubt.or(original.unknown_validity);
    let copy = match original.name {
        NameClass::Wildcard(_) => {
            ElementType { name: name.clone(), label: name.label(), ..original }
        }
        _ if doubt.is_some() => ElementType { unknown_validity, ..original },
        _ => return id,
    };
    builder.types.push(copy);
    TypeId::new(builder.types.len() - 1)
}

fn unknown(builder: &Builder, root: &str, local: &str) -> Error {
    let wanted = local.rsplit(':').next().unwrap_or(local).to_lowercase();
    let candidates = builder.roots.iter().filter_map(|id| {
        let element = &builder.types[id.index()];
        let distance = strsim::osa_distance(&wanted, &element.name.local()?.to_lowercase());
        Some(match &element.name {
            NameClass::Exact(name) if root != local => (distance, name.to_string()),
            _ => (distance, element.label.to_string()),
        })
    });
    let mut candidates = candidates.ordered().dedup().map(|(_, name)| format!("`{name}`"));
    let shown = candidates.by_ref().take(CANDIDATES_SHOWN).join(", ");
    let help = match candidates.count() {
        _ if shown.is_empty() => "give a local name or `Q{uri}name`".to_owned(),
        0 => format!("the root may be {shown}"),
        more => format!("the root may be {shown}, or one of {more} more"),
    };
    Error::new(format!("the schema has no root element `{root}`")).with_help(help)
}
