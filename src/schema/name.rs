//! Names, and sets of them.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// An expanded name. The empty namespace is no namespace.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name {
    pub namespace: Arc<str>,
    pub local: Arc<str>,
}

impl Name {
    pub fn new(namespace: impl Into<Arc<str>>, local: impl Into<Arc<str>>) -> Self {
        Self { namespace: namespace.into(), local: local.into() }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.namespace.is_empty() {
            write!(f, "Q{{{}}}", self.namespace)?;
        }
        f.write_str(&self.local)
    }
}

/// The names that an element or attribute of some type may have.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NameClass {
    Exact(Name),
    /// A DTD's name as spelt, prefix included. It stands for its local part in any namespace.
    Spelt(Arc<str>),
    Wildcard(Arc<Wildcard>),
}

impl NameClass {
    pub fn any() -> Self {
        Wildcard::of(Namespaces::any()).into()
    }

    /// The local name, unless this is a wildcard.
    pub fn local(&self) -> Option<&str> {
        match self {
            Self::Exact(name) => Some(&name.local),
            Self::Spelt(spelt) => Some(spelt.split_once(':').map_or(spelt, |(_, local)| local)),
            Self::Wildcard(_) => None,
        }
    }

    /// Whether some name of this class has this namespace and local name, where `None` is any.
    pub fn may_match(&self, namespace: Option<&str>, local: Option<&str>) -> bool {
        match self {
            Self::Exact(name) => {
                namespace.is_none_or(|namespace| *name.namespace == *namespace)
                    && local.is_none_or(|local| *name.local == *local)
            }
            Self::Spelt(_) => local.is_none() || local == self.local(),
            Self::Wildcard(wildcard) => wildcard.may_match(namespace, local),
        }
    }

    /// Whether this is a wildcard that has a name in no namespace, and lacks its local name in another.
    pub fn depends_on_no_namespace(&self) -> bool {
        let Self::Wildcard(wildcard) = self else { return false };
        let lacks_one = wildcard.namespaces != Namespaces::any()
            || wildcard.except.iter().any(|name| !name.namespace.is_empty());
        wildcard.namespaces.contains("") && lacks_one
    }

    /// What a chain calls a node of this class.
    pub fn label(&self) -> Arc<str> {
        match self {
            Self::Exact(name) if *name.namespace == *XML_NAMESPACE => {
                format!("xml:{}", name.local).into()
            }
            Self::Exact(name) => Arc::clone(&name.local),
            Self::Spelt(spelt) => Arc::clone(spelt),
            Self::Wildcard(_) => "*".into(),
        }
    }
}

impl From<Wildcard> for NameClass {
    fn from(wildcard: Wildcard) -> Self {
        Self::Wildcard(Arc::new(wildcard))
    }
}

/// Every name in some namespaces, but for a few.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wildcard {
    pub namespaces: Namespaces,
    pub except: BTreeSet<Name>,
}

impl Wildcard {
    pub fn of(namespaces: Namespaces) -> Self {
        Self { namespaces, except: BTreeSet::new() }
    }

    fn may_match(&self, namespace: Option<&str>, local: Option<&str>) -> bool {
        let Some(namespace) = namespace else { return true };
        let is_excepted = |local: &str| {
            !self.except.is_empty() && self.except.contains(&Name::new(namespace, local))
        };
        self.namespaces.contains(namespace) && !local.is_some_and(is_excepted)
    }
}

/// A set of namespaces, in which the empty string is no namespace.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespaces {
    Only(BTreeSet<Arc<str>>),
    AllBut(BTreeSet<Arc<str>>),
}

impl Namespaces {
    pub fn any() -> Self {
        Self::AllBut(BTreeSet::new())
    }

    pub fn contains(&self, namespace: &str) -> bool {
        match self {
            Self::Only(listed) => listed.contains(namespace),
            Self::AllBut(listed) => !listed.contains(namespace),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Only(listed) if listed.is_empty())
    }

    pub fn union(&self, other: &Self) -> Self {
        self.complement().intersection(&other.complement()).complement()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Only(left), Self::Only(right)) => Self::Only(left & right),
            (Self::AllBut(left), Self::AllBut(right)) => Self::AllBut(left | right),
            (Self::Only(only), Self::AllBut(but)) | (Self::AllBut(but), Self::Only(only)) => {
                Self::Only(only - but)
            }
        }
    }

    pub fn complement(&self) -> Self {
        match self {
            Self::Only(listed) => Self::AllBut(listed.clone()),
            Self::AllBut(listed) => Self::Only(listed.clone()),
        }
    }
}
