//! The small values that the core language is made of: names, node tests, axes and roles.

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::glob;

/// Declares an enum whose constants rules can name, with the list of them all.
macro_rules! constants {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $name {
            /// Every constant with its name in rules, in the order of their numbers.
            pub(crate) const ALL: &[(&str, Self)] = &[$((stringify!($variant), Self::$variant),)*];
        }
    };
}
pub(crate) use constants;

constants! {
    /// What a query depends on, of a node that it reads.
    Role {
        /// The node's being there.
        Used,
        /// Its name.
        Name,
        /// Its being there, and its string value.
        Value,
        /// All of it: the paper's return chains.
        Subtree,
        /// The namespaces that it brings into scope.
        Namespaces,
        /// Its being there, as an ancestor of a node that is read.
        Ancestor,
        /// Its being the root of a tree that is reached at all.
        Reach,
        /// The order in which children are inserted into it. Only updates have this role.
        Children,
        /// Its value being replaced last. Only updates have this role.
        Overwritten,
    }
}

constants! {
    /// An axis of the core language. `following` and `preceding` are made of these.
    Axis {
        /// `self`
        Itself,
        /// `child`
        Child,
        /// `attribute`
        Attribute,
        /// `descendant`
        Descendant,
        /// `descendant-or-self`
        DescendantOrSelf,
        /// `parent`
        Parent,
        /// `ancestor`
        Ancestor,
        /// `ancestor-or-self`
        AncestorOrSelf,
        /// `following-sibling`
        FollowingSibling,
        /// `preceding-sibling`
        PrecedingSibling,
    }
}

constants! {
    /// The kind of an item.
    Kind {
        /// A document node.
        Document,
        /// An element.
        Element,
        /// An attribute.
        Attribute,
        /// A text node.
        Text,
        /// A comment.
        Comment,
        /// A processing instruction.
        Instruction,
        /// A namespace node.
        Namespace,
        /// An atomic value.
        Atomic,
        /// A function item, a map or an array.
        Function,
        /// A pending update.
        Pending,
        /// A place among the children of a node, which a sibling step passes through.
        Gap,
    }
}

constants! {
    /// Where an insertion puts its nodes.
    Position {
        /// `into`
        Into,
        /// `as first into`
        First,
        /// `as last into`
        Last,
        /// `before`
        Before,
        /// `after`
        After,
    }
}

constants! {
    /// An operator that filters one set of nodes by another.
    SetOperator {
        /// `intersect`
        Intersect,
        /// `except`
        Except,
    }
}

constants! {
    /// Which documents an expression runs on.
    Side {
        /// Those that fit the schema. An update runs on these.
        Before,
        /// Also those that the update makes of them. A query runs on these.
        After,
    }
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kinds(u16);

impl Kinds {
    pub const NONE: Self = Self(0);
    /// What the child axis can reach.
    pub const CHILD: Self =
        Self::of(&[Kind::Element, Kind::Text, Kind::Comment, Kind::Instruction]);
    pub const NODE: Self =
        Self::CHILD.union(Self::of(&[Kind::Document, Kind::Attribute, Kind::Namespace]));
    pub const ITEM: Self = Self::NODE.union(Self::of(&[Kind::Atomic, Kind::Function]));

    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << *first as u16).union(Self::of(rest)),
        }
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn without(self, kind: Kind) -> Self {
        Self(self.0 & !Self::from(kind).0)
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & Self::from(kind).0 != 0
    }
}

impl From<Kind> for Kinds {
    fn from(kind: Kind) -> Self {
        Self::of(&[kind])
    }
}

/// A name, a wildcard, or the constant key of a map or array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(crate) u32);

impl Name {
    /// `*`, and any name or key that is computed.
    pub const ANY: Self = Self(0);
}

/// A node test: some kinds of item, and a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Test(pub(crate) u32);

/// That a node passes, or fails, a test of a value or of a name. Also a value alone, or a path alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(pub(crate) u32);

impl Key {
    /// Any value.
    pub const ANY: Self = Self(0);
    /// No value: the node that would hold it is not there.
    pub const MISSING: Self = Self(1);
}

/// What a [`Name`] stands for. `None` is a wildcard.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    pub namespace: Option<Arc<str>>,
    pub local: Option<Arc<str>>,
}

/// Which of the things that are stored at an address are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stored {
    Document,
    /// A document that fits the analyzer's own schema.
    Fitting,
    /// The entry that stands for a folder or a database itself.
    Folder,
    /// A document or a folder.
    Any,
    /// A part of the outside state, whose address is its name.
    Cell,
}

// No namespace has a space, and no name starts with one.
const STORED: [(Stored, &str); 5] = [
    (Stored::Document, " document"),
    (Stored::Fitting, " fitting"),
    (Stored::Folder, " folder"),
    (Stored::Any, " stored"),
    (Stored::Cell, " cell"),
];

impl Pattern {
    /// The name of what is stored at a resolved `address`, which is a glob.
    pub fn at(kind: Stored, address: &str) -> Self {
        Self::exact(STORED[kind as usize].1, address)
    }

    pub fn cell(name: &str) -> Self {
        Self::at(Stored::Cell, name)
    }

    pub fn stored(&self) -> Option<(Stored, &str)> {
        let namespace = self.namespace.as_deref().filter(|it| it.starts_with(' '))?;
        Some((STORED.iter().find(|(_, known)| *known == namespace)?.0, self.local.as_deref()?))
    }

    pub fn address(&self) -> Option<&str> {
        self.stored().filter(|&(kind, _)| kind != Stored::Cell).map(|(_, address)| address)
    }

    pub fn exact(namespace: &str, local: &str) -> Self {
        Self { namespace: Some(namespace.into()), local: Some(local.into()) }
    }

    /// Reads `local`, `Q{uri}local`, `Q{uri}*`, `*:local` or `*`.
    pub fn parse(text: &str) -> Self {
        let braced = text.strip_prefix("Q{").and_then(|rest| rest.split_once('}'));
        let (namespace, local) = match (braced, text.strip_prefix("*:")) {
            (Some((namespace, local)), _) => (Some(namespace), local),
            (None, Some(local)) => (None, local),
            (None, None) => ((text != "*").then_some(""), text),
        };
        Self { namespace: namespace.map(Arc::from), local: (local != "*").then(|| local.into()) }
    }

    pub fn is_exact(&self) -> bool {
        self.namespace.is_some() && self.local.is_some()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        // It is their types that tell documents from folders.
        if let Some(address) = self.address()
            && let Some(other) = other.address()
        {
            return glob::overlap(address, other);
        }
        let agree =
            |a: &Option<Arc<str>>, b: &Option<Arc<str>>| a.is_none() || b.is_none() || a == b;
        agree(&self.namespace, &other.namespace) && agree(&self.local, &other.local)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stored() {
            Some((Stored::Cell, name)) => return write!(f, "{name}()"),
            Some((_, "/")) => return f.write_str("/"),
            Some((_, address)) => return f.write_str(&glob::shown_as_address(address)),
            None => {}
        }
        let local = self.local.as_deref().unwrap_or("*");
        match self.namespace.as_deref() {
            None if self.local.is_some() => write!(f, "*:{local}"),
            Some("") if self.local.is_some() => f.write_str(local),
            None => f.write_str(local),
            Some(namespace) => write!(f, "Q{{{namespace}}}{local}"),
        }
    }
}

/// Numbers values in the order in which they are first seen.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn intern(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }

    pub fn get(&self, number: u32) -> &T {
        &self.values[number as usize]
    }

    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
        self.numbers.retain(|_, &mut number| (number as usize) < count);
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }
}

/// The names and tests in use.
#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    names: Interner<Pattern>,
    tests: Interner<(Kinds, Name)>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut names = Interner::default();
        names.intern(Pattern::default());
        Self { names, tests: Interner::default() }
    }
}

impl Symbols {
    pub fn name(&mut self, pattern: Pattern) -> Name {
        Name(self.names.intern(pattern))
    }

    pub fn pattern(&self, name: Name) -> &Pattern {
        self.names.get(name.0)
    }

    pub fn may_equal(&self, left: Name, right: Name) -> bool {
        left == right
            || left == Name::ANY
            || right == Name::ANY
            || self.pattern(left).overlaps(self.pattern(right))
    }

    pub fn test(&mut self, kinds: impl Into<Kinds>, name: Name) -> Test {
        Test(self.tests.intern((kinds.into(), name)))
    }

    pub fn test_parts(&self, test: Test) -> (Kinds, Name) {
        *self.tests.get(test.0)
    }
}
