//! The contents that one declared type may have, given `xsi:type`, and the elements that have them.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definition::Type;
use super::schema_element::{Item, ItemId};
use crate::schema::{Attribute, Name, TypeId};

/// One content that the elements of a declared type may have.
pub(super) struct Shape {
    pub of: Type,
    pub xsi_type: Option<Name>,
    /// The types with simple content that `xsi:type` may name, which only add attributes.
    pub merged: Vec<(Name, Item)>,
    pub attributes: OnceCell<Arc<[Attribute]>>,
}

/// An element type that is declared, and whose content is yet to be read.
pub(super) struct Variant {
    pub id: TypeId,
    pub shape: Rc<Shape>,
    pub fixed: Option<Arc<str>>,
}

/// A declared type, with the derivations that its element blocks. This decides the shapes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Typing {
    pub defined: Option<ItemId>,
    pub built_in: Option<Name>,
    pub blocks: [bool; 2],
}

/// Declarations that agree in all this share their element types.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub name: Name,
    pub typing: Typing,
    pub fixed: Option<Arc<str>>,
    pub doubt: Option<&'static str>,
}

/// For each named type, the types derived from it in one step.
#[derive(Default)]
pub(super) struct Derivations(pub FxHashMap<Name, Vec<Step>>);

pub(super) struct Step {
    pub derived: Name,
    pub is_extension: bool,
}

impl Derivations {
    pub fn add(&mut self, base: Name, derived: Name, is_extension: bool) {
        self.0.entry(base).or_default().push(Step { derived, is_extension });
    }
}
