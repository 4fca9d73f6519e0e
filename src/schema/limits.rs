//! What a schema may cost to read. `docs/schemas.md` states these figures.

use crate::source::{Error, Location, Result};

/// Brackets in a content model, or elements in a schema document, one inside the other.
pub(super) const NESTING: usize = 500;
/// Entities or catalogs that refer to one another in a row.
pub(super) const ENTITY_NESTING: usize = 100;
/// Definitions and files that refer to one another in a row, with the elements between them.
pub(super) const REFERENCE_DEPTH: usize = 5_000;
/// The bytes that all entity references of a DTD or document stand for.
pub(super) const EXPANDED_BYTES: usize = 64 << 20;
/// Entity references, tags, and parts of definitions, each time that they are used.
pub(super) const STEPS: usize = 2_000_000;
/// Files, each time that they are read.
pub(super) const FILES: usize = 10_000;
/// The bytes of those files.
pub(super) const FILE_BYTES: usize = 64 << 20;
/// The prefixes in scope on one element of a schema document.
pub(super) const NAMESPACES: usize = 500;
pub(super) const TYPES: usize = 100_000;
/// A few types can have many: with `ANY`, each is a child of each.
pub(super) const PARENT_CHILD_PAIRS: usize = 2_000_000;
/// The ways in which validators may read one XML Schema, as far as they differ.
pub(super) const READINGS: usize = 16;

const EXCEEDED: &str = "the schema is past the limit of";

pub(super) fn exceeded(what: &str, limit: usize) -> Error {
    Error::new(format!("{EXCEEDED} {limit} {what}"))
}

/// Such an error says nothing against the schema: a validator may well accept it.
pub(super) fn is_exceeded(error: &Error) -> bool {
    error.message.starts_with(EXCEEDED)
}

/// What a reader has used so far.
#[derive(Default)]
pub(super) struct Budget {
    depth: usize,
    steps: usize,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps > STEPS { Err(exceeded("uses of definitions", STEPS)) } else { Ok(()) }
    }
}

/// A reader that recurses as deeply as its input says.
pub(super) trait Recursive: Sized {
    fn budget(&mut self) -> &mut Budget;

    /// Takes one step down, with room on the stack. An error without a place gets this one.
    fn nested<T>(
        &mut self,
        place: &Location,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let budget = self.budget();
        budget.depth += 1;
        let result = if budget.depth > REFERENCE_DEPTH {
            Err(exceeded("nested definitions", REFERENCE_DEPTH))
        } else {
            budget.spend(1).and_then(|()| with_stack(|| step(self)))
        };
        self.budget().depth -= 1;
        result.map_err(|error| placed(error, || place.clone()))
    }
}

pub(super) fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, step)
}

/// Gives a place to an error that has none.
pub(super) fn placed(error: Error, place: impl FnOnce() -> Location) -> Error {
    if error.location.is_some() { error } else { error.at(place()) }
}
