//! XML Schema 1.0 and 1.1.
//!
//! In: the tree of the main schema document. Out: the element types of every way in which a
//! validator may read it. The `loader` gathers `components`, and the `reader` gives them meaning.

mod attributes;
mod complex_types;
mod components;
mod definition;
mod derivation;
mod elements;
mod loader;
mod reader;
mod readings;
mod schema_element;
mod shape;
mod simple_types;
mod versioning;
mod wildcards;

pub(super) use readings::read;
pub(super) use schema_element::NAMESPACE;
