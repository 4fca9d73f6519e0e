//! Stored documents. Each is a child of the root of all stores, and its address is its name.
//!
//! So opening one is a step, adding one is an insertion, and listing a folder uses what is in it.

use std::sync::Arc;

use super::addresses::is_open;
use super::spelling::Spelling;
use crate::core::glob::{self, PATH, SEGMENT};
use crate::core::{
    Action, Axis, Expr, Kind, Kinds, Name, Op, Pattern, Position, Role, Stored, Tree,
};
use crate::lower::Lowering;
use crate::source::{Diagnostic, Location};

#[derive(Default)]
pub(in crate::lower) struct Stores {
    /// Every document and cell that the text opens.
    pub opened: Option<Expr>,
    /// The addresses of which no start is known, each with the variable that is to blame.
    pub open_addresses: Vec<(Expr, Location, Option<Arc<str>>)>,
}

impl Lowering<'_, '_> {
    /// The children of the root of all stores that have this name.
    pub(super) fn stored(&mut self, name: Pattern) -> Expr {
        let (root, name) = (self.add(Op::Root(Tree::Files)), self.target.symbols.name(name));
        let found = self.step(root, Axis::Child, Kind::Document.into(), name, false);
        let opened = self.opened();
        self.receive(opened, found);
        found
    }

    pub(in crate::lower) fn opened(&mut self) -> Expr {
        let opened = self.stores.opened.unwrap_or_else(|| self.receiver(true));
        *self.stores.opened.insert(opened)
    }

    pub(in crate::lower) fn all_documents(&mut self) -> Expr {
        if self.meaning.is_database {
            return self.stored(Pattern::at(Stored::Document, &PATH.to_string()));
        }
        let (roots, files) =
            ([self.fitting_documents(), self.add(Op::Root(Tree::Foreign))], self.files());
        let roots = self.sequence(roots);
        self.outside.files = Some(self.counter(files));
        roots
    }

    /// The documents that a path without a context starts at.
    pub(in crate::lower) fn context_documents(&mut self) -> Expr {
        let outside = self.target.outside;
        if self.meaning.context_spans_database || !outside.has_schema {
            return self.all_documents();
        }
        let mut stores = outside.addresses(&outside.documents);
        stores.extend(stores.is_empty().then(String::new));
        let each =
            stores.iter().map(|store| Pattern::at(Stored::Fitting, &format!("{store}{PATH}")));
        let each: Vec<Expr> = each.map(|name| self.stored(name)).collect();
        self.sequence(each)
    }

    /// The documents of all the stores that a project declares.
    pub(in crate::lower) fn declared_stores(&mut self) -> Expr {
        let stores = self.target.outside.addresses(&self.target.outside.stores).into_iter();
        let each =
            stores.map(|it| self.stored(Pattern::at(Stored::Document, &format!("{it}{PATH}"))));
        let each: Vec<Expr> = each.collect();
        self.sequence(each)
    }

    /// Whether no other address can lead where those of `spelling` do. In the W3C's XQuery, that
    /// takes a project's word.
    fn is_apart(&self, spelling: &Spelling) -> bool {
        self.meaning.is_database || self.is_within(spelling, &self.target.outside.stores)
    }

    fn is_within(&self, spelling: &Spelling, stores: &[String]) -> bool {
        let declared = self.target.outside.addresses(stores);
        let is_declared = |address: &String| declared.iter().any(|it| address.starts_with(it));
        !declared.is_empty()
            && !spelling.may_be_empty
            && self.resolved(spelling).iter().all(is_declared)
    }

    /// The documents at or below the addresses of `uri`, if those are apart from all others.
    pub(in crate::lower) fn documents_apart(&mut self, uri: Expr) -> Option<Expr> {
        self.is_apart(&self.spelling(uri)).then(|| self.store_primitive("under", &[uri]))?
    }

    /// What is stored at each address of `spelling`, with `below` added to it.
    fn at_addresses(
        &mut self,
        address: Expr,
        spelling: Spelling,
        kind: Stored,
        below: &str,
    ) -> Expr {
        if !self.is_apart(&spelling) {
            let documents = self.documents(address);
            return self.after(vec![(address, Role::Value)], documents);
        }
        let mut each = Vec::new();
        for resolved in self.resolved(&spelling) {
            let is_covered = resolved.ends_with(PATH) && below.starts_with(PATH);
            let whole = if is_covered { resolved.clone() } else { format!("{resolved}{below}") };
            each.push(self.stored(Pattern::at(kind, &whole)));
            self.note_if_open(each[each.len() - 1], &resolved, &spelling);
        }
        let found = self.sequence(each);
        // An engine may raise an error where nothing is stored.
        self.may_fail_on(vec![(found, Role::Used)]);
        self.after(vec![(address, Role::Value)], found)
    }

    fn note_if_open(&mut self, expr: Expr, resolved: &str, spelling: &Spelling) {
        if !is_open(resolved) {
            return;
        }
        let help = match &spelling.blame {
            Some(name) => format!("a project file can give the value of ${name}"),
            None => {
                "start it with a literal; a project file can promise that it has no `..`".into()
            }
        };
        let shown = glob::shown(resolved.trim_end_matches('/'));
        let message = format!("the address {shown} may be in any store");
        self.warn(Diagnostic::new(message).with_help(help));
        self.stores.open_addresses.push((expr, self.location(), spelling.blame.clone()));
    }

    /// Adds a document or a folder with `content` at each address of `address`.
    fn store(&mut self, address: Expr, kind: Stored, content: Expr) -> Expr {
        let spelling = self.spelling(address);
        let nodes = self.only(content, Kinds::NODE, Name::ANY);
        let (copies, _) = self.copied_items(nodes);
        // An engine parses a string, or fetches what it names.
        let texts = self.only(content, Kinds::of(&[Kind::Atomic, Kind::Function]), Name::ANY);
        let parsed = self.fresh(Kinds::CHILD.without(Kind::Text));
        let parsed = if self.is_empty(texts) { texts } else { self.guarded(texts, parsed) };
        let root = self.add(Op::Root(Tree::Files));
        if !self.is_apart(&spelling) {
            return self.update(
                root,
                Action::Put,
                vec![(address, Role::Value), (content, Role::Subtree)],
            );
        }
        for resolved in self.resolved(&spelling) {
            let name = self.target.symbols.name(Pattern::at(kind, &resolved));
            let content = vec![self.sequence([copies, parsed])];
            let document = self.add(Op::Construct { kind: Kind::Document, name, content });
            self.note_if_open(document, &resolved, &spelling);
            // A copy of an empty folder or of a binary has no children, and is made all the same.
            let reads = vec![(address, Role::Value), (texts, Role::Subtree), (nodes, Role::Used)];
            self.update(root, Action::Insert(Position::Into, vec![document]), reads);
        }
        self.empty()
    }

    pub(in crate::lower) fn store_primitive(
        &mut self,
        name: &str,
        arguments: &[Expr],
    ) -> Option<Expr> {
        let first = arguments.first().map(|&address| self.spelling(address));
        let mut spelling = first.unwrap_or_default();
        let (anything, segment) = (PATH.to_string(), format!("{SEGMENT}/"));
        Some(match (name, arguments) {
            ("all", []) if self.meaning.is_database => {
                self.stored(Pattern::at(Stored::Any, &anything))
            }
            ("all", []) => self.all_documents(),
            ("at", &[address]) => self.at_addresses(address, spelling, Stored::Document, ""),
            ("folder", &[address]) => self.at_addresses(address, spelling, Stored::Folder, ""),
            ("in", &[address]) => self.at_addresses(address, spelling, Stored::Any, &segment),
            ("under" | "starting", &[address]) => {
                if name == "starting" {
                    spelling.texts.iter_mut().for_each(|text| text.push(PATH));
                }
                spelling.texts.extend(spelling.may_be_empty.then(|| "/".to_owned()));
                self.at_addresses(address, spelling, Stored::Any, &anything)
            }
            ("store", &[address, content]) => self.store(address, Stored::Document, content),
            ("make-folder", &[address]) => {
                let nothing = self.empty();
                self.store(address, Stored::Folder, nothing)
            }
            ("undeclared", &[address]) => {
                let outside = self.target.outside;
                let is_declared =
                    self.is_within(&spelling, &[&outside.stores[..], &outside.documents].concat());
                if is_declared { self.empty() } else { address }
            }
            ("remove", &[documents]) => self.update(documents, Action::Put, Vec::new()),
            _ => return None,
        })
    }
}
