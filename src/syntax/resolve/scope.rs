//! Nested scopes with look-up in constant time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Words with namespaces: prefixes with what they stand for, or variables' local names with theirs.
#[derive(Default)]
pub(super) struct Scope {
    /// For each word, from the outermost binding to the innermost.
    namespaces: FxHashMap<String, Vec<Arc<str>>>,
    bound: Vec<String>,
}

impl Scope {
    pub(super) fn bind(&mut self, word: &str, namespace: Arc<str>) {
        self.namespaces.entry(word.to_owned()).or_default().push(namespace);
        self.bound.push(word.to_owned());
    }

    pub(super) fn get(&self, word: &str) -> &[Arc<str>] {
        self.namespaces.get(word).map_or(&[], Vec::as_slice)
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.bound.iter().map(String::as_str)
    }

    /// A point to [`Self::unwind`] to.
    pub(super) fn mark(&self) -> usize {
        self.bound.len()
    }

    /// Undoes the bindings made since `mark`.
    pub(super) fn unwind(&mut self, mark: usize) {
        for word in self.bound.drain(mark..) {
            self.namespaces.get_mut(&word).and_then(Vec::pop);
        }
    }
}
