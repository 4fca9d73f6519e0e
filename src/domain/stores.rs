//! Which addresses the documents of each type may have.

use crate::core::Stored;
use crate::core::glob::{self, PATH};
use crate::schema::Schema;

/// Addresses at or below which every document fits one schema.
pub(crate) struct Store<'a> {
    /// Resolved. With none, such a document may be anywhere, among others.
    pub addresses: Vec<String>,
    /// `None` stands for the analyzer's own.
    pub schema: Option<&'a Schema>,
}

/// Where the nodes of one type are kept.
#[derive(Clone)]
pub(crate) struct Place {
    pub kind: Stored,
    /// The store whose schema they fit.
    pub store: Option<usize>,
    /// Globs, of which each of their addresses fits one.
    within: Vec<String>,
    /// The starts of the addresses that other stores have for themselves.
    except: Vec<String>,
}

impl Place {
    /// One for each of `stores`, and those of all other documents, of folders and of cells.
    pub fn all(stores: &[Store<'_>]) -> Vec<Self> {
        let declared = || stores.iter().flat_map(|store| &store.addresses);
        let place = |kind, store: Option<usize>, own: &[String]| {
            let is_inside = |other: &&String| {
                glob::is_constant(other) && !own.iter().any(|address| address.starts_with(*other))
            };
            let within = own.iter().map(String::as_str).chain(own.is_empty().then_some(""));
            let except = declared().filter(is_inside);
            Self {
                kind,
                store,
                within: within.map(|start| format!("{start}{PATH}")).collect(),
                except: except.filter(|_| kind != Stored::Folder).cloned().collect(),
            }
        };
        let typed = stores.iter().enumerate().map(|(index, store)| {
            let kind = if store.schema.is_some() { Stored::Document } else { Stored::Fitting };
            place(kind, Some(index), &store.addresses)
        });
        let others = [Stored::Document, Stored::Folder, Stored::Cell];
        typed.chain(others.map(|kind| place(kind, None, &[]))).collect()
    }

    /// Whether something of this type may be what is `wanted` at `address`.
    pub fn may_have(&self, wanted: Stored, address: &str) -> bool {
        let is_wanted = match (wanted, self.kind) {
            (Stored::Cell, own) | (own, Stored::Cell) => return own == Stored::Cell,
            (Stored::Any, _) | (Stored::Document, Stored::Fitting) => true,
            (wanted, own) => wanted == own,
        };
        is_wanted
            && self.within.iter().any(|within| glob::overlap(within, address))
            && !self.except.iter().any(|start| glob::known_start(address).starts_with(start))
    }
}
