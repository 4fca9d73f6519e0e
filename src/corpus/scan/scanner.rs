//! From markup to elements and texts: namespaces, entities, defaults and well-formedness.

use std::io::Read;
use std::path::{Path, PathBuf};

use quick_xml::errors::IllFormedError;
use quick_xml::events::{BytesStart, Event};

use super::entities::{Entities, Summary, lone_ampersand, refers_to_itself};
use super::input::{Input, Position};
use super::limits;
use super::names::{NameId, Names};
use crate::schema::SchemaOptions;
use crate::source::{Diagnostic, Error, Result, Source};

/// How many DTDs are kept for the next documents, which mostly have the same.
const KEPT_DOCTYPES: usize = 8;
/// What starting on an entity with markup counts as, in bytes.
const ENTITY_COST: u64 = 32;

pub(in crate::corpus) struct StartTag<'a> {
    pub name: NameId,
    /// Each with whether the DTD brought it. Namespace declarations are no attributes.
    pub attributes: &'a [(NameId, bool)],
    pub position: Position,
}

pub(in crate::corpus) trait Visitor {
    fn start(&mut self, tag: &StartTag<'_>, names: &Names) -> Result<()>;
    /// One text node may come in several parts.
    fn text(&mut self, is_whitespace: bool, position: Position);
    fn end(&mut self);
    /// Keeps what was seen of this document, or forgets it if it could not be read.
    fn finish(&mut self, document: Option<&Path>);
}

/// What is kept from one document to the next.
pub(in crate::corpus) struct Scanner<'a> {
    options: &'a SchemaOptions,
    pub names: Names,
    /// By folder and text, the one in use last.
    doctypes: Vec<((PathBuf, String), Entities)>,
    /// About the first document whose entities were taken to be text.
    pub guessed: Option<Diagnostic>,
}

impl<'a> Scanner<'a> {
    pub fn new(options: &'a SchemaOptions) -> Self {
        Self { options, names: Names::default(), doctypes: Vec::new(), guessed: None }
    }

    pub fn scan(
        &mut self,
        path: &Path,
        file: &mut dyn Read,
        visitor: &mut dyn Visitor,
    ) -> Result<(), (Position, Error)> {
        self.names.start_document();
        let (entities, doctype, open, open_entities, attributes, has_root, read, expanded) =
            <_>::default();
        let mut document = Document {
            scanner: self,
            path,
            visitor,
            position: Position::START,
            entities,
            doctype,
            open,
            open_entities,
            attributes,
            has_root,
            read,
            expanded,
        };
        let result = document.content(Input::of_file(file));
        let Document { position, entities, doctype, .. } = document;
        self.doctypes.extend(doctype.map(|key| (key, entities)));
        self.doctypes.drain(..self.doctypes.len().saturating_sub(KEPT_DOCTYPES));
        result.map_err(|error| (position, error))
    }
}

struct Document<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    path: &'a Path,
    visitor: &'a mut dyn Visitor,
    /// That of the text or markup at hand, or of the reference that brought it.
    position: Position,
    entities: Entities,
    doctype: Option<(PathBuf, String)>,
    /// Each open element, with the scope of prefixes outside it.
    open: Vec<(NameId, Position, usize)>,
    open_entities: Vec<String>,
    attributes: Vec<(NameId, bool)>,
    has_root: bool,
    /// The bytes of the file so far, and those that its entities stood for.
    read: u64,
    expanded: u64,
}

impl Document<'_, '_> {
    /// Reads the document, or an entity in it.
    fn content(&mut self, input: Input<'_>) -> Result<()> {
        let (mut reader, mut markup) = (quick_xml::Reader::from_reader(input), Vec::new());
        reader.config_mut().check_comments = true;
        let (depth, is_entity) = (self.open.len(), !self.open_entities.is_empty());
        loop {
            let input = reader.get_mut();
            let text = input.skip_text().map_err(|cause| self.failure(input, cause.into()))?;
            if let Some((position, is_whitespace)) = text {
                self.move_to(position);
                if !(is_whitespace && self.open.is_empty()) {
                    self.text(is_whitespace)?;
                }
            }
            self.move_to(input.position);
            self.read = self.read.max(input.offset);
            markup.clear();
            let event = reader.read_event_into(&mut markup);
            match event.map_err(|cause| self.failure(reader.get_mut(), cause))? {
                Event::Start(tag) => self.start(&tag)?,
                Event::Empty(tag) => self.start(&tag).map(|()| self.end())?,
                Event::End(_) => self.end(),
                Event::GeneralRef(name) => self.reference(&name)?,
                Event::CData(text) if text.is_empty() && !self.open.is_empty() => {}
                Event::CData(text) => self.text(text.trim_ascii().is_empty())?,
                Event::Text(text) => self.text(text.trim_ascii().is_empty())?,
                Event::DocType(text) if !self.has_root && self.doctype.is_none() => {
                    self.doctype(&text)?
                }
                Event::Decl(_) if self.position == Position::START && !is_entity => {}
                Event::Decl(_) => return Err(Error::new("nothing may come before `<?xml`")),
                Event::DocType(_) => return Err(Error::new("a DOCTYPE cannot stand here")),
                Event::Comment(_) | Event::PI(_) => {}
                Event::Eof => break,
            }
        }
        match self.open.last() {
            Some(&(name, position, _)) if self.open.len() > depth => {
                let name = &self.scanner.names.get(name).local;
                Err(Error::new(format!("`{name}`, of line {}, is never closed", position.line)))
            }
            _ if self.has_root => Ok(()),
            _ => Err(Error::new("there is no root element")),
        }
    }

    fn move_to(&mut self, position: Position) {
        if self.open_entities.is_empty() {
            self.position = position;
        }
    }

    fn failure(&mut self, input: &mut Input<'_>, cause: quick_xml::Error) -> Error {
        match (cause, input.take_fault()) {
            (quick_xml::Error::Io(_), Some(fault)) => {
                self.move_to(input.position);
                fault
            }
            (quick_xml::Error::IllFormed(IllFormedError::UnclosedReference), _) => lone_ampersand(),
            (quick_xml::Error::IllFormed(cause), _) => not_well_formed(&cause),
            (quick_xml::Error::Syntax(cause), _) => not_well_formed(&cause),
            (cause, _) => not_well_formed(&cause),
        }
    }

    fn doctype(&mut self, text: &str) -> Result<()> {
        let key = (self.path.parent().unwrap_or(self.path).to_owned(), text.to_owned());
        let kept = &mut self.scanner.doctypes;
        self.entities = match kept.iter().position(|known| known.0 == key) {
            Some(index) => kept.remove(index).1,
            None => {
                let lines =
                    "\n".repeat((self.position.line as usize - 1).min(limits::MARKUP_BYTES));
                let prolog = Source::of_part(self.path, format!("{lines}<!DOCTYPE {text}>"));
                Entities::new(self.scanner.options.document_type(&prolog)?)
            }
        };
        self.doctype = Some(key);
        Ok(())
    }

    fn text(&mut self, is_whitespace: bool) -> Result<()> {
        if self.open.is_empty() {
            return Err(Error::new("this text stands outside the root element"));
        }
        self.visitor.text(is_whitespace, self.position);
        Ok(())
    }

    fn reference(&mut self, name: &str) -> Result<()> {
        let summary = self.entities.summary(name, 0)?;
        self.spend(summary)?;
        if !summary.has_markup || self.open.is_empty() {
            return if summary.bytes == 0 { Ok(()) } else { self.text(!summary.has_words) };
        } else if self.open_entities.iter().any(|open| open == name) {
            return Err(refers_to_itself(name));
        } else if self.open_entities.len() >= limits::ENTITY_NESTING {
            return Err(limits::exceeded("nested entities", limits::ENTITY_NESTING));
        }
        let entity = self.entities.doctype.entity(name)?;
        self.open_entities.push(name.to_owned());
        let read = self.read;
        self.content(Input::of_text(entity.as_ref().map_or("", |entity| entity.text())))?;
        self.read = read;
        self.open_entities.pop();
        Ok(())
    }

    fn spend(&mut self, summary: Summary) -> Result<()> {
        let unread = self.entities.doctype.unread.as_ref();
        if let Some(cause) = unread.filter(|_| summary.is_guessed && self.scanner.guessed.is_none())
        {
            let (file, position) = (self.path.display(), self.position);
            let message =
                format!("{file}:{position}: an entity is taken to be text, as {}", cause.message);
            self.scanner.guessed =
                Some(Diagnostic { help: cause.help.clone(), ..Diagnostic::new(message) });
        }
        let cost = summary.bytes.saturating_add(if summary.has_markup { ENTITY_COST } else { 0 });
        self.expanded = self.expanded.saturating_add(cost);
        let own = self.read + self.entities.external_bytes;
        if self.expanded > limits::EXPANDED_BYTES + limits::AMPLIFICATION * own {
            let what =
                format!("MiB of entity expansion beyond {} times its size", limits::AMPLIFICATION);
            return Err(limits::exceeded(&what, (limits::EXPANDED_BYTES >> 20) as usize));
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err(Error::new("this is a second root element"));
        } else if self.open.len() >= limits::NESTING {
            return Err(limits::exceeded("nested elements", limits::NESTING));
        }
        let scope = self.scanner.names.scope();
        self.attributes.clear();
        if !tag.attributes_raw().is_empty() || self.doctype.is_some() {
            self.read_attributes(tag)?;
        }
        let (name, position) = (self.scanner.names.expand(tag.name().0, false)?, self.position);
        self.open.push((name, position, scope));
        self.visitor
            .start(&StartTag { name, attributes: &self.attributes, position }, &self.scanner.names)
    }

    fn read_attributes(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        let mut written = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| not_well_formed(&cause))?;
            let (name, value) = (attribute.key.0, &*attribute.value);
            if memchr::memchr2(b'&', b'<', value.as_bytes()).is_some() {
                let summary = self.entities.measure(value, 0)?;
                if summary.has_markup {
                    return Err(Error::new(format!(
                        "in the value of `{name}`, write `<` as `&lt;`"
                    )));
                }
                self.spend(summary)?;
            }
            if let Some(prefix) = declared_prefix(name) {
                let mut namespace = String::new();
                self.entities.expand(value, &mut namespace)?;
                self.scanner.names.bind(prefix, &namespace)?;
            }
            written.push(name);
        }
        written.sort_unstable();
        if let Some(pair) = written.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::new(format!("the attribute `{}` is there twice", pair[0])));
        }
        let (names, defaults) =
            (&mut self.scanner.names, self.entities.doctype.defaults(tag.name().0));
        let added = || defaults.iter().filter(|(name, _)| written.binary_search(&&**name).is_err());
        for (name, value) in added() {
            declared_prefix(name).map_or(Ok(()), |prefix| names.bind(prefix, value))?;
        }
        let all = written.iter().map(|&name| (name, false)).chain(added().map(|it| (&*it.0, true)));
        for (name, is_default) in all.filter(|it| declared_prefix(it.0).is_none()) {
            self.attributes.push((names.expand(name, true)?, is_default));
        }
        self.attributes.sort_unstable();
        if let Some(pair) = self.attributes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::new(format!(
                "the attribute `{}` is there twice",
                names.get(pair[0].0)
            )));
        }
        self.spend(Summary { bytes: defaults.len() as u64, ..Summary::default() })
    }

    fn end(&mut self) {
        if let Some((.., scope)) = self.open.pop() {
            self.scanner.names.leave(scope);
            self.visitor.end();
        }
    }
}

/// The prefix that an attribute of this name binds, if it is a namespace declaration.
fn declared_prefix(name: &str) -> Option<&str> {
    let rest = name.strip_prefix("xmlns")?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':').filter(|it| !it.is_empty()) }
}

fn not_well_formed(cause: &dyn std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::new(format!("this is not well-formed XML: {cause}"))
}
