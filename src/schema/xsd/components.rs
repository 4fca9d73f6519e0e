//! The global components of a schema, gathered from all its documents.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::schema_element::{Item, Kind};
use crate::schema::Name;
use crate::schema::files::{self, Reference};
use crate::schema::node::Node;
use crate::source::{Diagnostic, Error, Result, nearest};

#[derive(Default)]
pub(super) struct Components {
    /// In the order of their documents.
    all: Vec<(Kind, Name, Item)>,
    positions: FxHashMap<(Kind, Name), usize>,
    /// The namespaces that are imported without a file.
    pub unlocated: Vec<Arc<str>>,
    pub warnings: Vec<Diagnostic>,
}

impl Components {
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = (&Name, &Item)> {
        self.all.iter().filter(move |it| it.0 == kind).map(|(_, name, item)| (name, item))
    }

    pub fn get(&self, kind: Kind, name: &Name) -> Option<&Item> {
        self.positions.get(&(kind, name.clone())).map(|&position| &self.all[position].2)
    }

    /// The component that `from` means by `name`.
    pub fn find(&self, kind: Kind, name: &Name, from: &Item) -> Result<Item> {
        match from.redefined.as_deref() {
            Some((old_kind, old_name, old)) if (*old_kind, old_name) == (kind, name) => {
                Ok(old.clone())
            }
            _ => self.get(kind, name).cloned().ok_or_else(|| self.undefined(kind, name, from)),
        }
    }

    pub fn undefined(&self, kind: Kind, name: &Name, from: &Item) -> Error {
        let error = from.error(format!("the {} `{name}` is not defined", kind.noun()));
        let names = || self.of_kind(kind).map(|(name, _)| name);
        if self.unlocated.contains(&name.namespace) {
            let help = files::catalog_help(Reference::Uri(&name.namespace));
            error.with_help(format!("its import has no `schemaLocation`: {help}"))
        } else if let Some(other) = names().find(|other| other.local == name.local) {
            error.with_help(format!("there is `{other}`, in another namespace"))
        } else if let Some(near) = nearest(&name.local, names().map(|name| &*name.local)) {
            error.with_help(format!("did you mean `{near}`?"))
        } else {
            error
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// How many were defined before this one.
    pub fn position(&self, kind: Kind, name: &Name) -> Option<usize> {
        self.positions.get(&(kind, name.clone())).copied()
    }

    /// Adds a component, or puts it in the place of the one with its name.
    pub fn set(&mut self, kind: Kind, name: Name, item: Item) {
        match self.position(kind, &name) {
            Some(position) => self.all[position].2 = item,
            None => {
                self.positions.insert((kind, name.clone()), self.all.len());
                self.all.push((kind, name, item));
            }
        }
    }

    /// Equal for the same parts of the same texts, in whatever order they were found.
    pub fn fingerprint(&self) -> u64 {
        let mut documents = FxHashMap::default();
        let mut of_component = |(kind, name, item): &(Kind, Name, Item)| {
            let hasher = &mut DefaultHasher::new();
            (kind, name).hash(hasher);
            for item in std::iter::successors(Some(item), |it| Some(&it.redefined.as_ref()?.2)) {
                let settings = &item.document.root;
                for source in [item.place.source(), settings.place.source()] {
                    let of_text = documents.entry(Arc::as_ptr(source)).or_insert_with(|| {
                        let mut hasher = DefaultHasher::new();
                        source.text().hash(&mut hasher);
                        hasher.finish()
                    });
                    of_text.hash(hasher);
                }
                let open_content = settings.child(&["defaultOpenContent"]);
                let mut pending: Vec<&Rc<Node>> = open_content.into_iter().collect();
                pending.push(&item.node);
                while let Some(node) = pending.pop() {
                    node.place.span().hash(hasher);
                    pending.extend(&node.children);
                }
            }
            hasher.finish()
        };
        self.all.iter().fold(0, |sum, component| sum.wrapping_add(of_component(component)))
    }
}
