//! Schemas in any language, as one extended DTD.
//!
//! In: a DTD, an XML Schema or a RELAX NG schema, with the files that it refers to. Out: a
//! [`Schema`] of element types, and for readers of documents, what a DOCTYPE declares.

mod address;
mod builder;
mod content;
mod dtd;
mod files;
mod limits;
mod merge;
mod model;
mod name;
mod namespace_limit;
mod node;
mod opening;
mod options;
mod order;
mod relaxng;
mod root;
#[cfg(test)]
mod tests;
mod type_id;
mod value_type;
mod xml;
mod xsd;

pub(crate) use content::{Particle, ParticleId};
pub(crate) use dtd::{DocumentType, is_name_character};
pub use model::Schema;
pub(crate) use model::{Attribute, ElementType, Presence};
pub(crate) use name::{Name, NameClass, Namespaces, Wildcard, XML_NAMESPACE, XSI_NAMESPACE};
pub(crate) use opening::OpeningKind;
pub use options::SchemaOptions;
pub(crate) use order::Child;
pub(crate) use type_id::TypeId;
pub(crate) use value_type::{Facets, ValueType, Variety};
