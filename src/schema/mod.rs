//! Schemas in any language, as one extended DTD.

mod builder;
mod content;
mod dtd;
mod files;
mod limits;
mod merge;
mod model;
mod name;
mod namespaces;
mod options;
mod order;
mod relaxng;
mod root;
#[cfg(test)]
mod tests;
mod value;
mod xml;
mod xsd;

pub(crate) use content::{Particle, ParticleId};
pub use model::Schema;
pub(crate) use model::{Attribute, ElementType, Presence, TypeId};
pub(crate) use name::{Name, NameClass, Namespaces, Wildcard, XML_NAMESPACE, XSI_NAMESPACE};
pub use options::SchemaOptions;
pub(crate) use order::Child;
pub(crate) use value::{Facets, ValueType, Variety};
