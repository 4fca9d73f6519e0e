//! A position among the tokens of the compact syntax, and the nodes that are made there.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tokens::Token;
use crate::schema::limits;
use crate::schema::node::Node;
use crate::source::{Error, Location, Result, Span};

/// A namespace, or `None` for the one that the including file gives.
pub(super) type Namespace = Option<String>;
pub(super) type Nodes = Vec<Rc<Node>>;

impl Node {
    pub(super) fn with(mut self, name: &str, value: Option<&str>) -> Self {
        self.attributes.extend(value.map(|it| (String::new(), name.to_owned(), it.to_owned())));
        self
    }

    pub(super) fn holding(self, children: Nodes) -> Rc<Self> {
        Rc::new(Self { children, ..self })
    }

    pub(super) fn saying(self, text: String) -> Rc<Self> {
        Rc::new(Self { text, ..self })
    }
}

pub(super) struct Parser {
    pub tokens: Vec<(Token, Span)>,
    pub at: usize,
    pub depth: usize,
    /// What all nodes have in common.
    pub blank: Node,
    pub default: Namespace,
    pub namespaces: FxHashMap<String, Namespace>,
    pub datatypes: FxHashMap<String, String>,
}

impl Parser {
    pub fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    pub fn take(&mut self) -> Token {
        let token = self.peek().clone();
        self.at += usize::from(token != Token::End);
        token
    }

    /// Whether this keyword or sign comes next.
    pub fn is_at(&self, wanted: &str) -> bool {
        matches!(self.peek(), Token::Keyword(found) | Token::Sign(found) if *found == wanted)
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.is_at(wanted);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, wanted: &str) -> Result<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    /// A name without a prefix, which may be a keyword.
    pub fn word(&mut self) -> Result<String> {
        let start = self.at;
        match self.take() {
            Token::Identifier(word) => Ok(word),
            Token::Keyword(word) => Ok(word.to_owned()),
            _ => Err(self.expected_at(start, "a name")),
        }
    }

    /// Quoted texts that `~` joins.
    pub fn literal(&mut self) -> Result<String> {
        let mut text = String::new();
        loop {
            let Token::Literal(part) = self.peek() else {
                return Err(self.expected("a quoted text"));
            };
            text += part;
            self.at += 1;
            if !self.eat("~") {
                return Ok(text);
            }
        }
    }

    pub fn skip_annotation(&mut self) -> bool {
        let found = *self.peek() == Token::Annotation;
        self.at += usize::from(found);
        found
    }

    /// Skips each `>> name [ … ]`.
    pub fn skip_following_annotations(&mut self) {
        while self.is_at(">>")
            && matches!(self.tokens.get(self.at + 2), Some((Token::Annotation, _)))
        {
            self.at += 3;
        }
    }

    /// What `read` gives, without the annotations on its two sides.
    pub fn annotated(&mut self, read: &dyn Fn(&mut Self) -> Result<Rc<Node>>) -> Result<Rc<Node>> {
        self.skip_annotation();
        let node = self.deeper(read)?;
        self.skip_following_annotations();
        Ok(node)
    }

    pub fn braced(&mut self, read: fn(&mut Self) -> Result<Nodes>) -> Result<Nodes> {
        self.expect("{")?;
        let nodes = self.deeper(&read)?;
        self.expect("}").map(|()| nodes)
    }

    fn deeper<T>(&mut self, read: &dyn Fn(&mut Self) -> Result<T>) -> Result<T> {
        // An element takes two levels: one for itself, and one for its braces.
        if self.depth > 2 * limits::NESTING {
            return Err(
                limits::exceeded("nested patterns", limits::NESTING).at(self.place(self.at))
            );
        }
        self.depth += 1;
        let result = limits::with_stack(|| read(self));
        self.depth -= 1;
        result
    }

    /// An element of the XML syntax, whose place is that of the token at `start`.
    pub fn node(&self, name: &str, start: usize) -> Node {
        Node { name: name.to_owned(), place: self.place(start), ..self.blank.clone() }
    }

    pub fn place(&self, token: usize) -> Location {
        Location::new(self.blank.place.source(), self.tokens[token].1)
    }

    pub fn expected(&self, what: &str) -> Error {
        self.expected_at(self.at, what)
    }

    pub fn expected_at(&self, token: usize, what: &str) -> Error {
        let place = self.place(token);
        let found: String = place.text().chars().take(30).flat_map(char::escape_debug).collect();
        Error::new(match &*found {
            "" => format!("expected {what} before the end"),
            _ => format!("expected {what}, found `{found}`"),
        })
        .at(place)
    }
}
