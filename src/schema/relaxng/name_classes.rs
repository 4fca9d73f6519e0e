//! RELAX NG's name classes, as unions of ours.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::reader::OWN_NS;
use crate::schema::limits::with_stack;
use crate::schema::node::Node;
use crate::schema::{Name, NameClass, Namespaces, Wildcard};
use crate::source::Result;

/// The names in `namespaces`, with the answer turned round for those in `exceptions`.
pub(super) struct Names {
    namespaces: Namespaces,
    exceptions: BTreeSet<Name>,
}

impl Names {
    /// Reads a name class, under the inherited `namespace`.
    pub fn read(node: &Node, namespace: &Arc<str>) -> Result<Self> {
        let namespace = &node.raw("ns").map_or_else(|| Arc::clone(namespace), Arc::from);
        let own = node.raw(OWN_NS).map_or_else(|| Arc::clone(namespace), Arc::from);
        let parts = || {
            let mut all = Self::within(Namespaces::Only(BTreeSet::new()));
            for part in &node.children {
                all.add(with_stack(|| Self::read(part, namespace))?);
            }
            Ok(all)
        };
        let namespaces = match node.name.as_str() {
            "name" => {
                let name = node.expand(node.text.trim_ascii(), own)?;
                let namespaces = Namespaces::Only(BTreeSet::new());
                return Ok(Self { namespaces, exceptions: [name].into() });
            }
            "choice" | "except" => return parts(),
            "anyName" => Namespaces::any(),
            "nsName" => Namespaces::Only([own].into()),
            _ => return Err(node.error(format!("expected a name class, found `{}`", node.name))),
        };
        // A less B is the complement of the union of B with A's complement.
        let mut left_out = parts()?;
        left_out.add(Self::within(namespaces.complement()));
        Ok(Self { namespaces: left_out.namespaces.complement(), ..left_out })
    }

    fn within(namespaces: Namespaces) -> Self {
        Self { namespaces, exceptions: BTreeSet::new() }
    }

    fn contains(&self, name: &Name) -> bool {
        self.namespaces.contains(&name.namespace) != self.exceptions.contains(name)
    }

    fn add(&mut self, other: Self) {
        if self.namespaces.is_empty() && other.namespaces.is_empty() {
            return self.exceptions.extend(other.exceptions);
        }
        let namespaces = self.namespaces.union(&other.namespaces);
        let is_exception = |name: &&Name| {
            (self.contains(name) || other.contains(name)) != namespaces.contains(&name.namespace)
        };
        let exceptions = self.exceptions.union(&other.exceptions).filter(is_exception).cloned();
        *self = Self { exceptions: exceptions.collect(), namespaces };
    }

    pub fn into_classes(self) -> Vec<NameClass> {
        let Self { namespaces, exceptions } = self;
        let (except, exact): (_, BTreeSet<_>) =
            exceptions.into_iter().partition(|name| namespaces.contains(&name.namespace));
        let wildcard = (!namespaces.is_empty()).then(|| Wildcard { namespaces, except }.into());
        exact.into_iter().map(NameClass::Exact).chain(wildcard).collect()
    }
}
