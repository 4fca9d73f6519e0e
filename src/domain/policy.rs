//! Contexts, which a policy gives to states, and the functions that its rules build them with.
//!
//! A context is a list of types, or a number of which only the length is known.

use super::host_functions::Signature;
use super::ids::{Column, Type};
use super::universe::Universe;

/// Marks a context that is just its length. Any other is a place in [`Universe::chains`].
const COUNTED: u32 = 1 << 31;

impl Universe {
    /// The types in a context, from the last backwards.
    pub fn context_types(&self, context: u32) -> impl Iterator<Item = Type> {
        let link = |context: u32| {
            self.chains.values().get(context as usize).filter(|_| context != 0).copied()
        };
        std::iter::successors(link(context), move |&(shorter, _)| link(shorter)).map(|link| link.1)
    }

    pub fn context_length(&self, context: u32) -> u32 {
        match context & COUNTED {
            0 => self.context_types(context).count() as u32,
            _ => context & !COUNTED,
        }
    }

    fn last_types(&mut self, context: u32, count: usize) -> u32 {
        let types: Vec<Type> = self.context_types(context).take(count).collect();
        types.into_iter().rev().fold(0, |shorter, node| self.chains.intern((shorter, node)))
    }
}

/// Only rules that are read at run time have these.
pub(crate) const CONTEXT_FUNCTIONS: &[Signature] = &[
    Signature {
        name: "followed_by",
        meaning: &["A context with one more type at its end."],
        parameters: &[("context", "Context"), ("node", "Type")],
        result: "Context",
        call: |universe, words| {
            Some(universe.chains.intern((words[0] as u32, Type::from_word(words[1]))).word())
        },
    },
    Signature {
        name: "last_types",
        meaning: &["The context of at most so many types from the end of another."],
        parameters: &[("context", "Context"), ("count", "Count")],
        result: "Context",
        call: |universe, words| {
            Some(universe.last_types(words[0] as u32, words[1] as usize).word())
        },
    },
    Signature {
        name: "deeper",
        meaning: &["The context that is one longer than another, and knows no types."],
        parameters: &[("context", "Context")],
        result: "Context",
        call: |universe, words| {
            Some((COUNTED | (universe.context_length(words[0] as u32) + 1)).word())
        },
    },
    Signature {
        name: "length",
        meaning: &["How long a context is."],
        parameters: &[("context", "Context")],
        result: "Count",
        call: |universe, words| Some(universe.context_length(words[0] as u32).word()),
    },
    Signature {
        name: "occurrences",
        meaning: &["How many times a type stands in a context."],
        parameters: &[("context", "Context"), ("node", "Type")],
        result: "Count",
        call: |universe, words| {
            let types = universe.context_types(words[0] as u32);
            Some(types.filter(|node| node.word() == words[1]).count() as u64)
        },
    },
    Signature {
        name: "times",
        meaning: &["The product of two counts, which stops at the greatest there is."],
        parameters: &[("left", "Count"), ("right", "Count")],
        result: "Count",
        call: |_, words| Some((words[0] as u32).saturating_mul(words[1] as u32).word()),
    },
];
