//! What is known while a schema is read: its grammars, and what each element inherits.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pattern::Pattern;
use crate::schema::TypeId;
use crate::schema::address::identity;
use crate::schema::builder::Builder;
use crate::schema::files::Files;
use crate::schema::limits::{Budget, Recursive};
use crate::schema::node::Node;

pub(in crate::schema) const NAMESPACE: &str = "http://relaxng.org/ns/structure/1.0";

/// Like `ns`, but not inherited by the elements inside: what a prefix means in the compact syntax.
/// No attribute in XML can have this name.
pub(super) const OWN_NS: &str = "own ns";

pub(super) struct Reader<'a> {
    pub files: &'a mut Files,
    pub builder: Builder,
    pub budget: Budget,
    pub grammars: Vec<Grammar>,
    /// By file, inherited namespace and grammar.
    pub externals: FxHashMap<(PathBuf, Arc<str>, Option<usize>), Rc<Pattern>>,
    /// Elements whose content is yet to be read, since it may refer back to them.
    pub pending: Vec<(Vec<TypeId>, Vec<Rc<Node>>, Context)>,
}

impl Recursive for Reader<'_> {
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

/// What an element of a schema inherits from those around it.
#[derive(Clone, Default)]
pub(super) struct Context {
    pub namespace: Arc<str>,
    pub datatypes: Arc<str>,
    /// An index into the reader's grammars.
    pub grammar: Option<usize>,
    /// The files that led here, the last one included.
    pub files: Rc<Vec<Rc<PathBuf>>>,
}

impl Context {
    pub fn of_root(root: &Node) -> Self {
        let path = root.place.source().path().map(identity).map(Rc::new);
        Self { files: Rc::new(Vec::from_iter(path)), ..Self::default() }
    }

    pub fn inside(&self, node: &Node) -> Self {
        let own = |name, inherited| node.raw(name).map_or_else(|| Arc::clone(inherited), Arc::from);
        Self {
            namespace: own("ns", &self.namespace),
            datatypes: own("datatypeLibrary", &self.datatypes),
            grammar: self.grammar,
            files: Rc::clone(&self.files),
        }
    }
}

pub(super) struct Grammar {
    pub parent: Option<usize>,
    pub definitions: FxHashMap<String, Definition>,
}

pub(super) enum Definition {
    /// Each `define` of the name, to be combined.
    Unread(Vec<(Rc<Node>, Context)>),
    Reading,
    Read(Rc<Pattern>),
}
