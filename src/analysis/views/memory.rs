//! What is known of the updates that were asked about last.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::dialect::Dialect;
use crate::source::Span;
use crate::syntax::Expression;

/// The most updates that are remembered.
const MOST_UPDATES: usize = 256;
/// The most bytes of their texts, with those of the modules that they import.
const MOST_BYTES: usize = 16 << 20;

/// All that an update is made from. A module that has been edited makes another update.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Text {
    dialect: Dialect,
    whole: Span,
    stored_parameters: usize,
    /// The name and the text of each module.
    modules: Vec<[String; 2]>,
}

impl Text {
    pub fn of(update: &Expression) -> Self {
        let statements = std::iter::once(update).chain(update.later_statements());
        let sources = statements.flat_map(Expression::modules).map(|module| &module.source);
        Self {
            dialect: update.dialect(),
            whole: update.location().span(),
            stored_parameters: update.stored_parameters(),
            modules: sources.map(|it| [it.name().to_owned(), it.text().to_owned()]).collect(),
        }
    }

    fn bytes(&self) -> usize {
        self.modules.iter().flatten().map(String::len).sum()
    }
}

pub(super) struct Memory<T>(Mutex<Entries<T>>);

struct Entries<T> {
    /// Each with when it was last used.
    known: FxHashMap<Arc<Text>, (Arc<T>, u64)>,
    clock: u64,
    bytes: usize,
}

impl<T> Memory<T> {
    pub fn new() -> Self {
        Self(Mutex::new(Entries { known: FxHashMap::default(), clock: 0, bytes: 0 }))
    }

    pub fn get(&self, text: &Text) -> Option<Arc<T>> {
        let Entries { known, clock, .. } =
            &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (value, used) = known.get_mut(text)?;
        *clock += 1;
        *used = *clock;
        Some(Arc::clone(value))
    }

    /// Forgets those that have gone unused for longest, until there is room.
    pub fn insert(&self, text: Text, value: Arc<T>) {
        let Entries { known, clock, bytes } =
            &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let added = text.bytes();
        if added > MOST_BYTES || known.contains_key(&text) {
            return;
        }
        while (known.len() == MOST_UPDATES || *bytes + added > MOST_BYTES)
            && let Some((oldest, _)) = known.iter().min_by_key(|(_, (_, used))| *used)
        {
            *bytes -= oldest.bytes();
            known.remove(&Arc::clone(oldest));
        }
        (*clock, *bytes) = (*clock + 1, *bytes + added);
        known.insert(Arc::new(text), (value, *clock));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_update_that_has_gone_unused_for_longest_is_forgotten() {
        let text = |number: usize| Text::of(&Expression::parse(number.to_string()).unwrap());
        let memory = Memory::new();
        for number in 0..=MOST_UPDATES {
            memory.insert(text(number), Arc::new(number));
            assert_eq!(memory.get(&text(0)).as_deref(), Some(&0));
        }
        assert_eq!(memory.get(&text(1)), None);
        assert_eq!(memory.get(&text(2)).as_deref(), Some(&2));
    }
}
