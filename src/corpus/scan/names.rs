//! The names of all documents, numbered, and the prefixes that are in scope.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::limits;
use crate::schema::{Name, XML_NAMESPACE, is_name_character};
use crate::source::{Error, Result};

/// An expanded name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::corpus) struct NameId(u32);

/// A name as written.
struct Spelling {
    prefix: usize,
    local: Arc<str>,
    /// What it meant when last seen on an element, and on an attribute.
    last: [Option<NameId>; 2],
}

#[derive(Default)]
pub(in crate::corpus) struct Names {
    names: Vec<Name>,
    ids: FxHashMap<Name, NameId>,
    spellings: FxHashMap<Box<str>, Spelling>,
    /// The empty prefix comes first.
    prefixes: FxHashMap<Box<str>, usize>,
    /// By prefix. The empty namespace is none.
    bound: Vec<Arc<str>>,
    /// Each binding in scope, with what it hides.
    hidden: Vec<(usize, Arc<str>)>,
    /// How many names and prefixes the documents before this one brought.
    earlier: usize,
}

impl Names {
    pub fn get(&self, id: NameId) -> &Name {
        &self.names[id.0 as usize]
    }

    pub(super) fn start_document(&mut self) {
        self.leave(0);
        self.earlier = self.count();
        self.prefix("");
        let xml = self.prefix("xml");
        self.bound[xml] = XML_NAMESPACE.into();
    }

    /// What to [`Self::leave`] at the end of the element that starts now.
    pub(super) fn scope(&self) -> usize {
        self.hidden.len()
    }

    pub(super) fn leave(&mut self, scope: usize) {
        for (prefix, namespace) in self.hidden.drain(scope..).rev() {
            self.bound[prefix] = namespace;
        }
    }

    pub(super) fn bind(&mut self, prefix: &str, namespace: &str) -> Result<()> {
        if (prefix == "xml") != (namespace == XML_NAMESPACE) || prefix == "xmlns" {
            return Err(Error::new(format!(
                "the prefix `{prefix}` cannot stand for {namespace:?}"
            )));
        }
        let prefix = self.prefix(prefix);
        self.hidden.push((prefix, std::mem::replace(&mut self.bound[prefix], namespace.into())));
        self.check_count()
    }

    pub(super) fn expand(&mut self, written: &str, is_attribute: bool) -> Result<NameId> {
        let Some(spelling) = self.spellings.get_mut(written) else {
            self.learn(written)?;
            return self.expand(written, is_attribute);
        };
        let has_prefix = spelling.prefix != 0;
        let namespace = if is_attribute && !has_prefix { "" } else { &self.bound[spelling.prefix] };
        let last = &mut spelling.last[usize::from(is_attribute)];
        if let Some(id) = last.filter(|id| *self.names[id.0 as usize].namespace == *namespace) {
            return Ok(id);
        } else if has_prefix && namespace.is_empty() {
            return Err(Error::new(format!("the prefix of `{written}` is not declared")));
        }
        let name = Name::new(namespace, Arc::clone(&spelling.local));
        let id = *self.ids.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            NameId(self.names.len() as u32 - 1)
        });
        *last = Some(id);
        self.check_count().map(|()| id)
    }

    fn learn(&mut self, written: &str) -> Result<()> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        if !is_name(local) || written.contains(':') && !is_name(prefix) {
            let shown: String = written.chars().take(40).collect();
            return Err(Error::new(format!("expected a name, found {shown:?}")));
        }
        let spelling =
            Spelling { prefix: self.prefix(prefix), local: local.into(), last: [None; 2] };
        self.spellings.insert(written.into(), spelling);
        Ok(())
    }

    fn prefix(&mut self, prefix: &str) -> usize {
        self.prefixes.get(prefix).copied().unwrap_or_else(|| {
            self.prefixes.insert(prefix.into(), self.bound.len());
            self.bound.push(Arc::default());
            self.bound.len() - 1
        })
    }

    fn count(&self) -> usize {
        self.names.len().max(self.spellings.len()) + self.bound.len()
    }

    fn check_count(&self) -> Result<()> {
        match self.count() {
            count if count - self.earlier > limits::NEW_NAMES => {
                Err(limits::exceeded("different names", limits::NEW_NAMES))
            }
            count if count > limits::NAMES => {
                Err(limits::exceeded("different names in all documents", limits::NAMES))
            }
            _ => Ok(()),
        }
    }
}

/// Whether this is an `NCName`.
pub(super) fn is_name(text: &str) -> bool {
    let cannot_start = |it| matches!(it, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}');
    text.starts_with(|it| !cannot_start(it))
        && text.chars().all(|it| it != ':' && is_name_character(it))
}
