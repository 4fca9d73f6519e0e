//! What the user has told us about the world outside an expression.

use crate::core::glob::PATH;
use crate::dialect::{Dialect, Setting};
use crate::models::Functions;

#[derive(Clone, Debug, Default)]
pub(crate) struct Outside {
    pub dialect: Dialect,
    /// Whether the schema says anything at all.
    pub has_schema: bool,
    /// The URIs, or under a dialect the addresses, of documents that fit it; `*` stands for all.
    pub documents: Vec<String>,
    /// The addresses of the stores that have schemas of their own.
    pub stores: Vec<String>,
    pub functions: Vec<Functions>,
    /// Global variables by name, with their values.
    pub variables: Vec<(String, String)>,
    pub atomic_externals: bool,
    /// Whether external variables and the parameters of entry points are no stored nodes.
    pub request_inputs: bool,
    /// Whether the unknown parts of an address, after its known start, are single segments.
    pub plain_segments: bool,
}

impl Outside {
    /// Whether a text can name a store or a cell, and so have effects.
    pub fn has_stores(&self) -> bool {
        self.dialect.meaning().is_database || !self.stores.is_empty() || !self.functions.is_empty()
    }

    /// Whether any stored document may have to fit a schema.
    pub fn has_schemas(&self) -> bool {
        self.has_schema || !self.stores.is_empty()
    }

    /// The resolved form of each address as a user writes it, with `*` for any text.
    pub fn addresses(&self, written: &[String]) -> Vec<String> {
        let resolve = |address: &String| match address.trim_end_matches(['*', '/']) {
            "" => String::new(),
            _ => {
                let address = address.strip_suffix("/*").unwrap_or(address);
                let glob = address.replace('*', &PATH.to_string());
                self.dialect.meaning().locations.resolve(&glob, Setting::default())
            }
        };
        written.iter().map(resolve).collect()
    }
}
