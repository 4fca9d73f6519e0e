//! The keys that a state carries.
//!
//! A state with a key stands for the nodes that have that key at some time: before the update,
//! after it, or in between. All that is below them comes with them, whenever it is there.

use super::ids::{State, Type};
use super::universe::{Origin, Realm, StateParts, Universe};
use crate::core::{Key, Kind, Name, Pattern, Property, Reach, Test};
use crate::schema::NameClass;

/// The most keys on one state. Rules count up to it. To leave a key out is always sound.
const MOST_KEYS: usize = 6;

impl Universe {
    pub fn keys_on(&self, state: State) -> &[Key] {
        self.keys.lists.get(self.parts(state).keys)
    }

    /// Only the nodes inside documents are told apart by keys.
    fn takes_keys(&self, state: State) -> bool {
        let parts = self.parts(state);
        parts.realm != Realm::Constructed && self.kind(parts.node) != Kind::Document
    }

    pub fn with_key(&mut self, state: State, key: Key) -> Option<State> {
        let (parts, own) = (*self.parts(state), self.keys.parts(key));
        let says_more = match (own.reach, &own.property) {
            (Reach::Up(0), Property::Named(tests)) => {
                let is_open = !self.symbols.pattern(parts.name).is_exact();
                self.is_wildcard(parts.node) && is_open
                    || tests.iter().any(|&test| self.surely_passes(state, test))
            }
            // A text node may be joined with its neighbours.
            (Reach::Up(0), _) => matches!(self.kind(parts.node), Kind::Element | Kind::Attribute),
            _ => true,
        };
        let keys = self.keys_on(state);
        if !says_more || !self.takes_keys(state) || keys.contains(&key) || keys.len() == MOST_KEYS {
            return Some(state);
        }
        let keys = [keys, &[key]].concat();
        let keys = self.keys.lists.intern(keys);
        self.reach(StateParts { keys, ..parts })
    }

    pub fn has_opposite(&self, state: State, key: Key) -> bool {
        let table = &self.keys;
        let is_opposite = |&own: &Key| {
            let (own, other) = (table.parts(own), table.parts(key));
            own.holds != other.holds
                && (own.site, own.reach, &own.property)
                    == (other.site, other.reach, &other.property)
        };
        self.takes_keys(state) && self.keys_on(state).iter().any(is_opposite)
    }

    pub fn key_above(&mut self, state: State, key: Key) -> Option<Key> {
        let upper = self.keys.parts(key).above().filter(|_| self.takes_keys(state))?;
        Some(self.keys.key(upper))
    }

    /// Whether `key` denies a name that the nodes in `state` have, unless they are renamed.
    pub fn denies_name(&self, key: Key, state: State) -> bool {
        let own = self.keys.parts(key);
        let Property::Named(tests) = &own.property else { return false };
        !own.holds
            && matches!(own.reach, Reach::Up(0) | Reach::AncestorsOrSelf)
            && self.takes_keys(state)
            && tests.iter().any(|&test| self.surely_passes(state, test))
    }

    fn surely_passes(&self, state: State, test: Test) -> bool {
        let (&StateParts { node, name, .. }, (kinds, wanted)) =
            (self.parts(state), self.symbols.test_parts(test));
        let Pattern { namespace, local } = self.symbols.pattern(wanted);
        let is_within = |own: Name| {
            let own = self.symbols.pattern(own);
            (namespace.is_none() || *namespace == own.namespace)
                && (local.is_none() || *local == own.local)
        };
        let by_type = match self.fixed(node).map(|fixed| &fixed.names) {
            Some(Some(NameClass::Exact(_))) => self.may_be_named(node, wanted),
            Some(Some(NameClass::Spelt(_))) => {
                let is_anywhere = namespace.is_none();
                let is_nowhere = namespace.as_deref() == Some("")
                    && self.is_unqualified(node)
                    && !self.inserted_from(state).is_some_and(|it| self.is_built_qualified(it));
                (is_anywhere || is_nowhere) && self.may_be_named(node, wanted)
            }
            Some(_) => false,
            None => self.made(node).is_some_and(|made| is_within(made.name)),
        };
        kinds.contains(self.kind(node)) && (by_type || is_within(name))
    }

    /// Whether `node` is a DTD's type, whose elements the DTD gives no way into a namespace. Name
    /// tests and constructors match it in any.
    pub fn is_unqualified(&self, node: Type) -> bool {
        let names = self.fixed(node).and_then(|fixed| fixed.names.as_ref());
        matches!(names, Some(NameClass::Spelt(spelt)) if !spelt.contains(':'))
            && !self.schema.has_default_namespace
    }

    /// Whether a constructor builds the nodes of type `source`, perhaps in a namespace.
    pub fn is_built_qualified(&self, source: Type) -> bool {
        let namespace = |name| self.symbols.pattern(name).namespace.as_deref();
        self.made(source).is_some_and(|made| namespace(made.name) != Some(""))
    }

    /// The type of what the nodes in `state` are made from, if an update inserts them.
    pub fn inserted_from(&self, state: State) -> Option<Type> {
        let Origin::Inserted(_, source) = self.parts(state).origin else { return None };
        Some(source)
    }
}
