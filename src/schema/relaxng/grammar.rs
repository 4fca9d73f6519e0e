//! Grammars: their definitions, and the files that they include.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compact;
use super::pattern::Pattern;
use super::reader::{Context, Definition, Grammar, NAMESPACE, OWN_NS, Reader};
use crate::schema::address::identity;
use crate::schema::files::Reference;
use crate::schema::limits::Recursive;
use crate::schema::node::Node;
use crate::schema::xml;
use crate::source::{Error, Result, nearest};

/// The name under which a grammar keeps its `start`.
const START: &str = "";

type Parts = Vec<(String, (Rc<Node>, Context))>;

impl Reader<'_> {
    pub fn grammar(&mut self, node: &Node, context: &Context) -> Result<Rc<Pattern>> {
        let grammar = Some(self.grammars.len());
        let mut definitions = FxHashMap::default();
        for (name, part) in self.parts(node, &Context { grammar, ..context.clone() })? {
            let definition = definitions.entry(name).or_insert(Definition::Unread(Vec::new()));
            if let Definition::Unread(parts) = definition {
                parts.push(part);
            }
        }
        self.grammars.push(Grammar { parent: context.grammar, definitions });
        self.definition(START, grammar)
    }

    /// The `start` and `define` elements in a `grammar`, `div` or `include`.
    fn parts(&mut self, container: &Node, outer: &Context) -> Result<Parts> {
        let mut parts = Vec::new();
        for node in &container.children {
            let context = outer.inside(node);
            self.nested(&node.place, |this| {
                match node.name.as_str() {
                    "start" => parts.push((START.into(), (node.clone(), context))),
                    "define" => parts.push((node.require("name")?.into(), (node.clone(), context))),
                    "div" => parts.extend(this.parts(node, &context)?),
                    "include" => parts.extend(this.include(node, &context)?),
                    _ => return Err(node.unexpected()),
                }
                Ok(())
            })?;
        }
        self.budget().spend(parts.len())?;
        Ok(parts)
    }

    fn include(&mut self, node: &Node, context: &Context) -> Result<Parts> {
        let (path, inner) = self.locate(node, context)?;
        let root = self.document(&path)?;
        if root.name != "grammar" {
            return Err(root.error("an included file must hold a `grammar`"));
        }
        let mut parts = self.parts(&root, &inner.inside(&root))?;
        let overrides = self.parts(node, context)?;
        let overridden: FxHashSet<_> = overrides.iter().map(|(name, _)| name).collect();
        parts.retain(|(name, _)| !overridden.contains(name));
        parts.extend(overrides);
        Ok(parts)
    }

    pub fn external(&mut self, node: &Node, context: &Context) -> Result<Rc<Pattern>> {
        let (path, inner) = self.locate(node, context)?;
        let key = (identity(&path), Arc::clone(&inner.namespace), context.grammar);
        if let Some(pattern) = self.externals.get(&key) {
            return Ok(Rc::clone(pattern));
        }
        let root = self.document(&path)?;
        let pattern = self.pattern(&root, &inner)?;
        self.externals.insert(key, Rc::clone(&pattern));
        Ok(pattern)
    }

    /// The file that `node` refers to, and what that inherits: the namespace, but no datatypes.
    fn locate(&mut self, node: &Node, context: &Context) -> Result<(PathBuf, Context)> {
        let path = self.files.find(&node.base, Reference::Uri(node.require("href")?))?;
        let identity = Rc::new(identity(&path));
        if context.files.contains(&identity) {
            return Err(node.error(format!("{} includes itself", path.display())));
        }
        self.budget().spend(context.files.len())?;
        let files = Rc::new(context.files.iter().cloned().chain([identity]).collect());
        let namespace = node.raw(OWN_NS).map_or_else(|| Arc::clone(&context.namespace), Arc::from);
        Ok((path, Context { namespace, datatypes: Arc::default(), files, ..context.clone() }))
    }

    fn document(&mut self, path: &std::path::Path) -> Result<Rc<Node>> {
        let source = self.files.read(path)?;
        if !source.text().trim_ascii_start().starts_with('<') {
            return compact::parse(&source);
        }
        let root = xml::parse(&source, self.files)?;
        if *root.namespace != *NAMESPACE {
            return Err(root.error("this is not RELAX NG"));
        }
        Ok(root)
    }

    /// What a `ref` or a `parentRef` stands for.
    pub fn reference(&mut self, node: &Node, context: &Context) -> Result<Rc<Pattern>> {
        let grammar = match node.name.as_str() {
            "ref" => context.grammar,
            _ => context.grammar.and_then(|grammar| self.grammars[grammar].parent),
        };
        self.definition(node.require("name")?, grammar)
    }

    fn definition(&mut self, name: &str, grammar: Option<usize>) -> Result<Rc<Pattern>> {
        let grammar =
            grammar.ok_or_else(|| Error::new(format!("no grammar here defines `{name}`")))?;
        let definitions = &mut self.grammars[grammar].definitions;
        let Some(definition) = definitions.get_mut(name) else {
            return Err(undefined(name, definitions.keys().map(String::as_str)));
        };
        let pattern = match std::mem::replace(definition, Definition::Reading) {
            Definition::Read(pattern) => pattern,
            Definition::Unread(parts) => self.combine(&parts)?,
            Definition::Reading => {
                return Err(Error::new(format!("`{name}` refers to itself outside an element")));
            }
        };
        if let Some(definition) = self.grammars[grammar].definitions.get_mut(name) {
            *definition = Definition::Read(Rc::clone(&pattern));
        }
        Ok(pattern)
    }

    fn combine(&mut self, parts: &[(Rc<Node>, Context)]) -> Result<Rc<Pattern>> {
        let nodes = || parts.iter().map(|(node, _)| node);
        if let Some(second) = nodes().filter(|node| node.get("combine").is_none()).nth(1) {
            return Err(second.error("this is defined twice, so it needs a `combine` attribute"));
        }
        let method = nodes().find_map(|node| node.get("combine")).unwrap_or("choice");
        let is_wrong = |own| own != method || !matches!(own, "choice" | "interleave");
        if let Some(node) = nodes().find(|node| node.get("combine").is_some_and(is_wrong)) {
            return Err(
                node.error("`combine` is `choice` or `interleave`, and the same throughout")
            );
        }
        let patterns =
            parts.iter().map(|(node, context)| self.join("group", &node.children, context));
        let patterns = patterns.collect::<Result<_>>()?;
        self.joined(method, patterns)
    }
}

fn undefined<'a>(name: &str, defined: impl Iterator<Item = &'a str>) -> Error {
    let help = "if this file is a module, give the schema that includes it";
    if name == START {
        return Error::new("this grammar has no `start`").with_help(help);
    }
    let near = nearest(name, defined.filter(|&defined| defined != START));
    let help = near.map_or(help.to_owned(), |near| format!("did you mean `{near}`?"));
    Error::new(format!("`{name}` is not defined")).with_help(help)
}
