//! Entities, and the text that references to them stand for.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use crate::schema::address::Address;
use crate::schema::files::{Files, Reference};
use crate::schema::limits;
use crate::source::{Error, Result, Source, nearest};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Parameter,
    General,
}

pub(super) enum Entity {
    Internal(String),
    External {
        public: Option<String>,
        system: String,
        declared_in: Arc<Source>,
        file: OnceCell<Arc<Source>>,
    },
}

/// An entity whose text is at hand.
pub(crate) struct Open(Rc<Entity>);

pub(super) type Declared = FxHashMap<Box<str>, Rc<Entity>>;

impl Open {
    /// Reads the entity's file, if it has one and this is its first use.
    pub(super) fn new(entity: &Rc<Entity>, files: &mut Files) -> Result<Self> {
        if let Entity::External { public, system, declared_in, file } = &**entity
            && file.get().is_none()
        {
            let reference = Reference::Entity { public: public.as_deref(), system };
            let path = files.find(&Address::of(declared_in), reference)?;
            let source = files.read(&path)?;
            file.get_or_init(|| source);
        }
        Ok(Self(Rc::clone(entity)))
    }

    pub fn file(&self) -> Option<&Arc<Source>> {
        match &*self.0 {
            Entity::Internal(_) => None,
            Entity::External { file, .. } => file.get(),
        }
    }

    /// The replacement text, which does not include a file's text declaration.
    pub fn text(&self) -> &str {
        if let Entity::Internal(text) = &*self.0 {
            return text;
        }
        let text = self.file().map_or("", |file| file.text());
        let declared = text.strip_prefix("<?xml").filter(|it| it.starts_with([' ', '\t', '\n']));
        declared.and_then(|rest| rest.split_once("?>")).map_or(text, |(_, rest)| rest)
    }
}

pub(super) struct Entities<'a> {
    pub files: &'a mut Files,
    pub unparsed: Vec<Arc<str>>,
    /// Whether a reference named an entity that is not declared, or whose file is not there.
    pub lacked_one: bool,
    /// By [`Kind`].
    declared: [Declared; 2],
    open: Vec<Rc<Entity>>,
    references: usize,
    expanded_bytes: usize,
}

impl<'a> Entities<'a> {
    pub fn new(files: &'a mut Files) -> Self {
        let (unparsed, declared, open) = <_>::default();
        Self {
            files,
            unparsed,
            lacked_one: false,
            declared,
            open,
            references: 0,
            expanded_bytes: 0,
        }
    }

    pub fn take_general(&mut self) -> Declared {
        std::mem::take(&mut self.declared[Kind::General as usize])
    }

    pub fn has(&self, kind: Kind, name: &str) -> bool {
        self.declared[kind as usize].contains_key(name)
    }

    /// Reads what follows `<!ENTITY`. The first declaration of a name binds.
    pub fn declare(&mut self, cursor: &mut Cursor<'_>, file: &Arc<Source>) -> Result<()> {
        let kind = if cursor.next_is("%") { Kind::Parameter } else { Kind::General };
        let name = cursor.name()?;
        let is_new = !self.has(kind, name);
        let entity = if let Some((public, system)) = cursor.external_id()? {
            if cursor.next_is("NDATA") {
                self.unparsed.extend(is_new.then(|| name.into()));
                cursor.name()?;
            }
            let (public, system) = (public.map(str::to_owned), system.to_owned());
            Entity::External { public, system, declared_in: file.clone(), file: OnceCell::new() }
        } else {
            let (literal, mut value) = (cursor.literal()?, String::new());
            if is_new {
                self.expand_value(literal, &mut value)?;
            }
            Entity::Internal(value)
        };
        if is_new {
            self.declared[kind as usize].insert(name.into(), Rc::new(entity));
        }
        Ok(())
    }

    /// Starts on an entity's text, which [`Self::close`] ends.
    pub fn open(&mut self, kind: Kind, name: &str) -> Result<Open> {
        let declared = &self.declared[kind as usize];
        let sign = ["%", "&"][kind as usize];
        let Some(entity) = declared.get(name) else {
            self.lacked_one = true;
            let error = Error::new(format!("the entity `{sign}{name};` is not declared"));
            return Err(match nearest(name, declared.keys().map(|name| &**name)) {
                Some(near) => error.with_help(format!("did you mean `{sign}{near};`?")),
                None => error.with_help("if this file is a module, give the DTD that includes it"),
            });
        };
        if self.open.iter().any(|open| Rc::ptr_eq(open, entity)) {
            return Err(Error::new(format!("the entity `{sign}{name};` refers to itself")));
        }
        let open = Open::new(entity, self.files).inspect_err(|_| self.lacked_one = true)?;
        self.open.push(Rc::clone(entity));
        self.references += 1;
        self.expanded_bytes += open.text().len();
        if self.open.len() > limits::ENTITY_NESTING {
            Err(limits::exceeded("nested entities", limits::ENTITY_NESTING))
        } else if self.references > limits::STEPS {
            Err(limits::exceeded("entity references", limits::STEPS))
        } else if self.expanded_bytes > limits::EXPANDED_BYTES {
            Err(limits::exceeded("MiB of entity expansion", limits::EXPANDED_BYTES >> 20))
        } else {
            Ok(open)
        }
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// Writes what a reference stands for, by applying `expand` to its entity's text.
    pub fn include(
        &mut self,
        kind: Kind,
        name: &str,
        expand: impl FnOnce(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let entity = self.open(kind, name)?;
        limits::with_stack(|| expand(self, entity.text()))?;
        self.close();
        Ok(())
    }

    /// Copies markup up to an unquoted `end`, with its parameter entities expanded, and says
    /// whether it found that end.
    pub fn expand_markup(
        &mut self,
        cursor: &mut Cursor<'_>,
        end: u8,
        out: &mut String,
    ) -> Result<bool> {
        loop {
            let rest = cursor.rest();
            let is_special = |byte| byte == end || matches!(byte, b'%' | b'"' | b'\'');
            let plain = &rest[..rest.bytes().position(is_special).unwrap_or(rest.len())];
            out.push_str(plain);
            cursor.at += plain.len();
            let start = cursor.at;
            match cursor.peek() {
                None => return Ok(false),
                Some(byte) if byte == end => {
                    cursor.at += 1;
                    return Ok(true);
                }
                Some(b'%') => match reference(cursor) {
                    Some(name) => self.include(Kind::Parameter, name, |this, text| {
                        out.push(' ');
                        if this.expand_markup(&mut Cursor::new(text, 0), end, out)? {
                            let message = format!("`%{name};` ends markup that starts outside it");
                            return Err(Error::new(message));
                        }
                        out.push(' ');
                        Ok(())
                    })?,
                    None => out.push('%'),
                },
                Some(_) => {
                    cursor.literal()?;
                    out.push_str(&rest[plain.len()..][..cursor.at - start]);
                }
            }
        }
    }

    /// An entity's value: parameter entities and characters are expanded, general entities are not.
    fn expand_value(&mut self, text: &str, out: &mut String) -> Result<()> {
        let cursor = &mut Cursor::new(text, 0);
        while let Some(sign) = copy_until(cursor, b'%', b'&', out) {
            if sign == b'&' {
                out.push(character(cursor)?);
            } else if let Some(name) = reference(cursor) {
                self.include(Kind::Parameter, name, |this, text| this.expand_value(text, out))?;
            } else {
                out.push('%');
            }
        }
        Ok(())
    }

    /// An attribute's value, with its references expanded and its whitespace made spaces.
    pub fn expand_attribute(&mut self, text: &str, out: &mut String) -> Result<()> {
        let text = text.replace(['\t', '\n'], " ");
        let cursor = &mut Cursor::new(&text, 0);
        while copy_until(cursor, b'&', b'&', out).is_some() {
            if cursor.rest().starts_with("&#") {
                out.push(character(cursor)?);
                continue;
            }
            let name = reference(cursor).ok_or_else(|| Error::new("write `&` as `&amp;`"))?;
            match predefined(name) {
                Some(character) => out.push(character),
                None => {
                    self.include(Kind::General, name, |this, it| this.expand_attribute(it, out))?;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn predefined(name: &str) -> Option<char> {
    let all = [("lt", '<'), ("gt", '>'), ("amp", '&'), ("apos", '\''), ("quot", '"')];
    all.into_iter().find(|entity| entity.0 == name).map(|entity| entity.1)
}

/// Takes `%name;` or `&name;`, or else just the sign.
pub(super) fn reference<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.at += 1;
    let mut ahead = cursor.clone();
    let name = ahead.word();
    (!name.is_empty() && ahead.eat(";")).then(|| {
        *cursor = ahead;
        name
    })
}

/// Copies the text up to the next of two bytes, and gives the one that it found.
pub(super) fn copy_until(cursor: &mut Cursor<'_>, a: u8, b: u8, out: &mut String) -> Option<u8> {
    let rest = cursor.rest();
    let length = memchr::memchr2(a, b, rest.as_bytes()).unwrap_or(rest.len());
    out.push_str(&rest[..length]);
    cursor.at += length;
    cursor.peek()
}

/// Takes a character reference, or else just the `&`.
fn character(cursor: &mut Cursor<'_>) -> Result<char> {
    cursor.at += 1;
    if !cursor.eat("#") {
        return Ok('&');
    }
    let radix = if cursor.eat("x") { 16 } else { 10 };
    let number = u32::from_str_radix(cursor.word(), radix).ok().filter(|_| cursor.eat(";"));
    number.and_then(char::from_u32).ok_or_else(|| Error::new("a character reference is malformed"))
}
