//! Keys: what a test in the text says about a node, besides its type.

use std::fmt::Write;

use itertools::Itertools;

use super::forms::Expr;
use super::symbols::{Interner, Key, Kind, Symbols, Test};
use crate::keys::{Common, Values};

/// Some equalities between values of a query and of an update, which must all hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Proviso(pub(crate) u32);

impl Proviso {
    /// No equality at all.
    pub const ALWAYS: Self = Self(0);
}

/// The most equalities in one proviso. To leave one out is always sound.
const MOST_EQUALITIES: usize = 3;

/// Which nodes a key speaks of, from the one that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// The node so many levels above.
    Up(u8),
    Ancestors,
    AncestorsOrSelf,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Property {
    /// It passes one of these tests.
    Named(Vec<Test>),
    /// Some node at the end of these steps down has one of these values.
    Valued {
        path: Vec<Test>,
        values: Values,
        /// Whether the lack of such a node counts as the empty string.
        or_empty: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct KeyParts {
    /// Stands for the test in the text, so that no two subjects share a key.
    pub site: Option<Expr>,
    /// Whether some node in `reach` has the property. Otherwise none has.
    pub holds: bool,
    pub reach: Reach,
    pub property: Property,
}

impl KeyParts {
    pub fn at(path: Vec<Test>, values: Values) -> Self {
        let property = Property::Valued { path, values, or_empty: false };
        Self { site: None, holds: true, reach: Reach::Up(0), property }
    }

    pub fn opposite(&self) -> Self {
        Self { holds: !self.holds, ..self.clone() }
    }

    /// The steps down to its value.
    pub fn path(&self) -> &[Test] {
        match &self.property {
            Property::Valued { path, .. } => path,
            Property::Named(_) => &[],
        }
    }

    /// The same, for the node that the first step down reaches.
    pub fn below(&self) -> Self {
        let mut lower = self.clone();
        if let Property::Valued { path, .. } = &mut lower.property {
            path.drain(..path.len().min(1));
        }
        lower
    }

    /// What follows for the parent of a node that has this key.
    pub fn above(&self) -> Option<Self> {
        let reach = match self.reach {
            // The name tests themselves find the ancestors that pass.
            _ if self.holds && matches!(self.property, Property::Named(_)) => return None,
            Reach::Up(levels) => Reach::Up(levels.checked_sub(1)?),
            Reach::Ancestors | Reach::AncestorsOrSelf => Reach::AncestorsOrSelf,
        };
        Some(Self { reach, ..self.clone() })
    }
}

/// The keys in use, the lists of them that states carry, and the provisos.
#[derive(Clone, Debug)]
pub(crate) struct KeyTable {
    keys: Interner<KeyParts>,
    /// The first is empty.
    pub lists: Interner<Vec<Key>>,
    provisos: Interner<Vec<(Values, Values)>>,
}

impl Default for KeyTable {
    fn default() -> Self {
        let (keys, lists, provisos) = Default::default();
        let mut table = Self { keys, lists, provisos };
        table.value(Values::Any);
        table.value(Values::Missing);
        table.lists.intern(Vec::new());
        table.provisos.intern(Vec::new());
        table
    }
}

impl KeyTable {
    pub fn key(&mut self, parts: KeyParts) -> Key {
        Key(self.keys.intern(parts))
    }

    pub fn value(&mut self, values: Values) -> Key {
        self.key(KeyParts::at(Vec::new(), values))
    }

    pub fn parts(&self, key: Key) -> &KeyParts {
        self.keys.get(key.0)
    }

    /// Each with the query's values first.
    pub fn equalities(&self, proviso: Proviso) -> &[(Values, Values)] {
        self.provisos.get(proviso.0)
    }

    pub fn both(&mut self, left: Proviso, right: Proviso) -> Proviso {
        let mut all = self.equalities(left).to_vec();
        for equality in self.equalities(right) {
            if let Err(place) = all.binary_search(equality) {
                all.insert(place, equality.clone());
            }
        }
        all.truncate(MOST_EQUALITIES);
        Proviso(self.provisos.intern(all))
    }

    /// The steps down to the value that `key` tests on the node itself, as a key of any value.
    pub fn path_of(&mut self, key: Key) -> Option<Key> {
        let KeyParts { reach: Reach::Up(0), property: Property::Valued { path, .. }, .. } =
            self.parts(key)
        else {
            return None;
        };
        Some(self.key(KeyParts::at(path.clone(), Values::Any)))
    }

    /// When a node may have the key `wanted`, if `given` tells its values on the same path.
    pub fn agree_if(&mut self, wanted: Key, given: Key) -> Option<Proviso> {
        let (wanted, given) = (self.parts(wanted), self.parts(given));
        let (
            Property::Valued { values: asked, or_empty: takes_empty, .. },
            Property::Valued { values, or_empty: may_be_missing, .. },
        ) = (&wanted.property, &given.property)
        else {
            return Some(Proviso::ALWAYS);
        };
        let is_missing = *values == Values::Missing;
        let (asked, found) = match (wanted.holds, given.holds) {
            (true, true) if is_missing && *takes_empty => (asked.clone(), Values::text("")),
            (true, true) => (asked.clone(), values.clone()),
            (true, false) if !takes_empty => (asked.clone(), values.others()),
            // A node without the key fails the test.
            (false, true) if !is_missing && !may_be_missing => (asked.others(), values.clone()),
            _ => return Some(Proviso::ALWAYS),
        };
        match asked.common(&found) {
            Common::Never => None,
            Common::IfEqual => Some(Proviso(self.provisos.intern(vec![(asked, found)]))),
            Common::Maybe => Some(Proviso::ALWAYS),
        }
    }

    /// A key much as a predicate would ask for it.
    pub fn key_text(&self, key: Key, symbols: &Symbols) -> String {
        let KeyParts { holds, reach, property, .. } = self.parts(key);
        let step = |&test: &Test| {
            let (kinds, name) = symbols.test_parts(test);
            let at = if kinds == Kind::Attribute.into() { "@" } else { "" };
            format!("{at}{}", symbols.pattern(name))
        };
        let mut text = match *reach {
            Reach::Up(levels) => "../".repeat(levels.into()),
            Reach::Ancestors => "ancestor::*/".to_owned(),
            Reach::AncestorsOrSelf => "ancestor-or-self::*/".to_owned(),
        };
        let _ = match property {
            Property::Named(tests) => write!(text, "self::{}", tests.iter().map(step).join("|")),
            Property::Valued { path, values, .. } if path.is_empty() => write!(text, ".{values}"),
            Property::Valued { path, values, .. } => {
                write!(text, "{}{values}", path.iter().map(step).join("/"))
            }
        };
        if *holds { text } else { format!("not({text})") }
    }

    /// A proviso with the query's values on the left.
    pub fn proviso_text(&self, proviso: Proviso) -> String {
        let one = |(asked, found): &(Values, Values)| {
            format!("{}{found}", asked.to_string().trim_start_matches('='))
        };
        match self.equalities(proviso) {
            [] => "always".to_owned(),
            all => all.iter().map(one).join(" and "),
        }
    }
}
