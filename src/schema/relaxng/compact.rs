//! The compact syntax, as the tree that the same schema has in the XML syntax.

use std::rc::Rc;
use std::sync::Arc;

use super::compact_cursor::{Namespace, Nodes, Parser};
use super::reader::{NAMESPACE, OWN_NS};
use super::tokens::{self, Token};
use crate::schema::XML_NAMESPACE;
use crate::schema::address::Address;
use crate::schema::node::Node;
use crate::source::{Error, Location, Result, Source, Span};

const XSD_DATATYPES: &str = "http://www.w3.org/2001/XMLSchema-datatypes";

pub(in crate::schema) fn parse(source: &Arc<Source>) -> Result<Rc<Node>> {
    let blank = Node {
        namespace: NAMESPACE.into(),
        name: String::new(),
        children: Vec::new(),
        text: String::new(),
        base: Rc::new(Address::of(source)),
        place: Location::new(source, Span::default()),
        attributes: Vec::new(),
        prefixes: Rc::default(),
    };
    let mut parser = Parser {
        tokens: tokens::read(source)?,
        at: 0,
        depth: 0,
        blank,
        default: None,
        namespaces: [("xml".to_owned(), Some(XML_NAMESPACE.to_owned()))].into_iter().collect(),
        datatypes: [("xsd".to_owned(), XSD_DATATYPES.to_owned())].into_iter().collect(),
    };
    parser.declarations()?;
    let root = if parser.is_at_grammar() {
        parser.node("grammar", parser.at).holding(parser.members()?)
    } else {
        parser.pattern()?
    };
    if *parser.peek() == Token::End { Ok(root) } else { Err(parser.expected("the end")) }
}

impl Parser {
    fn declarations(&mut self) -> Result<()> {
        loop {
            if self.eat("datatypes") {
                let prefix = self.word()?;
                self.expect("=")?;
                let library = self.literal()?;
                self.datatypes.insert(prefix, library);
                continue;
            }
            let is_default = self.eat("default");
            if is_default {
                self.expect("namespace")?;
            } else if !self.eat("namespace") {
                return Ok(());
            }
            let prefix = if is_default && self.is_at("=") { None } else { Some(self.word()?) };
            self.expect("=")?;
            let namespace = if self.eat("inherit") { None } else { Some(self.literal()?) };
            self.namespaces.extend(prefix.map(|prefix| (prefix, namespace.clone())));
            if is_default {
                self.default = namespace;
            }
        }
    }

    /// A file holds either the members of a grammar or one pattern.
    fn is_at_grammar(&self) -> bool {
        let mut rest = self.tokens[self.at..].iter().map(|it| &it.0);
        matches!(
            (rest.find(|token| **token != Token::Annotation), rest.next()),
            (Some(Token::End | Token::Keyword("start" | "div" | "include")), _)
                | (_, Some(Token::Sign("=" | "|=" | "&=")))
                | (Some(Token::Identifier(_) | Token::Prefixed(..)), Some(Token::Annotation))
        )
    }

    fn members(&mut self) -> Result<Nodes> {
        let mut members = Vec::new();
        loop {
            self.skip_annotation();
            if self.is_at("}") || *self.peek() == Token::End {
                return Ok(members);
            }
            let start = self.at;
            members.push(match self.take() {
                Token::Identifier(_) | Token::Prefixed(..) if self.skip_annotation() => continue,
                Token::Keyword("start") => self.definition(self.node("start", start))?,
                Token::Identifier(name) => {
                    self.definition(self.node("define", start).with("name", Some(&name)))?
                }
                Token::Keyword("div") => {
                    self.node("div", start).holding(self.braced(Self::members)?)
                }
                Token::Keyword("include") => {
                    let include = self.file("include", start)?;
                    include.holding(if self.is_at("{") {
                        self.braced(Self::members)?
                    } else {
                        Vec::new()
                    })
                }
                _ => return Err(self.expected_at(start, "a definition")),
            });
        }
    }

    fn definition(&mut self, node: Node) -> Result<Rc<Node>> {
        let methods = [("=", None), ("|=", Some("choice")), ("&=", Some("interleave"))];
        let method = methods.into_iter().find(|method| self.eat(method.0));
        let (_, combine) = method.ok_or_else(|| self.expected("`=`, `|=` or `&=`"))?;
        Ok(node.with("combine", combine).holding(vec![self.pattern()?]))
    }

    /// What follows `include` or `external`.
    fn file(&mut self, name: &str, start: usize) -> Result<Node> {
        let (href, mut namespace) = (self.literal()?, self.default.clone());
        if self.eat("inherit") {
            self.expect("=")?;
            let prefix = self.word()?;
            namespace = self.namespace(&prefix)?;
        }
        Ok(self.node(name, start).with("href", Some(&href)).with(OWN_NS, namespace.as_deref()))
    }

    fn pattern(&mut self) -> Result<Rc<Node>> {
        let (start, first) = (self.at, self.particle()?);
        let joins = [(",", "group"), ("|", "choice"), ("&", "interleave")];
        let Some((sign, name)) = joins.into_iter().find(|it| self.is_at(it.0)) else {
            return Ok(first);
        };
        let mut parts = vec![first];
        while self.eat(sign) {
            parts.push(self.particle()?);
        }
        if joins.iter().any(|other| self.is_at(other.0)) {
            let error = self.expected(&format!("`{sign}`"));
            return Err(error.with_help("`,`, `|` and `&` have no precedence: add brackets"));
        }
        Ok(self.node(name, start).holding(parts))
    }

    fn particle(&mut self) -> Result<Rc<Node>> {
        let (start, primary) = (self.at, self.annotated(&Self::primary)?);
        let repeats = [("?", "optional"), ("*", "zeroOrMore"), ("+", "oneOrMore")];
        let Some((_, name)) = repeats.into_iter().find(|it| self.eat(it.0)) else {
            return Ok(primary);
        };
        self.skip_following_annotations();
        Ok(self.node(name, start).holding(vec![primary]))
    }

    fn primary(&mut self) -> Result<Rc<Node>> {
        let start = self.at;
        let inner = |this: &mut Self| Ok(vec![this.pattern()?]);
        Ok(match self.take() {
            Token::Keyword(name @ ("element" | "attribute")) => {
                let unprefixed =
                    if name == "element" { self.default.clone() } else { Some("".into()) };
                let mut parts = vec![self.name_class(&unprefixed)?];
                parts.extend(self.braced(inner)?);
                self.node(name, start).holding(parts)
            }
            Token::Keyword(name @ ("list" | "mixed")) => {
                self.node(name, start).holding(self.braced(inner)?)
            }
            Token::Keyword("grammar") => {
                self.node("grammar", start).holding(self.braced(Self::members)?)
            }
            Token::Keyword(name @ ("empty" | "text" | "notAllowed")) => {
                self.node(name, start).into()
            }
            Token::Keyword("external") => self.file("externalRef", start)?.into(),
            Token::Keyword("parent") => {
                self.node("parentRef", start).with("name", Some(&self.word()?)).into()
            }
            Token::Identifier(name) => self.node("ref", start).with("name", Some(&name)).into(),
            Token::Keyword(name @ ("string" | "token")) => self.data("", name, start)?,
            Token::Prefixed(prefix, name) => {
                let library = self.datatypes.get(&prefix).cloned();
                self.data(&library.ok_or_else(|| self.undeclared(&prefix))?, &name, start)?
            }
            Token::Literal(_) => {
                self.at = start;
                self.node("value", start).saying(self.literal()?)
            }
            Token::Sign("(") => {
                let pattern = self.pattern()?;
                self.expect(")").map(|()| pattern)?
            }
            _ => return Err(self.expected_at(start, "a pattern")),
        })
    }

    /// What follows the name of a datatype.
    fn data(&mut self, library: &str, name: &str, start: usize) -> Result<Rc<Node>> {
        let typed =
            |node: Node| node.with("type", Some(name)).with("datatypeLibrary", Some(library));
        if matches!(self.peek(), Token::Literal(_)) {
            return Ok(typed(self.node("value", start)).saying(self.literal()?));
        }
        let mut parts = if self.is_at("{") { self.braced(Self::parameters)? } else { Vec::new() };
        if self.eat("-") {
            parts.push(self.node("except", start).holding(vec![self.annotated(&Self::primary)?]));
        }
        Ok(typed(self.node("data", start)).holding(parts))
    }

    fn parameters(&mut self) -> Result<Nodes> {
        let mut parameters = Vec::new();
        while !self.is_at("}") {
            self.skip_annotation();
            let parameter = self.node("param", self.at).with("name", Some(&self.word()?));
            self.expect("=")?;
            parameters.push(parameter.saying(self.literal()?));
        }
        Ok(parameters)
    }

    fn name_class(&mut self, unprefixed: &Namespace) -> Result<Rc<Node>> {
        let (start, mut parts) = (self.at, Vec::new());
        while parts.is_empty() || self.eat("|") {
            parts.push(self.annotated(&|this: &mut Self| this.simple_name_class(unprefixed))?);
        }
        Ok(self.node("choice", start).holding(parts))
    }

    fn simple_name_class(&mut self, unprefixed: &Namespace) -> Result<Rc<Node>> {
        let start = self.at;
        let node =
            |this: &Self, name, it: &Namespace| this.node(name, start).with(OWN_NS, it.as_deref());
        let wildcard = match self.take() {
            Token::Identifier(local) => return Ok(node(self, "name", unprefixed).saying(local)),
            Token::Keyword(local) => return Ok(node(self, "name", unprefixed).saying(local.into())),
            Token::Prefixed(prefix, local) => {
                return Ok(node(self, "name", &self.namespace(&prefix)?).saying(local));
            }
            Token::Sign("(") => {
                let class = self.name_class(unprefixed)?;
                return self.expect(")").map(|()| class);
            }
            Token::AnyIn(prefix) => node(self, "nsName", &self.namespace(&prefix)?),
            Token::Sign("*") => self.node("anyName", start),
            _ => return Err(self.expected_at(start, "a name")),
        };
        if !self.eat("-") {
            return Ok(wildcard.into());
        }
        let except = self.annotated(&|this: &mut Self| this.simple_name_class(unprefixed))?;
        Ok(wildcard.holding(vec![self.node("except", start).holding(vec![except])]))
    }

    fn namespace(&self, prefix: &str) -> Result<Namespace> {
        self.namespaces.get(prefix).cloned().ok_or_else(|| self.undeclared(prefix))
    }

    fn undeclared(&self, prefix: &str) -> Error {
        Error::new(format!("the prefix `{prefix}` is not declared")).at(self.place(self.at - 1))
    }
}
