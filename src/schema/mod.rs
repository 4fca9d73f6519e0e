//! Schemas in any language, as one extended DTD.

mod builder;
mod content;
mod model;
mod name;
mod order;
mod value;

pub(crate) use content::{Particle, ParticleId};
pub use model::Schema;
pub(crate) use model::{Attribute, ElementType, Presence, TypeId};
pub(crate) use name::{Name, NameClass, Namespaces, Wildcard, XML_NAMESPACE, XSI_NAMESPACE};
pub(crate) use order::Child;
pub(crate) use value::{Facets, ValueType, Variety};
